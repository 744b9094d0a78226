//! A token that cannot be right, and trials of edits around it.

use super::head::{Head, head_at};
use super::outline::{self, Place};
use super::slips::{Evidence, Slip};
use crate::source::Span;
use crate::syntax::Input;
use crate::syntax::parser::Parser;
use crate::syntax::token::Token;

/// How many tokens past a fault a trial reads. An edit that gets so far is taken to be right.
pub const HORIZON: usize = 40;

/// How many tokens the trials of one file may read in all. Past that, messages are plainer.
const TRIAL_BUDGET: usize = 400_000;

/// Replaces `removed` tokens, from the index `at`, by the space-separated `words`.
#[derive(Clone, Copy, Debug)]
pub struct Edit<'a> {
    pub at: usize,
    pub removed: usize,
    pub words: &'a str,
    /// Whether the definition that it falls in is set aside.
    pub spoils: bool,
}

impl<'a> Edit<'a> {
    pub fn insert(at: usize, words: &'a str) -> Edit<'a> {
        Edit {
            at,
            removed: 0,
            words,
            spoils: true,
        }
    }

    pub fn replace(at: usize, words: &'a str) -> Edit<'a> {
        Edit {
            removed: 1,
            ..Edit::insert(at, words)
        }
    }

    /// `tokens` may be an extract, whose index 0 has the index `origin` in the whole.
    pub fn apply(self, tokens: &mut Vec<Token<'a>>, origin: isize) {
        let at = self.at.saturating_add_signed(-origin).min(tokens.len());
        let removed = at..(at + self.removed).min(tokens.len());
        let before = at.checked_sub(1).and_then(|index| tokens.get_mut(index));
        let after = before.as_ref().map_or(0, |token| token.end);
        if let Some(before) = before.filter(|token| !outline::starts_section(token.spelling)) {
            // A removal leaves no token of its own to bear the mark.
            before.mended |= self.spoils && self.words.is_empty();
        }
        let replaced = tokens[removed.clone()].first().copied();
        let mut supplied: Vec<Token> = Token::supplied(self.words, after).collect();
        for token in &mut supplied {
            token.mended = self.spoils;
            if let Some(old) = replaced {
                (token.start, token.end, token.starts_line) = (old.start, old.end, old.starts_line);
            }
        }
        tokens.splice(removed, supplied);
    }
}

pub struct Fault<'a, 'b> {
    pub input: Input<'a>,
    parser: &'b mut Parser,
    pub tokens: &'b [Token<'a>],
    /// The token's index; the number of tokens if they stop too soon.
    pub at: usize,
    pub place: Place,
}

impl<'a, 'b> Fault<'a, 'b> {
    pub fn new(
        input: Input<'a>,
        parser: &'b mut Parser,
        tokens: &'b [Token<'a>],
        at: usize,
    ) -> Self {
        Fault {
            input,
            parser,
            tokens,
            at,
            place: Place::of(tokens, at),
        }
    }

    pub fn spelling(&self, index: usize) -> &'a str {
        outline::spelling(self.tokens, index)
    }

    pub fn written(&self, index: usize) -> &'a str {
        self.tokens
            .get(index)
            .map_or("", |token| self.input.written(token))
    }

    /// Of that token, or else of the last before it that is really in the file.
    pub fn span(&self, index: usize) -> Span {
        let mut earlier = self.tokens.iter().take(index + 1);
        let real = earlier.rfind(|token| !token.is_supplied());
        real.map_or(Span::new(self.input.file, 0..0), |token| {
            self.input.span(token)
        })
    }

    /// The index `distance` before the fault, if a trial can edit there.
    pub fn back(&self, distance: usize) -> Option<usize> {
        self.at
            .checked_sub(distance)
            .filter(|&index| index >= self.place.previous)
    }

    /// Whether the token is the first on its line, or past the last.
    pub fn starts_line(&self, index: usize) -> bool {
        self.tokens.get(index).is_none_or(|token| token.starts_line)
    }

    /// The first token on the fault's line, or the first that a trial can edit.
    pub fn line_start(&self) -> usize {
        let first = self.place.previous.min(self.at);
        (first..=self.at)
            .rfind(|&index| self.starts_line(index))
            .unwrap_or(first)
    }

    /// Whether this fault may come of an earlier guess: one in this definition, or one that ended
    /// the definition before too soon.
    pub fn follows_mending(&self) -> bool {
        let Place {
            start, previous, ..
        } = self.place;
        let is_remnant =
            head_at(self.tokens, start, self.place.section_word(self.tokens)) == Head::No;
        let first = if is_remnant { previous } else { start };
        self.tokens
            .iter()
            .take(self.at)
            .skip(first)
            .any(|token| token.mended)
    }

    /// How many more tokens must parse for a slip to be believed.
    fn least_gain(&self, evidence: Evidence) -> usize {
        match evidence {
            Evidence::Token => 1,
            Evidence::Phrase => 2,
            Evidence::Line => {
                let next_line = (1..HORIZON).find(|distance| self.starts_line(self.at + distance));
                next_line.map_or(HORIZON, |distance| distance.max(3))
            }
            Evidence::Horizon => HORIZON,
        }
    }

    /// The slip whose undoing gets furthest; of equals, the first.
    pub fn likeliest(&mut self, slips: Vec<Slip<'a>>) -> Option<Slip<'a>> {
        let (mut best, mut furthest) = (None, 0);
        for slip in slips {
            let gain = self.gain(slip.edit);
            if gain >= self.least_gain(slip.evidence) && gain > furthest {
                (best, furthest) = (Some(slip), gain);
            }
            if furthest == HORIZON {
                break;
            }
        }
        best
    }

    /// Whether `words` could stand where the fault is.
    pub fn accepts(&mut self, words: &'static str) -> bool {
        let edit = Edit::insert(self.at, words);
        let trial = self.trial(edit, self.at);
        self.can_afford()
            && self
                .parser
                .first_fault(&trial)
                .is_none_or(|at| at == trial.len())
    }

    fn can_afford(&self) -> bool {
        self.parser.tokens_probed < TRIAL_BUDGET
    }

    /// How many more tokens parse after the edit, up to [`HORIZON`].
    fn gain(&mut self, edit: Edit<'a>) -> usize {
        if !self.can_afford() {
            return 0;
        }
        let end = self.tokens.len().min(self.at + HORIZON);
        let trial = self.trial(edit, end);
        let Some(stuck) = self.parser.first_fault(&trial) else {
            return HORIZON;
        };
        (end - self.at).saturating_sub(trial.len() - stuck)
    }

    /// The edited tokens up to `end`, with the context that they need.
    fn trial(&self, edit: Edit<'a>, end: usize) -> Vec<Token<'a>> {
        let mut trial = self.place.context(self.tokens);
        let origin = self.place.previous as isize - trial.len() as isize;
        trial.extend(self.tokens.iter().take(end).skip(self.place.previous));
        edit.apply(&mut trial, origin);
        trial
    }
}
