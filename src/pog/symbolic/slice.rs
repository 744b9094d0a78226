//! Leaves out of an operation's obligation the versions that nothing in it reads.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::pog::{Abstraction, Obligation, Step};
use crate::types::*;

/// The hypotheses that matter only where certain locals are read.
#[derive(Default)]
pub struct Remarks(FxHashMap<*const Step, (Arc<Step>, Vec<LocalId>)>);

impl Remarks {
    /// The step is kept alive, so that no other takes its address.
    pub fn add(&mut self, step: &Arc<Step>, topics: Vec<LocalId>) {
        self.0.insert(Arc::as_ptr(step), (step.clone(), topics));
    }

    fn is_idle(&self, step: &Arc<Step>, used: &FxHashSet<LocalId>) -> bool {
        let remark = self.0.get(&Arc::as_ptr(step));
        remark.is_some_and(|(_, topics)| !topics.iter().any(|slot| used.contains(slot)))
    }
}

/// Also records what the steps that stay only approximate.
pub fn trim(
    obligation: &mut Obligation,
    unknowns: &FxHashMap<LocalId, Abstraction>,
    remarks: &Remarks,
) {
    let mut used = FxHashSet::default();
    used.extend(obligation.goal.nodes().into_iter().flat_map(mentions));
    let later = obligation.steps.split_off(obligation.entry.steps);
    let mut kept = Vec::new();
    for step in later.into_iter().rev() {
        let step = match &*step {
            Step::Let(LocalDefinition::Value(bind, _))
                if obligation.entry.runs && is_unused(&bind.pattern, &used) =>
            {
                continue;
            }
            Step::Assume(_) if remarks.is_idle(&step, &used) => continue,
            Step::Forall(binds) => {
                let is_idle = |bind: &Bind| matches!(bind.patterns[..], [Pattern { kind: PatternKind::Bind(slot), .. }] if unknowns.contains_key(&slot) && !used.contains(&slot));
                match binds
                    .iter()
                    .filter(|bind| !is_idle(bind))
                    .cloned()
                    .collect::<Vec<_>>()
                {
                    left if left.is_empty() => continue,
                    left if left.len() == binds.len() => step,
                    left => Arc::new(Step::Forall(left)),
                }
            }
            _ => step,
        };
        used.extend(step.nodes().into_iter().flat_map(mentions));
        kept.push(step);
    }
    used.extend(
        obligation
            .steps
            .iter()
            .flat_map(|step| step.nodes())
            .flat_map(mentions),
    );
    obligation.steps.extend(kept.into_iter().rev());
    let mut used = Vec::from_iter(used);
    used.sort();
    for cause in used.iter().filter_map(|slot| unknowns.get(slot)) {
        if !obligation.abstractions.contains(cause) {
            obligation.abstractions.push(cause.clone());
        }
    }
}

/// Whether a pattern only names things, none of which is used.
fn is_unused(pattern: &Pattern, used: &FxHashSet<LocalId>) -> bool {
    match &pattern.kind {
        PatternKind::Ignore => true,
        PatternKind::Bind(slot) => !used.contains(slot),
        PatternKind::Tuple(parts) => parts.iter().all(|part| is_unused(part, used)),
        _ => false,
    }
}

/// The locals that a node reads.
pub fn mentions(node: Node<'_>) -> impl Iterator<Item = LocalId> {
    node.descendants().filter_map(|node| match node {
        Node::Expr(e) => crate::pog::formula::slot_of(e),
        Node::Pattern(Pattern {
            kind: PatternKind::Repeat(slot),
            ..
        }) => Some(*slot),
        _ => None,
    })
}
