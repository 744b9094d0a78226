//! An optional log of the comparisons that steer a run, from which a search learns what to change.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Evaluator, Value};
use crate::source::Span;
use crate::types::Type;

/// How many comparisons are kept for one outcome at one site.
const KEPT_PER_OUTCOME: u32 = 3;
/// How many of the latest are kept.
const KEPT_LATEST: usize = 12;

/// What a comparison asks of its left operand.
#[derive(Clone, Debug)]
pub enum Question {
    Equals(Value),
    IsBelow(Value),
    IsAtMost(Value),
    /// Whether it is a member of this set.
    IsIn(Value),
    IsSubsetOf(Value),
    /// Whether it is an index of a sequence of this length.
    IsIndexOf(usize),
    Is(Type),
}

/// Where a comparison was made, and how it came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Branch {
    pub site: Span,
    /// The run only makes sure of it, and ends in an error on the other outcome.
    pub is_check: bool,
    pub holds: bool,
}

impl Branch {
    pub fn opposite(self) -> Branch {
        Branch {
            holds: !self.holds,
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub branch: Branch,
    pub subject: Value,
    pub question: Question,
}

#[derive(Debug, Default)]
pub struct Comparisons {
    /// The first few of each branch, in order.
    pub first: Vec<Comparison>,
    /// The latest, but for checks that passed. The last of them usually decided the run.
    pub latest: VecDeque<Comparison>,
    /// How often each branch was taken.
    pub counts: FxHashMap<Branch, u32>,
}

impl Comparisons {
    #[inline(never)]
    fn add(&mut self, branch: Branch, operands: impl FnOnce() -> (Value, Question)) {
        let count = self.counts.entry(branch).or_default();
        *count += 1;
        let is_early = *count <= KEPT_PER_OUTCOME;
        let steers = !(branch.is_check && branch.holds);
        if !is_early && !steers {
            return;
        }
        let (subject, question) = operands();
        let comparison = Comparison {
            branch,
            subject,
            question,
        };
        if is_early {
            self.first.push(comparison.clone());
        }
        if steers {
            if self.latest.len() == KEPT_LATEST {
                self.latest.pop_front();
            }
            self.latest.push_back(comparison);
        }
    }
}

impl Evaluator<'_> {
    /// Starts a log, which stays through resets. Keeping it changes no result and costs no steps.
    pub fn log_comparisons(&mut self) {
        self.run.comparisons = Some(Box::default());
    }

    /// Ends the log.
    pub fn take_comparisons(&mut self) -> Comparisons {
        *self.run.comparisons.take().unwrap_or_default()
    }

    /// Logs a comparison that may come out either way.
    #[inline]
    pub(super) fn compared(
        &mut self,
        site: Span,
        holds: bool,
        operands: impl FnOnce() -> (Value, Question),
    ) {
        self.log(site, false, holds, operands);
    }

    /// Logs a comparison that must hold.
    #[inline]
    pub(super) fn checked(
        &mut self,
        site: Span,
        holds: bool,
        operands: impl FnOnce() -> (Value, Question),
    ) {
        self.log(site, true, holds, operands);
    }

    #[inline]
    fn log(
        &mut self,
        site: Span,
        is_check: bool,
        holds: bool,
        operands: impl FnOnce() -> (Value, Question),
    ) {
        if let Some(log) = &mut self.run.comparisons {
            let branch = Branch {
                site,
                is_check,
                holds,
            };
            log.add(branch, operands);
        }
    }
}

/// The operands of "is this collection's size at least one?".
pub(super) fn has_entries(size: usize) -> (Value, Question) {
    (Value::int(0), Question::IsBelow(size.into()))
}
