//! Evaluates an obligation's steps and goal, in three-valued logic.

use super::{Bench, Hit, Mode, Test, Trial, patterns, sought};
use crate::eval::{Evaluator, Fault, Frame, Outcome, Stop, Value};
use crate::pog::{Goal, Recursion, Step};
use crate::types::{Domain, Expr, LocalDefinition, Pattern};

const VACUOUS: Trial = Trial::Vacuous { is_certain: true };

/// One run of a formula.
struct Evaluation<'a, 'm> {
    bench: &'a Bench<'a>,
    test: &'a Test,
    evaluator: &'a mut Evaluator<'m>,
    frame: Frame,
    /// Stop at the goal, as though it were false.
    skips_goal: bool,
}

impl Bench<'_> {
    pub(super) fn evaluate(&self, evaluator: &mut Evaluator, test: &Test) -> Outcome<Trial> {
        let mut run = Evaluation {
            bench: self,
            test,
            frame: self.frame(test),
            evaluator,
            skips_goal: false,
        };
        match sought(self.obligation).filter(|_| self.mode == Mode::Witness) {
            Some((_, body)) if !test.values.is_empty() => run.witness(body),
            Some(_) => run.search(),
            None => run.steps(0),
        }
    }

    /// The locals at the goal, on the first way through the steps on which every hypothesis is
    /// true for certain.
    pub fn reach_goal(&self, evaluator: &mut Evaluator, test: &Test, steps: u64) -> Option<Hit> {
        self.prepare(evaluator, test, &[], steps, true)
            .ok()
            .filter(|is_fair| *is_fair)?;
        let mut run = Evaluation {
            bench: self,
            test,
            frame: self.frame(test),
            evaluator,
            skips_goal: true,
        };
        match run.steps(0) {
            Ok(Trial::Hit(hit)) => Some(hit),
            _ => None,
        }
    }

    /// The locals of the first step, as a test gives them.
    pub(super) fn entry_frame(&self, evaluator: &mut Evaluator, test: &Test) -> Frame {
        let mut frame = self.frame(test);
        for (bind, value) in self.binds.iter().zip(&test.values) {
            // An argument that does not match leaves its names without values.
            let _ = evaluator.matches(&bind.pattern, value, &mut frame);
        }
        self.read_receiver(test, &mut frame);
        frame
    }

    fn read_receiver(&self, test: &Test, frame: &mut Frame) {
        let object = frame.object.and_then(|id| test.store.object(id));
        for &(variable, slot) in &self.obligation.entry.state {
            if let Some(value) = object.and_then(|object| object.get(variable)) {
                frame[slot] = value.clone();
            }
        }
    }
}

impl Evaluation<'_, '_> {
    fn hit(&self) -> Trial {
        Trial::Hit(Hit {
            frame: self.frame.clone(),
            ..Hit::default()
        })
    }

    fn witness(&mut self, body: &Expr) -> Outcome<Trial> {
        for (bind, value) in self.bench.binds.iter().zip(&self.test.values) {
            if !self.matches(&bind.pattern, value)? {
                return Ok(VACUOUS);
            }
        }
        self.hit_if(body, true)
    }

    /// Lets the evaluator look for a witness, which it leaves in the frame.
    fn search(&mut self) -> Outcome<Trial> {
        match &self.bench.obligation.goal {
            Goal::Holds(goal) => self.hit_if(goal, true),
            _ => Ok(VACUOUS),
        }
    }

    fn hit_if(&mut self, condition: &Expr, truth: bool) -> Outcome<Trial> {
        Ok(
            match self.evaluator.test(condition, &mut self.frame)? == truth {
                true => self.hit(),
                false => Trial::Held { is_certain: true },
            },
        )
    }

    fn matches(&mut self, pattern: &Pattern, value: &Value) -> Outcome<bool> {
        self.evaluator.matches(pattern, value, &mut self.frame)
    }

