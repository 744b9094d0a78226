//! `finite`: where the types have few values, all of them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bench::{Bench, Mode};
use super::{Answer, Bind, Context, Offer, Strategy};
use crate::eval::{TypeArguments, Value};
use crate::pog::{Entry, Goal, Obligation, Origin, Step, mentions};
use crate::types::{Domain, ExprKind, LocalId, Node, Type};

/// How many combinations are worth trying, for each unit of size.
pub const CASES_PER_SIZE: usize = 50;

#[derive(Default)]
pub struct Finite {
    /// The most combinations to try, if the user has said.
    pub most: Option<usize>,
}

impl Strategy for Finite {
    fn name(&self) -> &str {
        "finite"
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        let usual = context.size().saturating_mul(CASES_PER_SIZE);
        let room = self.most.unwrap_or(usual);
        if context.bench.mode != Mode::Witness && holds_in_part(obligation, room, context) {
            return Answer::Proved(
                "it holds for all values of the finite types that its goal depends on".to_owned(),
            );
        }
        match all_values(binds, room, context) {
            Some(lists) => Answer::AllValues(
                lists
                    .iter()
                    .map(|list| list.iter().cloned().map(Offer).collect())
                    .collect(),
            ),
            None => Answer::Pass,
        }
    }
}

/// The values of each bind, if there are not too many combinations.
fn all_values(binds: &[Bind], mut room: usize, context: &mut Context) -> Option<Vec<Arc<[Value]>>> {
    let mut lists = Vec::new();
    for bind in binds {
        let listed = context.evaluator.all_values(&bind.ty, room);
        context.is_interrupted |= listed.is_err();
        let list = listed.ok()??;
        room /= list.len().max(1);
        lists.push(list);
    }
    Some(lists)
}

/// Whether the obligation holds even without the steps that its goal does not depend on, and
/// that may range over endless types.
fn holds_in_part(obligation: &Obligation, room: usize, context: &mut Context) -> bool {
    let Some(part) = essence(obligation) else {
        return false;
    };
    let bench = Bench::in_mode(
        context.model(),
        &part,
        TypeArguments::default(),
        Mode::Formula,
    );
    let binds = bench.binds.clone();
    let mut inner = Context::new(
        context.evaluator,
        context.obligations,
        bench,
        context.effort,
    );
    let holds = all_values(&binds, room, &mut inner)
        .is_some_and(|lists| inner.combine(&lists, usize::MAX, false));
    context.is_interrupted |= inner.is_interrupted;
    holds
}

/// An obligation with only the steps that bind what its goal reads, and the hypotheses about
/// nothing else; `None` if that is all of them, or if it needs the state or a type parameter.
fn essence(obligation: &Obligation) -> Option<Obligation> {
    let Goal::Holds(goal) = &obligation.goal else {
        return None;
    };
    let mut needed: FxHashSet<LocalId> = mentions(goal.into()).collect();
    let binds_needed = |nodes: &[Node], needed: &FxHashSet<LocalId>| {
        nodes.iter().any(
            |node| matches!(node, Node::Pattern(p) if p.bound().any(|slot| needed.contains(&slot))),
        )
    };
    let mut kept = Vec::new();
    for step in obligation.steps.iter().rev() {
        let step = match &**step {
            Step::Forall(binds) => {
                let is_needed = |bind: &&crate::types::Bind| {
                    binds_needed(
                        &Vec::from_iter(bind.patterns.iter().map(Node::from)),
                        &needed,
                    )
                };
                Some(Step::Forall(
                    binds.iter().filter(is_needed).cloned().collect(),
                ))
            }
            Step::Let(crate::types::LocalDefinition::Function(slot, _)) => {
                needed.contains(slot).then(|| (**step).clone())
            }
            _ => binds_needed(&step.nodes(), &needed).then(|| (**step).clone()),
        };
        needed.extend(step.iter().flat_map(|step| step.nodes()).flat_map(mentions));
        kept.push(step);
    }
    let outer: FxHashSet<LocalId> = obligation
        .steps
        .iter()
        .flat_map(|step| step.bound())
        .collect();
    let is_about_needed = |step: &Step| {
        let mut read = step.nodes().into_iter().flat_map(mentions);
        !matches!(step, Step::Let(_))
            && read.all(|slot| needed.contains(&slot) || !outer.contains(&slot))
    };
    let steps = obligation.steps.iter().zip(kept.into_iter().rev());
    let steps: Vec<Arc<Step>> = steps
        .filter_map(|(whole, kept)| {
            kept.map(Arc::new)
                .or_else(|| is_about_needed(whole).then(|| whole.clone()))
        })
        .collect();
    let count = |steps: &[Arc<Step>]| steps.iter().map(|step| step.nodes().len()).sum::<usize>();
    let is_less = count(&steps) < count(&obligation.steps) || !obligation.is_exact();
    let part = Obligation {
        steps,
        entry: Entry::default(),
        origin: Origin::Formula,
        abstractions: Vec::new(),
        ..obligation.clone()
    };
    let is_plain = |e: &crate::types::Expr| {
        let ranges = e
            .binds()
            .iter()
            .any(|bind| matches!(&bind.domain, Domain::Type(ty) if ty.is_polymorphic()));
        let asks = match &e.kind {
            ExprKind::Is(_, ty) => ty.is_polymorphic(),
            ExprKind::Function {
                dispatched,
                type_arguments,
                ..
            } => *dispatched || type_arguments.iter().any(Type::is_polymorphic),
            kind => matches!(
                kind,
                ExprKind::Operation { .. } | ExprKind::New { .. } | ExprKind::Variable(_)
            ),
        };
        !e.ty.is_polymorphic() && !ranges && !asks
    };
    let is_closed = part.nodes().flat_map(Node::expressions).all(is_plain);
    (is_less && is_closed).then_some(part)
}
