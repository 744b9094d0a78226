//! The message for a fault that is no known slip: what could have stood there.

use super::fault::Fault;
use super::outline;
use crate::source::{Diagnostic, Span};
use crate::syntax::token::{ANY_NAME, TokenKind};

/// Longer text is cut short in a message.
const LONGEST_SHOWN: usize = 40;

/// The most alternatives that a message lists.
const MOST_LISTED: usize = 4;

/// A token that starts each kind of phrase, and no kind before it.
const PHRASES: [(&str, &str); 5] = [
    ("skip", "a statement"),
    ("abs", "an expression"),
    ("bool", "a type"),
    ("nil", "a pattern"),
    (ANY_NAME, "a name"),
];

const PUNCTUATION: [&str; 21] = [
    "then", "else", "do", "to", "of", "with", "==", ":=", ":", "::", "in set", "&", "->", "in",
    ",", ")", "]", "}", ";", "=", "(",
];

/// The words inside phrases such as `is not yet specified`.
const INNER_WORDS: [&str; 8] = [
    "not",
    "yet",
    "specified",
    "subclass",
    "responsibility",
    "variables",
    "st",
    "from",
];

/// Text from the model, in backquotes, with nothing that a terminal would act on.
pub fn shown(text: &str) -> String {
    if text == "`" {
        return "a backquote".into();
    }
    let mut shown = String::from('`');
    for c in text.chars().take(LONGEST_SHOWN) {
        match c.is_control() {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    if text.chars().nth(LONGEST_SHOWN).is_some() {
        shown.push('…');
    }
    shown + "`"
}

pub fn unclosed_comment(fault: &Fault) -> Option<Diagnostic> {
    let token = fault
        .tokens
        .get(fault.at)
        .filter(|token| token.kind == TokenKind::UnclosedComment)?;
    let opener = Span::new(fault.input.file, token.start..token.start + "/*".len());
    Some(Diagnostic::error(opener, "this comment has no `*/`"))
}

pub fn explain(fault: &mut Fault) -> Diagnostic {
    if let Some(error) = unclosed_comment(fault) {
        return error;
    }
    let (span, token) = (fault.span(fault.at), fault.tokens.get(fault.at));
    let found = match token.filter(|token| !token.is_supplied()) {
        Some(token) if token.kind == TokenKind::UnclosedText => {
            return Diagnostic::error(span, "this text has no closing `\"`");
        }
        Some(_) => shown(fault.written(fault.at)),
        None => "the end of the text".into(),
    };
    let expected = alternatives(fault);
    let message = match expected.split_last() {
        None => format!("{found} is not expected here"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, others)) => format!("expected {} or {last}, found {found}", others.join(", ")),
    };
    Diagnostic {
        hint: hint(fault, &expected).map(String::from),
        ..Diagnostic::error(span, message)
    }
}

fn alternatives(fault: &mut Fault) -> Vec<String> {
    if let Some(part) = part_of_frame(fault) {
        return vec![part.into()];
    }
    // After a whole expression or type, what may continue it goes without saying.
    let (after_expression, after_type) = (fault.accepts("and"), fault.accepts("+>"));
    let phrase = PHRASES
        .into_iter()
        .find(|(sample, _)| fault.accepts(sample));
    let mut expected = Vec::new();
    if let Some((_, phrase)) = phrase {
        expected.push(phrase.to_string());
        if !after_expression && !after_type {
            return expected;
        }
    }
    for word in PUNCTUATION {
        let continues = match word {
            "=" | "in set" => after_expression,
            "(" => after_expression || after_type,
            "->" => after_type,
            _ => false,
        };
        if !continues && fault.accepts(word) {
            expected.push(format!("`{word}`"));
        }
    }
    if expected.is_empty() {
        let next_word = INNER_WORDS.into_iter().find(|word| fault.accepts(word));
        expected.extend(next_word.map(|word| format!("`{word}`")));
    }
    let innermost = fault
        .place
        .open
        .last()
        .map(|&opener| fault.spelling(opener));
    if innermost.map(outline::closer) == Some("end") && fault.accepts("end") {
        expected.push("`end`".into());
    }
    expected.truncate(MOST_LISTED);
    if after_expression || after_type {
        expected.push("an operator".into());
    }
    expected
}

fn part_of_frame(fault: &mut Fault) -> Option<&'static str> {
    let classes = fault.input.language.dialect.has_classes();
    match (fault.place.unit, fault.place.section) {
        (None, None) if classes => Some("`class`"),
        (None, None) if fault.at == 0 => Some("`module`, or a heading such as `functions`"),
        (None, None) => Some("`module`"),
        (_, Some(_)) if fault.at == fault.place.start && fault.accepts("types") => {
            Some("a definition")
        }
        (_, Some(_)) => None,
        (Some(_), None) if fault.place.in_interface => {
            (fault.spelling(fault.at - 1) == "all").then_some("`exports` or `definitions`")
        }
        (Some(_), None) => fault
            .accepts("types")
            .then_some("a heading such as `functions`"),
    }
}

fn hint(fault: &Fault, expected: &[String]) -> Option<&'static str> {
    let expects = |phrase: &str| expected.first().is_some_and(|first| first == phrase);
    let found = fault.spelling(fault.at);
    let after_bracket = fault
        .back(1)
        .is_some_and(|index| fault.spelling(index) == "[");
    let after_name = fault
        .back(2)
        .is_some_and(|index| fault.tokens[index].is_name());
    Some(match found {
        "return" | "skip" | "while" | "for" | "dcl" if expects("an expression") => {
            "only an operation has statements; a function's body is just its value"
        }
        "dcl" => "`dcl` comes first in a block: `(dcl x : nat := 0; …)`",
        "#" if fault.written(fault.at) == "#" => "a comment starts with `--`",
        _ if found.starts_with('\'') => {
            "single quotes hold one character; text takes double quotes"
        }
        _ if expects("a type") && after_bracket && after_name => {
            "an element is selected with round brackets, as in `s(1)`"
        }
        _ => return None,
    })
}
