//! The interpreter's own state: what lasts for one run, and what is kept between runs.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::Comparisons;
use super::budget::Budget;
use super::choice::Choices;
use super::interpret::{Facts, Initialising, Measures};
use super::universe::Universe;
use super::{Cause, Choice, Frame, Host, Observer, Outcome, Printer, Stop, Store, Value};
use crate::source::Span;
use crate::types::{Locals, Model, OperationId, TypeId};

/// The budget of an evaluator that has not been reset: enough for a run that a user asks for.
pub const DEFAULT_STEPS: u64 = 200_000_000;
/// How much of a value a message shows.
const BRIEF_LENGTH: usize = 80;
const MAX_SPARE_FRAMES: usize = 512;

/// Runs a model. Each worker keeps one, and resets it before each test.
///
/// Constant values and samples are worked out aside, on budgets of their own, and kept. They cost
/// a run nothing, so its steps do not depend on what earlier runs left behind.
pub struct Evaluator<'m> {
    pub(super) model: &'m Model,
    host: &'m dyn Host,
    pub(super) budget: Budget,
    pub(super) run: Run,
    pub(super) facts: Facts,
    pub(super) universe: Universe,
    /// The emptied slots of calls that have ended, which spare later calls an allocation.
    spare_slots: Vec<Vec<Value>>,
}

/// What one run leaves behind, and the next must not see.
#[derive(Default)]
pub(super) struct Run {
    pub store: Store,
    pub choices: Choices,
    pub observer: Option<Rc<RefCell<dyn Observer>>>,
    pub comparisons: Option<Box<Comparisons>>,
    pub measures: Measures,
    /// The invariants that are being evaluated, each with its argument.
    pub invariants: Vec<(TypeId, Value)>,
    pub initialising: Vec<Initialising>,
    /// The operation whose permission predicates are being evaluated.
    pub requested: Option<OperationId>,
    /// The latest call of a native body.
    pub site: Span,
    pub files: super::library::Files,
    /// How many calls there have been that may change the store.
    pub effects: u64,
    pub used_initial_state: bool,
    pub has_taken_time: bool,
    /// Its result will be kept for other runs, so it must not depend on a store.
    pub is_aside: bool,
    pub wanted_store: bool,
}

