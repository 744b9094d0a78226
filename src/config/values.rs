//! The values that settings take in a file. An error says what was expected.

use std::time::Duration;

use super::tree::{Node, Value};
use crate::check::{Status, amounts};

impl Node {
    pub(super) fn switch(&self) -> Result<bool, String> {
        match self.value {
            Value::Switch(is_on) => Ok(is_on),
            _ => Err("expected `true` or `false`".into()),
        }
    }

    pub(super) fn text(&self) -> Result<&str, String> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err("expected a text in quotes".into()),
        }
    }

    pub(super) fn list(&self) -> Result<&[Node], String> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err("expected a list in `[…]`".into()),
        }
    }

    pub(super) fn table(&self) -> Result<&[(String, Node)], String> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err("expected keys and values in `{…}`".into()),
        }
    }

    pub(super) fn time(&self) -> Result<Duration, String> {
        Ok(amounts::duration(self.text().unwrap_or_default())?)
    }

    /// Reads a number as the flag of the same name does.
    pub(super) fn number<T>(&self, parse: fn(&str) -> Result<T, String>) -> Result<T, String> {
        match &self.value {
            Value::Number(digits) => parse(digits),
            _ => parse(""),
        }
    }

    /// One status that can fail a build, or a list of them.
    pub(super) fn failing(&self) -> Result<Vec<Status>, String> {
        let status = |node: &Node| match Status::named(node.text()?) {
            Ok(Status::Provable) | Err(_) => {
                Err(r#"expected "failed", "maybe", "timeout", "unchecked" or "none""#.to_owned())
            }
            status => status,
        };
        let is_none = |node: &&Node| node.text().is_ok_and(|it| it.eq_ignore_ascii_case("none"));
        let nodes = self.list().unwrap_or(std::slice::from_ref(self));
        nodes.iter().filter(|it| !is_none(it)).map(status).collect()
    }
}
