//! `rules`: the built-in prover.

use super::bench::{Mode, Trial};
use super::disproof::is_beyond_evaluation;
use super::{Answer, Bind, Context, Strategy};
use crate::pog::{Goal, Obligation};
use crate::prove::rules::{Measures, disproves, prove};

/// On how many tests it tries to disprove a goal.
const MAX_DISPROOFS: usize = 3;

/// It serves one run on one model.
#[derive(Default)]
pub struct Rules {
    measures: Measures,
}

impl Strategy for Rules {
    fn name(&self) -> &str {
        "rules"
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        let poll = context.evaluator.interruption();
        let all = context.obligations;
        // A proof is for every type of a type parameter, so one attempt is enough.
        if context.is_retyped {
            return Answer::Pass;
        } else if let Some(proof) = prove(all, obligation, &self.measures, &poll) {
            if context.bench.mode == Mode::Witness && !context.needs_objects(binds) {
                // A witness that can be shown says more than a proof that there is one.
                context
                    .small_tests(binds)
                    .iter()
                    .any(|test| matches!(context.attempt(test), Trial::Hit(_)));
            }
            context.contracts = proof.contracts;
            return Answer::Proved(proof.reason);
        }
        let Goal::Holds(goal) = &obligation.goal else {
            return Answer::Pass;
        };
        match context.bench.mode {
            Mode::Witness if disproves(all, obligation, goal, &[], &poll) => {
                return Answer::Disproved(
                    "the condition contradicts itself or its types".to_owned(),
                );
            }
            Mode::Formula if is_beyond_evaluation(goal) && !context.needs_objects(binds) => {
                let mut tests = context
                    .reaching_goal(binds, None, MAX_DISPROOFS)
                    .into_iter();
                let found = tests
                    .find(|(_, hit)| disproves(all, obligation, goal, &hit.frame.slots, &poll));
                if let Some((test, hit)) = found {
                    context.refute(
                        &test,
                        hit,
                        "the rules show that the goal is false on these values".to_owned(),
                    );
                }
            }
            _ => {}
        }
        context.is_interrupted |= poll();
        Answer::Pass
    }
}
