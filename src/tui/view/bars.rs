//! The header, with the tally and the progress; and the footer, with keys, prompts and notices.

use ratatui::layout::{Position, Rect};

use super::{Canvas, spinner};
use crate::report::count;
use crate::tui::app::{App, Dialog, Prompt, Purpose};
use crate::tui::board::{Board, Change, Standing};
use crate::tui::keys::{Action, BINDINGS, Scope};
use crate::tui::phrase::{ERROR, FAINT, KEY, PLAIN, Phrase, STRONG, WARNING};

const BAR_WIDTH: usize = 10;
const MAX_NAME_WIDTH: usize = 24;

/// How much the header leaves out in order to fit.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Brevity {
    Full,
    NoDescription,
    FewWords,
    NoWords,
}

pub fn header(app: &App, canvas: &mut Canvas, area: Rect) {
    use Brevity::*;
    let (width, right) = (usize::from(area.width), activity(app).and(PLAIN, " "));
    let left = |brevity| match &app.board {
        Some(board) => summary(app, board, brevity),
        None => Phrase::of(STRONG, " vdmqc"),
    };
    let mut versions = [Full, NoDescription, FewWords].into_iter().map(left);
    let fitting = versions.find(|it| it.width() + right.width() < width);
    canvas.put(
        area,
        fitting
            .unwrap_or_else(|| left(NoWords))
            .spread(right, width),
    );
}

fn summary(app: &App, board: &Board, brevity: Brevity) -> Phrase {
    let loaded = &board.revision.loaded;
    let mut phrase = Phrase::of(STRONG, format_args!(" {}", loaded.name)).cut(MAX_NAME_WIDTH);
    if brevity == Brevity::Full {
        let (dialect, all) = (loaded.model.language.dialect, board.entries.len());
        let all = count(all, "obligation");
        phrase = phrase.and(FAINT, format_args!(" · {dialect} · {all} "));
    }
    let errors = app.diagnostics().iter().filter(|it| it.is_error()).count();
    if errors > 0 {
        phrase = phrase.and(ERROR, format_args!("  ! {}", count(errors, "error")));
    }
    for (standing, number) in Standing::ALL.into_iter().zip(board.tally()) {
        if number == 0 || (standing == Standing::Pending && board.is_busy()) {
            continue;
        }
        let scope = if app.is_stale() {
            FAINT
        } else {
            standing.scope()
        };
        phrase = phrase.and(scope, format_args!("  {} {number}", standing.glyph()));
        let is_first = standing == Standing::FAILED && brevity == Brevity::FewWords;
        if brevity < Brevity::FewWords || is_first {
            phrase = phrase.and(scope, format_args!(" {}", standing.word()));
        }
    }
    phrase
}

fn activity(app: &App) -> Phrase {
    let board = app.board.as_ref().filter(|_| !app.is_loading());
    let Some(board) = board else {
        return spinner(app).and(FAINT, " loading");
    };
    if app.is_stale() {
        return Phrase::of(WARNING, "results are stale");
    }
    if board.is_busy() {
        let (done, all) = board.progress();
        let full = (BAR_WIDTH * done).checked_div(all).unwrap_or(0);
        let bar = Phrase::of("ui.progress", "█".repeat(full));
        return bar.and(
            FAINT,
            format_args!("{} {done}/{all}", "░".repeat(BAR_WIDTH - full)),
        );
    }
    let Some(Change { fixed, broke }) = board.change else {
        return Phrase::of(
            FAINT,
            if board.is_cut_short() {
                "stopped"
            } else {
                "done"
            },
        );
    };
    let scope = |number, scope| if number > 0 { scope } else { FAINT };
    Phrase::of(FAINT, "saved: ")
        .and(
            scope(fixed, "status.provable"),
            format_args!("fixed {fixed}"),
        )
        .and(FAINT, ", ")
        .and(scope(broke, "status.failed"), format_args!("broke {broke}"))
}

