//! One worker's evaluator, and how it decides a team: the obligations that one call can break.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::decide::{Decider, Progress, Round};
use super::survey::{Inputs, Survey};
use super::{Checked, Job, Replay, Verdict, doubt};
use crate::eval::Evaluator;
use crate::strategy::{Chosen, Method, Tally};

pub struct Worker<'m> {
    evaluator: Evaluator<'m>,
    cancel: Arc<AtomicBool>,
}

/// An obligation on its way to a verdict.
pub struct Case<'d, 'm> {
    pub decider: Decider<'d, 'm>,
    pub progress: Progress,
    pub elapsed: Duration,
    timeout: Duration,
}

impl<'d, 'm> Case<'d, 'm> {
    pub fn new(decider: Decider<'d, 'm>, timeout: Duration) -> Self {
        Case {
            decider,
            progress: Err(Tally::default()),
            elapsed: Duration::ZERO,
            timeout,
        }
    }

    /// Its strategies: those before a survey, those of a survey, and all from those on.
    fn turns(&self) -> [&'d [Chosen]; 3] {
        // A formula's own sample is cheap, and tells how many tests met its hypotheses.
        let samples = !self.decider.obligation.is_exact() || self.decider.round == Round::Audit;
        let is_shared = |it: &Chosen| {
            it.method == Method::Steering || (it.method == Method::Sampling && samples)
        };
        let all = self.decider.strategies;
        let (before, rest) = all.split_at(all.iter().position(is_shared).unwrap_or(all.len()));
        let count = rest.iter().take_while(|it| is_shared(it)).count();
        [before, &rest[..count], rest]
    }
}

impl<'m> Worker<'m> {
    pub fn new(job: &'m Job, cancel: Arc<AtomicBool>) -> Worker<'m> {
        let mut evaluator = Evaluator::new(&job.obligations.model, &*job.host);
        evaluator.set_cancel(Some(cancel.clone()));
        Worker { evaluator, cancel }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// Puts each case to all its strategies.
    pub fn consult(&mut self, team: &mut [Case<'_, 'm>]) {
        if team.len() == 1 || team.iter().all(|case| case.turns()[1].is_empty()) {
            return team
                .iter_mut()
                .for_each(|case| self.ask(case, case.decider.strategies, None));
        }
        for case in team.iter_mut() {
            let [before, _, rest] = case.turns();
            self.ask(case, before, None);
            // Later strategies may find a counterexample that a call reproduces.
            if let Ok(Checked {
                verdict: Verdict::Failed(found),
                ..
            }) = &case.progress
                && found.replay != Replay::Reproduced
                && !rest.is_empty()
            {
                case.progress = Err(Tally::default());
                self.ask(case, case.decider.strategies, None);
            }
        }
        let open = team.iter_mut().filter(|case| case.progress.is_err());
        let mut open = Vec::from_iter(open.map(|case| (Inputs::of(&case.decider), case)));
        while let Some((inputs, first)) = open.pop() {
            let is_alike =
                |(other, _): &mut (Option<Inputs>, _)| other.is_some() && *other == inputs;
            let mut alike = Vec::from_iter(open.extract_if(.., is_alike).map(|(_, case)| case));
            match inputs.filter(|_| !alike.is_empty()) {
                None => self.ask(first, first.turns()[2], None),
                Some(inputs) => {
                    alike.push(first);
                    self.survey(&mut alike, &inputs);
                }
            }
        }
    }

    fn survey(&mut self, cases: &mut [&mut Case<'_, 'm>], inputs: &Inputs) {
        let shared = cases.iter().map(|case| case.turns()[1]);
        let shared = shared.max_by_key(|it| it.len()).unwrap_or_default();
        let members = Vec::from_iter(cases.iter().map(|case| &case.decider));
        let timeout = cases
            .iter()
            .map(|case| case.timeout)
            .fold(Duration::ZERO, Duration::saturating_add);
        let start = Instant::now();
        let survey = self.guarded(timeout, |evaluator| {
            Survey::of(&members, inputs, shared, evaluator)
        });
        let survey = survey.unwrap_or_default();
        let share = start.elapsed() / cases.len() as u32;
        for case in cases {
            let is_run = !case.decider.obligation.is_exact();
            if let (Err(tally), true) = (&mut case.progress, is_run) {
                tally.add(&survey.tally);
            }
            let stands = is_run || survey.stands_for_formulas();
            self.ask(case, case.turns()[2], stands.then_some(&survey));
            case.elapsed += share;
            if stands && survey.is_interrupted && case.progress.is_err() {
                case.progress = Ok(Checked::undecided(Verdict::Timeout));
            }
        }
    }

    fn ask(&mut self, case: &mut Case<'_, 'm>, strategies: &[Chosen], survey: Option<&Survey>) {
        let decider = Decider {
            strategies,
            survey,
            ..case.decider.clone()
        };
        self.advance(case, |_, evaluator, tally| {
            decider.consult(evaluator, tally)
        });
    }

    /// Its verdict, which is MAYBE if it has no other. `earlier` is that of an earlier round.
    pub fn conclude(&mut self, mut case: Case<'_, 'm>, earlier: Option<&Checked>) -> Checked {
        let before = earlier.map(|it| &it.verdict);
        self.advance(&mut case, |decider, evaluator, tally| {
            let mishaps = tally.remarks.clone();
            let verdict = doubt::verdict(decider, evaluator, tally, before);
            Ok(Checked {
                mishaps,
                ..Checked::undecided(verdict)
            })
        });
        Checked {
            elapsed: case.elapsed + earlier.map(|it| it.elapsed).unwrap_or_default(),
            ..case
                .progress
                .unwrap_or_else(|_| Checked::undecided(Verdict::Timeout))
        }
    }

    /// Takes an open case further, in the time that it has left. A panic costs that case alone.
    fn advance<'d>(
        &mut self,
        case: &mut Case<'d, 'm>,
        step: impl FnOnce(&Decider<'d, 'm>, &mut Evaluator<'m>, Tally) -> Progress,
    ) {
        let Err(tally) = &mut case.progress else {
            return;
        };
        let (tally, start) = (std::mem::take(tally), Instant::now());
        let left = case.timeout.saturating_sub(case.elapsed);
        let stepped = self.guarded(left, |evaluator| step(&case.decider, evaluator, tally));
        case.progress = stepped.unwrap_or_else(|message| {
            let obstacle = format!("the check itself failed: {message}");
            Ok(Checked::undecided(Verdict::Unchecked(obstacle)))
        });
        case.elapsed += start.elapsed();
    }

    /// Does some work within a time, or gives the message of its panic.
    fn guarded<T>(
        &mut self,
        timeout: Duration,
        work: impl FnOnce(&mut Evaluator<'m>) -> T,
    ) -> Result<T, String> {
        let evaluator = &mut self.evaluator;
        evaluator.set_deadline(Instant::now().checked_add(timeout));
        catch_unwind(AssertUnwindSafe(|| work(evaluator))).map_err(|panic| {
            *evaluator = Evaluator::new(evaluator.model(), evaluator.host());
            evaluator.set_cancel(Some(self.cancel.clone()));
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            text.unwrap_or("a panic").to_owned()
        })
    }
}
