//! Sets, sequences and maps, as the operators of the theory.

use super::Translator;
use crate::prove::smt::script::forall;
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, is, ite, not, or};
use crate::types::{BinaryOp, Expr, Type, UnaryOp};

/// The longest enumeration that is built up one item at a time. Each step costs the solver an
/// instance of an axiom for each item, so a longer one is described instead.
const MAX_LISTED: usize = 3;
/// The longest enumeration whose items are told.
const MAX_DESCRIBED: usize = 128;

pub(super) fn between(low: &Term, number: &Term, high: &Term) -> Term {
    and([app!("<=", low, number), app!("<=", number, high)])
}

pub(super) fn is_index(index: &Term, sequence: &Term) -> Term {
    between(&1.into(), index, &app!("Len", sequence))
}

pub(super) fn is_key(key: &Term, map: &Term) -> Term {
    app!("In", key, app!("Dom", map))
}

pub(super) fn is_member(value: &Sorted, set: &Term) -> Term {
    match (set.operands("Range"), value.sort) {
        (Some([low, high]), Sort::Int | Sort::Real) => and([
            value.lies_in(Sort::Int),
            between(low, &value.to(Sort::Int), high),
        ]),
        _ => app!("In", value.boxed(), set),
    }
}

pub(super) fn slice(sequence: &Term, skipped: &Term, length: &Term) -> Term {
    app!("Slice", sequence, skipped, length)
}

