//! How a run of the model ended.

use super::obligations::{details, errors};
use super::style::NOTE;
use super::{Page, Results, diagnostics};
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
        Stop::Exit(value) if **value != Value::Void => {
            format!("nothing traps `exit {}`", show(value))
        }
        _ => stop.to_string(),
    };
    Diagnostic::error(stop.span(), message)
}

/// The report of `replay`. `ending` is the value that the run gave, or why it gave none; it is
/// missing if there was nothing to run.
pub fn replay(results: &Results, ending: Option<Result<String, Diagnostic>>) -> Page {
    let model = &*results.loaded.model;
    let mut page = errors(results.loaded);
    for (obligation, checked) in results.iter() {
        details(&mut page, model, obligation, checked);
    }
    if let Some(seed) = results.seed {
        page.gap()
            .plain(format_args!("The seed was {seed}."))
            .end_line();
    }
    page.gap();
    match ending {
        None => page.plain("There is no counterexample to run.").end_line(),
        Some(Ok(value)) => page.plain("The run gives ").put(NOTE, value).end_line(),
        Some(Err(fault)) => page.append(&diagnostics(&model.sources, [&fault])),
    };
    page
}
