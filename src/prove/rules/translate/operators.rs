//! Operators, enumerations and selections.
//!
//! Those that compare members are opaque on types whose equality is not identity.

use super::Translator;
use crate::pog::formula::{element_type, map_types};
use crate::prove::rules::term::{Op, Sort, Term};
use crate::source::Symbol;
use crate::types::*;

/// The highest power that is written out as a product.
const MAX_EXPONENT: usize = 4;

impl<'a> Translator<'_, 'a> {
    pub(super) fn unary(&mut self, e: &Expr, op: UnaryOp, operand: &Expr) -> Term<'a> {
        use UnaryOp::*;
        let a = self.expr(operand);
        match op {
            Not => !a,
            Plus => a,
            Minus => -a,
            Abs => a.at_least(0).choose(a, -a),
            Floor => a.unary(Op::Floor),
            Card => a.card(),
            Len => a.len(),
            Inds => a.inds(),
            Dom => a.dom(),
            Reverse => a.unary(Op::Reverse),
            Hd => {
                self.need(a.len().at_least(1));
                self.typed(a.at(self.terms.number(1)), &e.ty)
            }
            Tl => {
                self.need(a.len().at_least(1));
                a.unary(Op::Tail)
            }
            Conc => {
                let joined = self.typed(a.unary(Op::Opaque("conc", Type::Any)), &e.ty);
                self.know(joined.elems().equals(a.elems().collect(Term::elems)));
                joined
            }
            _ if self.has_equality(&operand.ty) => self.opaque(e, op.text(), &operand.ty, &[a]),
            Elems => a.elems(),
            Rng => a.unary(Op::Rng),
            Power => a.unary(Op::PowerSet),
            Dunion => a.collect(|set| set),
            Dinter => {
                self.need(!a.equals(self.terms.leaf(Op::Set)));
                a.unary(Op::Dinter)
            }
            Inverse => {
                self.need(a.is_injective());
                a.unary(Op::Inverse)
            }
            Merge => {
                self.doubt();
                let maplets = |map: Term<'a>| {
                    map.dom()
                        .collect(|key| key.pair(map.get(key)).unary(Op::Set))
                };
                a.collect(Term::dom).binary(Op::Graph, a.collect(maplets))
            }
        }
    }

    pub(super) fn binary(&mut self, e: &Expr, op: BinaryOp, left: &Expr, right: &Expr) -> Term<'a> {
        use BinaryOp::*;
        let a = self.expr(left);
        match op {
            And => return a & self.under(a.holds(), |this| this.formula(right)),
            Or => return a | self.under(!a, |this| this.formula(right)),
            Implies => return a.implies(self.under(a.holds(), |this| this.formula(right))),
            _ => {}
        }
        let b = self.expr(right);
        let (first, second) = ((a, &left.ty), (b, &right.ty));
        let is_all = |test: fn(&Type) -> bool| self.model.members(&left.ty).iter().all(test);
        let is_map = is_all(|ty| matches!(ty, Type::Map { .. }));
        let is_sequence = is_all(|ty| matches!(ty, Type::Seq { .. }));
        let is_number = is_all(|ty| matches!(ty, Type::Number(_)));
        let types = Type::Product([left.ty.clone(), right.ty.clone()].into());
        match op {
            Equiv => a.holds().equals(b.holds()),
            Eq => self.equality(first, second),
            Ne => !self.equality(first, second),
            Lt | Le => self.order(first, second, op == Le),
            Gt | Ge => self.order(second, first, op == Ge),
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide | Div | Rem | Mod => self.division(op, a, b),
            Iterate if is_number => self.power(a, b),
            Concat => a.binary(Op::Concat, b),
            Override if is_sequence => {
                self.need(b.dom().within(a.inds()));
                a.binary(Op::Modify, b)
            }
            Override | DomainTo | DomainBy if self.has_plain_keys(op, left, right) => {
                map_operator(op, a, b)
            }
            NotInSet if self.has_equality(&types) => !self.opaque(e, InSet.text(), &types, &[a, b]),
            _ if self.has_equality(&types) => self.opaque(e, op.text(), &types, &[a, b]),
            InSet => a.is_in(b),
            NotInSet => !a.is_in(b),
            Subset => a.within(b),
            ProperSubset => a.within(b) & !b.within(a),
            Union => a.binary(Op::Union, b),
            Inter => a.binary(Op::Inter, b),
            Difference => a.binary(Op::Difference, b),
            RangeTo | RangeBy => map_operator(op, a, b),
            Munion => {
                self.need(
                    a.dom()
                        .all(|key| key.is_in(b.dom()).implies(a.get(key).equals(b.get(key)))),
                );
                a.binary(Op::Override, b)
            }
            Compose if is_map => {
                self.need(b.unary(Op::Rng).within(a.dom()));
                a.binary(Op::Compose, b)
            }
            _ => self.opaque(e, op.text(), &types, &[a, b]),
        }
    }

    /// Whether an operator works on maps, and compares only keys whose equality is identity.
    fn has_plain_keys(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> bool {
        let model = self.model;
        let keys = match op {
            BinaryOp::Override
                if !model
                    .members(&left.ty)
                    .iter()
                    .all(|ty| matches!(ty, Type::Map { .. })) =>
            {
                return false;
            }
            BinaryOp::Override => map_types(model, &left.ty).0,
            _ => element_type(model, &left.ty),
        };
        !self.has_equality(&keys) && !self.has_equality(&map_types(model, &right.ty).0)
    }

    fn division(&mut self, op: BinaryOp, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.need(!b.amounts_to(0));
        match op {
            BinaryOp::Divide => a.binary(Op::Ratio, b),
            BinaryOp::Div => a.binary(Op::Quotient, b),
            BinaryOp::Rem => a - b * a.binary(Op::Quotient, b),
            _ => a.binary(Op::Modulus, b),
        }
    }

    fn power(&mut self, base: Term<'a>, exponent: Term<'a>) -> Term<'a> {
        let mut counts = 1..=MAX_EXPONENT;
        if let Some(count) = counts.find(|&count| exponent == self.terms.number(count)) {
            return (1..count).fold(base, |product, _| product * base);
        }
        self.check(
            base.above(0) | exponent.is(&Type::NAT),
            self.terms.truth(true),
        );
        base.binary(Op::Power, exponent)
    }

    pub(super) fn collection(&mut self, e: &Expr) -> Term<'a> {
        let terms = self.terms;
        match &e.kind {
            ExprKind::SeqEnum(items) => terms.make(Op::Seq, &self.exprs(items)),
            ExprKind::SetEnum(items) => match self.exprs(items) {
                members if members.len() > 1 && self.has_equality(&e.ty) => {
                    let set = self.opaque(e, "{}", &e.ty, &members);
                    self.know(set.card().at_least(1));
                    set
                }
                members => terms.make(Op::Set, &members),
            },
            ExprKind::SetRange(low, high) => self.expr(low).binary(Op::Range, self.expr(high)),
            ExprKind::Subsequence { sequence, from, to } => {
                let (whole, first, last) = (self.expr(sequence), self.expr(from), self.expr(to));
                let is_whole = |e: &Expr| self.model.is_subtype(&e.ty, &Type::INT);
                let first = if is_whole(from) {
                    first
                } else {
                    -(-first).unary(Op::Floor)
                };
                let last = if is_whole(to) {
                    last
                } else {
                    last.unary(Op::Floor)
                };
                let dropped = (first - 1).max(0).min(whole.len());
                terms.make(
                    Op::Slice,
                    &[whole, dropped, (last.min(whole.len()) - dropped).max(0)],
                )
            }
            ExprKind::MapEnum(maplets) => {
                let sides = maplets.iter().flat_map(|(key, value)| [key, value]);
                let sides: Vec<_> = sides.map(|side| self.expr(side)).collect();
                if maplets.len() > 1 && self.has_equality(&e.ty) {
                    return self.opaque(e, "{|->}", &e.ty, &sides);
                }
                let keys = Vec::from_iter(sides.iter().step_by(2));
                let is_distinct = |(at, key): (usize, &&Term<'a>)| {
                    key.op.is_constant() && !keys[..at].contains(key)
                };
                if keys.len() > 1 && !keys.iter().enumerate().all(is_distinct) {
                    self.doubt();
                }
                terms.make(Op::Map, &sides)
            }
            _ => self.arbitrary(&e.ty),
        }
    }

    pub(super) fn index(&mut self, e: &Expr, sequence: &Expr, index: &Expr) -> Term<'a> {
        let (sequence, index) = (self.expr(sequence), self.expr(index));
        self.need(index.is_in(sequence.inds()));
        self.typed(sequence.at(index), &e.ty)
    }

    pub(super) fn look_up(&mut self, e: &Expr, map: &Expr, key: &Expr) -> Term<'a> {
        let types = Type::Product([map_types(self.model, &map.ty).0, key.ty.clone()].into());
        let (map, key) = (self.expr(map), self.expr(key));
        if self.has_equality(&types) {
            return self.opaque(e, "()", &types, &[map, key]);
        }
        self.need(key.is_in(map.dom()));
        self.typed(map.get(key), &e.ty)
    }

    pub(super) fn mu(&mut self, e: &Expr, record: &Expr, changes: &[(Symbol, Expr)]) -> Term<'a> {
        let old = self.operand(record);
        let values: Vec<_> = changes
            .iter()
            .map(|(name, value)| (name, self.expr(value)))
            .collect();
        let [Type::Named(id) | Type::Maximal(id)] = *self.model.members(&record.ty) else {
            return self.arbitrary(&e.ty);
        };
        let field = |(index, field): (usize, &Field)| {
            let change = values
                .iter()
                .rev()
                .find(|(name, _)| field.name.as_ref() == Some(name));
            change.map_or_else(|| old.part(index), |(_, value)| *value)
        };
        let fields: Vec<_> = self
            .model
            .fields(id)
            .iter()
            .enumerate()
            .map(field)
            .collect();
        self.narrow(
            self.terms.make(Op::Make(Sort::Record(id)), &fields),
            &Type::Named(id),
        )
    }

    pub(super) fn field(&mut self, e: &Expr, base: &Expr, selector: &Selector) -> Term<'a> {
        let whole = self.expr(base);
        let mut value = None;
        for choice in selector.choices.iter().rev() {
            let (fits, part) = match choice {
                Selection::Field(id, index) => {
                    (whole.has_sort(Sort::Record(*id)), whole.part(*index))
                }
                Selection::Member(class, member) => match member.kind {
                    ExprKind::Variable(id) if self.model[id].is_static => {
                        return self.arbitrary(&e.ty);
                    }
                    ExprKind::Variable(id) => (
                        whole.is(&Type::Class(*class)),
                        whole.unary(Op::Variable(id)),
                    ),
                    ExprKind::Value(id) if selector.choices.len() == 1 => return self.value(id),
                    ExprKind::Function { .. } => return self.function(e),
                    _ => return self.arbitrary(&e.ty),
                },
            };
            value = Some(value.map_or(part, |other| fits.choose(part, other)));
        }
        self.typed(value.unwrap_or_else(|| self.unknown()), &e.ty)
    }
}

fn map_operator<'a>(op: BinaryOp, a: Term<'a>, b: Term<'a>) -> Term<'a> {
    let keys_where = |is_kept: fn(Term<'a>) -> Term<'a>| {
        a.binary(
            Op::Restrict,
            a.dom()
                .collect(|key| key.only_if(is_kept(a.get(key).is_in(b)))),
        )
    };
    match op {
        BinaryOp::DomainTo => b.binary(Op::Restrict, b.dom().binary(Op::Inter, a)),
        BinaryOp::DomainBy => b.binary(Op::Restrict, b.dom().binary(Op::Difference, a)),
        BinaryOp::RangeTo => keys_where(|is_in| is_in),
        BinaryOp::RangeBy => keys_where(|is_in| !is_in),
        _ => a.binary(Op::Override, b),
    }
}
