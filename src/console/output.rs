//! Writes reports to the standard streams, in colour where that is wanted.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use super::Exit;
use crate::report;
use crate::source::{Diagnostic, Sources};

/// Writes to standard output, and passes the exit code on unless that fails.
pub fn finish(text: impl Display, exit: Exit) -> Exit {
    exit.max(say(text).err().unwrap_or_default())
}

/// Writes to standard output. After an `Err`, it is no use writing more.
pub fn say(text: impl Display) -> Result<(), Exit> {
    write(anstream::stdout().lock(), text).map_err(|error| match error.kind() {
        // A reader that has seen enough is no fault.
        ErrorKind::BrokenPipe => Exit::Well,
        _ => refuse(&Diagnostic::error(
            None,
            format!("cannot write the output: {error}"),
        )),
    })
}

/// Writes to standard error. If that fails there is nowhere to say so.
pub fn complain(text: impl Display) {
    _ = write(anstream::stderr().lock(), text);
}

/// Reports a fault that is in no file's text.
pub fn refuse(diagnostic: &Diagnostic) -> Exit {
    complain(report::diagnostics(&Sources::default(), [diagnostic]));
    Exit::Refused
}

fn write(mut stream: impl Write, text: impl Display) -> io::Result<()> {
    stream.write_all(text.to_string().as_bytes())?;
    stream.flush()
}
