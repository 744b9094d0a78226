//! `qc`: checks obligations, and prints each result as soon as those before it are final.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use rustc_hash::{FxHashMap, FxHashSet};

use super::options::{Request, usage};
use super::shell::{Done, Shell};
use super::transcript;
use crate::accepted::Accepted;
use crate::check::{Checked, Event, Job, Selector, Status};
use crate::console::{Exit, output};
use crate::host::QuietHost;
use crate::report::{self, Detail, count};
use crate::source::Diagnostic;
use crate::strategy::given;
use crate::types::ModuleId;

/// How long a Ctrl-C may go unnoticed.
const POLL: Duration = Duration::from_millis(25);

impl Shell<'_> {
    /// Without a selection it covers `module`, or all modules if that is `None`.
    pub fn quickcheck(&mut self, words: &[String], module: Option<ModuleId>) -> Done {
        let request = Request::parse(words, &self.settings)?;
        if request.wants_help {
            self.screen.show(&usage(&request.settings));
            return Ok(());
        }
        let mut indices = Selector::indices(&request.selectors, &self.obligations)?;
        let total = indices.len();
        if let Some(module) = module.filter(|_| request.selectors.is_empty()) {
            indices.retain(|&index| self.obligations[index].module == module);
        }
        match (&request.create, indices.len()) {
            (_, 0) if total == 0 => self.screen.line(transcript::NO_OBLIGATIONS),
            (_, 0) => self.screen.line(format_args!(
                "No proof obligations in {}; `qc .*` checks the {total} elsewhere",
                self.default_name()
            )),
            (Some(path), _) => {
                let (tuning, host) = (&request.settings.tuning, QuietHost::new(&self.loaded.root));
                let made = given::create(path, &self.obligations, &indices, tuning, &host)?;
                self.screen.line(made);
            }
            (None, _) => self.check(indices, &request),
        }
        Ok(())
    }

    /// Checks the one obligation that the words of a `qc` name.
    pub fn check_one(&mut self, words: &[String]) -> Result<usize, Diagnostic> {
        let request = Request::parse(words, &self.settings)?;
        if request.create.is_some() {
            return Err(Diagnostic::error(None, "`-fixed:create` is for `qc`"));
        }
        let index = self.single(&request.selectors)?;
        self.check(vec![index], &request);
        Ok(index)
    }

    pub fn single(&self, selectors: &[Selector]) -> Result<usize, Diagnostic> {
        match Selector::indices(selectors, &self.obligations)?[..] {
            [index] if !selectors.is_empty() => Ok(index),
            _ => Err(Diagnostic::error(
                None,
                "`qr` takes one obligation's number",
            )),
        }
    }

    fn check(&mut self, indices: Vec<usize>, request: &Request) {
        let job = Job {
            obligations: self.obligations.clone(),
            indices: indices.clone(),
            settings: request.settings.clone(),
            host: Arc::new(QuietHost::new(&self.loaded.root)),
        };
        let vetting = job.settings.vet(self.loaded, &self.obligations);
        let (sources, found) = (&vetting.sources, &vetting.diagnostics);
        if vetting.has_errors() {
            self.screen.refuse(report::diagnostics(sources, found));
            return;
        }
        output::complain(report::remarks(sources, found, None));
        let accepted = self.accepted().map_err(|it| self.screen.settle(Err(it)));
        let accepted = accepted.unwrap_or_default();
        if let Some(seed) = job.settings.random_seed() {
            self.screen.line(format_args!("Random seed: {seed}"));
        }
        let results = self.gather(job, |index, checked| {
            let status = checked.verdict.status();
            let note = accepted.get(&index).filter(|_| status == Status::Failed);
            if self.fail_on.contains(&status) && note.is_none() {
                self.screen.note(Exit::Failed);
            }
            if request.shown.admits(status) {
                let (model, detail) = (&self.loaded.model, request.shown.detail);
                let mut page = transcript::result(model, &self.obligations[index], checked, detail);
                if let Some(note) = note.filter(|_| detail != Detail::Quiet) {
                    transcript::acceptance(&mut page, note);
                }
                if status == Status::Failed
                    && detail != Detail::Quiet
                    && Some(&index) != indices.last()
                {
                    page.gap();
                }
                self.screen.show(&page);
            }
        });
        if self.screen.is_interrupted() {
            let left = count(indices.len() - results.len(), "obligation");
            self.screen
                .line(format_args!("{}, with {left} left", transcript::CANCELLED));
        } else if request.shown.detail == Detail::Verbose {
            self.screen.show(&transcript::summary(results.values()));
        }
        self.warn_of_mishaps(&indices, &results);
        self.results.extend(results);
    }

    /// One warning for each of the user's programs that has gone wrong, about the first time.
    fn warn_of_mishaps(&self, indices: &[usize], results: &FxHashMap<usize, Arc<Checked>>) {
        let (mut seen, mut warnings) = (FxHashSet::default(), Vec::new());
        for (index, checked) in indices.iter().filter_map(|it| results.get_key_value(it)) {
            for (_, what) in checked.mishaps.iter().filter(|(by, _)| seen.insert(by)) {
                let number = self.obligations[*index].number();
                warnings.push(Diagnostic::warning(
                    None,
                    format!("on PO #{number}, {what}"),
                ));
            }
        }
        output::complain(report::remarks(&self.loaded.model.sources, &warnings, None));
    }

    /// The notes of the accepted failures, by their obligations' indices.
    fn accepted(&self) -> Result<FxHashMap<usize, String>, Diagnostic> {
        let accepted = Accepted::read(&self.loaded.root)?;
        if accepted.is_empty() {
            return Ok(FxHashMap::default());
        }
        let identities = self.obligations.identities().into_iter().enumerate();
        let noted = |(index, identity)| Some((index, accepted.note(&identity)?.to_owned()));
        Ok(identities.filter_map(noted).collect())
    }

    /// Tells of each result once, in order. After a Ctrl-C it tells of those that it has.
    /// It goes on when nobody reads the output, since the exit code still counts.
    fn gather(&self, job: Job, tell: impl Fn(usize, &Checked)) -> FxHashMap<usize, Arc<Checked>> {
        let mut results = FxHashMap::<usize, Arc<Checked>>::default();
        let mut untold = job.indices.clone().into_iter().peekable();
        let (sender, events) = crossbeam_channel::unbounded();
        let run = job.start(0, sender);
        loop {
            match events.recv_timeout(POLL) {
                _ if self.screen.is_interrupted() => break,
                Ok(Event::Checked { index, result, .. }) => drop(results.insert(index, result)),
                Ok(Event::Finished { .. }) | Err(RecvTimeoutError::Disconnected) => break,
                _ => {}
            }
            // A slow strategy may yet decide a MAYBE.
            let is_final = |it: &Arc<Checked>| it.verdict.status() != Status::Maybe;
            while let Some(index) = untold.next_if(|it| results.get(it).is_some_and(is_final)) {
                tell(index, &results[&index]);
            }
        }
        drop(run);
        for index in untold.filter(|index| results.contains_key(index)) {
            tell(index, &results[&index]);
        }
        // The workers hang up once they have ended their solvers.
        events.iter().for_each(drop::<Event>);
        results
    }
}
