//! The terms of a branch that rules can start from, so that a round need not look at the others.

use super::sets;
use crate::prove::rules::search::Graph;
use crate::prove::rules::term::{Op, Term};

/// Each list is in the order in which its terms came up.
#[derive(Clone, Default)]
pub struct Subjects<'a> {
    selections: Vec<Term<'a>>,
    quantifiers: Vec<Term<'a>>,
}

impl<'a> Subjects<'a> {
    pub fn note(&mut self, term: Term<'a>) {
        match term.view() {
            (Op::Forall(_), _) => self.quantifiers.push(term),
            (Op::Equal, sides) if sides.iter().any(|side| matches!(side.op, Op::SortOf)) => {}
            (Op::In | Op::Card | Op::At | Op::Get | Op::Is(_) | Op::Equal | Op::Size, _) => {
                self.selections.push(term)
            }
            (Op::Whole, [value]) if matches!(value.op, Op::Unknown(_) | Op::Witness(_)) => {
                self.selections.push(term)
            }
            (op, _) if sets::is_defined(op) => self.selections.push(term),
            _ => {}
        }
    }

    /// Those of which a rule may say more than in the last round.
    pub(super) fn with_news(&self, graph: &Graph<'a>) -> impl Iterator<Item = Term<'a>> {
        let has_news = |term: &Term<'a>| match term.view() {
            // It depends on the sorts of terms further off.
            (Op::Size, _) => true,
            (Op::In, &[_, operand]) | (Op::Card | Op::At | Op::Get | Op::Is(_), &[operand, ..]) => {
                graph.has_changed(operand)
            }
            (Op::Equal, sides) => sides.iter().any(|&side| graph.has_changed(side)),
            (op, _) => sets::is_defined(op) && graph.has_changed(*term),
        };
        self.all().filter(has_news)
    }

    pub(super) fn true_quantifiers(&self, graph: &Graph<'a>) -> impl Iterator<Item = Term<'a>> {
        let all = self.quantifiers.iter().copied();
        all.filter(|&quantifier| graph.is_true(quantifier))
    }

    /// Among them is every test of a type, and of whether a name is an integer.
    pub(super) fn all(&self) -> impl Iterator<Item = Term<'a>> {
        if let Some(first) = self.selections.first() {
            first.terms.spend(self.selections.len() / 4);
        }
        self.selections.iter().copied()
    }
}
