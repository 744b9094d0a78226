//! What is known on one branch of a proof, and all that follows from it without a split.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::clauses::Clauses;
use super::congruence::{Graph, operands};
use super::elimination::{Constraints, Sign};
use super::{Search, Stop, Why};
use crate::prove::rules::term::{Linear, Op, Sort, Term};
use crate::prove::rules::theory::{self, Rule, Subjects};

/// How many connectives deep a formula is looked into for its truth.
const VALUE_DEPTH: u32 = 4;

#[derive(Clone, Default)]
pub struct Branch<'a> {
    pub graph: Graph<'a>,
    constraints: Constraints<'a>,
    /// Formulas that are known, and not yet in the graph.
    queue: VecDeque<(Term<'a>, Why)>,
    pub(super) clauses: Clauses<'a>,
    pub subjects: Subjects<'a>,
    /// The rules that have been applied.
    pub applied: FxHashSet<Rule<'a>>,
}

impl<'a> Branch<'a> {
    pub fn new(is_nested: bool) -> Branch<'a> {
        Branch {
            graph: Graph::new(is_nested),
            ..Branch::default()
        }
    }

    pub fn assume(&mut self, formula: Term<'a>, why: Why) {
        if !formula.is_true() {
            self.queue.push_back((formula, why));
        }
    }

    /// Draws conclusions until there are no more, or they contradict each other.
    pub fn saturate(&mut self, search: &mut Search<'a>, applies_rules: bool) -> Result<(), Stop> {
        loop {
            while !self.queue.is_empty() {
                self.drain(search)?;
                self.propagate(false)?;
                if self.queue.is_empty() {
                    self.propagate(true)?;
                }
            }
            let (graph, mut work) = (&self.graph, 0);
            let wholeness = |term: Term<'a>| match graph.truth(term.is_whole()) {
                Some((true, why)) => Some(why),
                _ => None,
            };
            let checked = self.constraints.check(&wholeness, &mut work);
            search.spend(4 * work)?;
            checked?;
            if applies_rules {
                theory::combine(self, search);
                search.spend(0)?;
            }
            if self.queue.is_empty() {
                return Ok(());
            }
        }
    }

    fn drain(&mut self, search: &mut Search<'a>) -> Result<(), Stop> {
        while let Some((formula, why)) = self.queue.pop_front() {
            search.spend(1)?;
            let (atom, value) = match formula.view() {
                (Op::Not, &[atom]) => (atom, false),
                _ => (formula, true),
            };
            let truth = search.terms.truth(value);
            self.add(atom, why.focus(), search);
            self.graph.equate(atom, truth, why);
            self.graph.close()?;
            while !self.graph.decided.is_empty() {
                for decided in std::mem::take(&mut self.graph.decided) {
                    self.expand(decided, search)?;
                }
                self.graph.close()?;
            }
            for (a, b, why) in std::mem::take(&mut self.graph.equations) {
                self.constraints
                    .add(&Linear::difference(a, b), Sign::Zero, why)?;
            }
        }
        Ok(())
    }

    /// Puts a term into the graph, with what is known of any such term.
    pub fn add(&mut self, term: Term<'a>, focus: Why, search: &mut Search<'a>) {
        if self.graph.contains(term) {
            return;
        }
        for &operand in operands(term) {
            self.add(operand, focus, search);
            if operand.op.is_formula() && !operand.op.is_constant() {
                let is = |value| {
                    term.terms
                        .raw(Op::Equal, &[operand, term.terms.truth(value)])
                };
                self.assume(operand.implies(is(true)) & (operand | is(false)), focus);
            }
        }
        self.graph.add(term, focus);
        self.subjects.note(term);
        if let Op::Sum(_) | Op::Number(_) = term.op {
            self.graph.watch_number(term);
            term.args()
                .iter()
                .for_each(|&part| self.graph.watch_number(part));
        }
        search.terms.age.set(term.age);
        self.assume(theory::about(term), focus);
    }

    /// Acts on a formula that has become true or false.
    fn expand(&mut self, formula: Term<'a>, search: &mut Search<'a>) -> Result<(), Why> {
        let Some((value, why)) = self.graph.truth(formula) else {
            return Ok(());
        };
        search.terms.age.set(formula.age);
        match (formula.view(), value) {
            ((Op::Not, &[inner]), _) => self.assume(if value { formula } else { inner }, why),
            ((Op::And, parts), true) => parts.iter().for_each(|&part| self.assume(part, why)),
            ((Op::And, parts), false) => self.clauses.push(parts, why),
            ((Op::Equal, &[a, b]), true) => self.graph.equate(a, b, why),
            ((Op::NonNegative, &[sum]), true) => self.bound(sum, Sign::NonNegative, why, search)?,
            ((Op::NonNegative, &[sum]), false) => self.bound(-sum, Sign::Positive, why, search)?,
            ((Op::Zero, &[sum]), true) => self.bound(sum, Sign::Zero, why, search)?,
            ((Op::Forall(_), &[domain, _]), true) => self.add(domain, why.focus(), search),
            _ => {
                if let (Op::Whole, &[number]) = formula.view() {
                    self.constraints.touch(number);
                }
                for (consequence, source) in theory::consequences(formula, value, search) {
                    self.assume(consequence, why | source);
                }
            }
        }
        Ok(())
    }

    fn bound(
        &mut self,
        sum: Term<'a>,
        sign: Sign,
        why: Why,
        search: &mut Search<'a>,
    ) -> Result<(), Why> {
        let sum = Linear::of(sum);
        for &(part, _) in &sum.parts {
            self.add(part, why.focus(), search);
            self.graph.watch_number(part);
        }
        self.constraints.add(&sum, sign, why)
    }

    /// Whether a formula is known to be true or false.
    pub fn value(&self, formula: Term<'a>) -> Option<(bool, Why)> {
        self.value_within(formula, VALUE_DEPTH)
    }

    fn value_within(&self, formula: Term<'a>, depth: u32) -> Option<(bool, Why)> {
        if let (Op::Not, &[inner]) = formula.view() {
            return self
                .value_within(inner, depth)
                .map(|(value, why)| (!value, why));
        }
        let known = self.graph.truth(formula);
        if known.is_some() || !matches!(formula.op, Op::And) || depth == 0 {
            return known;
        }
        let mut all = Some(Why::NONE);
        for &part in formula.args() {
            match self.value_within(part, depth - 1) {
                Some((false, why)) => return Some((false, why)),
                Some((true, why)) => all = all.map(|all| all | why),
                None => all = None,
            }
        }
        all.map(|why| (true, why))
    }

    /// The sort that a term is known to have.
    pub fn sort(&self, term: Term<'a>) -> Option<Sort> {
        term.op
            .sort()
            .or_else(|| match self.graph.root(term.unary(Op::SortOf)).op {
                Op::Sort(sort) => Some(sort),
                _ => None,
            })
    }
}
