//! The filter's language: words, `field:value`, ranges of numbers, and `!` for not.

use std::ops::RangeInclusive;

use super::board::{Board, Standing};
use crate::check::STRATEGIES;
use crate::pog::Kind;

/// An obligation is shown if it passes every term.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    text: String,
    terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
struct Term {
    is_negated: bool,
    test: Test,
}

#[derive(Clone, Debug, PartialEq)]
enum Test {
    Text(String),
    Numbers(Vec<RangeInclusive<usize>>),
    Status(Vec<Standing>),
    Kind(Vec<Kind>),
    Module(Vec<String>),
    Strategy(Vec<String>),
}

impl Filter {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn shows(&self, board: &Board, index: usize) -> bool {
        let passes = |term: &Term| term.test.passes(board, index) != term.is_negated;
        self.terms.iter().all(passes)
    }
}

impl Test {
    fn passes(&self, board: &Board, index: usize) -> bool {
        let (revision, entry) = (&board.revision, &board.entries[index]);
        let obligation = &revision.obligations[index];
        match self {
            Test::Text(text) => {
                revision.labels[index].words.contains(text)
                    || entry.standing().word().starts_with(text)
            }
            Test::Numbers(ranges) => ranges.iter().any(|it| it.contains(&obligation.number())),
            Test::Status(standings) => standings.contains(&entry.standing()),
            Test::Kind(kinds) => kinds.contains(&obligation.kind),
            Test::Module(names) => {
                let module = revision.model()[obligation.module].name.to_lowercase();
                names.iter().any(|name| module.contains(name))
            }
            Test::Strategy(names) => entry
                .strategy()
                .is_some_and(|it| names.iter().any(|name| name == it)),
        }
    }
}

impl Filter {
    /// `own` are the names of the user's strategies.
    pub fn parse(text: &str, own: &[&str]) -> Result<Filter, String> {
        let strategies = [STRATEGIES, own].concat();
        let mut is_quoted = false;
        let lower = text.to_lowercase();
        let words = lower.split(|c: char| {
            is_quoted ^= c == '"';
            c.is_whitespace() && !is_quoted
        });
        let terms: Result<_, _> = words
            .filter(|it| !it.is_empty())
            .map(|it| term(it, &strategies))
            .collect();
        Ok(Filter {
            text: text.trim().to_owned(),
            terms: terms?,
        })
    }
}

fn term(word: &str, strategies: &[&str]) -> Result<Term, String> {
    let rest = word.strip_prefix('!');
    let (is_negated, word) = (rest.is_some(), rest.unwrap_or(word));
    let bare = word.replace('"', "");
    let is_numeric = |c: char| c.is_ascii_digit() || "#-.,".contains(c);
    let test = match bare.split_once(':') {
        _ if word.is_empty() => return Err("`!` needs a term after it".into()),
        _ if word.starts_with('"') => Test::Text(bare),
        Some((name, values)) => field(name, values, strategies)?,
        None if word.chars().all(is_numeric) => {
            Test::Numbers(word.split(',').map(range).collect::<Result<_, _>>()?)
        }
        None => Test::Text(bare),
    };
    Ok(Term { is_negated, test })
}

fn field(name: &str, values: &str, strategies: &[&str]) -> Result<Test, String> {
    let spaced = |text: &str| text.replace(['-', '_'], " ");
    let starts = |known: &str, value: &str| known.starts_with(value);
    match name {
        "status" => choose(values, &Standing::ALL, |it, value| starts(it.word(), value))
            .map(Test::Status)
            .ok_or_else(|| takes(name, &Standing::ALL.map(Standing::word))),
        "strategy" => choose(values, strategies, |it, value| {
            starts(&it.to_lowercase(), value)
        })
        .map(|names| Test::Strategy(names.into_iter().map(String::from).collect()))
        .ok_or_else(|| takes(name, strategies)),
        "kind" => choose(values, Kind::ALL, |it, value| {
            spaced(it.name()).contains(&spaced(value))
        })
        .map(Test::Kind)
        .ok_or("`kind:` takes part of a kind's name, such as `map-apply` or `subtype`".into()),
        "module" if values.split(',').any(str::is_empty) => {
            Err("`module:` takes part of the name of a module or class".into())
        }
        "module" => Ok(Test::Module(values.split(',').map(String::from).collect())),
        _ => Err(format!(
            "there is no field `{name}:`; try status:, kind:, module: or strategy:"
        )),
    }
}

fn takes(field: &str, values: &[&str]) -> String {
    format!("`{field}:` takes {}", values.join(", "))
}

/// All that the values name, unless one of them names nothing.
fn choose<T: Copy>(values: &str, known: &[T], names: impl Fn(T, &str) -> bool) -> Option<Vec<T>> {
    let named = |value: &str| {
        let found = Vec::from_iter(known.iter().copied().filter(|it| names(*it, value)));
        (!value.is_empty() && !found.is_empty()).then_some(found)
    };
    let all: Option<Vec<_>> = values.split(',').map(named).collect();
    Some(all?.concat())
}

fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let bare = text.replace('#', "").replace("..", "-");
    let bound = |digits: &str, open| match digits {
        "" if bare.len() > 1 => Some(open),
        _ => digits.parse().ok(),
    };
    let (first, last) = bare.split_once('-').unwrap_or((&bare, &bare));
    match bound(first, 1).zip(bound(last, usize::MAX)) {
        Some((first, last)) if first <= last => Ok(first..=last),
        Some(_) => Err(format!("the range `{text}` runs backwards")),
        None => Err(format!("`{text}` is not a number, or a range such as 3-9")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Status;

    fn tests(text: &str) -> Vec<Test> {
        let terms = Filter::parse(text, &[]).unwrap().terms;
        terms.into_iter().map(|term| term.test).collect()
    }

    #[test]
    fn terms_may_be_short_quoted_or_listed() {
        let failed = Standing::Is(Status::Failed);
        assert_eq!(
            tests(r#"Status:f,ac kind:"map apply" kind:non-z #3,7..9,12- "a:b c""#),
            [
                Test::Status(vec![failed, Standing::Accepted]),
                Test::Kind(vec![Kind::MapApply]),
                Test::Kind(vec![Kind::NonZero]),
                Test::Numbers(vec![3..=3, 7..=9, 12..=usize::MAX]),
                Test::Text("a:b c".into()),
            ]
        );
    }

    #[test]
    fn a_faulty_filter_says_why() {
        for (text, why) in [
            ("status:broken", "takes failed, maybe"),
            ("kind:", "part of a kind's name"),
            ("colour:red", "no field `colour:`"),
            ("9-3", "runs backwards"),
            ("1-2-3", "not a number"),
            ("x !", "needs a term"),
        ] {
            assert!(
                Filter::parse(text, &[]).unwrap_err().contains(why),
                "{text}"
            );
        }
    }
}
