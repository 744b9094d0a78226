//! What a session prints, the exit code that it has earned, and Ctrl-C.

use std::cell::Cell;
use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::shell::Done;
use crate::console::{Exit, output};
use crate::report::{self, Page};

#[derive(Default)]
pub struct Screen {
    worst: Cell<Exit>,
    /// Nobody reads the output any more.
    is_closed: Cell<bool>,
    interrupt: Arc<AtomicBool>,
}

impl Screen {
    pub fn show(&self, page: &Page) {
        if !self.is_closed.get()
            && let Err(exit) = output::say(page)
        {
            self.is_closed.set(true);
            self.note(exit);
        }
    }

    pub fn line(&self, text: impl Display) {
        self.show(Page::default().plain(text).end_line());
    }

    /// Reports a static error or wrong usage.
    pub fn refuse(&self, page: Page) {
        output::complain(page);
        self.note(Exit::Refused);
    }

    /// Reports a command that could not be carried out.
    pub fn settle(&self, done: Done) {
        if let Err(error) = done {
            self.refuse(report::diagnostics(&Default::default(), [&error]));
        }
    }

    pub fn note(&self, exit: Exit) {
        self.worst.set(self.worst.get().max(exit));
    }

    pub fn exit(&self) -> Exit {
        self.worst.get()
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.get()
    }

    /// From now on Ctrl-C ends the running command. If the system refuses, it ends the program.
    pub fn catch_interrupts(&self) {
        _ = signal_hook::flag::register(signal_hook::consts::SIGINT, self.interrupt());
    }

    /// The flag that ends a run of the model.
    pub fn interrupt(&self) -> Arc<AtomicBool> {
        self.interrupt.clone()
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Forgets a Ctrl-C that was meant for an earlier command.
    pub fn calm(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
    }
}
