//! The workers, which take obligations in turn and report over a channel.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crossbeam_channel::Sender;
use rustc_hash::FxHashMap;

use super::ledger::Ledger;
use super::worker::Worker;
use super::{Checked, Settings, Verdict};
use crate::eval::{Host, STACK_BYTES};
use crate::pog::{Goal, Obligations};

/// Why every obligation is UNCHECKED, if the system gives no thread.
pub const NO_WORKER: &str = "no worker could be started";

/// News from the workers. Each says which run it is of, so that late ones can be dropped.
#[derive(Clone, Debug)]
pub enum Event {
    Started {
        run: u64,
        index: usize,
    },
    /// A later one for the same obligation replaces an earlier.
    Checked {
        run: u64,
        index: usize,
        result: Arc<Checked>,
    },
    Finished {
        run: u64,
    },
}

/// What to check, and how.
#[derive(Clone)]
pub struct Job {
    pub obligations: Arc<Obligations>,
    /// Which of them.
    pub indices: Vec<usize>,
    pub settings: Settings,
    pub host: Arc<dyn Host + Send + Sync>,
}

/// A job that workers are busy with. Dropping it cancels them, without waiting.
pub struct Run {
    cancel: Arc<AtomicBool>,
}

impl Drop for Run {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

/// What the workers of one run share.
struct Pool {
    ledger: Ledger,
    /// Each round for every team, before the next round for any. A task has the round's place
    /// among the job's, and those of a team that are asked for.
    tasks: Vec<(usize, Vec<usize>)>,
    next: AtomicUsize,
    working: AtomicUsize,
    cancel: Arc<AtomicBool>,
}

impl Job {
    /// Starts workers, which report as run number `run`.
    pub fn start<E: From<Event> + Send + 'static>(self, run: u64, events: Sender<E>) -> Run {
        let pool = Arc::new(Pool::new(self));
        for _ in 0..pool.working.load(Ordering::Relaxed) {
            let (shared, sender) = (pool.clone(), events.clone());
            let builder = std::thread::Builder::new()
                .name("worker".to_owned())
                .stack_size(STACK_BYTES);
            let spawned = builder.spawn(move || {
                shared.work(&|event| sender.send(event.into()).is_ok(), run);
                shared.leave(run, &sender);
            });
            if spawned.is_err() {
                pool.leave(run, &events);
            }
        }
        Run {
            cancel: pool.cancel.clone(),
        }
    }

    /// Checks, and waits for the results, which are in the order of `indices`.
    pub fn finish(self) -> Vec<Arc<Checked>> {
        self.finish_watched(|_, _| {})
    }

    /// The same, showing `watch` each result with its obligation's index as it comes.
    pub fn finish_watched(self, mut watch: impl FnMut(usize, &Checked)) -> Vec<Arc<Checked>> {
        let mut results = vec![None; self.obligations.all().len()];
        let indices = self.indices.clone();
        let (sender, receiver) = crossbeam_channel::unbounded();
        let _run = self.start(0, sender);
        for event in receiver {
            if let Event::Checked { index, result, .. } = event {
                watch(index, &result);
                results[index] = Some(result);
            }
        }
        let missing = || Arc::new(Checked::undecided(Verdict::Unchecked(NO_WORKER.to_owned())));
        indices
            .iter()
            .map(|&index| results[index].clone().unwrap_or_else(missing))
            .collect()
    }
}

impl Pool {
    fn new(job: Job) -> Pool {
        let mut order = job.indices.clone();
        // Totality rests on other verdicts, so it comes last.
        order.sort_by_key(|&index| matches!(job.obligations[index].goal, Goal::Defined(..)));
        let workers = job.settings.jobs.min(order.len()).max(1);
        let ledger = Ledger::new(job);
        let (mut tasks, mut places) = (Vec::new(), FxHashMap::default());
        for stage in 0..ledger.rounds.len() {
            for &index in &order {
                let team = (stage, ledger.captain(stage, index));
                let place = *places.entry(team).or_insert_with(|| {
                    tasks.push((stage, Vec::new()));
                    tasks.len() - 1
                });
                tasks[place].1.push(index);
            }
        }
        Pool {
            ledger,
            tasks,
            next: AtomicUsize::new(0),
            working: AtomicUsize::new(workers),
            cancel: Arc::default(),
        }
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    fn leave<E: From<Event>>(&self, run: u64, events: &Sender<E>) {
        if self.working.fetch_sub(1, Ordering::AcqRel) == 1 {
            // Nobody may be listening any more.
            let _ = events.send(Event::Finished { run }.into());
        }
    }

    /// Takes tasks until there are none, or nobody wants the results.
    fn work(&self, send: &dyn Fn(Event) -> bool, run: u64) {
        let mut worker = Worker::new(&self.ledger.job, self.cancel.clone());
        while let Some((stage, team)) = self.tasks.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            let is_heard = |&index: &usize| send(Event::Started { run, index });
            if self.is_cancelled() || (*stage == 0 && !team.iter().all(is_heard)) {
                return;
            }
            for &index in team {
                let mut after = |stage| self.ledger.result(stage, index, &mut worker);
                let result = after(*stage);
                let earlier = stage.checked_sub(1).map(after);
                let is_old = earlier.is_some_and(|it| Arc::ptr_eq(&it, &result));
                if !self.is_cancelled() && !is_old {
                    send(Event::Checked { run, index, result });
                }
            }
        }
    }
}
