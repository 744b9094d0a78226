//! The inputs of a test as `name = value; name = value`, for a user to edit.

use crate::eval::{ObjectId, Printer, Value};
use crate::strategy::bench::{Bench, Role, Test};
use crate::syntax;
use crate::types::{Type, VariableId};

pub struct Input {
    pub name: String,
    pub ty: Type,
    value: Value,
    place: Place,
}

enum Place {
    Bind(usize),
    /// A field of the state's record.
    Field(usize, usize),
    Variable(ObjectId, VariableId),
}

/// The arguments, the state, and the instance variables of `self`; but none that holds an object.
pub fn of(bench: &Bench, test: &Test) -> Vec<Input> {
    let variable = |id: VariableId, value: &Value, place| Input {
        name: bench.model[id].name.to_string(),
        ty: bench.model[id].ty.clone(),
        value: value.clone(),
        place,
    };
    let mut inputs = Vec::new();
    for (at, (bind, value)) in bench.binds.iter().zip(&test.values).enumerate() {
        match (bind.role, value) {
            (Role::State(module), _) => {
                let fields = bench.model[module]
                    .variables
                    .iter()
                    .zip(value.parts())
                    .enumerate();
                inputs.extend(fields.map(|(n, (id, it))| variable(*id, it, Place::Field(at, n))));
            }
            (Role::Receiver, Value::Object(object)) => {
                let fields = test
                    .store
                    .object(*object)
                    .into_iter()
                    .flat_map(|it| it.fields());
                inputs
                    .extend(fields.map(|(id, it)| variable(id, it, Place::Variable(*object, id))));
            }
            _ => inputs.push(Input {
                name: match bind.name() {
                    "-" => format!("#{}", at + 1),
                    name => name.to_owned(),
                },
                ty: bind.ty.clone(),
                value: value.clone(),
                place: Place::Bind(at),
            }),
        }
    }
    inputs.retain(|it| it.value != Value::Void && !it.value.has_objects());
    inputs
}

pub fn text(bench: &Bench, test: &Test) -> String {
    let mut printer = Printer::new(bench.model, Some(bench.obligation.module));
    let line = |it: Input| format!("{} = {}", it.name, printer.print(&it.value));
    Vec::from_iter(of(bench, test).into_iter().map(line)).join("; ")
}

/// Each name with the text of its value.
pub fn parse(text: &str) -> Result<Vec<(&str, &str)>, String> {
    let (tokens, _) = syntax::scan(text);
    let parts = tokens.split(|token| &text[token.clone()] == ";");
    let equation = |part: &[std::ops::Range<usize>]| {
        let (start, end) = (part[0].start, part[part.len() - 1].end);
        let sign = part.iter().find(|token| &text[(*token).clone()] == "=");
        let sign = sign.ok_or(format!("`{}` should be `name = value`", &text[start..end]))?;
        Ok((text[start..sign.start].trim(), &text[sign.end..end]))
    };
    parts
        .filter(|part| !part.is_empty())
        .map(equation)
        .collect()
}

impl Input {
    pub fn set(&self, bench: &Bench, test: &mut Test, value: Value) {
        let is_state = !matches!(self.place, Place::Bind(at) if !bench.binds[at].is_state());
        test.is_initial &= !is_state || value == self.value;
        match self.place {
            Place::Bind(at) => test.values[at] = value,
            Place::Field(at, field) => {
                if let Value::Record(record) = &mut test.values[at] {
                    record.fields_mut().replace(field, value);
                }
            }
            Place::Variable(object, id) => {
                if let Some(object) = test.store.object_mut(object) {
                    object.set(id, value);
                }
            }
        }
    }
}
