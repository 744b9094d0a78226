//! Recordings of a run, for a debugger. A run is repeatable, so any step can be had by running
//! again up to it.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::{Evaluator, Event, Frame, ObjectId, Observer, Outcome, Stop, Store, Value};
use crate::source::{Span, Symbol};
use crate::types::{Local, ModuleId};

/// How many steps are listed. A longer run is stopped there.
pub const MAX_STEPS: usize = 2_000_000;

/// An expression or a statement that is about to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub span: Span,
    /// How many calls are under way.
    pub depth: u32,
    /// The step that it is a part of.
    pub parent: Option<u32>,
    /// The first step after it and all its parts.
    pub end: u32,
}

/// All that can be seen at one step.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub span: Span,
    /// Outermost first.
    pub calls: Vec<Activation>,
    pub store: Store,
    /// What the step goes on to give, with the store as it leaves it.
    pub gives: Option<(Outcome, Store)>,
}

/// A call that is under way.
#[derive(Clone, Debug)]
pub struct Activation {
    /// Empty for code that is run outside any call, which has no module either.
    pub name: Symbol,
    pub module: ModuleId,
    /// Where it was called.
    pub site: Span,
    /// Where it has got to.
    pub at: Span,
    /// The names that are in scope there and have values, outermost first.
    pub variables: Vec<(Local, Value)>,
    /// `self`.
    pub object: Option<ObjectId>,
}

/// A whole run.
#[derive(Debug)]
pub struct Trace<T> {
    pub steps: Vec<Step>,
    pub outcome: Outcome<T>,
    /// The run where it went wrong, if it did, and otherwise at its last step.
    pub end: Option<Snapshot>,
}

/// Runs something to its end. `run` must reset the evaluator, and do the same each time.
pub fn record<'m, T>(
    evaluator: &mut Evaluator<'m>,
    run: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
) -> Trace<T> {
    let (outcome, mut recorder) = watch(evaluator, MAX_STEPS, run);
    let end = recorder.snapshot.take().filter(|_| outcome.is_err());
    Trace {
        steps: recorder.steps,
        outcome,
        end: end.or(recorder.last_return),
    }
}

/// Runs the same again, up to a step counted from 0. `None` if the run ends before that.
pub fn snapshot<'m, T>(
    evaluator: &mut Evaluator<'m>,
    step: usize,
    run: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
) -> Option<Snapshot> {
    let (_, recorder) = watch(evaluator, step, run);
    recorder.wanted
}

fn watch<'m, T>(
    evaluator: &mut Evaluator<'m>,
    stop_at: usize,
    run: impl FnOnce(&mut Evaluator<'m>) -> Outcome<T>,
) -> (Outcome<T>, Recorder) {
    let recorder = Rc::new(RefCell::new(Recorder {
        stop_at,
        ..Recorder::default()
    }));
    evaluator.set_observer(Some(recorder.clone()));
    let outcome = run(evaluator);
    evaluator.set_observer(None);
    (outcome, recorder.take())
}

#[derive(Default)]
struct Recorder {
    stop_at: usize,
    has_stopped: bool,
    steps: Vec<Step>,
    /// Each call, with its frame as it was last seen.
    calls: Vec<(Activation, Frame)>,
    /// The steps that have begun and not ended.
    open: Vec<u32>,
    /// The run at `stop_at`.
    wanted: Option<Snapshot>,
    /// The run where it last went wrong.
    snapshot: Option<Snapshot>,
    /// The stop of that snapshot is still on its way out.
    is_failing: bool,
    /// The run as the latest outermost call ended.
    last_return: Option<Snapshot>,
}

