//! Runs one obligation on one set of inputs: as a formula, or by a real call.

mod edit;
mod formula;
mod objects;
mod run;

pub use edit::Spot;
pub use objects::{Drawer, Making, initial_value};
pub use run::{Ending, shows_in_a_call};

use crate::eval::{Cause, TypeArguments, Value, next_choices};
use crate::eval::{Evaluator, Frame, ObjectId, Outcome, RuntimeError, Stop, Store};
use crate::pog::{Goal, Obligation, Origin, Step, Writer};
use crate::types::{self, Domain, ExprKind, LocalId, Model, ModuleId, Pattern, PatternKind};
use crate::types::{Quantifier, Type, VariableId};

/// How many ways through its loose choices one test takes.
const MAX_WAYS: usize = 24;
/// What a test costs before it has evaluated anything.
const OVERHEAD: u64 = 40;

/// A type bind of an obligation, such as `x: nat`.
#[derive(Clone, Debug)]
pub struct Bind {
    name: String,
    type_name: String,
    pub(crate) ty: Type,
    pub(crate) role: Role,
    pub(crate) pattern: Pattern,
    /// The step that binds it, and which of that step's patterns it is.
    pub(crate) place: (usize, usize),
}

impl Bind {
    /// Its pattern, as the obligation's text has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its type as VDM, with the types that are being tried in place of type parameters.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Whether it is a module's state or a static variable.
    pub(crate) fn is_state(&self) -> bool {
        matches!(self.role, Role::State(_) | Role::Static(_))
    }
}

/// What a bind is to a real run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Argument,
    Receiver,
    /// The record of a module's state.
    State(ModuleId),
    Static(VariableId),
    /// Nothing: it is bound further in.
    Inner,
}

/// The inputs of one run of an obligation.
#[derive(Clone, Debug, Default)]
pub struct Test {
    pub type_arguments: TypeArguments,
    /// One for each bind.
    pub values: Vec<Value>,
    /// The objects that they refer to.
    pub store: Store,
    pub choices: Vec<usize>,
    /// The state is the initial one, and each object is just as `made` says that it was made.
    pub is_initial: bool,
    pub made: Vec<Making>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Evaluates the steps and the goal.
    Formula,
    /// Evaluates the body of a goal that is an `exists`, in search of a witness.
    Witness,
    /// Calls the definition, and watches the site.
    Run,
}

/// How one test went.
#[derive(Clone, Debug)]
pub enum Trial {
    /// Its values are not of their types, or its objects break their invariants.
    Invalid,
    /// A hypothesis is false.
    Vacuous {
        is_certain: bool,
    },
    /// It met the hypotheses, and is no counterexample or witness.
    Held {
        is_certain: bool,
    },
    Hit(Hit),
    /// Another obligation's error stopped it, or evaluation cannot tell.
    Discarded(Stop),
}

impl Trial {
    /// Whether it is no hit, however its loose choices go.
    pub fn is_certain(&self) -> bool {
        matches!(
            self,
            Trial::Invalid | Trial::Vacuous { is_certain: true } | Trial::Held { is_certain: true }
        )
    }

    pub fn is_exhausted(&self) -> bool {
        matches!(self, Trial::Discarded(Stop::Unknown(doubt)) if doubt.cause == Cause::Steps)
    }

    /// What two parts of one test come to together, if neither is a hit.
    fn and(self, other: Trial) -> Trial {
        let is_certain = self.is_certain() && other.is_certain();
        match (self, other) {
            (stop @ Trial::Discarded(_), _) | (_, stop @ Trial::Discarded(_)) => stop,
            (Trial::Held { .. }, _) | (_, Trial::Held { .. }) => Trial::Held { is_certain },
            _ => Trial::Vacuous { is_certain },
        }
    }
}

/// A run on which the goal was false; or, in search of a witness, true.
#[derive(Clone, Debug, Default)]
pub struct Hit {
    /// The obligation's locals. After a real run, only the first step's are set.
    pub frame: Frame,
    /// The run-time error, where one is the fault.
    pub error: Option<RuntimeError>,
    pub choices: Vec<usize>,
}

/// An obligation, with types for its type parameters, ready to be tested.
#[derive(Clone)]
pub struct Bench<'o> {
    pub obligation: &'o Obligation,
    pub model: &'o Model,
    pub mode: Mode,
    pub type_arguments: TypeArguments,
    pub binds: Vec<Bind>,
    /// Obligations with the same inputs, whose sites a real run watches in place of its own.
    pub watched: Option<Vec<&'o Obligation>>,
}

