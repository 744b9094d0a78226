//! Obligations and their verdicts, as text.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::diagnostics::{diagnostics, heading};
use super::excerpt::{excerpt, place};
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, NOTE, PLAIN, Page, STRONG, count};
use super::{Detail, Results};
use crate::check::{Advice, Binding, Checked, Example, Replay, Status, Verdict};
use crate::load::Loaded;
use crate::pog::Obligation;
use crate::source::{Diagnostic, Sources};
use crate::types::Model;

const INDENT: usize = 4;
/// The column at which a labelled field's text starts.
const FIELD: usize = INDENT + "Counterexample  ".len();
/// A name or a type that is wider than this does not widen its table.
const MAX_CELL_WIDTH: usize = 28;

/// The report of `pog`.
pub fn listing(loaded: &Loaded, obligations: &[Obligation]) -> Page {
    let model = &*loaded.model;
    let mut page = errors(loaded);
    for obligation in obligations {
        title(page.gap(), model, obligation);
        at_site(&mut page, model, obligation);
        let text = obligation.lines(model).join("\n");
        page.pad(INDENT).hang(INDENT, PLAIN, &text);
    }
    heading(&mut page, loaded, &count(obligations.len(), "obligation"));
    page.end_line();
    page
}

/// The report of `check`: static errors, failures, what is open, warnings, and a summary.
pub fn text(results: &Results) -> Page {
    let model = &*results.loaded.model;
    let (mut page, shown) = (errors(results.loaded), &results.shown);
    page.gap();
    let mut statuses = Status::ALL;
    statuses.sort_by_key(|it| !results.is_fault(*it));
    for status in statuses {
        let is_fault = results.is_fault(status);
        for (obligation, checked) in results.with(status) {
            // A user's claim is never counted among the proofs unseen.
            let is_claim = !checked.verdict.claimants().is_empty();
            if !(shown.lists(status, is_fault) || (is_claim && shown.admits(status))) {
                continue;
            }
            match (shown.detail, is_fault) {
                (Detail::Verbose, _) | (Detail::Usual, true) => {
                    let full = in_full(results, obligation, checked);
                    page.gap().append(&full).gap();
                }
                (detail, _) => {
                    title(badge(&mut page, status), model, obligation);
                    at_site(&mut page, model, obligation);
                    if detail == Detail::Usual || is_claim {
                        page.pad(INDENT)
                            .hang(INDENT, FAINT, &checked.verdict.reason());
                    }
                }
            }
        }
    }
    if shown.detail != Detail::Quiet {
        if shown.admits(Status::Failed) {
            accepted(page.gap(), results);
        }
        page.gap().append(&results.remarks());
    }
    if let Some(absence) = &results.no_solver {
        super::solver::advice(&mut page, absence, results.with(Status::Maybe).count());
    }
    summary(&mut page, results);
    page
}

/// One obligation's details, and the advice on it.
pub(super) fn in_full(results: &Results, obligation: &Obligation, checked: &Checked) -> Page {
    let mut page = Page::default();
    details(&mut page, &results.loaded.model, obligation, checked);
    if let Some(found) = results.advice.get(&obligation.index) {
        advice(&mut page, found);
    }
    page
}

/// A verdict in one line.
pub(super) fn grounds(verdict: &Verdict) -> String {
    let status = verdict.status();
    match verdict.example().and_then(|it| it.call.as_ref()) {
        Some(call) if verdict.replay() == Replay::Reproduced => format!("{status} on {call}"),
        _ => format!("{status}: {}", verdict.reason()),
    }
}

/// The static errors, which explain why some definitions have no obligations.
pub fn errors(loaded: &Loaded) -> Page {
    let errors = loaded.diagnostics.iter().filter(|it| it.is_error());
    diagnostics(&loaded.model.sources, errors)
}

fn accepted(page: &mut Page, results: &Results) {
    let model = &*results.loaded.model;
    for obligation in results.obligations {
        if let Some(note) = results.accepted.get(&obligation.index) {
            title(page.put(NOTE, "accepted "), model, obligation);
            at_site(page, model, obligation);
            if !note.is_empty() {
                page.pad(INDENT).hang(INDENT, FAINT, note);
            }
        }
    }
}

/// A line for each warning, so that they do not bury the failures.
pub fn remarks(sources: &Sources, diagnostics: &[Diagnostic], note: Option<&str>) -> Page {
    let mut page = Page::default();
    for warning in diagnostics.iter().filter(|it| !it.is_error()) {
        page.put(DOUBTFUL, "warning")
            .plain(": ")
            .plain(&warning.message);
        if let Some(span) = warning.span {
            page.pad(2).put(NOTE, place(sources, span));
        }
        page.end_line();
    }
    if let Some(note) = note {
        page.put(NOTE, "note").plain(": ").plain(note).end_line();
    }
    page
}

