//! One model as the editor has it now, and what is known of each of its obligations.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crossbeam_channel::Sender;
use rustc_hash::FxHashMap;

use super::buffer;
use crate::accepted::Accepted;
use crate::check::{self, Checked, Job, Mend, Run, Settings, Status};
use crate::config::Config;
use crate::host::{self, QuietHost};
use crate::live::{has_same_text, is_portable};
use crate::load::Loaded;
use crate::pog::{self, Fingerprint, Identity, Obligation, Obligations};
use crate::source::{Diagnostic, FileId};

pub struct Entry {
    identity: Identity,
    fingerprint: Option<Fingerprint>,
    /// Until it is settled, this may be an earlier model's, of which only the texts are valid.
    pub checked: Option<Arc<Checked>>,
    is_settled: bool,
    /// Worked out when the editor first asks.
    pub mend: Arc<OnceLock<Option<Mend>>>,
}

impl Entry {
    pub fn failure(&self) -> Option<&Checked> {
        let checked = self.checked.as_deref();
        checked.filter(|it| it.verdict.status() == Status::Failed)
    }
}

pub struct Board {
    pub loaded: Loaded,
    pub obligations: Arc<Obligations>,
    pub entries: Vec<Entry>,
    /// One for each file.
    pub keys: Vec<Option<PathBuf>>,
    /// What is amiss in the project's other files.
    pub complaints: Vec<Diagnostic>,
    accepted: Accepted,
    settings: Settings,
    /// All that verdicts depend on besides the model.
    basis: String,
    run: Option<(u64, Run)>,
}

impl Board {
    /// It keeps the earlier board's verdicts that depend on nothing changed. Such a failure is
    /// checked again, and stays on show meanwhile.
    pub fn new(loaded: Loaded, config: Config, earlier: Option<Board>) -> Board {
        let values = config.settings.tuning.fixed_file.as_deref();
        let basis = format!("{:?} {:?}", config.settings, values.map(host::read));
        let mut board = match earlier.filter(|it| it.basis == basis) {
            Some(same) if has_same_text(&same.loaded.model, &loaded.model) => {
                Board { loaded, ..same }
            }
            // The earlier settings have the user's programs running already.
            Some(old) => Board::after(loaded, old.settings, basis, &old.entries),
            None => Board::after(loaded, config.settings, basis, &[]),
        };
        board.review(config.warnings);
        board
    }

    fn after(loaded: Loaded, settings: Settings, basis: String, earlier: &[Entry]) -> Board {
        let known = FxHashMap::from_iter(earlier.iter().map(|it| (&it.identity, it)));
        let entry = |(identity, fingerprint): (Identity, Option<Fingerprint>)| {
            let is_same = |old: &&&Entry| fingerprint.is_some() && old.fingerprint == fingerprint;
            let old = known.get(&identity).filter(is_same);
            let checked = old.and_then(|old| old.checked.clone());
            let is_kept = checked.as_ref().is_some_and(|it| is_portable(&it.verdict));
            Entry {
                is_settled: is_kept && old.is_some_and(|old| old.is_settled),
                mend: Arc::default(),
                identity,
                fingerprint,
                checked,
            }
        };
        let obligations = Arc::new(pog::generate(loaded.model.clone()));
        let labels = obligations
            .identities()
            .into_iter()
            .zip(obligations.fingerprints());
        let files = loaded.model.sources.iter();
        Board {
            entries: labels.map(entry).collect(),
            keys: files.map(|(_, file)| buffer::key(file)).collect(),
            complaints: Vec::new(),
            accepted: Accepted::default(),
            settings,
            basis,
            run: None,
            obligations,
            loaded,
        }
    }

    /// Reads the project's files that are no part of the model.
    fn review(&mut self, complaints: Vec<Diagnostic>) {
        self.complaints = complaints;
        let vetting = self.settings.vet(&self.loaded, &self.obligations);
        self.complaints.extend(vetting.unplaced());
        if self.loaded.root.is_absolute() {
            match Accepted::read(&self.loaded.root) {
                Ok(accepted) => self.accepted = accepted,
                Err(error) => self.complaints.push(error),
            }
        }
    }

    /// Checks what is not settled, unless that is under way.
    pub fn check<E: From<check::Event> + Send + 'static>(&mut self, run: u64, events: &Sender<E>) {
        let open = (0..self.entries.len()).filter(|it| !self.entries[*it].is_settled);
        let mut indices = Vec::from_iter(open);
        if self.is_busy() || indices.is_empty() {
            return;
        }
        // What the edit has touched comes first.
        indices.sort_by_key(|index| self.entries[*index].checked.is_some());
        let job = Job {
            obligations: self.obligations.clone(),
            indices,
            settings: self.settings.clone(),
            host: Arc::new(QuietHost::new(&self.loaded.root)),
        };
        self.run = Some((run, job.start(run, events.clone())));
    }

    pub fn file_of_values(&self) -> Option<PathBuf> {
        self.settings.tuning.fixed_file.clone()
    }

    pub fn cancel(&mut self) {
        self.run = None;
    }

    pub fn is_busy(&self) -> bool {
        self.run.is_some()
    }

    pub fn hear(&mut self, event: &check::Event) {
        let own = self.run.as_ref().map(|(run, _)| run);
        match event {
            check::Event::Checked { run, index, result } if Some(run) == own => {
                let entry = &mut self.entries[*index];
                // A slow strategy may yet decide what is open.
                entry.is_settled = result.verdict.status() != Status::Maybe;
                entry.checked = Some(result.clone());
            }
            check::Event::Finished { run } if Some(run) == own => {
                self.entries.iter_mut().for_each(|it| it.is_settled = true);
                self.run = None;
            }
            _ => {}
        }
    }

    pub fn file(&self, key: &Path) -> Option<FileId> {
        let found = self.keys.iter().position(|it| it.as_deref() == Some(key));
        found.map(|at| FileId(at as u32))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Obligation, &Entry)> {
        self.obligations.listed().iter().zip(&self.entries)
    }

    /// The user's note, if it is an accepted failure.
    pub fn acceptance(&self, entry: &Entry) -> Option<&str> {
        entry.failure().and(self.accepted.note(&entry.identity))
    }
}
