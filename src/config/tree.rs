//! TOML and loose JSON as one kind of tree, whose nodes know their lines.

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Something to tell the user about a line, which counts from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub line: usize,
    pub message: String,
}

#[derive(Debug)]
pub struct Node {
    pub line: usize,
    pub value: Value,
}

#[derive(Debug)]
pub enum Value {
    Switch(bool),
    /// As written, but in decimal.
    Number(String),
    Text(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
    /// A date, or JSON's `null`.
    Other,
}

impl Node {
    pub fn from_toml(text: &str) -> Result<Node, Remark> {
        let lines = Lines::of(text);
        let table = DeTable::parse(text).map_err(|error| Remark {
            line: lines.at(error.span().unwrap_or_default().start),
            message: error.message().to_owned(),
        })?;
        Ok(lines.node(0, lines.toml_table(table.get_ref())))
    }

    /// Comments and trailing commas are allowed. An empty text is an empty table.
    pub fn from_json(text: &str) -> Result<Node, Remark> {
        let lines = Lines::of(text);
        let parsed = jsonc_parser::parse_to_ast(text, &Default::default(), &Default::default());
        let parsed = parsed.map_err(|error| Remark {
            line: lines.at(error.range().start),
            message: error.kind().to_string().to_lowercase(),
        })?;
        let empty = || lines.node(0, Value::Table(Vec::new()));
        Ok(parsed.value.map_or_else(empty, |it| lines.json(&it)))
    }

    pub fn remark(&self, message: impl Into<String>) -> Remark {
        Remark {
            line: self.line,
            message: message.into(),
        }
    }
}

/// Where the lines of a text end. Both parsers limit nesting, so these walks are shallow.
struct Lines(Vec<usize>);

impl Lines {
    fn of(text: &str) -> Lines {
        Lines(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    fn at(&self, offset: usize) -> usize {
        self.0.partition_point(|end| *end < offset) + 1
    }

    fn node(&self, offset: usize, value: Value) -> Node {
        let line = self.at(offset);
        Node { line, value }
    }

    fn toml_table(&self, table: &DeTable) -> Value {
        let entries = table.iter().map(|(key, value)| {
            let node = self.node(key.span().start, self.toml(value).value);
            (key.get_ref().to_string(), node)
        });
        let mut entries = Vec::from_iter(entries);
        entries.sort_by_key(|(_, node)| node.line);
        Value::Table(entries)
    }

    fn toml(&self, written: &Spanned<DeValue>) -> Node {
        let value = match written.get_ref() {
            DeValue::Boolean(it) => Value::Switch(*it),
            DeValue::Integer(it) => i128::from_str_radix(it.as_str(), it.radix())
                .map_or(Value::Other, |it| Value::Number(it.to_string())),
            DeValue::Float(it) => Value::Number(it.as_str().to_owned()),
            DeValue::String(it) => Value::Text(it.to_string()),
            DeValue::Array(items) => Value::List(items.iter().map(|it| self.toml(it)).collect()),
            DeValue::Table(table) => self.toml_table(table),
            DeValue::Datetime(_) => Value::Other,
        };
        self.node(written.span().start, value)
    }

    fn json(&self, written: &ast::Value) -> Node {
        let entry = |it: &ast::ObjectProp| (it.name.as_str().to_owned(), self.json(&it.value));
        let value = match written {
            ast::Value::BooleanLit(it) => Value::Switch(it.value),
            ast::Value::NumberLit(it) => Value::Number(it.value.to_owned()),
            ast::Value::StringLit(it) => Value::Text(it.value.to_string()),
            ast::Value::Array(it) => {
                Value::List(it.elements.iter().map(|it| self.json(it)).collect())
            }
            ast::Value::Object(it) => Value::Table(it.properties.iter().map(entry).collect()),
            ast::Value::NullKeyword(_) => Value::Other,
        };
        self.node(written.start(), value)
    }
}
