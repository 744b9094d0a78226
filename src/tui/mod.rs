//! The dashboard. Events enter one loop; a key becomes an action; an action changes the state;
//! drawing only reads the state, and happens only after a change. Nothing slow runs here.

mod app;
mod board;
mod cursor;
mod debugger;
mod detail;
mod event;
mod filter;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod highlight;
mod keys;
mod layout;
mod look;
mod options;
mod outline;
mod paint;
mod phrase;
mod process;
mod prompt;
mod revision;
mod sheet;
mod terminal;
mod tree;
mod view;

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

pub use look::Overrides;

use crate::source::Diagnostic;
use crate::{config, load};
use app::{App, Effect};
use event::{Event, Mailbox};
use look::Config;
use process::{Editor, Signal};
use terminal::Terminal;

/// How often a spinner turns.
const TICK: Duration = Duration::from_millis(100);
/// The least time between two frames that no key asked for.
const FRAME_TIME: Duration = Duration::from_millis(25);

/// Runs the dashboard until the user leaves it. It loads the model itself, in the background.
pub fn run(
    paths: &[PathBuf],
    options: load::Options,
    checking: config::Config,
    overrides: &Overrides,
) -> Result<(), Diagnostic> {
    let broken = |error| Diagnostic::error(None, format!("cannot use the terminal: {error}"));
    let (config, mut mistakes) = Config::load(overrides);
    mistakes.extend(checking.warnings.into_iter().map(|it| it.message));
    let (mailbox, events) = Mailbox::new();
    let signals = mailbox.clone();
    process::on_signal(move |signal| signals.send(Event::Signal(signal))).map_err(broken)?;
    let terminal = Terminal::open(config.mouse).map_err(broken)?;

    let (watched, poll) = (paths.to_vec(), config.poll);
    let values = checking.settings.tuning.fixed_file.clone();
    mailbox.spawn(move |mailbox| {
        let report = || mailbox.send(Event::FilesChanged);
        crate::live::watch(
            &watched,
            values.as_deref(),
            poll,
            &crossbeam_channel::never(),
            report,
        );
    });
    mailbox.spawn(Mailbox::read_input);
    let mut app = App::new(paths.to_vec(), options, checking.settings, config, mailbox);
    if !mistakes.is_empty() {
        mistakes.extend(checking.note);
        app.complain(mistakes.join("\n"));
    } else if let Some(note) = checking.note {
        app.say(note);
    }
    let mut dashboard = Dashboard {
        app,
        editor: None,
        terminal,
    };
    let ran = dashboard.run(&events);
    drop((dashboard.editor, dashboard.terminal));
    dashboard.app.finish(&events).and(ran.map_err(broken))
}

struct Dashboard {
    app: App,
    /// With the token that keeps the keyboard for it. It is dropped before the terminal is.
    editor: Option<(Editor, Sender<()>)>,
    terminal: Terminal,
}

impl Dashboard {
    fn run(&mut self, events: &Receiver<Event>) -> io::Result<()> {
        let mut next_tick = Instant::now() + TICK;
        let mut drawn = Instant::now();
        let mut frame_due = Some(drawn);
        while !self.app.has_ended() {
            if frame_due.take_if(|due| *due <= Instant::now()).is_some() {
                self.draw()?;
                drawn = Instant::now();
            }
            let is_moving = self.app.is_busy() || self.editor.is_some();
            let deadline = frame_due.or(is_moving.then_some(next_tick));
            let event = match deadline {
                _ if is_moving && next_tick <= Instant::now() => {
                    next_tick = Instant::now() + TICK;
                    Some(Event::Tick)
                }
                Some(deadline) => events.recv_deadline(deadline).ok(),
                None => events.recv().ok(),
            };
            if let Some(event) = event {
                let is_urgent = matches!(event, Event::Input(..) | Event::Debugger(..));
                frame_due = Some(if is_urgent { drawn } else { drawn + FRAME_TIME });
                self.handle(event)?;
            }
        }
        Ok(())
    }

    fn draw(&mut self) -> io::Result<()> {
        if self.editor.take_if(|(it, _)| it.has_ended()).is_some() {
            self.terminal.take(self.app.config.mouse)?;
        }
        if self.editor.is_none() {
            self.app.area = self.terminal.area()?;
            self.app.settle();
            let (screen, caret) = view::draw(&self.app);
            self.terminal.show(screen, caret)?;
        }
        Ok(())
    }

    fn handle(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Input(inputs, token) => {
                for input in inputs {
                    // A terminal may shuffle its contents, even if it ends at the size it had.
                    if input.is_resize() {
                        self.terminal.forget();
                    }
                    if let Some(effect) = self.app.input(input) {
                        self.perform(effect, &token)?;
                    }
                    if self.editor.is_some() || self.app.has_ended() {
                        break;
                    }
                }
                if self.app.has_ended() {
                    // What is typed from now on is for the shell, so the reader must never wake.
                    std::mem::forget(token);
                }
            }
            // Ctrl-C and `fg` reach the whole job, and are meant for the editor.
            Event::Signal(Signal::Interrupt | Signal::Continue) if self.editor.is_some() => {}
            Event::Signal(Signal::Continue) => self.terminal.take(self.app.config.mouse)?,
            event => self.app.hear(event),
        }
        Ok(())
    }

    fn perform(&mut self, effect: Effect, token: &Sender<()>) -> io::Result<()> {
        match effect {
            Effect::Copy(text) => return self.terminal.copy(&text),
            Effect::Mouse => return self.terminal.set_mouse(self.app.config.mouse),
            Effect::Redraw => {}
            Effect::Suspend => {
                self.terminal.release();
                process::suspend();
            }
            Effect::Edit(path, line) => {
                self.terminal.release();
                match Editor::open(&path, line) {
                    Ok(editor) => self.editor = Some((editor, token.clone())),
                    Err(why) => self.app.complain(why),
                }
            }
        }
        match self.editor {
            Some(_) => Ok(()),
            None => self.terminal.take(self.app.config.mouse),
        }
    }
}
