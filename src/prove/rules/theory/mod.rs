//! The rules: what is true of a term, what follows from a formula, and what from several together.

mod calls;
mod induction;
mod maps;
mod numbers;
mod quantifiers;
mod sequences;
mod sets;
mod types;

use rustc_hash::FxHashMap;

use super::search::{Branch, Graph, Search, Why};
use super::term::{Op, Sort, Term};
use super::translate::{Closedness, Unfolding};
use crate::types::Type;

/// One use of a rule on two terms, which a branch needs only once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule<'a> {
    /// A selection or a test, on a term that its operand equals.
    Through(Term<'a>, Term<'a>),
    Instance(Term<'a>, Term<'a>),
    /// Another rule, which the operators of the terms tell.
    Pair(Term<'a>, Term<'a>),
}

/// What has been worked out once for all branches.
#[derive(Default)]
pub struct Memory<'a> {
    unfoldings: FxHashMap<Term<'a>, Option<Unfolding<'a>>>,
    closures: FxHashMap<Closedness<'a>, Option<Why>>,
    instances: FxHashMap<(Term<'a>, Term<'a>), Term<'a>>,
    hints: FxHashMap<Term<'a>, quantifiers::Hints<'a>>,
    inclusions: FxHashMap<(&'a Type, &'a Type), bool>,
}

/// What is true of a term, whatever else is.
pub fn about(term: Term<'_>) -> Term<'_> {
    let terms = term.terms;
    let sort = term
        .op
        .sort()
        .filter(|_| !term.op.is_formula() || term.op.is_constant());
    let has_sort =
        sort.map(|sort| is_really(terms.raw(Op::SortOf, &[term]), terms.leaf(Op::Sort(sort))));
    let own = match term.view() {
        (Op::If, &[condition, then, otherwise]) => {
            Some(condition.implies(term.equals(then)) & (condition | term.equals(otherwise)))
        }
        (Op::Make(_), parts) => {
            let part = |(index, &part)| is_really(terms.raw(Op::Part(index), &[term]), part);
            Some(terms.all(parts.iter().enumerate().map(part).chain(reassembled(term))))
        }

        _ => numbers::about(term)
            .or_else(|| sets::about(term))
            .or_else(|| sequences::about(term))
            .or_else(|| maps::about(term)),
    };
    terms.all(has_sort.into_iter().chain(own))
}

/// A value that is made of all the parts of another of its sort is that one.
fn reassembled(made: Term<'_>) -> Option<Term<'_>> {
    let whole = *made.args.first()?.args.first()?;
    let mut parts = made.args.iter().enumerate();
    let is_copy = parts.all(|(index, part)| part.op == Op::Part(index) && part.args[0] == whole);
    let sort = made.op.sort().filter(|_| is_copy)?;
    Some(whole.has_sort(sort).implies(whole.equals(made)))
}

/// An equation that is kept as written, so that congruence sees a term that would be folded.
fn is_really<'a>(a: Term<'a>, b: Term<'a>) -> Term<'a> {
    a.terms.raw(Op::Equal, &[a, b])
}

/// What follows from a formula's being true or false, each with the definition that says so.
pub fn consequences<'a>(
    formula: Term<'a>,
    value: bool,
    search: &mut Search<'a>,
) -> Vec<(Term<'a>, Why)> {
    let consequence = match (formula.view(), value) {
        ((Op::Returns | Op::Accepts, _), _) => return calls::consequences(formula, value, search),
        ((Op::Is(ty), &[operand]), _) => types::consequence(operand, ty, value, search),
        ((Op::Forall(_), &[domain, _]), false) => {
            let witness = formula.witness();
            Some(witness.is_in(domain) & !formula.instance(witness))
        }
        ((Op::Subset, &[a, b]), _) => {
            let is_included = a.all(|member| member.is_in(b));
            Some(if value { is_included } else { !is_included })
        }
        _ => numbers::consequence(formula, value),
    };
    Vec::from_iter(consequence.map(|consequence| (consequence, Why::NONE)))
}

/// One pass over all that a branch knows.
struct Round<'r, 'a> {
    branch: &'r Branch<'a>,
    graph: &'r Graph<'a>,
    search: &'r mut Search<'a>,
    found: Vec<(Rule<'a>, Term<'a>, Why)>,
}

/// Applies the rules that need more than one fact.
pub fn combine<'a>(branch: &mut Branch<'a>, search: &mut Search<'a>) {
    let mut round = Round {
        graph: &branch.graph,
        branch,
        search,
        found: Vec::new(),
    };
    for &term in &round.graph.terms {
        if !round.search.is_exhausted() {
            round.visit(term);
        }
    }
    if round.found.is_empty() {
        for &term in &round.graph.terms {
            if matches!(term.op, Op::Forall(_))
                && round.graph.is_true(term)
                && !round.search.is_exhausted()
            {
                round.instantiate(term);
            }
        }
    }
    for (rule, formula, why) in round.found {
        branch.applied.insert(rule);
        branch.assume(formula, why);
    }
}

