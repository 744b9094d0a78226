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

/// How a strategy works, which tells when it has its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Proof,
    /// By other obligations' verdicts, which a later round may have changed.
    Premises,
    /// By the obligation's own constants.
    Constants,
    /// By values that depend on the types alone.
    Sampling,
    /// By what earlier runs did.
    Steering,
    /// Only on request, or with an outside program.
    Extra,
    /// A user's own, whose proofs are only claims.
    Own,
}

#[derive(Clone)]
pub struct Chosen {
    pub strategy: Arc<dyn Strategy>,
    pub method: Method,
}

impl Chosen {
    pub fn new(strategy: impl Strategy + 'static, method: Method) -> Chosen {
        let strategy = Arc::new(strategy);
        Chosen { strategy, method }
    }
}

/// The built-in strategies, in the order in which they run.
pub fn built_in() -> Vec<Chosen> {
    let provers = [
        Chosen::new(trivial::Trivial, Method::Proof),
        Chosen::new(direct::Direct, Method::Premises),
        Chosen::new(rules::Rules::default(), Method::Proof),
        Chosen::new(finite::Finite::default(), Method::Proof),
    ];
    let extras = [
        Chosen::new(random::Random, Method::Extra),
        Chosen::new(smt::Smt::new(), Method::Extra),
    ];
    provers.into_iter().chain(testers()).chain(extras).collect()
}

/// The usual strategies that only look for counterexamples.
pub fn testers() -> [Chosen; 3] {
    [
        Chosen::new(search::Search, Method::Constants),
        Chosen::new(fixed::Fixed, Method::Sampling),
        Chosen::new(guided::Guided, Method::Steering),
    ]
}

/// The strategy that tells whether a contract is too weak, by the values that it offers.
pub fn sampler() -> impl Strategy {
    fixed::Fixed
}
