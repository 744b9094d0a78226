//! The values of types.

mod odometer;

use std::sync::Arc;

pub use odometer::Odometer;

use super::{Evaluator, Outcome, Value};
use crate::types::Type;

/// Distinct values of a type, smallest first.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub values: Arc<[Value]>,
    /// These are all its values, for certain.
    pub complete: bool,
}

#[derive(Default)]
pub(super) struct Universe;

impl Evaluator<'_> {
    /// Up to `limit` values of a type without type parameters. It fails only if interrupted.
    pub fn sample(&mut self, _ty: &Type, _limit: usize) -> Outcome<Sample> {
        Ok(Sample::default())
    }

    /// A value of a type, if one is found soon. `size` bounds numbers and collections.
    pub fn random(
        &mut self,
        _ty: &Type,
        _rng: &mut fastrand::Rng,
        _size: usize,
    ) -> Outcome<Option<Value>> {
        Ok(None)
    }
}
