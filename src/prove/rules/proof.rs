//! Says what a proof used.

use super::translate::Source;
use crate::pog::{Obligation, Step, Writer};
use crate::source::abridged;
use crate::types::{Domain, Model};

/// The most facts that are named, and the most characters of each.
const MAX_FACTS: usize = 6;
const MAX_WIDTH: usize = 60;

pub struct Proof {
    pub reason: String,
    /// The definitions whose postconditions it relies on.
    pub contracts: Vec<String>,
    /// Whether it shows only that no run gets as far as the goal.
    pub is_vacuous: bool,
}

impl Proof {
    pub(super) fn from_sources(
        model: &Model,
        obligation: &Obligation,
        sources: &[Source],
    ) -> Proof {
        let mut writer = Writer::at_goal(model, obligation);
        let (mut facts, mut contracts) = (Vec::new(), Vec::new());
        let mut sources = sources.to_vec();
        sources.sort();
        for source in &sources {
            match source {
                Source::Goal | Source::Evaluation => {}
                Source::Step(at) => facts.extend(fact(&mut writer, &obligation.steps[*at])),
                Source::Definition(name) => facts.push(format!("the definition of {name}")),
                Source::Invariant(name) => facts.push(format!("the invariant of {name}")),
                Source::Contract(name) if *name == obligation.definition => {
                    facts.push("induction on the recursion".to_owned())
                }
                Source::Contract(name) => contracts.push(name.to_string()),
            }
        }
        contracts.extend(obligation.contracts.iter().map(|name| name.to_string()));
        let is_vacuous = !sources.contains(&Source::Goal);
        let reason = match (list(facts), is_vacuous) {
            (Some(facts), true) => format!("no run reaches it, given {facts}"),
            (None, true) => "no run reaches it".to_owned(),
            (Some(facts), false) => format!("it follows from {facts}"),
            (None, false) if !contracts.is_empty() => "it follows by the rules".to_owned(),
            (None, false) if sources.contains(&Source::Evaluation) => {
                "it holds whenever its parts have values".to_owned()
            }
            (None, false) => "it holds for all values of its types".to_owned(),
        };
        Proof {
            reason,
            contracts,
            is_vacuous,
        }
    }
}

fn fact(writer: &mut Writer, step: &Step) -> Option<String> {
    let mut text = |e| format!("`{}`", abridged(&writer.expression(e), MAX_WIDTH));
    match step {
        Step::Assume(condition) => Some(text(condition)),
        Step::Case { subject, .. } => Some(format!("the case of {}", text(subject))),
        Step::Forall(binds) => binds.iter().find_map(|bind| match &bind.domain {
            Domain::Set(e) | Domain::Seq(e) => Some(format!("membership of {}", text(e))),
            Domain::Type(_) => None,
        }),
        Step::Let(_) => None,
    }
}

fn list(mut facts: Vec<String>) -> Option<String> {
    facts.dedup();
    if facts.len() > MAX_FACTS {
        let others = facts.drain(MAX_FACTS - 1..).count();
        facts.push(format!("{others} more facts"));
    }
    let last = facts.pop()?;
    Some(if facts.is_empty() {
        last
    } else {
        format!("{} and {last}", facts.join(", "))
    })
}
