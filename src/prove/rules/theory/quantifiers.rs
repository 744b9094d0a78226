//! Chooses the values on which to try a formula that holds for all: those at hand in its domain,
//! and those that its body points to.

use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

use super::{Round, Rule};
use crate::prove::rules::term::{Linear, Op, Sort, Term};
use crate::types::{Model, Type};

/// The most values that one quantifier is tried on.
const MAX_INSTANCES: usize = 24;
/// How many operators deep a domain is searched for members.
const MAX_DEPTH: u32 = 4;

/// What a body says of the values that matter to it.
#[derive(Default)]
pub struct Hints<'a> {
    /// Values that the variable is equated with.
    values: Vec<Term<'a>>,
    /// Numbers that it is compared with.
    bounds: Vec<Term<'a>>,
    /// Sets that it is tested for being in.
    sets: Vec<Term<'a>>,
    /// Sequences that it indexes, each with what is added to it.
    sequences: Vec<(Term<'a>, Term<'a>)>,
    /// Values that a part of it is equated with.
    parts: Vec<(usize, Term<'a>)>,
    /// Calls that it is an argument of, each with its place.
    calls: Vec<(Term<'a>, usize)>,
    /// The numbers by which it is compared with every member of a set, each as a binder over the set.
    keys: Vec<Term<'a>>,
}

impl<'a> Hints<'a> {
    fn of(quantifier: Term<'a>) -> Hints<'a> {
        let (terms, index) = (quantifier.terms, quantifier.op.variable().unwrap_or(0));
        let variable = terms.leaf(Op::Bound(index));
        let mut hints = Hints::default();
        let (mut pending, mut seen) = (vec![quantifier.args[1]], FxHashSet::default());
        while let Some(term) = pending.pop() {
            if term.mentions(index) && seen.insert(term) {
                pending.extend(term.args().iter().rev());
                hints.note(term, variable);
                hints.keys.extend(keys(term, index));
            }
        }
        hints
    }

    fn note(&mut self, term: Term<'a>, variable: Term<'a>) {
        match term.view() {
            (Op::Equal, &[a, b]) => {
                let (open, closed) = if a.is_closed() { (b, a) } else { (a, b) };
                match open.view() {
                    _ if !closed.is_closed() => {}
                    _ if open == variable => self.values.push(closed),
                    (Op::Part(index), &[whole]) if whole == variable => {
                        self.parts.push((*index, closed))
                    }
                    (Op::Sum(_), _) => self.values.extend(root_of(open - closed, variable)),
                    (Op::Make(_), parts) => self.values.extend(
                        parts
                            .iter()
                            .position(|&part| part == variable)
                            .map(|index| closed.part(index)),
                    ),
                    _ => {}
                }
            }
            (Op::NonNegative | Op::Zero, &[sum]) => self.bounds.extend(root_of(sum, variable)),
            (Op::In, &[member, set]) if member == variable && set.is_closed() => {
                self.sets.push(set)
            }
            (Op::Subset, &[a, b]) if a == variable && b.is_closed() => self.values.push(b),
            (Op::Subset, &[a, b]) if b == variable && a.is_closed() => self.values.push(a),
            (Op::At, &[sequence, index])
                if sequence.is_closed() && (index - variable).is_closed() =>
            {
                self.sequences.push((sequence, index - variable));
            }
            (Op::Apply, [function, arguments @ ..]) if function.is_closed() => {
                let place = arguments.iter().position(|&argument| argument == variable);
                self.calls.extend(place.map(|place| (*function, place + 1)));
            }
            _ => {}
        }
    }
}

/// The sums that a quantifier over a set compares with something that depends on a variable.
fn keys(quantifier: Term<'_>, variable: u32) -> Vec<Term<'_>> {
    let (Op::Forall(own), &[set, body]) = quantifier.view() else {
        return Vec::new();
    };
    let (mut pending, mut found) = (vec![body], Vec::new());
    while let Some(term) = pending.pop().filter(|_| !matches!(set.op, Op::Universe(_))) {
        match term.view() {
            (Op::And | Op::Not, parts) => pending.extend(parts),
            (Op::NonNegative, &[sum]) if sum.mentions(variable) && sum.mentions(*own) => {
                let mut key = Linear::of(sum);
                key.parts.retain(|(part, _)| part.mentions(*own));
                let key = key.term(sum.terms);
                found.extend([key, -key].map(|key| sum.terms.raw(Op::Collect(*own), &[set, key])));
            }
            _ => {}
        }
    }
    found.retain(|key| key.is_closed());
    found
}

/// A set is finite, so one of its members has the least key.
fn has_least(key: Term<'_>) -> Term<'_> {
    let (set, least) = (key.args[0], key.witness());
    set.all(|member| least.is_in(set) & key.instance(least).at_most(key.instance(member)))
}

/// The value of a variable that makes a sum zero.
fn root_of<'a>(sum: Term<'a>, variable: Term<'a>) -> Option<Term<'a>> {
    let (_, factor) = Linear::of(sum)
        .parts
        .into_iter()
        .find(|(part, _)| *part == variable)?;
    Some(variable - sum.scaled(&(RBig::ONE / factor))).filter(|root| root.is_closed())
}

impl<'a> Round<'_, 'a> {
    pub(super) fn instantiate(&mut self, quantifier: Term<'a>) {
        let (graph, domain) = (self.graph, quantifier.args[0]);
        self.search.terms.age.set(quantifier.age + 1);
        let hints = self.search.memory.hints.entry(quantifier);
        let hints = hints
            .or_insert_with(|| Hints::of(quantifier).into())
            .clone();
        let mut values = self.pointed_to(&hints, domain);
        for &key in &hints.keys {
            self.derive(Rule::Pair(quantifier, key), graph.focus(quantifier), || {
                Some(has_least(key))
            });
            values.push(key.witness());
        }
        self.search.terms.age.set(quantifier.age + 1);
        match domain.op() {
            // A value that the body names is likelier than any other.
            Op::Universe(_) | Op::Range
                if hints.values.iter().any(|value| !value.op.is_constant())
                    && !self.search.may_build_on(3) => {}
            Op::Universe(ty) => self.inhabitants(ty, &hints, &mut values),
            Op::Range if !hints.sequences.is_empty() => {}
            _ => self.members(domain, MAX_DEPTH, &mut values),
        }
        let mut seen = FxHashSet::default();
        values.sort_by_key(|value| value.age);
        values.retain(|&value| seen.insert(graph.root(value)));
        for value in values.into_iter().take(MAX_INSTANCES) {
            let rule = Rule::Instance(quantifier, value);
            if self.is_new(rule) && self.search.may_build_on(quantifier.age.max(value.age)) {
                let known = self.search.memory.instances.entry((quantifier, value));
                let instance = known
                    .or_insert_with(|| value.is_in(domain).implies(quantifier.instance(value)));
                let why = graph.find(quantifier).1 | graph.focus(value);
                self.found.push((rule, *instance, why));
            }
        }
    }

    fn pointed_to(&self, hints: &Hints<'a>, domain: Term<'a>) -> Vec<Term<'a>> {
        let mut values = hints.values.clone();
        values.retain(|value| {
            !matches!(value.op, Op::Bool(_)) || matches!(domain.op, Op::Universe(_))
        });
        for &(sequence, offset) in &hints.sequences {
            values.extend(
                self.indices(sequence, 2)
                    .into_iter()
                    .map(|index| index - offset),
            );
        }
        for &set in &hints.sets {
            self.members(set, 2, &mut values);
        }
        for &(function, place) in &hints.calls {
            let calls = self.graph.applications(Op::Apply, function);
            values.extend(calls.filter_map(|call| call.args.get(place).copied()));
        }
        values
    }

    /// Adds the terms that may be in a set.
    fn members(&self, set: Term<'a>, depth: u32, found: &mut Vec<Term<'a>>) {
        let graph = self.graph;
        let tests = graph
            .uses(set)
            .filter(|&test| matches!(test.op, Op::In) && graph.is_true(test));
        found.extend(
            tests
                .filter(|test| graph.root(test.args[1]) == graph.root(set))
                .map(|test| test.args[0]),
        );
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.search.is_exhausted()) else {
            return;
        };
        let inner = |set| {
            let mut members = Vec::new();
            self.members(set, depth, &mut members);
            members.truncate(MAX_INSTANCES);
            members
        };
        let own = (!graph.contains(set)).then_some(set);
        for made in graph.class(set).chain(own) {
            match made.view() {
                (Op::Set, members) => found.extend(members),
                (Op::Union | Op::Inter, &[a, b]) | (Op::If, &[_, a, b]) => {
                    found.extend([a, b].into_iter().flat_map(inner))
                }
                (Op::Difference, &[a, _]) => found.extend(inner(a)),
                (Op::Range, &[low, high]) => found.extend(self.integers().chain([low, high])),
                (Op::Dom, &[map]) => {
                    found.extend(graph.applications(Op::Get, map).map(|value| value.args[1]))
                }
                (Op::Rng, &[map]) => {
                    found.extend(inner(map.dom()).into_iter().map(|key| map.get(key)))
                }
                (Op::Elems, &[items]) => found.extend(
                    self.indices(items, 2)
                        .into_iter()
                        .map(|index| items.at(index)),
                ),
                (Op::PowerSet, &[whole]) => found.extend([whole, set.terms.leaf(Op::Set)]),
                (Op::Collect(_), &[domain, _]) => {
                    found.extend(
                        inner(domain)
                            .into_iter()
                            .flat_map(|member| inner(made.instance(member))),
                    );
                }
                _ => {}
            }
        }
    }

    /// The names that are known to stand for integers.
    fn integers(&self) -> impl Iterator<Item = Term<'a>> {
        let find = || {
            let tests = self.branch.subjects.all();
            let held = tests.filter(|&it| matches!(it.op, Op::Whole) && self.graph.is_true(it));
            held.map(|test| test.args[0]).collect()
        };
        self.integers.get_or_init(find).iter().copied()
    }

    /// Adds terms that may be of a type.
    fn inhabitants(&mut self, ty: &'a Type, hints: &Hints<'a>, found: &mut Vec<Term<'a>>) {
        let (graph, model) = (self.graph, self.search.context.model);
        found.extend(
            hints
                .bounds
                .iter()
                .flat_map(|&bound| [bound, bound + 1, bound - 1]),
        );
        for test in self.branch.subjects.all() {
            if let (Op::Is(known), &[value]) = test.view()
                && graph.is_true(test)
                && !matches!(value.op, Op::Witness(_) | Op::Make(_))
                && self.is_subtype(known, ty)
            {
                found.push(value);
            }
        }
        let zero = self.search.terms.number(0);
        for member in model.members(ty) {
            match member {
                Type::Number(_) => found.extend(self.integers().chain([zero, zero + 1])),
                Type::Bool => found.extend([true, false].map(|value| zero.terms.truth(value))),
                _ => found.extend(sample(model, &member, &hints.parts, zero, MAX_DEPTH)),
            }
        }
    }
}

