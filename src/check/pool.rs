//! The workers, which take obligations in turn and report over a channel.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use crossbeam_channel::Sender;

use super::decide::{Decider, Round};
use super::{Checked, Settings, Status, Verdict, audit};
use crate::eval::{Evaluator, Host, STACK_BYTES};
use crate::pog::{Goal, Obligations, Premises};
use crate::strategy::{Effort, Premised, Strategy};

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
    job: Job,
    strategies: Vec<(Arc<dyn Strategy>, bool)>,
    /// The quick round for every obligation, and then the slow one.
    tasks: Vec<(Round, usize)>,
    next: AtomicUsize,
    working: AtomicUsize,
    cancel: Arc<AtomicBool>,
    /// Each obligation's result after each round. Whichever worker needs one first works it out,
    /// so verdicts do not depend on the order of work.
    results: Vec<[OnceLock<Arc<Checked>>; 2]>,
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
        let strategies = job.settings.chosen();
        let mut order = job.indices.clone();
        // Totality rests on other verdicts, so it comes last.
        order.sort_by_key(|&index| matches!(job.obligations[index].goal, Goal::Defined(..)));
        let has_slow = strategies.iter().any(|(strategy, _)| strategy.is_slow());
        let rounds = [Round::Quick]
            .into_iter()
            .chain(has_slow.then_some(Round::Slow));
        Pool {
            tasks: rounds
                .flat_map(|round| order.iter().map(move |&index| (round, index)))
                .collect(),
            next: AtomicUsize::new(0),
            working: AtomicUsize::new(job.settings.jobs.min(order.len()).max(1)),
            cancel: Arc::default(),
            results: job
                .obligations
                .all()
                .iter()
                .map(|_| Default::default())
                .collect(),
            strategies,
            job,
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

    fn evaluator(&self) -> Evaluator<'_> {
        let mut evaluator = Evaluator::new(&self.job.obligations.model, &*self.job.host);
        evaluator.set_cancel(Some(self.cancel.clone()));
        evaluator
    }

    /// Takes tasks until there are none, or nobody wants the results.
    fn work(&self, send: &dyn Fn(Event) -> bool, run: u64) {
        let mut evaluator = self.evaluator();
        while let Some(&(round, index)) = self.tasks.get(self.next.fetch_add(1, Ordering::Relaxed))
        {
            if self.is_cancelled()
                || (round == Round::Quick && !send(Event::Started { run, index }))
            {
                return;
            }
            let result = self.result(round, index, &mut evaluator);
            let is_old = round == Round::Slow
                && Arc::ptr_eq(&result, &self.result(Round::Quick, index, &mut evaluator));
            if !self.is_cancelled() && !is_old {
                send(Event::Checked { run, index, result });
            }
        }
    }

    fn result<'p>(
        &'p self,
        round: Round,
        index: usize,
        evaluator: &mut Evaluator<'p>,
    ) -> Arc<Checked> {
        let work_out = || {
            let earlier =
                (round == Round::Slow).then(|| self.result(Round::Quick, index, evaluator));
            match earlier {
                Some(earlier) if earlier.verdict.status() != Status::Maybe => earlier,
                _ => {
                    let premises = self.premises(round, index, evaluator);
                    Arc::new(self.decide(round, index, premises, earlier.as_deref(), evaluator))
                }
            }
        };
        self.results[index][round as usize]
            .get_or_init(work_out)
            .clone()
    }

    fn premises<'p>(
        &'p self,
        round: Round,
        index: usize,
        evaluator: &mut Evaluator<'p>,
    ) -> Premised {
        let Goal::Defined(_, Premises::Obligations(premises)) = &self.job.obligations[index].goal
        else {
            return Premised::Unknown;
        };
        let (mut contracts, mut claimants) = (Vec::new(), Vec::new());
        for &premise in premises.iter() {
            match &self.result(round, premise, evaluator).verdict {
                _ if self.is_cancelled() => return Premised::Unknown,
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

    /// A panic costs one obligation.
    fn decide<'p>(
        &'p self,
        round: Round,
        index: usize,
        premises: Premised,
        earlier: Option<&Checked>,
        evaluator: &mut Evaluator<'p>,
    ) -> Checked {
        let Settings {
            size,
            seed,
            timeout,
            ..
        } = self.job.settings;
        let start = Instant::now();
        evaluator.set_deadline(start.checked_add(timeout));
        let decider = Decider {
            obligations: &self.job.obligations,
            obligation: &self.job.obligations[index],
            strategies: &self.strategies,
            effort: Effort { size, seed },
            premises,
            round,
        };
        let decided = catch_unwind(AssertUnwindSafe(|| {
            let checked = decider.decide(evaluator, earlier);
            if !self.job.settings.audit {
                return checked;
            }
            evaluator.set_deadline(start.checked_add(timeout.saturating_mul(audit::FACTOR)));
            audit::audited(checked, &decider, evaluator)
        }));
        let checked = decided.unwrap_or_else(|panic| {
            *evaluator = self.evaluator();
            let message = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            let obstacle = format!("the check itself failed: {}", message.unwrap_or("a panic"));
            Checked::undecided(Verdict::Unchecked(obstacle))
        });
        Checked {
            elapsed: start.elapsed() + earlier.map(|e| e.elapsed).unwrap_or_default(),
            ..checked
        }
    }
}
