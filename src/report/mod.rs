//! Words what the other modules found, as text or JSON. It decides nothing and prints nothing.

mod diagnostics;
mod excerpt;
mod json;
mod obligations;
mod run;
mod style;

use std::sync::Arc;

pub use diagnostics::{diagnostics, typecheck};
pub use json::{json, json_refusal};
pub use obligations::{errors, listing, text};
pub use run::{replay, stop, value};
pub use style::{Page, count, visible};

use crate::check::{Checked, Status};
use crate::load::Loaded;
use crate::pog::Obligation;

/// What a check found.
pub struct Results<'a> {
    pub loaded: &'a Loaded,
    pub obligations: &'a [Obligation],
    /// One for each obligation.
    pub checked: &'a [Arc<Checked>],
    /// Present if random values were used.
    pub seed: Option<u64>,
}

impl Results<'_> {
    fn iter(&self) -> impl Iterator<Item = (&Obligation, &Checked)> {
        self.obligations
            .iter()
            .zip(self.checked.iter().map(Arc::as_ref))
    }

    /// The obligations that have this status.
    pub fn with(&self, status: Status) -> impl Iterator<Item = (&Obligation, &Checked)> {
        self.iter()
            .filter(move |(_, checked)| checked.verdict.status() == status)
    }
}
