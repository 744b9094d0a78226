//! The actions on the list of obligations.

use super::{App, Dialog, Purpose};
use crate::accepted::Accepted;
use crate::check::Settings;
use crate::pog::Identity;
use crate::tui::board::Standing;
use crate::tui::cursor::Cursor;
use crate::tui::debugger::Debugger;
use crate::tui::event::Event;
use crate::tui::filter::Filter;
use crate::tui::keys::Action;
use crate::tui::layout::Pane;
use crate::tui::options::harder;
use crate::tui::outline::{self, Item, Order};

impl App {
    pub(super) fn triage(&mut self, action: Action) {
        let selection = self.outline.selected().map(|row| self.outline.within(row));
        let selection = outline::obligations(selection.unwrap_or_default()).collect();
        let shown = self.outline.shown().collect();
        match action {
            Action::Filter => {
                let text = self.outline.filter.text().to_owned();
                self.focus = Pane::List;
                self.ask(Purpose::Filter(text.clone()), &text);
            }
            Action::NextFailure | Action::PreviousFailure => {
                let is_found = self.seek_failure(action == Action::NextFailure);
                if !is_found {
                    self.say("The list shows no failure.");
                }
            }
            Action::Recheck => self.recheck(shown, self.settings.clone()),
            Action::RecheckHarder => self.recheck(shown, harder(&self.settings)),
            Action::RecheckSelected => self.recheck(selection, self.settings.clone()),
            Action::SelectedHarder => self.recheck(selection, harder(&self.settings)),
            Action::Cancel if self.is_checking() => {
                self.board.iter_mut().for_each(|board| board.cancel());
                self.say("Cancelled.");
            }
            Action::Debug => self.start_debugger(),
            Action::Accept => self.accept(),
            Action::Options => self.dialog = Some(Dialog::Options(Cursor::default())),
            Action::Sort => {
                self.outline.order = match self.outline.order {
                    Order::Place => Order::Status,
                    Order::Status => Order::Time,
                    Order::Time => Order::Place,
                };
                self.refresh(None);
                self.select_first();
            }
            Action::FoldAll => self.outline.fold_all(true),
            Action::UnfoldAll => self.outline.fold_all(false),
            _ => {}
        }
    }

    pub(super) fn fold_list(&mut self, action: Action) {
        match (self.outline.selected().map(|row| &row.item), action) {
            (None, _) => {}
            (_, Action::Left) => self.outline.fold(),
            (Some(Item::Group(group)), Action::Toggle) if !self.outline.is_folded(group) => {
                self.outline.fold();
            }
            (Some(Item::Group(_)), _) => self.outline.unfold(),
            _ => self.focus = Pane::Detail,
        }
    }

    /// A faulty filter says why, and leaves the last sound one in force.
    pub(super) fn set_filter(&mut self, text: &str) {
        let own = Vec::from_iter(self.settings.own.iter().map(|it| it.name()));
        match Filter::parse(text, &own) {
            Ok(filter) => self.outline.filter = filter,
            Err(why) => return self.complain(why),
        }
        let before = self.outline.selected().map(|row| row.item.clone());
        self.refresh(None);
        if self.outline.selected().map(|row| &row.item) != before.as_ref() {
            self.select_first();
        }
    }

    /// Selects the first row that is not an open group.
    pub(super) fn select_first(&mut self) {
        self.outline.cursor.at = 0;
        self.outline.skip_headings();
    }

    pub(super) fn is_failure(&self, item: &Item) -> bool {
        let board = self.board.as_ref();
        board.is_some_and(|board| outline::is_failure(item, board, self.diagnostics()))
    }

    pub(super) fn seek_failure(&mut self, forwards: bool) -> bool {
        let both = self.board.as_ref().zip(self.latest.as_ref());
        both.is_some_and(|(board, latest)| {
            let is_failure = |it: &Item| outline::is_failure(it, board, &latest.loaded.diagnostics);
            self.outline.seek(forwards, is_failure)
        })
    }

    fn recheck(&mut self, mut indices: Vec<usize>, settings: Settings) {
        if indices.is_empty() {
            return self.say("There is no obligation here to recheck.");
        }
        let count = crate::report::count(indices.len(), "obligation");
        let (size, timeout) = (settings.size, settings.timeout);
        self.say(format!(
            "Recheck of {count}: size {size}, timeout {timeout:?}."
        ));
        indices.sort_unstable();
        if let Some(board) = &mut self.board {
            board.change = None;
            board.check(indices, settings, &self.mailbox);
        }
    }

    fn start_debugger(&mut self) {
        let example = self
            .selected()
            .and_then(|(index, it)| Some((index, it.example()?.clone())));
        let Some(((index, example), board)) = example.zip(self.board.as_ref()) else {
            return self.say("Only a counterexample or a witness can be stepped through.");
        };
        self.debuggers += 1;
        let revision = board.revision.clone();
        let debugger = Debugger::start(self.debuggers, revision, index, example, &self.mailbox);
        (self.debugger, self.focus) = (Some(debugger), Pane::Source);
    }

    fn accept(&mut self) {
        let Some(((index, entry), board)) = self.selected().zip(self.board.as_ref()) else {
            return self.say("Select a failure to accept.");
        };
        let identity = board.revision.labels[index].identity.clone();
        if entry.note.is_some() {
            self.write_accepted(identity, None);
        } else if entry.standing() == Standing::FAILED {
            self.ask(Purpose::Note(identity), "");
        } else {
            self.say("Only a failure can be accepted.");
        }
    }

    /// With no note, it takes the acceptance back.
    pub(super) fn write_accepted(&mut self, identity: Identity, note: Option<String>) {
        let Some(root) = self.latest.as_ref().map(|it| it.loaded.root.clone()) else {
            return;
        };
        let earlier = self.writing.take();
        self.writing = self.mailbox.spawn(move |mailbox| {
            _ = earlier.map(|write| write.join());
            mailbox.send(Event::Accepted(match note {
                Some(note) => Accepted::add(&root, [&identity], &note),
                None => Accepted::withdraw(&root, &identity),
            }));
        });
    }
}