impl<'o> Bench<'o> {
    /// Tests it in the one way that can refute it, or give it a witness.
    pub fn new(
        model: &'o Model,
        obligation: &'o Obligation,
        type_arguments: TypeArguments,
    ) -> Self {
        let mode = match () {
            () if !obligation.is_exact() => Mode::Run,
            () if sought(obligation).is_some() => Mode::Witness,
            () => Mode::Formula,
        };
        Bench::in_mode(model, obligation, type_arguments, mode)
    }

    pub fn in_mode(
        model: &'o Model,
        obligation: &'o Obligation,
        type_arguments: TypeArguments,
        mode: Mode,
    ) -> Self {
        let mut bench = Bench {
            obligation,
            model,
            mode,
            type_arguments,
            binds: Vec::new(),
            watched: None,
        };
        let steps = obligation
            .steps
            .iter()
            .enumerate()
            .filter_map(|(at, step)| match &**step {
                Step::Forall(binds) if mode != Mode::Run || at < obligation.entry.steps.min(1) => {
                    Some((at, &binds[..]))
                }
                _ => None,
            });
        let witnessed = sought(obligation)
            .filter(|_| mode == Mode::Witness)
            .map(|(binds, _)| (0, binds));
        let mut writer = Writer::at_goal(model, obligation);
        for (step, binds) in steps.chain(witnessed) {
            for (index, (pattern, domain)) in patterns(binds).enumerate() {
                let Domain::Type(ty) = domain else { continue };
                let Some(role) = bench.role_of(pattern, (step, index)) else {
                    continue;
                };
                let ty = bench.type_arguments.resolve(ty).into_owned();
                let (name, type_name) = (
                    writer.bound_pattern(pattern),
                    model.show_type(&ty, obligation.module),
                );
                bench.binds.push(Bind {
                    name,
                    type_name,
                    ty,
                    role,
                    pattern: pattern.clone(),
                    place: (step, index),
                });
            }
        }
        bench
    }

    /// `None` for a bind that is no input: an instance variable is read from `self`.
    fn role_of(&self, pattern: &Pattern, (step, index): (usize, usize)) -> Option<Role> {
        let entry = &self.obligation.entry;
        let variable = |slot: LocalId| {
            entry
                .state
                .iter()
                .find(|(_, s)| *s == slot)
                .map(|(id, _)| *id)
        };
        let first = pattern.bound().next();
        Some(match (&pattern.kind, first.and_then(variable)) {
            _ if step == 0 && index < entry.arguments => Role::Argument,
            _ if first.is_some() && first == entry.receiver => {
                Some(Role::Receiver).filter(|_| !self.constructs())?
            }
            (PatternKind::Record(..), Some(id)) => Role::State(self.model[id].module),
            (_, Some(id)) => Some(Role::Static(id)).filter(|_| self.model[id].is_static)?,
            _ => Role::Inner,
        })
    }

    /// Whether a run makes `self`, rather than being given it.
    fn constructs(&self) -> bool {
        let makes = match self.obligation.origin {
            Origin::Operation(id) => self.model[id].is_constructor,
            origin => matches!(origin, Origin::Construction(_) | Origin::Variable(_)),
        };
        makes && self.mode == Mode::Run
    }

    pub fn with_role<'t>(&'t self, test: &'t Test, role: Role) -> impl Iterator<Item = &'t Value> {
        self.binds
            .iter()
            .zip(&test.values)
            .filter(move |(bind, _)| bind.role == role)
            .map(|(_, value)| value)
    }

    pub fn receiver(&self, test: &Test) -> Option<ObjectId> {
        match self.with_role(test, Role::Receiver).next()? {
            Value::Object(id) => Some(*id),
            _ => None,
        }
    }

    /// Runs a test in each way that its loose choices can go, and counts the steps.
    pub fn judge(&self, evaluator: &mut Evaluator, test: &Test, steps: u64) -> (Trial, u64) {
        let mut spent = 0;
        let mut trial = Trial::Vacuous { is_certain: true };
        let mut choices = Vec::new();
        for way in 0..MAX_WAYS {
            let outcome = self
                .prepare(evaluator, test, &choices, steps, way == 0)
                .and_then(|is_valid| match self.mode {
                    _ if !is_valid => Ok(Trial::Invalid),
                    Mode::Run => self.watch(evaluator, test),
                    _ => self.evaluate(evaluator, test),
                });
            spent += evaluator.steps_used() + OVERHEAD;
            let made = evaluator.choices();
            let is_certain =
                made.iter().all(|choice| choice.complete) && !evaluator.used_initial_state();
            trial = match outcome.unwrap_or_else(Trial::Discarded) {
                Trial::Hit(hit) => return (Trial::Hit(Hit { choices, ..hit }), spent),
                end @ (Trial::Invalid | Trial::Discarded(Stop::Interrupted)) => {
                    return (end, spent);
                }
                this => trial.and(this).and(Trial::Vacuous { is_certain }),
            };
            match next_choices(made).filter(|_| spent < steps) {
                Some(next) => choices = next,
                None if next_choices(made).is_none() => return (trial, spent),
                None => break,
            }
        }
        (trial.and(Trial::Vacuous { is_certain: false }), spent)
    }

