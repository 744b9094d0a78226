//! Membership and cardinality.

use super::{Round, Rule};
use crate::prove::rules::term::{Op, Sort, Term};

/// The most members that are told apart in order to count them.
const MAX_COUNTED: usize = 4;

pub fn about(term: Term<'_>) -> Option<Term<'_>> {
    let (Op::Card, &[set]) = term.view() else {
        return None;
    };
    let is_counted = term.terms.raw(Op::Whole, &[term]) & term.at_least(0);
    Some(is_counted & (term.at_most(0) | term.witness().is_in(set)))
}

/// Whether `definition` says what is in the sets that an operator makes.
pub fn is_defined(op: &Op) -> bool {
    matches!(op.sort(), Some(Sort::Set)) && !matches!(op, Op::Dom)
}

/// What it is for a value to be in a set.
fn definition<'a>(value: Term<'a>, set: Term<'a>) -> Option<Term<'a>> {
    Some(match set.view() {
        (Op::Set | Op::Range, _) => value.is_in(set),
        (Op::Union, &[a, b]) => value.is_in(a) | value.is_in(b),
        (Op::Inter, &[a, b]) => value.is_in(a) & value.is_in(b),
        (Op::Difference, &[a, b]) => value.is_in(a) & !value.is_in(b),
        (Op::Collect(_), &[domain, _]) => domain.any(|member| value.is_in(set.instance(member))),
        (Op::PowerSet, &[a]) => value.has_sort(Sort::Set) & value.within(a),
        (Op::Dinter, &[sets]) => {
            sets.any(|set| value.is_in(set)) & sets.all(|set| value.is_in(set))
        }
        (Op::Elems, &[items]) => items.inds().any(|index| value.equals(items.at(index))),
        (Op::Rng, &[map]) => map.dom().any(|key| value.equals(map.get(key))),
        _ => return None,
    })
}

/// What the operator that makes a set says of its size.
fn count<'a>(size: Term<'a>, set: Term<'a>) -> Option<Term<'a>> {
    let terms = set.terms;
    let shared = |a: Term<'a>, b| a.binary(Op::Inter, b).card();
    Some(match set.view() {
        (Op::Set, []) => size.amounts_to(0),
        (Op::Set, members) if members.iter().all(|member| member.op.is_constant()) => {
            let distinct = rustc_hash::FxHashSet::from_iter(members);
            size.amounts_to(distinct.len() as i64)
        }
        (Op::Set, [first, rest @ ..]) if rest.len() < MAX_COUNTED => {
            let rest = terms.make(Op::Set, rest);
            size.amounts_to(first.is_in(rest).choose(rest.card(), rest.card() + 1))
        }
        (Op::Set, members) => size.at_least(1) & size.at_most(members.len() as i64),
        (Op::Range, &[low, high]) => {
            (low.is_whole() & high.is_whole()).implies(size.amounts_to((high - low + 1).max(0)))
        }
        (Op::Union, &[a, b]) => size.amounts_to(a.card() + b.card() - shared(a, b)),
        (Op::Difference, &[a, b]) => size.amounts_to(a.card() - shared(a, b)),
        (Op::Inter, &[a, b]) => {
            let by = |part: Term<'a>, other| {
                size.at_most(part.card()) & part.within(other).implies(size.amounts_to(part.card()))
            };
            let meets = |part: Term<'a>, other| part.any(|member| member.is_in(other));
            let is_inhabited = if b.op == Op::Set {
                meets(b, a)
            } else {
                meets(a, b)
            };
            by(b, a) & by(a, b) & is_inhabited.implies(size.at_least(1))
        }
        (Op::Collect(_), &[domain, part])
            if has_one_at_most(part) && !matches!(domain.op, Op::Universe(_)) =>
        {
            size.at_most(domain.card()) & set.all(|_| size.at_least(1))
        }
        (Op::Elems, &[items]) => {
            size.at_most(items.len()) & items.len().above(0).implies(size.at_least(1))
        }
        (Op::Rng, &[map]) => {
            size.at_most(map.dom().card()) & map.dom().card().above(0).implies(size.at_least(1))
        }
        (Op::PowerSet, _) => size.at_least(1),
        _ => return None,
    })
}

