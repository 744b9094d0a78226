//! Runs an example again and again for a debugger, which can look at any step of it.

mod inputs;
mod quote;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Example, example, replay};
use crate::eval::trace::{self, Snapshot, Step};
use crate::eval::{Evaluator, Frame, Host, Printer, Stop, Store, Value};
use crate::load;
use crate::pog::{Obligation, one_line};
use crate::source::Symbol;
use crate::strategy::bench::{Bench, Mode};
use crate::types::{Model, ModuleId, Type};

/// The budget of an expression that the user types.
const EXPRESSION_STEPS: u64 = 10_000_000;
/// How much of a value the ending shows, in bytes.
const MAX_SHOWN: usize = 400;

/// One whole run.
pub struct Recording {
    pub steps: Arc<[Step]>,
    /// What was run.
    pub title: String,
    /// The inputs, as [`Session::assign`] takes them.
    pub inputs: String,
    /// How it ended, in words.
    pub ending: String,
    /// What it gave, if it came to its end.
    pub value: Option<String>,
    pub has_failed: bool,
}

/// One step of it.
pub struct View {
    pub snapshot: Snapshot,
    /// The step's expression or statement, on one line.
    pub code: String,
}

pub struct Session<'m> {
    obligation: &'m Obligation,
    example: Example,
    evaluator: Evaluator<'m>,
    steps: Arc<[Step]>,
    /// The run after its last step.
    end: Option<Snapshot>,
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
            steps: Arc::default(),
            end: None,
        }
    }

    /// What is run. After `assign`, only its call and its test are up to date.
    pub fn example(&self) -> &Example {
        &self.example
    }

    pub fn record(&mut self) -> Recording {
        let run = |evaluator: &mut Evaluator| replay(self.obligation, &self.example, evaluator);
        let trace = trace::record(&mut self.evaluator, run);
        (self.steps, self.end) = (trace.steps.into(), trace.end);
        let bench = self.bench();
        let is_false = !bench.has_call() && trace.outcome == Ok(false.into());
        let ending = match &trace.outcome {
            _ if is_false && bench.mode == Mode::Witness => "the condition is false".into(),
            _ if is_false => "the goal is false".into(),
            Ok(Value::Void) => "the run ends".into(),
            Ok(value) => format!("the run gives {}", self.show(value)),
            Err(Stop::Interrupted) => "the run is too long to follow any further".into(),
            Err(stop) => stop.to_string(),
        };
        Recording {
            steps: self.steps.clone(),
            title: match bench.has_call() {
                true => self
                    .example
                    .call
                    .clone()
                    .unwrap_or(self.obligation.definition.to_string()),
                false => "the obligation itself".into(),
            },
            inputs: inputs::text(&bench, &self.example.test),
            ending,
            value: trace.outcome.as_ref().ok().map(|value| self.show(value)),
            has_failed: is_false || matches!(trace.outcome, Err(Stop::Error(_) | Stop::Exit(_))),
        }
    }

    fn show(&self, value: &Value) -> String {
        let printer = Printer::new(self.evaluator.model(), Some(self.obligation.module));
        let printer = printer.with_store(self.evaluator.store());
        printer.with_limit(MAX_SHOWN).print(value)
    }

    /// The step after the last is the run's end.
    pub fn view(&mut self, step: usize) -> Option<View> {
        let (model, snapshot) = (self.evaluator.model(), self.snapshot(step)?);
        let quoted = (!self.bench().has_call())
            .then(|| quote::of(model, self.obligation, &self.steps, step));
        let code = quoted
            .flatten()
            .unwrap_or_else(|| one_line(model.sources.code(snapshot.span)));
        Some(View { snapshot, code })
    }

    fn snapshot(&mut self, step: usize) -> Option<Snapshot> {
        let run = |evaluator: &mut Evaluator| replay(self.obligation, &self.example, evaluator);
        let mut snapshot = match step < self.steps.len() {
            true => trace::snapshot(&mut self.evaluator, step, run),
            false => self.end.clone(),
        }?;
        if let Some(outermost) = snapshot.calls.first_mut().filter(|it| it.name.is_empty()) {
            outermost.name = self.obligation.definition.clone();
            outermost.module = self.obligation.module;
        }
        Some(snapshot)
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

    /// Changes some inputs, if all of them are sound.
    pub fn assign(&mut self, text: &str) -> Result<(), String> {
        let (bench, mut test) = (self.bench(), self.example.test.clone());
        let (inputs, scope) = (inputs::of(&bench, &test), self.obligation.module);
        for (name, text) in inputs::parse(text)? {
            let input = inputs.iter().find(|it| it.name == name);
            let input = input.ok_or(format!("this run has no input `{name}`"))?;
            let value = self.value_of(text, scope, &[], Frame::default(), &test.store)?;
            if value.has_objects() || self.evaluator.has_type(&value, &input.ty) != Ok(true) {
                let ty = bench.model.show_type(&input.ty, scope);
                return Err(format!("`{name}` must be of type `{ty}`"));
            }
            input.set(&bench, &mut test, value);
        }
        if bench.prepare(&mut self.evaluator, &test, &[], EXPRESSION_STEPS, true) != Ok(true) {
            return Err("that state does not meet the invariants".into());
        }
        test.choices.clear();
        self.example.call = example::call(&bench, &test);
        self.example.test = test;
        Ok(())
    }

    fn bench(&self) -> Bench<'m> {
        let types = self.example.test.type_arguments.clone();
        Bench::new(self.evaluator.model(), self.obligation, types)
    }
}
