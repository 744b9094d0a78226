//! Named values as a table whose rows unfold into their parts.

use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use crate::eval::{Printer, Store, Value};
use crate::source::Symbol;
use crate::types::{Model, ModuleId, Shape};

/// How much of a value a row holds, in bytes.
const MAX_TEXT: usize = 1000;
/// How much of a map's key names its row, in bytes.
const MAX_KEY: usize = 24;
/// How many parts of one value get a row.
const MAX_PARTS: usize = 500;

/// The root's name, and which part to take at each level below it.
pub type Path = (Symbol, Vec<usize>);

#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    /// Empty where it is not declared.
    pub ty: String,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub named: Named,
    pub text: String,
    pub path: Path,
    /// `None` for a value that has no parts.
    pub is_unfolded: Option<bool>,
}

/// Where a pane of values is scrolled to, and what is unfolded in it.
#[derive(Debug, Default)]
pub struct Folds {
    pub cursor: Cursor,
    unfolded: FxHashSet<Path>,
}

impl Folds {
    pub fn set(&mut self, path: &Path, unfold: bool) {
        if unfold {
            self.unfolded.insert(path.clone());
        } else {
            self.unfolded.remove(path);
        }
    }
}

/// Makes rows. Objects are numbered throughout all the rows that one of these makes.
pub struct Forest<'a> {
    model: &'a Model,
    scope: ModuleId,
    store: &'a Store,
    folds: &'a Folds,
    printer: Printer<'a>,
}

impl<'a> Forest<'a> {
    pub fn new(model: &'a Model, scope: ModuleId, store: &'a Store, folds: &'a Folds) -> Self {
        let printer = Printer::new(model, Some(scope)).with_store(store);
        Forest {
            model,
            scope,
            store,
            folds,
            printer: printer.with_limit(MAX_TEXT),
        }
    }

    pub fn rows(&mut self, section: &str, roots: impl IntoIterator<Item = Named>) -> Vec<Node> {
        let mut rows = Vec::new();
        for root in roots {
            let path = (format!("{section} {}", root.name).into(), Vec::new());
            self.add(root, path, &mut rows);
        }
        rows
    }

    fn add(&mut self, named: Named, path: Path, rows: &mut Vec<Node>) {
        let value = named.value.clone();
        let has_parts = match &value {
            Value::Object(_) => true,
            Value::Token(inner) => inner.weight() > 1,
            Value::Seq(items) if matches!(items.first(), Some(Value::Char(_))) => false,
            _ => value.parts().next().is_some(),
        };
        let is_unfolded = has_parts.then(|| self.folds.unfolded.contains(&path));
        rows.push(Node {
            text: self.printer.print(&value),
            named,
            path: path.clone(),
            is_unfolded,
        });
        if is_unfolded == Some(true) {
            for (index, part) in self.parts(&value).into_iter().enumerate() {
                let steps = [&path.1[..], &[index]].concat();
                self.add(part, (path.0.clone(), steps), rows);
            }
        }
    }

    fn parts(&self, value: &Value) -> Vec<Named> {
        let model = self.model;
        let part = |name: String, ty: Option<&_>, value: &Value| Named {
            name,
            ty: ty.map_or(String::new(), |ty| model.show_type(ty, self.scope)),
            value: value.clone(),
        };
        let numbered = (1..).zip(value.parts());
        let parts: Box<dyn Iterator<Item = Named>> = match value {
            Value::Object(id) => {
                let fields = self
                    .store
                    .object(*id)
                    .into_iter()
                    .flat_map(|it| it.fields());
                Box::new(
                    fields
                        .map(|(id, it)| part(model[id].name.to_string(), Some(&model[id].ty), it)),
                )
            }
            Value::Record(record) => Box::new(numbered.map(|(number, it)| {
                let field = match &model[record.id()].shape {
                    Shape::Record(fields) => fields.get(number - 1),
                    Shape::Alias(_) => None,
                };
                let name = field.and_then(|field| field.name.as_deref());
                let name = name.map_or(format!("#{number}"), String::from);
                part(name, field.map(|field| &field.ty), it)
            })),
            Value::Map(map) => Box::new(map.iter().map(|(key, it)| {
                let key = Printer::new(model, None).with_limit(MAX_KEY).print(key);
                part(format!("{key} |->"), None, it)
            })),
            Value::Seq(_) => Box::new(numbered.map(|(n, it)| part(format!("({n})"), None, it))),
            Value::Tuple(_) => Box::new(numbered.map(|(n, it)| part(format!("#{n}"), None, it))),
            _ => Box::new(numbered.map(|(_, it)| part("•".into(), None, it))),
        };
        let mut parts = Vec::from_iter(parts.take(MAX_PARTS + 1));
        if let Some(extra) = parts.get_mut(MAX_PARTS) {
            *extra = part("…".into(), None, &Value::text("and more"));
        }
        parts
    }
}
