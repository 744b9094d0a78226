//! Proves that a recursion without a written measure ends.

use super::term::{Op, Term};
use super::translate::Translator;
use super::{Attempt, Poll, Proof};
use crate::pog::{Obligation, Obligations};
use crate::prove::measure::{self, Descent, Finding, Findings, Quantity};

/// The steps that each claim about a candidate measure may take, and how many claims there may be.
const DESCENT_BUDGET: usize = 100_000;
const DESCENTS: usize = 200;

pub type Measures = Findings<Vec<String>>;

pub fn prove(all: &Obligations, call: &Obligation, known: &Measures, poll: Poll) -> Option<Proof> {
    // A search that was cut short shows nothing.
    let finished = || Some(search(all, call, poll)).filter(|_| !poll()).ok_or(());
    let (measure, contracts) = known.of(all, call, finished).ok()??;
    Some(Proof {
        reason: format!("a measure is {measure}"),
        contracts,
        is_vacuous: false,
    })
}

fn search(all: &Obligations, obligation: &Obligation, poll: Poll) -> Finding<Vec<String>> {
    let mut contracts = Vec::new();
    let mut oracle = |call: &Obligation, descent: &Descent| {
        let attempt = Attempt {
            budget: DESCENT_BUDGET,
            ..Attempt::on(all, call, poll)
        };
        let proof = attempt.prove(|translator| falls(translator, descent));
        proof.map(|proof| contracts.extend(proof.contracts)).is_ok()
    };
    let measure = measure::find(all, obligation, DESCENTS, &mut oracle)?;
    contracts.sort();
    contracts.dedup();
    Some((measure, contracts))
}

fn falls<'a>(translator: &mut Translator<'_, 'a>, descent: &Descent) -> Term<'a> {
    match (&descent.before, &descent.after, descent.formula()) {
        (_, _, Some(formula)) => translator.formula(&formula),
        (Quantity::Size(before), Quantity::Size(after), _) => {
            let [before, after] = [before, after].map(|e| translator.operand(e).unary(Op::Size));
            before.at_least(after + i64::from(descent.is_strict))
        }
        _ => translator.context.terms.truth(false),
    }
}