    /// Resets the evaluator to the start of a test. If asked, tells whether the test is a fair
    /// one: its values are of their types, and its state meets the invariants.
    pub fn prepare(
        &self,
        evaluator: &mut Evaluator,
        test: &Test,
        choices: &[usize],
        steps: u64,
        checks: bool,
    ) -> Outcome<bool> {
        evaluator.reset(steps, &[]);
        let mut store = test.store.clone();
        for (bind, value) in self.binds.iter().zip(&test.values) {
            match bind.role {
                Role::Static(id) => drop(store.set(id, value.clone())),
                Role::State(module) => {
                    for (id, field) in self.model[module].variables.iter().zip(value.parts()) {
                        store.set(*id, field.clone());
                    }
                }
                _ => {}
            }
        }
        *evaluator.store_mut() = store;
        if checks && !self.is_fair(evaluator, test)? {
            return Ok(false);
        }
        evaluator.restart_choices(choices);
        Ok(true)
    }

    fn is_fair(&self, evaluator: &mut Evaluator, test: &Test) -> Outcome<bool> {
        for (bind, value) in self.binds.iter().zip(&test.values) {
            let holds = match bind.role {
                Role::Static(id) if !test.is_initial => {
                    evaluator.statics_hold(self.model[id].module)?
                }
                _ => true,
            };
            if !evaluator.has_type(value, &bind.ty)? || !holds {
                return Ok(false);
            }
        }
        let exempt = self
            .receiver(test)
            .filter(|_| matches!(self.obligation.origin, Origin::Invariant(_)));
        for id in test.objects() {
            let fields = test
                .store
                .object(id)
                .into_iter()
                .flat_map(|object| object.fields());
            for (variable, value) in fields.filter(|(_, value)| **value != Value::Void) {
                if !evaluator.has_type(value, &self.model[variable].ty)? {
                    return Ok(false);
                }
            }
            if Some(id) != exempt && !evaluator.object_holds(id)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A frame for the obligation's locals.
    fn frame(&self, test: &Test) -> Frame {
        let mut frame = Frame::named(&self.obligation.locals);
        frame.type_arguments = self.type_arguments.clone();
        frame.object = self.receiver(test);
        frame
    }
}

impl Test {
    /// Whether a value can be written down, and each object in it is one of the test's own.
    pub fn can_hold(&self, value: &Value) -> bool {
        match value {
            Value::Object(id) => self.store.object(*id).is_some(),
            Value::Number(number) => number.is_exact(),
            Value::Void | Value::Function(_) => false,
            _ => value.parts().all(|part| self.can_hold(part)),
        }
    }

    /// The objects that its values lead to, in the order in which they are met.
    pub fn objects(&self) -> Vec<ObjectId> {
        let mut found = Vec::new();
        if self.store.object(ObjectId(0)).is_none() {
            return found;
        }
        let mut pending: Vec<&Value> = self.values.iter().rev().collect();
        while let Some(value) = pending.pop() {
            match value {
                Value::Object(id) if !found.contains(id) => {
                    found.push(*id);
                    let fields = self
                        .store
                        .object(*id)
                        .into_iter()
                        .flat_map(|object| object.fields());
                    pending.extend(fields.map(|(_, value)| value));
                }
                _ => pending.extend(value.parts()),
            }
        }
        found
    }
}

/// Each pattern of some binds, with what it ranges over.
fn patterns(binds: &[types::Bind]) -> impl Iterator<Item = (&Pattern, &Domain)> {
    binds
        .iter()
        .flat_map(|bind| bind.patterns.iter().map(|pattern| (pattern, &bind.domain)))
}

/// The binds and the body of an obligation that is nothing but an `exists` over types.
fn sought(obligation: &Obligation) -> Option<(&[types::Bind], &types::Expr)> {
    let Goal::Holds(goal) = &obligation.goal else {
        return None;
    };
    let ExprKind::Quantified(Quantifier::Exists, binds, body) = &goal.kind else {
        return None;
    };
    let is_typed = binds
        .iter()
        .all(|bind| matches!(bind.domain, Domain::Type(_)));
    (obligation.steps.is_empty() && is_typed).then_some((binds, body))
}
