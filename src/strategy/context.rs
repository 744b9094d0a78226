//! What a strategy works in: it runs tests, within a budget, and remembers the best find.

use std::cmp::Reverse;

use super::Bind;
use super::bench::{Bench, Drawer, Ending, Hit, Mode, Test, Trial, initial_value};
use crate::eval::{Evaluator, Odometer, Sample, Stop, TypeArguments, Value};
use crate::pog::{Obligation, Obligations};
use crate::types::{Model, Type};

/// How many more tests look for a better counterexample, once one has been found.
const PATIENCE: u32 = 150;

/// After how many tests that run out of steps, with none judged, one is given a long run.
const LONG_RUN_AFTER: u32 = 2;

/// How hard strategies try. Budgets count steps, so verdicts are the same on any machine.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// How many values to offer for each bind.
    pub size: usize,
    pub seed: u64,
}

impl Effort {
    /// The steps that one strategy may spend on one obligation.
    pub fn total_steps(self) -> u64 {
        (self.size as u64).saturating_mul(4_000)
    }

    pub(crate) fn test_steps(self) -> u64 {
        (self.total_steps() / 20).clamp(2_000, 1_000_000)
    }
}

/// What is known of the premises of a `total function` obligation.
#[derive(Clone, Debug, Default)]
pub enum Premised {
    #[default]
    Unknown,
    /// All are PROVABLE, by these contracts and the claims of these users' strategies.
    Proved {
        contracts: Vec<String>,
        claimants: Vec<String>,
    },
    /// This one is not.
    Open(usize),
}

/// A counterexample, or a witness.
#[derive(Clone, Debug)]
pub struct Finding {
    pub test: Test,
    pub hit: Hit,
    /// How the real call ended.
    pub ending: Ending,
    /// The proof that the goal is false on the test, where evaluation cannot tell.
    pub proof: Option<String>,
}

/// How good a finding is to show: less is better.
pub type Rank = (u8, Reverse<bool>);

impl Finding {
    pub fn rank(&self) -> Rank {
        let replay = match &self.ending {
            Ending::Reproduced(_) if self.test.choices.iter().all(|&taken| taken == 0) => 0,
            Ending::NoCall => 0,
            Ending::Reproduced(_) => 1,
            Ending::OtherError(_) => 2,
            Ending::NotReached => 3,
        };
        (replay, Reverse(self.test.is_initial))
    }
}

/// What the tests of one obligation have come to.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub tried: u32,
    /// Those that got past the hypotheses.
    pub tests_run: u32,
    /// Why the first test that could not be judged could not.
    pub doubt: Option<Stop>,
    /// What else stood in the way.
    pub obstacle: Option<String>,
    /// What went wrong with a strategy's program, after its name.
    pub remarks: Vec<(String, String)>,
    /// Those that could not be judged.
    pub discarded: u32,
    /// Those that ran out of steps.
    pub exhausted: u32,
}

impl Tally {
    /// Counts in what later tests came to.
    pub fn add(&mut self, later: &Tally) {
        self.tried += later.tried;
        self.tests_run += later.tests_run;
        self.discarded += later.discarded;
        self.exhausted += later.exhausted;
        later.doubt.iter().for_each(|stop| self.doubt_by(stop));
        self.obstacle = later.obstacle.clone().or(self.obstacle.take());
    }

    fn doubt_by(&mut self, stop: &Stop) {
        // That evaluation cannot tell matters more than another obligation's error.
        let is_news = |old: &Stop| matches!((old, stop), (Stop::Error(_), Stop::Unknown(_)));
        if self.doubt.as_ref().is_none_or(is_news) {
            self.doubt = Some(stop.clone());
        }
    }

    /// Whether running out of steps is all that tests do.
    pub fn is_too_costly(&self) -> bool {
        self.tests_run == 0 && self.exhausted > LONG_RUN_AFTER && self.exhausted * 2 > self.tried
    }
}

