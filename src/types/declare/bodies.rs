//! Checks all that is left once every name has its type.

use std::sync::Arc;

use super::*;

impl Builder<'_> {
    pub(super) fn check_bodies(&mut self) {
        for declared in self.types.clone() {
            for (id, clause) in declared.clauses {
                self.check_clause(declared.id, id, clause);
            }
        }
        for declared in self.functions.clone() {
            self.check_function(declared);
        }
        for (id, written) in self.operations.clone() {
            self.check_operation(id, written);
        }
        for (id, written) in self.variables.clone() {
            self.model[id].initial =
                self.checking(self.model[id].module, Place::Action, |checker| {
                    let variable = &checker.model[id];
                    checker.is_static = variable.is_static;
                    let initial = checker.initial_value(written, &variable.ty)?;
                    Some(checker.snippet(initial))
                });
        }
        for (module, unit) in self.units.clone() {
            for definition in &unit.definitions {
                self.check_unnamed(module, definition);
            }
        }
    }

    fn check_clause(&mut self, ty: TypeId, id: FunctionId, clause: &ast::Clause) {
        let outline = self.model[id].clone();
        let seen = match outline.role {
            Role::StateInit(_) => Type::Named(ty),
            _ => self.model.maximal(ty),
        };
        let checked = self.checking(outline.module, Place::Function, |c| {
            c.clause(clause, &outline, &seen)
        });
        self.model[id] = checked.map_or(outline, Arc::new);
    }

    fn check_function(&mut self, declared: DeclaredFunction) {
        let outline = self.model[declared.id].clone();
        let checked = self.checking(outline.module, Place::Function, |checker| {
            checker.is_static = declared.modifiers.is_static;
            checker.type_parameters = outline.type_parameters.clone();
            checker.function(declared.written, &outline)
        });
        if !self.set_aside.contains(&Routine::Function(declared.id))
            && let Some(function) = checked
        {
            self.install_function(declared, function);
        } else {
            Arc::make_mut(&mut self.model[declared.id]).body = Body::Invalid;
        }
    }

    fn check_operation(&mut self, id: OperationId, written: &ast::Operation) {
        let checked = self.checking(self.model[id].module, Place::Action, |checker| {
            let outline = &checker.model[id];
            checker.is_static = outline.is_static;
            checker.operation(written, outline)
        });
        match checked.filter(|_| !self.set_aside.contains(&Routine::Operation(id))) {
            Some(operation) => self.install_operation(id, operation),
            None => self.model[id].body = Body::Invalid,
        }
    }

    /// Checks a definition that brings no name.
    fn check_unnamed(&mut self, class: ModuleId, definition: &ast::Definition) {
        use ast::DefinitionKind as Kind;
        match &definition.kind {
            Kind::InstanceInvariant(condition) => {
                let invariant = self.condition(class, Place::Condition, condition);
                self.model[class].invariants.push(invariant);
            }
            // An invariant that could not be read still holds of every object, so it is unknown.
            Kind::Invalid(names) if names.is_empty() && self.is_instance_invariant(definition) => {
                let (locals, expression) = (Locals::default(), Expr::invalid(definition.span));
                self.model[class]
                    .invariants
                    .push(Snippet { locals, expression });
            }
            Kind::Permission(name, condition) => {
                let guarded = self.checking(class, Place::Permission, |c| c.synchronised(name));
                let predicate = self.condition(class, Place::Permission, condition);
                let mut known = self.model[class].permissions.iter();
                if known.any(|(id, _)| guarded.iter().flatten().any(|other| other == id)) {
                    self.error(
                        name.span,
                        format!("`{}` already has a permission predicate", name.ident.text),
                    );
                }
                let permissions = guarded
                    .into_iter()
                    .flatten()
                    .map(|id| (id, predicate.clone()));
                self.model[class].permissions.extend(permissions);
            }
            Kind::Mutex(names) => {
                for name in names {
                    self.checking(class, Place::Permission, |c| c.synchronised(name).ok());
                }
            }
            Kind::Thread(thread) => {
                self.model[class].thread =
                    self.checking(class, Place::Action, |c| c.thread(thread));
            }
            Kind::Trace(trace) => {
                self.checking(class, Place::Action, |c| c.trace(trace, definition.span));
            }
            _ => {}
        }
    }

    fn is_instance_invariant(&self, definition: &ast::Definition) -> bool {
        self.has_classes() && self.model.sources.code(definition.span).starts_with("inv")
    }

    fn condition(&mut self, class: ModuleId, place: Place, written: &ast::Expr) -> Snippet {
        self.checking(class, place, |checker| {
            let condition = checker.condition(written);
            checker.snippet(condition)
        })
    }
}
