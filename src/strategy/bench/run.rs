//! Really calls the definition that an obligation is in, and watches its site.

use super::{Bench, Hit, Mode, Role, Test, Trial, sought};
use crate::eval::{
    Call, Called, Cause, Evaluator, Fault, Frame, Outcome, RuntimeError, Stop, Value, next_choices,
};
use crate::pog::{Goal, Kind, Obligation, Origin};
use crate::types::{Expr, ExprKind, Routine, Type};

/// How many ways through its loose choices a call takes, in search of the fault.
const MAX_WAYS: usize = 64;

/// How a counterexample's call ended.
#[derive(Clone, Debug)]
pub enum Ending {
    Reproduced(RuntimeError),
    OtherError(RuntimeError),
    /// It ran clean, or evaluation cannot tell.
    NotReached,
    /// There is nothing to call.
    NoCall,
}

impl<'o> Bench<'o> {
    /// Whether some run reaches the site on just the obligation's inputs.
    pub fn has_call(&self) -> bool {
        self.obligation.origin != Origin::Formula && self.mode != Mode::Witness
    }

    /// Whether any test can be a counterexample or a witness. A run shows nothing of a condition
    /// that the evaluator does not check.
    pub fn can_hit(&self) -> bool {
        self.mode != Mode::Run
            || self.watched.is_some()
            || (fault_of(self.obligation.kind).is_some()
                && matches!(self.obligation.goal, Goal::Holds(_)))
    }

    /// Runs the origin, on an evaluator that has been prepared.
    pub fn call(&self, evaluator: &mut Evaluator, test: &Test) -> Outcome<Called> {
        let (model, site) = (self.model, self.obligation.site);
        let receiver = self.receiver(test);
        let call = |routine, type_arguments| Call {
            routine,
            type_arguments,
            receiver,
            arguments: self.with_role(test, Role::Argument).cloned().collect(),
        };
        let no_call = || Stop::unknown(Cause::Other("no call reaches it"), site);
        let value = match self.obligation.origin {
            Origin::Function(id) => {
                let parameters = model[id]
                    .type_parameters
                    .iter()
                    .cloned()
                    .map(Type::Parameter);
                let types = parameters.map(|ty| self.type_arguments.resolve(&ty).into_owned());
                return evaluator.call(&call(Routine::Function(id), types.collect()));
            }
            Origin::Operation(id) if model[id].is_constructor => {
                return evaluator.call(&Call {
                    receiver: None,
                    ..call(Routine::Operation(id), Vec::new())
                });
            }
            Origin::Operation(id) => {
                return evaluator.call(&call(Routine::Operation(id), Vec::new()));
            }
            Origin::Value(id) => {
                let definition = &model[id];
                let mut frame = Frame::named(&definition.locals);
                let value = evaluator.eval(&definition.value, &mut frame)?;
                let pattern =
                    crate::pog::formula::definition(definition.pattern.clone(), &definition.value);
                if !evaluator.matches(&definition.pattern, &value, &mut frame)? {
                    evaluator.define(&pattern, &mut frame)?;
                }
                value
            }
            Origin::Variable(id) => {
                let initial = model[id].initial.as_ref().ok_or_else(no_call)?;
                evaluator.eval(&initial.expression, &mut Frame::named(&initial.locals))?
            }
            Origin::Invariant(_) => evaluator
                .object_holds(receiver.ok_or_else(no_call)?)?
                .into(),
            Origin::Construction(class) => {
                let kind = ExprKind::New {
                    class,
                    constructor: None,
                    arguments: Vec::new(),
                };
                evaluator.eval(
                    &Expr::new(kind, Type::Class(class), site),
                    &mut Frame::default(),
                )?
            }
            Origin::Thread(class) => {
                let thread = model[class].thread.as_ref().ok_or_else(no_call)?;
                let mut frame = Frame::named(&thread.locals);
                frame.object = receiver;
                evaluator
                    .execute(&thread.body, &mut frame)?
                    .unwrap_or(Value::Void)
            }
            Origin::Formula => return Err(no_call()),
        };
        Ok(Called::Returned(value))
    }

