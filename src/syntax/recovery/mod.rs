//! Finds syntax errors, words them, and mends the tokens so that the rest of the file parses.
//!
//! At the first token that cannot be right, each likely slip is undone on trial. The one that lets
//! parsing get furthest names the mistake. If none helps, the definition is left out.

mod expected;
mod fault;
mod frame;
mod head;
mod outline;
mod removal;
mod slips;

use super::Input;
use super::ast::Definition;
use super::parser::Parser;
use super::token::{self, Comment, Token, TokenKind};
use crate::source::{Diagnostic, Span};
use fault::Fault;
use outline::Place;

/// After this many mistakes, the rest of a file is not read.
const MAX_MISTAKES: usize = 100;

/// After this many mendings that get no further, the rest of a file is not read either.
const MAX_STALLS: usize = 3;

pub fn reserved_word(span: Span, word: &str) -> Diagnostic {
    let message = format!("`{word}` is a reserved word, so it cannot be a name");
    Diagnostic::error(span, message).with_hint(format!("choose another, such as `{word}'`"))
}

/// One error for each run of `//` comments.
pub fn foreign_comments(input: Input, comments: &[Comment]) -> Vec<Diagnostic> {
    let runs = comments.chunk_by(|one, next| one.before == next.before);
    let starts = runs.filter_map(|run| {
        let mut starts = run.iter().map(|comment| comment.range.start);
        starts.find(|&start| input.code[start..].starts_with("//"))
    });
    let spans = starts.map(|start| Span::new(input.file, start..start + "//".len()));
    let error = |span| Diagnostic::error(span, "a comment starts with `--`, not `//`");
    spans.take(MAX_MISTAKES).map(error).collect()
}

/// Words the error in an expression, which starts at `tokens[first]`.
pub fn explain_expression(
    input: Input,
    parser: &mut Parser,
    tokens: &[Token],
    first: usize,
) -> Diagnostic {
    let at = parser.first_fault(tokens).unwrap_or(tokens.len());
    let mut fault = Fault::new(input, parser, tokens, at.max(first));
    let mut candidates = slips::within_definition(&fault);
    candidates.retain(|slip| slip.edit.words != ";");
    let named = fault.likeliest(candidates).and_then(|slip| slip.diagnostic);
    named.unwrap_or_else(|| expected::explain(&mut fault))
}

/// Reports the mistakes in `tokens`, and gives tokens that parse. The definitions that had to be
/// left out go to `dropped`.
pub fn mend<'a>(
    input: Input<'a>,
    parser: &mut Parser,
    tokens: Vec<Token<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
    dropped: &mut Vec<Definition>,
) -> Vec<Token<'a>> {
    let mut mender = Mender {
        input,
        parser,
        tokens,
        diagnostics,
        dropped,
    };
    let mut settled = Place::default();
    let (mut furthest, mut stalls) = (0, 0);
    for mistakes in 0.. {
        let Some(at) = mender.next_fault(&settled) else {
            break;
        };
        settled = Place::of(&mender.tokens, at);
        let offset = mender
            .tokens
            .get(at)
            .map_or(input.code.len(), |token| token.start);
        stalls = if offset > furthest { 0 } else { stalls + 1 };
        furthest = furthest.max(offset);
        let reason = mender.reason_to_stop(at, mistakes);
        if reason.is_some() || stalls > MAX_STALLS {
            mender.diagnostics.extend(reason);
            removal::remove_rest(&mut mender.tokens, &settled);
            break;
        }
        mender.mend_at(at);
    }
    mender.tokens
}

struct Mender<'a, 'b> {
    input: Input<'a>,
    parser: &'b mut Parser,
    tokens: Vec<Token<'a>>,
    diagnostics: &'b mut Vec<Diagnostic>,
    dropped: &'b mut Vec<Definition>,
}

impl<'a> Mender<'a, '_> {
    /// Reads on from the last mistake, as what lies before it is sound.
    fn next_fault(&mut self, settled: &Place) -> Option<usize> {
        let mut rest = settled.context(&self.tokens);
        let context = rest.len();
        rest.extend(self.tokens.iter().skip(settled.previous));
        let at = self.parser.first_fault(&rest)?;
        let at = (settled.previous + at.saturating_sub(context)).min(self.tokens.len());
        Some(at - usize::from(self.follows_mistaken_keyword(at)))
    }

    /// The grammar takes `class` or `instance` for a name where only a name can stand, and stops at
    /// the word after it. The keyword is then the real fault.
    fn follows_mistaken_keyword(&self, at: usize) -> bool {
        let (Some(before), Some(token)) =
            (self.tokens.get(at.wrapping_sub(1)), self.tokens.get(at))
        else {
            return false;
        };
        (before.spelling, token.spelling) == ("instance", "variables")
            || (outline::starts_unit(before.spelling) && token.is_name())
    }

    fn reason_to_stop(&mut self, at: usize, mistakes: usize) -> Option<Diagnostic> {
        let fault = Fault::new(self.input, self.parser, &self.tokens, at);
        if mistakes == MAX_MISTAKES {
            let message = "there are too many syntax errors; the file is read no further";
            return Some(Diagnostic::error(fault.span(at), message));
        }
        expected::unclosed_comment(&fault).or_else(|| slips::foreign_unit(&fault))
    }

    fn mend_at(&mut self, at: usize) {
        let mut fault = Fault::new(self.input, self.parser, &self.tokens, at);
        let place = fault.place.clone();
        let in_doubt = fault.follows_mending();
        let mut candidates = frame::slips(&fault);
        candidates.extend(slips::within_definition(&fault));
        if in_doubt {
            candidates.iter_mut().for_each(slips::Slip::demand_proof);
        }
        if let Some(slip) = fault.likeliest(candidates) {
            let diagnostic = slip
                .diagnostic
                .unwrap_or_else(|| expected::explain(&mut fault));
            let repeated = |other: &Diagnostic| other.message == diagnostic.message;
            if !(slip.once && self.diagnostics.iter().any(repeated)) {
                self.diagnostics.push(diagnostic);
            }
            slip.edit.apply(&mut self.tokens, 0);
            return;
        }
        let diagnostic = expected::explain(&mut fault);
        if self.close_runaway_text(place.start, at) {
            return;
        }
        if !in_doubt {
            self.diagnostics.push(diagnostic);
        }
        self.dropped
            .extend(removal::remove(self.input, &mut self.tokens, &place, at));
    }

    /// A text of several lines before a fault may have lost its closing quote, which turns
    /// the rest of the file inside out. If so, ends it with its line and scans the rest again.
    fn close_runaway_text(&mut self, start: usize, at: usize) -> bool {
        let input = self.input;
        let runs_away =
            |token: &Token| token.kind == TokenKind::Text && input.written(token).contains('\n');
        let Some(index) = (start..=at).find(|&index| self.tokens.get(index).is_some_and(runs_away))
        else {
            return false;
        };
        let text = self.tokens[index];
        let line_end = text.start + token::line_length(input.written(&text));
        let mut rescanned = token::scan(input, text.start..line_end).0;
        rescanned
            .iter_mut()
            .for_each(|unclosed| unclosed.starts_line = text.starts_line);
        rescanned.extend(token::scan(input, line_end..input.code.len()).0);
        let oddities = |tokens: &[Token]| {
            let odd = |token: &&Token| runs_away(token) || token.kind == TokenKind::UnclosedText;
            tokens.iter().filter(odd).count()
        };
        let is_better = oddities(&rescanned) <= oddities(&self.tokens[index..]);
        if is_better {
            self.tokens.splice(index.., rescanned);
        }
        is_better
    }
}
