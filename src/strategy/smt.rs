//! `smt`: asks a solver for a proof, and tests the values that it suggests.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::bench::{Mode, Test};
use super::disproof::is_beyond_evaluation;
use super::{Answer, Bind, Context, Strategy};
use crate::eval::Value;
use crate::pog::{Goal, Obligation};
use crate::prove::smt::{Attempt, Measures, Proof, Session, Solver, Trouble, Unproved};
use crate::types::{Expr, Type};

/// On how many tests the solver is asked to disprove a goal.
const MAX_DISPROOFS: usize = 2;

/// It serves one run on one model.
pub struct Smt {
    solver: Option<Solver>,
    /// The sessions that no worker is using. There are never more than workers.
    idle: Mutex<Vec<Session>>,
    measures: Measures,
}

impl Smt {
    pub fn new() -> Smt {
        Smt {
            solver: Solver::find().ok(),
            idle: Mutex::default(),
            measures: Measures::default(),
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Session>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Strategy for Smt {
    fn name(&self) -> &str {
        "smt"
    }

    fn is_slow(&self) -> bool {
        self.solver.is_some()
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        // A proof is for every type of a type parameter, so one attempt is enough.
        let Some(solver) = self.solver.as_ref().filter(|_| !context.is_retyped) else {
            return Answer::Pass;
        };
        let kept = self.idle().pop();
        let mut session = kept.unwrap_or_else(|| Session::new(solver.clone()));
        let attempt = Attempt {
            session: &mut session,
            measures: &self.measures,
            effort: context.effort.size,
            is_called_off: &context.evaluator.interruption(),
        };
        let name = solver.brand.name();
        let mut inquiry = Inquiry {
            attempt,
            name,
            binds,
            context,
        };
        let answer = match &obligation.goal {
            Goal::Holds(goal) => inquiry.formula(goal),
            Goal::Terminates(_) => inquiry.termination(),
            Goal::Defined(..) => Ok(Answer::Pass),
        };
        self.idle().push(session);
        answer.unwrap_or_else(|trouble| {
            context.tally.obstacle = Some(format!("the solver {name} {trouble}"));
            Answer::Pass
        })
    }
}

struct Inquiry<'a, 'c, 'm> {
    attempt: Attempt<'a>,
    /// The solver's.
    name: &'static str,

    binds: &'a [Bind],
    context: &'a mut Context<'c, 'm>,
}

impl Inquiry<'_, '_, '_> {
    fn termination(&mut self) -> Result<Answer, Trouble> {
        let proof = self
            .attempt
            .find_measure(self.context.obligations, self.context.obligation())?;
        Ok(proof.map_or(Answer::Pass, |proof| self.proved(proof)))
    }

    fn formula(&mut self, goal: &Expr) -> Result<Answer, Trouble> {
        let (all, obligation) = (self.context.obligations, self.context.obligation());
        let unproved = match self.attempt.prove(all, obligation, goal)? {
            Ok(proof) => return Ok(self.proved(proof)),
            Err(unproved) => unproved,
        };
        if self.context.bench.mode == Mode::Witness {
            let is_false = self.attempt.disproves(all, obligation, goal, &[])?;
            let reason = format!("{} proves that no value meets the condition", self.name);
            return Ok(if is_false {
                Answer::Disproved(reason)
            } else {
                Answer::Pass
            });
        }
        if self.context.needs_objects(self.binds) || !obligation.type_parameters.is_empty() {
            return Ok(Answer::Pass);
        }
        let suggested = self.suggestion(&unproved);
        if let Some(test) = &suggested {
            self.context.attempt(test);
        }
        let is_open = self.context.best.is_none() && self.context.bench.mode == Mode::Formula;
        if is_open && is_beyond_evaluation(goal) {
            self.disprove(goal, suggested)?;
        }
        Ok(Answer::Pass)
    }

    fn proved(&mut self, proof: Proof) -> Answer {
        self.context.contracts = proof
            .contracts
            .iter()
            .map(|name| name.to_string())
            .collect();
        let how = proof
            .method
            .map(|method| format!(", {method}"))
            .unwrap_or_default();
        Answer::Proved(format!("{} proves it{how}", self.name))
    }

    fn suggestion(&mut self, unproved: &Unproved) -> Option<Test> {
        let all = self.context.obligations;
        let places = Vec::from_iter(self.binds.iter().map(|bind| bind.place));
        let mut filler = |ty: &Type| self.context.values_of(ty, 1).values.first().cloned();
        let values = self.attempt.suggest(all, unproved, &places, &mut filler)?;
        Some(self.context.test_of(values))
    }

    fn disprove(&mut self, goal: &Expr, suggested: Option<Test>) -> Result<(), Trouble> {
        let (all, obligation) = (self.context.obligations, self.context.obligation());
        for (test, hit) in self
            .context
            .reaching_goal(self.binds, suggested, MAX_DISPROOFS)
        {
            let places = self.binds.iter().map(|bind| bind.place);
            let values: Vec<(_, &Value)> = places.zip(&test.values).collect();
            if self.attempt.disproves(all, obligation, goal, &values)? {
                let proof = format!(
                    "{} proves that the goal is false on these values",
                    self.name
                );
                self.context.refute(&test, hit, proof);
                break;
            }
        }
        Ok(())
    }
}
