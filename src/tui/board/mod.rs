//! What is known of each obligation of a revision, and the runs that are finding out more.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::event::Mailbox;
use super::revision::Revision;
use crate::accepted::Accepted;
use crate::check::{self, Advice, Checked, Example, Job, Run, Settings, Status, Verdict};
use crate::host::QuietHost;
use crate::live::is_portable;
use crate::pog::Identity;
use crate::source::Span;

/// What the list says of an obligation, most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Is(Status),
    /// FAILED, and known to be.
    Accepted,
    Pending,
}

impl Standing {
    pub const FAILED: Standing = Standing::Is(Status::Failed);
    pub const ALL: [Standing; 7] = [
        Standing::FAILED,
        Standing::Is(Status::Maybe),
        Standing::Is(Status::Timeout),
        Standing::Is(Status::Unchecked),
        Standing::Accepted,
        Standing::Is(Status::Provable),
        Standing::Pending,
    ];

    pub fn scope(self) -> &'static str {
        match self {
            Standing::Is(Status::Failed) => "status.failed",
            Standing::Is(Status::Maybe) => "status.maybe",
            Standing::Is(Status::Timeout) => "status.timeout",
            Standing::Is(Status::Unchecked) => "status.unchecked",
            Standing::Is(Status::Provable) => "status.provable",
            Standing::Accepted => "status.accepted",
            Standing::Pending => "status.pending",
        }
    }

    pub fn word(self) -> &'static str {
        self.scope().trim_start_matches("status.")
    }

    pub fn glyph(self) -> char {
        match self {
            Standing::Is(Status::Failed) => '✗',
            Standing::Is(Status::Maybe) => '?',
            Standing::Is(Status::Timeout) => '◷',
            Standing::Is(Status::Unchecked) => '-',
            Standing::Is(Status::Provable) => '✓',
            Standing::Accepted => '=',
            Standing::Pending => '·',
        }
    }

    /// Its place in [`Standing::ALL`].
    pub fn rank(self) -> usize {
        Standing::ALL.iter().take_while(|it| **it != self).count()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    Idle,
    Waiting,
    Checking,
}

/// How near the last save came to an obligation. The nearest are checked first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    #[default]
    Definition,
    Dependency,
    Nothing,
}

#[derive(Default)]
pub struct Entry {
    pub checked: Option<Arc<Checked>>,
    /// On a failure, once the user has looked at it.
    pub advice: Option<Box<Advice>>,
    /// Its status before the last save, which keeps it in a filtered list until it is checked.
    former: Option<Status>,
    reach: Reach,
    /// The user's note, if a failure of it is accepted.
    pub note: Option<String>,
    pub phase: Phase,
    /// The only run whose news counts.
    run: u64,
}

impl Entry {
    fn status(&self) -> Option<Status> {
        let own = self.checked.as_ref().map(|it| it.verdict.status());
        own.or(self.former)
    }

    pub fn standing(&self) -> Standing {
        match self.status() {
            Some(Status::Failed) if self.note.is_some() => Standing::Accepted,
            Some(status) => Standing::Is(status),
            None => Standing::Pending,
        }
    }

    pub fn strategy(&self) -> Option<&str> {
        self.checked.as_ref()?.strategy.as_deref()
    }

    pub fn elapsed(&self) -> Duration {
        self.checked
            .as_ref()
            .map_or(Duration::ZERO, |it| it.elapsed)
    }

    pub fn example(&self) -> Option<&Example> {
        self.checked.as_ref()?.verdict.example()
    }

    /// The sub-expression that was false or, failing that, where the run went wrong.
    pub fn culprit(&self) -> Option<Span> {
        let Verdict::Failed(refutation) = &self.checked.as_ref()?.verdict else {
            return None;
        };
        let explanation = self.advice.as_ref()?.explanation.as_ref();
        explanation.map(|it| it.span).or(refutation.stopped_at())
    }

