//! How to check.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::prove::smt::{Absence, Solver};
use crate::strategy::{self, Chosen, Effort, Method, Strategy, Tuning};

/// The built-in strategies' names, in the order in which they run.
pub const STRATEGIES: &[&str] = &[
    "trivial", "direct", "rules", "finite", "search", "fixed", "guided", "random", "smt",
];

/// Stands for the strategies that run when none is named.
pub const USUAL: &str = "default";

/// The strategy that a seed turns on.
pub const RANDOM: &str = "random";

/// How to check.
#[derive(Clone)]
pub struct Settings {
    /// The built-in strategies to use, by name.
    pub strategies: Vec<String>,
    /// The user's own, which run after the built-in ones.
    pub own: Vec<Arc<dyn Strategy>>,
    /// How many values a strategy offers for each bind. The budget of steps grows with it.
    pub size: usize,
    /// The options of single strategies, which go before `size`.
    pub tuning: Tuning,
    /// For the `random` strategy.
    pub seed: u64,
    /// For each obligation.
    pub timeout: Duration,
    /// The number of workers.
    pub jobs: usize,
    /// Whether to attack each PROVABLE verdict with far more tests.
    pub audit: bool,
}

impl Settings {
    /// Whether a strategy is in use, be it built in or the user's.
    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.strategies.iter().any(|it| it == name) || self.own.iter().any(|it| it.name() == name)
    }

    /// The seed, if random values are in use.
    pub(crate) fn random_seed(&self) -> Option<u64> {
        self.is_on(RANDOM).then_some(self.seed)
    }

    /// Puts stronger sizes over these. One for all strategies beats the weaker ones for single ones.
    pub(crate) fn resize(&mut self, size: Option<usize>, tuning: Tuning) {
        let weaker = std::mem::take(&mut self.tuning);
        let kept = |weaker: Option<usize>| weaker.filter(|_| size.is_none());
        self.size = size.unwrap_or(self.size);
        self.tuning = Tuning {
            fixed_size: tuning.fixed_size.or(kept(weaker.fixed_size)),
            fixed_file: tuning.fixed_file.or(weaker.fixed_file),
            finite_size: tuning.finite_size.or(kept(weaker.finite_size)),
            random_size: tuning.random_size.or(kept(weaker.random_size)),
        };
    }

    /// Keeps only the strategies that the user has named, if any, and adds `random` if it has
    /// been given an option.
    pub(crate) fn choose(&mut self, named: &[String], is_random: bool) {
        let (usual, mut named): (Vec<_>, Vec<_>) = named.iter().partition(|it| *it == USUAL);
        if named.is_empty() || !usual.is_empty() {
            named.extend(&self.strategies);
        } else {
            self.own.clear();
        }
        let is_new = |name: &&String| self.own.iter().all(|it| it.name() != *name);
        let programs = Settings::programs(named.iter().copied().filter(is_new));
        let is_used =
            |it: &&str| named.iter().any(|name| name == it) || (is_random && *it == RANDOM);
        let used = STRATEGIES.iter().copied().filter(is_used);
        self.strategies = used.map(String::from).collect();
        self.own.extend(programs);
    }

    /// The programs that go by those of these names that are not built in. The names must be the
    /// user's own choice, never a project's.
    pub(crate) fn programs<'a>(
        names: impl IntoIterator<Item = &'a String>,
    ) -> Vec<Arc<dyn Strategy>> {
        let mut programs: Vec<Arc<dyn Strategy>> = Vec::new();
        for name in names {
            if !STRATEGIES.contains(&&**name)
                && programs.iter().all(|it| it.name() != name)
                && let Ok(program) = strategy::Program::find(name)
            {
                programs.push(Arc::new(program));
            }
        }
        programs
    }

    /// Why the strategy `smt` can do nothing, if it is chosen.
    pub(crate) fn missing_solver(&self) -> Option<Absence> {
        Solver::find().err().filter(|_| self.is_on("smt"))
    }

    /// The strategies, in order.
    pub(super) fn chosen(&self) -> Vec<Chosen> {
        let is_chosen = |it: &Chosen| {
            self.strategies
                .iter()
                .any(|name| name == it.strategy.name())
        };
        let tuned = |it: Chosen| Chosen {
            strategy: self.tuning.applied(it.strategy, self.size),
            ..it
        };
        let own = self.own.iter().map(|strategy| Chosen {
            strategy: strategy.clone(),
            method: Method::Own,
        });
        let built_in = strategy::built_in().into_iter().filter(is_chosen);
        built_in.map(tuned).chain(own).collect()
    }

    pub(super) fn effort(&self) -> Effort {
        Effort {
            size: self.size,
            seed: self.seed,
        }
    }
}

impl Default for Settings {
    fn default() -> Settings {
        let usual = STRATEGIES.iter().filter(|name| **name != RANDOM);
        Settings {
            strategies: usual.map(|name| name.to_string()).collect(),
            own: Vec::new(),
            size: 100,
            tuning: Tuning::default(),
            seed: 0,
            audit: false,
            timeout: Duration::from_secs(5),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
        }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own: Vec<&str> = self.own.iter().map(|strategy| strategy.name()).collect();
        let mut fields = f.debug_struct("Settings");
        fields
            .field("strategies", &self.strategies)
            .field("own", &own)
            .field("size", &self.size)
            .field("tuning", &self.tuning);
        fields
            .field("seed", &self.seed)
            .field("timeout", &self.timeout)
            .field("jobs", &self.jobs)
            .field("audit", &self.audit)
            .finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_are_those_of_the_built_in_strategies() {
        let built_in = strategy::built_in();
        assert_eq!(
            built_in
                .iter()
                .map(|it| it.strategy.name())
                .collect::<Vec<_>>(),
            STRATEGIES
        );
    }
}
