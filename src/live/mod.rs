//! What the faces that follow edits share: noticing a change, and what outlasts one.

mod watch;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use watch::watch;

use crate::check::Verdict;
use crate::types::Model;

pub fn has_same_text(one: &Model, other: &Model) -> bool {
    fn files(model: &Model) -> impl Iterator<Item = (&str, &str)> {
        model.sources.iter().map(|(_, it)| (&*it.name, it.text()))
    }
    one.language == other.language && files(one).eq(files(other))
}

/// Whether a verdict holds nothing of its own model's, and owes nothing to the clock. Such a one
/// is kept for as long as its obligation's identity and fingerprint stay the same.
pub fn is_portable(verdict: &Verdict) -> bool {
    match verdict {
        Verdict::Provable(argument) => argument.witness.is_none(),
        // A doubt may cite a line or another obligation's number, and those shift.
        Verdict::Maybe { doubt: why, .. } | Verdict::Unchecked(why) => {
            !["#", "line ", " in time"].iter().any(|it| why.contains(it))
        }
        Verdict::Failed(_) | Verdict::Timeout => false,
    }
}

/// Turns a panic into a message.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(panic.downcast_ref::<&str>().copied());
        format!("a fault in vdmqc itself: {}", message.unwrap_or("a panic"))
    })
}