/// A plain value of a type's shape, with some parts given.
fn sample<'a>(
    model: &Model,
    ty: &Type,
    parts: &[(usize, Term<'a>)],
    zero: Term<'a>,
    depth: u32,
) -> Option<Term<'a>> {
    let terms = zero.terms;
    let inner = |ty: &Type| sample(model, ty, &[], zero, depth.checked_sub(1)?);
    let made = |sort, types: Vec<&Type>| {
        let given = |index| {
            parts
                .iter()
                .find(|(own, _)| *own == index)
                .map(|(_, value)| *value)
        };
        let values = types
            .into_iter()
            .enumerate()
            .map(|(index, ty)| given(index).or_else(|| inner(ty)));
        Some(terms.make(Op::Make(sort), &values.collect::<Option<Vec<_>>>()?))
    };
    let mut members = model.members(ty);
    members.sort_by_key(|member| *member != Type::Nil);
    members.iter().find_map(|member| match member {
        Type::Bool => Some(terms.truth(false)),
        Type::Number(_) => Some(zero + 1),
        Type::Char => Some(terms.leaf(Op::Char('a'))),
        Type::Token => Some(zero.unary(Op::Make(Sort::Token))),
        Type::Nil => Some(terms.leaf(Op::Nil)),
        Type::Quote(name) => Some(terms.leaf(Op::Quote(name.clone()))),
        Type::Set {
            element,
            non_empty: true,
        } => Some(inner(element)?.unary(Op::Set)),
        Type::Seq {
            element,
            non_empty: true,
        } => Some(inner(element)?.unary(Op::Seq)),
        Type::Set { .. } => Some(terms.leaf(Op::Set)),
        Type::Seq { .. } => Some(terms.leaf(Op::Seq)),
        Type::Map { .. } => Some(terms.leaf(Op::Map)),
        Type::Product(types) => made(Sort::Tuple(types.len()), member.children()),
        Type::Named(id) | Type::Maximal(id) => made(
            Sort::Record(*id),
            model.fields(*id).iter().map(|field| &field.ty).collect(),
        ),
        _ => None,
    })
}
