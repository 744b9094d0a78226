//! Slips in the frame around definitions: a missing `end`, `definitions` or heading.

use super::expected::shown;
use super::fault::{Edit, Fault, HORIZON};
use super::outline;
use super::slips::{Evidence, Slip};
use crate::source::Diagnostic;
use crate::syntax::token::ANY_NAME;

pub fn slips<'a>(fault: &Fault<'a, '_>) -> Vec<Slip<'a>> {
    let frame = [
        missing_unit_end(fault),
        missing_definitions(fault),
        missing_heading(fault),
    ];
    frame.into_iter().flatten().collect()
}

fn missing_unit_end<'a>(fault: &Fault<'a, '_>) -> Option<Slip<'a>> {
    let unit = fault.place.unit?;
    let (keyword, name) = (fault.spelling(unit), fault.written(unit + 1));
    let gap = fault.at;
    let has_end = fault.spelling(gap - 1) == "end" && ends_nothing_else(fault);
    let words = if has_end { ANY_NAME } else { "end name" };
    let message = format!(
        "expected {} to close the {keyword}",
        shown(&format!("end {name}"))
    );
    let error = Diagnostic::error(fault.span(gap - 1), message);
    let is_last = fault.at == fault.tokens.len() || outline::starts_unit(fault.spelling(fault.at));
    is_last.then(|| Slip::new(Edit::insert(gap, words), Evidence::Token, error))
}

/// Whether the `end` just before the fault is the unit's, not that of a `cases`.
fn ends_nothing_else(fault: &Fault) -> bool {
    outline::Place::of(fault.tokens, fault.at - 1)
        .open
        .is_empty()
}

fn missing_definitions<'a>(fault: &Fault<'a, '_>) -> Option<Slip<'a>> {
    let unit = fault.place.unit.filter(|_| fault.place.in_interface)?;
    let heading =
        (unit..=fault.at).rfind(|&index| outline::starts_section(fault.spelling(index)))?;
    let message = format!(
        "expected `definitions` before `{}`",
        fault.spelling(heading)
    );
    let error = Diagnostic::error(fault.span(heading), message);
    Some(Slip::new(
        Edit::insert(heading, "definitions"),
        Evidence::Line,
        error,
    ))
}

/// A definition under no heading, or under that of another kind.
fn missing_heading<'a>(fault: &Fault<'a, '_>) -> Option<Slip<'a>> {
    let start = fault.place.section.map_or(fault.at, |_| fault.place.start);
    let head = || {
        let words = fault
            .tokens
            .iter()
            .skip(start)
            .take(HORIZON)
            .map(|token| token.spelling);
        words.take_while(|&word| word != ";" && !outline::starts_section(word))
    };
    let is_of_types = |word| matches!(word, "of" | "to" | "inv" | "nat" | "int" | "real" | "token");
    let telling = head().find(|word| matches!(*word, "==>" | "->" | "+>" | "::" | ":=" | "="))?;
    let heading = match telling {
        "==>" => "operations",
        "->" | "+>" => "functions",
        "::" => "types",
        ":=" if fault.input.language.dialect.has_classes() => "instance variables",
        "=" if head().skip_while(|&word| word != "=").any(is_of_types) => "types",
        _ => "values",
    };
    let error = Diagnostic::error(
        fault.span(start),
        format!("expected `{heading}` before this definition"),
    );
    let edit = Edit {
        spoils: false,
        ..Edit::insert(start, heading)
    };
    Some(Slip::new(edit, Evidence::Horizon, error))
}
