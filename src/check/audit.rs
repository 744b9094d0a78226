//! Attacks PROVABLE verdicts with far more testing than usual, in search of a bug in vdmqc.

use std::sync::Arc;

use super::decide::{Decider, Round};
use super::worker::{Case, Worker};
use super::{Argument, Checked, Job, Verdict};
use crate::strategy::{self, Effort};

/// How many times the usual testing an audit does.
const FACTOR: u32 = 100;

/// For each obligation of a team: the same result; a FAILED one that says which proof it
/// contradicts; or one that says why its attack did not finish.
pub fn audited<'m>(
    team: Vec<(usize, Arc<Checked>)>,
    job: &'m Job,
    worker: &mut Worker<'m>,
) -> Vec<Arc<Checked>> {
    let (all, settings, testers) = (&*job.obligations, &job.settings, strategy::testers());
    let effort = Effort {
        size: settings.size.saturating_mul(FACTOR as usize),
        ..settings.effort()
    };
    let case = |(index, _): &(usize, _)| {
        let decider = Decider {
            round: Round::Audit,
            ..Decider::new(all, &all[*index], &testers, effort)
        };
        Case::new(decider, settings.timeout.saturating_mul(FACTOR))
    };
    let proved = team.iter().filter(|(_, it)| argument(it).is_some());
    let mut cases = Vec::from_iter(proved.map(case));
    worker.consult(&mut cases);
    let mut cases = cases.into_iter();
    let review = |(_, checked): (usize, Arc<Checked>)| {
        let attack = argument(&checked).and_then(|argument| Some((argument, cases.next()?)));
        let changed = attack.and_then(|(argument, case)| aftermath(&checked, argument, case));
        changed.map_or(checked, Arc::new)
    };
    team.into_iter().map(review).collect()
}

/// The argument to attack. A witness has been evaluated already.
fn argument(checked: &Checked) -> Option<&Argument> {
    match &checked.verdict {
        Verdict::Provable(argument) if argument.witness.is_none() => Some(argument),
        _ => None,
    }
}

/// What an attack changes in a result, if anything.
fn aftermath(proved: &Checked, argument: &Argument, attack: Case) -> Option<Checked> {
    let mut found = attack.progress.ok()?;
    let elapsed = proved.elapsed + attack.elapsed;
    match &mut found.verdict {
        Verdict::Failed(refutation) => {
            let prover = proved.strategy.as_deref().unwrap_or_default();
            let proof = format!("`{prover}` said that it is PROVABLE: {}", argument.reason);
            // A user's wrong claim is no bug in vdmqc.
            refutation.contradicts = argument.claimants.is_empty().then_some(proof);
            Some(Checked { elapsed, ..found })
        }
        Verdict::Timeout | Verdict::Unchecked(_) => {
            let cause = found.verdict.reason();
            let reason = format!("{}; its audit did not finish: {cause}", argument.reason);
            Some(Checked {
                verdict: Verdict::Provable(Argument {
                    reason,
                    ..argument.clone()
                }),
                elapsed,
                unaudited: Some(cause),
                ..proved.clone()
            })
        }
        Verdict::Provable(_) | Verdict::Maybe { .. } => None,
    }
}
