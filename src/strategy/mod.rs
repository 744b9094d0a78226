//! Strategies: the ways of proving an obligation, or of choosing values to test it with.

pub mod bench;
mod context;
mod direct;
mod disproof;
mod finite;
mod fixed;
pub mod given;
mod guided;
mod offer;
mod program;
mod random;
mod resized;
mod rules;
mod search;
mod smt;
mod trivial;
mod tuning;

use std::sync::Arc;

pub use bench::Bind;
pub use context::{Context, Effort, Finding, Premised, Tally};
pub use offer::Offer;
pub use program::Program;
pub use tuning::Tuning;

use crate::pog::Obligation;

/// A way to prove an obligation, or to choose values to test it with.
///
/// Workers share one instance, and ask it about one obligation after another. An obligation with
/// type parameters is put to it once for each choice of types.
pub trait Strategy: Send + Sync {
    /// The name that verdicts show.
    fn name(&self) -> &str;

    /// Whether to wait until the other strategies have had every obligation.
    fn is_slow(&self) -> bool {
        false
    }

    /// Says what it can about an obligation, whose type binds are `binds`.
    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer;
}

/// What a strategy has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// Nothing.
    Pass,
    /// Values to test, a list for each bind, smallest first. They are checked against their types
    /// and combined fairly.
    Values(Vec<Vec<Offer>>),
    /// As `Values`, where those are all the values of the binds' types. If every combination
    /// passes, the obligation is PROVABLE.
    AllValues(Vec<Vec<Offer>>),
    /// The obligation holds, for this reason.
    Proved(String),
    /// The obligation is false, for this reason.
    Disproved(String),
}

/// The built-in strategies, in the order in which they run.
pub fn built_in() -> Vec<Arc<dyn Strategy>> {
    vec![
        Arc::new(trivial::Trivial),
        Arc::new(direct::Direct),
        Arc::new(rules::Rules),
        Arc::new(finite::Finite::default()),
        Arc::new(search::Search),
        Arc::new(fixed::Fixed),
        Arc::new(guided::Guided),
        Arc::new(random::Random),
        Arc::new(smt::Smt::new()),
    ]
}

/// The built-in strategies that only look for counterexamples.
pub fn testers() -> Vec<Arc<dyn Strategy>> {
    let mut all = built_in();
    all.retain(|strategy| ["search", "fixed", "guided"].contains(&strategy.name()));
    all
}

/// The strategy that tells whether a contract is too weak, by the values that it offers.
pub fn sampler() -> impl Strategy {
    fixed::Fixed
}
