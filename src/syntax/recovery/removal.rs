//! Takes out what cannot be mended, and no more.

use super::head::{Head, defined_names, head_at};
use super::outline::{self, Place, spelling};
use crate::syntax::Input;
use crate::syntax::ast::{Definition, DefinitionKind, Modifiers};
use crate::syntax::token::Token;

/// Removes the definition or clause with a fault at `at`. A definition leaves its names behind.
pub fn remove(
    input: Input,
    tokens: &mut Vec<Token>,
    place: &Place,
    at: usize,
) -> Option<Definition> {
    if place.section.is_none() {
        remove_from_frame(tokens, place, at);
        return None;
    }
    let start = place.start;
    let end = (start + 1..tokens.len()).find(next_definition(input, tokens, place, at));
    let removed = &tokens[start..end.unwrap_or(tokens.len())];
    let definition = removed
        .first()
        .zip(removed.last())
        .map(|(first, last)| Definition {
            kind: DefinitionKind::Invalid(defined_names(
                input,
                removed,
                place.section_word(tokens),
            )),
            modifiers: Modifiers::default(),
            span: input.span(first).to(input.span(last)),
        });
    match end {
        Some(end) => {
            // An empty section keeps a flat file's unit, and its successor's context.
            let heading = if place.section == Some(start) {
                "types"
            } else {
                ""
            };
            let offset = tokens[start].start;
            tokens.splice(start..end, Token::supplied(heading, offset));
        }
        None => remove_rest(tokens, place),
    }
    definition
}

/// Removes everything from the definition at `place` on, and closes its unit.
pub fn remove_rest(tokens: &mut Vec<Token>, place: &Place) {
    let offset = tokens.last().map_or(0, |token| token.end);
    tokens.truncate(place.start);
    if place.section.is_some() && place.unit.is_some() {
        tokens.extend(Token::supplied("end name", offset));
    }
}

/// Whether the token starts a section or a unit, or is the `end` of this unit.
fn is_landmark(tokens: &[Token], place: &Place, index: usize) -> bool {
    let word = spelling(tokens, index);
    let ends_unit =
        |unit| word == "end" && spelling(tokens, index + 1) == spelling(tokens, unit + 1);
    let stands_apart = tokens[index].starts_line || spelling(tokens, index.wrapping_sub(1)) == ";";
    let is_heading = (outline::starts_section(word) || outline::starts_unit(word))
        && stands_apart
        && !outline::is_used_as_name(tokens, index);
    is_heading || place.unit.is_some_and(ends_unit)
}

/// A test for where the next definition starts, to be given the indices in order.
fn next_definition(
    input: Input,
    tokens: &[Token],
    place: &Place,
    at: usize,
) -> impl FnMut(&usize) -> bool {
    let margin = tokens
        .get(place.start)
        .map_or(0, |first| indentation(input, first));
    let section = place.section_word(tokens);
    // A missing bracket shows only some way into the definition that follows.
    let line_start = tokens[..at]
        .iter()
        .rposition(|token| token.starts_line)
        .unwrap_or(0);
    let mut nesting = Place::default();
    move |&index| {
        nesting.nest(tokens, index - 1);
        let token = &tokens[index];
        let separated = spelling(tokens, index - 1) == ";" && nesting.open.is_empty();
        let aligned = token.starts_line && indentation(input, token) <= margin;
        let head = || head_at(tokens, index, section);
        index >= line_start
            && ((index >= at && is_landmark(tokens, place, index))
                || (separated && head() >= Head::Possible)
                || (aligned && head() == Head::Clear))
    }
}

fn indentation(input: Input, token: &Token) -> usize {
    let before = &input.code[..token.start];
    let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
    line.len() - line.trim_start().len()
}

/// Outside any section: between units, in a class's first line, or in a module's interface.
fn remove_from_frame<'a>(tokens: &mut Vec<Token<'a>>, place: &Place, at: usize) {
    let unnamed = place.unit.filter(|&unit| at <= unit + 1);
    if place.unit.is_none() || unnamed.is_some() {
        let start = unnamed.unwrap_or(at);
        let is_flat = start == 0
            && unnamed.is_none()
            && spelling(tokens, tokens.len().wrapping_sub(2)) != "end";
        let end = (start + 1..tokens.len()).find(|&index| {
            is_landmark(tokens, place, index)
                && (is_flat || outline::starts_unit(spelling(tokens, index)))
        });
        tokens.drain(start..end.unwrap_or(tokens.len()));
        return;
    }
    let clause = |index| matches!(spelling(tokens, index), "imports" | "exports" | "is");
    let header = place.start + 2..at;
    let start = match place.in_interface || spelling(tokens, header.start) == "is" {
        true => header.rev().find(|&index| clause(index)).unwrap_or(at),
        false => at,
    };
    let end = (at.max(start + 1)..tokens.len()).find(|&index| match spelling(tokens, index) {
        "imports" | "exports" | "definitions" => place.in_interface,
        word => {
            is_landmark(tokens, place, index)
                && !(place.in_interface && outline::starts_section(word))
        }
    });
    let offset = tokens
        .get(start)
        .or(tokens.last())
        .map_or(0, |token| token.start);
    let mut widest: Vec<Token<'a>> =
        widest_clause(&tokens[start..end.unwrap_or(tokens.len())], offset);
    if end.is_none() {
        widest.extend(Token::supplied("end name", offset));
    }
    tokens.splice(start..end.unwrap_or(tokens.len()), widest);
}

/// Imports or exports everything, so that a broken clause causes no further errors.
fn widest_clause<'a>(clause: &[Token<'a>], offset: usize) -> Vec<Token<'a>> {
    let words = |words| Token::supplied(words, offset);
    match spelling(clause, 0) {
        "exports" => words("exports all").collect(),
        "imports" => {
            let sources = clause
                .windows(2)
                .filter(|pair| pair[0].spelling == "from" && pair[1].is_name());
            let imports =
                sources.map(|pair| words("imports from").chain([pair[1]]).chain(words("all")));
            imports.flatten().collect()
        }
        _ => Vec::new(),
    }
}
