//! Words a step of an obligation's own formula, which has a place in the source but no text there.

use crate::eval::trace::Step;
use crate::pog::{Obligation, Writer};
use crate::types::{Expr, ExprKind, Model, Node};

/// `None` for a step inside a call, whose span is its text.
pub fn of(model: &Model, obligation: &Obligation, steps: &[Step], step: usize) -> Option<String> {
    let lineage = std::iter::successors(Some(step), |it| Some(steps[*it].parent? as usize));
    steps.get(step).filter(|it| it.depth == 1)?;
    let mut found: Option<&Expr> = None;
    for at in Vec::from_iter(lineage).into_iter().rev() {
        let mut parts = Vec::new();
        match found {
            Some(parent) => shown(Node::from(parent).children(), &mut parts),
            None => shown(obligation.nodes().collect(), &mut parts),
        }
        // Parts that the generator made share a span, and are told apart by their turns.
        let Step { span, parent, .. } = steps[at];
        parts.retain(|part| part.span == span);
        let first = parent.map_or(0, |parent| parent as usize + 1);
        let elders = std::iter::successors(Some(first), |it| Some(steps.get(*it)?.end as usize));
        let turn = elders
            .take_while(|it| *it < at)
            .filter(|it| steps[*it].span == span);
        found = Some(parts[turn.count().checked_rem(parts.len())?]);
    }
    found.map(|e| Writer::at_goal(model, obligation).expression(e))
}

/// The outermost expressions among some nodes that are steps of their own.
fn shown<'a>(nodes: Vec<Node<'a>>, parts: &mut Vec<&'a Expr>) {
    for node in nodes {
        match node {
            Node::Expr(e) if !matches!(&e.kind, ExprKind::Narrow(it) if it.span == e.span) => {
                parts.push(e)
            }
            _ => shown(node.children(), parts),
        }
    }
}
