//! The disjunctions of a branch: which of them force a formula, and which to split on.

use rustc_hash::FxHashSet;

use super::{Branch, Why};
use crate::prove::rules::term::{Op, Term};

#[derive(Clone, Default)]
pub struct Clauses<'a> {
    open: Vec<Clause<'a>>,
    /// How many have been examined at least once.
    examined: usize,
}

/// Some formulas that are not all true.
#[derive(Clone, Copy)]
struct Clause<'a> {
    parts: &'a [Term<'a>],
    why: Why,
}

impl<'a> Clauses<'a> {
    pub fn push(&mut self, parts: &'a [Term<'a>], why: Why) {
        self.open.push(Clause { parts, why });
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }
}

impl<'a> Branch<'a> {
    /// Assumes what the new clauses force, or what all do.
    pub(super) fn propagate(&mut self, is_thorough: bool) -> Result<(), Why> {
        let start = if is_thorough {
            0
        } else {
            self.clauses.examined
        };
        let mut kept = start;
        for at in start..self.clauses.open.len() {
            if let Some(rest) = self.examine(self.clauses.open[at])? {
                self.clauses.open[kept] = rest;
                kept += 1;
            }
        }
        self.clauses.open.truncate(kept);
        self.clauses.examined = kept;
        Ok(())
    }

    /// What is left of a clause, from its first undecided formula on, if it still offers a choice.
    fn examine(
        &mut self,
        Clause { parts, mut why }: Clause<'a>,
    ) -> Result<Option<Clause<'a>>, Why> {
        let (mut first, mut count) = (None, 0);
        for (at, &part) in parts.iter().enumerate() {
            match self.value(part) {
                Some((false, _)) => return Ok(None),
                Some((true, reason)) if count < 2 => why |= reason,
                Some(_) => {}
                None => {
                    (first, count) = (
                        first.or(Some(Clause {
                            parts: &parts[at..],
                            why,
                        })),
                        count + 1,
                    )
                }
            }
        }
        let rest = first.ok_or(why)?;
        if count == 1 {
            self.assume(!rest.parts[0], why);
        }
        Ok(Some(rest).filter(|_| count > 1))
    }

    /// A formula that would meet an open clause, and its mark of focus. One that has served on
    /// another branch comes first, and then those nearest to the goal.
    pub(super) fn choice(&self, useful: &FxHashSet<Term<'a>>) -> Option<(Term<'a>, Why)> {
        let rank = |clause: &&Clause<'a>| {
            let is_focused = clause.why.meets(Why::FOCUS);
            let is_near = is_focused || clause.parts.iter().any(|&part| self.is_near(part, 3));
            let age = clause.parts.iter().map(|part| part.age).max();
            (
                !useful.contains(&clause.parts[0]),
                !is_near,
                age,
                !is_focused,
            )
        };
        let clause = self.clauses.open.iter().min_by_key(rank)?;
        Some((clause.parts[0], clause.why.focus()))
    }

    /// Whether a formula speaks directly of something that came up on account of the goal.
    fn is_near(&self, term: Term<'a>, depth: u32) -> bool {
        term.terms.spend(1);
        match term.op {
            _ if term.op.is_constant() || term.op.variable().is_some() => false,
            _ if term.op.is_formula() || matches!(term.op, Op::Sum(_) | Op::SortOf) => {
                depth > 0
                    && term
                        .args()
                        .iter()
                        .any(|&part| self.is_near(part, depth - 1))
            }
            _ => self.graph.focus(term).meets(Why::FOCUS),
        }
    }
}
