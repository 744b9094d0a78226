//! Looks through calls of short operations, whose bodies say more than their contracts.

use super::calls::Call;
use super::{Arm, Walker};
use crate::types::*;

/// The most nodes in a body that is walked at each call.
const SHORT_BODY: usize = 48;
/// How many callees deep a walk goes.
const MAX_DEPTH: u32 = 3;

impl Walker<'_> {
    pub(super) fn may_go_deeper(&self) -> bool {
        self.inlining_depth < MAX_DEPTH
    }

    /// Walks the body that a call runs, if there is just one and it is short.
    pub(super) fn inline(&mut self, call: &Call, value: &Expr) -> Option<Expr> {
        let [target @ Routine::Operation(id)] = *call.targets else {
            return None;
        };
        let operation = &self.model[id];
        let Body::Given(body) = &operation.body else {
            return None;
        };
        let is_loop = |node: Node| {
            matches!(
                node,
                Node::Stmt(Stmt {
                    kind: StmtKind::Loop(_),
                    ..
                })
            )
        };
        let mut nodes = Node::from(body).descendants();
        let is_short = !nodes.by_ref().take(SHORT_BODY).any(is_loop) && nodes.next().is_none();
        let is_ordinary = !operation.is_async && !operation.is_constructor;
        if !is_short || !is_ordinary || !self.may_go_deeper() || self.effects.is_recursive(target) {
            return None;
        }
        self.inlining_depth += 1;
        let result = self.folding_lets(|walker| {
            let result = walker.within(call, target, |walker| {
                walker.activation.result = operation.result.ty.clone();
                walker.body(body)
            });
            match result {
                Some(result) => walker.retyped(&result, &value.ty),
                None => walker.rebuilt(value, ExprKind::Undefined),
            }
        });
        self.inlining_depth -= 1;
        Some(result)
    }

    /// Walks an operation's body, and goes on from where its ways of returning meet.
    pub(super) fn body(&mut self, body: &Stmt) -> Option<Expr> {
        let base = self.path.clone();
        let outer = std::mem::take(&mut self.returns);
        self.stmt(body);
        let mut arms = std::mem::replace(&mut self.returns, outer);
        arms.push(Arm {
            path: std::mem::replace(&mut self.path, base),
            value: None,
        });
        let ty = self.activation.result.clone();
        self.join(arms, (ty != Type::Void).then_some(&ty), body.span)
    }
}
