//! `=` and `<`, which follow `eq` and `ord` clauses and pass over `:-` fields.

use super::Translator;
use crate::prove::rules::term::{Op, Sort, Term};
use crate::types::*;

/// A value, and the static type by which it is compared.
pub type Compared<'t, 'a> = (Term<'a>, &'t Type);

impl<'a> Translator<'_, 'a> {
    pub(super) fn equality(
        &mut self,
        (a, left): Compared<'_, 'a>,
        (b, right): Compared<'_, 'a>,
    ) -> Term<'a> {
        let is_bare = |term: Term, ty| {
            term.is_empty() && self.is_collection(ty) || term.op == Op::Nil && !self.has_clause(ty)
        };
        if is_bare(a, right)
            || is_bare(b, left)
            || !self.has_equality(left) && !self.has_equality(right)
        {
            return a.equals(b);
        }
        let (model, left, right) = (self.model, self.resolve(left), self.resolve(right));
        if left == right {
            if let Some(clause) = model.equality_of(&left) {
                return self.ask(clause, a, b);
            } else if let [Type::Named(id)] = *model.members(&left)
                && !self.has_clause(&left)
                && model[id].equality.is_none()
            {
                return self.same_fields(id, a, b);
            }
        }
        self.doubt();
        a.binary(Op::Opaque("=", Type::Product([left, right].into())), b)
            .holds()
    }

    /// Whether an alias's `eq` clause may be what compares the values of a type, as wholes.
    fn has_clause(&self, ty: &Type) -> bool {
        let ty = self.resolve(ty);
        self.model
            .types_within(&ty, false)
            .into_iter()
            .any(|part| match part {
                Type::Named(id) => {
                    self.model.aliased(part).is_some() && self.model[*id].equality.is_some()
                }
                _ => matches!(ty, Type::Parameter(_)),
            })
    }

    fn is_collection(&self, ty: &Type) -> bool {
        let ty = self.resolve(ty);
        let mut behind = std::iter::successors(Some(&ty), |ty| self.model.aliased(ty))
            .take(self.model.types.len() + 1);
        self.model.equality_of(&ty).is_none()
            && behind.any(|ty| matches!(ty, Type::Set { .. } | Type::Seq { .. } | Type::Map { .. }))
    }

    fn same_fields(&mut self, id: TypeId, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        let model = self.model;
        let mut same = Vec::new();
        for (index, field) in model.fields(id).iter().enumerate() {
            let (a, b) = (a.part(index), b.part(index));
            match (field.ignored_by_equality, self.has_equality(&field.ty)) {
                (true, _) => {}
                (false, false) => same.push(a.equals(b)),
                (false, true) => {
                    self.doubt();
                    let types = Type::Product([field.ty.clone(), field.ty.clone()].into());
                    same.push(a.binary(Op::Opaque("=", types), b));
                }
            }
        }
        self.terms.all(same)
    }

    /// `a < b`, or `a <= b`.
    pub(super) fn order(
        &mut self,
        a: Compared<'_, 'a>,
        b: Compared<'_, 'a>,
        or_equal: bool,
    ) -> Term<'a> {
        let (left, right) = (self.resolve(a.1), self.resolve(b.1));
        if !self.context.has_order(&left) && !self.context.has_order(&right) {
            self.need(a.0.has_sort(Sort::Number) & b.0.has_sort(Sort::Number));
            return if or_equal {
                a.0.at_most(b.0)
            } else {
                a.0.below(b.0)
            };
        }
        match self.model.order_of(&left).filter(|_| left == right) {
            Some(clause) => {
                let is_less = self.ask(clause, a.0, b.0);
                match or_equal {
                    true => is_less | self.under(!is_less, |this| this.equality(a, b)),
                    false => is_less,
                }
            }
            None => {
                self.doubt();
                let name = if or_equal { "<=" } else { "<" };
                a.0.binary(Op::Opaque(name, Type::Product([left, right].into())), b.0)
                    .holds()
            }
        }
    }

    fn ask(&mut self, clause: FunctionId, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        let function = self.terms.leaf(Op::Function(clause, [].into()));
        self.call(function, &[a, b]).holds()
    }
}
