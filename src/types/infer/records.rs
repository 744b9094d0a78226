//! Tuples and records, and the selection of fields and members.

use super::expression::Typed;
use super::*;
use crate::types::namespace::Sort;

impl Checker<'_> {
    pub(super) fn tuple(&mut self, parts: &[ast::Expr]) -> Typed {
        let parts = self.exprs(parts);
        let ty = Type::Product(parts.iter().map(|part| part.ty.clone()).collect());
        Ok((ExprKind::Tuple(parts), ty))
    }

    pub(super) fn tuple_select(&mut self, tuple: &ast::Expr, position: usize) -> Typed {
        let tuple = self.expr(tuple);
        let members = self.open(&tuple.ty, tuple.span)?;
        // No type holds just the tuples, so `@T` cannot be narrowed to them.
        let unknown = if members.contains(&Type::Any) {
            Type::Any
        } else {
            Type::Never
        };
        let Some(index) = position.checked_sub(1) else {
            return Err(self.error(tuple.span, "the parts of a tuple are counted from 1"));
        };
        let fits = |ty: &Type| matches!(ty, Type::Product(parts) if parts.len() > index);
        let Some(tuples) = self.part(&tuple.ty, &fits, &unknown) else {
            let expected = format!("a tuple of at least {}", counted(position.max(2), "part"));
            return Err(self.mismatch(
                &tuple,
                &expected,
                &format!("the operand of `.#{position}`"),
            ));
        };
        let ty = self.component(&tuples, index);
        Ok((
            ExprKind::TupleSelect(self.narrowed(tuple, &tuples), index),
            ty,
        ))
    }

    /// The part of a type that is tuples of a length.
    pub(super) fn tuples(&self, ty: &Type, length: usize) -> Option<Type> {
        let fits = |ty: &Type| matches!(ty, Type::Product(parts) if parts.len() == length);
        self.part(ty, &fits, &Type::Any)
    }

    /// The type of one part of the tuples of a type.
    pub(super) fn component(&self, tuples: &Type, index: usize) -> Type {
        let members = self.model.members(tuples);
        self.join(members.iter().map(|member| match member {
            Type::Product(parts) => parts[index].clone(),
            _ => Type::Any,
        }))
    }

    pub(super) fn record(
        &mut self,
        name: &ast::Name,
        values: &[ast::Expr],
        maximal: bool,
        span: Span,
    ) -> Typed {
        let values = self.exprs(values);
        let id = self.record_named(name)?;
        let fields = self.fields_given(id, values.len(), span)?;
        let values = (1..).zip(fields).zip(values);
        let values = values.map(|((position, field), value)| {
            let what = match &field.name {
                Some(name) => format!("the field `{name}`"),
                None => format!("field {position}"),
            };
            self.declared(value, &field.ty, &what)
        });
        let ty = if maximal {
            Type::Maximal(id)
        } else {
            Type::Named(id)
        };
        Ok((ExprKind::Record(id, values.collect()), ty))
    }

    pub(super) fn mu(&mut self, record: &ast::Expr, changes: &[(ast::Ident, ast::Expr)]) -> Typed {
        let record = self.expr(record);
        let values: Vec<Expr> = changes.iter().map(|(_, value)| self.expr(value)).collect();

        let mut records = self.selectable(&record, |ty| ty.record().is_some())?;
        for (name, _) in changes {
            let before = records.clone();
            records.retain(|ty| self.field_of(ty, &name.text).is_some());
            if records.is_empty() {
                return Err(self.no_field(&record, &before, name));
            }
        }
        let mut changed = Vec::new();
        for ((name, _), value) in changes.iter().zip(values) {
            let fields = records
                .iter()
                .filter_map(|ty| self.field_of(ty, &name.text));
            let ty = Type::union(fields.map(|(_, ty)| ty));
            let what = format!("the field `{}`", name.text);
            changed.push((name.text.clone(), self.declared(value, &ty, &what)));
        }
        let ty = Type::union(records);
        Ok((ExprKind::Mu(self.narrowed(record, &ty), changed), ty))
    }

    /// The members of an operand's type. For `?` and `@T`, all wanted records and classes.
    fn selectable(&mut self, operand: &Expr, is_wanted: fn(&Type) -> bool) -> Checked<Vec<Type>> {
        let mut members = self.open(&operand.ty, operand.span)?;
        let is_unknown = |ty: &Type| matches!(ty, Type::Any | Type::Parameter(_));
        if members.is_empty() || members.iter().any(is_unknown) {
            let records = (0..self.model.types.len() as u32).map(|id| Type::Named(TypeId(id)));
            let classes = self.model.module_ids().filter(|_| self.has_classes());
            members = records.chain(classes.map(Type::Class)).collect();
        }
        members.retain(is_wanted);
        Ok(members)
    }

    fn field_of(&self, record: &Type, name: &str) -> Option<(Selection, Type)> {
        let id = record.record()?;
        let mut fields = self.model.fields(id).iter().enumerate();
        let (index, field) = fields.find(|(_, field)| field.name.as_deref() == Some(name))?;
        Some((Selection::Field(id, index), field.ty.clone()))
    }

    /// `e.name`, which may be applied to `arguments`, or instantiated with `types`.
    pub(super) fn field(
        &mut self,
        operand: &ast::Expr,
        name: &ast::Name,
        arguments: Option<&[Type]>,
        types: Option<&[Type]>,
    ) -> Typed {
        let operand = self.expr(operand);
        let is_composite = |ty: &Type| ty.record().is_some() || matches!(ty, Type::Class(_));
        let members = self.selectable(&operand, is_composite)?;
        let mut found: Vec<(Type, Selection, Type)> = Vec::new();
        let mut refusals = Vec::new();
        for member in &members {
            let selected = match member {
                Type::Class(class) => self.attempt(&mut refusals, |checker| {
                    checker.member(*class, name, arguments, types)
                }),
                record => self.field_of(record, &name.ident.text),
            };
            found.extend(selected.map(|(selection, ty)| (member.clone(), selection, ty)));
        }
        if found.is_empty() {
            let Some(refusal) = refusals.into_iter().next() else {
                return Err(self.no_field(&operand, &members, &name.ident));
            };
            self.findings.diagnostics.extend(refusal);
            return Err(self.give_up());
        }
        let owners = Type::union(found.iter().map(|(owner, ..)| owner.clone()));
        let ty = self.join(found.iter().map(|(.., ty)| ty.clone()));
        // The first choice that fits applies, so a subclass must come before its superclass.
        found.sort_by_key(|(owner, ..)| match owner {
            Type::Class(class) => std::cmp::Reverse(self.model[*class].lineage.len()),
            _ => std::cmp::Reverse(0),
        });
        let selector = Selector {
            name: name.ident.text.clone(),
            choices: found.into_iter().map(|(_, choice, _)| choice).collect(),
        };
        let operand = self.narrowed(operand, &owners);
        Ok((ExprKind::Field(operand, Box::new(selector)), ty))
    }

    /// Tries one member of a union. Its errors are put by, as they matter only if no member suits.
    fn attempt<T>(
        &mut self,
        refusals: &mut Vec<Vec<Diagnostic>>,
        check: impl FnOnce(&mut Self) -> Checked<Option<T>>,
    ) -> Option<T> {
        let (was_faulty, before) = (self.findings.is_faulty, self.findings.diagnostics.len());
        check(self).unwrap_or_else(|Reported| {
            let errors = self.findings.diagnostics.split_off(before);
            self.findings.is_faulty = was_faulty || errors.is_empty();
            refusals.push(errors);
            None
        })
    }

    fn member(
        &mut self,
        class: ModuleId,
        name: &ast::Name,
        arguments: Option<&[Type]>,
        types: Option<&[Type]>,
    ) -> Checked<Option<(Selection, Type)>> {
        let home = match &name.module {
            Some(ancestor) => self.find_module(ancestor)?,
            None => class,
        };
        let candidates = self.model.visible_named(home, &name.ident.text, Sort::Term);
        if candidates.is_empty() || !self.model.is_subclass(class, home) {
            let is_incomplete = |id: &ModuleId| self.model.space(*id).is_incomplete;
            let is_unknown = self.model[class].lineage.iter().any(is_incomplete);
            return if is_unknown {
                Err(self.give_up())
            } else {
                Ok(None)
            };
        }
        let entry = self.choose(&candidates, name, arguments)?;
        if entry.access == Access::Private && entry.owner != home && self.place != Place::Console {
            let message = format!(
                "`{}` is private, so `{}` does not inherit it",
                entry.name, self.model[home].name
            );
            return Err(self.error(name.span, message));
        }
        let receiver = name.module.is_none().then_some(class);
        let (kind, ty) = self.reference(entry, name, receiver, types)?;
        let member = Expr::new(kind, ty.clone(), name.span);
        Ok(Some((Selection::Member(class, member), ty)))
    }

    fn no_field(&mut self, operand: &Expr, members: &[Type], name: &ast::Ident) -> Reported {
        let model = self.model;
        let mut known: Vec<&Symbol> = Vec::new();
        let mut noun = "field";
        for member in members {
            if let Type::Class(class) = member {
                let lineage = model[*class].lineage.iter();
                known.extend(lineage.flat_map(|&ancestor| model.space(ancestor).own.keys()));
                noun = "member";
            }
            let fields = member.record().map_or(&[][..], |id| model.fields(id));
            known.extend(fields.iter().flat_map(|field| &field.name));
        }
        let message = format!("`{}` has no {noun} `{}`", self.show(&operand.ty), name.text);
        self.report(suggest(
            Diagnostic::error(name.span, message),
            &name.text,
            known,
        ))
    }
}

impl<'m> Checker<'m> {
    /// A record's fields, if there are as many as a constructor or a pattern gives.
    pub(super) fn fields_given(
        &mut self,
        id: TypeId,
        given: usize,
        span: Span,
    ) -> Checked<&'m [Field]> {
        let fields = self.model.fields(id);
        if fields.len() == given {
            return Ok(fields);
        }
        let (name, count) = (&self.model[id].name, counted(fields.len(), "field"));
        Err(self.error(
            span,
            format!("`{name}` has {count}, but this gives {given}"),
        ))
    }
}
