//! Words the difference between two screens in few bytes, which is what counts over SSH.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// Up to so many unchanged cells are written again, as moving past them costs more.
const MAX_BRIDGE: u16 = 4;
/// From so many blanks on, erasing is shorter than writing them.
const MIN_ERASED: usize = 9;

const MODIFIERS: [(Modifier, u8); 5] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];

/// In the order of their codes.
const NAMED: [Color; 16] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
    Color::DarkGray,
    Color::LightRed,
    Color::LightGreen,
    Color::LightYellow,
    Color::LightBlue,
    Color::LightMagenta,
    Color::LightCyan,
    Color::White,
];

#[derive(Clone, Copy, Default, PartialEq)]
struct Pen {
    foreground: Color,
    background: Color,
    modifier: Modifier,
}

impl Pen {
    fn of(cell: &Cell) -> Pen {
        Pen {
            foreground: cell.fg,
            background: cell.bg,
            modifier: cell.modifier,
        }
    }

    /// Whether a blank shows nothing but the background.
    fn hides_blanks(self) -> bool {
        !self
            .modifier
            .intersects(Modifier::REVERSED | Modifier::UNDERLINED)
    }

    fn draws_like(self, other: Pen, symbol: &str) -> bool {
        let is_bare = symbol == " " && self.hides_blanks() && other.hides_blanks();
        self == other || (is_bare && self.background == other.background)
    }
}

/// Neighbouring cells that one pen can draw.
struct Run {
    at: Position,
    end: u16,
    pen: Pen,
    text: String,
}

/// Takes a terminal that shows `old` to `new`, which is as large, and leaves its pen reset.
pub fn difference(old: &Buffer, new: &Buffer) -> String {
    let mut runs = runs(old, new);
    let by_place = words(&runs);
    // A 24-bit colour takes more bytes than a move, so it can pay to use up one pen at a time.
    let mut pens = Vec::new();
    runs.sort_by_cached_key(|run| {
        let known = pens.iter().position(|pen| *pen == run.pen);
        known.unwrap_or_else(|| {
            pens.push(run.pen);
            pens.len() - 1
        })
    });
    std::cmp::min_by_key(by_place, words(&runs), String::len)
}

fn runs(old: &Buffer, new: &Buffer) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for y in 0..new.area.height {
        let (mut x, mut damaged) = (0, 0);
        while x < new.area.width {
            let (was, cell) = (&old[(x, y)], &new[(x, y)]);
            let (pen, symbol) = (Pen::of(cell), cell.symbol());
            let end = x + width(cell);
            let is_same = symbol == was.symbol() && pen.draws_like(Pen::of(was), symbol);
            if !is_same || x < damaged {
                // Writing over half of a wide character wipes the other half.
                damaged = (x..end.min(new.area.width))
                    .map(|x| x + width(&old[(x, y)]))
                    .fold(damaged, u16::max);
                let at = Position::new(x, y);
                if !runs.last_mut().is_some_and(|run| run.reach(at, end, new)) {
                    let text = symbol.into();
                    runs.push(Run { at, end, pen, text });
                }
            }
            x = end;
        }
    }
    runs
}

fn width(cell: &Cell) -> u16 {
    cell.symbol().width().max(1) as u16
}

impl Run {
    /// Takes in a cell and those before it, if they are few and its pen can draw them.
    fn reach(&mut self, at: Position, end: u16, screen: &Buffer) -> bool {
        let cells = (self.end..=at.x).map(|x| &screen[(x, at.y)]);
        let mut between = cells.clone().rev().skip(1);
        let can = self.at.y == at.y
            && at.x - self.end <= MAX_BRIDGE
            && between.all(|cell| width(cell) == 1)
            && cells
                .clone()
                .all(|it| self.pen.draws_like(Pen::of(it), it.symbol()));
        if can {
            self.text.extend(cells.map(Cell::symbol));
            self.end = end;
        }
        can
    }
}

