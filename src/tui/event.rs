//! All that can enter the dashboard's loop, and the threads that send it.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, bounded};
use crossterm::event as terminal;

use super::debugger::Reply;
use super::process::Signal;
use super::revision::Revision;
use crate::accepted::Accepted;
use crate::check::{self, Advice, Checked};
use crate::eval::STACK_BYTES;
use crate::live::contain;
use crate::source::Diagnostic;

pub enum Event {
    /// Keys, clicks and resizes. No more are read until the sender in it is dropped, so that an
    /// editor which they start has the keyboard to itself.
    Input(Vec<terminal::Event>, Sender<()>),
    Signal(Signal),
    /// Only while something moves on the screen.
    Tick,
    FilesChanged,
    Loaded(Result<Arc<Revision>, Diagnostic>),
    /// The latest revision's source can be drawn in colour now.
    Highlighted,
    Accepted(Result<Accepted, Diagnostic>),
    /// The text of the file of values, if it can be read, and what is amiss in it.
    Values(Option<String>, Vec<String>),
    Check(check::Event),
    /// On the verdict that comes with it.
    Advice(Arc<Checked>, Box<Advice>),
    /// With the number of the debugger that asked.
    Debugger(u64, Reply),
    /// A background thread panicked, or could not start.
    Fault(String),
}

impl From<check::Event> for Event {
    fn from(event: check::Event) -> Event {
        Event::Check(event)
    }
}

/// The sending end of the loop's one channel.
#[derive(Clone)]
pub struct Mailbox(pub Sender<Event>);

impl Mailbox {
    pub fn new() -> (Mailbox, Receiver<Event>) {
        let (sender, receiver) = crossbeam_channel::unbounded();
        (Mailbox(sender), receiver)
    }

    /// Once the loop has ended, events are dropped.
    pub fn send(&self, event: Event) {
        _ = self.0.send(event);
    }

    /// Does slow work on a thread of its own, with the stack that a model needs.
    pub fn spawn(&self, work: impl FnOnce(&Mailbox) + Send + 'static) -> Option<JoinHandle<()>> {
        let mailbox = self.clone();
        let guarded = move || {
            if let Err(message) = contain(|| work(&mailbox)) {
                mailbox.send(Event::Fault(message));
            }
        };
        let thread = thread::Builder::new().stack_size(STACK_BYTES);
        let refuse = |error| self.send(Event::Fault(format!("cannot start a thread: {error}")));
        thread.spawn(guarded).map_err(refuse).ok()
    }

    /// Passes on the terminal's input, until the terminal is gone.
    pub fn read_input(&self) {
        while let Ok(first) = terminal::read() {
            let mut inputs = vec![first];
            while terminal::poll(Duration::ZERO).unwrap_or(false) {
                let Ok(input) = terminal::read() else { break };
                inputs.push(input);
            }
            let (token, dropped) = bounded(0);
            self.send(Event::Input(inputs, token));
            _ = dropped.recv();
        }
        self.send(Event::Signal(Signal::Terminate));
    }
}
