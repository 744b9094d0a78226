//! Draws the state. Nothing here changes it.

mod bars;
mod debugger;
mod dialogs;
mod list;
mod source;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

pub use dialogs::{dialog_rows, help};
pub use source::{columns, margin};

use super::app::App;
use super::cursor::Cursor;
use super::layout::{self, Pane};
use super::look::{Theme, to_ascii};
use super::outline::{Group, Item};
use super::phrase::{FAINT, PLAIN, Phrase};

const SPINNER: [char; 8] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧'];

/// The screen, and the place of its caret if the user is typing.
pub fn draw(app: &App) -> (Buffer, Option<Position>) {
    let screen = app.screen();
    let mut canvas = Canvas {
        theme: &app.config.theme,
        buffer: Buffer::empty(app.area),
    };
    canvas.clear(app.area);
    bars::header(app, &mut canvas, screen.header);
    for &(pane, area) in &screen.panes {
        let panel = Panel {
            area,
            is_focused: app.focus == pane && app.dialog.is_none(),
        };
        match (pane, &app.debugger) {
            (Pane::List, _) => list::draw(app, &mut canvas, panel),
            (Pane::Source, _) => source::draw(app, &mut canvas, panel),
            (Pane::Detail, _) => sheet(app, &mut canvas, panel, title(app), app.detail.cursor),
            (Pane::Variables, Some(it)) => {
                sheet(
                    app,
                    &mut canvas,
                    panel,
                    "Variables".into(),
                    it.variables.cursor,
                );
            }
            (Pane::Step, Some(it)) => debugger::step(app, it, &mut canvas, panel),
            (Pane::Calls, Some(it)) => debugger::calls(app, it, &mut canvas, panel),
            (_, None) => {}
        }
    }
    dialogs::draw(app, &mut canvas);
    let caret = bars::footer(app, &mut canvas, screen.footer);
    if app.config.ascii {
        let cells = canvas.buffer.content.iter_mut();
        for cell in cells.filter(|cell| !cell.symbol().is_ascii()) {
            cell.set_char(cell.symbol().chars().next().map_or(' ', to_ascii));
        }
    }
    (canvas.buffer, caret)
}

fn sheet(app: &App, canvas: &mut Canvas, panel: Panel, title: String, cursor: Cursor) {
    canvas.border(panel, &title, Phrase::default());
    let lines = app.sheet.lines.iter().skip(cursor.top);
    canvas.rows(panel, lines.map(|line| line.phrase.clone()));
    if panel.is_focused && !app.sheet.lines.is_empty() {
        canvas.select(panel, cursor);
    }
    canvas.scrollbar(panel, cursor, app.sheet.lines.len());
}

fn title(app: &App) -> String {
    match (app.outline.selected().map(|row| &row.item), &app.board) {
        (Some(Item::Obligation(index)), Some(board)) => {
            let it = &board.revision.obligations[*index];
            format!("#{} {} in {}", it.number(), it.kind, it.definition)
        }
        (Some(Item::Group(group)), _) => group_name(group).into(),
        _ => "Detail".into(),
    }
}

fn group_name(group: &Group) -> &str {
    match group {
        Group::Diagnostics { are_errors: true } => "Errors",
        Group::Diagnostics { are_errors: false } => "Warnings",
        Group::Module(name) | Group::Definition(_, name) => name,
    }
}

fn spinner(app: &App) -> Phrase {
    Phrase::of("status.checking", SPINNER[app.ticks % SPINNER.len()])
}

/// A bordered part of the screen.
#[derive(Clone, Copy)]
struct Panel {
    area: Rect,
    is_focused: bool,
}

impl Panel {
    fn inside(self) -> Rect {
        layout::inside(self.area)
    }

    fn width(self) -> usize {
        self.inside().width.into()
    }
}

struct Canvas<'a> {
    buffer: Buffer,
    theme: &'a Theme,
}

impl Canvas<'_> {
    fn clear(&mut self, area: Rect) {
        Clear.render(area, &mut self.buffer);
        self.tint(area, "ui.background");
    }

    fn tint(&mut self, area: Rect, scope: &str) {
        self.buffer.set_style(area, self.theme.style(scope));
    }

    /// Writes on the first row of an area, as much as fits.
    fn put(&mut self, area: Rect, phrase: Phrase) {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return;
        }
        let mut x = area.x;
        for (text, (scope, mark)) in phrase.cut(area.width.into()).runs() {
            let style = self.theme.style(scope).patch(self.theme.style(mark));
            let room = (area.right() - x).into();
            (x, _) = self.buffer.set_stringn(x, area.y, text, room, style);
        }
    }

    fn rows(&mut self, panel: Panel, phrases: impl IntoIterator<Item = Phrase>) {
        for (row, phrase) in panel.inside().rows().zip(phrases) {
            self.put(row, phrase);
        }
    }

    /// The title is on the left, and the remark follows it.
    fn border(&mut self, panel: Panel, title: &str, remark: Phrase) {
        let (border, heading) = if panel.is_focused {
            ("ui.border.focused", "ui.title.focused")
        } else {
            ("ui.border", "ui.title")
        };
        let block = Block::bordered().border_type(BorderType::Rounded);
        let block = block.border_style(self.theme.style(border));
        block.render(panel.area, &mut self.buffer);
        let gap = if remark.width() > 0 { " " } else { "" };
        let title = Phrase::of(heading, format_args!(" {title}{gap}")).then(remark);
        let title = title.cut(panel.width().saturating_sub(1)).and(PLAIN, " ");
        let width = title.width().min(panel.width()) as u16;
        let place = Rect::new(panel.area.x + 1, panel.area.y, width, 1).intersection(panel.area);
        self.clear(place);
        self.put(place, title);
    }

    fn select(&mut self, panel: Panel, cursor: Cursor) {
        let Some(row) = panel.inside().rows().nth(cursor.at - cursor.top) else {
            return;
        };
        let scope = if panel.is_focused {
            "ui.selection"
        } else {
            "ui.selection.unfocused"
        };
        let style = self.theme.style(scope);
        self.buffer
            .set_style(row, style.remove_modifier(ratatui::style::Modifier::DIM));
    }

    /// Thickens the right border where the view is, if there is more than it shows.
    fn scrollbar(&mut self, panel: Panel, cursor: Cursor, rows: usize) {
        let (inside, height) = (panel.inside(), usize::from(panel.inside().height));
        if rows <= height || inside.is_empty() {
            return;
        }
        let length = (height * height / rows).max(1);
        let start = (cursor.top * (height - length)).div_ceil(rows - height);
        for y in (inside.y..inside.bottom()).skip(start).take(length) {
            self.put(
                Rect::new(inside.right(), y, 1, 1),
                Phrase::of(if panel.is_focused { PLAIN } else { FAINT }, '┃'),
            );
        }
    }

    /// Says why a panel is empty.
    fn excuse(&mut self, panel: Panel, text: &str) {
        let lines = Phrase::of(FAINT, format_args!(" {text}")).wrapped(panel.width(), 1);
        self.rows(panel, lines);
    }
}
