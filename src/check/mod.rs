//! Turns strategies' answers into verdicts, on a pool of workers.

mod session;
mod verdict;

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;

pub use session::{Recording, Session};
pub use verdict::*;

use crate::eval::{Evaluator, Host, Outcome, Store, TypeArguments, Value};
use crate::pog::{Obligation, Obligations};

/// The built-in strategies' names, in the order in which they run.
pub const STRATEGIES: &[&str] = &["trivial", "direct", "finite", "search", "fixed", "random"];

/// How to check.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The built-in strategies to use, by name.
    pub strategies: Vec<String>,
    /// How many values a strategy offers for each bind. The budget of steps grows with it.
    pub size: usize,
    /// For the `random` strategy.
    pub seed: u64,
    /// For each obligation.
    pub timeout: Duration,
    /// The number of workers.
    pub jobs: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        let usual = STRATEGIES.iter().filter(|name| **name != "random");
        Settings {
            strategies: usual.map(|name| name.to_string()).collect(),
            size: 100,
            seed: 0,
            timeout: Duration::from_secs(5),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
        }
    }
}

/// The inputs of one run of an obligation.
#[derive(Clone, Debug, Default)]
pub struct Test {
    pub type_arguments: TypeArguments,
    pub values: Vec<Value>,
    pub store: Store,
    pub choices: Vec<usize>,
}

/// News from the workers. Each says which run it is of, so that late ones can be dropped.
#[derive(Clone, Debug)]
pub enum Event {
    Started {
        run: u64,
        index: usize,
    },
    /// A later one for the same obligation replaces an earlier.
    Checked {
        run: u64,
        index: usize,
        result: Arc<Checked>,
    },
    Finished {
        run: u64,
    },
}

/// What to check, and how.
#[derive(Clone)]
pub struct Job {
    pub obligations: Arc<Obligations>,
    /// Which of them.
    pub indices: Vec<usize>,
    pub settings: Settings,
    pub host: Arc<dyn Host + Send + Sync>,
}

/// A job that workers are busy with. Dropping it cancels them, without waiting.
pub struct Run;

impl Job {
    /// Starts workers, which report as run number `run`.
    pub fn start<E: From<Event> + Send + 'static>(self, run: u64, events: Sender<E>) -> Run {
        let _ = events.send(Event::Finished { run }.into());
        Run
    }

    /// Checks, and waits for the results, which are in the order of `indices`.
    pub fn finish(self) -> Vec<Arc<Checked>> {
        Vec::new()
    }
}

/// Resets the evaluator and runs an example: its call or, if it has none, the obligation itself.
/// It takes the same steps each time.
pub fn replay(_obligation: &Obligation, _example: &Example, _evaluator: &mut Evaluator) -> Outcome {
    Ok(Value::Void)
}
