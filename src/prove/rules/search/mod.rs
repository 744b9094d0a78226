//! Looks for a contradiction among some formulas, by splitting cases within a budget.

mod branch;
mod congruence;
mod elimination;
mod why;

pub use branch::Branch;
pub use congruence::Graph;
pub use why::Why;

use super::term::{Term, Terms};
use super::theory::Memory;
use super::translate::Context;

/// The ages of the terms that rules may build on, in one attempt after another.
const AGE_LIMITS: [u32; 4] = [0, 1, 3, 5];

/// Why a branch is not followed further.
pub enum Stop {
    Contradiction(Why),
    Exhausted,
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
    /// The steps that are left.
    pub budget: usize,
    age_limit: u32,
    /// Whether the limit on age has held a rule back.
    was_limited: bool,
    /// The terms that have been paid for.
    counted: usize,
}

impl<'a> Search<'a> {
    pub fn new(context: Context<'a>, budget: usize) -> Search<'a> {
        Search {
            terms: context.terms,
            context,
            memory: Memory::default(),
            budget,
            age_limit: 0,
            was_limited: false,
            counted: 0,
        }
    }

    /// The sources of a contradiction among some formulas, if one is found.
    pub fn refute(&mut self, formulas: &[(Term<'a>, Why)]) -> Option<Why> {
        self.counted = self.terms.count();
        for limit in AGE_LIMITS {
            (self.age_limit, self.was_limited) = (limit, false);
            let mut branch = Branch::default();
            for value in [true, false] {
                branch.add(self.terms.truth(value), Why::NONE, self);
            }
            formulas
                .iter()
                .for_each(|&(formula, why)| branch.assume(formula, why));
            match self.explore(branch, 0) {
                Err(Stop::Contradiction(why)) if !self.terms.has_overflowed.get() => {
                    return Some(why);
                }
                Ok(()) if self.was_limited => {}
                _ => break,
            }
        }
        None
    }

    /// Succeeds if some way on from a branch stays open.
    fn explore(&mut self, mut branch: Branch<'a>, depth: usize) -> Result<(), Stop> {
        loop {
            branch.saturate(self)?;
            let Some((formula, focus)) = branch.choice().filter(|_| depth < Why::MAX_SPLITS) else {
                return Ok(());
            };
            let (mut case, split) = (branch.clone(), Why::split(depth));
            case.assume(formula, split | focus);
            match self.explore(case, depth + 1) {
                Err(Stop::Contradiction(why)) if why.meets(split) => {
                    branch.assume(!formula, why.without(split));
                }
                outcome => return outcome,
            }
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        let made = self.terms.count() - std::mem::replace(&mut self.counted, self.terms.count());
        self.budget = self.budget.saturating_sub(steps + made);
        if self.budget == 0 {
            Err(Stop::Exhausted)
        } else {
            Ok(())
        }
    }

    /// Whether a speculative rule may build on terms of an age. If so, what it makes is older.
    pub fn may_build_on(&mut self, age: u32) -> bool {
        self.terms.age.set(age + 1);
        self.was_limited |= age > self.age_limit;
        age <= self.age_limit
    }
}
