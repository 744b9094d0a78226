//! VDM's `=` and `<`, which differ from the solver's where a type has a clause or a `:-` field.

use super::Translator;
use super::collections::{is_index, is_key};
use super::vocabulary::{Composite, Meaning};
use crate::pog::formula::{element_type, is_loose, map_types};
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, is, not, or, part};
use crate::types::*;

/// How deep inside two values a difference is looked for.
const MAX_DIFFERENCE_DEPTH: usize = 3;

/// How far equal values of a type may differ, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Identical,
    /// In the `:-` fields of records.
    IgnoredFields,
    /// As the `eq` clauses of records say.
    RecordClause,
    /// As the `eq` clause of an alias says, even of a value that does not have the alias's type.
    AliasClause,
}

impl Translator<'_> {
    fn likeness(&self, ty: &Type) -> Likeness {
        let of_definition = |named: &TypeDefinition| match (&named.shape, named.equality) {
            (Shape::Alias(_), Some(_)) => Likeness::AliasClause,
            (Shape::Record(_), Some(_)) => Likeness::RecordClause,
            (Shape::Record(fields), _) if fields.iter().any(|f| f.ignored_by_equality) => {
                Likeness::IgnoredFields
            }
            _ => Likeness::Identical,
        };
        let of_part = |ty: &Type| match ty {
            Type::Named(id) | Type::Maximal(id) => Some(of_definition(&self.model[*id])),
            Type::Any | Type::Invalid => self.model.types.iter().map(of_definition).max(),
            Type::Parameter(_) if !self.licence.plain_parameters => Some(Likeness::AliasClause),
            _ => None,
        };
        let parts = self.model.types_within(ty, true).into_iter();
        parts
            .filter_map(of_part)
            .max()
            .unwrap_or(Likeness::Identical)
    }

    /// Whether equal values of a type are the same.
    pub(super) fn is_plain(&self, ty: &Type) -> bool {
        self.likeness(ty) == Likeness::Identical
    }

    /// Whether an operator on collections compares values that may be equal and yet differ, so that
    /// the theory does not describe it. Comprehensions over loose patterns are as far beyond it.
    pub(super) fn has_own_equality(&self, e: &Expr) -> bool {
        use {BinaryOp::*, ExprKind as E, UnaryOp::*};
        let whole = |e: &Expr| self.resolve(&e.ty);
        let key = |e: &Expr| map_types(self.model, &whole(e)).0;
        let compared = match &e.kind {
            E::SetEnum(members) if members.len() > 1 => vec![whole(e)],
            E::MapEnum(maplets) if maplets.len() > 1 => vec![whole(e)],
            E::SetComprehension { binds, .. } | E::MapComprehension { binds, .. } => {
                if binds.iter().any(has_loose_pattern) {
                    return true;
                }
                vec![whole(e)]
            }
            E::Unary(Dunion | Dinter | Elems | Rng | Merge, _) => vec![whole(e)],
            E::Token(operand) | E::Unary(Inverse, operand) => vec![whole(operand)],
            E::MapApply(map, index) => vec![key(map), whole(index)],
            E::Binary(Override, a, b) => vec![key(a), key(b)],
            E::Binary(DomainTo | DomainBy, set, map) => vec![whole(set), key(map)],
            E::Binary(
                InSet | NotInSet | Subset | ProperSubset | Union | Inter | Difference | Munion
                | RangeTo | RangeBy | Compose,
                a,
                b,
            ) => vec![whole(a), whole(b)],
            _ => return false,
        };
        !compared.iter().all(|ty| self.is_plain(ty))
    }

    /// The value of such an operator. A test gives the same answer on the same operands.
    pub(super) fn uninterpreted(&mut self, e: &Expr) -> Sorted {
        let (op, left, right) = match &e.kind {
            ExprKind::Binary(op, left, right) if e.ty == Type::Bool => (*op, left, right),
            _ => return self.unknown(e),
        };
        let (a, b) = (self.value(left), self.value(right));
        let types = [&left.ty, &right.ty].map(|ty| self.resolve(ty));
        let tested = if op == BinaryOp::NotInSet {
            BinaryOp::InSet
        } else {
            op
        };
        let holds = self.relation(tested.text(), [&a, &b], types.each_ref());
        if tested == BinaryOp::InSet && self.is_reflexive(types.each_ref()) {
            self.know(implies(&app!("In", a.boxed(), b.boxed()), &holds));
        }
        Sort::Bool.holding(if op == tested { holds } else { not(&holds) })
    }

    fn is_reflexive(&self, types: [&Type; 2]) -> bool {
        types
            .iter()
            .all(|ty| self.likeness(ty) <= Likeness::IgnoredFields)
    }

    fn relation(&mut self, name: &'static str, values: [&Sorted; 2], types: [&Type; 2]) -> Term {
        self.doubt();
        let meaning = Meaning::Operator(name, types.map(Type::clone).into());
        let operands = values.map(|value| Sort::Value.holding(value.boxed()));
        self.mention(meaning, "related", &operands, Sort::Bool)
            .0
            .term
    }

    /// VDM's `=` on values of two static types.
    pub(super) fn equal(&mut self, [a, b]: [&Sorted; 2], types: [&Type; 2]) -> Term {
        let [left, right] = types.map(|ty| self.likeness(ty));
        if left.min(right) == Likeness::Identical && left.max(right) < Likeness::AliasClause {
            return self.identical([a, b], types);
        }
        let clauses = types.map(|ty| self.model.equality_of(ty));
        if let Some(clause) = clauses[0].filter(|_| clauses[0] == clauses[1]) {
            return self.ask(clause, &[a.clone(), b.clone()]);
        }
        if let (Type::Named(id), None) = (types[0], clauses[0])
            && types[0] == types[1]
            && self.model.aliased(types[0]).is_none()
        {
            return self.equal_fields(*id, [a, b]);
        }
        let is_equal = self.relation("=", [a, b], types);
        if self.is_reflexive(types) {
            self.know(implies(&equal(&a.boxed(), &b.boxed()), &is_equal));
        }
        is_equal
    }

    fn equal_fields(&mut self, id: TypeId, records: [&Sorted; 2]) -> Term {
        let constructor = self.constructor(Composite::Record(id));
        let fields = self.model.fields(id).iter().enumerate();
        let mut so_far = Term::from(true);
        for (at, field) in fields.filter(|(_, field)| !field.ignored_by_equality) {
            let [a, b] = records.map(|r| Sort::Value.holding(part(&constructor, at, &r.term)));
            let types = [&field.ty; 2];
            let is_equal = self.guarded(&so_far, |this| match this.is_plain(&field.ty) {
                true => this.identical([&a, &b], types),
                false => this.relation("=", [&a, &b], types),
            });
            so_far = and([so_far, is_equal]);
        }
        so_far
    }

    fn identical(&mut self, [a, b]: [&Sorted; 2], types: [&Type; 2]) -> Term {
        self.hint_equal(&a.boxed(), &b.boxed());
        let sort = a.sort.join(b.sort);
        let is_same = equal(&a.to(sort), &b.to(sort));
        let is_simple = |ty: &Type| !self.holds_collection(ty);
        if sort == Sort::Value && !types.into_iter().any(is_simple) {
            let ty = Type::union(types.map(Type::clone));
            let is_empty =
                |it: &Sorted| matches!(it.term.head(), Some("NoSet" | "NoSeq" | "NoMap"));
            let depth = if is_empty(a) || is_empty(b) {
                1
            } else {
                MAX_DIFFERENCE_DEPTH
            };
            let differ = self.difference([&a.term, &b.term], &ty, depth);
            let extensionality = self.script.share_formula(or([is_same.clone(), differ]));
            self.know(extensionality);
        }
        is_same
    }

    fn holds_collection(&self, ty: &Type) -> bool {
        let mut parts = self.model.types_within(ty, true).into_iter();
        parts.any(|ty| matches!(ty, Type::Set { .. } | Type::Seq { .. } | Type::Map { .. }))
    }

    /// What is true of any two values that are not the same: collections differ somewhere. The type
    /// only says where to look.
    fn difference(&mut self, [a, b]: [&Term; 2], ty: &Type, depth: usize) -> Term {
        let mut facts = vec![not(&equal(a, b))];
        if depth == 0 || !self.holds_collection(ty) {
            return and(facts);
        }
        let mut seen = Vec::new();
        for member in self.model.members(ty) {
            let constructor = match &member {
                Type::Set { .. } => "ASet".into(),
                Type::Seq { .. } => "ASeq".into(),
                Type::Map { .. } => "AMap".into(),
                _ => match Composite::of(self.model, &member) {
                    Some((composite, _)) => self.constructor(composite),
                    None => continue,
                },
            };
            if !seen.contains(&constructor) {
                let inside = self.difference_inside([a, b], &member, ty, depth - 1);
                facts.push(implies(
                    &and([is(&constructor, a), is(&constructor, b)]),
                    &inside,
                ));
                seen.push(constructor);
            }
        }
        self.script.share_formula(and(facts))
    }

    fn difference_inside(
        &mut self,
        [a, b]: [&Term; 2],
        member: &Type,
        ty: &Type,
        depth: usize,
    ) -> Term {
        let sets_differ = |a: &Term, b: &Term| {
            let strays = [(a, b), (b, a)].map(|(a, b)| {
                let stray = app!("Stray", a, b);
                and([app!("In", stray, a), not(&app!("In", stray, b))])
            });
            or(strays)
        };
        match member {
            Type::Set { .. } => sets_differ(a, b),
            Type::Seq { .. } => {
                let at = app!("Mismatch", a, b);
                let items = [a, b].map(|sequence| app!("At", sequence, at));
                let differ =
                    self.difference(items.each_ref(), &element_type(self.model, ty), depth);
                let lengths_differ = not(&equal(&app!("Len", a), &app!("Len", b)));
                or([lengths_differ, and([is_index(&at, a), differ])])
            }
            Type::Map { .. } => {
                let key = app!("Clash", a, b);
                let values = [a, b].map(|map| app!("Get", map, key));
                let differ =
                    self.difference(values.each_ref(), &map_types(self.model, ty).1, depth);
                let is_shared = and([is_key(&key, a), is_key(&key, b), differ]);
                or([sets_differ(&app!("Dom", a), &app!("Dom", b)), is_shared])
            }
            _ => {
                let Some((composite, types)) = Composite::of(self.model, member) else {
                    return true.into();
                };
                let constructor = self.constructor(composite);
                or(types.iter().enumerate().map(|(at, ty)| {
                    let parts = [a, b].map(|whole| part(&constructor, at, whole));
                    self.difference(parts.each_ref(), ty, depth)
                }))
            }
        }
    }

    pub(super) fn ordering(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Term {
        let (mut a, mut b) = (self.value(left), self.value(right));
        if matches!(op, BinaryOp::Gt | BinaryOp::Ge) {
            std::mem::swap(&mut a, &mut b);
        }
        let is_strict = matches!(op, BinaryOp::Lt | BinaryOp::Gt);
        let name = if is_strict { "<" } else { "<=" };
        let types = [&left.ty, &right.ty].map(|ty| self.resolve(ty));
        let types = types.each_ref();
        if !types.iter().any(|ty| self.may_have_order(ty)) {
            let (a, b) = (self.as_number(a), self.as_number(b));
            self.hint_order(&a, &b, is_strict);
            let sort = a.sort.join(b.sort);
            return app!(name, a.to(sort), b.to(sort));
        }
        let clauses = types.map(|ty| self.model.order_of(ty));
        let Some(clause) = clauses[0].filter(|_| clauses[0] == clauses[1]) else {
            self.tells_equals_apart = true;
            return self.relation(name, [&a, &b], types);
        };
        let is_less = self.ask(clause, &[a.clone(), b.clone()]);
        if is_strict {
            return is_less;
        }
        let is_equal = self.guarded(&not(&is_less), |this| this.equal([&a, &b], [types[0]; 2]));
        or([is_less, is_equal])
    }

    pub(super) fn may_have_order(&self, ty: &Type) -> bool {
        let mut parts = self.model.types_within(ty, false).into_iter();
        parts.any(|ty| match ty {
            Type::Named(id) | Type::Maximal(id) => self.model[*id].order.is_some(),
            _ => matches!(ty, Type::Parameter(_) | Type::Any | Type::Invalid),
        })
    }
}

pub(super) fn has_loose_pattern(bind: &Bind) -> bool {
    bind.patterns.iter().any(|pattern| is_loose(pattern.into()))
}