    /// A real run as a test.
    pub(super) fn watch(&self, evaluator: &mut Evaluator, test: &Test) -> Outcome<Trial> {
        let is_checked = self.can_hit();
        // A run shows nothing of an override.
        let entry = &self.obligation.entry;
        let is_certain = is_checked && entry.receiver.is_none() && !entry.is_deferred;
        match self.call(evaluator, test) {
            Ok(Called::Returned(_)) | Err(Stop::Exit(_)) => Ok(Trial::Held { is_certain }),
            Ok(Called::Refused) => Ok(Trial::Vacuous { is_certain }),
            Ok(Called::IllTyped) => Ok(Trial::Invalid),
            Err(Stop::Error(error)) if is_checked && self.is_own(&error) => {
                let choices = evaluator
                    .choices()
                    .iter()
                    .map(|choice| choice.taken)
                    .collect();
                Ok(Trial::Hit(Hit {
                    frame: self.entry_frame(evaluator, test),
                    error: Some(*error),
                    choices,
                }))
            }
            Err(stop) => Err(stop),
        }
    }

    /// Whether an error is the breaking of a condition that is being tested.
    fn is_own(&self, error: &RuntimeError) -> bool {
        self.subjects().iter().any(|it| breaks(error, it))
    }

    /// The obligations that are being tested.
    pub fn subjects(&self) -> &[&'o Obligation] {
        let own = std::slice::from_ref(&self.obligation);
        self.watched.as_deref().unwrap_or(own)
    }

    /// Stops watching the obligations that an error breaks, and gives them.
    pub fn unwatch(&mut self, error: &RuntimeError) -> Vec<&'o Obligation> {
        let watched = self.watched.iter_mut();
        let broken = watched.flat_map(|all| all.extract_if(.., |it| breaks(error, it)));
        broken.collect()
    }

    /// Replays a counterexample of the formula. If there is a call, the test's choices become
    /// those of the call.
    pub fn confirm(
        &self,
        evaluator: &mut Evaluator,
        test: &mut Test,
        hit: &Hit,
        steps: u64,
    ) -> Ending {
        let can_break = fault_of(self.obligation.kind).is_some() || hit.error.is_some();
        if !self.has_call() {
            return Ending::NoCall;
        }
        test.choices.clear();
        if !can_break || matches!(self.obligation.goal, Goal::Terminates(_)) {
            return Ending::NoCall;
        }
        let mut ending = Ending::NotReached;
        let (mut choices, mut spent) = (Vec::new(), 0);
        for _ in 0..MAX_WAYS {
            let outcome = self
                .prepare(evaluator, test, &choices, steps, false)
                .and_then(|_| self.call(evaluator, test));
            if let Err(Stop::Error(error)) = outcome {
                let is_same =
                    |own: &RuntimeError| (own.fault, own.span) == (error.fault, error.span);
                let is_own = hit
                    .error
                    .as_ref()
                    .map_or_else(|| self.is_own(&error), is_same);
                if is_own {
                    test.choices = choices;
                    return Ending::Reproduced(*error);
                } else if matches!(ending, Ending::NotReached) {
                    test.choices.clone_from(&choices);
                    ending = Ending::OtherError(*error);
                }
            }
            spent += evaluator.steps_used();
            match next_choices(evaluator.choices()).filter(|_| spent < steps) {
                Some(next) => choices = next,
                None => break,
            }
        }
        ending
    }

    /// Runs a test again, just as it went.
    pub fn replay(&self, evaluator: &mut Evaluator, test: &Test, steps: u64) -> Outcome {
        self.prepare(evaluator, test, &test.choices, steps, false)?;
        if !self.has_call() {
            return match self.evaluate(evaluator, test)? {
                Trial::Hit(Hit {
                    error: Some(error), ..
                }) => Err(Stop::Error(Box::new(error))),
                Trial::Discarded(stop) => Err(stop),
                trial => {
                    Ok((matches!(trial, Trial::Hit(_)) == (self.mode == Mode::Witness)).into())
                }
            };
        }
        let refusal = |message| Err(Stop::error(Fault::Other, self.obligation.site, message));
        match self.call(evaluator, test)? {
            Called::Returned(value) => Ok(value),
            Called::IllTyped => refusal("an argument is not of its parameter's type"),
            Called::Refused => refusal("the arguments do not meet the precondition"),
        }
    }
}

