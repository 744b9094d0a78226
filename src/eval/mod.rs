//! Values, numbers, the interpreter and the standard libraries.
//!
//! Whatever an [`Evaluator`] returns as a value or an error is certain, given the loose choices
//! that it recorded. All else is [`Stop::Unknown`].

mod budget;
mod choice;
mod comparisons;
mod evaluator;
mod frame;
mod host;
mod interpret;
mod library;
mod motion;
mod number;
mod observer;
mod stop;
mod store;
#[cfg(test)]
mod tests;
pub mod trace;
mod universe;
mod value;

pub use budget::STACK_BYTES;
pub use choice::{Choice, next_choices};
pub use comparisons::{Branch, Calculation, Comparison, Comparisons, Question};
pub use evaluator::{DEFAULT_STEPS, Evaluator};
pub use frame::{Frame, TypeArguments};
pub use host::Host;
#[cfg(test)]
pub use host::Silent;
pub use interpret::{Call, Called, is_of_old};
pub use motion::Motion;
pub use number::{Estimate, Number, NumberError};
pub use observer::{Event, Observer};
pub use stop::{Cause, Fault, Outcome, RuntimeError, Stop};
pub use store::{Object, Store};
pub use universe::{Odometer, Sample};
pub use value::{Callable, Items, Map, ObjectId, Printer, Record, Set, Table, Value};

/// Gives a type the equality and the partial order that its `Ord` implies.
macro_rules! order_by_cmp {
    ($ty:ty) => {
        impl PartialOrd for $ty {
            fn partial_cmp(&self, other: &$ty) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $ty {
            #[inline]
            fn eq(&self, other: &$ty) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $ty {}
    };
}
use order_by_cmp;
