//! Counts steps and nesting, and watches the clock and the cancel flag.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Cause, Outcome, Stop};
use crate::source::Span;

/// The stack that a thread needs to run a model to the limit of nesting.
pub const STACK_BYTES: usize = 512 << 20;
/// How deeply expressions, statements and calls may nest in one run.
const MAX_DEPTH: u32 = 50_000;
/// The same, for a run together with the runs aside that it starts.
const MAX_TOTAL_DEPTH: u32 = 2 * MAX_DEPTH;
const STEPS_BETWEEN_POLLS: u64 = 4096;
const ITEMS_BETWEEN_POLLS: usize = 4096;
/// How many values can be copied or compared in the time of one step.
const VALUES_PER_STEP: u64 = 8;

#[derive(Default)]
pub(super) struct Budget {
    /// Steps since the evaluator was made. The other counts are readings of this one.
    now: u64,
    /// The earlier of the allowance's end and `next_poll`.
    next_check: u64,
    next_poll: u64,
    allowance: Allowance,
    depth: u32,
    pub cancel: Option<Arc<AtomicBool>>,
    pub deadline: Option<Instant>,
}

#[derive(Clone, Copy, Default)]
struct Allowance {
    start: u64,
    end: u64,
    max_depth: u32,
}

/// An allowance that is not being spent for now.
pub(super) struct Paused {
    allowance: Allowance,
    at: u64,
}

impl Budget {
    pub fn allow(&mut self, steps: u64) {
        self.set(Allowance {
            start: self.now,
            end: self.now.saturating_add(steps),
            max_depth: (self.depth + MAX_DEPTH).min(MAX_TOTAL_DEPTH),
        });
    }

    fn set(&mut self, allowance: Allowance) {
        self.allowance = allowance;
        self.next_check = allowance.end.min(self.next_poll);
    }

    /// Work that was refused for being too large counts only as far as the allowance went.
    pub fn used(&self) -> u64 {
        self.now.min(self.allowance.end) - self.allowance.start
    }

    /// Starts an allowance whose steps will not count against the present one.
    pub fn pause(&mut self, steps: u64) -> Paused {
        let paused = Paused {
            allowance: self.allowance,
            at: self.now,
        };
        self.allow(steps);
        paused
    }

    pub fn resume(&mut self, Paused { allowance, at }: Paused) {
        let away = self.now - at;
        self.set(Allowance {
            start: allowance.start + away,
            end: allowance.end.saturating_add(away),
            ..allowance
        });
    }

    #[inline]
    pub fn charge(&mut self, steps: u64, span: Span) -> Outcome<()> {
        self.now += steps;
        if self.now > self.next_check {
            return self.check(span);
        }
        Ok(())
    }

    /// Charges for copying or comparing so many values.
    #[inline]
    pub fn charge_for(&mut self, values: u64, span: Span) -> Outcome<()> {
        self.charge(values.min(u64::from(u32::MAX)) / VALUES_PER_STEP, span)
    }

    /// A test of whether the work has been cancelled, or has run out of time.
    pub fn interruption(&self) -> impl Fn() -> bool + use<> {
        let (cancel, deadline) = (self.cancel.clone(), self.deadline);
        move || is_over(cancel.as_deref(), deadline)
    }

    pub fn is_interrupted(&self) -> bool {
        is_over(self.cancel.as_deref(), self.deadline)
    }

    /// Does work on a long list that has been paid for. If that is interrupted, the list ends early
    /// and the result is dropped.
    pub fn polling<T, R>(
        &self,
        items: impl Iterator<Item = T>,
        work: impl FnOnce(&mut dyn Iterator<Item = T>) -> R,
    ) -> Outcome<R> {
        let mut is_cut = false;
        let polled = (1..).zip(items).map_while(|(count, item)| {
            is_cut |= count % ITEMS_BETWEEN_POLLS == 0 && self.is_interrupted();
            (!is_cut).then_some(item)
        });
        let result = work(&mut { polled });
        if is_cut {
            Err(Stop::Interrupted)
        } else {
            Ok(result)
        }
    }

    #[cold]
    fn check(&mut self, span: Span) -> Outcome<()> {
        if self.now > self.next_poll {
            if self.is_interrupted() {
                return Err(Stop::Interrupted);
            }
            self.next_poll = self.now + STEPS_BETWEEN_POLLS;
            self.set(self.allowance);
        }
        if self.now > self.allowance.end {
            return Err(Stop::unknown(Cause::Steps, span));
        }
        Ok(())
    }

    /// Takes a step one level down. If this succeeds, [`Budget::ascend`] must follow.
    #[inline]
    pub fn descend(&mut self, span: Span) -> Outcome<()> {
        self.charge(1, span)?;
        if self.depth >= self.allowance.max_depth {
            return Err(Stop::unknown(Cause::Depth, span));
        }
        self.depth += 1;
        Ok(())
    }

    #[inline]
    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}

fn is_over(cancel: Option<&AtomicBool>, deadline: Option<Instant>) -> bool {
    cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
        || deadline.is_some_and(|end| Instant::now() >= end)
}