    fn stop(&mut self) {
        (self.phase, self.former) = (Phase::Idle, None);
    }
}

/// The module, definition and kind. An edit to a site changes its identity, but not its family.
type Family = (String, String, String);

pub fn family(identity: &Identity) -> Family {
    let Identity {
        module,
        definition,
        kind,
        ..
    } = identity;
    (module.clone(), definition.clone(), kind.clone())
}

/// What the last save did.
#[derive(Debug, PartialEq, Eq)]
pub struct Change {
    pub fixed: usize,
    pub broke: usize,
}

pub struct Board {
    pub revision: Arc<Revision>,
    pub entries: Vec<Entry>,
    runs: FxHashMap<u64, Run>,
    last_run: u64,
    /// How many runs have workers left, those that were cancelled included.
    pub unfinished: usize,
    /// How many obligations the runs in hand were given.
    given: usize,
    /// What failed before the last save, and the families that had no verdict yet.
    before: Option<FxHashMap<Family, Option<usize>>>,
    pub change: Option<Change>,
}

impl Board {
    pub fn new(revision: Arc<Revision>) -> Board {
        Board {
            entries: revision.labels.iter().map(|_| Entry::default()).collect(),
            revision,
            runs: FxHashMap::default(),
            last_run: 0,
            unfinished: 0,
            given: 0,
            before: None,
            change: None,
        }
    }

    /// The board after a save. It keeps the verdicts that depend on nothing changed, except those
    /// with an example: its values and places belong to the old model.
    pub fn successor(&self, revision: Arc<Revision>) -> Board {
        let known = self.revision.labels.iter().zip(&self.entries);
        let known = FxHashMap::from_iter(known.map(|it| (&it.0.identity, it)));
        let mut board = Board::new(revision.clone());
        for (label, entry) in revision.labels.iter().zip(&mut board.entries) {
            let Some((old_label, old)) = known.get(&label.identity) else {
                continue;
            };
            entry.reach = match label.fingerprint.zip(old_label.fingerprint) {
                Some((new, old)) if new == old => Reach::Nothing,
                Some((new, old)) if new.own != old.own => Reach::Definition,
                _ => Reach::Dependency,
            };
            let is_same = entry.reach == Reach::Nothing;
            // A run that goes on may yet decide what it has left open.
            let is_done =
                old.status() == Some(Status::Provable) || !self.runs.contains_key(&old.run);
            let kept = |it: &Arc<Checked>| is_same && is_done && is_portable(&it.verdict);
            entry.checked = old.checked.clone().filter(kept);
            entry.former = old.status();
        }
        (board.last_run, board.unfinished) = (self.last_run, self.unfinished);
        // An editor may save twice in a row; the user means the change across both.
        board.before = self.before.clone().or_else(|| Some(self.failures()));
        board
    }

    pub fn mark_accepted(&mut self, accepted: &Accepted) {
        for (label, entry) in self.revision.labels.iter().zip(&mut self.entries) {
            entry.note = accepted.note(&label.identity).map(String::from);
        }
    }

    /// Checks those that have no verdict.
    pub fn check_open(&mut self, settings: Settings, mailbox: &Mailbox) {
        let open = (0..self.entries.len()).filter(|it| self.entries[*it].checked.is_none());
        let mut open = Vec::from_iter(open);
        open.sort_by_key(|index| self.entries[*index].reach);
        self.check(open, settings, mailbox);
    }

