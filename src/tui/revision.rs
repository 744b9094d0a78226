//! A model as it was on disk at one moment, with all that is slow to work out about it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::load::{self, Loaded};
use crate::pog::{self, Fingerprint, Identity, Obligation, Obligations};
use crate::source::{Diagnostic, FileId, SourceFile};
use crate::types::Model;

use super::highlight::Highlights;

/// How much of a site's text the filter searches, in characters.
const MAX_SEARCHED: usize = 200;

pub struct Revision {
    pub loaded: Loaded,
    pub obligations: Arc<Obligations>,
    /// One for each listed obligation.
    pub labels: Vec<Label>,
    /// One for each file. They are filled in after the check has started.
    highlights: Vec<Arc<OnceLock<Highlights>>>,
}

pub struct Label {
    pub identity: Identity,
    pub fingerprint: Option<Fingerprint>,
    /// What free text in the filter is looked for in, in lower case.
    pub words: String,
}

impl Revision {
    pub fn load(
        paths: &[PathBuf],
        options: &load::Options,
        earlier: Option<&Revision>,
    ) -> Result<Revision, Diagnostic> {
        let loaded = load::load(paths, options).map_err(|error| error.diagnostic())?;
        Ok(Revision::new(loaded, earlier))
    }

    pub fn new(loaded: Loaded, earlier: Option<&Revision>) -> Revision {
        let obligations = Arc::new(pog::generate(loaded.model.clone()));
        let keys = obligations.identities().into_iter();
        let keys = keys.zip(obligations.fingerprints());
        let label = |(obligation, (identity, fingerprint))| Label {
            words: words(&loaded.model, obligation, &identity),
            identity,
            fingerprint,
        };
        let kept = |file| earlier.and_then(|it| it.highlights_like(file));
        let files = loaded.model.sources.iter();
        Revision {
            labels: obligations.listed().iter().zip(keys).map(label).collect(),
            highlights: files.map(|(_, it)| kept(it).unwrap_or_default()).collect(),
            obligations,
            loaded,
        }
    }

    pub fn model(&self) -> &Model {
        &self.loaded.model
    }

    /// Highlights the files that are not yet.
    pub fn highlight(&self) {
        for ((_, file), slot) in self.model().sources.iter().zip(&self.highlights) {
            slot.get_or_init(|| Highlights::of(file.code()));
        }
    }

    pub fn highlights(&self, file: FileId) -> Option<&Highlights> {
        self.highlights.get(file.0 as usize)?.get()
    }

    fn highlights_like(&self, wanted: &SourceFile) -> Option<Arc<OnceLock<Highlights>>> {
        let mut files = self.model().sources.iter().zip(&self.highlights);
        let found = files.find(|((_, file), _)| file.code() == wanted.code());
        found.map(|(_, highlights)| highlights.clone())
    }
}

fn words(model: &Model, obligation: &Obligation, identity: &Identity) -> String {
    let site: String = identity.site.chars().take(MAX_SEARCHED).collect();
    let module = Some(&*identity.module).filter(|_| model.modules.len() > 1);
    let module = module.unwrap_or_default();
    let (definition, kind) = (&obligation.definition, obligation.kind);
    format!("{module}`{definition}\n{kind}\n{site}").to_lowercase()
}
