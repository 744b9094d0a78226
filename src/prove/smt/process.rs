//! A solver's process, spoken to over pipes. Dropping it ends the process.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::solver::Solver;
use super::term::Term;

/// What the solver is asked to print after each reply.
const END: &str = "end-of-reply";
/// The longest reply, in bytes.
const MAX_REPLY: u64 = 1 << 18;
/// How often a wait looks whether it has been called off.
const GLANCE: Duration = Duration::from_millis(10);

/// Why a solver gave no reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    NotStarted,
    Died,
    Nonsense,
    /// The time ran out, or the check was cancelled.
    Stopped,
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Trouble::NotStarted => "could not be started",
            Trouble::Died => "ended without an answer",
            Trouble::Nonsense => "gave an answer that makes no sense",
            Trouble::Stopped => "did not answer in time",
        })
    }
}

/// Threads do the reading and the writing, so that a solver that does neither blocks nobody.
pub struct Process {
    child: Child,
    commands: Sender<String>,
    replies: Receiver<Result<String, Trouble>>,
}

impl Process {
    pub fn start(solver: &Solver) -> io::Result<Process> {
        let mut command = solver.command();
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let child = piped.stderr(Stdio::null()).spawn()?;
        let (commands, to_write) = crossbeam_channel::unbounded::<String>();
        let (read, replies) = crossbeam_channel::bounded(1);
        let mut process = Process {
            child,
            commands,
            replies,
        };
        let pipes = process.child.stdin.take().zip(process.child.stdout.take());
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        thread::Builder::new().spawn(move || {
            to_write
                .iter()
                .try_for_each(|text| input.write_all(text.as_bytes()))
        })?;
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            while read.send(next_reply(&mut output)).is_ok() {}
        })?;
        Ok(process)
    }

    /// Sends commands, and waits for all that they print.
    pub fn exchange(
        &self,
        commands: &str,
        is_called_off: &dyn Fn() -> bool,
    ) -> Result<Vec<Term>, Trouble> {
        let commands = format!("{commands}(echo \"{END}\")\n");
        self.commands.send(commands).map_err(|_| Trouble::Died)?;
        loop {
            match self.replies.recv_timeout(GLANCE) {
                Ok(reply) => return Term::parse(&reply?).ok_or(Trouble::Nonsense),
                Err(RecvTimeoutError::Timeout) if is_called_off() => return Err(Trouble::Stopped),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Trouble::Died),
            }
        }
    }
}

fn next_reply(output: &mut BufReader<ChildStdout>) -> Result<String, Trouble> {
    let mut output = output.take(MAX_REPLY);
    let mut reply = String::new();
    loop {
        let start = reply.len();
        match output.read_line(&mut reply) {
            Ok(0) if output.limit() > 0 => return Err(Trouble::Died),
            Ok(0) | Err(_) => return Err(Trouble::Nonsense),
            Ok(_) if reply[start..].trim().trim_matches('"') == END => {
                reply.truncate(start);
                return Ok(reply);
            }
            Ok(_) => {}
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
