//! `#ifdef`, `#ifndef`, `#else` and `#endif`. No symbol is ever defined.

use super::Input;
use super::token::Token;
use crate::source::{Diagnostic, Span};

struct Conditional {
    opener: Span,
    selected: bool,
}

/// Leaves out the directives, and the branches that they do not select.
pub fn select<'a>(
    input: Input,
    tokens: Vec<Token<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Token<'a>> {
    let mut kept = Vec::with_capacity(tokens.len());
    let mut open: Vec<Conditional> = Vec::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let word = input.written(&token);
        if !token.starts_line || !matches!(word, "#ifdef" | "#ifndef" | "#else" | "#endif") {
            if open.iter().all(|conditional| conditional.selected) {
                kept.push(token);
            }
            continue;
        }
        let span = input.span(&token);
        match (word, open.last_mut()) {
            ("#else", Some(innermost)) => innermost.selected = !innermost.selected,
            ("#endif", Some(_)) => _ = open.pop(),
            ("#else" | "#endif", None) => {
                let message = format!("`{word}` has no `#ifdef` before it");
                diagnostics.push(Diagnostic::error(span, message));
            }
            _ => {
                tokens.next_if(|symbol| !symbol.starts_line);
                open.push(Conditional {
                    opener: span,
                    selected: word == "#ifndef",
                });
            }
        }
    }
    if let Some(unclosed) = open.first() {
        diagnostics.push(Diagnostic::error(unclosed.opener, "this has no `#endif`"));
    }
    kept
}
