//! Decoded files, and byte ranges in them.

use std::ops::{Index, Range};
use std::path::PathBuf;
use std::sync::Arc;

/// A file's index in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in one file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, bytes: Range<usize>) -> Span {
        Span {
            file,
            start: bytes.start as u32,
            end: bytes.end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span {
            file: self.file,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    /// What is left of it after a span inside it.
    pub fn after(self, inner: Span) -> Span {
        let start = inner.end.min(self.end);
        Span { start, ..self }
    }

    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

/// A place as an editor shows it. Both count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// One file of a model.
#[derive(Debug)]
pub struct SourceFile {
    /// The name that messages use.
    pub name: String,
    /// Where it is on disk. Built-in libraries and typed expressions have no path.
    pub path: Option<PathBuf>,
    /// Whether it is a standard library that vdmqc supplies; those raise no obligations.
    pub builtin: bool,
    text: String,
    code: Option<String>,
    line_starts: Vec<u32>,
}

impl SourceFile {
    /// A file that is VDM throughout. Its lines must end in `\n` alone.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> SourceFile {
        let text = text.into();
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        SourceFile {
            name: name.into(),
            path: None,
            builtin: false,
            line_starts: std::iter::once(0).chain(breaks).collect(),
            code: None,
            text,
        }
    }

    /// Limits the VDM to these ascending, disjoint ranges; the rest is prose.
    pub fn with_code_in(mut self, ranges: &[Range<usize>]) -> SourceFile {
        let mut code = String::with_capacity(self.text.len());
        let blank = |prose: &str, code: &mut String| {
            code.extend(prose.bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }));
        };
        for range in ranges {
            blank(&self.text[code.len()..range.start], &mut code);
            code.push_str(&self.text[range.clone()]);
        }
        blank(&self.text[code.len()..], &mut code);
        self.code = Some(code);
        self
    }

    /// The whole file, prose included.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text with its prose blanked out, byte for byte, so that spans fit both.
    pub fn code(&self) -> &str {
        self.code.as_deref().unwrap_or(&self.text)
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = self.line_starts[line - 1] as usize..offset as usize;
        let column = self.text.get(before).map_or(0, |s| s.chars().count());
        Position {
            line: line as u32,
            column: column as u32 + 1,
        }
    }

    pub fn line_count(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// The bytes of a line, counted from 1, without its line end. Empty past the last line.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let start_of = |index: usize| self.line_starts.get(index).map(|&at| at as usize);
        let start = start_of(line.saturating_sub(1) as usize).unwrap_or(self.text.len());
        let end = start_of(line.max(1) as usize).map_or(self.text.len(), |next| next - 1);
        start..end
    }

    pub fn line(&self, line: u32) -> &str {
        &self.text[self.line_range(line)]
    }
}

/// The files of a model. A clone shares their text.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(Arc::new(file));
        FileId(self.files.len() as u32 - 1)
    }

    pub fn get(&self, id: FileId) -> Option<&SourceFile> {
        self.files.get(id.0 as usize).map(Arc::as_ref)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(self.files.iter().map(Arc::as_ref))
    }

    /// The VDM that a span covers.
    pub fn code(&self, span: Span) -> &str {
        let file = self.get(span.file);
        file.and_then(|file| file.code().get(span.range()))
            .unwrap_or_default()
    }

    pub fn position(&self, span: Span) -> Position {
        self[span.file].position(span.start)
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let file = SourceFile::new("a", "one\n値 = 1");
        let at = file.text().find('=').unwrap() as u32;
        assert_eq!(file.position(at), Position { line: 2, column: 3 });
        assert_eq!(file.line(2), "値 = 1");
        assert_eq!(file.line(3), "");
    }

    #[test]
    fn prose_is_blanked_in_place() {
        let file = SourceFile::new("a", "é\nx = 1\nend y").with_code_in(&[3..8, 13..14]);
        assert_eq!(file.code(), "  \nx = 1\n    y");
    }
}
