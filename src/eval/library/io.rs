//! The `IO` library, and the file access that `CSV` shares.

use std::io::ErrorKind;

use super::{answer, charge_for_text, format, literal, note_looseness, show, unknown};
use crate::eval::{Evaluator, Outcome, Value};
use crate::types::Type;

/// What a run has done with files.
#[derive(Default)]
pub struct Files {
    /// Why the last read or write failed.
    fault: String,
    /// The host dropped a write, so what it reads may be out of date.
    is_stale: bool,
}

pub fn call(
    evaluator: &mut Evaluator,
    routine: &str,
    wanted: &Type,
    arguments: &[Value],
) -> Option<Outcome> {
    let print = |evaluator: &Evaluator, text: String, result: Value| {
        evaluator.host().print(&text);
        result
    };
    Some(match (routine, arguments) {
        ("print", [item]) => {
            format::plain(evaluator, item).map(|t| print(evaluator, t, Value::Void))
        }
        ("println", [item]) => {
            format::plain(evaluator, item).map(|t| print(evaluator, t + "\n", Value::Void))
        }
        ("printf", [pattern, Value::Seq(items)]) => {
            let text = format::printf(evaluator, &pattern.as_text()?, items);
            text.map(|text| print(evaluator, text, Value::Void))
        }
        ("writeval", [item]) => show(evaluator, item).map(|t| print(evaluator, t, true.into())),
        ("fwriteval", [file, item, mode]) => {
            let file = file.as_text()?;
            show(evaluator, item).and_then(|text| write(evaluator, &file, &text, mode))
        }
        ("fecho", [file, text, mode]) => match file.as_text()?.as_str() {
            "" => Ok(print(evaluator, text.as_text()?, true.into())),
            file => write(evaluator, file, &text.as_text()?, mode),
        },
        ("freadval", [file]) => read_value(evaluator, &file.as_text()?, wanted),
        ("ferror", []) => Ok(last_fault(evaluator)),
        _ => return None,
    })
}

fn read_value(evaluator: &mut Evaluator, file: &str, wanted: &Type) -> Outcome {
    let Some(text) = read(evaluator, file)? else {
        return Ok(answer(None));
    };
    let value = literal::read(evaluator, &text, wanted)?;
    if value.is_none() {
        fail(
            evaluator,
            format!("{file} holds no value of the right type"),
        );
    }
    Ok(answer(value))
}

/// A file's text, or `None` with the reason kept for `ferror`.
pub fn read(evaluator: &mut Evaluator, file: &str) -> Outcome<Option<String>> {
    note_looseness(evaluator);
    if evaluator.run.files.is_stale {
        return Err(unknown(
            evaluator,
            "it reads after a write that a check does not make",
        ));
    }
    match evaluator.host().read(file) {
        Ok(text) => charge_for_text(evaluator, text.len()).map(|()| Some(text)),
        Err(error) if error.kind() == ErrorKind::Unsupported => Err(unknown(
            evaluator,
            "a check reads no file outside the project",
        )),
        Err(error) => {
            fail(evaluator, format!("cannot read {file}: {error}"));
            Ok(None)
        }
    }
}

/// Gives whether the write succeeded. `mode` is `<start>` or `<append>`.
pub fn write(evaluator: &mut Evaluator, file: &str, text: &str, mode: &Value) -> Outcome {
    note_looseness(evaluator);
    charge_for_text(evaluator, text.len())?;
    let append = matches!(mode, Value::Quote(name) if &**name == "append");
    match evaluator.host().write(file, text, append) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::Unsupported => evaluator.run.files.is_stale = true,
        Err(error) => {
            fail(evaluator, format!("cannot write {file}: {error}"));
            return Ok(false.into());
        }
    }
    Ok(true.into())
}

pub fn fail(evaluator: &mut Evaluator, reason: String) {
    evaluator.run.files.fault = reason;
}

/// Gives the reason once.
pub fn last_fault(evaluator: &mut Evaluator) -> Value {
    note_looseness(evaluator);
    Value::text(&std::mem::take(&mut evaluator.run.files.fault))
}
