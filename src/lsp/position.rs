//! Places in a text, in the units that the editor counts.

use lsp_types::{Position, Range};

use crate::source::{SourceFile, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        all.into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    pub fn width(self, c: char) -> usize {
        match self {
            Encoding::Utf8 => c.len_utf8(),
            Encoding::Utf16 => c.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }

    pub fn range(self, file: &SourceFile, span: Span) -> Range {
        let position = |offset| {
            let at = file.position(offset);
            let before = file.line(at.line).chars().take(at.column as usize - 1);
            let units: usize = before.map(|c| self.width(c)).sum();
            Position::new(at.line - 1, units as u32)
        };
        Range::new(position(span.start), position(span.end))
    }

    /// A place past the end of its line means that end, and one inside a character its start.
    pub fn offset(self, file: &SourceFile, position: Position) -> u32 {
        let line = file.line_range(position.line.saturating_add(1));
        let mut units = 0;
        let found = file.text()[line.clone()].char_indices().find(|(_, c)| {
            units += self.width(*c);
            units > position.character as usize
        });
        found.map_or(line.end, |(at, _)| line.start + at) as u32
    }
}
