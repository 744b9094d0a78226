//! Shows a span in its source lines, with carets under it.

use std::ops::Range;

use anstyle::Style;
use unicode_width::UnicodeWidthChar;

use super::style::{FAINT, NOTE, Page, visible};
use crate::source::{SourceFile, Sources, Span};

/// The most lines of one span that are shown.
const MAX_LINES: u32 = 3;
/// The most characters of one line that are shown.
const MAX_WIDTH: usize = 120;
/// How many of them come before the span, when a line is cut.
const LEAD: usize = 40;
const TAB_WIDTH: usize = 4;

/// `file:line:column`, which editors and terminals take for a link.
pub fn place(sources: &Sources, span: Span) -> String {
    let at = sources.position(span);
    format!("{}:{}:{}", sources[span.file].name, at.line, at.column)
}

/// Writes the place and the lines. Returns the width of the margin before the bar.
pub fn excerpt(page: &mut Page, sources: &Sources, span: Span, style: Style) -> usize {
    let file = &sources[span.file];
    let first = file.position(span.start).line;
    let last = file
        .position(span.end.saturating_sub(1).max(span.start))
        .line;
    let shown = last.min(first + MAX_LINES - 1);
    let margin = shown.to_string().len().max(3) + 1;
    page.pad(margin - 1).put(FAINT, "--> ");
    page.put(NOTE, place(sources, span)).end_line();
    for number in first..=shown {
        let row = Row::new(file, number, span, number == first);
        page.put(FAINT, format_args!("{number:>0$} | ", margin - 1));
        page.plain(row.text.trim_end()).end_line();
        if number == first || !row.marked.is_empty() {
            page.pad(margin).put(FAINT, "| ").pad(row.marked.start);
            page.put(style, "^".repeat(row.marked.len().max(1)));
            if number == shown && shown < last {
                page.put(FAINT, format_args!(" … to line {last}"));
            }
            page.end_line();
        }
    }
    margin
}

/// A line as it is shown, and the columns of the terminal that the span covers in it.
struct Row {
    text: String,
    marked: Range<usize>,
}

impl Row {
    fn new(file: &SourceFile, number: u32, span: Span, is_first: bool) -> Row {
        let line = file.line(number);
        let offset = file.line_range(number).start;
        let within = |at: u32| (at as usize).saturating_sub(offset).min(line.len());
        let indent = line.len() - line.trim_start().len();
        let start = if is_first { within(span.start) } else { indent };
        let end = within(span.end).min(line.trim_end().len()).max(start);

        let before = line.char_indices().take_while(|(at, _)| *at < start);
        let before = before.count();
        let fits = before + LEAD < MAX_WIDTH || line.chars().nth(MAX_WIDTH).is_none();
        let skipped = if fits { 0 } else { before - LEAD };
        let mut text = String::from(if fits { "" } else { "…" });
        let mut column = usize::from(!fits);
        let mut marked = column..column;
        let mut characters = line.char_indices().skip(skipped);
        for (at, c) in characters.by_ref().take(MAX_WIDTH) {
            if c == '\t' {
                let width = TAB_WIDTH - column % TAB_WIDTH;
                text.push_str(&" ".repeat(width));
                column += width;
            } else {
                text.push(visible(c));
                column += visible(c).width().unwrap_or(0);
            }
            if at < start {
                marked.start = column;
            }
            if at < end {
                marked.end = column;
            }
        }
        if characters.next().is_some() {
            text.push('…');
        }
        Row { text, marked }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, part: &str) -> Vec<String> {
        let mut sources = Sources::default();
        let file = sources.add(SourceFile::new("a", text));
        let start = text.rfind(part).unwrap();
        let mut page = Page::default();
        let span = Span::new(file, start..start + part.len());
        excerpt(&mut page, &sources, span, Style::new());
        let plain = anstream::adapter::strip_str(&page.to_string()).to_string();
        plain.lines().skip(1).map(|line| line[6..].into()).collect()
    }

    #[test]
    fn carets_line_up_after_tabs_and_wide_characters() {
        assert_eq!(
            shown("\t値 =\t合計", "合計"),
            ["    値 =    合計", "            ^^^^"]
        );
    }

    #[test]
    fn control_characters_are_pictured() {
        assert_eq!(shown("\x1b[2J\u{9b} x", "x"), ["␛[2J\u{fffd} x", "      ^"]);
    }

    #[test]
    fn a_long_line_is_cut_around_the_span() {
        let lines = shown(&format!("{0}x{0}", "-".repeat(1000)), "x");
        assert_eq!(lines[0], format!("…{}x{}…", "-".repeat(40), "-".repeat(79)));
        assert_eq!(lines[1], format!("{}^", " ".repeat(41)));
    }

    #[test]
    fn the_end_of_the_file_gets_a_caret() {
        assert_eq!(shown("a +", ""), ["a +", "   ^"]);
    }

    #[test]
    fn a_long_span_says_where_it_ends() {
        let lines = shown("a b\n  c\nd\ne", "b\n  c\nd\ne");
        assert_eq!(lines, ["a b", "  ^", "  c", "  ^", "d", "^ … to line 4"]);
    }
}
