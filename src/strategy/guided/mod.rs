//! `guided`: changes tests so that the comparisons in their runs come out another way.
//!
//! The evaluator logs each comparison with its operands. The search picks one, works out a
//! [wish](wish::Wish) that would turn it, and grants that wish by changing the part of the test
//! that the operand seems to come from. Types and invariants are checked by the same evaluator, so
//! the same step mends a value that breaks one. Tests that reach new ground are kept to work from.

mod corpus;
mod mutate;
mod numeric;
mod wish;

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::bench::{Drawer, Test};
use super::{Answer, Bind, Context, Strategy};
use crate::eval::Comparison;
use crate::pog::{Goal, Obligation};
use corpus::{Corpus, Entry, Stage};

/// How many tests are drawn before any is changed.
const SEEDS: usize = 8;
/// How many repairs in a row a test that misses the hypotheses is given.
const REPAIRS: usize = 6;

pub struct Guided;

impl Strategy for Guided {
    fn name(&self) -> &str {
        "guided"
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        if binds.is_empty() || !context.bench.can_hit() {
            return Answer::Pass;
        }
        // Any error refutes totality, so each check on the way is worth turning.
        let focus = (!matches!(obligation.goal, Goal::Defined(..))).then_some(obligation.site);
        let mut search = Search {
            drawer: Drawer::new(context.obligations, &context.bench, context.seed()),
            corpus: Corpus::new(focus),
            tried: FxHashSet::default(),
            idle: 0,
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
    /// Hashes of the tests that have been run.
    tried: FxHashSet<u64>,
    /// How many tests have been put forward since one made progress.
    idle: usize,
}

impl<'c, 'm: 'c> Search<'_, 'c, 'm> {
    fn run(&mut self) {
        for round in 0..SEEDS {
            self.draw(round, round % 4 == 0);
        }
        while self.goes_on() {
            self.idle += 1;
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
        }
    }

    fn goes_on(&self) -> bool {
        self.context.goes_on() && self.idle < self.context.size().saturating_mul(3)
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
        for _ in 0..REPAIRS {
            if entry.stage >= Stage::Doubtful {
                return;
            }
            let Some(comparison) = entry.decisive(&mut self.drawer.rng) else {
                return;
            };
            let is_turned = |next: &Rc<Entry>| next.has_turned(&entry, comparison.branch);
            if let Some(next) = self.turn(&entry, comparison).filter(is_turned) {
                entry = next;
            }
        }
    }

    /// Runs a test on which a comparison may come out the other way.
    fn turn(&mut self, entry: &Entry, comparison: &Comparison) -> Option<Rc<Entry>> {
        if numeric::gap(comparison).is_some() && self.drawer.rng.u8(..4) == 0 {
            return self.solve(entry, comparison);
        }
        let test = self.mutator(entry).turning(comparison)?;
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

    /// Runs a test that is new, and keeps it if it makes progress.
    fn try_test(&mut self, test: Test) -> Option<Rc<Entry>> {
        self.idle += 1;
        let objects = test.objects();
        let objects = Vec::from_iter(objects.iter().map(|id| test.store.object(*id)));
        let hash = FxBuildHasher.hash_one((&test.values, objects));
        if !self.goes_on() || !self.tried.insert(hash) {
            return None;
        }
        self.context.evaluator.log_comparisons();
        let trial = self.context.attempt(&test);
        let log = self.context.evaluator.take_comparisons();
        let entry = Rc::new(Entry::new(test, &trial, log));
        if self.corpus.admit(&entry) {
            self.idle = 0;
        }
        Some(entry)
    }
}
