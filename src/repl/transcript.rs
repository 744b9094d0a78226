//! Lines in the shapes that the paper shows.

use std::sync::Arc;
use std::time::Duration;

use crate::check::{Argument, Checked, Example, Status, Verdict};
use crate::pog::Obligation;
use crate::report::{self, BAD, Detail, FAINT, NOTE, PLAIN, Page, STRONG, colour, count};
use crate::source::{SourceFile, Sources, Span, abridged};
use crate::types::Model;

pub const CANCELLED: &str = "Cancelled";
pub const NO_OBLIGATIONS: &str = "No proof obligations generated";
pub const NO_EXAMPLE: &str = "Obligation does not have a counterexample/witness.";
/// How many characters of a source line are shown.
const MAX_LINE: usize = 400;

/// The text of `pog`. An obligation that `qc` has had shows its status.
pub fn listing(model: &Model, entries: &[(&Obligation, Option<Status>)]) -> Page {
    let mut page = Page::default();
    match entries.len() {
        0 => page.plain(NO_OBLIGATIONS),
        all => page.plain(format_args!(
            "Generated {}:",
            count(all, "proof obligation")
        )),
    };
    page.end_line();
    for (obligation, status) in entries {
        let number = obligation.number();
        page.gap()
            .put(STRONG, format_args!("Proof Obligation {number}: "));
        match status {
            Some(status) => page.put(colour(*status), format_args!("({status})")),
            None => page.plain("(Unproved)"),
        };
        statement(page.end_line(), model, obligation);
    }
    page
}

fn statement(page: &mut Page, model: &Model, obligation: &Obligation) {
    let (name, kind) = (&obligation.definition, obligation.kind);
    page.plain(format_args!("{name}: {kind} obligation "));
    page.put(NOTE, place(&model.sources, obligation.site));
    let text = format!("({})", obligation.lines(model).join("\n"));
    page.end_line().hang(0, PLAIN, &text);
}

/// What `qc` says of one obligation.
pub fn result(model: &Model, obligation: &Obligation, checked: &Checked, detail: Detail) -> Page {
    let (verdict, status) = (&checked.verdict, checked.verdict.status());
    let mut page = Page::default();
    page.plain(format_args!("PO #{}, ", obligation.number()));
    page.put(colour(status), status);
    if let Verdict::Provable(argument) = verdict {
        let strategy = checked.strategy.as_deref().unwrap_or_default();
        page.plain(format_args!(" by {}", grounds(strategy, argument)));
    }
    if status != Status::Unchecked {
        page.plain(format_args!(" in {}s", seconds(checked.elapsed)));
    }
    if status == Status::Failed {
        match verdict.example().and_then(values) {
            Some(values) => page.plain(": Counterexample: ").put(STRONG, values),
            None => page.plain(": ").plain(verdict.reason()),
        };
    }
    page.end_line();
    if detail == Detail::Verbose || (detail == Detail::Usual && status == Status::Failed) {
        statement(page.put(FAINT, "----").end_line(), model, obligation);
    }
    if detail == Detail::Verbose {
        let call = verdict.example().and_then(|it| it.call.clone());
        let fields = [
            ("Reason", Some(verdict.reason())),
            ("Strategy", checked.strategy.clone()),
            ("Call", call),
        ];
        for (label, text) in fields {
            if let Some(text) = text {
                page.put(FAINT, label).plain(": ").plain(text).end_line();
            }
        }
        page.gap();
    }
    page
}

pub fn acceptance(page: &mut Page, note: &str) {
    let colon = if note.is_empty() { "" } else { ": " };
    page.put(NOTE, "Accepted").plain(colon).hang(0, PLAIN, note);
}

/// What follows "PROVABLE by".
fn grounds(strategy: &str, argument: &Argument) -> String {
    let reason = argument.reason.as_str();
    let witness = argument.witness.as_deref().and_then(values);
    let grounds = match (witness, strategy, reason.strip_suffix(" is a hypothesis")) {
        (Some(values), ..) => format!("witness {values}"),
        (_, "trivial", Some(goal)) => format!("trivial {goal}"),
        (_, "finite", _) => "finite types".to_owned(),
        (_, "direct", _) if reason == "the body is total" => "direct (body is total)".to_owned(),
        _ => format!("{strategy} ({reason})"),
    };
    match argument.contracts.join(", ").as_str() {
        "" => grounds,
        names => format!("{grounds}, given the contract of {names},"),
    }
}

/// The bindings by name, then the state, then the types. `None` if there are none.
fn values(example: &Example) -> Option<String> {
    let mut bindings = Vec::from_iter(&example.bindings);
    // Objects are written out where they first appear.
    if !bindings.iter().any(|row| row.value.has_objects()) {
        bindings.sort_by_key(|row| &row.name);
    }
    let rows = bindings.into_iter().chain(&example.state);
    let types = example.types.iter();
    let pairs = (rows.map(|row| (row.name.as_str(), &row.text)))
        .chain(types.map(|(name, ty)| (name.trim_start_matches('@'), ty)));
    let equations = Vec::from_iter(pairs.map(|(name, text)| format!("{name} = {text}")));
    (!equations.is_empty()).then(|| equations.join(", "))
}

/// To the millisecond, with one decimal at least.
fn seconds(time: Duration) -> String {
    format!("{:?}", time.as_millis() as f64 / 1000.0)
}

pub fn summary<'a>(results: impl Iterator<Item = &'a Arc<Checked>>) -> Page {
    let statuses = Vec::from_iter(results.map(|it| it.verdict.status()));
    let mut page = Page::default();
    page.plain(format_args!(
        "Checked {}",
        count(statuses.len(), "obligation")
    ));
    for status in Status::ALL.into_iter().filter(|it| statuses.contains(it)) {
        let number = statuses.iter().filter(|it| **it == status).count();
        page.plain(" · ")
            .put(colour(status), format_args!("{number} {status}"));
    }
    page.end_line();
    page
}

pub fn value(text: &str) -> Page {
    report::value(&format!("= {text}"))
}

/// Why a run stopped, and the line on which it did.
pub fn error(sources: &Sources, message: &str, at: Option<Span>) -> Page {
    let mut page = Page::default();
    page.put(BAD, "Error").plain(": ").plain(message);
    match at {
        Some(span) => location(page.pad(1), sources, span),
        None => drop(page.end_line()),
    }
    page
}

/// Ends a line with a place, and adds the source line that it is on.
pub fn location(page: &mut Page, sources: &Sources, span: Span) {
    let line = sources.position(span).line;
    page.put(NOTE, place(sources, span)).end_line();
    page.put(FAINT, format_args!("{line}:  "));
    page.plain(source_line(&sources[span.file], line))
        .end_line();
}

pub fn place(sources: &Sources, span: Span) -> String {
    let (file, at) = (&sources[span.file].name, sources.position(span));
    format!("in {file} at line {}:{}", at.line, at.column)
}

pub fn source_line(file: &SourceFile, line: u32) -> String {
    brief(&file.line(line).trim_end().replace('\t', "    "))
}

pub fn brief(text: &str) -> String {
    abridged(text, MAX_LINE)
}