// Writing to a string cannot fail.
fn words(runs: &[Run]) -> String {
    let (mut out, mut pen, mut cursor) = (String::new(), Pen::default(), None::<Position>);
    for run in runs {
        let Position { x, y } = run.at;
        match cursor.filter(|it| it.y == y && it.x <= x) {
            Some(cursor) if cursor.x == x => {}
            Some(_) => _ = write!(out, "\x1b[{}G", x + 1),
            None => _ = write!(out, "\x1b[{};{}H", y + 1, x + 1),
        }
        let text = run.text.trim_end_matches(' ');
        if !pen.draws_like(run.pen, if text.is_empty() { " " } else { text }) {
            change_pen(&mut out, pen, run.pen);
            pen = run.pen;
        }
        let blanks = run.text.len() - text.len();
        cursor = Some(Position::new(run.end, y));
        if blanks >= MIN_ERASED && pen.hides_blanks() {
            _ = write!(out, "{text}\x1b[{blanks}X");
            cursor = Some(Position::new(run.end - blanks as u16, y));
        } else {
            out += &run.text;
        }
    }
    if pen != Pen::default() {
        out += "\x1b[m";
    }
    out
}

fn change_pen(out: &mut String, mut from: Pen, to: Pen) {
    let mut codes = Vec::new();
    if !to.modifier.contains(from.modifier) {
        codes.push("0".into());
        from = Pen::default();
    }
    let added = MODIFIERS
        .iter()
        .filter(|(it, _)| (to.modifier - from.modifier).contains(*it));
    codes.extend(added.map(|(_, code)| code.to_string()));
    codes.extend((to.foreground != from.foreground).then(|| code(to.foreground, 30)));
    codes.extend((to.background != from.background).then(|| code(to.background, 40)));
    _ = write!(out, "\x1b[{}m", codes.join(";"));
}

/// `base` is the code of black.
fn code(colour: Color, base: usize) -> String {
    match (colour, NAMED.iter().position(|it| *it == colour)) {
        (Color::Rgb(red, green, blue), _) => format!("{};2;{red};{green};{blue}", base + 8),
        (Color::Indexed(index), _) => format!("{};5;{index}", base + 8),
        (_, Some(dark @ ..8)) => (base + dark).to_string(),
        (_, Some(bright)) => (base + 60 + bright - 8).to_string(),
        (_, None) => (base + 9).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU16;

    use ratatui::layout::Rect;
    use ratatui::style::Style;

    use super::*;

    const AREA: Rect = Rect::new(0, 0, 30, 4);

    fn scribble(random: &mut fastrand::Rng) -> Buffer {
        let colours = [
            Color::Reset,
            Color::Red,
            Color::LightBlue,
            Color::Rgb(1, 2, 3),
        ];
        let texts = ["a", "値", "word", "é値値", " ", "   ", "            "];
        let mut buffer = Buffer::empty(AREA);
        for y in 0..AREA.height {
            let mut x = 0;
            while x < AREA.width - 2 {
                let style = Style::new()
                    .fg(colours[random.usize(..4)])
                    .bg(colours[random.usize(..2)]);
                let style = [style, style, style.bold(), style.reversed()][random.usize(..4)];
                (x, _) = buffer.set_stringn(x, y, texts[random.usize(..texts.len())], 99, style);
            }
        }
        buffer
    }

    #[test]
    fn a_terminal_shows_each_screen_as_it_was_drawn() {
        let size = |cells| NonZeroU16::new(cells).unwrap();
        let mut terminal = vt100::Parser::new(size(AREA.height), size(AREA.width), 0);
        let (mut random, mut old) = (fastrand::Rng::with_seed(1), Buffer::empty(AREA));
        let seen = |colour| match colour {
            Color::Red => vt100::Color::Idx(1),
            Color::LightBlue => vt100::Color::Idx(12),
            Color::Rgb(red, green, blue) => vt100::Color::Rgb(red, green, blue),
            _ => vt100::Color::Default,
        };
        for _ in 0..500 {
            let new = scribble(&mut random);
            terminal.process(difference(&old, &new).as_bytes());
            for Position { x, y } in AREA.positions() {
                let (shown, drawn) = (terminal.screen().cell(y, x).unwrap(), &new[(x, y)]);
                assert_eq!(shown.contents().trim(), drawn.symbol().trim());
                if !shown.is_wide_continuation() {
                    assert_eq!(shown.bgcolor(), seen(drawn.bg));
                    assert_eq!(shown.inverse(), drawn.modifier == Modifier::REVERSED);
                }
                if drawn.symbol() != " " {
                    assert_eq!(shown.fgcolor(), seen(drawn.fg));
                    assert_eq!(shown.bold(), drawn.modifier == Modifier::BOLD);
                }
            }
            assert_eq!(difference(&new, &new), "");
            old = new;
        }
    }
}
