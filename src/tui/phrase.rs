//! A line of text in theme scopes. All text reaches the screen through it, so that no control
//! character does.

use std::fmt::Display;

use unicode_width::UnicodeWidthChar;

use crate::report::visible;

pub const PLAIN: &str = "";
pub const STRONG: &str = "ui.strong";
pub const FAINT: &str = "ui.faint";
pub const KEY: &str = "ui.key";
pub const ERROR: &str = "diagnostic.error";
pub const WARNING: &str = "diagnostic.warning";

const TAB_WIDTH: usize = 4;

/// The scope of a character, and the scope of a mark that is laid over it.
pub type Ink = (&'static str, &'static str);

#[derive(Clone, Debug, Default)]
pub struct Phrase {
    cells: Vec<(char, Ink)>,
    width: usize,
}

impl Phrase {
    pub fn of(scope: &'static str, text: impl Display) -> Phrase {
        Phrase::default().and(scope, text)
    }

    pub fn and(mut self, scope: &'static str, text: impl Display) -> Phrase {
        for c in text.to_string().chars() {
            self.push(c, (scope, PLAIN));
        }
        self
    }

    pub fn push(&mut self, c: char, ink: Ink) {
        let (c, times) = match c {
            '\t' => (' ', TAB_WIDTH - self.width % TAB_WIDTH),
            _ => (visible(c), 1),
        };
        self.cells.extend(std::iter::repeat_n((c, ink), times));
        self.width += columns(c) * times;
    }

    pub fn then(mut self, other: Phrase) -> Phrase {
        self.cells.extend(other.cells);
        self.width += other.width;
        self
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The columns of blanks that it starts with.
    pub fn indent(&self) -> usize {
        self.cells.iter().take_while(|(c, _)| *c == ' ').count()
    }

    /// At least this wide.
    pub fn padded(self, width: usize) -> Phrase {
        let gap = width.saturating_sub(self.width);
        self.and(PLAIN, " ".repeat(gap))
    }

    /// At most this wide, with an ellipsis where it is cut.
    pub fn cut(self, width: usize) -> Phrase {
        if self.width <= width {
            return self;
        }
        let kept = fitting(&self.cells, width.saturating_sub(1));
        Phrase::from(&self.cells[..kept]).and(FAINT, if width > 0 { "…" } else { "" })
    }

    /// Exactly this wide.
    pub fn fitted(self, width: usize) -> Phrase {
        self.cut(width).padded(width)
    }

    /// With another at its right end. This one is cut to make room.
    pub fn spread(self, right: Phrase, width: usize) -> Phrase {
        self.fitted(width.saturating_sub(right.width)).then(right)
    }

    /// Without its first columns.
    pub fn scrolled(self, by: usize) -> Phrase {
        let mut start = fitting(&self.cells, by);
        let gone: usize = self.cells[..start].iter().map(|(c, _)| columns(*c)).sum();
        let splits_a_wide_one = gone < by && start < self.cells.len();
        start += usize::from(splits_a_wide_one);
        let blank = Phrase::default().padded(splits_a_wide_one.into());
        blank.then(Phrase::from(&self.cells[start..]))
    }

    /// Broken at blanks where it can be. Lines after the first are indented by `hang`.
    pub fn wrapped(self, width: usize, hang: usize) -> Vec<Phrase> {
        let hang = hang.min(width / 2);
        let mut lines = Vec::new();
        let (mut rest, mut indent) = (&self.cells[..], 0);
        loop {
            let mut end = fitting(rest, width - indent).max(1).min(rest.len());
            if end < rest.len() {
                let blank = rest[..=end].iter().rposition(|(c, _)| *c == ' ');
                let lead = if lines.is_empty() { hang } else { 0 };
                end = blank.filter(|at| *at > lead.max(end / 3)).unwrap_or(end);
            }
            lines.push(Phrase::default().padded(indent).then(rest[..end].into()));
            let blanks = rest[end..].iter().take_while(|(c, _)| *c == ' ').count();
            (rest, indent) = (&rest[end + blanks..], hang);
            if rest.is_empty() {
                return lines;
            }
        }
    }

    /// The stretches that have one ink each.
    pub fn runs(&self) -> impl Iterator<Item = (String, Ink)> {
        let runs = self.cells.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| (run.iter().map(|(c, _)| c).collect(), run[0].1))
    }
}

impl From<&[(char, Ink)]> for Phrase {
    fn from(cells: &[(char, Ink)]) -> Phrase {
        Phrase {
            cells: cells.to_vec(),
            width: cells.iter().map(|(c, _)| columns(*c)).sum(),
        }
    }
}

fn columns(c: char) -> usize {
    c.width().unwrap_or(0)
}

/// How many of the cells fit in so many columns.
fn fitting(cells: &[(char, Ink)], width: usize) -> usize {
    let mut used = 0;
    let fits = |(c, _): &&(char, Ink)| {
        used += columns(*c);
        used <= width
    };
    cells.iter().take_while(fits).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(phrase: &Phrase) -> String {
        phrase.runs().map(|(text, _)| text).collect()
    }

    #[test]
    fn wide_characters_are_never_split() {
        let wide = || Phrase::of(PLAIN, "合計値");
        assert_eq!(text(&wide().fitted(4)), "合… ");
        assert_eq!(text(&wide().scrolled(1)), " 計値");
        assert_eq!(text(&wide().scrolled(9)), "");
    }

    #[test]
    fn control_characters_are_pictured() {
        assert_eq!(text(&Phrase::of(PLAIN, "a\t\x1b[2J\x07")), "a   ␛[2J␇");
    }

    #[test]
    fn wrapping_prefers_blanks_and_ends_at_any_width() {
        let phrase = Phrase::of(PLAIN, "one two three 合計合計合計");
        let lines: Vec<_> = phrase.clone().wrapped(9, 2).iter().map(text).collect();
        assert_eq!(lines, ["one two", "  three", "  合計合", "  計合計"]);
        assert_eq!(phrase.wrapped(0, 2).len(), 17);
    }
}
