//! Looks for the measure that a recursion's author left out.
//!
//! It gives each routine of the cycle a quantity that no call raises and some call lowers. Those
//! calls cannot go on for ever, so it leaves them out and starts again on the cycles that remain.
//! That finds lexicographic measures, and those of mutual recursion.

mod candidates;
mod findings;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

pub use candidates::{Descent, Quantity};
pub use findings::{Finding, Findings};

use crate::pog::{Goal, Obligation, Obligations, Recursion, Writer};
use candidates::{Candidate, candidates};

/// Tells whether a claim is proved from the steps of a call's obligation.
pub type Oracle<'o> = &'o mut dyn FnMut(&Obligation, &Descent) -> bool;

/// Quantities that fall in turn throughout a cycle.
pub struct Measure {
    /// For each call's obligation, those of its caller.
    parts: FxHashMap<usize, Vec<Candidate>>,
}

impl Measure {
    /// In the words of one of the cycle's obligations.
    /// `None` for a call that is not in it.
    fn describe(&self, all: &Obligations, obligation: &Obligation) -> Option<String> {
        let Goal::Terminates(Recursion { before, .. }) = &obligation.goal else {
            return None;
        };
        let mut writer = Writer::at_goal(&all.model, obligation);
        let describe = |candidate: &Candidate| match candidate.on(&all.model, before, before) {
            Quantity::Number(e) => writer.expression(&e),
            Quantity::Size(e) => format!("the size of {}", writer.expression(&e)),
        };
        let parts = self.parts.get(&obligation.index)?.iter().map(describe);
        Some(Vec::from_iter(parts).join(", and then "))
    }
}

/// Finds a measure that falls throughout the cycle of a `Terminates` obligation. The oracle is
/// asked at most `questions` times.
pub fn find(
    all: &Obligations,
    obligation: &Obligation,
    questions: usize,
    oracle: Oracle,
) -> Option<Measure> {
    let Goal::Terminates(Recursion { cycle, .. }) = &obligation.goal else {
        return None;
    };
    // Each call takes a question.
    if cycle.len() > questions {
        return None;
    }
    let calls = calls_of(all, obligation)?;
    let mut finder = Finder {
        all,
        calls: &calls,
        oracle,
        questions,
        answers: FxHashMap::default(),
        ways: 0,
    };
    let (mut pending, mut choices) = (vec![Vec::from_iter(0..calls.len())], Vec::new());
    while let Some(cycle) = pending.pop() {
        let mut chosen = FxHashMap::default();
        let rest = finder.choose(&cycle, &mut chosen)?;
        choices.push(chosen);
        pending.extend(cycles(&calls, &rest));
    }
    let parts = |call: &Call| {
        let own = choices.iter().filter_map(|chosen| chosen.get(&call.from));
        (call.obligation.index, own.copied().collect())
    };
    Some(Measure {
        parts: calls.iter().map(parts).collect(),
    })
}

/// A routine is known by the place of its first call in the cycle.
struct Call<'o> {
    obligation: &'o Obligation,
    recursion: &'o Recursion,
    from: usize,
    to: usize,
}

fn calls_of<'o>(all: &'o Obligations, obligation: &'o Obligation) -> Option<Vec<Call<'o>>> {
    let recursion = |obligation: &'o Obligation| match &obligation.goal {
        Goal::Terminates(recursion) => Some((obligation, recursion)),
        _ => None,
    };
    let cycle = recursion(obligation)?.1.cycle.iter();
    let found: Vec<_> = cycle
        .map(|&index| recursion(&all[index]))
        .collect::<Option<_>>()?;
    let place = |routine, count: usize| {
        let at = found
            .iter()
            .position(|(_, other)| other.call.map(|(from, _)| from) == routine)?;
        (found[at].1.before.len() == count).then_some(at)
    };
    let call = |&(obligation, recursion): &(&'o Obligation, &'o Recursion)| {
        let from = place(recursion.call.map(|(from, _)| from), recursion.before.len())?;
        let to = place(recursion.call.map(|(_, to)| to), recursion.after.len())?;
        Some(Call {
            obligation,
            recursion,
            from,
            to,
        })
    };
    found.iter().map(call).collect()
}

