//! Reads the text of a `.vscode/quickcheck.json`, which is VDM VSCode's.

use super::choices::{Choices, Slip};
use super::tree::{Node, Value};
use crate::check::amounts::duration;

/// The paper's timeouts count seconds, and VDMJ 4.7's milliseconds. From here on, those are meant.
const LEAST_MILLISECONDS: f64 = 100.0;

pub fn read(text: &str) -> Choices {
    Choices::of(Node::from_json(text), |choices, key, node| {
        match key {
            "config" => choices.each(node, general)?,
            "strategies" => {
                for entry in node.list()? {
                    let slip = strategy(choices, entry).err();
                    let slip = slip.map(|why| format!("a strategy is not used: {why}"));
                    choices.mistakes.extend(slip.map(|it| entry.remark(it)));
                }
            }
            "$schema" => {}
            _ => return Err(Slip::Key(&["config", "strategies"])),
        }
        Ok(())
    })
}

fn general(choices: &mut Choices, key: &str, node: &Node) -> Result<(), Slip> {
    if key != "timeout" {
        return Err(Slip::Key(&["timeout"]));
    }
    let (timeout, reading) = match &node.value {
        Value::Number(number) => {
            let is_small = number.parse().is_ok_and(|it: f64| it < LEAST_MILLISECONDS);
            let (unit, name) = match is_small {
                true => ("s", "seconds"),
                false => ("ms", "milliseconds"),
            };
            let timeout = duration(&format!("{number}{unit}"));
            let timeout = timeout.map_err(|_| "expected a time above zero".to_owned())?;
            let reading = format!("the timeout {number} is read as {name}");
            (timeout, Some(node.remark(reading)))
        }
        _ => (node.time()?, None),
    };
    (choices.timeout, choices.timeout_reading) = (Some(timeout), reading);
    Ok(())
}

fn strategy(choices: &mut Choices, entry: &Node) -> Result<(), String> {
    let name = entry.table()?.iter().find(|(key, _)| key == "name");
    let (_, name) = name.ok_or("expected a `name`")?;
    choices.strategy(name.text()?, entry)
}
