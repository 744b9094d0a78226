//! Static errors, failures and obligations, as an editor shows them.

use lsp_types::{
    DiagnosticSeverity, Hover, HoverContents, MarkupContent, MarkupKind, NumberOrString, Position,
    Range,
};

use super::board::{Board, Entry};
use super::client::Client;
use crate::check::{Binding, Checked, Replay, Verdict};
use crate::pog::Obligation;
use crate::report::visible;
use crate::source::{Diagnostic, FileId, abridged};

/// The most characters on a line, and the most lines in one text.
const MAX_WIDTH: usize = 500;
const MAX_LINES: usize = 40;
/// The most obligations in one hover.
const MAX_HOVERED: usize = 4;

/// Text from a model, cut to size. Many editors run in a terminal.
pub fn tamed(text: &str) -> String {
    let line = |line: &str| String::from_iter(abridged(line, MAX_WIDTH).chars().map(visible));
    let mut rest = text.lines();
    let mut lines = Vec::from_iter(rest.by_ref().take(MAX_LINES).map(line));
    lines.extend(rest.next().map(|_| "…".to_owned()));
    lines.join("\n")
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, message: &str) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        range,
        severity: Some(severity),
        source: Some("vdmqc".to_owned()),
        message: tamed(message),
        ..Default::default()
    }
}

/// A static error or warning.
pub fn fault(fault: &Diagnostic, range: Range) -> lsp_types::Diagnostic {
    let severity = match fault.is_error() {
        true => DiagnosticSeverity::ERROR,
        false => DiagnosticSeverity::WARNING,
    };
    let hint = fault.hint.as_deref().unwrap_or_default();
    lsp_types::Diagnostic {
        code: fault.code.map(|code| NumberOrString::Number(code as i32)),
        ..diagnostic(range, severity, &format!("{}\n{hint}", fault.message))
    }
}

/// Editors show the first line beside the source, so that has the values.
pub fn failure(obligation: &Obligation, checked: &Checked, range: Range) -> lsp_types::Diagnostic {
    let (kind, verdict) = (obligation.kind, &checked.verdict);
    let message = match values(verdict) {
        Some(values) => format!("{kind} fails for {values}\n{}", grounds(verdict)),
        None => format!("{kind} fails: {}", grounds(verdict)),
    };
    lsp_types::Diagnostic {
        code: Some(NumberOrString::String(kind.name().to_owned())),
        ..diagnostic(range, DiagnosticSeverity::WARNING, &message)
    }
}

/// The counterexample or the witness, on one line.
fn values(verdict: &Verdict) -> Option<String> {
    let example = verdict.example()?;
    let types = example
        .types
        .iter()
        .map(|(name, ty)| format!("{name} = {ty}"));
    let row = |row: &Binding| format!("{} = {}", row.name, row.text);
    let rows = example.bindings.iter().chain(&example.state).map(row);
    Some(Vec::from_iter(types.chain(rows)).join(", ")).filter(|it| !it.is_empty())
}

fn grounds(verdict: &Verdict) -> String {
    let reason = verdict.reason();
    match (
        verdict.example().and_then(|it| it.call.as_ref()),
        verdict.replay(),
    ) {
        (Some(call), Replay::Reproduced) => format!("{reason}\nReproduced by: {call}"),
        (Some(call), _) => format!("{reason}\nCall: {call}"),
        (None, _) => reason,
    }
}

/// The obligations whose sites hold a place, the innermost first.
pub fn hover(board: &Board, id: FileId, position: Position, client: &Client) -> Option<Hover> {
    let file = &board.loaded.model.sources[id];
    let offset = client.encoding.offset(file, position);
    let is_here = |(it, _): &(&Obligation, &Entry)| {
        it.site.file == id && it.site.range().contains(&(offset as usize))
    };
    let mut found = Vec::from_iter(board.iter().filter(is_here));
    found.sort_by_key(|(it, entry)| (it.site.range().len(), entry.failure().is_none()));
    let section = |&(obligation, entry): &(_, _)| section(board, obligation, entry, client);
    let mut sections = Vec::from_iter(found.iter().take(MAX_HOVERED).map(section));
    if found.len() > MAX_HOVERED {
        sections.push(format!("… and {} more", found.len() - MAX_HOVERED));
    }
    Some(Hover {
        range: Some(client.encoding.range(file, found.first()?.0.site)),
        contents: HoverContents::Markup(MarkupContent {
            kind: match client.reads_markdown {
                true => MarkupKind::Markdown,
                false => MarkupKind::PlainText,
            },
            value: sections.join("\n\n"),
        }),
    })
}

fn section(board: &Board, obligation: &Obligation, entry: &Entry, client: &Client) -> String {
    let mut status = "Being checked";
    let mut facts = Vec::new();
    if let Some(Checked {
        verdict, strategy, ..
    }) = entry.checked.as_deref()
    {
        status = verdict.status().name();
        let label = entry.failure().map_or("Witness", |_| "Counterexample");
        facts.extend(values(verdict).map(|it| format!("{label}: {it}")));
        facts.push(grounds(verdict));
        facts.extend(strategy.as_ref().map(|it| format!("Strategy: {it}")));
        facts.extend(board.acceptance(entry).map(|note| match note {
            "" => "Accepted".to_owned(),
            note => format!("Accepted: {note}"),
        }));
    }
    let strong = if client.reads_markdown { "**" } else { "" };
    let (number, kind) = (obligation.number(), obligation.kind);
    let mut parts = vec![format!("{strong}{status}{strong} #{number} {kind}")];
    let text = obligation.lines(&board.obligations.model).join("\n");
    for (language, text) in [("vdm", tamed(&text)), ("text", tamed(&facts.join("\n")))] {
        match client.reads_markdown {
            _ if text.is_empty() => {}
            true => parts.push(fenced(language, &text)),
            false => parts.push(text),
        }
    }
    parts.join("\n")
}

/// A block of Markdown that nothing in the text can end.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}
