//! Walks the expressions that evaluate a part many times: quantifiers and comprehensions.

use super::Walker;
use crate::pog::effects::Scan;
use crate::pog::formula::{self, *};
use crate::pog::{Abstraction, Kind};
use crate::types::*;

impl Walker<'_> {
    pub(super) fn binder(&mut self, e: &Expr) -> Expr {
        let binds: Vec<Bind> = e.binds().iter().map(|bind| self.bind(bind)).collect();
        let cause = Abstraction::Other("the calls in this expression", e.span);
        // Like a loop, it may have run its part any number of times already.
        let scan = self.follows_state.then(|| self.scan([e.into()]));
        let writes = scan
            .as_ref()
            .is_some_and(|scan| self.havoc_writes(scan, &cause));
        let ((kind, steps), path) = self.fork(|walker| walker.under_binds(e, binds));
        let value = self.rebuilt(e, kind);
        if !writes && !path.is_dead && path.steps.len() == self.path.steps.len() + steps {
            self.guard_binder(&value, None);
            return value;
        }
        self.guard_binder(&value, Some(&cause));
        self.unknown("result", value.ty.clone(), e.span, &cause)
    }

    pub(super) fn scan<'a>(&self, nodes: impl IntoIterator<Item = Node<'a>>) -> Scan
    where
        Self: 'a,
    {
        Scan::of(self.model, self.activation.module, nodes)
    }

    /// The node over new binds, and how many steps it takes if its parts have no side effects.
    fn under_binds(&mut self, e: &Expr, mut binds: Vec<Bind>) -> (ExprKind, usize) {
        use ExprKind::*;
        self.forall(binds.clone());
        let mut steps = 1;
        let mut filtered = |walker: &mut Self, filter: &Option<Expr>| {
            let filter = walker.expr(filter.as_ref()?);
            walker.push(crate::pog::Step::Assume(filter.clone()));
            steps += 1;
            Some(filter)
        };
        let kind = match &e.kind {
            Quantified(quantifier, _, body) => Quantified(*quantifier, binds, self.expr(body)),
            Iota(_, body) => Iota(binds.remove(0).into(), self.expr(body)),
            SetComprehension {
                element, filter, ..
            } => {
                let filter = filtered(self, filter);
                SetComprehension {
                    element: self.expr(element),
                    binds,
                    filter,
                }
            }
            SeqComprehension {
                element, filter, ..
            } => {
                let filter = filtered(self, filter);
                SeqComprehension {
                    element: self.expr(element),
                    bind: binds.remove(0).into(),
                    filter,
                }
            }
            MapComprehension {
                key, value, filter, ..
            } => {
                let filter = filtered(self, filter);
                MapComprehension {
                    key: self.expr(key),
                    value: self.expr(value),
                    binds,
                    filter,
                }
            }
            other => other.clone(),
        };
        (kind, steps)
    }

    /// Raises what a whole binder needs. With a cause, its parts cannot be quoted.
    fn guard_binder(&mut self, e: &Expr, cause: Option<&Abstraction>) {
        let raise = |walker: &mut Self, kind: Kind, goal: &dyn Fn(&mut Self) -> Expr| {
            walker.raise(kind, e.span, |walker| match cause {
                Some(cause) => walker.unknown("holds", Type::Bool, e.span, cause),
                None => goal(walker),
            });
        };
        let is_unbounded = e.binds().iter().any(|bind| match &bind.domain {
            Domain::Type(ty) => !is_finite(self.model, ty),
            _ => false,
        });
        match &e.kind {
            ExprKind::Iota(bind, body) => raise(self, Kind::UniqueExistence, &|_| {
                quantified(Quantifier::ExistsUnique, vec![(**bind).clone()], body)
            }),
            ExprKind::SetComprehension {
                element,
                binds,
                filter,
            } if is_unbounded => {
                raise(self, Kind::FiniteSet, &|walker| {
                    walker.is_bounded(element, binds, filter)
                });
            }
            ExprKind::MapComprehension {
                key,
                value,
                binds,
                filter,
            } => {
                if is_unbounded {
                    raise(self, Kind::FiniteMap, &|walker| {
                        walker.is_bounded(key, binds, filter)
                    });
                }
                if !determines_all(key, binds) {
                    raise(self, Kind::MapSetCompatible, &|walker| {
                        walker.closed(Quantifier::Forall, |w| {
                            w.is_functional(key, value, binds, filter)
                        })
                    });
                }
            }
            ExprKind::SeqComprehension { bind, .. } => {
                let element = match &bind.domain {
                    Domain::Set(set) => element_type(self.model, &set.ty),
                    Domain::Type(ty) => ty.clone(),
                    Domain::Seq(_) => return,
                };
                let has_order = self.model.is_subtype(&element, &Type::REAL)
                    || self.model.order_of(&element).is_some();
                if is_unbounded || !has_order {
                    self.require(e.span, |_| truth(false, e.span));
                }
            }
            _ => {}
        }
    }

    /// Some set, which in VDM is finite, holds all the elements.
    fn is_bounded(&mut self, element: &Expr, binds: &[Bind], filter: &Option<Expr>) -> Expr {
        let bound = self.fresh("bound", Type::set(element.ty.clone()), element.span);
        let within = relation(element, BinaryOp::InSet, &bound);
        let within = filter
            .as_ref()
            .map_or(within.clone(), |filter| implies(filter, &within));
        let all_within = quantified(Quantifier::Forall, binds.to_vec(), &within);
        quantified(Quantifier::Exists, vec![type_bind(&bound)], &all_within)
    }

    /// Any two maplets with equal keys have equal values.
    fn is_functional(
        &mut self,
        key: &Expr,
        value: &Expr,
        binds: &[Bind],
        filter: &Option<Expr>,
    ) -> Expr {
        let mut maplets = Vec::new();
        for _ in 0..2 {
            self.forall(binds.to_vec());
            filter.iter().for_each(|filter| self.assume(filter.clone()));
            maplets.push(
                [("key", key), ("value", value)].map(|(name, e)| self.named(name, e.ty.clone(), e)),
            );
        }
        let [same_key, same_value] =
            [0, 1].map(|side| relation(&maplets[0][side], BinaryOp::Eq, &maplets[1][side]));
        implies(&same_key, &same_value)
    }
}

