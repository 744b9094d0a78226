//! Looks for values of an obligation's inner binds that make it false on the inputs of a run.
//! There must be some if the run breaks it, or else a prover would be right to prove it.

use super::*;
use crate::eval::{Callable, Evaluator, Fault, Frame, Outcome, Stop, Table, Value};
use crate::types::*;

/// How many bindings are tried before the search gives up.
const MAX_BINDINGS: u32 = 3_000;
/// More values than any type of the random models has.
const MAX_VALUES: usize = 12;

/// In order: the answer for several bindings is the greatest of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    /// Each binding makes it true, or stops at an error, of which a proof need say nothing.
    Holds,
    Undecided,
    False,
}

pub struct Falsifier<'a, 'm> {
    obligation: &'a Obligation,
    evaluator: &'a mut Evaluator<'m>,
    objects: &'a [Value],
    frame: Frame,
    tried: u32,
}

impl<'a, 'm> Falsifier<'a, 'm> {
    /// The evaluator's store is the one that the run started from. `self` is the first object.
    pub fn search(
        obligation: &'a Obligation,
        evaluator: &'a mut Evaluator<'m>,
        arguments: &[Value],
        objects: &'a [Value],
    ) -> Answer {
        let (entry, mut frame) = (&obligation.entry, Frame::named(&obligation.locals));
        if let (Some(slot), Some(&Value::Object(id))) = (entry.receiver, objects.first()) {
            (frame[slot], frame.object) = (Value::Object(id), Some(id));
        }
        for (slot, argument) in obligation.steps[0].bound().into_iter().zip(arguments) {
            frame[slot] = argument.clone();
        }
        let store = evaluator.store();
        for &(variable, slot) in &entry.state {
            let own = || store.object(frame.object?)?.get(variable);
            frame[slot] = store.get(variable).or_else(own).unwrap().clone();
        }
        let mut falsifier = Falsifier {
            obligation,
            evaluator,
            objects,
            frame,
            tried: 0,
        };
        falsifier.steps(1)
    }

    fn steps(&mut self, at: usize) -> Answer {
        let obligation = self.obligation;
        let (outcome, nodes) = match (obligation.steps.get(at), &obligation.goal) {
            (Some(step), _) => (self.step(step, at + 1), step.nodes()),
            (None, Goal::Holds(goal)) => (self.goal(goal), vec![goal.into()]),
            (None, _) => return Answer::Undecided,
        };
        // An error under a type bind may be at a value that no run gives it.
        let mut binds = nodes
            .into_iter()
            .flat_map(Node::expressions)
            .flat_map(Expr::binds);
        let is_unbounded = binds.any(|bind| matches!(bind.domain, Domain::Type(_)));
        match outcome {
            Ok(answer) => answer,
            Err(Stop::Error(error)) if error.fault != Fault::Undefined && !is_unbounded => {
                assert_ne!(error.fault, Fault::Uninitialised, "a local is not bound");
                Answer::Holds
            }
            Err(_) => Answer::Undecided,
        }
    }

    fn goal(&mut self, goal: &Expr) -> Outcome<Answer> {
        let holds = self.evaluator.test(goal, &mut self.frame)?;
        Ok(if holds { Answer::Holds } else { Answer::False })
    }

    fn step(&mut self, step: &Step, next: usize) -> Outcome<Answer> {
        let Falsifier {
            evaluator, frame, ..
        } = self;
        let goes_on = match step {
            Step::Forall(binds) => return self.each(binds, next),
            Step::Assume(condition) => evaluator.test(condition, frame)?,
            Step::Let(definition) => evaluator.define(definition, frame).map(|()| true)?,
            Step::Case {
                subject,
                skipped,
                taken,
            } => {
                let value = evaluator.eval(subject, frame)?;
                let mut matches = |patterns: &[Pattern]| -> Outcome<bool> {
                    let try_next = |found, it| Ok(found || evaluator.matches(it, &value, frame)?);
                    patterns.iter().try_fold(false, try_next)
                };
                !matches(skipped)? && (taken.is_empty() || matches(taken)?)
            }
        };
        Ok(if goes_on {
            self.steps(next)
        } else {
            Answer::Holds
        })
    }

    fn each(&mut self, binds: &[Bind], next: usize) -> Outcome<Answer> {
        let Some((bind, rest)) = binds.split_first() else {
            return Ok(self.steps(next));
        };
        let (values, is_complete) = match &bind.domain {
            Domain::Type(ty) => self.values(ty)?,
            Domain::Set(items) | Domain::Seq(items) => {
                let items = self.evaluator.eval(items, &mut self.frame)?;
                (items.parts().cloned().collect(), true)
            }
        };
        let mut answer = if is_complete {
            Answer::Holds
        } else {
            Answer::Undecided
        };
        for value in &values {
            self.tried += 1;
            if answer == Answer::False || self.tried > MAX_BINDINGS {
                return Ok(answer.max(Answer::Undecided));
            }
            if self
                .evaluator
                .matches(&bind.patterns[0], value, &mut self.frame)?
            {
                answer = answer.max(self.each(rest, next)?);
            }
        }
        Ok(answer)
    }

    /// Values of a type, and whether they are all that a run can meet.
    fn values(&mut self, ty: &Type) -> Outcome<(Vec<Value>, bool)> {
        Ok(match ty {
            Type::Class(_) => (self.objects.to_vec(), true),
            Type::Any => ((-2..5).map(Value::int).collect(), false),
            Type::Function(signature) => {
                let results = self.values(&signature.result)?.0;
                let table = |own: &Value, other: &Value| {
                    Value::from(Callable::Table(Table {
                        signature: signature.clone(),
                        rows: vec![(vec![self.objects[0].clone()], own.clone())],
                        default: other.clone(),
                    }))
                };
                let tables = results
                    .iter()
                    .flat_map(|a| results.iter().map(|b| table(a, b)));
                (tables.collect(), true)
            }
            _ => {
                let values = self.evaluator.sample(ty, MAX_VALUES)?.values;
                (values.to_vec(), values.len() < MAX_VALUES)
            }
        })
    }
}
