//! Takes in what the background threads report.

use std::sync::Arc;

use super::{App, Loading};
use crate::accepted::Accepted;
use crate::check::{Advice, Status};
use crate::host::{self, QuietHost};
use crate::live::{contain, has_same_text};
use crate::source::Diagnostic;
use crate::tui::board::Board;
use crate::tui::event::Event;
use crate::tui::outline::Item;
use crate::tui::revision::Revision;

impl App {
    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Input(..) | Event::Highlighted => {}
            Event::Signal(_) => self.ending = Some(Ok(())),
            Event::Tick => self.ticks += 1,
            Event::FilesChanged => self.reload(),
            Event::Loaded(loaded) => self.take_loaded(loaded),
            Event::Accepted(Ok(accepted)) => {
                if let Some(board) = &mut self.board {
                    board.mark_accepted(&accepted);
                }
                self.accepted = accepted;
            }
            Event::Accepted(Err(error)) => self.complain(error.message),
            Event::Values(text, faults) => self.take_values(text, faults),
            Event::Check(event) => self.board.iter_mut().for_each(|it| it.hear(event.clone())),
            Event::Advice(checked, advice) => {
                self.is_advising = false;
                if let Some(board) = &mut self.board {
                    board.advise(&checked, advice);
                }
            }
            Event::Debugger(number, reply) => {
                let debugger = self.debugger.as_mut().filter(|it| it.number == number);
                if let Some(why) = debugger.and_then(|it| it.hear(reply)) {
                    self.complain(why);
                }
            }
            Event::Fault(message) if self.board.is_none() => {
                self.ending = Some(Err(Diagnostic::error(None, message)));
            }
            Event::Fault(message) => {
                self.leave_debugger();
                self.complain(message);
            }
        }
    }

    /// Sends for the advice on the selected failure, one at a time.
    pub(super) fn seek_advice(&mut self) {
        let wanted = self
            .selected()
            .filter(|(_, it)| it.advice.is_none() && !self.is_advising);
        let wanted = wanted.and_then(|(index, it)| Some((index, it.checked.clone()?)));
        let wanted = wanted.filter(|(_, it)| it.verdict.status() == Status::Failed);
        let Some(((index, checked), board)) = wanted.zip(self.board.as_ref()) else {
            return;
        };
        let revision = board.revision.clone();
        self.is_advising = true;
        self.mailbox.spawn(move |mailbox| {
            let host = QuietHost::new(&revision.loaded.root);
            let advice =
                contain(|| Advice::on(&revision.obligations, index, &checked.verdict, true, &host));
            mailbox.send(Event::Advice(checked, Box::new(advice.unwrap_or_default())));
        });
    }

    fn reload(&mut self) {
        if self.loading != Loading::No {
            self.loading = Loading::Outdated;
            return;
        }
        let (paths, options, earlier) = (self.paths.clone(), self.options, self.latest.clone());
        let settings = self.settings.clone();
        let thread = self.mailbox.spawn(move |mailbox| {
            let loaded = contain(|| Revision::load(&paths, &options, earlier.as_deref()));
            let loaded = loaded.unwrap_or_else(|fault| Err(Diagnostic::error(None, fault)));
            let revision = match loaded {
                Ok(revision) => Arc::new(revision),
                Err(error) => return mailbox.send(Event::Loaded(Err(error))),
            };
            mailbox.send(Event::Accepted(Accepted::read(&revision.loaded.root)));
            if let Some(path) = &settings.tuning.fixed_file {
                let text = host::read(path).ok();
                let vetting = contain(|| settings.vet(&revision.loaded, &revision.obligations));
                let faults = vetting.into_iter().flat_map(|it| it.unplaced());
                mailbox.send(Event::Values(text, faults.map(|it| it.message).collect()));
            }
            mailbox.send(Event::Loaded(Ok(revision.clone())));
            revision.highlight();
            mailbox.send(Event::Highlighted);
        });
        if thread.is_some() {
            self.loading = Loading::Yes;
        }
    }

    /// Other values may change any verdict. The first news was told as the dashboard opened.
    fn take_values(&mut self, text: Option<String>, faults: Vec<String>) {
        let Some((old_text, old_faults)) = self.values.replace((text.clone(), faults.clone()))
        else {
            return;
        };
        if faults != old_faults {
            self.notice.take_if(|(_, it)| *it == old_faults.join("\n"));
            if !faults.is_empty() {
                self.complain(faults.join("\n"));
            }
        }
        if let Some(board) = self.board.as_mut().filter(|_| text != old_text) {
            let all = Vec::from_iter(0..board.entries.len());
            board
                .entries
                .iter_mut()
                .for_each(|it| (it.checked, it.advice) = (None, None));
            board.check(all, self.settings.clone(), &self.mailbox);
        }
    }

    fn take_loaded(&mut self, loaded: Result<Arc<Revision>, Diagnostic>) {
        // A load that another save overtook may have read half a file.
        let is_outdated = self.loading == Loading::Outdated && self.board.is_some();
        if std::mem::replace(&mut self.loading, Loading::No) == Loading::Outdated {
            self.reload();
        }
        match loaded {
            _ if is_outdated => {}
            Err(error) if self.board.is_none() => self.ending = Some(Err(error)),
            Err(error) => self.failure = Some(error),
            Ok(revision) => {
                self.failure = None;
                if !self
                    .latest
                    .as_ref()
                    .is_some_and(|it| has_same_text(it.model(), revision.model()))
                {
                    self.adopt(revision);
                }
            }
        }
    }

    fn adopt(&mut self, revision: Arc<Revision>) {
        self.leave_debugger();
        let syntax_errors = |it: &Revision| it.loaded.syntax_errors.len();
        let old = self.board.as_ref();
        let is_broken =
            old.is_some_and(|it| syntax_errors(&revision) > syntax_errors(&it.revision));
        if is_broken && !self.is_stale() {
            self.outline.remember();
        }
        self.latest = Some(revision.clone());
        self.shown = None;
        if is_broken {
            let first = revision
                .loaded
                .syntax_errors
                .first()
                .map(|at| Item::Diagnostic(*at));
            self.refresh(None);
            self.outline.seek(true, |item| Some(item) == first.as_ref());
            return;
        }
        let mut board = match &self.board {
            Some(old) => old.successor(revision),
            None => Board::new(revision),
        };
        let old = self.board.as_ref();
        let selected = old.and_then(|old| self.outline.counterpart(old, &board));
        board.mark_accepted(&self.accepted);
        board.check_open(self.settings.clone(), &self.mailbox);
        self.board = Some(board);
        self.refresh(selected);
    }
}
