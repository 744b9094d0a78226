//! Attacks a PROVABLE verdict with far more testing than usual, in search of a bug in vdmqc.

use super::decide::{Decider, Round};
use super::{Checked, Refutation, Verdict};
use crate::eval::Evaluator;
use crate::strategy::{self, Effort, Premised};

/// How many times the usual testing an audit does.
pub const FACTOR: u32 = 100;

/// The same result, or a FAILED one that says which proof it contradicts.
pub fn audited<'m>(
    checked: Checked,
    decider: &Decider<'_, 'm>,
    evaluator: &mut Evaluator<'m>,
) -> Checked {
    // A witness has been evaluated already.
    let Verdict::Provable(argument) = &checked.verdict else {
        return checked;
    };
    if argument.witness.is_some() {
        return checked;
    }
    let testers: Vec<_> = strategy::testers()
        .into_iter()
        .map(|tester| (tester, true))
        .collect();
    let attacker = Decider {
        strategies: &testers,
        effort: Effort {
            size: decider.effort.size.saturating_mul(FACTOR as usize),
            ..decider.effort
        },
        premises: Premised::Unknown,
        round: Round::Quick,
        ..*decider
    };
    match attacker.attack(evaluator) {
        Some(Checked {
            verdict: Verdict::Failed(refutation),
            strategy,
            elapsed,
        }) => {
            let prover = checked.strategy.unwrap_or_default();
            let contradicts = Some(format!(
                "`{prover}` said that it is PROVABLE: {}",
                argument.reason
            ));
            Checked {
                verdict: Verdict::Failed(Refutation {
                    // A user's wrong claim is no bug in vdmqc.
                    contradicts: contradicts.filter(|_| argument.claimants.is_empty()),
                    ..refutation
                }),
                strategy,
                elapsed,
            }
        }
        _ => checked,
    }
}
