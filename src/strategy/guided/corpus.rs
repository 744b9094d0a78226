//! The tests that a search works from, and the branches that it has yet to take.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::distance;
use crate::eval::{Branch, Comparison, Comparisons, Stop};
use crate::source::Span;
use crate::strategy::bench::{Bench, Drawer, Mode, Spot, Test, Trial};

/// How often one comparison is pursued without coming nearer.
const MAX_TRIES: u32 = 24;
/// A test has come nearer if its distance is at most this share of the best so far.
const NEARER: f64 = 0.9;

/// How far a test got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    Invalid,
    /// A hypothesis or a witness's condition was false, or another obligation's error came first.
    Stopped,
    /// Evaluation cannot tell.
    Doubtful,
    Held,
}

/// A test that has been run.
pub struct Entry {
    pub test: Test,
    pub stage: Stage,
    pub log: Comparisons,
    spots: OnceCell<Vec<Spot>>,
}

impl Entry {
    pub fn new(test: Test, trial: &Trial, mode: Mode, log: Comparisons) -> Entry {
        let stage = match trial {
            Trial::Invalid => Stage::Invalid,
            Trial::Vacuous { .. } | Trial::Discarded(Stop::Error(_)) => Stage::Stopped,
            Trial::Held { .. } if mode == Mode::Witness => Stage::Stopped,
            Trial::Discarded(_) => Stage::Doubtful,
            Trial::Held { .. } | Trial::Hit(_) => Stage::Held,
        };
        Entry {
            test,
            stage,
            log,
            spots: OnceCell::new(),
        }
    }

    /// The parts of the test that can matter.
    pub fn spots(&self, bench: &Bench, drawer: &Drawer) -> &[Spot] {
        let find = || bench.spots(&self.test, |variable| drawer.is_relevant(variable));
        self.spots.get_or_init(find)
    }

    /// One of the comparisons that decided the run: the later, the likelier.
    pub fn decisive(&self, rng: &mut Rng) -> Option<&Comparison> {
        let latest = &self.log.latest;
        let back = std::iter::repeat_with(|| rng.u8(..5) < 2).take_while(|goes_back| *goes_back);
        latest.iter().nth_back(back.count() % latest.len().max(1))
    }

    /// Whether it takes a branch less often than another run did, or its opposite more often.
    pub fn has_turned(&self, before: &Entry, branch: Branch) -> bool {
        let [now, then] = [self, before].map(|entry| {
            [branch, branch.opposite()].map(|branch| entry.log.counts.get(&branch).copied())
        });
        // A run that fails sooner takes the branch less often too.
        let length = |entry: &Entry| entry.log.counts.values().sum::<u32>();
        self.stage > before.stage
            || now[1] > then[1]
            || (now[0] < then[0] && length(self) >= length(before))
    }

    /// The latest comparison in the log that took a branch.
    pub fn last_on(&self, branch: Branch) -> Option<&Comparison> {
        let mut all = self.log.first.iter().chain(&self.log.latest);
        all.rfind(|comparison| comparison.branch == branch)
    }

    /// Whether it turns a comparison of another run, or comes nearer to that.
    pub fn improves_on(&self, before: &Entry, comparison: &Comparison) -> bool {
        let is_nearer = |again| distance::of(again) < distance::of(comparison);
        self.has_turned(before, comparison.branch)
            || self.last_on(comparison.branch).is_some_and(is_nearer)
    }
}

/// The comparison that came nearest to taking a branch.
struct Target {
    entry: Rc<Entry>,
    /// Its place among the entry's first comparisons.
    index: usize,
    distance: f64,
    tries: u32,
}

pub struct Corpus {
    /// Where a check is worth failing; anywhere, if `None`.
    focus: Option<Vec<Span>>,
    /// In ascending order of stage, and then of age.
    entries: Vec<Rc<Entry>>,
    /// The branches taken at each stage, with roughly how often in one run.
    seen: FxHashSet<(Branch, Stage, u32)>,
    taken: FxHashSet<(Branch, Stage)>,
    /// The branches that have not been taken, though their opposites have.
    targets: BTreeMap<Branch, Target>,
}

