//! The domains and values of maps.

use super::{Round, is_really};
use crate::prove::rules::term::{Op, Sort, Term};

pub fn about(term: Term<'_>) -> Option<Term<'_>> {
    (term.op.sort() == Some(Sort::Map))
        .then(|| is_really(term.terms.raw(Op::Dom, &[term]), term.dom()))
}

/// What a map's value is at one of its keys.
fn definition<'a>(value: Term<'a>, map: Term<'a>, key: Term<'a>) -> Option<Term<'a>> {
    Some(match map.view() {
        (Op::Map, sides) => {
            let is_it = |maplet: &[Term<'a>]| key.equals(maplet[0]) & value.equals(maplet[1]);
            map.terms.any(sides.chunks(2).map(is_it))
        }
        (Op::Override, &[old, new]) => {
            value.equals(key.is_in(new.dom()).choose(new.get(key), old.get(key)))
        }
        (Op::Restrict, &[whole, _]) => value.equals(whole.get(key)),
        (Op::Graph, &[_, maplets]) => key.pair(value).is_in(maplets),
        (Op::Inverse, &[other]) => value.is_in(other.dom()) & other.get(value).equals(key),
        (Op::Compose, &[outer, inner]) => value.equals(outer.get(inner.get(key))),
        _ => return None,
    })
}

impl<'a> Round<'_, 'a> {
    pub(super) fn maplet(&mut self, value: Term<'a>, map: Term<'a>, key: Term<'a>) {
        let graph = self.graph;
        for made in graph
            .class(map)
            .filter(|made| made.op.sort() == Some(Sort::Map))
        {
            let meaning = || Some(key.is_in(made.dom()).implies(definition(value, made, key)?));
            self.selection(value, made, meaning);
        }
    }
}
