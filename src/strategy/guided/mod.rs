//! `guided`: changes tests so that the comparisons in their runs come out another way.
//!
//! The evaluator logs each comparison with its operands. The search picks one, works out a
//! [wish](wish::Wish) that would turn it, and grants that wish by changing the part of the test
//! that the operand seems to come from. Types and invariants are checked by the same evaluator, so
//! the same step mends a value that breaks one. Tests that reach new ground are kept to work from.

mod corpus;
mod distance;
mod mutate;
mod numeric;
mod wish;

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::rc::{Rc, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bench::{Drawer, Test, Trial};
use super::{Answer, Bind, Context, Strategy};
use crate::eval::Comparison;
use crate::pog::{Goal, Obligation};
use corpus::{Corpus, Entry, Stage};

/// How many tests are drawn before any is changed.
const SEEDS: usize = 8;
/// How many repairs a test that misses the hypotheses is given, and how many in a row may fail.
const REPAIRS: usize = 24;
const FAILED_REPAIRS: usize = 4;
/// A search for one obligation ends when so many runs in a row have made no progress, if they took
/// one of so many parts of the budget. One for several has more ground to cover.
const FRUITLESS_RUNS: u32 = 16;
const FRUITLESS_SHARE: u64 = 8;
/// How many tests that made no progress are kept with their logs.
const RECENT: usize = 256;

pub struct Guided;

impl Strategy for Guided {
    fn name(&self) -> &str {
        "guided"
    }

    fn answer(&self, _: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        if binds.is_empty() || !context.bench.can_hit() || context.tally.is_too_costly() {
            return Answer::Pass;
        }
        // Any error refutes totality, so each check on the way is worth turning.
        let site = |it: &&Obligation| (!matches!(it.goal, Goal::Defined(..))).then_some(it.site);
        let focus = context.bench.subjects().iter().map(site).collect();
        let mut search = Search {
            drawer: Drawer::new(context.obligations, &context.bench, context.seed()),
            corpus: Corpus::new(focus),
            tried: FxHashMap::default(),
            recent: VecDeque::new(),
            idle: 0,
            progress: (context.tally.tried, context.steps_spent),
            context,
        };
        search.run();
        Answer::Pass
    }
}

struct Search<'s, 'c, 'm> {
    context: &'s mut Context<'c, 'm>,
    drawer: Drawer<'m>,
    corpus: Corpus,
    /// The tests that have been run, by their hashes.
    tried: FxHashMap<u64, Weak<Entry>>,
    /// Keeps the latest of those at hand. The corpus keeps those that made progress.
    recent: VecDeque<Rc<Entry>>,
    /// How many tests have been put forward since one made progress.
    idle: usize,
    /// How many tests had been run then, and how many steps spent.
    progress: (u32, u64),
}

impl<'c, 'm: 'c> Search<'_, 'c, 'm> {
    fn run(&mut self) {
        for round in 0..SEEDS {
            self.draw(round, round % 4 == 0);
        }
        while self.goes_on() {
            let before = self.idle;
            let rng = &mut self.drawer.rng;
            match (rng.u8(..20), self.corpus.pick(rng)) {
                (0, _) | (_, None) => {
                    let size = rng.usize(..24);
                    self.draw(size, false)
                }
                (1..9, Some(entry)) => match self.corpus.next_target() {
                    Some((entry, comparison)) => self.pursue(&entry, &comparison),
                    None => self.stir(&entry),
                },
                (9..15, Some(entry)) => match entry.decisive(rng).cloned() {
                    Some(comparison) => self.pursue(&entry, &comparison),
                    None => self.stir(&entry),
                },
                (_, Some(entry)) => self.stir(&entry),
            }
            // A round that found nothing to try counts too.
            self.idle += usize::from(self.idle == before);
            self.context.spend(1);
        }
    }