impl Translator<'_> {
    /// A collection that an operator builds from an empty one.
    pub(super) fn listing(
        &mut self,
        empty: &str,
        add: &str,
        entries: impl Iterator<Item = impl AsRef<[Term]>>,
    ) -> Term {
        entries.fold(Term::atom(empty), |rest, entry| {
            let longer = Term::apply(add, [&[rest], entry.as_ref()].concat());
            self.script.share(Sort::Value.holding(longer)).term
        })
    }

    pub(super) fn sequence(&mut self, items: &[Term]) -> Term {
        if items.len() <= 1 {
            return self.listing("NoSeq", "Push", items.chunks(1));
        }
        let sequence = self.script.determined_by("seq", Sort::Value, items).term;
        let told = items.iter().enumerate().take(MAX_DESCRIBED);
        let places = told.map(|(at, item)| equal(&app!("At", sequence, (at + 1)), item));
        let length = equal(&app!("Len", sequence), &items.len().into());
        let description = and([is("ASeq", &sequence), length].into_iter().chain(places));
        let description = self.script.share_formula(description);
        self.know(description);
        sequence
    }

    pub(super) fn set_enumeration(&mut self, members: &[Expr]) -> Term {
        let members = self.all_boxed(members);
        members.iter().for_each(|member| self.note_element(member));
        if members.len() <= MAX_LISTED {
            return self.listing("NoSet", "Insert", members.chunks(1));
        }
        let set = self.script.determined_by("set", Sort::Value, &members).term;
        self.know(is("ASet", &set));
        self.enumerate(&set, &members);
        set
    }

    /// Tells a set's members.
    fn enumerate(&mut self, set: &Term, members: &[Term]) {
        let told = members.iter().take(MAX_DESCRIBED);
        self.know(and(told.map(|member| app!("In", member, set))));
        if members.len() > MAX_DESCRIBED {
            return;
        }
        let (variables, x) = self.scoped(|this| this.script.variable(Sort::Value).term);
        let is_listed = or(members.iter().map(|member| equal(&x, member)));
        self.know(forall(&variables, implies(&app!("In", x, set), &is_listed)));
        let (size, count) = (app!("Card", set), Term::from(members.len()));
        let is_constant = |member: &Term| {
            let is_scalar = matches!(member.head(), Some("Whole" | "Letter" | "Quote"));
            is_scalar && member.arguments().iter().all(|n| n.number().is_some())
        };
        let is_new = |at: usize| is_constant(&members[at]) && !members[..at].contains(&members[at]);
        let relation = if (0..members.len()).all(is_new) {
            "="
        } else {
            "<="
        };
        self.know(app!(relation, size, count));
    }

    pub(super) fn map_enumeration(&mut self, maplets: &[(Expr, Expr)]) -> Term {
        let pairs = maplets.iter().map(|(k, v)| [self.boxed(k), self.boxed(v)]);
        let pairs = Vec::from_iter(pairs);
        if pairs.len() > MAX_DESCRIBED {
            self.doubt();
        } else {
            self.demand(|_| {
                let earlier = |at| pairs[..at].iter().map(move |pair| (at, pair));
                and((0..pairs.len())
                    .flat_map(earlier)
                    .map(|(at, [key, value])| {
                        implies(&equal(key, &pairs[at][0]), &equal(value, &pairs[at][1]))
                    }))
            });
        }
        if pairs.len() <= MAX_LISTED {
            return self.listing("NoMap", "Put", pairs.iter());
        }
        let map = self
            .script
            .determined_by("map", Sort::Value, pairs.as_flattened())
            .term;
        let told = pairs.iter().take(MAX_DESCRIBED);
        self.know(is("AMap", &map));
        self.know(and(
            told.map(|[key, value]| equal(&app!("Get", map, key), value))
        ));
        let keys = Vec::from_iter(pairs.into_iter().map(|[key, _]| key));
        self.enumerate(&app!("Dom", map), &keys);
        map
    }

    pub(super) fn subsequence(&mut self, sequence: &Expr, from: &Expr, to: &Expr) -> Term {
        let sequence = self.boxed(sequence);
        let (from, to) = self.whole_bounds(from, to);
        let length = app!("Len", sequence);
        let skipped = ite(&app!("<", from, 1), &0.into(), &app!("-", from, 1));
        let last = ite(&app!("<", length, to), &length, &to);
        let [skipped, last] = [skipped, last].map(|n| self.script.share(Sort::Int.holding(n)).term);
        slice(&sequence, &skipped, &app!("-", last, skipped))
    }

    pub(super) fn item(&mut self, e: &Expr, sequence: &Expr, index: &Expr) -> Sorted {
        let (sequence, index) = (self.boxed(sequence), self.number(index));
        self.need(index.lies_in(Sort::Int));
        self.item_at(&sequence, &index.to(Sort::Int), &e.ty)
    }

    fn item_at(&mut self, sequence: &Term, index: &Term, ty: &Type) -> Sorted {
        self.need(is_index(index, sequence));
        self.typed(Sort::Value.holding(app!("At", sequence, index)), ty)
    }

    pub(super) fn lookup(&mut self, e: &Expr, map: &Expr, key: &Expr) -> Sorted {
        let (map, key) = (self.boxed(map), self.boxed(key));
        self.note_element(&key);
        self.need(is_key(&key, &map));
        self.typed(Sort::Value.holding(app!("Get", map, key)), &e.ty)
    }

    pub(super) fn note_element(&mut self, element: &Term) {
        if self.script.bound.is_empty() && !self.elements.contains(element) {
            self.elements.push(element.clone());
        }
    }

    pub(super) fn unary_on_collection(&mut self, e: &Expr, op: UnaryOp, operand: &Expr) -> Sorted {
        let x = self.boxed(operand);
        let length = app!("Len", x);
        let term = match op {
            UnaryOp::Card => return Sort::Int.holding(app!("Card", x)),
            UnaryOp::Len => return Sort::Int.holding(length),
            UnaryOp::Hd => return self.item_at(&x, &1.into(), &e.ty),
            UnaryOp::Tl => {
                self.need(app!(">", length, 0));
                slice(&x, &1.into(), &app!("-", length, 1))
            }
            UnaryOp::Inds => app!("Range", 1, length),
            UnaryOp::Power => app!("Power", x),
            UnaryOp::Dunion => app!("Dunion", x),
            UnaryOp::Dinter => {
                self.need(app!("In", app!("Pick", x), x));
                app!("Dinter", x)
            }
            UnaryOp::Elems => app!("Elems", x),
            UnaryOp::Reverse => app!("Reverse", x),
            UnaryOp::Conc => app!("Conc", x),
            UnaryOp::Dom => app!("Dom", x),
            UnaryOp::Rng => app!("Rng", x),
            UnaryOp::Merge => {
                self.doubt();
                app!("Merge", x)
            }
            UnaryOp::Inverse => {
                let is_injective = self.is_injective(&x);
                self.need(is_injective);
                app!("Inverse", x)
            }
            _ => return self.unknown(e),
        };
        Sort::Value.holding(term)
    }

    pub(super) fn is_injective(&mut self, map: &Term) -> Term {
        self.for_each_key(map, |_, key| {
            equal(&app!("Key", app!("Get", map, key), map), key)
        })
    }

    pub(super) fn for_each_key(
        &mut self,
        map: &Term,
        claim: impl FnOnce(&mut Self, &Term) -> Term,
    ) -> Term {
        let (variables, body) = self.scoped(|this| {
            let key = this.script.variable(Sort::Value).term;
            implies(&is_key(&key, map), &claim(this, &key))
        });
        forall(&variables, body)
    }

    pub(super) fn binary_on_collections(
        &mut self,
        e: &Expr,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
    ) -> Sorted {
        use BinaryOp::*;
        let value = self.value(left);
        let (a, b) = (value.boxed(), self.boxed(right));
        let members = self.model.members(&self.resolve(&left.ty));
        let is_map = members.iter().all(|ty| matches!(ty, Type::Map { .. }));
        let is_sequence = members.iter().all(|ty| matches!(ty, Type::Seq { .. }));
        let without =
            |map: &Term, keys: Term| app!("Restrict", map, app!("Minus", app!("Dom", map), keys));
        Sort::Value.holding(match op {
            InSet | NotInSet => {
                self.note_element(&a);
                if op == InSet {
                    self.hint_member(&value, &b);
                } else {
                    self.hint_stranger(&value, &b);
                }
                let is_in = is_member(&value, &b);
                return Sort::Bool.holding(if op == InSet { is_in } else { not(&is_in) });
            }
            Subset | ProperSubset => return Sort::Bool.holding(self.subset(op, &a, &b)),
            Union => app!("Union", a, b),
            Inter => app!("Inter", a, b),
            Difference => app!("Minus", a, b),
            Concat => match b.operands("Push") {
                Some([rest, last]) if rest.head() == Some("NoSeq") => app!("Push", a, last),
                _ => app!("Concat", a, b),
            },
            Munion => {
                let agree = self.for_each_key(&b, |_, key| {
                    let is_same = equal(&app!("Get", a, key), &app!("Get", b, key));
                    implies(&is_key(key, &a), &is_same)
                });
                self.need(agree);
                overridden(&a, &b)
            }
            Override if is_map => overridden(&a, &b),
            Override if is_sequence => {
                let indices = app!("Range", 1, app!("Len", a));
                self.demand(|_| app!("Subset", app!("Dom", b), indices));
                app!("Modify", a, b)
            }
            DomainTo => app!("Restrict", b, a),
            DomainBy => without(&b, a),
            RangeTo => app!("Restrict", a, app!("Preimage", a, b)),
            RangeBy => without(&a, app!("Preimage", a, b)),
            Compose if is_map => {
                self.need(app!("Subset", app!("Rng", b), app!("Dom", a)));
                app!("Compose", a, b)
            }
            _ => return self.unknown(e),
        })
    }

    fn subset(&mut self, op: BinaryOp, a: &Term, b: &Term) -> Term {
        self.hint_equal(a, b);
        let is_within = app!("Subset", a, b);
        if op == BinaryOp::Subset {
            return is_within;
        }
        let is_proper = and([is_within.clone(), not(&app!("Subset", b, a))]);
        self.know(implies(
            &and([is_within, app!("Subset", b, a)]),
            &equal(a, b),
        ));
        is_proper
    }
}

fn overridden(map: &Term, changes: &Term) -> Term {
    match changes.operands("Put") {
        Some([rest, key, value]) if rest.head() == Some("NoMap") => app!("Put", map, key, value),
        _ => app!("Override", map, changes),
    }
}