fn summary(page: &mut Page, results: &Results) {
    heading(
        page,
        results.loaded,
        &count(results.checked.len(), "obligation"),
    );
    if let Some(seed) = results.seed {
        page.plain(format_args!(" · seed {seed}"));
    }
    let mut separator = None;
    let statuses = Status::ALL.map(|it| (it.name(), colour(it), results.with(it).count()));
    let accepted = ("accepted", NOTE, results.accepted.len());
    for (name, style, number) in statuses.into_iter().chain([accepted]) {
        if number > 0 {
            match separator.replace(" · ") {
                Some(separator) => page.plain(separator),
                None => page.end_line(),
            };
            page.put(style, format_args!("{number} {name}"));
        }
    }
    page.end_line();
}

/// All that is known of one obligation.
pub fn details(page: &mut Page, model: &Model, obligation: &Obligation, checked: &Checked) {
    let verdict = &checked.verdict;
    title(badge(page.gap(), verdict.status()), model, obligation);
    page.end_line();
    excerpt(
        page,
        &model.sources,
        obligation.site,
        colour(verdict.status()),
    );
    field(
        page.gap(),
        "Obligation",
        PLAIN,
        &obligation.lines(model).join("\n"),
    );
    if let Some(example) = verdict.example() {
        inputs(page, example, verdict.status());
    }
    if verdict.replay() != Replay::Reproduced {
        field(page, "Reason", PLAIN, &verdict.reason());
    }
    if let Some(outcome) = replay_outcome(model, verdict) {
        field(page, "Replay", PLAIN, &outcome);
    }
    if let Some(proof) = verdict.contradiction() {
        field(
            page,
            "Audit",
            BAD,
            &format!("this is a bug in vdmqc: {proof}"),
        );
    }
}

fn advice(page: &mut Page, advice: &Advice) {
    if let Some(found) = &advice.explanation {
        let operands = found
            .operands
            .iter()
            .map(|it| format!("\n  {} = {}", it.name, it.text));
        let text = format!(
            "{} is {}{}",
            found.condition,
            found.truth,
            String::from_iter(operands)
        );
        field(page, "Because", PLAIN, &text);
    }
    if let Some(mend) = &advice.mend {
        field(page, "Try", GOOD, &mend.to_string());
    }
}

fn inputs(page: &mut Page, example: &Example, status: Status) {
    let types = example
        .types
        .iter()
        .map(|(name, ty)| format!("{name} = {ty}"));
    field(page, "Types", PLAIN, &types.collect::<Vec<_>>().join(", "));
    let label = if status == Status::Failed {
        "Counterexample"
    } else {
        "Witness"
    };
    field(page, label, STRONG, &table(&example.bindings));
    let label = if example.is_initial {
        "Initial state"
    } else {
        "State"
    };
    field(page, label, STRONG, &table(&example.state));
    field(
        page,
        "Call",
        STRONG,
        example.call.as_deref().unwrap_or_default(),
    );
}

fn replay_outcome(model: &Model, verdict: &Verdict) -> Option<String> {
    let Verdict::Failed(refutation) = verdict else {
        return None;
    };
    match (verdict.replay(), refutation.stopped_at()) {
        (Replay::Reproduced, _) => Some("a real run breaks this very condition".into()),
        (Replay::OtherError, Some(span)) => Some(format!(
            "a real run fails first at {}",
            place(&model.sources, span)
        )),
        (Replay::OtherError, None) => Some("a real run fails first elsewhere".into()),
        (Replay::NotRun, _) => None,
    }
}

/// Rows of `name : type = value`, lined up.
fn table(rows: &[Binding]) -> String {
    let padded = |row: &Binding, cell: fn(&Binding) -> &str| {
        let widths = rows.iter().map(|row| cell(row).width());
        let width = widths.filter(|&width| width <= MAX_CELL_WIDTH).max();
        let gap = width.unwrap_or(0).saturating_sub(cell(row).width());
        format!("{}{}", cell(row), " ".repeat(gap))
    };
    let line = |row| {
        let (name, ty) = (padded(row, |it| &it.name), padded(row, |it| &it.ty));
        format!("{name} : {ty} = {}", row.text)
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Writes nothing for an empty text.
fn field(page: &mut Page, label: &str, style: Style, text: &str) {
    if !text.is_empty() {
        page.pad(INDENT).put(FAINT, label);
        page.pad(FIELD - INDENT - label.len())
            .hang(FIELD, style, text);
    }
}

fn badge(page: &mut Page, status: Status) -> &mut Page {
    page.put(colour(status), status).pad(1)
}

pub(super) fn title(page: &mut Page, model: &Model, obligation: &Obligation) {
    page.put(
        STRONG,
        format_args!("#{} {}", obligation.number(), obligation.kind),
    );
    page.plain(" in ");
    let module = &model[obligation.module].name;
    if &**module != "DEFAULT" {
        page.plain(format_args!("{module}`"));
    }
    page.put(STRONG, &obligation.definition);
}

fn at_site(page: &mut Page, model: &Model, obligation: &Obligation) {
    page.pad(2)
        .put(NOTE, place(&model.sources, obligation.site))
        .end_line();
}

pub fn colour(status: Status) -> Style {
    match status {
        Status::Failed => BAD,
        Status::Provable => GOOD,
        Status::Maybe | Status::Timeout | Status::Unchecked => DOUBTFUL,
    }
}