impl Observer for Recorder {
    fn observe(&mut self, event: Event, frame: &Frame, store: &Store) -> ControlFlow<()> {
        if self.has_stopped {
            return ControlFlow::Break(());
        }
        match event {
            Event::Before(span) => {
                self.is_failing = false;
                if self.calls.is_empty() {
                    self.enter(Symbol::default(), ModuleId(0), span, frame);
                }
                self.move_to(span, frame);
                if self.steps.len() == self.stop_at {
                    self.wanted = Some(self.capture(span, store));
                }
                if self.steps.len() == MAX_STEPS {
                    self.snapshot = Some(self.capture(span, store));
                    self.has_stopped = true;
                    return ControlFlow::Break(());
                }
                let parent = self.open.last().copied();
                self.open.push(self.steps.len() as u32);
                self.steps.push(Step {
                    span,
                    depth: self.calls.len() as u32,
                    parent,
                    end: MAX_STEPS as u32,
                });
            }
            Event::After(span, outcome) => {
                if let Err(stop) = outcome {
                    self.fail(span, stop, frame, store);
                }
                self.close(span, outcome, store);
                if self.open.is_empty() && self.calls.last().is_some_and(|it| it.0.name.is_empty())
                {
                    self.leave(None, frame, store);
                }
            }
            Event::Enter { name, module, site } => self.enter(name.clone(), module, site, frame),
            Event::Leave(stop) => self.leave(stop, frame, store),
        }
        ControlFlow::Continue(())
    }
}

impl Recorder {
    fn enter(&mut self, name: Symbol, module: ModuleId, site: Span, frame: &Frame) {
        let call = Activation {
            name,
            module,
            site,
            at: site,
            variables: Vec::new(),
            object: frame.object,
        };
        self.calls.push((call, frame.clone()));
    }

    fn leave(&mut self, stop: Option<&Stop>, frame: &Frame, store: &Store) {
        let at = self
            .calls
            .last()
            .map_or(Span::default(), |(call, _)| call.at);
        match stop {
            Some(stop) => self.fail(at, stop, frame, store),
            None if self.calls.len() == 1 => {
                self.move_to(at, frame);
                self.last_return = Some(self.capture(at, store));
            }
            None => {}
        }
        self.calls.pop();
    }

    fn move_to(&mut self, span: Span, frame: &Frame) {
        if let Some((call, seen)) = self.calls.last_mut() {
            call.at = span;
            seen.slots.clone_from(&frame.slots);
        }
    }

    fn close(&mut self, span: Span, outcome: Result<&Value, &Stop>, store: &Store) {
        // A check that fails ends without having begun a step.
        let is_its_own = |step: &mut u32| self.steps[*step as usize].span == span;
        let Some(step) = self.open.pop_if(is_its_own) else {
            return;
        };
        self.steps[step as usize].end = self.steps.len() as u32;
        if let Some(wanted) = &mut self.wanted
            && step as usize == self.stop_at
        {
            wanted.gives = Some((outcome.cloned().map_err(Stop::clone), store.clone()));
            self.has_stopped = true;
        }
    }

    fn fail(&mut self, span: Span, stop: &Stop, frame: &Frame, store: &Store) {
        if !std::mem::replace(&mut self.is_failing, true) {
            self.move_to(span, frame);
            self.snapshot = Some(self.capture(stop.span().unwrap_or(span), store));
        }
    }

    fn capture(&self, span: Span, store: &Store) -> Snapshot {
        let describe = |(call, frame): &(Activation, Frame)| Activation {
            variables: in_scope(frame, call),
            ..call.clone()
        };
        Snapshot {
            span,
            calls: self.calls.iter().map(describe).collect(),
            store: store.clone(),
            gives: None,
        }
    }
}

fn in_scope(frame: &Frame, call: &Activation) -> Vec<(Local, Value)> {
    let mut variables: Vec<(Local, Value)> = Vec::new();
    let is_scoped = call.at != call.site && !call.name.is_empty();
    for (local, value) in frame
        .names
        .iter()
        .flat_map(|names| names.iter())
        .zip(&frame.slots)
    {
        if !local.name.is_empty()
            && *value != Value::Void
            && (local.scope.contains(call.at) || !is_scoped)
        {
            variables.retain(|(hidden, _)| hidden.name != local.name);
            let ty = frame.type_arguments.resolve(&local.ty).into_owned();
            variables.push((
                Local {
                    ty,
                    ..local.clone()
                },
                value.clone(),
            ));
        }
    }
    variables
}
