//! Looks for a contradiction among some formulas, by splitting cases within a budget.

mod branch;
mod clauses;
mod congruence;
mod elimination;
mod why;

use rustc_hash::FxHashSet;

pub use branch::Branch;
pub use congruence::Graph;
pub use why::Why;

use super::Poll;
use super::term::{Term, Terms};
use super::theory::Memory;
use super::translate::Context;

/// How far each attempt goes. Most proofs need little, and would be lost among all that more allows.
const ATTEMPTS: [Limits; 5] = [
    Limits {
        steps: 80_000,
        ..Limits::of(0, 12)
    },
    Limits::of(1, 24),
    Limits::of(2, 40),
    Limits::of(4, 64),
    Limits::of(6, Why::MAX_SPLITS),
];

#[derive(Clone, Copy)]
struct Limits {
    /// Speculative rules make no terms older than this.
    age: u32,
    splits: usize,
    steps: usize,
}

impl Limits {
    /// With all the steps that are left.
    const fn of(age: u32, splits: usize) -> Limits {
        let steps = usize::MAX;
        Limits { age, splits, steps }
    }
}

/// How many splits may pass before the rules are applied again, which takes longer than a split.
const SPLITS_PER_ROUND: usize = 4;
const STEPS_BETWEEN_POLLS: usize = 4096;

/// Why a branch is not followed further.
pub enum Stop {
    Contradiction(Why),
    Exhausted,
    CalledOff,
}

impl From<Why> for Stop {
    fn from(why: Why) -> Stop {
        Stop::Contradiction(why)
    }
}

/// What all branches share.
pub struct Search<'a> {
    pub terms: &'a Terms<'a>,
    pub context: Context<'a>,
    pub memory: Memory<'a>,
    /// The step at which to give up.
    last_step: usize,
    poll: Poll<'a>,
    next_poll: usize,
    limits: Limits,
    /// The formulas on which a split has led to a contradiction.
    useful: FxHashSet<Term<'a>>,
    /// Whether a limit has held this attempt back.
    was_limited: bool,
    /// Whether it is proving a lemma.
    pub is_nested: bool,
}

impl<'a> Search<'a> {
    pub fn new(context: Context<'a>, budget: usize, poll: Poll<'a>) -> Search<'a> {
        Search {
            terms: context.terms,
            last_step: context.terms.steps() + budget,
            poll,
            next_poll: STEPS_BETWEEN_POLLS,
            context,
            memory: Memory::default(),
            limits: ATTEMPTS[0],
            useful: FxHashSet::default(),
            was_limited: false,
            is_nested: false,
        }
    }

    /// The sources of a contradiction among some formulas, if one is found.
    pub fn refute(&mut self, formulas: &[(Term<'a>, Why)]) -> Option<Why> {
        for limits in ATTEMPTS {
            (self.limits, self.was_limited) = (limits, false);
            let mut branch = Branch::new(self.is_nested);
            for value in [true, false] {
                branch.add(self.terms.truth(value), Why::NONE, self);
            }
            formulas
                .iter()
                .for_each(|&(formula, why)| branch.assume(formula, why));
            match self.within(limits.steps, |search| search.explore(branch, 0)) {
                Err(Stop::Contradiction(why)) if !self.terms.has_overflowed.get() => {
                    return Some(why);
                }
                Ok(()) if self.was_limited => {}
                Err(Stop::Exhausted) if !self.is_exhausted() => {}
                _ => break,
            }
        }
        None
    }

    /// Looks for the proof of a lemma, on a share of the budget.
    pub fn aside(
        &mut self,
        budget: usize,
        prove: impl FnOnce(&mut Self) -> Option<Why>,
    ) -> Option<Why> {
        let (outer, age) = ((self.limits, self.was_limited), self.terms.age.replace(0));
        let was_nested = std::mem::replace(&mut self.is_nested, true);
        debug_assert!(
            !was_nested,
            "a lemma's graph would overwrite another's places"
        );
        let why = self.within(budget, prove);
        self.is_nested = false;
        (self.limits, self.was_limited) = outer;
        self.terms.age.set(age);
        why
    }

    /// Does some work on at most so many of the steps that are left.
    fn within<T>(&mut self, steps: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let last_step = self.last_step;
        self.last_step = last_step.min(self.terms.steps().saturating_add(steps));
        let result = work(self);
        self.last_step = last_step;
        result
    }

    /// Succeeds if some way on from a branch stays open.
    fn explore(&mut self, mut branch: Branch<'a>, depth: usize) -> Result<(), Stop> {
        loop {
            branch.saturate(self, depth.is_multiple_of(SPLITS_PER_ROUND))?;
            let is_last = depth == self.limits.splits;
            if branch.clauses.is_empty() || is_last {
                branch.saturate(self, true)?;
            }
            let Some((formula, focus)) = branch.choice(&self.useful).filter(|_| !is_last) else {
                self.was_limited |= is_last;
                return Ok(());
            };
            self.spend(branch.graph.size() / 2)?;
            let (mut case, split) = (branch.clone(), Why::split(depth));
            case.assume(!formula, split | focus);
            match self.explore(case, depth + 1) {
                Err(Stop::Contradiction(why)) if why.meets(split) => {
                    self.useful.insert(formula);
                    branch.assume(formula, why.without(split).without(Why::FOCUS) | focus);
                }
                outcome => return outcome,
            }
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.terms.steps() > self.last_step
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.terms.spend(steps);
        if self.terms.steps() > self.next_poll {
            if (self.poll)() {
                return Err(Stop::CalledOff);
            }
            self.next_poll = self.terms.steps() + STEPS_BETWEEN_POLLS;
        }
        if self.is_exhausted() {
            Err(Stop::Exhausted)
        } else {
            Ok(())
        }
    }

    /// Whether a speculative rule may build on terms of an age. If so, what it makes is older.
    pub fn may_build_on(&mut self, age: u32) -> bool {
        self.terms.age.set(age + 1);
        self.was_limited |= age >= self.limits.age;
        age < self.limits.age
    }
}
