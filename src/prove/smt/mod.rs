//! Proves and refutes obligations with an SMT solver.

mod process;
mod query;
mod script;
mod session;
mod solver;
mod sort;
mod suggestion;
mod term;
mod theory;
mod translate;

use std::collections::BTreeSet;

pub use process::Trouble;
pub use session::{Attempt, Session};
#[cfg(test)]
pub use solver::Brand;
pub use solver::{Absence, CHOICE_VARIABLE, Solver};

use super::measure::{self, Descent, Finding, Findings};
use crate::eval::Value;
use crate::pog::{Goal, Kind, Obligation, Obligations, Origin};
use crate::source::Symbol;
use crate::types::{Expr, FunctionId};
use query::Query;
use suggestion::{Filler, Reader};

/// How many claims about candidate measures are tried, each with what share of the resources.
const MAX_DESCENTS: usize = 24;
const DESCENT_SHARE: usize = 4;

/// A step of an obligation, and one of that step's patterns.
pub type Place = (usize, usize);

pub type Measures = Findings<BTreeSet<Symbol>>;

#[derive(Default)]
pub struct Proof {
    /// What it took besides the solver.
    pub method: Option<String>,
    /// The functions whose postconditions the solver was given.
    pub contracts: BTreeSet<Symbol>,
}

/// A query that the solver did not refute, and of which it may have a model.
pub struct Unproved(Box<Query>);

fn against(all: &Obligations, obligation: &Obligation, goal: &Expr, induction: bool) -> Query {
    Query::new(all, obligation, induction, |translator| {
        translator.deny(goal)
    })
}

/// A script to which `unsat` means that an obligation holds, if it has a formula for a goal.
pub fn script(all: &Obligations, obligation: &Obligation) -> Option<String> {
    let Goal::Holds(goal) = &obligation.goal else {
        return None;
    };
    Some(format!(
        "(set-logic ALL)\n{}",
        against(all, obligation, goal, false).text
    ))
}

impl Attempt<'_> {
    /// Tries to prove a goal from an obligation's steps.
    pub fn prove(
        &mut self,
        all: &Obligations,
        obligation: &Obligation,
        goal: &Expr,
    ) -> Result<Result<Proof, Unproved>, Trouble> {
        let mut query = against(all, obligation, goal, false);
        let mut proof = Proof::default();
        if query.lacks_induction
            && let Some(termination) = self.recursion_ends(all, obligation)?
        {
            query = against(all, obligation, goal, true);
            proof.method = Some("by induction on the recursion".to_owned());
            proof.contracts = termination.contracts;
        }
        if !self.refutes(&query)? {
            return Ok(Err(Unproved(Box::new(query))));
        }
        proof.contracts.extend(query.contracts);
        Ok(Ok(proof))
    }

    /// Looks for a measure that falls throughout the cycle of a call that has none written.
    pub fn find_measure(
        &mut self,
        all: &Obligations,
        obligation: &Obligation,
    ) -> Result<Option<Proof>, Trouble> {
        let known = self.measures;
        let found = known.of(all, obligation, || self.search_measure(all, obligation))?;
        Ok(found.map(|(measure, contracts)| Proof {
            method: Some(format!("with the measure {measure}")),
            contracts,
        }))
    }

    fn search_measure(
        &mut self,
        all: &Obligations,
        obligation: &Obligation,
    ) -> Result<Finding<BTreeSet<Symbol>>, Trouble> {
        let (mut contracts, mut trouble) = (BTreeSet::new(), None);
        let mut brief = Attempt {
            session: self.session,
            effort: self.effort / DESCENT_SHARE,
            ..*self
        };
        let mut oracle = |call: &Obligation, descent: &Descent| {
            let query = Query::new(all, call, false, |translator| {
                translator.deny_descent(descent)
            });
            let answer = trouble.map_or_else(|| brief.refutes(&query), Err);
            trouble = answer.err();
            contracts.extend(query.contracts);
            answer == Ok(true)
        };
        let found = measure::find(all, obligation, MAX_DESCENTS, &mut oracle);
        trouble.map_or(Ok(found.map(|measure| (measure, contracts))), Err)
    }

    /// Proves, without its postconditions, that the recursion that an obligation is in ends.
    fn recursion_ends(
        &mut self,
        all: &Obligations,
        obligation: &Obligation,
    ) -> Result<Option<Proof>, Trouble> {
        let is_near = |origin: &Origin| all.effects.are_entangled(obligation.origin, *origin);
        let functions = (0..all.model.functions.len() as u32).map(FunctionId);
        let mut near = functions.map(Origin::Function).filter(is_near);
        if obligation.kind == Kind::RecursiveFunction || near.any(|it| all.effects.is_knotted(it)) {
            return Ok(None);
        }
        let mut proof = Proof::default();
        let calls = all
            .all()
            .iter()
            .filter(|it| it.kind == Kind::RecursiveFunction);
        for call in calls.filter(|call| is_near(&call.origin)) {
            let contracts = match &call.goal {
                Goal::Holds(goal) => {
                    let query = against(all, call, goal, false);
                    self.refutes(&query)?.then_some(query.contracts)
                }
                _ => self.find_measure(all, call)?.map(|found| found.contracts),
            };
            match contracts {
                Some(contracts) => proof.contracts.extend(contracts),
                None => return Ok(None),
            }
        }
        Ok(Some(proof))
    }

    /// Values for some binds from the model of the last query.
    pub fn suggest(
        &mut self,
        all: &Obligations,
        unproved: &Unproved,
        places: &[Place],
        filler: &mut Filler,
    ) -> Option<Vec<Value>> {
        let mut reader = Reader::new(&all.model, &unproved.0, self, filler);
        places.iter().map(|place| reader.input(*place)).collect()
    }

    /// Whether a goal is false for certain, where some binds have these values.
    pub fn disproves(
        &mut self,
        all: &Obligations,
        obligation: &Obligation,
        goal: &Expr,
        values: &[(Place, &Value)],
    ) -> Result<bool, Trouble> {
        self.refutes(&Query::new(all, obligation, false, |translator| {
            values
                .iter()
                .for_each(|(place, value)| translator.fix(*place, value));
            translator.doubt_falsity(goal);
        }))
    }
}
