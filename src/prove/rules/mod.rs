//! The built-in prover. It supposes an obligation false, and looks for a contradiction.
//!
//! `translate` turns the obligation into the formulas of `term`; `search` splits cases, and knows
//! equality and linear arithmetic; `theory` knows the rest of VDM.
#![allow(
    clippy::mutable_key_type,
    reason = "a term is hashed and compared by its id alone"
)]

mod measures;
mod proof;
mod search;
mod term;
mod theory;
mod translate;

use std::sync::Arc;

pub use measures::Measures;
pub use proof::Proof;

use crate::eval::Value;
use crate::pog::{Goal, Kind, Obligation, Obligations, Origin, Step};
use crate::types::{Expr, FunctionId};
use search::{Search, Why};
use term::{Term, Terms};
use translate::{Context, Source, Translator};

/// The steps that a proof may take.
const BUDGET: usize = 600_000;

/// The steps spent after a proof on whether its hypotheses contradict each other.
const VACUITY_BUDGET: usize = 4_000;

/// Tells whether a proof is no longer wanted.
pub type Poll<'p> = &'p dyn Fn() -> bool;

/// Proves an obligation, if that is easy.
pub fn prove(
    all: &Obligations,
    obligation: &Obligation,
    measures: &Measures,
    poll: Poll,
) -> Option<Proof> {
    let attempt = Attempt::on(all, obligation, poll);
    match &obligation.goal {
        Goal::Holds(goal) => match attempt.prove(|translator| translator.goal(goal)) {
            Err(Open::WantsInduction) if terminates(all, obligation, measures, poll) => {
                let attempt = Attempt {
                    allows_induction: true,
                    ..attempt
                };
                attempt.prove(|translator| translator.goal(goal)).ok()
            }
            outcome => outcome.ok(),
        },
        Goal::Terminates(_) => measures::prove(all, obligation, measures, poll),
        Goal::Defined(..) => None,
    }
}

/// Whether a goal is false, and free of errors, where the locals have these values.
pub fn disproves(
    all: &Obligations,
    obligation: &Obligation,
    goal: &Expr,
    values: &[Value],
    poll: Poll,
) -> bool {
    let attempt = Attempt {
        steps: &[],
        ..Attempt::on(all, obligation, poll)
    };
    let proof = attempt.prove(|translator| translator.denial(goal, values));
    proof.is_ok_and(|proof| !proof.is_vacuous && proof.contracts.is_empty())
}

/// Whether the recursion that an obligation lies in is proved to end, with no help from it.
fn terminates(all: &Obligations, obligation: &Obligation, measures: &Measures, poll: Poll) -> bool {
    let is_near = |other: &&Obligation| all.effects.are_entangled(obligation.origin, other.origin);
    let is_descent = |other: &Obligation| {
        matches!(
            other.kind,
            Kind::RecursiveFunction | Kind::RecursiveOperation
        )
    };
    let mut functions =
        (0..all.model.functions.len() as u32).map(|id| Origin::Function(FunctionId(id)));
    let is_knotted = functions.any(|other| {
        all.effects.are_entangled(obligation.origin, other) && all.effects.is_knotted(other)
    });
    let mut descents = all
        .all()
        .iter()
        .filter(is_near)
        .filter(|other| is_descent(other));
    !is_descent(obligation)
        && !is_knotted
        && descents.all(|other| prove(all, other, measures, poll).is_some())
}

/// One try at proving something from an obligation's steps.
#[derive(Clone, Copy)]
struct Attempt<'o> {
    all: &'o Obligations,
    obligation: &'o Obligation,
    steps: &'o [Arc<Step>],
    budget: usize,
    allows_induction: bool,
    poll: Poll<'o>,
}

enum Open {
    Plainly,
    /// It might be proved by the postcondition of a recursive call.
    WantsInduction,
}

impl<'o> Attempt<'o> {
    fn on(all: &'o Obligations, obligation: &'o Obligation, poll: Poll<'o>) -> Attempt<'o> {
        Attempt {
            all,
            obligation,
            steps: &obligation.steps,
            budget: BUDGET,
            allows_induction: false,
            poll,
        }
    }

    fn prove(
        self,
        goal: impl for<'a> FnOnce(&mut Translator<'_, 'a>) -> Term<'a>,
    ) -> Result<Proof, Open> {
        if (self.poll)() {
            return Err(Open::Plainly);
        }
        let terms = Terms::default();
        let mut context = Context::new(&terms, self.all, self.obligation);
        context.allows_induction = self.allows_induction;
        let mut translator = Translator::new(&mut context, self.obligation.module);
        let steps = self.steps.iter().enumerate();
        let mut formulas: Vec<_> = steps
            .map(|(at, step)| (translator.step(step), Source::Step(at)))
            .collect();
        let goal = goal(&mut translator);
        formulas.extend([
            (translator.given(), Source::Evaluation),
            (!goal, Source::Goal),
        ]);
        if terms.has_overflowed.get() {
            return Err(Open::Plainly);
        }
        let cite = |(formula, source): (_, Source)| {
            let focus = if source == Source::Goal {
                Why::FOCUS
            } else {
                Why::NONE
            };
            (formula, context.cite(source) | focus)
        };
        let formulas: Vec<_> = formulas
            .into_iter()
            .rev()
            .filter(|(formula, _)| !formula.is_true())
            .map(cite)
            .collect();
        let mut search = Search::new(context, self.budget, self.poll);
        let mut found = search.refute(&formulas);
        if found.is_some()
            && self
                .steps
                .iter()
                .any(|step| matches!(**step, Step::Assume(_) | Step::Case { .. }))
        {
            let goal = search.context.cite(Source::Goal) | search.context.cite(Source::Evaluation);
            let hypotheses =
                Vec::from_iter(formulas.into_iter().filter(|(_, why)| !why.meets(goal)));
            found = search
                .aside(VACUITY_BUDGET, |search| search.refute(&hypotheses))
                .or(found);
        }
        match found {
            Some(why) => Ok(Proof::from_sources(
                &self.all.model,
                self.obligation,
                &search.context.cited(why),
            )),
            None if search.context.wants_induction => Err(Open::WantsInduction),
            None => Err(Open::Plainly),
        }
    }
}
