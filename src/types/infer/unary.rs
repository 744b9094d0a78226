//! The prefix operators.

use super::expression::Typed;
use super::operand::Kind;
use super::*;

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr) -> Typed {
        use UnaryOp::*;
        let operand = self.expr(operand);
        let what = &format!("the operand of `{}`", op.text());
        let (operand, ty) = match op {
            Not => (self.fit(operand, &Type::Bool, what), Type::Bool),
            Plus | Minus | Abs | Floor => {
                let (operand, kind) = self.number(operand, what)?;
                (operand, Type::Number(signed(op, kind)))
            }
            Card | Power => self.of_collection(op, operand, Kind::Set, what)?,
            Hd | Tl | Len | Elems | Inds | Reverse => {
                self.of_collection(op, operand, Kind::Seq, what)?
            }
            Dunion | Dinter | Conc | Merge => self.distributed(op, operand, what)?,
            Dom | Rng => {
                let (operand, map) = self.map(operand, what)?;
                (
                    operand,
                    Type::set(if op == Dom { map.key } else { map.value }),
                )
            }
            Inverse => {
                let (_, map) = self.map(operand.clone(), what)?;
                let injective = Type::map_of(map.key.clone(), map.value.clone(), true);
                let operand = self.narrowed(operand, &injective);
                (operand, Type::map_of(map.value, map.key, true))
            }
        };
        Ok((ExprKind::Unary(op, operand), ty))
    }

    fn of_collection(
        &mut self,
        op: UnaryOp,
        operand: Expr,
        kind: Kind,
        what: &str,
    ) -> Checked<(Expr, Type)> {
        let (operand, items) = self.collection(operand, kind, what)?;
        let ty = match op {
            UnaryOp::Power => Type::set_of(Type::set(items.element), true),
            UnaryOp::Hd => items.element,
            UnaryOp::Tl => Type::seq(items.element),
            UnaryOp::Elems => Type::set_of(items.element, items.non_empty),
            UnaryOp::Inds => Type::set_of(Type::NAT1, items.non_empty),
            UnaryOp::Reverse => Type::seq_of(items.element, items.non_empty),
            _ if items.non_empty => Type::NAT1,
            _ => Type::NAT,
        };
        Ok((operand, ty))
    }

    /// An operator on a collection of collections.
    fn distributed(&mut self, op: UnaryOp, operand: Expr, what: &str) -> Checked<(Expr, Type)> {
        let (outer_kind, inner_kind) = match op {
            UnaryOp::Conc => (Kind::Seq, Kind::Seq),
            UnaryOp::Merge => (Kind::Set, Kind::Map),
            _ => (Kind::Set, Kind::Set),
        };
        let (_, outer) = self.collection(operand.clone(), outer_kind, what)?;
        self.open(&outer.element, operand.span)?;
        let Some(inner) = self.part_of_kind(&outer.element, &[inner_kind]) else {
            let expected = format!("a {} of {}s", outer_kind.noun(), inner_kind.noun());
            return Err(self.mismatch(&operand, &expected, what));
        };
        let items = self.items(&inner);
        let non_empty = outer.non_empty && items.non_empty;
        let (taken, result) = match op {
            UnaryOp::Conc => (Type::seq(inner), Type::seq_of(items.element, non_empty)),
            UnaryOp::Dunion => (Type::set(inner), Type::set_of(items.element, non_empty)),
            UnaryOp::Dinter => (Type::set(inner), Type::set(items.element)),
            _ => {
                let map = self.maplets(&inner);
                (Type::set(inner), Type::map(map.key, map.value))
            }
        };
        Ok((self.narrowed(operand, &taken), result))
    }
}

fn signed(op: UnaryOp, kind: NumberKind) -> NumberKind {
    match op {
        UnaryOp::Minus => kind.max(NumberKind::Int),
        UnaryOp::Abs if kind == NumberKind::Int => NumberKind::Nat,
        UnaryOp::Floor => kind.min(NumberKind::Int),
        _ => kind,
    }
}