/// A subset is smaller, unless it is the whole.
fn is_smaller<'a>(a: Term<'a>, b: Term<'a>) -> Term<'a> {
    a.within(b)
        .implies(a.card().at_most(b.card()) & (a.card().below(b.card()) | b.within(a)))
}

fn has_one_at_most(set: Term) -> bool {
    match set.view() {
        (Op::Set, members) => members.len() <= 1,
        (Op::If, &[_, a, b]) => has_one_at_most(a) && has_one_at_most(b),
        _ => false,
    }
}

impl<'a> Round<'_, 'a> {
    pub(super) fn membership(&mut self, test: Term<'a>, value: Term<'a>, set: Term<'a>) {
        let graph = self.graph;
        let Some((is_in, why)) = graph.truth(test) else {
            return;
        };
        if !is_in && value.op.sort().is_some() && !value.op.is_constant() {
            // It differs from each member, and so in some part or amount.
            let tests = graph
                .uses(set)
                .filter(|&other| matches!(other.op, Op::In) && graph.is_true(other));
            for other in tests
                .filter(|other| graph.root(other.args[1]) == graph.root(set))
                .take(MAX_COUNTED)
            {
                let why = why | graph.find(other).1 | graph.why_equal(set, other.args[1]);
                self.speculate(Rule::Pair(other, test), why, || {
                    Some(!value.equals(other.args[0]))
                });
            }
        }
        for made in graph.class(set).filter(|made| is_defined(made.op())) {
            let why = why | graph.why_equal(set, made);
            let is_speculative = made != set && !matches!(made.op, Op::Set | Op::Range);
            let meaning = || definition(value, made);
            self.through((test, made), (is_in, why), is_speculative, meaning);
        }
    }

    /// What is in one of two equal sets is in the other, whether or not anything asks.
    pub(super) fn same_members(&mut self, set: Term<'a>) {
        let graph = self.graph;
        let others = graph
            .class(set)
            .filter(|&other| other != set && is_defined(other.op()));
        for other in others.filter(|_| !set.is_empty()).take(2) {
            let rule = Rule::Pair(set, other);
            self.derive(rule, graph.why_equal(set, other), || {
                Some(set.all(|member| member.is_in(other)))
            });
        }
    }

    pub(super) fn cardinality(&mut self, size: Term<'a>, set: Term<'a>) {
        let graph = self.graph;
        for made in graph.class(set).filter(|made| is_defined(made.op())) {
            let why = graph.why_equal(set, made) | graph.focus(size);
            self.through((size, made), (true, why), made != set, || count(size, made));
        }
        self.speculate(Rule::Pair(size, size), graph.focus(size), || {
            let (one, other) = (size.witness(), size.witness().witness());
            Some(size.at_most(1) | other.is_in(set) & !other.equals(one))
        });
        let mut members: Vec<Term> = Vec::new();
        for test in graph.uses(set).filter(|&test| graph.is_true(test)) {
            let (rule, why) = (Rule::Pair(size, test), graph.find(test).1.focus());
            match test.view() {
                (Op::In, &[member, own])
                    if graph.root(own) == graph.root(set) && members.len() < MAX_COUNTED =>
                {
                    self.derive(rule, why, || Some(test.implies(own.card().at_least(1))));
                    for &other in &members {
                        let are_two = || test & other.is_in(own) & !member.equals(other);
                        self.speculate(Rule::Pair(test, other), why, || {
                            Some(are_two().implies(own.card().at_least(2)))
                        });
                    }
                    members.push(member);
                }
                (Op::Subset, &[a, b]) => self.speculate(rule, why, || Some(is_smaller(a, b))),
                _ => {}
            }
        }
    }
}