    /// Takes these over from any earlier run, which goes on with the rest of its own.
    pub fn check(&mut self, indices: Vec<usize>, settings: Settings, mailbox: &Mailbox) {
        self.last_run += 1;
        for &index in &indices {
            let entry = &mut self.entries[index];
            (entry.phase, entry.run) = (Phase::Waiting, self.last_run);
        }
        let is_wanted = |run: u64| self.entries.iter().any(|entry| entry.run == run);
        self.runs.retain(|run, _| is_wanted(*run));
        self.given = self.left();
        if indices.is_empty() {
            return self.sum_up();
        }
        let job = Job {
            obligations: self.revision.obligations.clone(),
            indices,
            settings,
            host: Arc::new(QuietHost::new(&self.revision.loaded.root)),
        };
        let run = job.start(self.last_run, mailbox.0.clone());
        self.unfinished += 1;
        self.runs.insert(self.last_run, run);
    }

    pub fn cancel(&mut self) {
        self.runs.clear();
        self.before = None;
        for entry in &mut self.entries {
            entry.stop();
            entry.run = 0;
        }
    }

    pub fn hear(&mut self, event: check::Event) {
        match event {
            check::Event::Started { run, index } => {
                if let Some(entry) = self.entry_of(run, index) {
                    entry.phase = Phase::Checking;
                }
            }
            check::Event::Checked { run, index, result } => {
                if let Some(entry) = self.entry_of(run, index) {
                    entry.stop();
                    (entry.checked, entry.advice) = (Some(result), None);
                }
            }
            check::Event::Finished { run } => {
                let own = self.entries.iter_mut().filter(|entry| entry.run == run);
                own.for_each(Entry::stop);
                self.unfinished -= 1;
                self.runs.remove(&run);
                self.sum_up();
            }
        }
    }

    pub fn advise(&mut self, checked: &Arc<Checked>, advice: Box<Advice>) {
        let is_its_own = |it: &&mut Entry| {
            it.checked
                .as_ref()
                .is_some_and(|it| Arc::ptr_eq(it, checked))
        };
        if let Some(entry) = self.entries.iter_mut().find(is_its_own) {
            entry.advice = Some(advice);
        }
    }

    fn entry_of(&mut self, run: u64, index: usize) -> Option<&mut Entry> {
        self.entries.get_mut(index).filter(|entry| entry.run == run)
    }

    pub fn is_busy(&self) -> bool {
        !self.runs.is_empty()
    }

    /// Whether a cancel left some without a verdict.
    pub fn is_cut_short(&self) -> bool {
        self.entries.iter().any(|entry| entry.checked.is_none())
    }

    fn left(&self) -> usize {
        let left = self.entries.iter().filter(|it| it.phase != Phase::Idle);
        left.count()
    }

    /// How many are done, and of how many.
    pub fn progress(&self) -> (usize, usize) {
        (self.given.saturating_sub(self.left()), self.given)
    }

    /// A count for each of [`Standing::ALL`].
    pub fn tally(&self) -> [usize; Standing::ALL.len()] {
        let mut tally = [0; Standing::ALL.len()];
        for entry in &self.entries {
            tally[entry.standing().rank()] += 1;
        }
        tally
    }

    fn failures(&self) -> FxHashMap<Family, Option<usize>> {
        let mut failures = FxHashMap::default();
        for (label, entry) in self.revision.labels.iter().zip(&self.entries) {
            if matches!(entry.status(), None | Some(Status::Failed)) {
                let count = failures.entry(family(&label.identity)).or_insert(Some(0));
                *count = entry.status().and(*count).map(|count| count + 1);
            }
        }
        failures
    }

    fn sum_up(&mut self) {
        let Some(before) = self.before.take_if(|_| self.runs.is_empty()) else {
            return;
        };
        let after = self.failures();
        let excess = |these: &FxHashMap<Family, Option<usize>>, those: &FxHashMap<_, _>| {
            let more = |(family, count): (&Family, &Option<usize>)| {
                let other = those.get(family).copied().unwrap_or(Some(0));
                Some(count.as_ref()?.saturating_sub(other?))
            };
            these.iter().filter_map(more).sum()
        };
        self.change = Some(Change {
            fixed: excess(&before, &after),
            broke: excess(&after, &before),
        });
    }
}

#[cfg(test)]
mod tests;
