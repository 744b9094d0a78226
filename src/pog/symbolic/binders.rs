//! Walks the expressions that evaluate a part many times: quantifiers and comprehensions.

use super::Walker;
use crate::pog::effects::Scan;
use crate::pog::formula::{self, *};
use crate::pog::{Abstraction, Kind};
use crate::types::*;

impl Walker<'_> {
    pub(super) fn binder(&mut self, e: &Expr) -> Expr {
        let domains = Vec::from_iter(e.binds().iter().map(|bind| self.domain(&bind.domain)));
        let writes = self.run_freely(e);
        let start = self.path.steps.len();
        let ((kind, steps), path) = self.aside(|walker| walker.under_binds(e, &domains));
        let value = self.rebuilt(e, kind);
        if !writes && !path.is_dead && path.steps.len() == start + steps {
            self.guard_binder(e, &value, None);
            return value;
        }
        let cause = Abstraction::Other("the calls in this expression", e.span);
        self.guard_binder(e, &value, Some(&cause));
        self.unknown("result", value.ty.clone(), e.span, &cause)
    }

    pub(super) fn scan<'a>(&self, nodes: impl IntoIterator<Item = Node<'a>>) -> Scan
    where
        Self: 'a,
    {
        Scan::of(self.model, self.activation.module, nodes)
    }

    /// The node over new binds, and how many steps it takes if its parts have no side effects.
    fn under_binds(&mut self, e: &Expr, domains: &[Domain]) -> (ExprKind, usize) {
        use ExprKind::*;
        let rebind = |(bind, domain): (&Bind, &Domain)| Bind {
            patterns: bind
                .patterns
                .iter()
                .map(|pattern| self.pattern(pattern))
                .collect(),
            domain: domain.clone(),
        };
        let mut binds = Vec::from_iter(e.binds().iter().zip(domains).map(rebind));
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
    fn guard_binder(&mut self, written: &Expr, e: &Expr, cause: Option<&Abstraction>) {
        let raise = |walker: &mut Self, kind: Kind, goal: &dyn Fn(&mut Self) -> Expr| match cause {
            Some(cause) => walker.raise_unstated(kind, e.span, cause),
            None => walker.raise(kind, e.span, goal),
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
                if cause.is_some() || !self.determines_value(key, value, binds) {
                    raise(self, Kind::MapSetCompatible, &|walker| {
                        walker.closed(Quantifier::Forall, |w| w.is_functional(written, binds))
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
    fn is_functional(&mut self, written: &Expr, binds: &[Bind]) -> Expr {
        let domains = Vec::from_iter(binds.iter().map(|bind| bind.domain.clone()));
        let maplets = [(); 2].map(|()| self.under_binds(written, &domains).0);
        let [
            ExprKind::MapComprehension { key, value, .. },
            ExprKind::MapComprehension {
                key: other_key,
                value: other_value,
                ..
            },
        ] = &maplets
        else {
            return truth(false, written.span);
        };
        implies(
            &relation(key, BinaryOp::Eq, other_key),
            &relation(value, BinaryOp::Eq, other_value),
        )
    }

    /// Whether maplets with equal keys are sure to have equal values.
    fn determines_value(&self, key: &Expr, value: &Expr, binds: &[Bind]) -> bool {
        let model = self.model;
        let has_twins = |ty: &Type| match *ty {
            Type::Named(id) | Type::Maximal(id) => {
                model[id].equality.is_some()
                    || model
                        .fields(id)
                        .iter()
                        .any(|field| field.ignored_by_equality)
            }
            _ => matches!(ty, Type::Parameter(_) | Type::Any),
        };
        let is_narrowed = Node::from(key)
            .expressions()
            .any(|e| matches!(e.kind, ExprKind::Narrow(_)));
        let is_of_sets = binds
            .iter()
            .all(|bind| matches!(bind.domain, Domain::Set(_)));
        let is_sure = !is_loose(value.into())
            && !model.types_within(&key.ty, true).into_iter().any(has_twins);
        names_all(key, binds) && (is_of_sets && !is_narrowed || is_sure)
    }
}

/// Whether a key is made of all that the binds name.
fn names_all(key: &Expr, binds: &[Bind]) -> bool {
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
