//! Gives each function, operation and variable its declared type.

use std::sync::Arc;

use super::names::outline_of;
use super::*;

/// The most definitions of one name in a class. Each is compared with all the others.
const MAX_OVERLOADS: usize = 200;

impl Builder<'_> {
    pub(super) fn resolve_signatures(&mut self) {
        for declared in self.types.clone() {
            self.outline_clauses(&declared);
        }
        for module in self.model.module_ids() {
            self.type_state_variables(module);
        }
        for (id, written) in self.variables.clone() {
            let module = self.model[id].module;
            self.model[id].ty = self.checking(module, Place::Value, |c| c.ty(&written.ty));
        }
        for declared in self.functions.clone() {
            self.outline_function(declared);
        }
        for (id, written) in self.operations.clone() {
            self.outline_operation(id, written);
        }
    }

    fn outline_clauses(&mut self, declared: &DeclaredType) {
        let ty = Type::Named(declared.id);
        for &(id, _) in &declared.clauses {
            let parameters = match self.model[id].role {
                Role::Invariant(_) => vec![self.model.maximal(declared.id)],
                Role::StateInit(_) => vec![ty.clone()],
                _ => vec![ty.clone(); 2],
            };
            self.model[id] = Arc::new(self.outlined(id, parameters, Type::Bool));
        }
        let extremes = declared.extremes.into_iter().flatten();
        for (id, relation) in extremes.zip([BinaryOp::Le, BinaryOp::Ge]) {
            let outline = self.outlined(id, vec![ty.clone(); 2], ty.clone());
            self.model[id] = Arc::new(outline.choosing(relation));
        }
    }

    fn outlined(&self, id: FunctionId, parameters: Vec<Type>, result: Type) -> Function {
        let Function {
            name,
            module,
            span,
            name_span,
            role,
            access,
            ..
        } = Function::clone(&self.model[id]);
        let signature = Signature::new(parameters, result, true);
        Function {
            name_span,
            access,
            ..Function::outline(name, module, span, role, signature, 1)
        }
    }

    fn type_state_variables(&mut self, module: ModuleId) {
        if let Some(State { record, .. }) = self.model[module].state {
            for (index, id) in self.model[module].variables.clone().into_iter().enumerate() {
                self.model[id].ty = self.model.fields(record)[index].ty.clone();
            }
        }
    }

    /// Resolves a heading. An error in it sets the routine aside.
    fn resolving<T>(
        &mut self,
        module: ModuleId,
        routine: Routine,
        resolve: impl FnOnce(&mut Checker) -> T,
    ) -> T {
        let (resolved, findings) = self.trying(module, Place::Function, resolve);
        if findings.is_faulty {
            self.set_aside.insert(routine);
        }
        self.keep(findings);
        resolved
    }

    fn outline_function(&mut self, declared: DeclaredFunction) {
        let DeclaredFunction { id, written, .. } = declared;
        let outline = self.resolving(self.model[id].module, Routine::Function(id), |checker| {
            checker.function_outline(written, Role::Written)
        });
        let function = Function {
            span: self.model[id].span,
            access: self.model[id].access,
            body: outline_of(&written.body),
            ..outline
        };
        self.install_function(declared, function);
    }

    /// Puts a function in the model, with those derived from it.
    pub(super) fn install_function(&mut self, declared: DeclaredFunction, mut function: Function) {
        let derivations: [(_, derived::Derivation); 3] = [
            (declared.pre, Function::precondition),
            (declared.post, Function::postcondition),
            (declared.measure, Function::measure_function),
        ];
        for (id, derive) in derivations {
            if let Some(id) = id {
                self.model[id] = Arc::new(derive(&function, self.model[id].role));
            }
        }
        let measure = match &mut function.measure {
            Measure::Given(measure) => Some(measure),
            _ => None,
        };
        let clauses = [function.pre.as_mut(), function.post.as_mut(), measure];
        for (clause, (id, _)) in clauses.into_iter().zip(derivations) {
            clause.into_iter().for_each(|clause| clause.function = id);
        }
        self.model[declared.id] = Arc::new(function);
    }

    fn outline_operation(&mut self, id: OperationId, written: &ast::Operation) {
        let mut outline = self.model[id].clone();
        let signature = self.resolving(outline.module, Routine::Operation(id), |checker| {
            checker.heading(&written.name, &written.heading)
        });
        let mut frame = Vec::new();
        let mut unnamed = |ty: &Type| Parameter::unnamed(ty.clone(), written.name.span, &mut frame);
        outline.parameters = signature.parameters.iter().map(&mut unnamed).collect();
        outline.result = unnamed(&signature.result);
        outline.locals = frame.into();
        self.install_operation(id, outline);
    }

    /// Puts an operation in the model, with its `pre_` and `post_` functions.
    pub(super) fn install_operation(&mut self, id: OperationId, operation: Operation) {
        let state = self.model[operation.module]
            .state
            .as_ref()
            .map(|s| s.record);
        for condition in operation
            .pre_function
            .into_iter()
            .chain(operation.post_function)
        {
            let role = self.model[condition].role;
            self.model[condition] = Arc::new(operation.condition(role, state));
        }
        self.model[id] = operation;
    }

    pub(super) fn check_duplicates(&mut self) {
        let (mut clashes, mut excess) = (Vec::new(), Vec::new());
        for space in &self.model.names.spaces {
            for entries in space.own.values() {
                let too_many = entries.iter().skip(MAX_OVERLOADS);
                excess.extend(too_many.filter(|it| !it.is_derived()).cloned());
                for (at, again) in entries.iter().enumerate().take(MAX_OVERLOADS) {
                    let first = entries[..at].iter().find(|first| self.clash(first, again));
                    clashes.extend(first.map(|first| (first.clone(), again.clone())));
                }
            }
        }
        for entry in excess.iter().filter(|it| it.item != Item::Invalid) {
            let message = format!("`{}` has more than {MAX_OVERLOADS} definitions", entry.name);
            self.refuse(entry, message);
        }
        for (first, again) in clashes {
            if first.is_derived() || again.is_derived() {
                let (derived, written) = if first.is_derived() {
                    (first, again)
                } else {
                    (again, first)
                };
                let message = format!(
                    "`{}` is already defined by a clause of `{}`",
                    derived.name, derived.origin
                );
                self.refuse(&written, message);
            } else {
                self.defined_twice(&format!("`{}`", again.name), again.span, first.span);
                if let Item::Routine(routine) = again.item {
                    self.set_aside.insert(routine);
                }
            }
        }
    }

    fn clash(&self, a: &Entry, b: &Entry) -> bool {
        let is_unsure = |entry: &Entry| {
            self.model.type_of(entry.item).is_invalid() && !matches!(entry.item, Item::Value(_))
        };
        // Twice the same field of the state is reported with the record.
        let are_fields = !self.has_classes()
            && matches!((a.item, b.item), (Item::Variable(_), Item::Variable(_)));
        let is_excused =
            is_unsure(a) || is_unsure(b) || are_fields || (a.is_derived() && b.is_derived());
        !is_excused
            && a.item.is_of(Sort::Type) == b.item.is_of(Sort::Type)
            && !self.model.are_overloads(a.item, b.item)
    }
}
