//! Lets a search go on past a case that is unknown, since a later case may settle it.

use crate::eval::{Evaluator, Outcome, Stop};

/// The first unknown case of a search.
pub(super) struct Doubts {
    first: Option<Stop>,
    effects: u64,
}

impl Doubts {
    pub fn new(evaluator: &Evaluator) -> Doubts {
        Doubts {
            first: None,
            effects: evaluator.run.effects,
        }
    }

    /// `None` for an unknown case. After one, an error is no longer certain: that case might have
    /// ended the search.
    #[inline]
    pub fn pass<T>(&mut self, evaluator: &Evaluator, case: Outcome<T>) -> Outcome<Option<T>> {
        match case {
            Ok(answer) => Ok(Some(answer)),
            // A case that stopped halfway through changing the store leaves that unknown too.
            Err(stop) if stop.is_final() || evaluator.run.effects != self.effects => Err(stop),
            Err(doubt @ Stop::Unknown(_)) => {
                self.first.get_or_insert(doubt);
                Ok(None)
            }
            Err(stop) => Err(self.first.take().unwrap_or(stop)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    /// The answer of a search that no case settled.
    pub fn or<T>(self, answer: T) -> Outcome<T> {
        self.first.map_or(Ok(answer), Err)
    }
}

impl Evaluator<'_> {
    /// The first case for which a test is certainly true.
    pub(super) fn find<T: Copy>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Outcome<bool>,
    ) -> Outcome<Option<T>> {
        let mut doubts = Doubts::new(self);
        for case in cases {
            let outcome = test(self, case);
            if doubts.pass(self, outcome)? == Some(true) {
                return Ok(Some(case));
            }
        }
        doubts.or(None)
    }

    /// False if one case certainly is, whatever the others are.
    pub(super) fn all<T: Copy>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Outcome<bool>,
    ) -> Outcome<bool> {
        let failure = self.find(cases, |this, case| Ok(!test(this, case)?))?;
        Ok(failure.is_none())
    }
}
