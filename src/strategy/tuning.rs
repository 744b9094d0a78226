//! The options of single strategies.

use std::path::PathBuf;
use std::sync::Arc;

use super::Strategy;
use super::finite::{CASES_PER_SIZE, Finite};
use super::given::Given;
use super::resized::Resized;

/// A size that is not set follows the one that all strategies share.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    /// How many values `fixed` offers for each bind.
    pub fixed_size: Option<usize>,
    /// Lines of `<type bind> = <set expression>`, whose values `fixed` tries first.
    pub fixed_file: Option<PathBuf>,
    /// The most combinations that `finite` tries.
    pub finite_size: Option<usize>,
    /// The size that `random` works with.
    pub random_size: Option<usize>,
}

impl Tuning {
    /// A built-in strategy with its options, for one run on one model.
    pub fn applied(&self, strategy: Arc<dyn Strategy>, usual_size: usize) -> Arc<dyn Strategy> {
        let resized = |strategy, size: Option<usize>| match size {
            Some(size) => Arc::new(Resized { strategy, size }),
            None => strategy,
        };
        match (strategy.name(), &self.fixed_file, self.finite_size) {
            ("fixed", Some(path), _) => resized(
                Arc::new(Given::new(strategy, path.clone())) as Arc<dyn Strategy>,
                self.fixed_size,
            ),
            ("fixed", None, _) => resized(strategy, self.fixed_size),
            ("random", ..) => resized(strategy, self.random_size),
            ("finite", _, Some(most)) => resized(
                Arc::new(Finite { most: Some(most) }),
                Some(usual_size.max(most.div_ceil(CASES_PER_SIZE))),
            ),
            _ => strategy,
        }
    }

    /// The same, with each size that is set so many times larger.
    pub fn times(&self, factor: usize) -> Tuning {
        let larger = |size: Option<usize>| size.map(|size| size.saturating_mul(factor));
        Tuning {
            fixed_size: larger(self.fixed_size),
            fixed_file: self.fixed_file.clone(),
            finite_size: larger(self.finite_size),
            random_size: larger(self.random_size),
        }
    }
}
