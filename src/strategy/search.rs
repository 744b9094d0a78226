//! `search`: where a variable is compared with a constant, that constant and its neighbours.

use super::{Answer, Bind, Context, Offer, Strategy};
use crate::eval::{Frame, Number, Value};
use crate::pog::Obligation;
use crate::pog::formula::slot_of;
use crate::types::{Expr, ExprKind, Node, PatternKind};

/// How many of a type's smallest values go with the constants.
const COMPANIONS: usize = 3;

pub struct Search;

impl Strategy for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        let mut lists = vec![Vec::new(); binds.len()];
        for e in obligation.nodes().flat_map(Node::expressions) {
            let ExprKind::Binary(_, left, right) = &e.kind else {
                continue;
            };
            for (variable, other) in [(left, right), (right, left)] {
                let is_bound = |bind: &Bind| matches!(bind.pattern.kind, PatternKind::Bind(slot) if slot_of(variable) == Some(slot));
                if let Some(at) = binds.iter().position(is_bound) {
                    lists[at].extend(constant(other, context).iter().flat_map(around).map(Offer));
                }
            }
        }
        // A counterexample from the initial state is better, and `fixed` tries that first.
        let has_state = !obligation.entry.state.is_empty();
        if has_state || lists.iter().all(Vec::is_empty) || context.needs_objects(binds) {
            return Answer::Pass;
        }
        for (list, bind) in lists.iter_mut().zip(binds) {
            list.extend(context.sample(bind, COMPANIONS));
            let mut seen = rustc_hash::FxHashSet::default();
            list.retain(|offer| seen.insert(offer.clone()));
        }
        Answer::Values(lists)
    }
}

/// The value of an expression that reads no local.
fn constant(e: &Expr, context: &mut Context) -> Option<Value> {
    if Node::from(e)
        .expressions()
        .any(|part| slot_of(part).is_some())
    {
        return None;
    }
    context.evaluator.reset(1_000, &[]);
    context
        .evaluator
        .eval(e, &mut Frame::default())
        .ok()
        .filter(Value::is_plain)
}

/// A value, the numbers beside it, and the members of a set. Those of other types are dropped later.
fn around(value: &Value) -> Vec<Value> {
    match value {
        Value::Number(n) => {
            let beside = [n.add(&Number::ONE), n.subtract(&Number::ONE)]
                .into_iter()
                .flatten();
            [n.clone()]
                .into_iter()
                .chain(beside)
                .map(Value::Number)
                .collect()
        }
        Value::Set(set) => [value]
            .into_iter()
            .chain(set.iter().take(8))
            .cloned()
            .collect(),
        _ => vec![value.clone()],
    }
}
