//! The boxes that open over the panes: the keys, and the options.

use ratatui::layout::{Constraint, Rect};

use super::{Canvas, Panel};
use crate::tui::app::{App, Dialog};
use crate::tui::keys::{BINDINGS, Key, Scope};
use crate::tui::options::Setting;
use crate::tui::phrase::{FAINT, KEY, PLAIN, Phrase, STRONG};

const KEYS_WIDTH: usize = 17;
const COLUMN_WIDTH: usize = 60;
const OPTIONS_WIDTH: usize = 30;

/// The most rows that a dialog can show.
pub fn dialog_rows(screen: Rect) -> usize {
    screen.height.saturating_sub(4).into()
}

pub fn draw(app: &App, canvas: &mut Canvas) {
    let (title, rows, cursor) = match &app.dialog {
        Some(Dialog::Help(cursor)) => ("Keys", help(app), *cursor),
        Some(Dialog::Options(cursor)) => ("Options", options(app), *cursor),
        None => return,
    };
    let width = rows.iter().map(Phrase::width).max().unwrap_or(0) + 3;
    let height = rows.len().min(dialog_rows(app.area)) + 2;
    let size = |length: usize| Constraint::Length(length as u16);
    let panel = Panel {
        area: app.area.centered(size(width), size(height)),
        is_focused: true,
    };
    canvas.clear(panel.area);
    canvas.border(panel, title, Phrase::default());
    canvas.scrollbar(panel, cursor, rows.len());
    canvas.rows(panel, rows.into_iter().skip(cursor.top));
    if let Some(Dialog::Options(_)) = app.dialog {
        canvas.select(panel, cursor);
    }
}

/// Every binding, those in force first; in two columns where they fit.
pub fn help(app: &App) -> Vec<Phrase> {
    let section = |scope: Scope| {
        let own = BINDINGS.iter().filter(move |it| it.scope == scope);
        let rows = own.map(|binding| {
            let keys = app.config.keymap.keys(binding.action).iter();
            let keys = keys.map(Key::to_string).collect::<Vec<_>>().join(" ");
            let keys = Phrase::of(KEY, format_args!("  {keys} ")).padded(KEYS_WIDTH + 2);
            keys.and(PLAIN, binding.help)
        });
        let heading = Phrase::of(STRONG, format_args!(" {}", scope.title()));
        [heading].into_iter().chain(rows).chain([Phrase::default()])
    };
    let other = Scope::ALL.into_iter().find(|it| *it != app.scope());
    let mut left = Vec::from_iter(section(app.scope()));
    let mut right = Vec::from_iter(section(Scope::Everywhere));
    right.push(Phrase::of(STRONG, " Filter"));
    right.extend(FILTERS.map(|(term, help)| {
        let term = Phrase::of(KEY, format_args!("  {term} ")).padded(KEYS_WIDTH + 2);
        term.and(PLAIN, help)
    }));
    let other = other.into_iter().flat_map(section);
    if usize::from(app.area.width) < 2 * COLUMN_WIDTH + 4 {
        right.push(Phrase::default());
        left.extend(right.into_iter().chain(other));
        left.pop();
        return left;
    }
    left.extend(other);
    left.pop();
    left.resize(left.len().max(right.len()), Phrase::default());
    right.resize(left.len(), Phrase::default());
    let join = |(left, right): (Phrase, Phrase)| left.fitted(COLUMN_WIDTH).then(right);
    left.into_iter().zip(right).map(join).collect()
}

const FILTERS: [(&str, &str); 5] = [
    ("word", "In the definition, kind or site"),
    ("status:failed", "Also kind:, module: and strategy:"),
    ("status:f,m", "Any of these; a prefix is enough"),
    ("3-9,12", "By number"),
    ("!term", "Not"),
];

fn options(app: &App) -> Vec<Phrase> {
    let row = |setting: Setting| {
        let (name, value) = setting.show(&app.settings);
        let scope = if value == "off" { FAINT } else { STRONG };
        let value = Phrase::of(FAINT, "‹ ").and(scope, value).and(FAINT, " ›");
        Phrase::of(PLAIN, format_args!(" {name}")).spread(value, OPTIONS_WIDTH)
    };
    Setting::all().into_iter().map(row).collect()
}
