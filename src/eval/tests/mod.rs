//! Tests of the evaluator on the models in `tests/evaluation`, and on ones written here.

mod cases;
mod collections;
mod runs;
mod samples;

use std::path::Path;

use super::*;
use crate::load::{self, Loaded};
use crate::types::{Model, ModuleId, Snippet};

const SCOPE: ModuleId = ModuleId(0);
const STEPS: u64 = 1_000_000;

fn with_large_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    if let Err(panic) = thread.spawn(test).unwrap().join() {
        std::panic::resume_unwind(panic);
    }
}

fn model(name: &str, text: &str) -> Loaded {
    let loaded = load::from_text(name, text);
    let errors = loaded.diagnostics.iter().filter(|it| it.is_error());
    let place = |span| loaded.model.sources.position(span).line;
    let errors = Vec::from_iter(errors.map(|error| (error.span.map(place), &error.message)));
    assert!(errors.is_empty(), "{name}: {errors:#?}");
    loaded
}

/// The name and the text of each model in `tests/evaluation`.
fn files() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/evaluation");
    let read = |entry: std::io::Result<std::fs::DirEntry>| {
        let entry = entry.unwrap();
        (
            entry.file_name().into_string().unwrap(),
            std::fs::read_to_string(entry.path()).unwrap(),
        )
    };
    folder.read_dir().unwrap().map(read).collect()
}

fn snippet(model: &Model, text: &str) -> Snippet {
    let checked = load::expression(model, SCOPE, text).snippet;
    checked.unwrap_or_else(|errors| panic!("{text}: {errors:?}"))
}

fn evaluate(evaluator: &mut Evaluator, snippet: &Snippet) -> Outcome {
    evaluator.eval(&snippet.expression, &mut Frame::new(snippet.locals.len()))
}

fn print(evaluator: &Evaluator, value: &Value) -> String {
    let printer = Printer::new(evaluator.model(), Some(SCOPE));
    printer.with_store(evaluator.store()).print(value)
}