    fn goes_on(&self) -> bool {
        let context = &self.context;
        let (runs, steps) = self.progress;
        let allowed = context.effort.total_steps() / FRUITLESS_SHARE;
        let is_fruitless = context.bench.watched.is_none()
            && context.tally.tried - runs >= FRUITLESS_RUNS
            && context.steps_spent - steps > allowed;
        context.goes_on() && self.idle < context.size().saturating_mul(2) && !is_fruitless
    }

    fn draw(&mut self, size: usize, is_initial: bool) {
        if let Some(test) = self.context.draw(&mut self.drawer, size, is_initial) {
            let entry = self.try_test(test);
            self.repair(entry);
        }
    }

    /// Turns a comparison, and then mends what that broke.
    fn pursue(&mut self, entry: &Entry, comparison: &Comparison) {
        let turned = self.turn(entry, comparison);
        self.repair(turned);
    }

    /// Makes a change at random, and then mends what that broke.
    fn stir(&mut self, entry: &Entry) {
        let changed = self.mutator(entry).any_change();
        let changed = changed.and_then(|test| self.try_test(test));
        self.repair(changed);
    }

    /// Walks from a test that misses the hypotheses towards one that meets them.
    fn repair(&mut self, start: Option<Rc<Entry>>) {
        let Some(mut entry) = start else { return };
        let mut failures = 0;
        for _ in 0..REPAIRS {
            if entry.stage >= Stage::Doubtful || failures == FAILED_REPAIRS {
                return;
            }
            let Some(comparison) = entry.decisive(&mut self.drawer.rng) else {
                return;
            };
            // A step to a test that is known would often undo the step before.
            let known = self.tried.len();
            let next = self.turn(&entry, comparison);
            let is_new = self.tried.len() > known;
            match next.filter(|next| is_new && next.improves_on(&entry, comparison)) {
                Some(next) => {
                    // Mending is slow work, so a step that helps is not counted as idle.
                    self.idle = self.idle.saturating_sub(1);
                    (entry, failures) = (next, 0);
                }
                None => failures += 1,
            }
        }
    }

    /// Runs a test on which a comparison may come out the other way.
    fn turn(&mut self, entry: &Entry, comparison: &Comparison) -> Option<Rc<Entry>> {
        if numeric::gap(comparison).is_some() && self.drawer.rng.u8(..6) == 0 {
            return self.solve(entry, comparison);
        }
        let test = self.mutator(entry).turning(comparison, &entry.log)?;
        self.try_test(test)
    }

    fn mutator<'a>(&'a mut self, entry: &'a Entry) -> mutate::Mutator<'a, 'c, 'm> {
        let spots = entry.spots(&self.context.bench, &self.drawer);
        self.context.spend(spots.len() as u64);
        mutate::Mutator {
            context: self.context,
            drawer: &mut self.drawer,
            test: entry.test.clone(),
            spots,
        }
    }

    /// Runs a test, unless it has been run, and keeps it if it makes progress.
    fn try_test(&mut self, test: Test) -> Option<Rc<Entry>> {
        self.idle += 1;
        let objects = test.objects();
        let objects = Vec::from_iter(objects.iter().map(|id| test.store.object(*id)));
        let hash = FxBuildHasher.hash_one((&test.values, objects));
        if !self.goes_on() {
            return None;
        } else if let Some(known) = self.tried.get(&hash) {
            return known.upgrade();
        }
        self.context.evaluator.log_comparisons();
        let trial = self.context.attempt(&test);
        let log = self.context.evaluator.take_comparisons();
        let entry = Rc::new(Entry::new(test, &trial, self.context.bench.mode, log));
        self.tried.insert(hash, Rc::downgrade(&entry));
        self.recent.truncate(RECENT - 1);
        self.recent.push_front(entry.clone());
        let is_progress = self.corpus.admit(&entry);
        if is_progress {
            self.idle = 0;
        }
        if is_progress || matches!(trial, Trial::Hit(_)) {
            self.progress = (self.context.tally.tried, self.context.steps_spent);
        }
        Some(entry)
    }
}