/// Gives the place of the caret, if the user is typing.
pub fn footer(app: &App, canvas: &mut Canvas, area: Rect) -> Option<Position> {
    let width = usize::from(area.width);
    let failure = app.failure.as_ref().map(|it| (ERROR, it.message.as_str()));
    let notice = app
        .notice
        .as_ref()
        .map(|(scope, text)| (*scope, text.as_str()));
    let mut lines = Vec::new();
    for (scope, text) in failure.into_iter().chain(notice) {
        let wrap = |line| Phrase::of(scope, format_args!(" {line}")).wrapped(width, 1);
        lines.extend(text.lines().flat_map(wrap));
    }
    lines.truncate(usize::from(app.area.height / 2));
    let typed = app.prompt.as_ref().map(|it| prompt(it, width));
    let caret = typed
        .as_ref()
        .map(|(_, x)| Position::new(*x as u16, area.y));
    let keys = || notice.is_none().then(|| hints(app, width));
    lines.extend(typed.map(|(line, _)| line).or_else(keys));
    for (y, line) in (0..area.bottom()).rev().zip(lines.into_iter().rev()) {
        canvas.clear(Rect { y, ..area });
        canvas.put(Rect { y, ..area }, line);
    }
    caret
}

/// The line, scrolled so that the caret is in view, and the caret's column.
fn prompt(prompt: &Prompt, width: usize) -> (Phrase, usize) {
    let (label, example) = match prompt.purpose {
        Purpose::Filter(_) => (
            " /",
            "text  status:failed  kind:map  module:  strategy:  3-9  !not",
        ),
        Purpose::Note(_) => (" Accept, because: ", "a note for whoever reads it later"),
        Purpose::Evaluate => (" Evaluate: ", "an expression, in the chosen call"),
        Purpose::Arguments => (" Run with: ", "name = value; name = value"),
    };
    let label = Phrase::of(KEY, label);
    let caret = Phrase::of(PLAIN, prompt.input.before_caret()).width();
    let hidden = (label.width() + caret + 2).saturating_sub(width).min(caret);
    let column = label.width() + caret - hidden;
    let text = match prompt.input.text() {
        "" => Phrase::of(FAINT, example),
        text => Phrase::of(PLAIN, text).scrolled(hidden),
    };
    (label.then(text), column.min(width.saturating_sub(1)))
}

/// The keys that apply, as many as fit. The way out always shows.
fn hints(app: &App, width: usize) -> Phrase {
    let hint = |(action, hint): (Action, &str)| match app.config.keymap.label(action) {
        key if key.is_empty() => Phrase::default(),
        key => Phrase::of(KEY, format_args!(" {key}")).and(PLAIN, format_args!(" {hint} ")),
    };
    let is_way_out = |action| matches!(action, Action::Help | Action::Quit | Action::Leave);
    let close = (Action::Back, "close");
    let (usual, last): (Vec<_>, Vec<_>) = match app.dialog {
        Some(Dialog::Help(_)) => (vec![(Action::Down, "scroll")], vec![close]),
        Some(Dialog::Options(_)) => {
            let change = [
                (Action::Left, "less"),
                (Action::Right, "more"),
                (Action::Toggle, "switch"),
            ];
            (change.into(), vec![(Action::Recheck, "recheck"), close])
        }
        None => BINDINGS
            .iter()
            .filter(|it| [app.scope(), Scope::Everywhere].contains(&it.scope))
            .filter(|it| !it.hint.is_empty() && app.offers(it.action))
            .map(|it| (it.action, it.hint))
            .partition(|(action, _)| !is_way_out(*action)),
    };
    let last = last
        .into_iter()
        .map(hint)
        .fold(Phrase::default(), Phrase::then);
    let mut line = Phrase::default();
    for next in usual.into_iter().map(hint) {
        if line.width() + next.width() + last.width() > width {
            break;
        }
        line = line.then(next);
    }
    line.then(last)
}
