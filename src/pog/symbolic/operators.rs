//! The obligations of operators, and of other nodes that evaluate all their operands.

use super::Walker;
use crate::pog::formula::{self, *};
use crate::pog::{Abstraction, Kind, Origin};
use crate::source::Span;
use crate::types::*;

pub(super) fn is_map(ty: &Type) -> bool {
    matches!(ty, Type::Map { .. })
}

pub(super) fn is_sequence(ty: &Type) -> bool {
    matches!(ty, Type::Seq { .. })
}

pub(super) fn is_function(ty: &Type) -> bool {
    matches!(ty, Type::Function(_))
}

impl Walker<'_> {
    /// Raises what a node needs of its operands, which have been walked.
    pub(super) fn guard(&mut self, e: &Expr) {
        use BinaryOp::*;
        let site = e.span;
        match &e.kind {
            ExprKind::Undefined => self.require(site, |_| truth(false, site)),
            ExprKind::Narrow(value) => {
                self.raise(Kind::Subtype, site, |w| w.type_test(value, &e.ty))
            }
            // No type holds just the tuples, so nothing has narrowed the operand to them.
            ExprKind::TupleSelect(tuple, _)
                if self.model.members(&tuple.ty).contains(&Type::Any) =>
            {
                self.require(site, |_| truth(false, site))
            }
            ExprKind::Unary(op, operand) => self.guard_unary(site, *op, operand),
            ExprKind::Binary(Divide | Div | Rem | Mod, _, divisor) => self.non_zero(site, divisor),
            ExprKind::Binary(Lt | Le | Gt | Ge, a, b) => self.ordered(site, a, b),
            ExprKind::Binary(Munion, a, b) => {
                self.raise(Kind::MapCompatible, site, |w| w.agree(a, b))
            }
            ExprKind::Binary(Override, a, b) => self.modification(site, a, b),
            ExprKind::Binary(Compose, a, b) => self.composition(site, a, b),
            ExprKind::Binary(Iterate, a, b) => self.iteration(site, a, b),
            ExprKind::MapEnum(maplets) if maplets.len() > 1 => self.maplets(site, maplets),
            ExprKind::Record(id, _) => self.record(e, *id),
            ExprKind::Mu(record, changes) => self.mu(site, record, changes),
            ExprKind::SeqApply(sequence, index) => self.index(site, sequence, index),
            ExprKind::MapApply(map, key) => self.key(site, map, key),
            _ => {}
        }
    }

    /// `is_(value, ty)`, which is unknown once an invariant would read a variable that has changed.
    pub(super) fn type_test(&mut self, value: &Expr, ty: &Type) -> Expr {
        let is_stale = |part: &Type| match part {
            Type::Named(id) => self.model[*id].invariant.is_some_and(|invariant| {
                let reads = &self.effects.footprint(Origin::Function(invariant)).reads;
                reads.iter().any(|&id| self.has_changed(id))
            }),
            _ => false,
        };
        if self.follows_state && self.model.types_within(ty, false).into_iter().any(is_stale) {
            let cause = Abstraction::Other("this type's invariant", value.span);
            return self.unknown("fits", Type::Bool, value.span, &cause);
        }
        is(value, ty)
    }

    pub(super) fn index(&mut self, site: Span, sequence: &Expr, index: &Expr) {
        self.raise(Kind::SequenceApply, site, |_| {
            relation(index, BinaryOp::InSet, &inds(sequence))
        });
    }

    pub(super) fn key(&mut self, site: Span, map: &Expr, key: &Expr) {
        self.raise(Kind::MapApply, site, |w| {
            relation(key, BinaryOp::InSet, &dom(w.model, map))
        });
    }

    /// Walks the case that a value is of the part of its type that passes a test, if it can be.
    pub(super) fn where_it_is(
        &mut self,
        value: &Expr,
        test: impl Fn(&Type) -> bool,
        walk: impl FnOnce(&mut Self, &Expr),
    ) {
        let Some(part) = part_of(self.model, &value.ty, test) else {
            return;
        };
        self.aside(|walker| {
            if !walker.model.is_subtype(&value.ty, &part) {
                walker.assume(is(value, &part));
            }
            walk(walker, &narrow(walker.model, value, &part));
        });
    }

    fn guard_unary(&mut self, site: Span, op: UnaryOp, operand: &Expr) {
        let members = self.model.members(&operand.ty);
        let is_never_empty = members.iter().all(|member| {
            matches!(
                member,
                Type::Seq {
                    non_empty: true,
                    ..
                } | Type::Set {
                    non_empty: true,
                    ..
                }
            )
        });
        let differs_from = |empty| move |_: &mut Self| relation(operand, BinaryOp::Ne, &empty);
        match op {
            UnaryOp::Hd | UnaryOp::Tl if !is_never_empty => {
                self.raise(
                    Kind::NonEmptySequence,
                    site,
                    differs_from(empty_sequence(site)),
                );
            }
            UnaryOp::Dinter if !is_never_empty => {
                self.raise(Kind::NonEmptySet, site, differs_from(empty_set(site)));
            }
            UnaryOp::Merge => self.raise(Kind::MapSetCompatible, site, |walker| {
                let ty = element_type(walker.model, &operand.ty);
                let [a, b] = ["m", "m"].map(|name| walker.fresh(name, ty.clone(), site));
                let bind = Bind {
                    patterns: vec![pattern_of(&a), pattern_of(&b)],
                    domain: Domain::Set(operand.clone()),
                };
                quantified(Quantifier::Forall, vec![bind], &walker.agree(&a, &b))
            }),
            _ => {}
        }
    }

    /// Walks the operand of `inverse`, whose check has a kind of its own.
    pub(super) fn injective(&mut self, map: &Expr) -> Expr {
        let ExprKind::Narrow(operand) = &map.kind else {
            return self.expr(map);
        };
        let (value, ty) = (self.expr(operand), self.ty(&map.ty));
        self.raise(Kind::TypeInvariant, map.span, |_| is(&value, &ty));
        self.rebuilt(map, ExprKind::Narrow(value))
    }

    fn non_zero(&mut self, site: Span, divisor: &Expr) {
        if !self.model.is_subtype(&divisor.ty, &Type::NAT1) && !is_non_zero_literal(divisor) {
            self.raise(Kind::NonZero, site, |_| {
                relation(divisor, BinaryOp::Ne, &number(0, site))
            });
        }
    }

    /// Both operands must be numbers, or both of one type that has an `ord` clause.
    fn ordered(&mut self, site: Span, left: &Expr, right: &Expr) {
        let model = self.model;
        let order = model.order_of(&left.ty);
        if order.is_some() && order == model.order_of(&right.ty) {
            return;
        }
        let has_order = |ty: &Type| model.order_of(ty).is_some();
        let parts = [left, right]
            .into_iter()
            .flat_map(|operand| model.types_within(&operand.ty, false));
        let mut candidates = vec![Type::REAL];
        candidates.extend(parts.filter(|ty| has_order(ty)).cloned());
        let both = |ty: &Type, test: fn(&Model, &Type, &Type) -> bool| {
            test(model, &left.ty, ty) && test(model, &right.ty, ty)
        };
        if candidates.iter().any(|ty| both(ty, Model::is_subtype)) {
            return;
        }
        candidates.retain(|ty| both(ty, Model::is_possibly));
        candidates.sort();
        candidates.dedup();
        self.raise(Kind::Ordered, site, |_| {
            let fit = |ty: &Type| {
                let unsure = [left, right]
                    .into_iter()
                    .filter(|e| !model.is_subtype(&e.ty, ty));
                all(unsure.map(|operand| is(operand, ty)), site)
            };
            any(candidates.iter().map(fit), site)
        });
    }

    /// Two maps give equal values for each key that they share.
    fn agree(&mut self, a: &Expr, b: &Expr) -> Expr {
        let (left, right) = (dom(self.model, a), dom(self.model, b));
        let shared = binary(&left, BinaryOp::Inter, &right, left.ty.clone());
        let key = self.fresh("k", map_types(self.model, &a.ty).0, a.span);
        let values = [a, b].map(|map| map_apply(self.model, map, &key));
        let same = relation(&values[0], BinaryOp::Eq, &values[1]);
        quantified(Quantifier::Forall, vec![set_bind(&key, &shared)], &same)
    }

    fn maplets(&mut self, site: Span, maplets: &[(Expr, Expr)]) {
        /// Up to this many maplets are compared pair by pair, which reads best.
        const FEW: usize = 4;
        self.raise(Kind::MapSequenceCompatible, site, |walker| {
            let agree = |(k1, v1): &(Expr, Expr), (k2, v2): &(Expr, Expr)| {
                implies(
                    &relation(k1, BinaryOp::Eq, k2),
                    &relation(v1, BinaryOp::Eq, v2),
                )
            };
            if maplets.len() <= FEW {
                let pairs =
                    (0..maplets.len()).flat_map(|i| (i + 1..maplets.len()).map(move |j| (i, j)));
                return all(pairs.map(|(i, j)| agree(&maplets[i], &maplets[j])), site);
            }
            let pairs = maplets
                .iter()
                .map(|(k, v)| bundle(&[k.clone(), v.clone()], site));
            let key = Type::union(maplets.iter().map(|(key, _)| key.ty.clone()));
            let value = Type::union(maplets.iter().map(|(_, value)| value.ty.clone()));
            let ty = Type::set(Type::Product([key.clone(), value].into()));
            let pairs = walker.named(
                "maplets",
                ty.clone(),
                &Expr::new(ExprKind::SetEnum(pairs.collect()), ty, site),
            );
            walker.has_distinct_keys(&pairs, key)
        });
    }

    /// A set of pairs has as many first components as members.
    fn has_distinct_keys(&mut self, pairs: &Expr, key_type: Type) -> Expr {
        let key = self.fresh("k", key_type.clone(), pairs.span);
        let ignored = Pattern {
            kind: PatternKind::Ignore,
            span: pairs.span,
        };
        let pattern = Pattern {
            kind: PatternKind::Tuple(vec![pattern_of(&key), ignored]),
            span: pairs.span,
        };
        let binds = vec![Bind {
            patterns: vec![pattern],
            domain: Domain::Set(pairs.clone()),
        }];
        let keys = ExprKind::SetComprehension {
            element: key,
            binds,
            filter: None,
        };
        let keys = Expr::new(keys, Type::set(key_type), pairs.span);
        let [keys, pairs] = [&keys, pairs].map(|set| unary(UnaryOp::Card, set, Type::NAT));
        relation(&keys, BinaryOp::Eq, &pairs)
    }

    fn modification(&mut self, site: Span, target: &Expr, changes: &Expr) {
        self.where_it_is(target, is_sequence, |walker, sequence| {
            walker.raise(Kind::SequenceModification, site, |w| {
                relation(&dom(w.model, changes), BinaryOp::Subset, &inds(sequence))
            });
        });
    }

    fn record(&mut self, e: &Expr, id: TypeId) {
        if self.model[id].invariant.is_some() && !matches!(e.ty, Type::Maximal(_)) {
            let raw = Expr::new(e.kind.clone(), Type::Maximal(id), e.span);
            self.raise(Kind::Subtype, e.span, |walker| {
                walker.meets_invariant(id, &raw)
            });
        }
    }

    fn mu(&mut self, site: Span, record: &Expr, changes: &[(crate::source::Symbol, Expr)]) {
        for member in self.model.members(&record.ty) {
            let (Type::Named(id) | Type::Maximal(id)) = member else {
                continue;
            };
            self.where_it_is(
                record,
                |ty| *ty == member,
                |walker, record| {
                    let fields = walker.model.fields(id);
                    for (name, value) in changes {
                        let field = fields
                            .iter()
                            .find(|field| field.name.as_ref() == Some(name));
                        let ty = field.map_or(&Type::Never, |field| &field.ty);
                        if !walker.model.is_subtype(&value.ty, ty) {
                            walker.raise(Kind::Subtype, site, |_| is(value, ty));
                        }
                    }
                    if walker.model[id].invariant.is_some() {
                        walker.raise(Kind::Subtype, site, |walker| {
                            let changed = walker.changed_record(id, record, changes);
                            walker.meets_invariant(id, &changed)
                        });
                    }
                },
            );
        }
    }

    /// A record with some fields replaced, whose invariant is not yet known to hold.
    pub(super) fn changed_record(
        &mut self,
        id: TypeId,
        record: &Expr,
        changes: &[(crate::source::Symbol, Expr)],
    ) -> Expr {
        let record = self.stable("r", record);
        let fields = self
            .model
            .fields(id)
            .iter()
            .enumerate()
            .map(|(index, field)| {
                let change = changes
                    .iter()
                    .rev()
                    .find(|(name, _)| field.name.as_ref() == Some(name));
                match change {
                    Some((_, value)) => narrow(self.model, value, &field.ty),
                    None => formula::field(self.model, &record, id, index),
                }
            });
        Expr::new(
            ExprKind::Record(id, fields.collect()),
            Type::Maximal(id),
            record.span,
        )
    }
}

pub(super) fn is_non_zero_literal(e: &Expr) -> bool {
    match &e.kind {
        ExprKind::Literal(Literal::Number(value)) => !value.is_zero(),
        ExprKind::Unary(UnaryOp::Minus, operand) => is_non_zero_literal(operand),
        _ => false,
    }
}

/// `pre_(f, …)`.
pub(super) fn accepts(function: &Expr, arguments: &[Expr]) -> Expr {
    Expr::new(
        ExprKind::Precondition(function.clone(), arguments.to_vec()),
        Type::Bool,
        function.span,
    )
}