impl<'m> Evaluator<'m> {
    pub fn new(model: &'m Model, host: &'m dyn Host) -> Evaluator<'m> {
        let mut budget = Budget::default();
        budget.allow(DEFAULT_STEPS);
        Evaluator {
            model,
            host,
            budget,
            run: Run::default(),
            facts: Facts::new(model),
            universe: Universe::default(),
            spare_slots: Vec::new(),
        }
    }

    pub fn model(&self) -> &'m Model {
        self.model
    }

    pub fn host(&self) -> &'m dyn Host {
        self.host
    }

    /// Starts a run with an empty store. Its loose choices come from the list, and then are 0.
    pub fn reset(&mut self, steps: u64, choices: &[usize]) {
        self.budget.allow(steps);
        self.run = Run {
            choices: std::mem::take(&mut self.run.choices),
            observer: self.run.observer.take(),
            comparisons: self.run.comparisons.take(),
            ..Run::default()
        };
        self.run.choices.restart(choices);
    }

    /// Forgets the loose choices made so far, and takes the next ones from the list.
    pub fn restart_choices(&mut self, choices: &[usize]) {
        self.run.choices.restart(choices);
    }

    /// Gives the run a fresh budget, and keeps its store.
    pub fn refuel(&mut self, steps: u64) {
        self.budget.allow(steps);
    }

    pub fn steps_used(&self) -> u64 {
        self.budget.used()
    }

    /// Runs end with [`Stop::Interrupted`] soon after the flag is raised.
    pub fn set_cancel(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.budget.cancel = flag;
    }

    /// Runs end with [`Stop::Interrupted`] soon after this time.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.budget.deadline = deadline;
    }

    /// Gives back time that was spent waiting.
    pub fn postpone_deadline(&mut self, by: std::time::Duration) {
        self.budget.deadline = self.budget.deadline.and_then(|it| it.checked_add(by));
    }

    /// Lets work that the evaluator does not do end when the evaluator would.
    pub fn interruption(&self) -> impl Fn() -> bool + use<> {
        self.budget.interruption()
    }

    pub fn is_interrupted(&self) -> bool {
        self.budget.is_interrupted()
    }

    /// A fresh evaluator that is cancelled along with this one, and has no deadline.
    pub fn companion(&self) -> Evaluator<'m> {
        let mut companion = Evaluator::new(self.model, self.host);
        companion.set_cancel(self.budget.cancel.clone());
        companion
    }

    /// The observer stays through resets.
    pub fn set_observer(&mut self, observer: Option<Rc<RefCell<dyn Observer>>>) {
        self.run.observer = observer;
    }

    /// The real choices of this run so far. See [`next_choices`](super::next_choices).
    pub fn choices(&self) -> &[Choice] {
        &self.run.choices.made
    }

    /// Whether this run read state that nobody had set, and so took its initial value. Such a run
    /// says nothing about other states.
    pub fn used_initial_state(&self) -> bool {
        self.run.used_initial_state
    }

    pub fn store(&self) -> &Store {
        &self.run.store
    }

    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.run.store
    }

    /// Where the native body that is running was called.
    pub fn site(&self) -> Span {
        self.run.site
    }

    /// Counts steps against the budget, for work that a native body does.
    pub fn charge(&mut self, steps: u64) -> Outcome<()> {
        self.budget.charge(steps, self.run.site)
    }

    /// A value as a message shows it.
    pub(super) fn brief(&self, value: &Value) -> String {
        let printer = Printer::new(self.model, None).with_store(&self.run.store);
        printer.with_limit(BRIEF_LENGTH).print(value)
    }

    #[inline]
    pub(super) fn frame_for(&mut self, locals: &Locals) -> Frame {
        let mut frame = self.frame_with(locals.len());
        if self.run.observer.is_some() {
            frame.names = Some(locals.clone());
        }
        frame
    }

    #[inline]
    pub(super) fn frame_with(&mut self, count: usize) -> Frame {
        let mut slots = self.spare_slots.pop().unwrap_or_default();
        slots.resize_with(count, Value::default);
        Frame {
            slots,
            ..Frame::default()
        }
    }

    /// Takes back the slots of a frame that is no longer needed.
    #[inline]
    pub(super) fn release(&mut self, frame: &mut Frame) {
        if self.spare_slots.len() < MAX_SPARE_FRAMES {
            frame.slots.clear();
            self.spare_slots.push(std::mem::take(&mut frame.slots));
        }
    }

    /// Runs code one step and one level of nesting further on.
    #[inline]
    pub(super) fn nested<T>(
        &mut self,
        span: Span,
        code: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.budget.descend(span)?;
        let outcome = code(self);
        self.budget.ascend();
        outcome
    }

    /// Runs code as a run of its own, which the present one neither sees nor pays for.
    pub(super) fn aside<T>(&mut self, steps: u64, code: impl FnOnce(&mut Self) -> T) -> (T, Run) {
        let fresh = Run {
            is_aside: true,
            ..Run::default()
        };
        let outer = std::mem::replace(&mut self.run, fresh);
        let paused = self.budget.pause(steps);
        let result = code(self);
        self.budget.resume(paused);
        (result, std::mem::replace(&mut self.run, outer))
    }

    /// Comes before any use of the store.
    #[inline]
    pub(super) fn require_store(&mut self, span: Span) -> Outcome<()> {
        if self.run.is_aside {
            self.run.wanted_store = true;
            return Err(Stop::unknown(Cause::Other("it depends on the state"), span));
        }
        Ok(())
    }
}
