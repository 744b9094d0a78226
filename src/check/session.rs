//! Runs an example again and again for a debugger, which can look at any step of it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Example, replay};
use crate::eval::trace::{self, Snapshot, Step};
use crate::eval::{Evaluator, Frame, Host, Printer, Stop, Store, Value};
use crate::load;
use crate::pog::Obligation;
use crate::source::Symbol;
use crate::types::{Model, ModuleId, Type};

/// The budget of an expression that the user types.
const EXPRESSION_STEPS: u64 = 10_000_000;
/// How much of a value the ending shows, in bytes.
const MAX_SHOWN: usize = 400;

/// One whole run.
pub struct Recording {
    pub steps: Vec<Step>,
    /// What was run.
    pub title: String,
    /// The inputs, as [`Session::assign`] takes them.
    pub inputs: String,
    /// How it ended, in words.
    pub ending: String,
    pub has_failed: bool,
}

pub struct Session<'m> {
    obligation: &'m Obligation,
    example: Example,
    evaluator: Evaluator<'m>,
    /// How many steps the run has, and its state after the last.
    end: (usize, Option<Snapshot>),
}

impl<'m> Session<'m> {
    pub fn new(
        model: &'m Model,
        obligation: &'m Obligation,
        example: Example,
        host: &'m dyn Host,
        cancel: Arc<AtomicBool>,
    ) -> Session<'m> {
        let mut evaluator = Evaluator::new(model, host);
        evaluator.set_cancel(Some(cancel));
        Session {
            obligation,
            example,
            evaluator,
            end: (0, None),
        }
    }

    pub fn record(&mut self) -> Recording {
        let run = |evaluator: &mut Evaluator| replay(self.obligation, &self.example, evaluator);
        let trace = trace::record(&mut self.evaluator, run);
        self.end = (trace.steps.len(), trace.end);
        let ending = match &trace.outcome {
            Ok(Value::Void) => "the run ends".into(),
            Ok(value) => format!("the run gives {}", self.show(value)),
            Err(Stop::Interrupted) => "the run is too long to follow any further".into(),
            Err(stop) => stop.to_string(),
        };
        Recording {
            steps: trace.steps,
            title: self.example.call.clone().unwrap_or_default(),
            inputs: String::new(),
            ending,
            has_failed: matches!(trace.outcome, Err(Stop::Error(_) | Stop::Exit(_))),
        }
    }

    fn show(&self, value: &Value) -> String {
        let printer = Printer::new(self.evaluator.model(), Some(self.obligation.module));
        let printer = printer.with_store(self.evaluator.store());
        printer.with_limit(MAX_SHOWN).print(value)
    }

    /// The step after the last is the run's end.
    pub fn snapshot(&mut self, step: usize) -> Option<Snapshot> {
        if step >= self.end.0 {
            return self.end.1.clone();
        }
        let run = |evaluator: &mut Evaluator| replay(self.obligation, &self.example, evaluator);
        trace::snapshot(&mut self.evaluator, step, run)
    }

    /// Evaluates at a step, in a call counted from the innermost. The run is not affected.
    pub fn evaluate(
        &mut self,
        step: usize,
        call: usize,
        text: &str,
    ) -> Result<(Value, Store), String> {
        let snapshot = self
            .snapshot(step)
            .ok_or("there is no step to evaluate at")?;
        let call = snapshot.calls.iter().rev().nth(call);
        let variables = call.iter().flat_map(|call| &call.variables);
        let locals = variables
            .clone()
            .map(|(it, _)| (it.name.clone(), it.ty.clone()));
        let mut frame = Frame::default();
        frame
            .slots
            .extend(variables.map(|(_, value)| value.clone()));
        frame.object = call.and_then(|call| call.object);
        let scope = call.map_or(self.obligation.module, |call| call.module);
        let value = self.value_of(text, scope, &Vec::from_iter(locals), frame, &snapshot.store)?;
        Ok((value, self.evaluator.store().clone()))
    }

    fn value_of(
        &mut self,
        text: &str,
        scope: ModuleId,
        locals: &[(Symbol, Type)],
        mut frame: Frame,
        store: &Store,
    ) -> Result<Value, String> {
        let snippet = load::expression_with(self.evaluator.model(), scope, locals, text).snippet;
        let snippet = snippet.map_err(|errors| {
            let first = errors.into_iter().next();
            let worded = first.map(|it| [Some(it.message), it.hint].into_iter().flatten());
            worded.map_or(String::new(), |it| Vec::from_iter(it).join("; "))
        })?;
        self.evaluator.reset(EXPRESSION_STEPS, &[]);
        *self.evaluator.store_mut() = store.clone();
        frame.slots.resize(snippet.locals.len(), Value::Void);
        let outcome = self.evaluator.eval(&snippet.expression, &mut frame);
        outcome.map_err(|stop| stop.to_string())
    }

    pub fn assign(&mut self, _: &str) -> Result<(), String> {
        Ok(())
    }
}
