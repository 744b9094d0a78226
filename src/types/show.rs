//! Writes types and names as VDM.

use super::{Model, ModuleId, NumberKind, Signature, Type};

/// How tightly a type's outermost operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Arrow,
    Union,
    Product,
    Map,
    Tight,
}

impl Model {
    /// A type as it would be written in a module.
    pub fn show_type(&self, ty: &Type, from: ModuleId) -> String {
        self.show_within(ty, Binding::Arrow, from)
    }

    /// The name by which one module refers to a definition of another.
    pub fn qualified(&self, name: &str, owner: ModuleId, from: ModuleId) -> String {
        let is_hidden = |class: &ModuleId| {
            let space = self.names.spaces.get(class.0 as usize);
            !self.is_subclass(owner, *class) && space.is_some_and(|s| s.own.contains_key(name))
        };
        if self.is_subclass(from, owner) && !self[from].lineage.iter().any(is_hidden) {
            name.to_string()
        } else if let Some(new_name) = self.new_name(name, owner, from) {
            new_name.to_string()
        } else {
            format!("{}`{name}", self[owner].name)
        }
    }

    fn show_within(&self, ty: &Type, least: Binding, from: ModuleId) -> String {
        let (text, binding) = self.show_bare(ty, from);
        if binding < least {
            format!("({text})")
        } else {
            text
        }
    }

    fn show_all(&self, types: &[Type], between: &str, least: Binding, from: ModuleId) -> String {
        let shown = types.iter().map(|ty| self.show_within(ty, least, from));
        shown.collect::<Vec<_>>().join(between)
    }

    fn show_bare(&self, ty: &Type, from: ModuleId) -> (String, Binding) {
        let tight = |ty: &Type| self.show_within(ty, Binding::Tight, from);
        let one = |non_empty: &bool| if *non_empty { "1" } else { "" };
        let named = |id: &super::TypeId| self.qualified(&self[*id].name, self[*id].module, from);
        let text = match ty {
            Type::Bool => "bool".into(),
            Type::Number(kind) => number_name(*kind).into(),
            Type::Char => "char".into(),
            Type::Token => "token".into(),
            Type::Nil => "[?]".into(),
            Type::Quote(name) => format!("<{name}>"),
            Type::Set { element, non_empty } => {
                format!("set{} of {}", one(non_empty), tight(element))
            }
            Type::Seq { element, non_empty } => {
                format!("seq{} of {}", one(non_empty), tight(element))
            }
            Type::Map {
                key,
                value,
                injective,
            } => {
                let word = if *injective { "inmap" } else { "map" };
                let text = format!("{word} {} to {}", tight(key), tight(value));
                return (text, Binding::Map);
            }
            Type::Product(parts) => {
                let text = self.show_all(parts, " * ", Binding::Tight, from);
                return (text, Binding::Product);
            }
            Type::Union(members) if members.contains(&Type::Nil) => {
                let rest = members.iter().filter(|ty| **ty != Type::Nil).cloned();
                format!("[{}]", self.show_type(&Type::union(rest), from))
            }
            Type::Union(members) => {
                let text = self.show_all(members, " | ", Binding::Tight, from);
                return (text, Binding::Union);
            }
            Type::Named(id) => named(id),
            Type::Maximal(id) => named(id) + "!",
            Type::Class(class) => self[*class].name.to_string(),
            Type::Function(signature) => {
                let arrow = if signature.total { "+>" } else { "->" };
                return (self.show_signature(signature, arrow, from), Binding::Arrow);
            }
            Type::Operation(signature) => {
                return (self.show_signature(signature, "==>", from), Binding::Arrow);
            }
            Type::Parameter(name) => format!("@{name}"),
            Type::Void => "()".into(),
            Type::Any | Type::Never | Type::Invalid => "?".into(),
        };
        (text, Binding::Tight)
    }

    fn show_signature(&self, signature: &Signature, arrow: &str, from: ModuleId) -> String {
        let parameters = match signature.parameters.as_slice() {
            [] => "()".into(),
            types => self.show_all(types, " * ", Binding::Tight, from),
        };
        let result = self.show_type(&signature.result, from);
        format!("{parameters} {arrow} {result}")
    }
}

fn number_name(kind: NumberKind) -> &'static str {
    match kind {
        NumberKind::Nat1 => "nat1",
        NumberKind::Nat => "nat",
        NumberKind::Int => "int",
        NumberKind::Rat => "rat",
        NumberKind::Real => "real",
    }
}
