//! The infix operators.

use std::sync::Arc;

use super::expression::Typed;
use super::operand::Kind;
use super::*;

/// An operator with its operands, on the way to being narrowed.
struct Infix {
    op: BinaryOp,
    left: Expr,
    right: Expr,
    span: Span,
    /// What a message calls each operand.
    on_left: String,
    on_right: String,
}

/// The narrowed operands, and the result's type.
type Outcome = Checked<(Expr, Expr, Type)>;

impl Checker<'_> {
    pub(super) fn binary(&mut self, op: BinaryOp, left: &ast::Expr, right: &ast::Expr) -> Typed {
        use BinaryOp::*;
        let infix = Infix {
            op,
            span: left.span.to(right.span),
            left: self.expr(left),
            right: self.expr(right),
            on_left: format!("the left side of `{}`", op.text()),
            on_right: format!("the right side of `{}`", op.text()),
        };
        let (left, right, ty) = match op {
            Equiv | Implies | Or | And => (
                self.fit(infix.left, &Type::Bool, &infix.on_left),
                self.fit(infix.right, &Type::Bool, &infix.on_right),
                Type::Bool,
            ),
            Eq | Ne => {
                self.warn_unless_comparable(&infix.left.ty, &infix.right.ty, infix.span);
                (infix.left, infix.right, Type::Bool)
            }
            Lt | Le | Gt | Ge => self.comparison(infix)?,
            Add | Subtract | Multiply | Divide | Div | Rem | Mod => self.arithmetic(infix)?,
            InSet | NotInSet => self.membership(infix)?,
            Subset | ProperSubset | Union | Inter | Difference => self.of_sets(infix)?,
            Concat => self.concatenation(infix)?,
            Munion => self.overriding(infix, &[Kind::Map])?,
            Override => self.overriding(infix, &[Kind::Map, Kind::Seq])?,
            DomainTo | DomainBy | RangeTo | RangeBy => self.restriction(infix)?,
            Compose => self.composition(infix)?,
            Iterate => self.iteration(infix)?,
        };
        Ok((ExprKind::Binary(op, left, right), ty))
    }

    fn comparison(&mut self, infix: Infix) -> Outcome {
        for (side, what) in [
            (&infix.left, &infix.on_left),
            (&infix.right, &infix.on_right),
        ] {
            if !self.may_be_ordered(&side.ty) {
                return Err(self.mismatch(side, "a number or of a type with `ord`", what));
            }
        }
        self.check_comparable(&infix.left.ty, &infix.right.ty, infix.span)?;
        Ok((infix.left, infix.right, Type::Bool))
    }

    fn arithmetic(&mut self, infix: Infix) -> Outcome {
        use NumberKind::*;
        let operand = match infix.op {
            BinaryOp::Div | BinaryOp::Rem | BinaryOp::Mod => Self::integer,
            _ => Self::number,
        };
        let (left, a) = operand(self, infix.left, &infix.on_left)?;
        let (right, b) = operand(self, infix.right, &infix.on_right)?;
        let widest = a.max(b);
        let kind = match infix.op {
            BinaryOp::Add if widest == Nat => a.min(b),
            BinaryOp::Subtract => widest.max(Int),
            BinaryOp::Divide => widest.max(Rat),
            BinaryOp::Div => widest.max(Nat),
            // `rem` has the sign of its left side, and `mod` that of its right.
            BinaryOp::Rem => a.max(Nat),
            BinaryOp::Mod => b.max(Nat),
            _ => widest,
        };
        Ok((left, right, Type::Number(kind)))
    }

    fn membership(&mut self, infix: Infix) -> Outcome {
        let (set, items) = self.collection(infix.right, Kind::Set, &infix.on_right)?;
        self.check_comparable(&infix.left.ty, &items.element, infix.span)?;
        Ok((infix.left, set, Type::Bool))
    }

    fn of_sets(&mut self, infix: Infix) -> Outcome {
        let (left, a) = self.collection(infix.left, Kind::Set, &infix.on_left)?;
        let (right, b) = self.collection(infix.right, Kind::Set, &infix.on_right)?;
        if infix.op != BinaryOp::Union {
            self.check_comparable(&a.element, &b.element, infix.span)?;
        }
        let ty = match infix.op {
            BinaryOp::Union => Type::set_of(
                self.join([a.element, b.element]),
                a.non_empty || b.non_empty,
            ),
            BinaryOp::Inter | BinaryOp::Difference => Type::set(a.element),
            _ => Type::Bool,
        };
        Ok((left, right, ty))
    }

    fn concatenation(&mut self, infix: Infix) -> Outcome {
        let (left, a) = self.collection(infix.left, Kind::Seq, &infix.on_left)?;
        let (right, b) = self.collection(infix.right, Kind::Seq, &infix.on_right)?;
        let element = self.join([a.element, b.element]);
        Ok((
            left,
            right,
            Type::seq_of(element, a.non_empty || b.non_empty),
        ))
    }

    fn overriding(&mut self, infix: Infix, kinds: &[Kind]) -> Outcome {
        let left = self.operand(infix.left, kinds, &infix.on_left)?;
        let (right, new) = self.map(infix.right, &infix.on_right)?;
        let mut results = Vec::new();
        if let Some(maps) = self.part_of_kind(&left.ty, &[Kind::Map]) {
            let old = self.maplets(&maps);
            let key = self.join([old.key, new.key.clone()]);
            results.push(Type::map(key, self.join([old.value, new.value.clone()])));
        }
        if let Some(sequences) = self.part_of_kind(&left.ty, &[Kind::Seq]) {
            if results.is_empty() && !self.model.is_possibly(&new.key, &Type::NAT1) {
                return Err(self.mismatch(&right, "a map from indices", &infix.on_right));
            }
            let old = self.items(&sequences);
            results.push(Type::seq_of(
                self.join([old.element, new.value]),
                old.non_empty,
            ));
        }
        Ok((left, right, Type::union(results)))
    }

    fn restriction(&mut self, infix: Infix) -> Outcome {
        let (left, right, map);
        if matches!(infix.op, BinaryOp::DomainTo | BinaryOp::DomainBy) {
            let (set, items) = self.collection(infix.left, Kind::Set, &infix.on_left)?;
            (left, (right, map)) = (set, self.map(infix.right, &infix.on_right)?);
            self.check_comparable(&items.element, &map.key, infix.span)?;
        } else {
            (left, map) = self.map(infix.left, &infix.on_left)?;
            let (set, items) = self.collection(infix.right, Kind::Set, &infix.on_right)?;
            self.check_comparable(&map.value, &items.element, infix.span)?;
            right = set;
        }
        Ok((left, right, Type::map_of(map.key, map.value, map.injective)))
    }

    fn composition(&mut self, infix: Infix) -> Outcome {
        let kinds = [Kind::Map, Kind::Function];
        let left = self.operand(infix.left.clone(), &kinds, &infix.on_left)?;
        let is_map = |side: &Expr| self.part_of_kind(&side.ty, &[Kind::Map]).is_some();
        let is_function = self.part_of_kind(&left.ty, &[Kind::Function]).is_some();
        if is_map(&left) && (is_map(&infix.right) || !is_function) {
            let (left, outer) = self.map(infix.left, &infix.on_left)?;
            let (right, inner) = self.map(infix.right, &infix.on_right)?;
            self.check_comparable(&outer.key, &inner.value, infix.span)?;
            return Ok((left, right, Type::map(inner.key, outer.value)));
        }
        let (left, outer) = self.unary_function(infix.left, &infix.on_left)?;
        let (_, inner) = self.unary_function(infix.right.clone(), &infix.on_right)?;
        let from_inner = |result: &Type| {
            Type::Function(Signature::new(
                inner.parameters.clone(),
                result.clone(),
                false,
            ))
        };
        let right = self.fit(
            infix.right,
            &from_inner(&outer.parameters[0]),
            &infix.on_right,
        );
        Ok((left, right, from_inner(&outer.result)))
    }

    /// Narrows an operand to a function of one argument.
    fn unary_function(&mut self, expr: Expr, what: &str) -> Checked<(Expr, Arc<Signature>)> {
        let function = self.operand(expr.clone(), &[Kind::Function], what)?;
        let mut members = self.model.members(&function.ty).into_iter();
        let found = members.find_map(|member| match member {
            Type::Function(signature) if signature.parameters.len() == 1 => Some(signature),
            _ => None,
        });
        let signature =
            found.ok_or_else(|| self.mismatch(&expr, "a function of one argument", what))?;
        let target = Type::Function(signature.clone());
        Ok((self.narrowed(expr, &target), signature))
    }

    fn iteration(&mut self, infix: Infix) -> Outcome {
        let kinds = [Kind::Number, Kind::Map, Kind::Function];
        let left = self.operand(infix.left.clone(), &kinds, &infix.on_left)?;
        let (exponent, power) = self.number(infix.right.clone(), &infix.on_right)?;
        let mut results = Vec::new();
        if let Some(numbers) = self.part_of_kind(&left.ty, &[Kind::Number]) {
            let base = self.number_kind(&numbers);
            results.push(Type::Number(match power {
                NumberKind::Nat1 | NumberKind::Nat => base,
                NumberKind::Int => base.max(NumberKind::Rat),
                _ => NumberKind::Real,
            }));
        }
        let is_numeric = !results.is_empty();
        if let Some(maps) = self.part_of_kind(&left.ty, &[Kind::Map]) {
            let map = self.maplets(&maps);

            results.push(Type::map(map.key.clone(), self.join([map.key, map.value])));
        }
        let mut taken = self
            .part_of_kind(&left.ty, &kinds[..2])
            .unwrap_or(Type::Never);
        if self.part_of_kind(&left.ty, &[Kind::Function]).is_some() {
            let (_, function) = self.unary_function(left, &infix.on_left)?;
            let parameter = &function.parameters[0];
            let closed = Signature::new(vec![parameter.clone()], parameter.clone(), false);
            results.push(Type::Function(closed.clone()));
            taken = Type::union([taken, Type::Function(closed)]);
        }
        let right = if is_numeric {
            exponent
        } else {
            self.narrowed(infix.right, &Type::NAT)
        };
        Ok((
            self.narrowed(infix.left, &taken),
            right,
            Type::union(results),
        ))
    }
}