/// The model, and an evaluator for it, in which a strategy looks at one obligation.
pub struct Context<'c, 'm> {
    pub(crate) evaluator: &'c mut Evaluator<'m>,
    pub(crate) obligations: &'m Obligations,
    pub(crate) bench: Bench<'c>,
    pub(crate) effort: Effort,
    pub(crate) premises: Premised,
    pub(crate) tally: Tally,
    pub(crate) best: Option<Finding>,
    /// Where the bench watches several obligations: those that tests have broken, with the tests.
    pub(crate) leads: Vec<(usize, Test)>,
    /// The contracts that a proof relies on.
    pub(crate) contracts: Vec<String>,
    pub(crate) is_interrupted: bool,
    /// Whether the strategies have had the obligation already, with other types.
    pub(crate) is_retyped: bool,
    /// Whether each counterexample of a formula is replayed as a call.
    pub(crate) replays: bool,
    steps_left: u64,
    /// All that the strategies have spent.
    pub(crate) steps_spent: u64,
    /// The steps that one test may take.
    pub(crate) test_steps: u64,
    patience: u32,
}

impl<'c, 'm: 'c> Context<'c, 'm> {
    pub(crate) fn new(
        evaluator: &'c mut Evaluator<'m>,
        obligations: &'m Obligations,
        bench: Bench<'c>,
        effort: Effort,
    ) -> Self {
        Context {
            evaluator,
            obligations,
            bench,
            effort,
            premises: Premised::Unknown,
            tally: Tally::default(),
            best: None,
            leads: Vec::new(),
            contracts: Vec::new(),
            is_interrupted: false,
            is_retyped: false,
            replays: true,
            steps_left: effort.total_steps(),
            steps_spent: 0,
            test_steps: effort.test_steps(),
            patience: PATIENCE,
        }
    }

    pub(crate) fn model(&self) -> &'m Model {
        &self.obligations.model
    }

    pub(crate) fn obligation(&self) -> &'c Obligation {
        self.bench.obligation
    }

    pub(crate) fn type_arguments(&self) -> &TypeArguments {
        &self.bench.type_arguments
    }

    /// Gives the next strategy its budget.
    pub(crate) fn renew(&mut self) {
        self.steps_left = self.effort.total_steps();
    }

    /// Leaves the strategy one of so many parts of its budget.
    pub(crate) fn economise(&mut self, parts: u64) {
        self.steps_left = self.steps_left.div_ceil(parts);
    }

    pub(crate) fn spend(&mut self, steps: u64) {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_spent = self.steps_spent.saturating_add(steps);
        // The work around a test takes time, and no steps.
        self.is_interrupted |= self.evaluator.is_interrupted();
    }

    /// Whether more tests are wanted, and can be paid for.
    pub(crate) fn goes_on(&self) -> bool {
        let is_content = |best: &Finding| best.rank().0 == 0 || self.patience == 0;
        let is_done = self.best.as_ref().is_some_and(is_content)
            || self.bench.watched.as_ref().is_some_and(Vec::is_empty);
        !self.is_interrupted && self.steps_left > 0 && !is_done
    }

    pub(crate) fn values_of(&mut self, ty: &Type, limit: usize) -> Sample {
        self.evaluator.sample(ty, limit).unwrap_or_else(|_| {
            self.is_interrupted = true;
            Sample::default()
        })
    }

    /// A test of these values for the binds.
    pub(crate) fn test_of(&self, values: Vec<Value>) -> Test {
        Test {
            type_arguments: self.type_arguments().clone(),
            values,
            ..Test::default()
        }
    }

    /// Draws a test, and pays for that.
    pub(crate) fn draw(
        &mut self,
        drawer: &mut Drawer,
        size: usize,
        is_initial: bool,
    ) -> Option<Test> {
        let test = drawer.test(self.evaluator, &self.bench, size, is_initial);
        self.spend(self.evaluator.steps_used());
        test
    }

    /// Runs a test, counts it, and keeps it if it is the best find so far.
    pub(crate) fn attempt(&mut self, test: &Test) -> Trial {
        let mut trial = self.trial(test);
        if trial.is_exhausted() {
            self.tally.exhausted += 1;
            if self.tally.exhausted == LONG_RUN_AFTER && self.tally.tests_run == 0 {
                trial = self.long_run(test);
            }
        }
        self.tally.tried += 1;
        self.tally.tests_run += u32::from(matches!(trial, Trial::Held { .. } | Trial::Hit(_)));
        self.patience -= u32::from(self.best.is_some() && self.patience > 0);
        match &trial {
            Trial::Hit(Hit {
                error: Some(error), ..
            }) if self.bench.watched.is_some() => {
                let broken = self.bench.unwatch(error);
                self.leads
                    .extend(broken.iter().map(|it| (it.index, test.clone())));
                // Each find earns the others a fresh budget.
                self.renew();
                // Another way through its loose choices may break another.
                if self.goes_on() {
                    return self.attempt(test);
                }
            }
            Trial::Hit(hit) => {
                let finding = self.finding(test, hit.clone());
                if self
                    .best
                    .as_ref()
                    .is_none_or(|best| finding.rank() < best.rank())
                {
                    self.best = Some(finding);
                }
            }
            Trial::Discarded(stop) => {
                self.tally.discarded += 1;
                self.tally.doubt_by(stop);
            }
            _ => {}
        }
        trial
    }

    /// Runs a test with a whole budget of its own. If that is enough, later tests get as much.
    fn long_run(&mut self, test: &Test) -> Trial {
        let (usual, left) = (self.test_steps, self.steps_left);
        self.test_steps = self.effort.total_steps();
        let trial = self.trial(test);
        self.steps_left = left;
        if trial.is_exhausted() {
            self.test_steps = usual;
        }
        trial
    }

    /// Runs a test, and only pays for it.
    pub(crate) fn trial(&mut self, test: &Test) -> Trial {
        let is_only = self.bench.binds.is_empty();
        let steps = if is_only {
            self.effort.total_steps() * 4
        } else {
            self.test_steps
        };
        let (trial, spent) = self.bench.judge(self.evaluator, test, steps);
        self.spend(spent);
        self.is_interrupted |= matches!(trial, Trial::Discarded(Stop::Interrupted));
        trial
    }

    /// Replays a hit as a real call.
    pub(crate) fn finding(&mut self, test: &Test, hit: Hit) -> Finding {
        let mut test = Test {
            choices: hit.choices.clone(),
            ..test.clone()
        };
        let ending = match (self.bench.mode, &hit.error) {
            (Mode::Run, Some(error)) => Ending::Reproduced(error.clone()),
            (Mode::Formula, _) if self.replays => {
                self.bench
                    .confirm(self.evaluator, &mut test, &hit, self.test_steps * 4)
            }
            _ => Ending::NoCall,
        };
        Finding {
            test,
            hit,
            ending,
            proof: None,
        }
    }

    /// Records a test on which the hypotheses hold and a proof shows the goal to be false.
    pub(crate) fn refute(&mut self, test: &Test, hit: Hit, proof: String) {
        self.best = Some(Finding {
            proof: Some(proof),
            ..self.finding(test, hit)
        });
    }

    /// Tests up to `limit` combinations of some values, smallest first. Tells whether those were
    /// all of them, and each passed for certain.
    pub(crate) fn combine(
        &mut self,
        lists: &[impl AsRef<[Value]>],
        limit: usize,
        is_initial: bool,
    ) -> bool {
        let mut odometer = Odometer::new(lists.iter().map(|list| list.as_ref().len()));
        let mut is_certain = true;
        for _ in 0..limit {
            let Some(indices) = odometer.advance() else {
                return is_certain;
            };
            if !self.goes_on() {
                return false;
            }
            let values = indices
                .iter()
                .zip(lists)
                .map(|(&at, list)| list.as_ref()[at].clone());
            let test = Test {
                is_initial,
                ..self.test_of(values.collect())
            };
            is_certain &= self.attempt(&test).is_certain();
        }
        is_certain && odometer.advance().is_none()
    }

    /// The initial value of a bind of the state, if it has one.
    pub(crate) fn initial_value(&mut self, bind: &Bind) -> Option<Value> {
        self.evaluator.reset(self.effort.total_steps(), &[]);
        initial_value(self.evaluator, bind)
    }

    /// Whether a test needs objects, which lists of values cannot hold.
    pub(crate) fn needs_objects(&self, binds: &[Bind]) -> bool {
        binds
            .iter()
            .any(|bind| self.model().holds_objects(&bind.ty))
    }
}
