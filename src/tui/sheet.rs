//! The contents of a pane of prose and values, laid out for its width.

use super::phrase::{FAINT, PLAIN, Phrase, STRONG};
use super::tree::Node;
use crate::eval::Value;

/// The columns before a name, in which a value that has parts says so.
const MARKER_WIDTH: usize = 2;
const GAP: usize = 2;

#[derive(Default)]
pub struct Sheet {
    width: usize,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub phrase: Phrase,
    /// The value that it shows.
    pub node: Option<Node>,
}

impl Sheet {
    pub fn new(width: usize) -> Sheet {
        let lines = Vec::new();
        Sheet { width, lines }
    }

    pub fn node(&self, line: usize) -> Option<&Node> {
        self.lines.get(line)?.node.as_ref()
    }

    pub fn text(&mut self, phrase: Phrase) {
        self.hanging(phrase, 0);
    }

    /// Lines after the first are indented by `hang`.
    pub fn hanging(&mut self, phrase: Phrase, hang: usize) {
        self.add(phrase, hang, None);
    }

    /// Cut to one line.
    pub fn line(&mut self, phrase: Phrase) {
        self.text(phrase.cut(self.width.saturating_sub(2)));
    }

    /// Cut to about two lines.
    pub fn brief(&mut self, phrase: Phrase, hang: usize) {
        self.hanging(phrase.cut(2 * self.width.saturating_sub(2 + hang)), hang);
    }

    fn add(&mut self, phrase: Phrase, hang: usize, node: Option<&Node>) {
        for line in phrase.wrapped(self.width.saturating_sub(2), hang) {
            self.lines.push(Line {
                phrase: Phrase::of(PLAIN, " ").then(line),
                node: node.cloned(),
            });
        }
    }

    pub fn heading(&mut self, title: &str, remark: &str) {
        let mut phrase = Phrase::of("ui.border", "─ ").and("ui.title", title);
        if !remark.is_empty() {
            phrase = phrase.and(FAINT, format_args!(" · {remark}"));
        }
        let rule = "─".repeat(self.width.saturating_sub(phrase.width() + 1));
        let rule = Phrase::of("ui.border", format_args!(" {rule}"));
        self.lines.push(Line {
            phrase: phrase.then(rule).cut(self.width),
            node: None,
        });
    }

    /// Rows of name, type and value. A value that can unfold is cut; any other wraps.
    pub fn table(&mut self, nodes: &[Node]) {
        let name = |node: &Node| {
            let marker = match node.is_unfolded {
                Some(true) => "▾",
                Some(false) => "▸",
                None => "",
            };
            let indent = Phrase::default().padded(MARKER_WIDTH * node.path.1.len());
            let scope = if node.path.1.is_empty() {
                STRONG
            } else {
                PLAIN
            };
            let marker = Phrase::of(FAINT, marker).padded(MARKER_WIDTH);
            indent.then(marker).and(scope, &node.named.name)
        };
        let ty = |node: &Node| Phrase::of("type", &node.named.ty);
        let widest = |cell: &dyn Fn(&Node) -> Phrase, share: usize| {
            let widest = nodes.iter().map(|node| cell(node).width()).max();
            widest.unwrap_or(0).min(self.width * share / 10)
        };
        let types = widest(&ty, 3);
        let names = widest(&name, if types == 0 { 6 } else { 4 });
        let types_end = names + GAP + types + if types == 0 { 0 } else { GAP };
        for node in nodes {
            let row = name(node).cut(names).padded(names + GAP);
            let row = row.then(ty(node).cut(types)).padded(types_end);
            let mut row = row.and(scope(&node.named.value), &node.text);
            if node.is_unfolded.is_some() {
                row = row.cut(self.width.saturating_sub(2));
            }
            self.add(row, types_end, Some(node));
        }
    }
}

fn scope(value: &Value) -> &'static str {
    match value {
        Value::Number(_) => "number",
        Value::Bool(_) | Value::Nil | Value::Quote(_) => "constant",
        Value::Char(_) => "string",
        Value::Seq(items) if matches!(items.first(), Some(Value::Char(_))) => "string",
        _ => PLAIN,
    }
}
