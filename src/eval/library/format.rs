//! The text that `IO` prints.

use super::{charge_for_text, error, show};
use crate::eval::{Evaluator, Outcome, Value};

/// The widest field of a `printf`.
const MAX_FIELD_WIDTH: usize = 10_000;

/// Text as it is, and any other value as VDM.
pub fn plain(evaluator: &mut Evaluator, item: &Value) -> Outcome<String> {
    match item.as_text() {
        Some(text) => charge_for_text(evaluator, text.len()).map(|()| text),
        None => show(evaluator, item),
    }
}

/// Fills in each `%s`, which may have a width and a length as in `%-8.3s`, `%%` and `%n`.
pub fn printf(evaluator: &mut Evaluator, pattern: &str, items: &[Value]) -> Outcome<String> {
    charge_for_text(evaluator, pattern.len())?;
    let mut items = items.iter();
    let mut text = String::new();
    let mut rest = pattern;
    while let Some((before, field)) = rest.split_once('%') {
        text.push_str(before);
        let after = field.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-' || c == '.');
        let layout = &field[..field.len() - after.len()];
        let mut after = after.chars();
        match after.next() {
            Some('%') => text.push('%'),
            Some('n') => text.push('\n'),
            Some('s') => {
                let missing = || error(evaluator, "the format has more `%s` than there are items");
                let item = items.next().ok_or_else(missing)?;
                let field = fit(&plain(evaluator, item)?, layout);
                charge_for_text(evaluator, field.len())?;
                text.push_str(&field);
            }
            _ => return Err(error(evaluator, "a format takes only `%s`, `%n` and `%%`")),
        }
        rest = after.as_str();
    }
    Ok(text + rest)
}

fn fit(text: &str, layout: &str) -> String {
    let (width, length) = layout.split_once('.').unwrap_or((layout, ""));
    let text: String = text
        .chars()
        .take(length.parse().unwrap_or(usize::MAX))
        .collect();
    let size = width.trim_start_matches('-').parse().unwrap_or(0);
    let size = MAX_FIELD_WIDTH.min(size);
    if width.starts_with('-') {
        format!("{text:<size$}")
    } else {
        format!("{text:>size$}")
    }
}
