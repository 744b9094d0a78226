//! What one file chooses, and the part of reading that both of its forms share.

use std::time::Duration;

use super::tree::{Node, Remark};
use crate::check::{STRATEGIES, Status, amounts};
use crate::source::abridged;
use crate::strategy::Tuning;

/// The most characters of a key or a name that a message quotes.
const MAX_QUOTED: usize = 60;

/// A file's settings. Whatever it leaves out or gets wrong is missing.
#[derive(Debug, Default)]
pub struct Choices {
    pub timeout: Option<Duration>,
    /// How the timeout was read, if it has no unit.
    pub timeout_reading: Option<Remark>,
    pub size: Option<usize>,
    pub seed: Option<u64>,
    pub jobs: Option<usize>,
    pub audit: Option<bool>,
    pub fail_on: Option<Vec<Status>>,
    /// The length of the list of strategies, if there is one. Then only `switches` turns any on.
    pub listed: Option<usize>,
    /// In the order in which they take effect. Their names may be of no strategy.
    pub switches: Vec<Switch>,
    /// Its `fixed_file` is missing, since only the caller can tell where that leads.
    pub tuning: Tuning,
    /// The file of values as it is written, and the line.
    pub values: Option<(String, usize)>,
    /// The dashboard's keys, which it reads itself, and their lines.
    pub personal: Vec<(String, usize)>,
    pub mistakes: Vec<Remark>,
}

#[derive(Debug)]
pub struct Switch {
    pub name: String,
    /// Missing if the strategy is only named.
    pub is_on: Option<bool>,
    pub line: usize,
}

/// Why an entry is not used.
pub(super) enum Slip {
    /// It has none of these keys.
    Key(&'static [&'static str]),
    Value(String),
}

impl From<String> for Slip {
    fn from(expected: String) -> Slip {
        Slip::Value(expected)
    }
}

impl Choices {
    /// Takes each entry of a file that could be parsed.
    pub(super) fn of(
        parsed: Result<Node, Remark>,
        take: fn(&mut Choices, &str, &Node) -> Result<(), Slip>,
    ) -> Choices {
        let mut choices = Choices::default();
        let taken = parsed.and_then(|root| choices.each(&root, take).map_err(|it| root.remark(it)));
        choices.mistakes.extend(taken.err().map(|it| Remark {
            message: format!("the file is not used: {}", it.message),
            ..it
        }));
        choices
    }

    /// Takes each entry of a table. A mistake costs only its entry.
    pub(super) fn each(
        &mut self,
        table: &Node,
        mut take: impl FnMut(&mut Choices, &str, &Node) -> Result<(), Slip>,
    ) -> Result<(), String> {
        for (key, node) in table.table()? {
            let message = match take(self, key, node) {
                Ok(()) => continue,
                Err(Slip::Key(known)) => unknown("key", key, known),
                Err(Slip::Value(expected)) => format!("`{}` is not used: {expected}", quote(key)),
            };
            self.mistakes.push(node.remark(message));
        }
        Ok(())
    }

    pub(super) fn switch(&mut self, name: &str, is_on: Option<bool>, at: &Node) {
        let (name, line) = (name.to_owned(), at.line);
        self.switches.push(Switch { name, is_on, line });
    }

    /// Takes a strategy's table: whether it is enabled, and its options.
    pub(super) fn strategy(&mut self, name: &str, table: &Node) -> Result<(), String> {
        let mut is_on = None;
        self.each(table, |choices, key, node| {
            let tuning = &mut choices.tuning;
            match (name, key) {
                (_, "enabled") => is_on = Some(node.switch()?),
                (_, "name") if node.text() == Ok(name) => {}
                ("fixed", "size") => tuning.fixed_size = Some(node.number(amounts::size)?),
                ("fixed", "file") => choices.values = Some((node.text()?.into(), node.line)),
                ("fixed", "create") => {
                    let why = "a configuration writes no file; use `qc -fixed:create`";
                    return Err(Slip::Value(why.into()));
                }
                ("fixed", _) => return Err(Slip::Key(&["enabled", "size", "file"])),
                ("finite", "size") => tuning.finite_size = Some(node.number(amounts::size)?),
                ("finite", _) => return Err(Slip::Key(&["enabled", "size"])),
                ("random", "size") => tuning.random_size = Some(node.number(amounts::size)?),
                ("random", "seed") => choices.seed = Some(node.number(amounts::seed)?),
                ("random", _) => return Err(Slip::Key(&["enabled", "size", "seed"])),
                _ if STRATEGIES.contains(&name) => return Err(Slip::Key(&["enabled"])),
                // One warning about the name is enough.
                _ => {}
            }
            Ok(())
        })?;
        self.switch(name, is_on, table);
        Ok(())
    }
}

/// Says that there is no such key or strategy, and what may have been meant.
pub(super) fn unknown(noun: &str, name: &str, known: &[&str]) -> String {
    let name = quote(name);
    let is_near = |it: &&&str| strsim::damerau_levenshtein(it, &name) <= it.len() / 3;
    match known.iter().find(is_near) {
        Some(near) => format!("there is no {noun} `{name}`; did you mean `{near}`?"),
        None => format!("there is no {noun} `{name}`; try {}", known.join(", ")),
    }
}

pub(super) fn quote(text: &str) -> String {
    abridged(text, MAX_QUOTED)
}