impl Corpus {
    pub fn new(focus: Option<Vec<Span>>) -> Corpus {
        Corpus {
            focus,
            entries: Vec::new(),
            seen: FxHashSet::default(),
            taken: FxHashSet::default(),
            targets: BTreeMap::new(),
        }
    }

    /// Keeps a test if it takes a new branch or comes nearer to one, and tells whether it did.
    pub fn admit(&mut self, entry: &Rc<Entry>) -> bool {
        // A branch that only stops tests sooner is most likely the failing of a hypothesis.
        for branch in entry.log.counts.keys() {
            if let Some(target) = self.targets.get_mut(branch) {
                target.tries += u32::from(entry.stage < target.entry.stage);
            }
        }
        // Once the types can be met, new ways of breaking them lead nowhere.
        let best = self.entries.last().map(|best| best.stage);
        if entry.stage == Stage::Invalid && best > Some(Stage::Invalid) {
            return false;
        }
        let mut is_progress = best < Some(entry.stage);
        for (&branch, count) in &entry.log.counts {
            is_progress |= self.seen.insert((branch, entry.stage, count.ilog2()));
            if self.taken.insert((branch, entry.stage)) {
                let is_met = |target: &Target| target.entry.stage <= entry.stage;
                if self.targets.get(&branch).is_some_and(is_met) {
                    self.targets.remove(&branch);
                }
            }
        }
        for index in 0..entry.log.first.len() {
            is_progress |= self.aim(entry, index);
        }
        if is_progress {
            let at = self.entries.partition_point(|e| e.stage <= entry.stage);
            self.entries.insert(at, entry.clone());
        }
        is_progress
    }

    /// Makes a target of a comparison, if no other came as near to its other outcome.
    fn aim(&mut self, entry: &Rc<Entry>, index: usize) -> bool {
        let comparison = &entry.log.first[index];
        let wanted = comparison.branch.opposite();
        let is_within = |sites: &Vec<Span>| sites.iter().any(|site| site.contains(wanted.site));
        let is_in_focus = || self.focus.as_ref().is_none_or(is_within);
        let is_taken = |stage| stage >= entry.stage && self.taken.contains(&(wanted, stage));
        let stages = [Stage::Invalid, Stage::Stopped, Stage::Doubtful, Stage::Held];
        if (wanted.is_check && !wanted.holds && !is_in_focus()) || stages.into_iter().any(is_taken)
        {
            return false;
        }
        let distance = distance::of(comparison);
        let is_better = self.targets.get(&wanted).is_none_or(|old| {
            entry.stage > old.entry.stage
                || (entry.stage == old.entry.stage && distance < old.distance * NEARER)
        });
        if is_better {
            let target = Target {
                entry: entry.clone(),
                index,
                distance,
                tries: 0,
            };
            self.targets.insert(wanted, target);
        }
        is_better
    }

    /// A test to work from. Those that got further, and did so lately, are likelier.
    pub fn pick(&self, rng: &mut Rng) -> Option<Rc<Entry>> {
        let best = self.entries.last()?.stage;
        let worse = self.entries.partition_point(|entry| entry.stage < best);
        let range = if rng.bool() { worse } else { 0 }..self.entries.len();
        let at = rng.usize(range.clone()).max(rng.usize(range));
        Some(self.entries[at].clone())
    }

    /// The comparison that has been pursued least, with its test.
    pub fn next_target(&mut self) -> Option<(Rc<Entry>, Comparison)> {
        let open = self.targets.values_mut().filter(|t| t.tries < MAX_TRIES);
        let target = open.min_by_key(|t| (t.tries, std::cmp::Reverse((t.entry.stage, t.index))))?;
        target.tries += 1;
        let comparison = target.entry.log.first[target.index].clone();
        Some((target.entry.clone(), comparison))
    }
}
