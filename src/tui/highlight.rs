//! Gives each stretch of VDM its theme scope, by the grammar's highlight query.

use std::ops::Range;
use std::sync::LazyLock;

use tree_sitter_highlight::{HighlightConfiguration, HighlightEvent, Highlighter};

use super::phrase::{PLAIN, Phrase};
use crate::source::SourceFile;

const PROSE: &str = "prose";
/// The grammar reads documents, so an expression needs one around it.
const EXPRESSION_PREFIX: &str = "values - = ";

/// Every capture's name is a scope.
static QUERY: LazyLock<Option<(HighlightConfiguration, Vec<String>)>> = LazyLock::new(|| {
    let (language, query) = (tree_sitter_vdm::LANGUAGE, tree_sitter_vdm::HIGHLIGHTS_QUERY);
    let mut query = HighlightConfiguration::new(language.into(), "vdm", query, "", "").ok()?;
    let scopes = Vec::from_iter(query.names().iter().map(|name| name.to_string()));
    query.configure(&scopes);
    Some((query, scopes))
});

/// Ascending, disjoint ranges of bytes.
#[derive(Debug, Default)]
pub struct Highlights(Vec<(Range<usize>, &'static str)>);

impl Highlights {
    pub fn of(code: &str) -> Highlights {
        let Some((query, scopes)) = &*QUERY else {
            return Highlights::default();
        };
        let mut highlighter = Highlighter::new();
        let events = highlighter.highlight(query, code.as_bytes(), None, None, |_| None);
        let (mut open, mut ranges) = (Vec::new(), Vec::new());
        for event in events.into_iter().flatten().map_while(Result::ok) {
            match event {
                HighlightEvent::HighlightStart(scope) => open.push(scopes[scope.0].as_str()),
                HighlightEvent::HighlightEnd => drop(open.pop()),
                HighlightEvent::Source { start, end } => {
                    ranges.extend(open.last().map(|scope| (start..end, *scope)));
                }
            }
        }
        Highlights(ranges)
    }

    fn scope(&self, offset: usize) -> &'static str {
        let index = self.0.partition_point(|(range, _)| range.end <= offset);
        let found = self.0.get(index).filter(|(it, _)| it.contains(&offset));
        found.map_or(PLAIN, |(_, scope)| scope)
    }

    /// At most so many characters of a line, with marks over some bytes of the file. The first
    /// mark that covers a character wins.
    pub fn line(
        &self,
        file: &SourceFile,
        line: u32,
        limit: usize,
        marks: &[(Range<usize>, &'static str)],
    ) -> Phrase {
        let (start, text) = (file.line_range(line).start, file.line(line));
        let indent = text.len() - text.trim_start().len();
        let mut phrase = Phrase::default();
        for (column, c) in text.trim_end().char_indices().take(limit) {
            let at = start + column;
            let is_prose = file.code().as_bytes()[at] != file.text().as_bytes()[at];
            let scope = if is_prose { PROSE } else { self.scope(at) };
            let mark = marks
                .iter()
                .find(|(bytes, _)| column >= indent && bytes.contains(&at));
            phrase.push(c, (scope, mark.map_or(PLAIN, |(_, mark)| mark)));
        }
        phrase
    }
}

/// The lines of an expression, highlighted.
pub fn expression(text: &str) -> Vec<Phrase> {
    let highlights = Highlights::of(&format!("{EXPRESSION_PREFIX}{text}"));
    let mut lines = vec![Phrase::default()];
    for (at, c) in text.char_indices() {
        match lines.last_mut() {
            Some(line) if c != '\n' => {
                line.push(c, (highlights.scope(EXPRESSION_PREFIX.len() + at), PLAIN));
            }
            _ => lines.push(Phrase::default()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_is_highlighted_line_by_line() {
        let lines = expression("forall x: nat &\n  x > 10");
        let scope = |line: usize, word: &str| {
            let run = lines[line].runs().find(|(text, _)| text == word);
            run.and_then(|(_, (scope, _))| scope.split('.').next())
        };
        assert_eq!(scope(0, "forall"), Some("keyword"));
        assert_eq!(scope(0, "nat"), Some("type"));
        assert_eq!(scope(1, "10"), Some("number"));
    }
}
