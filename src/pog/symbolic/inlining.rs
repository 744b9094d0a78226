//! Looks through calls of short operations and functions, whose bodies say more than their contracts.

use super::calls::Call;
use super::{Arm, Walker};
use crate::pog::effects::Scan;
use crate::pog::formula::truth;
use crate::pog::{Kind, Origin};
use crate::types::*;

/// The most nodes in a body that is walked at each call.
const SHORT_BODY: usize = 48;
/// The same for a body that changes nothing, and that the definition being checked calls itself.
const READING_BODY: usize = 160;
/// How many callees deep a walk goes.
const MAX_DEPTH: u32 = 3;

impl Walker<'_> {
    pub(super) fn may_go_deeper(&self) -> bool {
        self.inlining_depth < MAX_DEPTH
    }

    /// Walks the body that a call runs, if there is just one and it is short.
    pub(super) fn inline(&mut self, call: &Call, value: &Expr) -> Option<Expr> {
        let [Routine::Operation(id)] = *call.targets else {
            return None;
        };
        let operation = &self.model[id];
        let Body::Given(body) = &operation.body else {
            return None;
        };
        if !self.may_go_deeper() || !self.is_transparent(id, body) {
            return None;
        }
        Some(self.in_place_of(call, value, |walker| {
            walker.activation.result = operation.result.ty.clone();
            walker.body(operation, body)
        }))
    }

    /// The same for a function that reads the state, and so cannot stay in an obligation.
    pub(super) fn inline_function(&mut self, call: &Call, value: &Expr) -> Option<Expr> {
        let [target @ Routine::Function(id)] = *call.targets else {
            return None;
        };
        let function = &self.model[id];
        let Body::Given(body) = &function.body else {
            return None;
        };
        let is_transparent = matches!(function.role, Role::Written)
            && self.may_go_deeper()
            && Node::from(body).descendants().nth(READING_BODY).is_none()
            && !self.effects.is_recursive(target)
            && self.effects.footprint(target.into()).writes.is_empty();
        is_transparent.then(|| self.in_place_of(call, value, |walker| Some(walker.expr(body))))
    }

    fn in_place_of(
        &mut self,
        call: &Call,
        value: &Expr,
        walk: impl FnOnce(&mut Self) -> Option<Expr>,
    ) -> Expr {
        self.inlining_depth += 1;
        let result = self.folding_lets(|walker| match walker.within(call, call.targets[0], walk) {
            Some(result) => walker.retyped(&result, &value.ty),
            None => walker.rebuilt(value, ExprKind::Undefined),
        });
        self.inlining_depth -= 1;
        result
    }

    /// Whether walking a body at each call is cheap, and shows all that the call does.
    fn is_transparent(&self, id: OperationId, body: &Stmt) -> bool {
        let operation = &self.model[id];
        let is_opaque = |node: Node| matches!(node, Node::Stmt(stmt) if matches!(stmt.kind, StmtKind::Loop(_) | StmtKind::Specification(_)));
        let writes = !self
            .effects
            .footprint(Origin::Operation(id))
            .writes
            .is_empty();
        let limit = if writes || self.inlining_depth > 0 {
            SHORT_BODY
        } else {
            READING_BODY
        };
        let mut nodes = Node::from(body).descendants();
        let is_short = !nodes.by_ref().take(limit).any(is_opaque) && nodes.next().is_none();
        let clauses = || Scan::of(self.model, operation.module, operation.contract.nodes());
        is_short
            && !operation.is_async
            && !operation.is_constructor
            && !self.effects.is_recursive(Routine::Operation(id))
            && (!writes || self.effects.footprint_of(&clauses()).writes.is_empty())
    }

    /// Walks an operation's body, and goes on from where its ways of returning meet.
    pub(super) fn body(&mut self, operation: &Operation, body: &Stmt) -> Option<Expr> {
        let base = self.path.clone();
        let outer = std::mem::take(&mut self.returns);
        self.stmt(body);
        if !operation.is_constructor && !self.may_be_nothing(&operation.result.ty) {
            let site = operation.name_span;
            self.raise(Kind::Subtype, site, |_| truth(false, site));
            self.path.is_dead = true;
        }
        let mut arms = std::mem::replace(&mut self.returns, outer);
        arms.push(Arm {
            path: std::mem::replace(&mut self.path, base),
            value: None,
        });
        let ty = self.activation.result.clone();
        self.join(arms, (ty != Type::Void).then_some(&ty), body.span)
    }
}