    fn matches_any(&mut self, patterns: &[Pattern], value: &Value) -> Outcome<bool> {
        for pattern in patterns {
            if self.matches(pattern, value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn steps(&mut self, from: usize) -> Outcome<Trial> {
        for (at, step) in self.bench.obligation.steps.iter().enumerate().skip(from) {
            let goes_on = match &**step {
                Step::Forall(binds) => {
                    let mut ranges = Vec::new();
                    for (index, (pattern, domain)) in patterns(binds).enumerate() {
                        ranges.extend(
                            self.range(domain, (at, index))?
                                .map(|values| (pattern, values)),
                        );
                    }
                    if at == 0 {
                        self.bench.read_receiver(self.test, &mut self.frame);
                    }
                    return self.each(&ranges, at + 1);
                }
                Step::Assume(condition) => self.evaluator.test(condition, &mut self.frame)?,
                Step::Let(LocalDefinition::Value(bind, value)) => {
                    let value = self.evaluator.eval(value, &mut self.frame)?;
                    self.matches(&bind.pattern, &value)?
                }
                Step::Let(function) => self
                    .evaluator
                    .define(function, &mut self.frame)
                    .map(|()| true)?,
                Step::Case {
                    subject,
                    skipped,
                    taken,
                } => {
                    let value = self.evaluator.eval(subject, &mut self.frame)?;
                    !self.matches_any(skipped, &value)?
                        && (taken.is_empty() || self.matches_any(taken, &value)?)
                }
            };
            if !goes_on {
                return Ok(VACUOUS);
            }
        }
        self.goal()
    }

    /// The values that a pattern takes in this test; `None` if it is read from `self`.
    fn range(&mut self, domain: &Domain, place: (usize, usize)) -> Outcome<Option<Vec<Value>>> {
        Ok(match domain {
            Domain::Set(e) | Domain::Seq(e) => {
                let values =
                    Vec::from_iter(self.evaluator.eval(e, &mut self.frame)?.parts().cloned());
                self.evaluator.ranged_over(values.len(), e.span);
                Some(values)
            }
            Domain::Type(_) => {
                let mut inputs = self.bench.binds.iter().zip(&self.test.values);
                inputs
                    .find(|(bind, _)| bind.place == place)
                    .map(|(_, value)| vec![value.clone()])
            }
        })
    }

    /// Goes on to a later step with each binding in turn. One that is discarded hides no other.
    fn each(&mut self, ranges: &[(&Pattern, Vec<Value>)], next: usize) -> Outcome<Trial> {
        let Some(((pattern, values), rest)) = ranges.split_first() else {
            return self.steps(next);
        };
        let mut trial = VACUOUS;
        for value in values {
            self.evaluator.charge(1)?;
            let case = self.matches(pattern, value).and_then(|fits| {
                if fits {
                    self.each(rest, next)
                } else {
                    Ok(VACUOUS)
                }
            });
            trial = match case {
                Ok(hit @ Trial::Hit(_)) => return Ok(hit),
                Ok(other) => trial.and(other),
                Err(stop) if stop.is_final() => return Err(stop),
                Err(stop) => trial.and(Trial::Discarded(stop)),
            };
        }
        Ok(trial)
    }

    fn goal(&mut self) -> Outcome<Trial> {
        match &self.bench.obligation.goal {
            _ if self.skips_goal => Ok(self.hit()),
            Goal::Holds(goal) => self.hit_if(goal, false),
            Goal::Defined(value, _) => match self.evaluator.eval(value, &mut self.frame) {
                Ok(_) => Ok(Trial::Held { is_certain: true }),
                // A test sets every variable that it has, and an object's others say nothing.
                Err(Stop::Error(error)) if error.fault != Fault::Uninitialised => {
                    Ok(Trial::Hit(Hit {
                        frame: self.frame.clone(),
                        error: Some(*error),
                        ..Hit::default()
                    }))
                }
                Err(stop) => Err(stop),
            },
            Goal::Terminates(call) => self.repeats(call),
        }
    }

    /// No measure can fall at a call that repeats its caller's arguments.
    fn repeats(&mut self, call: &Recursion) -> Outcome<Trial> {
        let mut is_same = call.call.is_none_or(|(caller, callee)| caller == callee);
        for (before, after) in call.before.iter().zip(&call.after) {
            let before = self.evaluator.eval(before, &mut self.frame)?;
            let after = self.evaluator.eval(after, &mut self.frame)?;
            is_same &= before.is_plain() && before == after;
        }
        Ok(if is_same {
            self.hit()
        } else {
            Trial::Held { is_certain: false }
        })
    }
}
