//! Resolves the types that a model writes.

use std::sync::Arc;

use super::*;
use crate::types::namespace::Sort;

impl Checker<'_> {
    pub fn ty(&mut self, written: &ast::Type) -> Type {
        self.try_ty(written).unwrap_or(Type::Invalid)
    }

    pub(super) fn types(&mut self, written: &[ast::Type]) -> Vec<Type> {
        written.iter().map(|ty| self.ty(ty)).collect()
    }

    fn try_ty(&mut self, written: &ast::Type) -> Checked<Type> {
        use ast::TypeKind as Written;
        Ok(match &written.kind {
            Written::Bool => Type::Bool,
            Written::Number(kind) => Type::Number(*kind),
            Written::Char => Type::Char,
            Written::Token => Type::Token,
            Written::Quote(name) => Type::Quote(name.clone()),
            Written::Any => Type::Any,
            Written::Void => Type::Void,
            Written::Name(name) => self.named_type(name)?,
            Written::Maximal(name) => match self.named_type(name)? {
                Type::Named(id) => self.model.maximal(id),
                other => other,
            },
            Written::Parameter(name) => self.type_parameter(name)?,
            Written::Optional(inner) => Type::union([self.ty(inner), Type::Nil]),
            Written::Union(members) => Type::union(self.types(members)),
            Written::Product(parts) => Type::Product(self.types(parts).into()),
            Written::Set { element, non_empty } => Type::set_of(self.ty(element), *non_empty),
            Written::Seq { element, non_empty } => Type::seq_of(self.ty(element), *non_empty),
            Written::Map {
                key,
                value,
                injective,
            } => Type::map_of(self.ty(key), self.ty(value), *injective),
            Written::Function {
                parameters,
                result,
                total,
            } => Type::Function(self.arrow(parameters, result, *total)),
            Written::Operation { parameters, result } => {
                Type::Operation(self.arrow(parameters, result, false))
            }
            Written::Record { name, fields } => self.composed(name, fields)?,
        })
    }

    fn arrow(
        &mut self,
        parameters: &[ast::Type],
        result: &ast::Type,
        total: bool,
    ) -> Arc<Signature> {
        Signature::new(self.types(parameters), self.ty(result), total)
    }

    fn named_type(&mut self, name: &ast::Name) -> Checked<Type> {
        let text = &name.ident.text;
        if self.has_classes()
            && name.module.is_none()
            && let Some(class) = self.model.module_named(text)
            && self.candidates(self.module, text, Sort::Type).is_empty()
        {
            return Ok(Type::Class(class));
        }
        match self.find(name, Sort::Type, None)?.item {
            Item::Type(id) => Ok(Type::Named(id)),
            _ => Err(self.give_up()),
        }
    }

    fn type_parameter(&mut self, name: &ast::Ident) -> Checked<Type> {
        if self.type_parameters.contains(&name.text) {
            return Ok(Type::Parameter(name.text.clone()));
        }
        let error = Diagnostic::error(name.span, format!("`@{}` is not declared", name.text));
        let hint = format!("list it after the function's name: `f[@{}]`", name.text);
        Err(self.report(error.with_hint(hint)))
    }

    /// A `compose` type. Type definitions declare theirs; any other must repeat one of those.
    fn composed(&mut self, name: &ast::Ident, fields: &[ast::Field]) -> Checked<Type> {
        let id = self.record_named(&ast::Name::from(name))?;
        let (ours, theirs) = (self.fields(fields), self.model.fields(id));
        let is_same = |(a, b): (&Field, &Field)| a.name == b.name && a.ty == b.ty;
        if ours.len() != theirs.len() || !ours.iter().zip(theirs).all(is_same) {
            let message = format!("`{}` is already defined with other fields", name.text);
            self.error(name.span, message);
        }
        Ok(Type::Named(id))
    }

    pub fn fields(&mut self, written: &[ast::Field]) -> Vec<Field> {
        self.check_distinct(written.iter().flat_map(|field| &field.name), "field");
        let field = |field: &ast::Field| Field {
            name: field.name.as_ref().map(|name| name.text.clone()),
            ty: self.ty(&field.ty),
            ignored_by_equality: field.ignored_by_equality,
        };
        written.iter().map(field).collect()
    }

    pub(super) fn check_distinct<'a>(
        &mut self,
        names: impl IntoIterator<Item = &'a ast::Ident>,
        noun: &str,
    ) {
        let mut seen = rustc_hash::FxHashSet::default();
        for name in names {
            if !seen.insert(&name.text) {
                self.error(
                    name.span,
                    format!("the {noun} `{}` appears twice", name.text),
                );
            }
        }
    }

    /// The record type that `mk_R` names.
    pub(super) fn record_named(&mut self, name: &ast::Name) -> Checked<TypeId> {
        match self.named_type(name)? {
            Type::Named(id) if matches!(self.model[id].shape, Shape::Record(_)) => {
                self.check_transparent(&Type::Named(id), name.span)?;
                Ok(id)
            }
            _ => Err(self.error(
                name.span,
                format!("`{}` is not a record type", name.ident.text),
            )),
        }
    }

    /// Refuses to look inside a type that another module exports without its structure.
    pub(super) fn check_transparent(&mut self, ty: &Type, span: Span) -> Checked<()> {
        match ty {
            Type::Named(id)
                if self.model.is_opaque_in(*id, self.module) && self.place != Place::Console =>
            {
                let name = &self.model[*id].name;
                let message = format!("the structure of `{name}` is hidden by its module");
                let hint = format!("export it as `struct {name}`");
                Err(self.report(Diagnostic::error(span, message).with_hint(hint)))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn class_named(&mut self, name: &ast::Name) -> Checked<ModuleId> {
        self.find_module(&name.ident)
    }
}
