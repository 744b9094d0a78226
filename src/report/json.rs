//! The report of `check` for programs. Fields may be added, but none may change or go.

use serde::Serialize;

use super::diagnostics::severity_name;
use super::{Results, visible};
use crate::check::{Binding, Checked, Replay};
use crate::pog::Obligation;
use crate::source::{Diagnostic, Sources, Span};

const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'a str>,
    diagnostics: Vec<Problem<'a>>,
    obligations: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Problem<'a> {
    severity: &'static str,
    #[serde(flatten)]
    place: Place<'a>,
    message: &'a str,
    hint: Option<&'a str>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: Option<&'a str>,
    line: Option<u32>,
    column: Option<u32>,
}

#[derive(Serialize)]
pub(super) struct Entry<'a> {
    number: usize,
    kind: &'static str,
    module: &'a str,
    definition: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
    text: String,
    status: &'static str,
    strategy: Option<&'a str>,
    reason: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    types: Vec<Named<'a>>,
    bindings: Vec<Named<'a>>,
    call: Option<&'a str>,
    state: Vec<Named<'a>>,
    replay: &'static str,
    /// The note, if it is an accepted failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    accepted: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    contradicts: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    claimed_by: &'a [String],
    millis: f64,
}

#[derive(Serialize)]
struct Named<'a> {
    name: &'a str,
    value: &'a str,
}

pub fn json(results: &Results) -> String {
    let diagnostics = results.loaded.diagnostics.iter();
    let entries = results
        .iter()
        .filter(|(_, checked)| results.shown.admits(checked.verdict.status()))
        .map(|(obligation, checked)| entry(results, obligation, checked));
    write(&Report {
        format: FORMAT,
        seed: results.seed,
        note: results.note,
        diagnostics: diagnostics.map(|it| problem(results.sources, it)).collect(),
        obligations: entries.collect(),
    })
}

/// The report on a model that could not be checked.
pub fn json_refusal(sources: &Sources, errors: &[Diagnostic]) -> String {
    write(&Report {
        format: FORMAT,
        seed: None,
        note: None,
        diagnostics: errors.iter().map(|it| problem(sources, it)).collect(),
        obligations: Vec::new(),
    })
}

pub(super) fn write(report: &impl Serialize) -> String {
    // Serialising fails only on maps whose keys are not strings.
    let json = serde_json::to_string_pretty(report).unwrap_or_default();
    let mut safe = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        // JSON lets strings hold some characters that a terminal would obey.
        if c == '\n' || visible(c) == c {
            safe.push(c);
        } else {
            safe += &format!("\\u{:04x}", c as u32);
        }
    }
    safe + "\n"
}

fn problem<'a>(sources: &'a Sources, diagnostic: &'a Diagnostic) -> Problem<'a> {
    Problem {
        severity: severity_name(diagnostic.severity),
        place: place(sources, diagnostic.span),
        message: &diagnostic.message,
        hint: diagnostic.hint.as_deref(),
    }
}

fn place(sources: &Sources, span: Option<Span>) -> Place<'_> {
    let position = span.map(|span| sources.position(span));
    Place {
        file: span.map(|span| sources[span.file].name.as_str()),
        line: position.map(|at| at.line),
        column: position.map(|at| at.column),
    }
}

pub(super) fn entry<'a>(
    results: &Results<'a>,
    obligation: &'a Obligation,
    checked: &'a Checked,
) -> Entry<'a> {
    let (model, verdict) = (&*results.loaded.model, &checked.verdict);
    let example = verdict.example();
    let table = |rows: Option<&'a Vec<Binding>>| {
        let rows = rows.into_iter().flatten();
        rows.map(|row| Named {
            name: &row.name,
            value: &row.text,
        })
        .collect()
    };
    let types = example.into_iter().flat_map(|example| &example.types);
    Entry {
        number: obligation.number(),
        kind: obligation.kind.name(),
        module: &model[obligation.module].name,
        definition: &obligation.definition,
        place: place(&model.sources, Some(obligation.site)),
        text: obligation.text(model),
        status: verdict.status().name(),
        strategy: checked.strategy.as_deref(),
        reason: (verdict.replay() != Replay::Reproduced).then(|| verdict.reason()),
        types: types.map(|(name, value)| Named { name, value }).collect(),
        bindings: table(example.map(|example| &example.bindings)),
        call: example.and_then(|example| example.call.as_deref()),
        state: table(example.map(|example| &example.state)),
        replay: verdict.replay().name(),
        accepted: results.accepted.get(&obligation.index).map(String::as_str),
        contradicts: verdict.contradiction(),
        claimed_by: verdict.claimants(),
        millis: checked.elapsed.as_micros() as f64 / 1000.0,
    }
}
