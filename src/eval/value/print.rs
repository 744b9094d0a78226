//! Writes values as VDM.

use std::fmt::Write;

use super::{Callable, Closure, ObjectId, Table, Value};
use crate::eval::Store;
use crate::types::{Model, ModuleId, Role, Type};

/// How deeply values may nest before the rest is left out, whatever the thread's stack.
const MAX_NESTING: usize = 1000;
/// Shared parts can make a value's text far larger than the value.
const MAX_BYTES: usize = 1 << 26;

/// Prints values. An object is shown in full the first time that a printer meets it, as
/// `Cell#1{n := 0}`, and then as `Cell#1`.
pub struct Printer<'a> {
    model: &'a Model,
    scope: Option<ModuleId>,
    store: Option<&'a Store>,
    names: &'a [(ObjectId, String)],
    limit: usize,
    seen: Vec<ObjectId>,
    nesting: usize,
    text: String,
}

impl<'a> Printer<'a> {
    /// Names are qualified as the module needs them; with no module, not at all.
    pub fn new(model: &'a Model, scope: Option<ModuleId>) -> Printer<'a> {
        Printer {
            model,
            scope,
            store: None,
            names: &[],
            limit: MAX_BYTES,
            seen: Vec::new(),
            nesting: 0,
            text: String::new(),
        }
    }

    /// Where to find objects.
    pub fn with_store(mut self, store: &'a Store) -> Printer<'a> {
        self.store = Some(store);
        self
    }

    /// What to write in place of some objects.
    pub fn with_names(mut self, names: &'a [(ObjectId, String)]) -> Printer<'a> {
        self.names = names;
        self
    }

    /// Cuts each value short, with `...`, after about so many bytes.
    pub fn with_limit(mut self, bytes: usize) -> Printer<'a> {
        self.limit = bytes;
        self
    }

    pub fn print(&mut self, value: &Value) -> String {
        self.value(value);
        let mut text = std::mem::take(&mut self.text);
        if text.len() > self.limit {
            let end = (0..=self.limit).rfind(|&at| text.is_char_boundary(at));
            text.truncate(end.unwrap_or(0));
            text.push_str("...");
        }
        text
    }

    fn put(&mut self, text: impl std::fmt::Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{text}");
    }

    fn name(&mut self, name: &str, owner: ModuleId) {
        let from = self.scope.unwrap_or(owner);
        self.put(self.model.qualified(name, owner, from));
    }

    fn ty(&mut self, ty: &Type) {
        self.put(self.model.show_type(ty, self.scope.unwrap_or(ModuleId(0))));
    }

    fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        items: impl IntoIterator<Item = T>,
        mut item: impl FnMut(&mut Self, T),
    ) {
        self.put(open);
        for (index, next) in items.into_iter().enumerate() {
            if self.text.len() > self.limit {
                break;
            }
            self.put(if index == 0 { "" } else { ", " });
            item(self, next);
        }
        self.put(close);
    }

    fn value(&mut self, value: &Value) {
        if self.nesting >= MAX_NESTING {
            return self.put("...");
        }
        self.nesting += 1;
        match value {
            Value::Void => self.put("()"),
            Value::Nil => self.put("nil"),
            Value::Bool(truth) => self.put(truth),
            Value::Number(number) => self.put(number),
            Value::Char(c) => self.quoted('\'', [*c]),
            Value::Quote(name) => self.put(format_args!("<{name}>")),
            Value::Token(inner) => self.list(["mk_token(", ")"], [&**inner], Self::value),
            Value::Set(set) => self.list(["{", "}"], set.iter(), Self::value),
            Value::Seq(items) => match value.as_text() {
                Some(text) if !text.is_empty() => self.quoted('"', text.chars()),
                _ => self.list(["[", "]"], items.iter(), Self::value),
            },
            Value::Map(map) if map.is_empty() => self.put("{|->}"),
            Value::Map(map) => self.list(["{", "}"], map.iter(), |this, (key, value)| {
                this.value(key);
                this.put(" |-> ");
                this.value(value);
            }),
            Value::Tuple(items) => self.list(["mk_(", ")"], items.iter(), Self::value),
            Value::Record(record) => {
                let definition = &self.model[record.id()];
                self.put("mk_");
                self.name(&definition.name, definition.module);
                self.list(["(", ")"], record.fields().iter(), Self::value);
            }
            Value::Function(callable) => self.callable(callable),
            Value::Object(id) => match self.names.iter().find(|(named, _)| named == id) {
                Some((_, name)) => self.put(name),
                None => self.object(*id),
            },
        }
        self.nesting -= 1;
    }

    fn quoted(&mut self, quote: char, text: impl IntoIterator<Item = char>) {
        self.put(quote);
        for c in text {
            match c {
                '\n' => self.put("\\n"),
                '\r' => self.put("\\r"),
                '\t' => self.put("\\t"),
                _ if c == quote || c == '\\' => self.put(format_args!("\\{c}")),
                _ if is_invisible(c) => self.put(format_args!("\\u{:04x}", c as u32)),
                _ => self.put(c),
            }
        }
        self.put(quote);
    }

    fn object(&mut self, id: ObjectId) {
        let known = self.seen.iter().position(|seen| *seen == id);
        let number = known.unwrap_or(self.seen.len()) + 1;
        if known.is_none() {
            self.seen.push(id);
        }
        let Some(object) = self.store.and_then(|store| store.object(id)) else {
            return self.put(format_args!("object#{number}"));
        };
        self.put(format_args!("{}#{number}", self.model[object.class].name));
        if known.is_none() {
            self.list(["{", "}"], object.fields(), |this, (variable, value)| {
                this.put(format_args!("{} := ", this.model[variable].name));
                match value {
                    Value::Void => this.put("undefined"),
                    _ => this.value(value),
                }
            });
        }
    }

    fn callable(&mut self, callable: &Callable) {
        match callable {
            Callable::Closure(closure) => self.closure(closure),
            Callable::Operation(id, _) => self.name(&self.model[*id].name, self.model[*id].module),
            Callable::Composed { outer, inner, .. } => {
                self.list(["(", " comp "], [outer], Self::value);
                self.list(["", ")"], [inner], Self::value);
            }
            Callable::Iterated {
                function, times, ..
            } => self.list(["(", &format!(" ** {times})")], [function], Self::value),
            Callable::Table(table) => self.table(table),
        }
    }

    fn closure(&mut self, closure: &Closure) {
        let (function, sources) = (&closure.function, &self.model.sources);
        let source = |span| {
            let lines = sources.code(span).lines();
            let code = lines.map(|line| line.split(" --").next().unwrap_or(line).trim());
            Vec::from_iter(code).join(" ").replace(is_invisible, " ")
        };
        match &closure.environment {
            None => self.name(&function.name, function.module),
            Some(environment) => {
                self.put("(");
                for (_, name, value) in &environment.captured {
                    let binding = format!("let {} = ", source(*name));
                    self.list([&binding, " in "], [value], Self::value);
                }
                match function.role {
                    Role::Lambda => self.put(source(function.span)),
                    _ => self.put(format!(
                        "let {} in {}",
                        source(function.span),
                        function.name
                    )),
                }
                self.put(")");
            }
        }
        let given = closure.type_arguments.as_slice();
        let own = given.iter().take(function.type_parameters.len());
        if own.len() > 0 {
            self.list(["[", "]"], own, |this, (_, ty)| this.ty(ty));
        }
        for arguments in &closure.given {
            self.list(["(", ")"], arguments, Self::value);
        }
    }

    fn table(&mut self, table: &Table) {
        let parameters = (1..).zip(&table.signature.parameters);
        self.list(["(lambda ", " & "], parameters, |this, (number, ty)| {
            this.put(format_args!("x{number}: "));
            this.ty(ty);
        });
        for (arguments, result) in &table.rows {
            for (number, argument) in (1..).zip(arguments) {
                let word = if number == 1 { "if" } else { "and" };
                let comparison = format!("{word} x{number} = ");
                self.list([&comparison, " "], [argument], Self::value);
            }
            self.list(["then ", " else "], [result], Self::value);
        }
        self.list(["", ")"], [&table.default], Self::value);
    }
}

/// Control characters, and the marks that hide or reorder text.
fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}
