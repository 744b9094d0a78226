//! How a run of the model ended.

use super::Page;
use crate::eval::{Stop, Value};
use crate::source::Diagnostic;

/// A printed value, on a line of its own.
pub fn value(text: &str) -> Page {
    let mut page = Page::default();
    page.plain(text).end_line();
    page
}

/// Why a run gave no value.
pub fn stop(stop: &Stop, show: impl Fn(&Value) -> String) -> Diagnostic {
    let message = match stop {
        Stop::Unknown(doubt) => format!("the result is unknown: {doubt}"),
        Stop::Exit(value) if *value != Value::Void => {
            format!("nothing traps `exit {}`", show(value))
        }
        _ => stop.to_string(),
    };
    Diagnostic::error(stop.span(), message)
}
