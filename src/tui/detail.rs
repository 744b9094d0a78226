//! Words all that is known of the selected row.

use std::time::Duration;

use super::board::{Board, Entry, Phase, Standing};
use super::highlight;
use super::outline::{self, Row};
use super::phrase::{ERROR, FAINT, PLAIN, Phrase, STRONG, WARNING};
use super::revision::Revision;
use super::sheet::Sheet;
use super::tree::{Folds, Forest, Named};
use crate::check::{Binding, Checked, Example, Explanation, Replay, Status, Verdict};
use crate::source::{Diagnostic, SourceFile, abridged_with};

/// How many characters of an obligation's text are shown.
const MAX_TEXT: usize = 8000;
/// How many of a group's obligations are listed.
const MAX_MEMBERS: usize = 100;

/// An obligation's text, highlighted.
pub fn formula(revision: &Revision, index: usize) -> Vec<Phrase> {
    let lines = revision.obligations[index].lines(revision.model());
    let rest = "\n-- `vdmqc pog` prints the rest";
    highlight::expression(&abridged_with(&lines.join("\n"), MAX_TEXT, rest))
}

pub fn obligation(
    sheet: &mut Sheet,
    board: &Board,
    index: usize,
    formula: &[Phrase],
    folds: &Folds,
) {
    let entry = &board.entries[index];
    sheet.text(verdict(entry));
    if let Some(note) = entry.note.as_ref().filter(|note| !note.is_empty()) {
        sheet.hanging(Phrase::of(FAINT, "Note  ").and(PLAIN, note), 6);
    }
    if let Some(checked) = &entry.checked {
        sheet.text(Phrase::of(PLAIN, checked.verdict.reason()));
        if let Some(found) = checked.verdict.example() {
            example(sheet, &board.revision, index, (checked, found), folds);
        }
    }
    let advice = entry.advice.as_deref();
    if let Some(mend) = advice.and_then(|it| it.mend.as_ref()) {
        sheet.hanging(
            Phrase::of(FAINT, "  Try   ").and("status.provable", mend),
            8,
        );
    }
    let found = advice.and_then(|it| it.explanation.as_ref());
    if let Some(found) = found {
        explanation(sheet, &board.revision, index, found, folds);
    }
    sheet.heading("Obligation", "");
    for (at, line) in formula.iter().enumerate() {
        let is_false = found.is_some() && at + 1 == formula.len();
        let remark = Phrase::of(ERROR, if is_false { "  ← false" } else { "" });
        sheet.hanging(line.clone().then(remark), line.indent() + 4);
    }
}

fn explanation(
    sheet: &mut Sheet,
    revision: &Revision,
    index: usize,
    found: &Explanation,
    folds: &Folds,
) {
    let (model, obligation) = (revision.model(), &revision.obligations[index]);
    let line = model.sources.position(found.span).line;
    let place = match found.span.file == obligation.site.file {
        true => format!("line {line}"),
        false => format!("{}:{line}", file_name(&model.sources[found.span.file])),
    };
    sheet.heading("Because", &place);
    let condition = Phrase::of(STRONG, format_args!("  {}", found.condition));
    sheet.hanging(condition.and(ERROR, format_args!(" is {}", found.truth)), 4);
    let mut forest = Forest::new(model, obligation.module, &found.store, folds);
    let untyped = |it| Named {
        ty: String::new(),
        ..named(it)
    };
    sheet.table(&forest.rows("operand", found.operands.iter().map(untyped)));
}

