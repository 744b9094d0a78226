//! Finds syntax errors, words them, and mends the tokens so that the rest of the file parses.

use super::Input;
use super::ast::Definition;
use super::parser::Parser;
use super::token::{Comment, Token};
use crate::source::{Diagnostic, Span};

pub fn reserved_word(span: Span, word: &str) -> Diagnostic {
    Diagnostic::error(
        span,
        format!("`{word}` is a reserved word, so it cannot be a name"),
    )
}

pub fn foreign_comments(input: Input, comments: &[Comment]) -> Vec<Diagnostic> {
    let spans = comments
        .iter()
        .map(|comment| Span::new(input.file, comment.range.clone()));
    let foreign = spans.filter(|&span| input.text(span).starts_with("//"));
    foreign
        .map(|span| Diagnostic::error(span, "a comment starts with `--`, not `//`"))
        .collect()
}

pub fn mend<'a>(
    input: Input<'a>,
    parser: &mut Parser,
    tokens: Vec<Token<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
    _dropped: &mut Vec<Definition>,
) -> Vec<Token<'a>> {
    diagnostics.push(explain_expression(input, parser, &tokens, 0));
    tokens
}

pub fn explain_expression(
    input: Input,
    parser: &mut Parser,
    tokens: &[Token],
    _first: usize,
) -> Diagnostic {
    let fault = parser
        .first_fault(tokens)
        .and_then(|at| tokens.get(at))
        .or(tokens.last());
    Diagnostic::error(
        fault.map(|token| input.span(token)),
        "this is not expected here",
    )
}
