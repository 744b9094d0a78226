//! The native bodies of the standard libraries.

use super::{Evaluator, Outcome, Value};
use crate::types::Type;

/// Runs the native body of a routine that `is not yet specified`, if there is one. The span of
/// the call is [`Evaluator::site`].
pub fn call(
    _evaluator: &mut Evaluator,
    _module: &str,
    _routine: &str,
    _type_arguments: &[Type],
    _arguments: &[Value],
) -> Option<Outcome> {
    None
}