impl<'a> Round<'_, 'a> {
    fn visit(&mut self, term: Term<'a>) {
        match term.view() {
            (Op::In, &[member, set]) => self.membership(term, member, set),
            (Op::Card, &[set]) => self.cardinality(term, set),
            (Op::At, &[sequence, index]) => self.item(term, sequence, index),
            (Op::Get, &[map, key]) => self.maplet(term, map, key),
            (Op::Is(ty), &[value]) => self.typing(term, value, ty),
            (Op::Equal, &[a, b]) => self.difference(term, a, b),
            (Op::Size, &[value]) => self.size(term, value),
            (op, _) if sets::is_defined(op) => self.same_members(term),
            _ => {}
        }
    }

    fn is_new(&self, rule: Rule<'a>) -> bool {
        !self.branch.applied.contains(&rule)
    }

    /// Applies a rule that only spells out what its terms mean.
    fn derive(&mut self, rule: Rule<'a>, why: Why, formula: impl FnOnce() -> Option<Term<'a>>) {
        if self.is_new(rule) {
            self.search.terms.age.set(age(rule));
            self.found
                .extend(formula().map(|formula| (rule, formula, why)));
        }
    }

    /// Applies a rule whose results could lead on without end.
    fn speculate(&mut self, rule: Rule<'a>, why: Why, formula: impl FnOnce() -> Option<Term<'a>>) {
        if self.is_new(rule) && self.search.may_build_on(age(rule)) {
            self.found
                .extend(formula().map(|formula| (rule, formula, why)));
        }
    }

    /// Two values of one sort that are not the same differ in something.
    fn difference(&mut self, equation: Term<'a>, a: Term<'a>, b: Term<'a>) {
        let rule = Rule::Pair(equation, equation);
        let Some((false, why)) = self.graph.truth(equation).filter(|_| self.is_new(rule)) else {
            return;
        };
        let (Some(sort), Some(other)) = (self.branch.sort(a), self.branch.sort(b)) else {
            return;
        };
        let model = self.search.context.model;
        let parts = |count| {
            a.terms
                .all((0..count).map(|index| a.part(index).equals(b.part(index))))
        };
        let differ = |same: Term<'a>| !(a.has_sort(sort) & b.has_sort(sort) & same);
        match sort {
            _ if sort != other => {}
            Sort::Bool => self.derive(rule, why, || Some(differ(a.holds().equals(b.holds())))),
            Sort::Number => self.derive(rule, why, || Some(differ(a.at_most(b) & a.at_least(b)))),
            Sort::Set | Sort::Seq | Sort::Map if a.is_empty() || b.is_empty() => {
                self.derive(rule, why, || Some(differ(are_alike(sort, a, b))));
            }
            Sort::Set | Sort::Seq | Sort::Map => {
                self.speculate(rule, why, || Some(differ(are_alike(sort, a, b))))
            }
            Sort::Token => self.speculate(rule, why, || Some(differ(parts(1)))),
            Sort::Tuple(count) => self.speculate(rule, why, || Some(differ(parts(count)))),
            Sort::Record(id) => {
                self.speculate(rule, why, || Some(differ(parts(model.fields(id).len()))))
            }
            _ => {}
        }
    }
}

/// Two collections of a sort hold the same.
fn are_alike<'a>(sort: Sort, a: Term<'a>, b: Term<'a>) -> Term<'a> {
    let (a, b) = if a.is_empty() { (b, a) } else { (a, b) };
    match sort {
        Sort::Seq if b.is_empty() => a.len().at_most(0),
        Sort::Seq => {
            a.len().amounts_to(b.len()) & a.inds().all(|index| a.at(index).equals(b.at(index)))
        }
        Sort::Map if b.is_empty() => a.dom().equals(b.dom()),
        Sort::Map => a.dom().equals(b.dom()) & a.dom().all(|key| a.get(key).equals(b.get(key))),
        _ => a.within(b) & b.within(a),
    }
}

fn age(rule: Rule) -> u32 {
    let (Rule::Through(a, b) | Rule::Instance(a, b) | Rule::Pair(a, b)) = rule;
    a.age.max(b.age)
}
