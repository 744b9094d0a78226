//! Words what the other modules found, as text, JSON, JUnit XML or SARIF. It decides nothing and prints nothing.

mod diagnostics;
mod excerpt;
mod json;
mod junit;
mod obligations;
mod run;
mod sarif;
mod shown;
mod solver;
mod style;
mod uri;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use diagnostics::{diagnostics, heading, typecheck};
pub use json::{json, json_refusal};
pub use junit::{junit, junit_refusal};
pub use obligations::{colour, errors, listing, remarks, text};
pub use run::{replay, stop, value};
pub use sarif::{sarif, sarif_refusal};
pub use shown::{Detail, Shown};
pub use solver::queries;
pub use style::{BAD, FAINT, NOTE, PLAIN, Page, STRONG, count, visible};
pub use uri::uri;

use crate::check::{Advice, Checked, Status};
use crate::load::Loaded;
use crate::pog::Obligation;
use crate::prove::smt::Absence;
use crate::source::Sources;

/// What a check found.
pub struct Results<'a> {
    pub loaded: &'a Loaded,
    /// The files that its warnings are in: the model's, and any file of values.
    pub sources: &'a Sources,
    pub obligations: &'a [Obligation],
    pub shown: Shown,
    /// One for each obligation.
    pub checked: &'a [Arc<Checked>],
    /// The notes of the accepted failures, by their obligations' indices.
    pub accepted: &'a FxHashMap<usize, String>,
    /// On the failures, by their obligations' indices.
    pub advice: &'a FxHashMap<usize, Advice>,
    /// Present if random values were used.
    pub seed: Option<u64>,
    /// Present if a solver was wanted, and none was used.
    pub no_solver: Option<Absence>,
    /// The statuses that fail the build.
    pub fail_on: &'a [Status],
    /// How an ambiguous setting was read.
    pub note: Option<&'a str>,
}

impl Results<'_> {
    fn iter(&self) -> impl Iterator<Item = (&Obligation, &Checked)> {
        self.obligations
            .iter()
            .zip(self.checked.iter().map(Arc::as_ref))
    }

    /// The warnings and the note.
    pub fn remarks(&self) -> Page {
        remarks(self.sources, &self.loaded.diagnostics, self.note)
    }

    /// A FAILED obligation is a fault of the model, even where it does not fail the build.
    fn is_fault(&self, status: Status) -> bool {
        status == Status::Failed || self.fail_on.contains(&status)
    }

    /// The obligations that have this status, except for accepted failures.
    pub fn with(&self, status: Status) -> impl Iterator<Item = (&Obligation, &Checked)> {
        self.iter()
            .filter(|(obligation, _)| !self.accepted.contains_key(&obligation.index))
            .filter(move |(_, checked)| checked.verdict.status() == status)
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::{load, pog};

    /// Reports show only where a span starts, so its end is checked here.
    #[test]
    fn every_span_in_the_corpus_is_a_piece_of_its_file() {
        let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/examples");
        let projects = walkdir::WalkDir::new(corpus).min_depth(2).max_depth(2);
        let check_all = || {
            for project in projects.into_iter().flatten() {
                let loaded = load::load(&[project.into_path()], &Default::default()).unwrap();
                let obligations = pog::generate(loaded.model.clone());
                let sites = obligations.listed().iter().map(|it| it.site);
                for span in sites.chain(loaded.diagnostics.iter().filter_map(|it| it.span)) {
                    let file = &loaded.model.sources[span.file];
                    let is_sound = !file.builtin && file.text().get(span.range()).is_some();
                    assert!(is_sound, "{span:?} in {}", file.name);
                }
            }
        };
        let thread = std::thread::Builder::new().stack_size(crate::eval::STACK_BYTES);
        thread.spawn(check_all).unwrap().join().unwrap();
    }
}
