//! Each obligation's result after each round. Whichever worker needs one first works it out, so
//! verdicts depend neither on the order of work nor on which obligations are asked for.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::decide::{Decider, Round};
use super::worker::{Case, Worker};
use super::{Checked, Job, Status, Verdict, audit};
use crate::pog::{Goal, Obligation, Origin, Premises};
use crate::strategy::bench::shows_in_a_call;
use crate::strategy::{Chosen, Premised};

pub struct Ledger {
    pub job: Job,
    strategies: Vec<Chosen>,
    /// The rounds that this job has, in order.
    pub rounds: Vec<Round>,
    /// For each of those, each obligation's team.
    teams: Vec<Vec<Arc<Team>>>,
}

/// Obligations that are decided together.
struct Team {
    /// In ascending order.
    members: Vec<usize>,
    results: OnceLock<Vec<Arc<Checked>>>,
}

impl Ledger {
    pub fn new(job: Job) -> Ledger {
        let strategies = job.settings.chosen();
        let has_slow = strategies.iter().any(|it| it.strategy.is_slow());
        let later = [
            has_slow.then_some(Round::Slow),
            job.settings.audit.then_some(Round::Audit),
        ];
        let rounds = Vec::from_iter(
            [Round::Quick]
                .into_iter()
                .chain(later.into_iter().flatten()),
        );
        let teams = rounds
            .iter()
            .map(|round| teams(job.obligations.all(), *round));
        Ledger {
            teams: teams.collect(),
            rounds,
            strategies,
            job,
        }
    }

    /// The first of those that are decided with an obligation, in the round at `stage`.
    pub fn captain(&self, stage: usize, index: usize) -> usize {
        self.teams[stage][index].members[0]
    }

    /// An obligation's result after the round at `stage`.
    pub fn result<'m>(
        &'m self,
        stage: usize,
        index: usize,
        worker: &mut Worker<'m>,
    ) -> Arc<Checked> {
        if self.rounds[stage] == Round::Audit {
            let earlier = self.result(stage - 1, index, worker);
            // Its team is attacked only for the sake of a proof.
            if earlier.verdict.status() != Status::Provable {
                return earlier;
            }
        }
        let Team { members, results } = &*self.teams[stage][index];
        let results = results.get_or_init(|| match self.rounds[stage] {
            Round::Quick => {
                let case = |&index: &usize| self.case(stage, index, worker);
                let mut team = Vec::from_iter(members.iter().map(case));
                worker.consult(&mut team);
                let conclude = |case| Arc::new(worker.conclude(case, None));
                team.into_iter().map(conclude).collect()
            }
            Round::Slow => vec![self.reconsidered(stage, index, worker)],
            Round::Audit => {
                let earlier = |&index: &usize| (index, self.result(stage - 1, index, worker));
                let earlier = Vec::from_iter(members.iter().map(earlier));
                audit::audited(earlier, &self.job, worker)
            }
        });
        results[members.partition_point(|member| *member < index)].clone()
    }

    fn reconsidered<'m>(
        &'m self,
        stage: usize,
        index: usize,
        worker: &mut Worker<'m>,
    ) -> Arc<Checked> {
        let earlier = self.result(stage - 1, index, worker);
        if earlier.verdict.status() != Status::Maybe {
            return earlier;
        }
        let mut case = self.case(stage, index, worker);
        worker.consult(std::slice::from_mut(&mut case));
        Arc::new(worker.conclude(case, Some(&earlier)))
    }

    fn case<'m>(&'m self, stage: usize, index: usize, worker: &mut Worker<'m>) -> Case<'m, 'm> {
        let Job {
            obligations,
            settings,
            ..
        } = &self.job;
        let decider = Decider {
            premises: self.premises(stage, index, worker),
            round: self.rounds[stage],
            ..Decider::new(
                obligations,
                &obligations[index],
                &self.strategies,
                settings.effort(),
            )
        };
        Case::new(decider, settings.timeout)
    }

    fn premises<'m>(&'m self, stage: usize, index: usize, worker: &mut Worker<'m>) -> Premised {
        let Goal::Defined(_, Premises::Obligations(premises)) = &self.job.obligations[index].goal
        else {
            return Premised::Unknown;
        };
        let (mut contracts, mut claimants) = (Vec::new(), Vec::new());
        for &premise in premises.iter() {
            match &self.result(stage, premise, worker).verdict {
                _ if worker.is_cancelled() => return Premised::Unknown,
                Verdict::Provable(argument) => {
                    contracts.extend(argument.contracts.iter().cloned());
                    claimants.extend(argument.claimants.iter().cloned());
                }
                _ => return Premised::Open(premise),
            }
        }
        claimants.sort();
        claimants.dedup();
        Premised::Proved {
            contracts,
            claimants,
        }
    }
}

/// Each obligation's team: itself, and those that the same calls can break.
fn teams(all: &[Obligation], round: Round) -> Vec<Arc<Team>> {
    #[derive(PartialEq, Eq, Hash)]
    enum Key {
        Together(Origin),
        Alone(usize),
    }
    let key = |obligation: &Obligation| {
        let joins = match (round, &obligation.goal) {
            // Totality waits for its premises, which may be its neighbours.
            (Round::Slow, _) | (Round::Quick, Goal::Defined(..)) => false,
            _ => shows_in_a_call(obligation),
        };
        match joins {
            true => Key::Together(obligation.origin),
            false => Key::Alone(obligation.index),
        }
    };
    let mut lists: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
    for obligation in all {
        lists
            .entry(key(obligation))
            .or_default()
            .push(obligation.index);
    }
    let team = |(key, members)| {
        let results = OnceLock::new();
        (key, Arc::new(Team { members, results }))
    };
    let teams: FxHashMap<Key, Arc<Team>> = lists.into_iter().map(team).collect();
    all.iter().map(|it| teams[&key(it)].clone()).collect()
}
