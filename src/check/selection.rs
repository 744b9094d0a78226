//! Picks obligations by number, by range, or by a pattern for their names.

use std::ops::RangeInclusive;
use std::str::FromStr;

use regex::Regex;

use crate::pog::{Obligation, Obligations};
use crate::source::Diagnostic;
use crate::types::Model;

/// One way to name some obligations.
#[derive(Clone, Debug)]
pub enum Selector {
    Numbers(RangeInclusive<usize>),
    /// As it was typed, and as it must match a whole name.
    Pattern(String, Regex),
}

impl FromStr for Selector {
    type Err = String;

    fn from_str(text: &str) -> Result<Selector, String> {
        // No name starts with a digit.
        if !text.starts_with(|c: char| c.is_ascii_digit() || c == '#') {
            let whole = Regex::new(text).and_then(|_| Regex::new(&format!("^(?:{text})$")));
            let whole = whole.map_err(|_| {
                format!("`{text}` is not a regular expression; `.*` stands for any text")
            })?;
            return Ok(Selector::Pattern(text.to_owned(), whole));
        }
        let number = |part: &str| part.trim().trim_start_matches('#').parse::<usize>().ok();
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        match number(first).zip(number(last)) {
            Some((0, _)) => Err("obligations count from 1".to_owned()),
            Some((first, last)) if first <= last => Ok(Selector::Numbers(first..=last)),
            Some(_) => Err(format!("the range `{text}` runs backwards")),
            None => Err(format!(
                "`{text}` is neither a number nor a range such as `2-5`"
            )),
        }
    }
}

impl Selector {
    /// Several, with commas between them. A comma inside a pattern's brackets is the pattern's.
    pub fn list(text: &str) -> Result<Vec<Selector>, String> {
        let (mut depth, mut is_escaped) = (0_usize, false);
        let parts = text.split(|c| {
            match c {
                _ if std::mem::take(&mut is_escaped) => {}
                '\\' => is_escaped = true,
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => return c == ',' && depth == 0,
            }
            false
        });
        parts.map(str::parse).collect()
    }

    fn takes(&self, index: usize, obligation: &Obligation, model: &Model) -> bool {
        match self {
            Selector::Numbers(numbers) => numbers.contains(&(index + 1)),
            Selector::Pattern(_, pattern) => {
                let (module, name) = (&model[obligation.module].name, &obligation.definition);
                let names: [&str; 3] = [module, name, &format!("{module}`{name}")];
                names.iter().any(|name| pattern.is_match(name))
            }
        }
    }

    /// The indices that any selector takes, in order, or all if there is none. A selector that
    /// takes nothing is an error, since a slip would otherwise pass for success.
    pub fn indices(all: &[Selector], obligations: &Obligations) -> Result<Vec<usize>, Diagnostic> {
        let (listed, model) = (obligations.listed(), &*obligations.model);
        let takes =
            |selector: &Selector, index: usize| selector.takes(index, &listed[index], model);
        let is_idle = |it: &&Selector| !(0..listed.len()).any(|index| takes(it, index));
        let message = match all.iter().find(is_idle) {
            Some(Selector::Numbers(numbers)) => {
                let (number, count) = (numbers.start(), listed.len());
                format!("there is no obligation {number}: the model has {count}")
            }
            Some(Selector::Pattern(text, _)) => {
                format!("no obligation is in a definition or module that matches `{text}`")
            }
            None => {
                let is_taken = |at: &usize| all.is_empty() || all.iter().any(|it| takes(it, *at));
                return Ok((0..listed.len()).filter(is_taken).collect());
            }
        };
        Err(Diagnostic::error(None, message).with_hint("`pog` lists them"))
    }
}
