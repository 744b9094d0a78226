//! What the first tokens of a definition tell, without parsing it.

use super::outline::{self, spelling};
use crate::syntax::Input;
use crate::syntax::ast::Ident;
use crate::syntax::token::Token;

/// How much some tokens look like the start of a definition.
#[derive(PartialEq, PartialOrd)]
pub enum Head {
    No,
    Possible,
    Clear,
}

pub fn head_at(tokens: &[Token], index: usize, section: &str) -> Head {
    let Some(first) = tokens.get(index) else {
        return Head::No;
    };
    if outline::is_modifier(spelling(tokens, index.wrapping_sub(1))) {
        return Head::No;
    }
    if outline::is_modifier(first.spelling) {
        return Head::Clear;
    }
    match (section, first.spelling, spelling(tokens, index + 1)) {
        ("sync", "per" | "mutex", _) | ("instance", "inv", _) => Head::Clear,
        _ if section == "values" && !first.is_keyword() && !first.is_name() => Head::Possible,
        _ if !first.is_name() => Head::No,
        ("types", _, "=" | "::") | ("values", _, "=" | ":") => Head::Clear,
        ("functions" | "operations" | "instance" | "traces", _, ":") => Head::Clear,
        ("functions", _, "[") if spelling(tokens, index + 2) == "@" => Head::Clear,
        ("functions" | "operations", _, "(") if has_typed_parameter(&tokens[index..]) => {
            Head::Clear
        }
        ("functions" | "operations", _, "(") if spelling(tokens, index + 2) == ")" => {
            match spelling(tokens, index + 3) {
                ";" | ")" => Head::No,
                _ => Head::Possible,
            }
        }
        ("values", ..) | ("types", _, "==") => Head::Possible,
        _ => Head::No,
    }
}

fn has_typed_parameter(head: &[Token]) -> bool {
    let mut rest = head
        .iter()
        .skip(2)
        .skip_while(|token| token.is_name() || matches!(token.spelling, "," | "-"));
    rest.next().is_some_and(|token| token.spelling == ":")
}

/// The names that a broken definition seems to define.
pub fn defined_names(input: Input, definition: &[Token], section: &str) -> Vec<Ident> {
    let head = definition
        .iter()
        .skip_while(|token| outline::is_modifier(token.spelling));
    let names: Vec<&Token> = match section {
        "sync" | "thread" => Vec::new(),
        "values" => head
            .take_while(|token| !token.spelling.starts_with([':', '=']))
            .collect(),
        "state" => {
            let fields = definition.windows(2).filter(|pair| pair[1].spelling == ":");
            definition
                .get(1)
                .into_iter()
                .chain(fields.map(|pair| &pair[0]))
                .collect()
        }
        _ => head.take(1).collect(),
    };
    let names = names
        .into_iter()
        .filter(|token| token.is_name() && !token.spelling.starts_with("mk_"));
    let ident = |token: &Token| Ident {
        text: input.written(token).into(),
        span: input.span(token),
    };
    names.map(ident).collect()
}
