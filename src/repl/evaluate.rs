//! `print`, `create` and `init`, on a state that lasts from one command to the next.

use super::screen::Screen;
use super::shell::Done;
use super::transcript;
use crate::console::{Console, Exit};
use crate::eval::{DEFAULT_STEPS, Evaluator, Frame, Printer, Stop, Value};
use crate::source::{Diagnostic, Sources, Span, Symbol};
use crate::types::{Model, ModuleId, Type};
use crate::{load, report};

pub struct Interpreter<'m> {
    evaluator: Evaluator<'m>,
    console: &'m Console<'m>,
    screen: &'m Screen,
    /// What `create` has named.
    created: Vec<(Symbol, Type, Value)>,
}

impl<'m> Interpreter<'m> {
    pub fn new(model: &'m Model, console: &'m Console, screen: &'m Screen) -> Interpreter<'m> {
        let mut evaluator = Evaluator::new(model, console);
        evaluator.set_cancel(Some(screen.interrupt()));
        Interpreter {
            evaluator,
            console,
            screen,
            created: Vec::new(),
        }
    }

    pub fn names(&self) -> Vec<String> {
        self.created.iter().map(|it| it.0.to_string()).collect()
    }

    /// Initialises the model at the start. The user has yet to run anything, so no file is written.
    pub fn rehearse(&mut self) {
        self.console.hold_writes();
        self.start();
    }

    pub fn initialise(&mut self) {
        if self.console.has_dropped_a_write() {
            *self = Interpreter::new(self.evaluator.model(), self.console, self.screen);
        }
        self.console.allow_writes();
        self.start();
    }

    fn start(&mut self) {
        self.created.clear();
        self.evaluator.reset(DEFAULT_STEPS, &[]);
        let outcome = self.evaluator.initialise();
        self.console.end_line();
        // After a dropped write the run is not the real one, which is yet to come.
        if let Err(stop) = outcome
            && !self.console.has_dropped_a_write()
        {
            self.recover(&stop, &self.evaluator.model().sources, ModuleId(0));
        }
    }

    pub fn print(&mut self, scope: ModuleId, text: &str) {
        if let Some((_, value)) = self.evaluate(scope, text) {
            self.screen
                .show(&transcript::value(&self.show(&value, scope)));
        }
    }

    pub fn create(&mut self, scope: ModuleId, text: &str) -> Done {
        let is_name = |name: &str| {
            let is_part = |c: char| c.is_alphanumeric() || "_'".contains(c);
            name.starts_with(char::is_alphabetic) && name.chars().all(is_part)
        };
        let parts = text.split_once(":=").filter(|it| is_name(it.0.trim()));
        let (name, text) =
            parts.ok_or_else(|| Diagnostic::error(None, "expected `create NAME := EXPR`"))?;
        if let Some((ty, value)) = self.evaluate(scope, text.trim()) {
            self.created.retain(|it| &*it.0 != name.trim());
            self.created.push((name.trim().into(), ty, value));
        }
        Ok(())
    }

    /// Has said why, if it gives nothing.
    fn evaluate(&mut self, scope: ModuleId, text: &str) -> Option<(Type, Value)> {
        let locals = Vec::from_iter(self.created.iter().map(|it| (it.0.clone(), it.1.clone())));
        let load::Expression { sources, snippet } =
            load::expression_with(self.evaluator.model(), scope, &locals, text);
        let refuse = |errors: Vec<_>| self.screen.refuse(report::diagnostics(&sources, &errors));
        let snippet = snippet.map_err(refuse).ok()?;
        if self.console.has_dropped_a_write() {
            self.initialise();
        }
        self.console.allow_writes();
        let mut frame = Frame::default();
        let values = self.created.iter().map(|it| it.2.clone());
        frame.slots.extend(values);
        frame.slots.resize(snippet.locals.len(), Value::Void);
        self.evaluator.refuel(DEFAULT_STEPS);
        self.evaluator.restart_choices(&[]);
        let outcome = self.evaluator.eval(&snippet.expression, &mut frame);
        self.console.end_line();
        let value = outcome.map_err(|stop| self.recover(&stop, &sources, scope));
        Some((snippet.expression.ty.clone(), value.ok()?))
    }

    /// Reports a stop, and keeps of the run only the state that it left.
    fn recover(&mut self, stop: &Stop, sources: &Sources, scope: ModuleId) {
        if *stop == Stop::Interrupted {
            self.screen.line(transcript::CANCELLED);
        } else {
            let error = report::stop(stop, |value| self.show(value, scope));
            let model = self.evaluator.model();
            let is_in_model = |span: &Span| model.sources.get(span.file).is_some();
            let place = error.span.filter(is_in_model);
            self.screen
                .show(&transcript::error(sources, &error.message, place));
            self.screen.note(Exit::Failed);
        }
        let store = std::mem::take(self.evaluator.store_mut());
        self.evaluator.reset(DEFAULT_STEPS, &[]);
        *self.evaluator.store_mut() = store;
    }

    fn show(&self, value: &Value, scope: ModuleId) -> String {
        let printer = Printer::new(self.evaluator.model(), Some(scope));
        printer.with_store(self.evaluator.store()).print(value)
    }
}