/// Without its folders.
pub fn file_name(file: &SourceFile) -> &str {
    file.name.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn verdict(entry: &Entry) -> Phrase {
    let standing = entry.standing();
    let word = match standing {
        Standing::Accepted => "FAILED, accepted".into(),
        Standing::Is(status) => status.to_string(),
        Standing::Pending => "no verdict yet".into(),
    };
    let mut facts = Vec::from_iter(entry.strategy().map(String::from));
    facts.extend(entry.checked.as_ref().map(|it| time(it.elapsed)));
    match entry.phase {
        Phase::Idle => {}
        Phase::Waiting => facts.push("waiting".into()),
        Phase::Checking => facts.push("checking".into()),
    }
    let phrase = Phrase::of(
        standing.scope(),
        format_args!("{} {word}", standing.glyph()),
    );
    let add = |phrase: Phrase, fact| phrase.and(FAINT, format_args!(" · {fact}"));
    facts.iter().fold(phrase, add)
}

fn example(
    sheet: &mut Sheet,
    revision: &Revision,
    index: usize,
    (checked, example): (&Checked, &Example),
    folds: &Folds,
) {
    let (model, scope) = (revision.model(), revision.obligations[index].module);
    let mut forest = Forest::new(model, scope, &example.test.store, folds);
    let mut rows = |section, bindings: &[Binding]| forest.rows(section, bindings.iter().map(named));
    let title = match checked.verdict.status() {
        Status::Failed => "Counterexample",
        _ => "Witness",
    };
    sheet.heading(title, &replay(revision, &checked.verdict));
    for (name, ty) in &example.types {
        sheet.text(Phrase::of(STRONG, format_args!("  {name} = ")).and("type", ty));
    }
    sheet.table(&rows("input", &example.bindings));
    if !example.state.is_empty() {
        let remark = if example.is_initial {
            "initial"
        } else {
            "set first"
        };
        sheet.heading("State", remark);
        sheet.table(&rows("state", &example.state));
    }
    if let Some(call) = &example.call {
        sheet.brief(Phrase::of(FAINT, "  Call  ").and(PLAIN, call), 8);
    }
}

fn named(binding: &Binding) -> Named {
    Named {
        name: binding.name.clone(),
        ty: binding.ty.clone(),
        value: binding.value.clone(),
    }
}

fn replay(revision: &Revision, verdict: &Verdict) -> String {
    let stop = match verdict {
        Verdict::Failed(refutation) => refutation.stopped_at(),
        _ => None,
    };
    let line = stop.map(|span| revision.model().sources.position(span).line);
    match (verdict.replay(), line) {
        (Replay::Reproduced, _) => "reproduced by a call".into(),
        (Replay::OtherError, Some(line)) => format!("a call fails first, at line {line}"),
        (Replay::OtherError, None) => "a call fails first elsewhere".into(),
        (Replay::NotRun, _) => String::new(),
    }
}

pub fn diagnostic(sheet: &mut Sheet, diagnostic: &Diagnostic) {
    let (scope, word) = severity(diagnostic);
    let message = Phrase::of(scope, format_args!("{word}: "));
    sheet.text(message.and(STRONG, &diagnostic.message));
    if let Some(hint) = &diagnostic.hint {
        sheet.text(Phrase::of(FAINT, "hint: ").and(PLAIN, hint));
    }
}

/// Its scope and its name.
pub fn severity(diagnostic: &Diagnostic) -> (&'static str, &'static str) {
    if diagnostic.is_error() {
        (ERROR, "error")
    } else {
        (WARNING, "warning")
    }
}

/// The members of a group, the most urgent first.
pub fn group(sheet: &mut Sheet, board: &Board, rows: &[Row]) {
    let mut members = Vec::from_iter(outline::obligations(rows));
    members.sort_by_key(|index| board.entries[*index].standing().rank());
    for &index in members.iter().take(MAX_MEMBERS) {
        let standing = board.entries[index].standing();
        let obligation = &board.revision.obligations[index];
        let (number, kind) = (obligation.number(), obligation.kind);
        let phrase = Phrase::of(standing.scope(), standing.glyph())
            .and(PLAIN, format_args!(" #{number} {kind}  "))
            .and(FAINT, &board.revision.labels[index].identity.site);
        sheet.line(phrase);
    }
    if members.len() > MAX_MEMBERS {
        let more = members.len() - MAX_MEMBERS;
        sheet.text(Phrase::of(FAINT, format_args!("and {more} more")));
    }
}

/// Three digits at most.
pub fn time(time: Duration) -> String {
    match time.as_secs_f64() * 1000.0 {
        millis if millis < 9.95 => format!("{millis:.1} ms"),
        millis if millis < 999.5 => format!("{millis:.0} ms"),
        millis if millis < 99_950.0 => format!("{:.1} s", millis / 1000.0),
        millis => format!("{:.0} s", millis / 1000.0),
    }
}
