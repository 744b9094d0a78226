//! The clauses of types that code runs without naming them: `inv`, `eq` and `ord`.

use super::scan::Scanner;
use crate::types::*;

impl Scanner<'_> {
    pub(super) fn record(&mut self, expr: &Expr) {
        for member in self.model.members(&expr.ty) {
            if let Type::Named(id) = member {
                self.implies(self.model[id].invariant);
            }
        }
    }

    /// The invariants that testing a value's type runs. A record's ran when it was made.
    pub(super) fn check(&mut self, known: &Type, wanted: &Type) {
        let is_raw = self
            .model
            .types_within(known, false)
            .iter()
            .any(|ty| matches!(ty, Type::Maximal(_)));
        self.clauses(wanted, is_raw);
    }

    pub(super) fn clauses(&mut self, ty: &Type, of_records: bool) {
        for part in self.model.types_within(ty, of_records) {
            if let Type::Named(id) = part
                && (of_records || self.model.aliased(part).is_some())
            {
                self.implies(self.model[*id].invariant);
            }
        }
        if of_records {
            self.relations(ty);
        }
    }

    fn relations(&mut self, ty: &Type) {
        for part in self.model.types_within(ty, true) {
            if let Type::Named(id) | Type::Maximal(id) = *part {
                self.implies(
                    self.model[id]
                        .equality
                        .into_iter()
                        .chain(self.model[id].order),
                );
            }
        }
    }

    /// The `eq` and `ord` clauses that a node may ask.
    pub(super) fn comparisons(&mut self, node: Node) {
        if !self.has_relations {
            return;
        }
        match node {
            Node::Expr(expr) if compares(expr) => {
                for operand in node.children() {
                    if let Node::Expr(operand) = operand {
                        self.relations(&operand.ty);
                    }
                }
            }
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Narrow(_) => self.injectivity(&expr.ty),
                ExprKind::Is(_, ty) => self.injectivity(ty),
                _ => {}
            },
            Node::Pattern(pattern) => match &pattern.kind {
                PatternKind::Value(value) => self.relations(&value.ty),
                PatternKind::Repeat(_) => {
                    self.implies(self.model.types.iter().filter_map(|named| named.equality))
                }
                _ => {}
            },
            Node::Stmt(_) => {}
        }
    }

    fn injectivity(&mut self, ty: &Type) {
        for part in self.model.types_within(ty, false) {
            if let Type::Map {
                value,
                injective: true,
                ..
            } = part
            {
                self.relations(value);
            }
        }
    }
}

/// Whether an expression may compare or order its operands, or their parts.
fn compares(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Binary(op, ..) => *op != BinaryOp::Concat,
        Unary(op, _) => !matches!(op, UnaryOp::Hd | UnaryOp::Tl | UnaryOp::Len | UnaryOp::Inds),
        Quantified(Quantifier::ExistsUnique, ..) => true,
        SetEnum(_) | MapEnum(_) | MapApply(..) | Cases(_) | Iota(..) => true,
        SetComprehension { .. } | SeqComprehension { .. } | MapComprehension { .. } => true,
        _ => false,
    }
}
