//! What is known of a call that has returned, and of one that has not.

use super::induction::keeps_natural;
use crate::prove::rules::search::{Search, Why};
use crate::prove::rules::term::{Op, Term};
use crate::prove::rules::translate::{Source, unfold};

pub fn consequences<'a>(
    formula: Term<'a>,
    value: bool,
    search: &mut Search<'a>,
) -> Vec<(Term<'a>, Why)> {
    let is_plain = match formula.args[0].op {
        Op::Function(id, _) => search.context.is_abbreviation(id),
        _ => formula.args.len() == 1,
    };
    if search.is_exhausted() || !is_plain && !search.may_build_on(formula.age) {
        return Vec::new();
    }
    let is_known = value && formula.op == Op::Returns;
    let is_natural = is_known
        .then(|| keeps_natural(formula.args(), search))
        .flatten();
    Vec::from_iter(
        is_natural
            .into_iter()
            .chain(unfolded(formula, value, search)),
    )
}

fn unfolded<'a>(formula: Term<'a>, value: bool, search: &mut Search<'a>) -> Vec<(Term<'a>, Why)> {
    let context = &mut search.context;
    let known = search.memory.unfoldings.entry(formula);
    let Some(unfolding) = known
        .or_insert_with(|| unfold(context, formula.args()))
        .clone()
    else {
        return Vec::new();
    };
    let definition = context.cite(unfolding.source);
    let (is_accepted, accepted) = unfolding.accepted;
    let mut contract = || context.cite(Source::Contract(unfolding.name.clone()));
    match (formula.op(), value) {
        (Op::Accepts, true) => vec![(accepted, definition)],
        (Op::Accepts, false) => vec![(!is_accepted, definition)],
        (_, true) if unfolding.contract.is_true() => {
            vec![(accepted & unfolding.definition, definition)]
        }
        (_, true) => vec![
            (unfolding.contract, contract()),
            (accepted & unfolding.definition, definition),
        ],
        (_, false) if unfolding.is_promised => vec![(!unfolding.returns, contract())],
        (_, false) => vec![(!unfolding.returns, definition)],
    }
}
