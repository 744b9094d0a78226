//! The dashboard's state. `input` and `news` change it; `settle` readies it for drawing.

mod export;
mod input;
mod news;
mod prompts;
mod settle;
mod triage;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use ratatui::layout::Rect;

pub use settle::{SourceView, Target};

use super::board::{Board, Entry, Standing};
use super::cursor::Cursor;
use super::debugger::Debugger;
use super::event::{Event, Mailbox};
use super::keys::{Action, Scope};
use super::layout::{Pane, Screen};
use super::look::Config;
use super::outline::{Item, Outline};
use super::phrase::{ERROR, PLAIN, Phrase};
use super::prompt::Input;
use super::revision::Revision;
use super::sheet::Sheet;
use super::tree::Folds;
use crate::accepted::Accepted;
use crate::check::Settings;
use crate::load;
use crate::pog::Identity;
use crate::source::Diagnostic;

/// How long cancelled workers get to stop.
const MAX_WINDING_DOWN: Duration = Duration::from_secs(2);

/// What only the loop can do, since it has the terminal.
pub enum Effect {
    Copy(String),
    Edit(PathBuf, u32),
    Mouse,
    Redraw,
    Suspend,
}

pub enum Dialog {
    Help(Cursor),
    Options(Cursor),
}

pub struct Prompt {
    pub purpose: Purpose,
    pub input: Input,
}

pub enum Purpose {
    /// With the filter's text before, which Escape brings back.
    Filter(String),
    Note(Identity),
    Evaluate,
    Arguments,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Loading {
    No,
    Yes,
    /// The files have changed again since this load began.
    Outdated,
}

pub struct App {
    pub config: Config,
    pub settings: Settings,
    pub area: Rect,
    /// The files as they were last read. The board's revision is older while they do not parse.
    pub latest: Option<Arc<Revision>>,
    pub board: Option<Board>,
    /// Why the files could not be read the last time.
    pub failure: Option<Diagnostic>,
    pub outline: Outline,
    pub source: SourceView,
    pub detail: Folds,
    /// The detail pane's contents or, in the debugger, the variables.
    pub sheet: Sheet,
    pub debugger: Option<Debugger>,
    pub focus: Pane,
    pub is_zoomed: bool,
    pub dialog: Option<Dialog>,
    pub prompt: Option<Prompt>,
    /// A message and its scope, shown until the next key.
    pub notice: Option<(&'static str, String)>,
    pub ticks: usize,
    paths: Vec<PathBuf>,
    options: load::Options,
    mailbox: Mailbox,
    loading: Loading,
    accepted: Accepted,
    /// The last news of the file of values.
    values: Option<(Option<String>, Vec<String>)>,
    /// The latest write of the accepted failures, which must end before the program does.
    writing: Option<JoinHandle<()>>,
    /// The selection that the panes show, and its obligation's text.
    shown: Option<(Item, Vec<Phrase>)>,
    /// Until the first key, the selection follows the first failure.
    is_touched: bool,
    /// A thread is working out the advice on some failure.
    is_advising: bool,
    debuggers: u64,
    ending: Option<Result<(), Diagnostic>>,
}

impl App {
    pub fn new(
        paths: Vec<PathBuf>,
        options: load::Options,
        settings: Settings,
        config: Config,
        mailbox: Mailbox,
    ) -> App {
        App {
            config,
            settings,
            area: Rect::default(),
            latest: None,
            board: None,
            failure: None,
            outline: Outline::default(),
            source: SourceView::default(),
            detail: Folds::default(),
            sheet: Sheet::default(),
            debugger: None,
            focus: Pane::List,
            is_zoomed: false,
            dialog: None,
            prompt: None,
            notice: None,
            ticks: 0,
            paths,
            options,
            mailbox,
            loading: Loading::No,
            accepted: Accepted::default(),
            values: None,
            writing: None,
            shown: None,
            is_touched: false,
            is_advising: false,
            debuggers: 0,
            ending: None,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.ending.is_some()
    }

    /// Stops the workers, and waits for them to end their solvers.
    pub fn finish(mut self, events: &Receiver<Event>) -> Result<(), Diagnostic> {
        let deadline = Instant::now() + MAX_WINDING_DOWN;
        if let Some(board) = &mut self.board {
            board.cancel();
            while board.unfinished > 0
                && let Ok(event) = events.recv_deadline(deadline)
            {
                match event {
                    Event::Check(event) => board.hear(event),
                    // Dropping it would let the reader take more of the shell's keys.
                    input @ Event::Input(..) => std::mem::forget(input),
                    _ => {}
                }
            }
        }
        _ = self.writing.take().map(JoinHandle::join);
        self.ending.take().unwrap_or(Ok(()))
    }

    pub fn is_loading(&self) -> bool {
        self.loading != Loading::No || self.board.is_none()
    }

    pub fn is_checking(&self) -> bool {
        self.board.as_ref().is_some_and(Board::is_busy)
    }

    pub fn is_busy(&self) -> bool {
        self.is_loading()
            || self.is_checking()
            || self.debugger.as_ref().is_some_and(Debugger::is_busy)
    }

    /// Whether the verdicts are of files that have changed since.
    pub fn is_stale(&self) -> bool {
        let both = self.board.as_ref().zip(self.latest.as_ref());
        self.failure.is_some() || both.is_some_and(|(it, new)| !Arc::ptr_eq(&it.revision, new))
    }

    pub fn complain(&mut self, message: impl Into<String>) {
        self.notice = Some((ERROR, message.into()));
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.notice = Some((PLAIN, message.into()));
    }

    pub fn scope(&self) -> Scope {
        match self.debugger {
            Some(_) => Scope::Debugger,
            None => Scope::Triage,
        }
    }

    pub fn screen(&self) -> Screen {
        let is_debugging = self.debugger.is_some();
        Screen::new(self.area, is_debugging, self.focus, self.is_zoomed)
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.latest
            .as_ref()
            .map_or(&[], |it| &it.loaded.diagnostics)
    }

    /// The selected obligation.
    pub fn selected(&self) -> Option<(usize, &Entry)> {
        match self.outline.selected()?.item {
            Item::Obligation(index) => Some((index, &self.board.as_ref()?.entries[index])),
            _ => None,
        }
    }

    /// Whether the footer offers an action.
    pub fn offers(&self, action: Action) -> bool {
        let entry = self.selected().map(|(_, entry)| entry);
        let is_debugging = self.debugger.is_some();
        match action {
            Action::Cancel => self.is_checking(),
            Action::Recheck => !self.is_checking() && !self.is_stale(),
            Action::Debug => entry.is_some_and(|it| it.example().is_some()),
            Action::Accept => entry.is_some_and(|it| it.standing() == Standing::FAILED),
            Action::NextFailure => self.outline.has(|item| self.is_failure(item)),
            Action::Edit => self.source.target.is_some(),
            Action::Copy => !is_debugging && entry.is_some_and(|it| it.example().is_some()),
            Action::Quit => !is_debugging,
            _ => true,
        }
    }
}
