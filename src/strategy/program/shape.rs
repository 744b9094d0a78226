//! Types as JSON, so that a program can build values without parsing VDM.

use serde_json::{Map, Value, json};

use crate::types::{Field, Model, ModuleId, Shape, Type, TypeId};

pub struct Shapes<'m> {
    model: &'m Model,
    /// The module in which names are to be valid.
    scope: ModuleId,
    /// The named types that have been mentioned.
    named: Vec<TypeId>,
}

impl<'m> Shapes<'m> {
    pub fn new(model: &'m Model, scope: ModuleId) -> Shapes<'m> {
        Shapes {
            model,
            scope,
            named: Vec::new(),
        }
    }

    pub fn of(&mut self, ty: &Type) -> Value {
        let text = || self.model.show_type(ty, self.scope);
        match ty {
            Type::Bool | Type::Number(_) | Type::Char | Type::Token => json!({"is": text()}),
            Type::Nil => json!({"is": "nil"}),
            Type::Quote(name) => json!({"is": "quote", "name": &**name}),
            Type::Set { element, non_empty } => {
                json!({"is": "set", "of": self.of(element), "non_empty": non_empty})
            }
            Type::Seq { element, non_empty } => {
                json!({"is": "seq", "of": self.of(element), "non_empty": non_empty})
            }
            Type::Map {
                key,
                value,
                injective,
            } => {
                let (from, to) = (self.of(key), self.of(value));
                json!({"is": "map", "from": from, "to": to, "injective": injective})
            }
            Type::Product(parts) => json!({"is": "product", "of": self.of_each(parts)}),
            Type::Union(parts) => json!({"is": "union", "of": self.of_each(parts)}),
            Type::Named(id) | Type::Maximal(id) => {
                if !self.named.contains(id) {
                    self.named.push(*id);
                }
                json!({"is": "named", "name": self.name(*id)})
            }
            _ => json!({"is": "other", "type": text()}),
        }
    }

    fn of_each(&mut self, types: &[Type]) -> Value {
        types.iter().map(|ty| self.of(ty)).collect()
    }

    fn name(&self, id: TypeId) -> String {
        self.model.show_type(&Type::Named(id), self.scope)
    }

    /// Every named type that the shapes so far lead to.
    pub fn definitions(mut self) -> Value {
        let (model, mut definitions) = (self.model, Map::new());
        let mut done = 0;
        while let Some(&id) = self.named.get(done) {
            let shape = match &model[id].shape {
                Shape::Alias(ty) => self.of(ty),
                Shape::Record(fields) => {
                    let name = self.name(id);
                    let field =
                        |it: &Field| json!({"name": it.name.as_deref(), "shape": self.of(&it.ty)});
                    let fields = Value::from_iter(fields.iter().map(field));
                    json!({"is": "record", "name": name, "fields": fields})
                }
            };
            let has_invariant = model[id].invariant.is_some();
            let definition = json!({"shape": shape, "has_invariant": has_invariant});
            definitions.insert(self.name(id), definition);
            done += 1;
        }
        definitions.into()
    }
}
