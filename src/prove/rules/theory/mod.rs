//! The rules: what is true of a term, what follows from a formula, and what from several together.

mod calls;
mod induction;
mod maps;
mod numbers;
mod quantifiers;
mod sequences;
mod sets;
mod subjects;
mod types;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use subjects::Subjects;

use super::search::{Branch, Graph, Search, Why};
use super::term::{Op, Sort, Term};
use super::translate::{Closedness, Context, Unfolding};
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
    /// What a formula's having a truth value means, and what a selection or a test means on a term
    /// that its operand equals.
    meanings: FxHashMap<(Term<'a>, Term<'a>), Option<Term<'a>>>,
    hints: FxHashMap<Term<'a>, Rc<quantifiers::Hints<'a>>>,
    inclusions: FxHashMap<(&'a Type, &'a Type), bool>,
}

/// What is true of a term, whatever else is.
pub fn about(term: Term<'_>) -> Term<'_> {
    term.terms.kept_in(&term.truism, || truism(term))
}

fn truism(term: Term<'_>) -> Term<'_> {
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
    match formula.view() {
        (Op::Returns | Op::Accepts, _) => return calls::consequences(formula, value, search),
        (Op::Is(_), &[operand])
            if !value && operand.age > 0 && !search.may_build_on(operand.age - 1) => {}
        (Op::Equal | Op::In, _) => {}
        _ => {
            let (key, context) = ((formula, search.terms.truth(value)), &mut search.context);
            let known = search.memory.meanings.entry(key);
            let meaning = *known.or_insert_with(|| meaning(formula, value, context));
            return Vec::from_iter(meaning.map(|meaning| (meaning, Why::NONE)));
        }
    }
    Vec::new()
}

fn meaning<'a>(formula: Term<'a>, value: bool, context: &mut Context<'a>) -> Option<Term<'a>> {
    match (formula.view(), value) {
        ((Op::Is(ty), &[operand]), _) => types::consequence(operand, ty, value, context),
        ((Op::Forall(_), &[domain, _]), false) => {
            let witness = formula.witness();
            Some(witness.is_in(domain) & !formula.instance(witness))
        }
        ((Op::Subset, &[a, b]), _) => {
            let is_included = a.all(|member| member.is_in(b));
            Some(if value { is_included } else { !is_included })
        }
        _ => numbers::consequence(formula, value),
    }
}

/// One pass over what a branch has learnt since the last.
struct Round<'r, 'a> {
    branch: &'r Branch<'a>,
    graph: &'r Graph<'a>,
    search: &'r mut Search<'a>,
    found: Vec<(Rule<'a>, Term<'a>, Why)>,
    integers: OnceCell<Vec<Term<'a>>>,
}

/// Applies the rules that need more than one fact.
pub fn combine<'a>(branch: &mut Branch<'a>, search: &mut Search<'a>) {
    let mut round = Round {
        graph: &branch.graph,
        branch,
        search,
        found: Vec::new(),
        integers: OnceCell::new(),
    };
    for term in branch.subjects.with_news(&branch.graph) {
        if !round.search.is_exhausted() {
            round.visit(term);
        }
    }
    if round.found.is_empty() {
        for term in branch.subjects.true_quantifiers(&branch.graph) {
            if !round.search.is_exhausted() {
                round.instantiate(term);
            }
        }
    }
    for (rule, formula, why) in round.found {
        branch.applied.insert(rule);
        branch.assume(formula, why);
    }
    branch.graph.forget_changes();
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

    /// Whether to apply a rule now. If so, the terms that it makes get their age.
    fn admits(&mut self, rule: Rule<'a>, is_speculative: bool) -> bool {
        if !self.is_new(rule) {
            return false;
        } else if is_speculative {
            return self.search.may_build_on(age(rule));
        }
        self.search.terms.age.set(age(rule));
        true
    }

    /// Applies a rule that only spells out what its terms mean.
    fn derive(&mut self, rule: Rule<'a>, why: Why, formula: impl FnOnce() -> Option<Term<'a>>) {
        if self.admits(rule, false) {
            self.found
                .extend(formula().map(|formula| (rule, formula, why)));
        }
    }

    /// Applies a rule whose results could lead on without end.
    fn speculate(&mut self, rule: Rule<'a>, why: Why, formula: impl FnOnce() -> Option<Term<'a>>) {
        if self.admits(rule, true) {
            self.found
                .extend(formula().map(|formula| (rule, formula, why)));
        }
    }

    /// Spells out a selection or a test on a term that its operand equals, or else its denial. The
    /// meaning must depend on those two terms alone.
    fn through(
        &mut self,
        (term, made): (Term<'a>, Term<'a>),
        (holds, why): (bool, Why),
        is_speculative: bool,
        meaning: impl FnOnce() -> Option<Term<'a>>,
    ) {
        let rule = Rule::Through(term, made);
        if !self.admits(rule, is_speculative) {
            return;
        }
        let known = self.search.memory.meanings.entry((term, made));
        let meaning = known.or_insert_with(meaning);
        let formula = meaning.map(|it| if holds { it } else { !it });
        self.found.extend(formula.map(|it| (rule, it, why)));
    }

    /// The same for an item of a sequence, or a value of a map.
    fn selection(
        &mut self,
        term: Term<'a>,
        made: Term<'a>,
        meaning: impl FnOnce() -> Option<Term<'a>>,
    ) {
        let (operand, graph) = (term.args[0], self.graph);
        let why = match made == operand {
            true => graph.focus(term),
            false => graph.why_equal(operand, made),
        };
        self.through((term, made), (true, why), made != operand, meaning);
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
