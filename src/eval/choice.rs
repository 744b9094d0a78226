//! Loose choices, which a run takes from a list and records.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::value::Bulk;
use super::{Evaluator, Frame, Outcome};
use crate::source::Span;

/// How many choices one run records. Later ones take the first alternative.
const MAX_CHOICES: usize = 256;

/// A point at which a run could have gone another way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub taken: usize,
    pub alternatives: usize,
    /// Whether those are all the alternatives that the model allows.
    pub complete: bool,
    pub span: Span,
}

/// The list that makes the next run differ from the one that made these choices, or `None` after
/// the last. Starting from the empty list, this visits every combination once.
pub fn next_choices(made: &[Choice]) -> Option<Vec<usize>> {
    let last = made.iter().rposition(|c| c.taken + 1 < c.alternatives)?;
    let kept = made[..last].iter().map(|choice| choice.taken);
    Some(kept.chain([made[last].taken + 1]).collect())
}

#[derive(Default)]
pub(super) struct Choices {
    given: Vec<usize>,
    pub made: Vec<Choice>,
    /// How often the run has come to a choice, recorded or not.
    pub met: u64,
    /// What functions chose, by a hash of the place and of all that they knew there.
    settled: FxHashMap<u64, usize>,
}

impl Choices {
    pub fn restart(&mut self, given: &[usize]) {
        given.clone_into(&mut self.given);
        self.made.clear();
        self.settled.clear();
        self.met = 0;
    }

    fn is_full(&self) -> bool {
        self.made.len() >= MAX_CHOICES
    }

    fn take(&mut self, alternatives: usize, complete: bool, span: Span) -> usize {
        if self.is_full() {
            self.made[MAX_CHOICES - 1].complete = false;
            return 0;
        }
        let wanted = self.given.get(self.made.len()).copied();
        let taken = wanted.unwrap_or(0) % alternatives;
        self.made.push(Choice {
            taken,
            alternatives,
            complete,
            span,
        });
        taken
    }

    /// Records that the run went one way where the model allows others that cannot be listed.
    pub fn note_unlisted(&mut self, span: Span) {
        self.met += 1;
        let is_noted = |choice: &Choice| choice.span == span && !choice.complete;
        if !self.made.iter().any(is_noted) {
            self.take(1, false, span);
        }
    }
}

impl Evaluator<'_> {
    /// Picks one of some alternatives, of which there is at least one.
    pub(super) fn choose(
        &mut self,
        alternatives: usize,
        complete: bool,
        frame: &Frame,
        span: Span,
    ) -> Outcome<usize> {
        if alternatives == 1 && complete {
            return Ok(0);
        }
        let choices = &mut self.run.choices;
        choices.met += 1;
        if !frame.is_function || (choices.is_full() && choices.given.is_empty()) {
            return Ok(choices.take(alternatives, complete, span));
        }
        self.budget
            .charge_for(Bulk::of(&frame.slots).weight / 4, span)?;
        let key = FxBuildHasher.hash_one((span, alternatives, &frame.slots, &frame.type_arguments));
        if let Some(&taken) = choices.settled.get(&key) {
            return Ok(taken % alternatives);
        }
        let taken = choices.take(alternatives, complete, span);
        choices.settled.insert(key, taken);
        Ok(taken)
    }
}
