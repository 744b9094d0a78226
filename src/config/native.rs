//! Reads the text of a `vdmqc.toml`.

use super::choices::{Choices, Slip, Switch};
use super::tree::{Node, Value};
use crate::check::{RANDOM, amounts};

const KEYS: &[&str] = &[
    "timeout",
    "size",
    "seed",
    "jobs",
    "audit",
    "fail-on",
    "strategies",
    "theme",
    "ascii",
    "mouse",
    "poll",
    "keys",
];

pub fn read(text: &str) -> Choices {
    Choices::of(Node::from_toml(text), take)
}

fn take(choices: &mut Choices, key: &str, node: &Node) -> Result<(), Slip> {
    match key {
        "timeout" => choices.timeout = Some(node.time()?),
        "size" => choices.size = Some(node.number(amounts::size)?),
        "seed" => seed(choices, node)?,
        "jobs" => choices.jobs = Some(node.number(amounts::jobs)?),
        "audit" => choices.audit = Some(node.switch()?),
        "fail-on" => choices.fail_on = Some(node.failing()?),
        "strategies" => strategies(choices, node)?,
        _ if KEYS.contains(&key) => choices.personal.push((key.into(), node.line)),
        _ => return Err(Slip::Key(KEYS)),
    }
    Ok(())
}

/// Like the flag, it turns `random` on. That comes first, so that `strategies` can undo it.
fn seed(choices: &mut Choices, node: &Node) -> Result<(), String> {
    choices.seed = Some(node.number(amounts::seed)?);
    let random = Switch {
        name: RANDOM.into(),
        is_on: Some(true),
        line: node.line,
    };
    choices.switches.insert(0, random);
    Ok(())
}

/// A list names the only ones to use. A table changes those that it names.
fn strategies(choices: &mut Choices, node: &Node) -> Result<(), String> {
    match &node.value {
        Value::List(items) => {
            let names: Result<Vec<_>, _> = items.iter().map(Node::text).collect();
            for (name, item) in names?.into_iter().zip(items) {
                choices.switch(name, Some(true), item);
            }
            choices.listed = Some(items.len());
            Ok(())
        }
        Value::Table(_) => choices.each(node, |choices, name, node| {
            match node.value {
                Value::Switch(is_on) => choices.switch(name, Some(is_on), node),
                Value::Table(_) => choices.strategy(name, node)?,
                _ => return Err(Slip::Value("expected `true`, `false` or a table".into())),
            }
            Ok(())
        }),
        _ => Err("expected a table, or a list of names".into()),
    }
}