/// Whether a call of its origin stops with an error wherever an obligation is false.
pub fn shows_in_a_call(obligation: &Obligation) -> bool {
    let is_checked = match obligation.goal {
        Goal::Holds(_) => fault_of(obligation.kind).is_some() && sought(obligation).is_none(),
        Goal::Defined(..) => true,
        Goal::Terminates(_) => false,
    };
    let is_reached = !obligation.entry.is_deferred || !obligation.is_exact();
    is_checked && is_reached && obligation.origin != Origin::Formula
}

/// Whether the error of a call is the breaking of an obligation.
fn breaks(error: &RuntimeError, obligation: &Obligation) -> bool {
    if let Goal::Defined(..) = obligation.goal {
        return error.fault != Fault::Uninitialised;
    }
    let site = obligation.site;
    // A call from outside has an empty span, at the name; a constructor's invariant breaks there.
    let is_here =
        error.span == site || (error.span.range().is_empty() && site.contains(error.span));
    is_here && fault_of(obligation.kind) == Some(error.fault)
}

/// How a run breaks a kind of obligation, if one can.
fn fault_of(kind: Kind) -> Option<Fault> {
    Some(match kind {
        Kind::MapApply => Fault::MapApply,
        Kind::FunctionApply => Fault::FunctionApply,
        Kind::SequenceApply => Fault::SequenceApply,
        Kind::Postcondition => Fault::Postcondition,
        Kind::FunctionPatterns => Fault::FunctionParameterPatterns,
        Kind::LetBeExistence => Fault::LetBeExistence,
        Kind::UniqueExistence => Fault::UniqueExistence,
        Kind::FunctionIteration => Fault::FunctionIteration,
        Kind::FunctionCompose => Fault::FunctionCompose,
        Kind::MapIteration => Fault::MapIteration,
        Kind::MapCompose => Fault::MapCompose,
        Kind::NonEmptySet => Fault::NonEmptySet,
        Kind::NonEmptySequence => Fault::NonEmptySequence,
        Kind::NonZero => Fault::NonZero,
        Kind::MapCompatible => Fault::MapCompatible,
        Kind::MapSequenceCompatible => Fault::MapSequenceCompatible,
        Kind::MapSetCompatible => Fault::MapSetCompatible,
        Kind::SequenceModification => Fault::SequenceModification,
        Kind::ValueBinding => Fault::ValueBinding,
        Kind::Subtype | Kind::TypeInvariant => Fault::Subtype,
        Kind::CasesExhaustive => Fault::CasesExhaustive,
        Kind::RecursiveFunction => Fault::RecursiveFunction,
        Kind::RecursiveOperation => Fault::RecursiveOperation,
        Kind::StateInvariant => Fault::StateInvariant,
        Kind::LoopInvariant => Fault::LoopInvariant,
        Kind::LoopMeasure => Fault::LoopMeasure,
        Kind::OperationPrecondition => Fault::OperationPrecondition,
        Kind::OperationPostcondition => Fault::OperationPostcondition,
        Kind::SpecificationPrecondition => Fault::SpecificationPrecondition,
        Kind::OperationPatterns => Fault::OperationParameterPatterns,
        Kind::SetMembership => Fault::SetMembership,
        Kind::SequenceMembership => Fault::SequenceMembership,
        Kind::Ordered => Fault::Ordered,
        _ => return None,
    })
}
