//! The language server. Its loop only passes messages on: the analyst's thread does all that is
//! slow, and what that says of an outdated text is dropped here.

mod analyst;
mod board;
mod buffer;
mod client;
mod fixes;
mod home;
mod position;
mod publisher;
mod server;
mod wording;

use std::io::{self, BufReader};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use lsp_server::{Message, Response};

use crate::config::Config;
use crate::eval::STACK_BYTES;
use crate::load::Options;
use crate::source::Diagnostic;
use publisher::Findings;
use server::Server;

/// Gives the configuration of the model at some paths, with the flags over it.
pub type Configure = dyn Fn(&[PathBuf]) -> Config + Send;

/// What the command line says.
pub struct Setup {
    /// The model, if the user has named one.
    pub paths: Vec<PathBuf>,
    pub options: Options,
    pub configure: Box<Configure>,
}

/// All that can enter the loop.
enum Event {
    /// `None` when the input has ended.
    Message(io::Result<Option<Message>>),
    Findings(Findings),
    Response(Response),
    /// The analyst has panicked.
    Fault(String),
}

/// Counts the changes that the editor has reported. Work on an earlier count is stale.
#[derive(Clone, Default)]
struct Edition(Arc<AtomicU64>);

impl Edition {
    fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    fn advance(&self) -> u64 {
        self.0.fetch_add(1, Ordering::Relaxed) + 1
    }
}

/// Starts a thread that can load and run a model.
fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let thread = thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(work).map(drop)
}

/// Serves over standard input and output. Tells whether the client asked for the shutdown.
pub fn run(setup: Setup) -> Result<bool, Diagnostic> {
    serve(setup).map_err(|error| {
        Diagnostic::error(None, format!("the language server cannot go on: {error}"))
    })
}

fn serve(setup: Setup) -> io::Result<bool> {
    let (sender, events) = crossbeam_channel::unbounded();
    let mut server = Server::new(setup, sender.clone());
    thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(io::stdin());
        loop {
            let read = crate::live::contain(|| Message::read(&mut input));
            let read = read.unwrap_or_else(|_| Err(io::Error::other("a message is too long")));
            let goes_on = matches!(read, Ok(Some(_)));
            if sender.send(Event::Message(read)).is_err() || !goes_on {
                break;
            }
        }
    })?;
    for event in events {
        server.handle(event)?;
        for message in server.outbox.drain(..) {
            match message.write(&mut io::stdout().lock()) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(false),
                written => written?,
            }
        }
        if server.has_ended() {
            break;
        }
    }
    Ok(server.is_shut_down())
}
