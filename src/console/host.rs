//! The host under which `eval` and `print` run a model: the terminal, and real files.

use std::cell::Cell;
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::eval::Host;
use crate::{host, report};

pub struct Console<'a> {
    root: &'a Path,
    is_mid_line: Cell<bool>,
    closed: Arc<AtomicBool>,
    is_holding_writes: Cell<bool>,
    has_dropped_a_write: Cell<bool>,
}

impl Console<'_> {
    /// It raises `closed` once nobody reads the output any more.
    pub fn new(root: &Path, closed: Arc<AtomicBool>) -> Console<'_> {
        Console {
            root,
            is_mid_line: Cell::new(false),
            closed,
            is_holding_writes: Cell::new(false),
            has_dropped_a_write: Cell::new(false),
        }
    }

    /// From now on it writes no file, as in a check.
    pub fn hold_writes(&self) {
        self.is_holding_writes.set(true);
    }

    pub fn has_dropped_a_write(&self) -> bool {
        self.has_dropped_a_write.get()
    }

    pub fn allow_writes(&self) {
        self.is_holding_writes.set(false);
        self.has_dropped_a_write.set(false);
    }

    /// Makes whatever is printed next start on a line of its own.
    pub fn end_line(&self) {
        if self.is_mid_line.get() {
            self.print("\n");
        }
    }
}

impl Host for Console<'_> {
    fn print(&self, text: &str) {
        let shown = |c| {
            if matches!(c, '\n' | '\t') {
                c
            } else {
                report::visible(c)
            }
        };
        let text: String = text.replace("\r\n", "\n").chars().map(shown).collect();
        if let Some(last) = text.chars().next_back() {
            self.is_mid_line.set(last != '\n');
        }
        if io::stdout().write_all(text.as_bytes()).is_err() {
            self.closed.store(true, Ordering::Relaxed);
        }
    }

    fn read(&self, path: &str) -> io::Result<String> {
        host::read(&self.root.join(path))
    }

    /// Merely initialising a model can write, so a stranger's model must not reach the user's
    /// other files, nor hidden ones such as the hooks in `.git`.
    fn write(&self, path: &str, text: &str, append: bool) -> io::Result<()> {
        if self.is_holding_writes.get() {
            self.has_dropped_a_write.set(true);
            return Err(io::ErrorKind::Unsupported.into());
        }
        let is_allowed = |path: &Path| {
            let mut steps = path.strip_prefix(self.root).unwrap_or(path).iter();
            !steps.any(|step| step.as_encoded_bytes().starts_with(b"."))
                && (path.is_file() || !path.exists())
        };
        let path = host::inside(self.root, path).filter(|path| is_allowed(path));
        let refusal = || io::Error::other("a model writes only visible files in its project");
        let mut options = OpenOptions::new();
        options
            .create(true)
            .write(true)
            .append(append)
            .truncate(!append);
        options
            .open(path.ok_or_else(refusal)?)?
            .write_all(text.as_bytes())
    }
}
