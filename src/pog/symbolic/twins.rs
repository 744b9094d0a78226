//! Makes one obligation of those that a real run cannot tell apart.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Draft;
use crate::pog::formula::{all, enclose};
use crate::pog::{Goal, Kind, Obligation};
use crate::types::Quantifier;

/// A run that stops names a kind and a site. Where only a run can refute, two obligations that
/// shared both would both be blamed: a loop's invariant on entry and after a round, for example.
pub fn merge(drafts: Vec<Draft>) -> Vec<Draft> {
    let mut merged: Vec<Draft> = Vec::new();
    let mut first_at = FxHashMap::default();
    for draft in drafts {
        let obligation = &draft.obligation;
        let kind = if obligation.kind == Kind::TypeInvariant {
            Kind::Subtype
        } else {
            obligation.kind
        };
        if obligation.entry.runs && matches!(obligation.goal, Goal::Holds(_)) {
            let at = *first_at
                .entry((kind, obligation.site, draft.is_listed))
                .or_insert(merged.len());
            if let Some(first) = merged.get_mut(at) {
                conjoin(&mut first.obligation, draft.obligation);
                continue;
            }
        }
        merged.push(draft);
    }
    merged
}

fn conjoin(first: &mut Obligation, second: Obligation) {
    let (Goal::Holds(a), Goal::Holds(b)) = (&first.goal, &second.goal) else {
        return;
    };
    let pairs = first.steps.iter().zip(&second.steps);
    let shared = pairs.take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
    let a = enclose(&first.steps[shared..], Quantifier::Forall, a.clone());
    let b = enclose(&second.steps[shared..], Quantifier::Forall, b.clone());
    first.goal = Goal::Holds(all([a, b], first.site));
    first.steps.truncate(shared);
    first.entry.steps = first.entry.steps.min(shared);
    first.contracts.extend(second.contracts);
}
