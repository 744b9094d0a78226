//! Remembers what was found for each cycle, so that its calls share one search.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Measure;
use crate::pog::{Goal, Obligation, Obligations};

/// A measure with the contracts that it relies on, or that none was found.
pub type Finding<Contracts> = Option<(Measure, Contracts)>;

/// Locked during the search, and empty until one has run to its end. Another worker waits for no
/// longer than the searcher's own time, and cancelling ends both.
type Slot<Contracts> = Arc<Mutex<Option<Finding<Contracts>>>>;

/// For one model and one prover.
#[derive(Default)]
pub struct Findings<Contracts> {
    /// By the first call of the cycle.
    slots: Mutex<FxHashMap<usize, Slot<Contracts>>>,
}

impl<Contracts: Clone> Findings<Contracts> {
    /// The measure of a call's cycle in the words of that call, and its contracts.
    pub fn of<Trouble>(
        &self,
        all: &Obligations,
        call: &Obligation,
        search: impl FnOnce() -> Result<Finding<Contracts>, Trouble>,
    ) -> Result<Option<(String, Contracts)>, Trouble> {
        let Goal::Terminates(recursion) = &call.goal else {
            return Ok(None);
        };
        let Some(&first) = recursion.cycle.first() else {
            return Ok(None);
        };
        let slot = {
            let mut slots = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
            slots.entry(first).or_default().clone()
        };
        let mut known = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let finding = match &mut *known {
            Some(finding) => finding,
            empty => empty.insert(search()?),
        };
        let describe = |(measure, contracts): &(Measure, Contracts)| {
            Some((measure.describe(all, call)?, contracts.clone()))
        };
        Ok(finding.as_ref().and_then(describe))
    }
}