/// Those of some calls that can lead back to themselves, grouped by cycle.
fn cycles(calls: &[Call], among: &[usize]) -> Vec<Vec<usize>> {
    let ends = |at: usize| (calls[at].from as u32, calls[at].to as u32);
    let graph = DiGraph::<(), ()>::from_edges(among.iter().map(|&at| ends(at)));
    let within = |routines: Vec<petgraph::graph::NodeIndex>| {
        let has = |routine: u32| routines.contains(&routine.into());
        Vec::from_iter(
            among
                .iter()
                .copied()
                .filter(|&at| has(ends(at).0) && has(ends(at).1)),
        )
    };
    kosaraju_scc(&graph)
        .into_iter()
        .map(within)
        .filter(|cycle| !cycle.is_empty())
        .collect()
}

type Choice = FxHashMap<usize, Candidate>;

struct Finder<'f, 'o> {
    all: &'f Obligations,
    calls: &'f [Call<'f>],
    oracle: Oracle<'o>,
    questions: usize,
    answers: FxHashMap<(usize, Candidate, Candidate, bool), bool>,
    /// How many partial choices have been tried.
    ways: usize,
}

/// The most partial choices to try.
const MAX_WAYS: usize = 5000;

impl Finder<'_, '_> {
    /// Completes a choice of quantities for a cycle, and gives the calls that do not lower them.
    fn choose(&mut self, cycle: &[usize], chosen: &mut Choice) -> Option<Vec<usize>> {
        let calls = self.calls;
        let is_chosen = |routine| chosen.contains_key(&routine);
        let open = cycle
            .iter()
            .map(|&at| &calls[at])
            .filter(|call| !is_chosen(call.to));
        let Some(routine) = open
            .min_by_key(|call| !is_chosen(call.from))
            .map(|call| call.to)
        else {
            let rest = Vec::from_iter(
                cycle
                    .iter()
                    .copied()
                    .filter(|&at| !self.holds(at, chosen, true)),
            );
            return (rest.len() < cycle.len()).then_some(rest);
        };
        for candidate in candidates(&self.all.model, &calls[routine].recursion.before) {
            self.ways += 1;
            chosen.insert(routine, candidate);
            let mut nearby = cycle
                .iter()
                .filter(|&&at| calls[at].from == routine || calls[at].to == routine);
            if self.ways < MAX_WAYS
                && nearby.all(|&at| self.holds(at, chosen, false))
                && let Some(rest) = self.choose(cycle, chosen)
            {
                return Some(rest);
            }
        }
        chosen.remove(&routine);
        None
    }

    /// Whether a call keeps or lowers the quantities. It does until both its ends have one.
    fn holds(&mut self, at: usize, chosen: &Choice, is_strict: bool) -> bool {
        let Call {
            obligation,
            recursion,
            from,
            to,
        } = self.calls[at];
        let (Some(&old), Some(&new)) = (chosen.get(&from), chosen.get(&to)) else {
            return true;
        };
        *self
            .answers
            .entry((at, old, new, is_strict))
            .or_insert_with(|| {
                let model = &self.all.model;
                let before = old.on(model, &recursion.before, &recursion.before);
                let after = new.on(model, &self.calls[to].recursion.before, &recursion.after);
                let is_alike = std::mem::discriminant(&before) == std::mem::discriminant(&after);
                is_alike && self.questions > 0 && {
                    self.questions -= 1;
                    (self.oracle)(
                        obligation,
                        &Descent {
                            before,
                            after,
                            is_strict,
                        },
                    )
                }
            })
    }
}
