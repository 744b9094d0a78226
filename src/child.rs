//! Another program, found on `PATH` and spoken to over pipes. Dropping it ends it, and all that it
//! has started.

use std::collections::BTreeSet;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{self, ChildStderr, ChildStdout, Command, Stdio};
use std::time::Duration;
use std::{env, fmt, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

/// How often a wait looks whether it has been called off.
const GLANCE: Duration = Duration::from_millis(10);
/// How much of the end of standard error is kept, in bytes.
const MAX_LAST_WORDS: usize = 4096;

/// Relative folders are passed over: a program among the model's files must never be run.
fn search_path() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path);
    folders.filter(|folder| folder.is_absolute()).collect()
}

pub fn on_path(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    let mut programs = search_path().into_iter().map(|folder| folder.join(&file));
    programs.find(|program| is_executable(program))
}

/// What follows a prefix in the names of the programs on `PATH`, in order.
pub fn named_from(prefix: &str) -> BTreeSet<String> {
    let folders = search_path().into_iter().flat_map(std::fs::read_dir);
    let rest = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let name = name.strip_suffix(env::consts::EXE_SUFFIX)?;
        name.strip_prefix(prefix).map(String::from)
    };
    folders.flatten().flatten().filter_map(rest).collect()
}

#[cfg(unix)]
fn is_executable(program: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    (program.metadata()).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(program: &Path) -> bool {
    program.is_file()
}

/// Why a program gave no reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    NotStarted,
    Died,
    Nonsense,
    /// The reply went on past its limit.
    Flood,
    /// The time ran out, or the check was cancelled.
    Stopped,
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Trouble::NotStarted => "could not be started",
            Trouble::Died => "ended without an answer",
            Trouble::Nonsense => "gave an answer that makes no sense",
            Trouble::Flood => "gave too long an answer",
            Trouble::Stopped => "did not answer in time",
        })
    }
}

/// How a program's output divides into replies.
#[derive(Clone, Copy)]
pub struct Framing {
    /// Whether a line ends a reply.
    pub is_last: fn(&str) -> bool,
    pub max_bytes: u64,
}

/// Threads do the reading and the writing, so that a program that does neither blocks nobody.
pub struct Child {
    process: process::Child,
    warden: Option<process::Child>,
    requests: Sender<String>,
    replies: Receiver<Result<String, Trouble>>,
    last_words: Receiver<String>,
}

impl Child {
    pub fn start(mut command: Command, framing: Framing) -> io::Result<Child> {
        // A script's `#!/usr/bin/env` line searches `PATH` again.
        command.env(
            "PATH",
            env::join_paths(search_path()).map_err(io::Error::other)?,
        );
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut warden = warden_for(command.stderr(Stdio::piped()));
        let process = command.spawn().inspect_err(|_| dismiss(&mut warden))?;
        let (requests, to_write) = crossbeam_channel::unbounded::<String>();
        let (read, replies) = crossbeam_channel::bounded(1);
        let (said, last_words) = crossbeam_channel::bounded(1);
        let mut child = Child {
            process,
            warden,
            requests,
            replies,
            last_words,
        };
        let process = &mut child.process;
        let pipes = (process.stdin.take().zip(process.stdout.take())).zip(process.stderr.take());
        let ((mut input, output), errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        thread::Builder::new().spawn(move || {
            to_write
                .iter()
                .try_for_each(|text| input.write_all(text.as_bytes()))
        })?;
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            while read.send(next_reply(&mut output, framing)).is_ok() {}
        })?;
        thread::Builder::new().spawn(move || said.send(last_line(errors)))?;
        Ok(child)
    }

    /// Makes its requests for more memory than this fail, where the system can.
    pub fn limit_memory(&self, bytes: u64) {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::{Pid, Resource, Rlimit, prlimit};
            let (current, maximum) = (Some(bytes), Some(bytes));
            let id = Pid::from_child(&self.process);
            // That fails if it has ended, or has a lower limit already.
            _ = prlimit(Some(id), Resource::Data, Rlimit { current, maximum });
        }
        #[cfg(not(target_os = "linux"))]
        let _ = bytes;
    }

    /// Sends a request, and waits for the next reply.
    pub fn exchange(
        &mut self,
        request: String,
        is_called_off: &dyn Fn() -> bool,
    ) -> Result<String, Trouble> {
        // A program that no longer reads shows that by its reply.
        _ = self.requests.send(request);
        loop {
            match self.replies.recv_timeout(GLANCE) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Disconnected) => return Err(Trouble::Died),
                Err(RecvTimeoutError::Timeout) if is_called_off() => return Err(Trouble::Stopped),
                // What it has started may be holding the pipe open.
                Err(_) if matches!(self.process.try_wait(), Ok(Some(_))) => self.end(),
                Err(_) => {}
            }
        }
    }

    /// Ends it, and gives its exit status and the last line of its standard error.
    pub fn post_mortem(mut self, is_called_off: &dyn Fn() -> bool) -> Vec<String> {
        self.end();
        let status = self.process.wait().ok().map(|status| status.to_string());
        let words = loop {
            match self.last_words.recv_timeout(GLANCE) {
                Err(RecvTimeoutError::Timeout) if !is_called_off() => {}
                words => break words.ok().filter(|words| !words.is_empty()),
            }
        };
        status.into_iter().chain(words).collect()
    }

    fn end(&mut self) {
        // It may have ended already.
        _ = self.process.kill();
        dismiss(&mut self.warden);
        _ = self.process.wait();
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.end();
    }
}

/// Starts the leader of a new process group for a command. It kills the group when its input ends,
/// which happens even if this process is killed.
#[cfg(unix)]
fn warden_for(command: &mut Command) -> Option<process::Child> {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"]);
    shell.env_clear().stdin(Stdio::piped());
    shell.stdout(Stdio::null()).stderr(Stdio::null());
    let warden = shell.process_group(0).spawn().ok()?;
    command.process_group(warden.id() as i32);
    Some(warden)
}

#[cfg(not(unix))]
fn warden_for(_: &mut Command) -> Option<process::Child> {
    None
}

fn dismiss(warden: &mut Option<process::Child>) {
    if let Some(mut warden) = warden.take() {
        // Until the warden is waited for, the group's number can be no other's.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&warden), Signal::KILL);
        }
        _ = warden.wait();
    }
}

fn next_reply(output: &mut BufReader<ChildStdout>, framing: Framing) -> Result<String, Trouble> {
    let mut output = output.take(framing.max_bytes);
    let mut reply = String::new();
    loop {
        let start = reply.len();
        match output.read_line(&mut reply) {
            _ if output.limit() == 0 => return Err(Trouble::Flood),
            Ok(0) => return Err(Trouble::Died),
            Err(_) => return Err(Trouble::Nonsense),
            Ok(_) if (framing.is_last)(reply[start..].trim()) => return Ok(reply),
            Ok(_) => {}
        }
    }
}

fn last_line(mut errors: ChildStderr) -> String {
    let (mut tail, mut chunk) = (Vec::new(), [0; MAX_LAST_WORDS]);
    while let Ok(count @ 1..) = errors.read(&mut chunk) {
        tail.extend(&chunk[..count]);
        tail.drain(..tail.len().saturating_sub(MAX_LAST_WORDS));
    }
    let tail = String::from_utf8_lossy(&tail);
    tail.trim().lines().last().unwrap_or_default().to_owned()
}
