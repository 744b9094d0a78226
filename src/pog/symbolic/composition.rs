//! The obligations of `comp` and `**`, which mean one thing for maps and another for functions.

use super::Walker;
use super::operators::{accepts, is_function, is_map, is_non_zero_literal};
use crate::pog::Kind;
use crate::pog::formula::*;
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    pub(super) fn composition(&mut self, site: Span, outer: &Expr, inner: &Expr) {
        self.where_it_is(outer, is_map, |walker, outer| {
            walker.require_part(site, inner, is_map);
            walker.where_it_is(inner, is_map, |walker, inner| {
                walker.raise(Kind::MapCompose, site, |w| feeds(w.model, inner, outer));
            });
        });
        self.where_it_is(outer, is_function, |walker, outer| {
            walker.require_part(site, inner, is_function);
            walker.where_it_is(inner, is_function, |walker, inner| {
                walker.chained(Kind::FunctionCompose, site, inner, outer);
            });
        });
    }

    fn require_part(&mut self, site: Span, value: &Expr, test: fn(&Type) -> bool) {
        let part = part_of(self.model, &value.ty, test).unwrap_or(Type::Never);
        if !self.model.is_subtype(&value.ty, &part) {
            self.raise(Kind::Subtype, site, |_| is(value, &part));
        }
    }

    /// Whatever one function gives, the next one takes.
    fn chained(&mut self, kind: Kind, site: Span, first: &Expr, second: &Expr) {
        let signatures = [first, second].map(|f| self.model.members(&f.ty));
        let ([Type::Function(giving)], [Type::Function(taking)]) =
            (&*signatures[0], &*signatures[1])
        else {
            return self.require(site, |_| truth(false, site));
        };
        let fits = |ty: &Type| self.model.is_subtype(&giving.result, ty);
        let misfit = taking.parameters.first().filter(|ty| !fits(ty));
        if misfit.is_none() && !self.may_refuse(second) {
            return;
        }
        let was_deferred = std::mem::replace(&mut self.subject.entry.is_deferred, true);
        self.raise(kind, site, |walker| {
            let arguments: Vec<_> = giving
                .parameters
                .iter()
                .map(|ty| walker.arbitrary("x", ty.clone(), site))
                .collect();
            if walker.may_refuse(first) {
                walker.assume(accepts(first, &arguments));
            }
            let result = Expr::new(
                ExprKind::Apply(first.clone(), arguments),
                giving.result.clone(),
                site,
            );
            let typed = misfit.map(|ty| is(&result, ty));
            let accepted = walker
                .may_refuse(second)
                .then(|| accepts(second, &[result]));
            all(typed.into_iter().chain(accepted), site)
        });
        self.subject.entry.is_deferred = was_deferred;
    }

    pub(super) fn iteration(&mut self, site: Span, base: &Expr, count: &Expr) {
        let repeats = relation(count, BinaryOp::Gt, &number(1, site));
        let is_natural = self.model.is_subtype(&count.ty, &Type::NAT);
        let repeat = |walker: &mut Self, kind| {
            if !is_natural {
                walker.raise(kind, site, |_| is(count, &Type::NAT));
            }
            walker.assume(repeats.clone());
        };
        self.where_it_is(base, is_map, |walker, map| {
            repeat(walker, Kind::MapIteration);
            walker.raise(Kind::MapIteration, site, |w| feeds(w.model, map, map));
        });
        self.where_it_is(base, is_function, |walker, function| {
            repeat(walker, Kind::FunctionIteration);
            walker.chained(Kind::FunctionIteration, site, function, function);
        });
        if !is_natural {
            self.where_it_is(base, is_number, |walker, base| {
                walker.power(site, base, count)
            });
        }
    }

    /// Neither `0 ** -1` nor `(-1) ** 0.5` has a value.
    fn power(&mut self, site: Span, base: &Expr, exponent: &Expr) {
        let compared = |e, op| relation(e, op, &number(0, site));
        let is_signed = !matches!(exponent.kind, ExprKind::Literal(_));
        if is_signed && !self.model.is_subtype(&base.ty, &Type::NAT1) && !is_non_zero_literal(base)
        {
            self.raise(Kind::NonZero, site, |_| {
                implies(
                    &compared(exponent, BinaryOp::Lt),
                    &compared(base, BinaryOp::Ne),
                )
            });
        }
        if !self.model.is_subtype(&exponent.ty, &Type::INT) {
            self.require(site, |_| {
                any(
                    [compared(base, BinaryOp::Ge), is(exponent, &Type::INT)],
                    site,
                )
            });
        }
    }
}

/// Each value of one map is a key of the next.
fn feeds(model: &Model, first: &Expr, second: &Expr) -> Expr {
    relation(&rng(model, first), BinaryOp::Subset, &dom(model, second))
}

fn is_number(ty: &Type) -> bool {
    matches!(ty, Type::Number(_))
}
