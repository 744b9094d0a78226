//! Turns strategies' answers into verdicts, on a pool of workers.

mod advice;
pub mod amounts;
mod audit;
#[cfg(test)]
mod cancelling;
mod decide;
mod doubt;
mod example;
mod explain;
mod instances;
mod ledger;
mod mend;
mod pool;
mod selection;
mod session;
mod settings;
mod shrink;
mod survey;
mod verdict;
mod vetting;
mod worker;

pub use advice::Advice;
pub use explain::Explanation;
pub use mend::{Mend, mend};
pub use pool::{Event, Job, NO_WORKER, Run};
pub use selection::Selector;
pub use session::{Recording, Session, View};
pub use settings::{RANDOM, STRATEGIES, Settings, USUAL};
pub use verdict::*;
pub use vetting::Vetting;

pub use crate::strategy::bench::Test;

use crate::eval::{Evaluator, Outcome};
use crate::pog::Obligation;
use crate::strategy::bench::Bench;

/// The steps that a replay may take: far more than the test that it repeats was allowed.
const REPLAY_STEPS: u64 = 20_000_000;

/// Resets the evaluator and runs an example: its call or, if it has none, the obligation itself.
/// It takes the same steps each time.
pub fn replay(obligation: &Obligation, example: &Example, evaluator: &mut Evaluator) -> Outcome {
    let test = &example.test;
    let bench = Bench::new(evaluator.model(), obligation, test.type_arguments.clone());
    bench.replay(evaluator, test, REPLAY_STEPS)
}

#[cfg(test)]
mod tests;
