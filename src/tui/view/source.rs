//! The pane that shows the source, with a span marked in it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Canvas, Panel};
use crate::source::{SourceFile, Span};
use crate::tui::app::{App, Target};
use crate::tui::board::Standing;
use crate::tui::detail::{file_name, severity};
use crate::tui::highlight::Highlights;
use crate::tui::outline::Item;
use crate::tui::phrase::{ERROR, FAINT, KEY, PLAIN, Phrase};

/// The columns before the text: a sign, the line's number, and a gap.
pub fn margin(file: &SourceFile) -> usize {
    file.line_count().to_string().len().max(2) + 3
}

/// The columns of a line that a span which starts on it covers.
pub fn columns(file: &SourceFile, line: u32, span: Span) -> Range<usize> {
    let bytes = file.line_range(line);
    let column = |at: u32| {
        let before = file.text().get(bytes.start..bytes.end.min(at as usize));
        Phrase::of(PLAIN, before.unwrap_or_default()).width()
    };
    column(span.start)..column(span.end)
}

pub fn draw(app: &App, canvas: &mut Canvas, panel: Panel) {
    let Some(target) = &app.source.target else {
        return canvas.border(panel, "Source", Phrase::default());
    };
    let file = &target.revision.model().sources[target.span.file];
    let (cursor, left) = (app.source.cursor, app.source.left);
    let name = file_name(file);
    canvas.border(
        panel,
        &format!("{name}:{}", cursor.at + 1),
        Phrase::default(),
    );

    let plain = Highlights::default();
    let highlights = target
        .revision
        .highlights(target.span.file)
        .unwrap_or(&plain);
    let (signs, digits) = (signs(app, target), margin(file) - 3);
    let culprit = target.culprit.filter(|it| it.file == target.span.file);
    let mut marks = Vec::from_iter(culprit.map(|it| (it.range(), "mark.culprit")));
    marks.push((target.span.range(), target.mark));
    let mut rows = panel.inside().rows();
    for line in cursor.top as u32 + 1..=file.line_count() {
        let Some(row) = rows.next() else { break };
        let is_current = line as usize == cursor.at + 1;
        if is_current && panel.is_focused {
            canvas.tint(row, "ui.cursorline");
        }
        let (scope, sign) = signs.get(&line).copied().unwrap_or((PLAIN, ' '));
        let number = if is_current && panel.is_focused {
            KEY
        } else {
            FAINT
        };
        let margin = Phrase::of(scope, sign).and(number, format_args!(" {line:>digits$} "));
        let text = highlights.line(file, line, left + 2 * panel.width(), &marks);
        let is_cut = left > text.indent() && text.width() > 0;
        let text = if is_cut {
            Phrase::of(FAINT, '…').then(text.scrolled(left + 1))
        } else {
            text.scrolled(left)
        };
        canvas.put(row, margin.then(text));
        if let Some(note) = note(app, file, line)
            && let Some(row) = rows.next()
        {
            canvas.put(
                row,
                Phrase::default()
                    .padded(digits + 3)
                    .then(note.scrolled(left)),
            );
        }
    }
    canvas.scrollbar(panel, cursor, file.line_count() as usize - 1);
}

/// The selected error's message, under the line that it starts on.
fn note(app: &App, file: &SourceFile, line: u32) -> Option<Phrase> {
    let Item::Diagnostic(index) = app.outline.selected()?.item else {
        return None;
    };
    let diagnostic = &app.diagnostics()[index];
    let span = diagnostic
        .span
        .filter(|it| file.position(it.start).line == line)?;
    let marked = columns(file, line, span);
    let carets = "^".repeat(marked.len().max(1));
    let phrase = Phrase::default().padded(marked.start);
    Some(phrase.and(
        severity(diagnostic).0,
        format_args!("{carets} {}", diagnostic.message),
    ))
}

/// The scope and the glyph in the margin of each line. A later sign covers an earlier.
fn signs(app: &App, target: &Target) -> FxHashMap<u32, (&'static str, char)> {
    let sources = &target.revision.model().sources;
    let line = |span: Span| (span.file == target.span.file).then(|| sources.position(span).line);
    let mut signs = FxHashMap::default();
    let mut add = |span: Option<Span>, sign| signs.extend(span.and_then(line).map(|at| (at, sign)));
    if let Some(debugger) = &app.debugger {
        add(Some(target.span), (KEY, '▶'));
        let own = debugger
            .breakpoints
            .iter()
            .filter(|(file, _)| *file == target.span.file);
        signs.extend(own.map(|(_, line)| (*line, (ERROR, '●'))));
        return signs;
    }
    if let Some(board) = &app.board
        && std::sync::Arc::ptr_eq(&board.revision, &target.revision)
    {
        let failures =
            (0..board.entries.len()).filter(|it| board.entries[*it].standing() == Standing::FAILED);
        for index in failures.chain(app.selected().map(|(index, _)| index)) {
            let (standing, site) = (
                board.entries[index].standing(),
                board.revision.obligations[index].site,
            );
            add(Some(site), (standing.scope(), standing.glyph()));
        }
    }
    for error in target
        .revision
        .loaded
        .diagnostics
        .iter()
        .filter(|it| it.is_error())
    {
        add(error.span, (ERROR, '!'));
    }
    signs
}
