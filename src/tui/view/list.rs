//! The pane that lists obligations and static errors.

use super::{Canvas, Panel, group_name, spinner};
use crate::tui::app::App;
use crate::tui::board::{Board, Phase, Standing};
use crate::tui::detail;
use crate::tui::outline::{self, Group, Item, Order, Row};
use crate::tui::phrase::{ERROR, FAINT, KEY, PLAIN, Phrase, STRONG, WARNING};

/// The widths from which a row has room for its status, its strategy and its time.
const WITH_STATUS: usize = 38;
const WITH_STRATEGY: usize = 50;
const WITH_TIME: usize = 60;

pub fn draw(app: &App, canvas: &mut Canvas, panel: Panel) {
    canvas.border(panel, "Obligations", remark(app));
    let Some(board) = &app.board else {
        return canvas.excuse(panel, "Reading the model…");
    };
    let (rows, cursor) = (app.outline.rows(), app.outline.cursor);
    let count = rows.len();
    if count == 0 && app.outline.filter.is_empty() {
        return canvas.excuse(panel, "This model raises no proof obligations.");
    } else if count == 0 {
        return canvas.excuse(panel, "Nothing matches the filter.");
    }
    let phrases = rows.skip(cursor.top).map(|row| {
        let (left, right) = match &row.item {
            Item::Group(it) => group(app, board, row, it),
            Item::Diagnostic(index) => (diagnostic(app, *index), Phrase::default()),
            Item::Obligation(index) => obligation(app, board, *index, panel.width()),
        };
        let indent = Phrase::default().padded(row.depth);
        indent.then(left).spread(right, panel.width())
    });
    canvas.rows(panel, phrases);
    canvas.select(panel, cursor);
    canvas.scrollbar(panel, cursor, count);
}

fn remark(app: &App) -> Phrase {
    let order = match app.outline.order {
        Order::Place => "",
        Order::Status => "by status",
        Order::Time => "by time",
    };
    let phrase = Phrase::of(FAINT, order);
    if app.outline.filter.is_empty() {
        return phrase;
    }
    let (count, text) = (app.outline.shown().count(), app.outline.filter.text());
    let gap = if order.is_empty() { "" } else { " " };
    let phrase = phrase.and(FAINT, format_args!("{gap}{count} "));
    phrase.and(KEY, format_args!("/{text}"))
}

/// A folded group shows its most urgent standings.
fn group(app: &App, board: &Board, row: &Row, group: &Group) -> (Phrase, Phrase) {
    let (is_folded, members) = (app.outline.is_folded(group), app.outline.within(row));
    let scope = match group {
        Group::Diagnostics { are_errors: true } => ERROR,
        Group::Diagnostics { are_errors: false } => WARNING,
        Group::Module(_) => "module",
        Group::Definition(..) => STRONG,
    };
    let name = Phrase::of(FAINT, if is_folded { "▸ " } else { "▾ " }).and(scope, group_name(group));
    if let Group::Diagnostics { .. } = group {
        return (
            name,
            Phrase::of(scope, format_args!(" {} ", members.len() - 1)),
        );
    }
    let count = |standing| {
        let members = outline::obligations(members);
        members
            .filter(|it| board.entries[*it].standing() == standing)
            .count()
    };
    let standings = Standing::ALL.into_iter().filter(|_| is_folded);
    let counts = standings
        .map(|it| (it, count(it)))
        .filter(|(_, count)| *count > 0);
    let add = |tally: Phrase, (it, count): (Standing, usize)| {
        tally.and(it.scope(), format_args!("{}{count} ", it.glyph()))
    };
    (name, counts.take(3).fold(Phrase::of(PLAIN, " "), add))
}

fn diagnostic(app: &App, index: usize) -> Phrase {
    let diagnostic = &app.diagnostics()[index];
    Phrase::of(detail::severity(diagnostic).0, "! ").and(PLAIN, &diagnostic.message)
}

fn obligation(app: &App, board: &Board, index: usize, width: usize) -> (Phrase, Phrase) {
    let (entry, obligation) = (&board.entries[index], &board.revision.obligations[index]);
    let standing = entry.standing();
    let is_current = entry.phase == Phase::Idle && !app.is_stale();
    let scope = if is_current {
        standing.scope()
    } else {
        Standing::Pending.scope()
    };
    let (glyph, word) = match (entry.phase, standing) {
        (Phase::Checking, _) => (spinner(app), "checking".into()),
        (Phase::Waiting, _) => (Phrase::of(scope, standing.glyph()), "waiting".into()),
        (_, Standing::Is(status)) => (Phrase::of(scope, standing.glyph()), status.to_string()),
        _ => (Phrase::of(scope, standing.glyph()), standing.word().into()),
    };
    let digits = board.entries.len().to_string().len();
    let left = glyph
        .and(FAINT, format_args!(" {:>digits$} ", obligation.number()))
        .and(PLAIN, obligation.kind);

    let mut right = Phrase::default();
    if width >= WITH_STATUS {
        right = right.and(scope, format_args!(" {word:9}"));
    }
    if width >= WITH_STRATEGY {
        let strategy = Phrase::of(FAINT, entry.strategy().unwrap_or_default());
        right = right.and(PLAIN, " ").then(strategy.fitted(7));
    }
    if width >= WITH_TIME || app.outline.order == Order::Time {
        let time = entry.checked.as_ref().map(|it| detail::time(it.elapsed));
        right = right.and(FAINT, format_args!(" {:>6}", time.unwrap_or_default()));
    }
    (left, right.and(PLAIN, " "))
}
