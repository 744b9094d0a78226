//! Where a token is: in which unit, section and definition, and inside which brackets.

use crate::syntax::token::Token;

/// The surroundings of a token. All numbers are indices of tokens.
#[derive(Clone, Debug, Default)]
pub struct Place {
    /// The keyword of the module or class.
    pub unit: Option<usize>,
    /// Whether it is in a module, before `definitions`.
    pub in_interface: bool,
    /// The keyword of the section.
    pub section: Option<usize>,
    /// The start of the definition; outside a section, of the unit or of the gap between units.
    pub start: usize,
    /// The start of the definition before, or `start` if this is its section's first.
    pub previous: usize,
    /// The brackets, and words such as `cases`, that are not closed yet.
    pub open: Vec<usize>,
}

pub fn starts_unit(word: &str) -> bool {
    matches!(word, "module" | "dlmodule" | "class" | "system")
}

pub fn starts_section(word: &str) -> bool {
    matches!(
        word,
        "types"
            | "values"
            | "functions"
            | "operations"
            | "state"
            | "instance"
            | "sync"
            | "thread"
            | "traces"
    )
}

pub fn is_modifier(word: &str) -> bool {
    matches!(
        word,
        "public" | "protected" | "private" | "static" | "pure" | "async"
    )
}

/// What closes a bracket, or a word such as `cases`.
pub fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        "{" => "}",
        "let" | "def" => "in",
        _ => "end",
    }
}

/// Empty past the last token.
pub fn spelling<'a>(tokens: &[Token<'a>], index: usize) -> &'a str {
    tokens.get(index).map_or("", |token| token.spelling)
}

/// Whether the keyword at `index` is followed as only a name would be.
pub fn is_used_as_name(tokens: &[Token], index: usize) -> bool {
    matches!(
        spelling(tokens, index + 1),
        ":" | "::" | "=" | ":=" | "," | ")" | "."
    )
}

impl Place {
    /// The place of `tokens[at]`. The tokens before it must be the start of some document.
    pub fn of(tokens: &[Token], at: usize) -> Place {
        let mut place = Place::default();
        for index in 0..at {
            place.pass(tokens, index, at);
        }
        place
    }

    fn pass(&mut self, tokens: &[Token], index: usize, at: usize) {
        match spelling(tokens, index) {
            word if starts_unit(word) && self.unit.is_none() => {
                *self = Place::default();
                self.unit = Some(index);
                self.in_interface = word.ends_with("module");
                self.begin(index);
            }
            "definitions" => self.in_interface = false,
            word if starts_section(word)
                && !self.in_interface
                && !is_used_as_name(tokens, index) =>
            {
                self.section = Some(index);
                self.open.clear();
                match word {
                    "state" => self.begin(index),
                    "instance" if index + 1 < at => self.begin(index + 2),
                    "instance" => self.begin(index),
                    _ => self.begin(index + 1),
                }
                self.nest(tokens, index);
            }
            "end" if self.open.is_empty() && self.closes_unit(tokens, index, at) => {
                *self = Place::default();
                self.begin(index + 2);
            }
            ";" if self.open.is_empty() && self.separates_definitions(tokens, index) => {
                self.previous = std::mem::replace(&mut self.start, index + 1);
            }
            _ => self.nest(tokens, index),
        }
    }

    fn begin(&mut self, index: usize) {
        (self.start, self.previous) = (index, index);
    }

    /// A stray `end` takes the next word for a unit's name, and the fault comes just after that.
    fn closes_unit(&self, tokens: &[Token], index: usize, at: usize) -> bool {
        let named = self
            .unit
            .is_some_and(|unit| spelling(tokens, unit + 1) == spelling(tokens, index + 1));
        index + 1 < at && (named || index + 2 < at)
    }

    fn separates_definitions(&self, tokens: &[Token], index: usize) -> bool {
        match self.section_word(tokens) {
            "" | "state" | "thread" => false,
            "traces" => matches!(spelling(tokens, index + 2), ":" | "/"),
            _ => true,
        }
    }

    /// Keeps `open` up to date.
    pub fn nest(&mut self, tokens: &[Token], index: usize) {
        let innermost = self.open.last().map(|&opener| spelling(tokens, opener));
        let membership = matches!(spelling(tokens, index + 1), "set" | "seq");
        match (spelling(tokens, index), innermost) {
            ("(" | "[" | "{" | "cases" | "compose" | "let" | "def", _) => self.open.push(index),
            ("state", _) if self.section == Some(index) => self.open.push(index),
            (")" | "]" | "}", _) | ("end", Some("cases" | "compose" | "state")) => {
                _ = self.open.pop()
            }
            ("in", Some("let" | "def")) if !membership => _ = self.open.pop(),
            _ => {}
        }
    }

    /// Empty outside a section.
    pub fn section_word<'a>(&self, tokens: &[Token<'a>]) -> &'a str {
        self.section.map_or("", |index| spelling(tokens, index))
    }

    /// Tokens that stand for everything before `previous`.
    pub fn context<'a>(&self, tokens: &[Token<'a>]) -> Vec<Token<'a>> {
        let Some(section) = self.section else {
            return Vec::new();
        };
        let unit = match self.unit.map(|unit| spelling(tokens, unit)) {
            None => "",
            Some("class" | "system") => "class C",
            Some(_) => "module M definitions",
        };
        let heading_length = if spelling(tokens, section) == "instance" {
            2
        } else {
            1
        };
        let heading = tokens
            .iter()
            .take(self.previous)
            .skip(section)
            .take(heading_length);
        Token::supplied(unit, 0).chain(heading.copied()).collect()
    }
}
