//! The `eval` command.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Ended, Exit, Input, output};
use crate::console::Console;
use crate::eval::{Evaluator, Frame, Printer, Stop, Value};
use crate::load;
use crate::report;
use crate::source::{Diagnostic, Sources};
use crate::types::ModuleId;

/// The first module or class.
const SCOPE: ModuleId = ModuleId(0);

pub fn eval(input: &Input, text: &str) -> Ended {
    let loaded = load::load_for(text, &input.paths, &input.options())?;
    let model = &*loaded.model;
    if loaded.has_errors() {
        return Err(refuse(&model.sources, &loaded.diagnostics));
    }
    let load::Expression { sources, snippet } = load::expression(model, SCOPE, text);
    let snippet = snippet.map_err(|errors| refuse(&sources, &errors))?;

    let closed = Arc::new(AtomicBool::new(false));
    let console = Console::new(&loaded.root, closed.clone());
    let mut evaluator = Evaluator::new(model, &console);
    evaluator.set_cancel(Some(closed));
    let outcome = evaluator
        .initialise()
        .and_then(|()| evaluator.eval(&snippet.expression, &mut Frame::new(snippet.locals.len())));
    console.end_line();
    let show = |value: &Value| {
        let printer = Printer::new(model, Some(SCOPE));
        printer.with_store(evaluator.store()).print(value)
    };
    match outcome {
        Ok(value) => Ok(output::finish(report::value(&show(&value)), Exit::Well)),
        // Only a failed write interrupts; writing again tells a closed pipe from a real fault.
        Err(Stop::Interrupted) => Err(output::finish("\n", Exit::Well)),
        Err(stop) => {
            let diagnostic = report::stop(&stop, show);
            output::complain(report::diagnostics(&sources, [&diagnostic]));
            Ok(Exit::Failed)
        }
    }
}

fn refuse(sources: &Sources, diagnostics: &[Diagnostic]) -> Exit {
    let errors = diagnostics.iter().filter(|it| it.is_error());
    output::complain(report::diagnostics(sources, errors));
    Exit::Refused
}
