//! The interpreter of the typed tree: a file for each topic, all of them methods of the evaluator.

mod assignments;
mod binds;
mod calls;
mod closures;
mod constants;
mod doubts;
mod equality;
mod expressions;
mod facts;
mod functions;
mod loops;
mod loose_patterns;
mod maps;
mod measures;
mod membership;
mod numbers;
mod objects;
mod operations;
mod patterns;
mod quantifiers;
mod records;
mod sequences;
mod sets;
mod small;
mod state;
mod statements;

pub use calls::{Call, Called};
pub(super) use constants::Initialising;
pub(super) use equality::Part;
pub(super) use facts::Facts;
pub(super) use measures::Measures;
pub use objects::is_of_old;
pub(super) use patterns::bound_slots;

use super::{Cause, Evaluator, Outcome, Stop, Value};
use crate::source::Span;

/// The length of the longest collection that is built.
const MAX_ITEMS: usize = 1 << 22;
/// How deeply a value may nest: comparing or dropping it takes as much stack.
const MAX_HEIGHT: u32 = 5000;
/// How many values one may be made of, counting a shared part each time.
const MAX_WEIGHT: u64 = 1 << 25;

impl Evaluator<'_> {
    /// Pays for a collection of this length, before it is built.
    #[inline]
    fn reserve(&mut self, length: usize, span: Span) -> Outcome<()> {
        if length > MAX_ITEMS {
            return Err(Stop::unknown(Cause::TooLarge, span));
        }
        self.budget.charge_for(length as u64, span)
    }
}

/// Lets through a value that has just been put around others.
#[inline]
fn shallow(value: Value, span: Span) -> Outcome {
    let bulk = value.bulk();
    if bulk.height > MAX_HEIGHT || bulk.weight > MAX_WEIGHT {
        return Err(Stop::unknown(Cause::TooLarge, span));
    }
    Ok(value)
}

/// Lets through the next item of a comprehension, unless all together weigh too much.
#[inline]
fn weighed(item: Value, total: &mut u64, span: Span) -> Outcome {
    *total = total.saturating_add(item.weight());
    if *total > MAX_WEIGHT {
        return Err(Stop::unknown(Cause::TooLarge, span));
    }
    Ok(item)
}

/// For a value that the static types rule out. It shows no fault of the model for certain.
#[cold]
fn ill_typed(span: Span) -> Stop {
    let reason = "a value is not of the kind that its use needs";
    Stop::unknown(Cause::Other(reason), span)
}
