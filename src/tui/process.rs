//! Signals, job control, and the user's editor.

use std::path::Path;
use std::process::{Child, Command};
use std::{env, io};

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Signal {
    Interrupt,
    /// Also a hang-up.
    Terminate,
    Continue,
}

/// A running editor. Dropping it ends the editor.
pub struct Editor(Child);

impl Editor {
    /// Starts `$VISUAL` or `$EDITOR`, which may have arguments of its own.
    pub fn open(path: &Path, line: u32) -> Result<Editor, String> {
        let named = ["VISUAL", "EDITOR"].into_iter().flat_map(env::var);
        let command = named.into_iter().find(|it| !it.trim().is_empty());
        let command = command.unwrap_or_else(|| USUAL_EDITOR.into());
        let words = shlex::split(&command).unwrap_or_default();
        let (program, own) = words.split_first().ok_or(format!(
            "cannot make sense of the editor's command `{command}`"
        ))?;
        // An absolute path cannot be taken for an option.
        let path = std::path::absolute(path).map_err(|error| error.to_string())?;
        let child = Command::new(program)
            .args(own)
            .args(place(program, &path, line))
            .spawn();
        child
            .map(Editor)
            .map_err(|error| format!("cannot start `{program}`: {error}; set $VISUAL or $EDITOR"))
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if !self.has_ended() {
            _ = end(&mut self.0);
        }
    }
}

/// The arguments that open a file at a line.
fn place(program: &str, path: &Path, line: u32) -> Vec<std::ffi::OsString> {
    let mut joined = path.as_os_str().to_owned();
    joined.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|it| it.to_str()) {
        Some("code" | "codium" | "code-insiders") => vec!["--goto".into(), joined],
        Some("subl" | "zed" | "hx") => vec![joined],
        Some("notepad") => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

#[cfg(unix)]
mod unix {
    use std::thread;
    use std::time::{Duration, Instant};

    use rustix::process::{self, Pid};
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    use super::*;

    pub const USUAL_EDITOR: &str = "vi";
    /// How long an editor gets to save its recovery file and restore the terminal.
    const GRACE: Duration = Duration::from_secs(1);
    const MOMENT: Duration = Duration::from_millis(50);

    pub fn on_signal(tell: impl Fn(Signal) + Send + 'static) -> io::Result<()> {
        let wanted = [SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGCONT];
        let mut signals = signal_hook::iterator::Signals::new(wanted)?;
        let listen = move || {
            for signal in &mut signals {
                tell(match signal {
                    SIGINT | SIGQUIT => Signal::Interrupt,
                    SIGCONT => Signal::Continue,
                    _ => Signal::Terminate,
                });
            }
        };
        thread::Builder::new().spawn(listen).map(drop)
    }

    /// Returns once the shell has resumed the job, or at once where there is no job control.
    pub fn suspend() {
        _ = process::kill_current_process_group(process::Signal::TSTP);
        // Another thread may take the signal, so this one can run on for a moment.
        thread::sleep(MOMENT);
    }

    pub fn end(child: &mut Child) -> io::Result<()> {
        process::kill_process(Pid::from_child(child), process::Signal::TERM)?;
        let start = Instant::now();
        while child.try_wait()?.is_none() && start.elapsed() < GRACE {
            thread::sleep(MOMENT);
        }
        child.kill()?;
        child.wait().map(drop)
    }
}

#[cfg(not(unix))]
mod other {
    use super::*;

    pub const USUAL_EDITOR: &str = "notepad";

    pub fn on_signal(_: impl Fn(Signal)) -> io::Result<()> {
        Ok(())
    }

    pub fn suspend() {}

    pub fn end(child: &mut Child) -> io::Result<()> {
        child.kill()
    }
}
