//! The lengths and items of sequences.

use super::{Round, Rule, is_really};
use crate::prove::rules::term::{Op, Sort, Term};

/// The most items that an unknown index is compared with.
const MAX_ITEMS: usize = 32;

pub fn about(term: Term<'_>) -> Option<Term<'_>> {
    let length = (term.op.sort() == Some(Sort::Seq)).then(|| term.terms.raw(Op::Len, &[term]))?;
    Some(match term.view() {
        (Op::Tail, &[whole]) => whole
            .len()
            .at_least(1)
            .implies(length.amounts_to(whole.len() - 1)),
        (Op::Slice, &[_, _, taken]) => {
            (taken.is_whole() & taken.at_least(0)).implies(length.amounts_to(taken))
        }
        (Op::Listed(_), &[domain, _]) if matches!(domain.op, Op::Universe(_)) => return None,
        (Op::Listed(_), &[domain, part]) => {
            let is_inhabited =
                length.at_most(0) | term.at(term.terms.number(1)).is_in(term.elems());
            let is_filled = term.elems().all(|_| length.at_least(1));
            match part.view() {
                (Op::Set, [_]) => length.amounts_to(domain.card()),
                _ => length.at_most(domain.card()) & is_inhabited & is_filled,
            }
        }
        _ => is_really(length, term.len()),
    })
}

/// What an item of a sequence is, where the index is one of its own.
fn definition<'a>(item: Term<'a>, sequence: Term<'a>, index: Term<'a>) -> Option<Term<'a>> {
    let terms = item.terms;
    Some(match sequence.view() {
        (Op::Seq | Op::Text(_), _) if index.as_number().is_some() => {
            item.equals(sequence.at(index))
        }
        (Op::Seq, items) if items.len() <= MAX_ITEMS => terms.any(
            items
                .iter()
                .zip(1..)
                .map(|(&own, at)| index.amounts_to(at) & item.equals(own)),
        ),
        (Op::Text(text), _) if text.len() <= MAX_ITEMS => {
            let letters = Vec::from_iter(text.iter().map(|&letter| terms.leaf(Op::Char(letter))));
            item.has_sort(Sort::Char) & definition(item, terms.make(Op::Seq, &letters), index)?
        }
        (Op::Text(_), _) => item.has_sort(Sort::Char) & item.is_in(sequence.elems()),
        (Op::Concat, &[a, b]) => item.equals(
            index
                .at_most(a.len())
                .choose(a.at(index), b.at(index - a.len())),
        ),
        (Op::Tail, &[whole]) => item.equals(whole.at(index + 1)),
        (Op::Slice, &[whole, dropped, _]) => item.equals(whole.at(index + dropped)),
        (Op::Reverse, &[whole]) => item.equals(whole.at(whole.len() + 1 - index)),
        (Op::Modify, &[whole, changes]) => item.equals(
            index
                .is_in(changes.dom())
                .choose(changes.get(index), whole.at(index)),
        ),
        (Op::Listed(_), &[domain, part]) => match (domain.view(), part.view()) {
            ((Op::Range, &[low, _]), (Op::Set, [_])) => {
                item.is_in(sequence.elems())
                    & low
                        .is_whole()
                        .implies(item.is_in(sequence.instance(index + low - 1)))
            }
            _ => item.is_in(sequence.elems()),
        },
        _ => return None,
    })
}

impl<'a> Round<'_, 'a> {
    pub(super) fn item(&mut self, item: Term<'a>, sequence: Term<'a>, index: Term<'a>) {
        let graph = self.graph;
        for made in graph
            .class(sequence)
            .filter(|made| made.op.sort() == Some(Sort::Seq))
        {
            let meaning = || {
                Some(
                    index
                        .is_in(made.inds())
                        .implies(definition(item, made, index)?),
                )
            };
            self.selection(item, made, meaning);
        }
        // Arithmetic does not report the equalities that it implies, so they are split on.
        let others = graph
            .applications(Op::At, sequence)
            .filter(|other| other.id < item.id);
        for other in others.filter(|&other| graph.root(other) != graph.root(item)) {
            let own = other.args[1];
            self.speculate(Rule::Pair(item, other), graph.focus(item), || {
                let are_numbers = index.is_whole() & own.is_whole();
                Some(
                    (index.at_most(own) & index.at_least(own) & are_numbers)
                        .implies(index.equals(own)),
                )
            });
        }
    }

    /// The indices at which something is known of a sequence, or of those that it is made from.
    pub(super) fn indices(&self, sequence: Term<'a>, depth: u32) -> Vec<Term<'a>> {
        let items = self.graph.applications(Op::At, sequence);
        let mut found: Vec<_> = items.map(|item| item.args[1]).collect();
        for made in self.graph.class(sequence).filter(|_| depth > 0) {
            let inner = |part| self.indices(part, depth - 1).into_iter();
            match made.view() {
                (Op::Seq, items) => found.extend(
                    (1..=items.len())
                        .take(MAX_ITEMS)
                        .map(|at| made.terms.number(at)),
                ),
                (Op::Concat, &[a, b]) => {
                    found.extend(inner(a).chain(inner(b).map(|at| at + a.len())))
                }
                (Op::Tail, &[whole]) => found.extend(inner(whole).map(|at| at - 1)),
                (Op::Slice, &[whole, dropped, _]) => {
                    found.extend(inner(whole).map(|at| at - dropped))
                }
                _ => {}
            }
        }
        found
    }
}
