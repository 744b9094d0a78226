//! `trivial`: the goal is one of the hypotheses.

use super::{Answer, Bind, Context, Strategy};
use crate::pog::formula::{is_loose, not};
use crate::pog::{Goal, Obligation, Step, Writer};
use crate::types::{BinaryOp, Expr, ExprKind, Node, UnaryOp};

pub struct Trivial;

impl Strategy for Trivial {
    fn name(&self) -> &str {
        "trivial"
    }

    fn answer(&self, obligation: &Obligation, _: &[Bind], context: &mut Context) -> Answer {
        let Goal::Holds(goal) = &obligation.goal else {
            return Answer::Pass;
        };
        let mut facts = Vec::new();
        for step in &obligation.steps {
            if let Step::Assume(condition) = &**step {
                conjuncts(condition, true, &mut facts);
            }
        }
        let mut wanted = Vec::new();
        conjuncts(goal, true, &mut wanted);
        let is_steady =
            |e: &Expr| !is_loose(e.into()) && context.obligations.is_stateless(obligation, e);
        if facts.is_empty() || !is_steady(goal) {
            return Answer::Pass;
        }
        // At the goal no name hides another, so equal text means the same thing.
        let mut writer = Writer::at_goal(context.model(), obligation);
        let facts: Vec<_> = facts
            .iter()
            .map(|fact| (writer.expression(fact), types_of(fact)))
            .collect();
        match wanted
            .iter()
            .all(|part| facts.contains(&(writer.expression(part), types_of(part))))
        {
            true => Answer::Proved(format!("{} is a hypothesis", writer.expression(goal))),
            false => Answer::Pass,
        }
    }
}

/// The types of an expression's comparisons, which decide whose `eq` and `ord` clauses apply.
fn types_of(e: &Expr) -> Vec<crate::types::Type> {
    let operands = Node::from(e).expressions().filter_map(|e| match &e.kind {
        ExprKind::Binary(_, left, right) => Some([left.ty.clone(), right.ty.clone()]),
        _ => None,
    });
    operands
        .flatten()
        .filter(|ty| matches!(ty, crate::types::Type::Named(_)))
        .collect()
}

/// What is true if an expression has this truth value.
fn conjuncts(e: &Expr, truth: bool, found: &mut Vec<Expr>) {
    match (&e.kind, truth) {
        (ExprKind::Unary(UnaryOp::Not, inner), _) => conjuncts(inner, !truth, found),
        (ExprKind::Binary(BinaryOp::And, a, b), true)
        | (ExprKind::Binary(BinaryOp::Or, a, b), false) => {
            conjuncts(a, truth, found);
            conjuncts(b, truth, found);
        }
        (_, true) => found.push(e.clone()),
        (_, false) => found.push(not(e)),
    }
}