/// Whether equal keys can come only from equal values of all that the binds name.
fn determines_all(key: &Expr, binds: &[Bind]) -> bool {
    fn parts(key: &Expr, found: &mut Vec<LocalId>) {
        match &key.kind {
            ExprKind::Tuple(items) => items.iter().for_each(|item| parts(item, found)),
            ExprKind::Narrow(inner) | ExprKind::Token(inner) => parts(inner, found),
            _ => found.extend(formula::slot_of(key)),
        }
    }
    let mut found = Vec::new();
    parts(key, &mut found);
    let is_key = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Bind(slot) if found.contains(&slot));
    binds.iter().all(|bind| bind.patterns.iter().all(is_key))
}

/// Whether a type's structure alone gives it finitely many values.
fn is_finite(model: &Model, ty: &Type) -> bool {
    fn check(model: &Model, ty: &Type, open: &mut Vec<TypeId>) -> bool {
        match ty {
            Type::Bool | Type::Char | Type::Nil | Type::Quote(_) | Type::Never => true,
            Type::Set { .. } | Type::Map { .. } | Type::Product(_) | Type::Union(_) => ty
                .children()
                .into_iter()
                .all(|part| check(model, part, open)),
            Type::Named(id) | Type::Maximal(id) if !open.contains(id) => {
                open.push(*id);
                let fields = model.fields(*id).iter().map(|field| &field.ty);
                let is_finite = fields
                    .chain(model.aliased(ty))
                    .all(|part| check(model, part, open));
                open.pop();
                is_finite
            }
            _ => false,
        }
    }
    check(model, ty, &mut Vec::new())
}
