//! Names as expressions.

use super::expression::Typed;
use super::*;
use crate::types::namespace::{Entry, Sort};

impl Checker<'_> {
    /// A name, which may be applied to `arguments`, or instantiated with `types`.
    pub(super) fn name(
        &mut self,
        name: &ast::Name,
        arguments: Option<&[Type]>,
        types: Option<&[Type]>,
    ) -> Typed {
        if let Some(local) = self.local_named(name) {
            return self.local(local, name, types);
        }
        if let Some(record) = self.state_named(name) {
            return Ok(self.whole_state(record, ExprKind::Variable, name.span));
        }
        if name.module.is_none() && *name.ident.text == *"RESULT" {
            let message = "`RESULT` is only for the postcondition of an unnamed result";
            if self
                .candidates(self.module, "RESULT", Sort::Term)
                .is_empty()
            {
                return Err(self.error(name.span, message));
            }
        }
        let entry = self.find(name, Sort::Term, arguments)?;
        self.check_in_reach(entry, name, arguments.is_some())?;
        let is_dispatched = self.has_classes() && name.module.is_none();
        self.reference(entry, name, is_dispatched.then_some(self.module), types)
    }

    fn local(&mut self, local: LocalId, name: &ast::Name, types: Option<&[Type]>) -> Typed {
        let read = self.frame.read(local, name.span);
        match self.frame[local].kind.clone() {
            SlotKind::Alias(entry) => return self.reference(&entry, name, None, types),
            SlotKind::Partial => {
                let message = format!(
                    "not every pattern of this alternative binds `{}`",
                    name.ident.text
                );
                return Err(self.error(name.span, message));
            }
            _ => {}
        }
        let parameters = self.frame[local].type_parameters.clone();
        let ty = read
            .ty
            .substitute(&self.type_arguments(name, &parameters, types)?);
        Ok(match types {
            None => (ExprKind::Local(local), ty),
            Some(types) => (ExprKind::Instantiate(read, types.to_vec()), ty),
        })
    }

    /// Takes `let g = f`, where `f` is polymorphic, as another name for `f`. It leaves no tree.
    pub(super) fn alias(&mut self, definition: &ast::ValueDefinition) -> Option<()> {
        let (ast::PatternKind::Identifier(alias), None, ast::ExprKind::Name(name)) = (
            &definition.bind.pattern.kind,
            &definition.bind.domain,
            &definition.value.kind,
        ) else {
            return None;
        };
        let home = name
            .module
            .as_ref()
            .map_or(Some(self.module), |m| self.model.module_named(&m.text))?;
        let is_polymorphic = |entry: &&Entry| !self.model.type_parameters(entry.item).is_empty();
        let candidates = self.candidates(home, &name.ident.text, Sort::Term);
        if self.local_named(name).is_some() || !candidates.iter().any(is_polymorphic) {
            return None;
        }
        let entry = self.find(name, Sort::Term, None).ok()?;
        let local = self.frame.add(
            alias.text.clone(),
            Type::Any,
            definition.span.after(definition.span),
        );
        self.frame[local].kind = SlotKind::Alias(Box::new(entry.clone()));
        self.frame.reveal(local);
        Some(())
    }

    pub(super) fn local_named(&self, name: &ast::Name) -> Option<LocalId> {
        let is_bare = name.module.is_none();
        is_bare.then(|| self.frame.find(&name.ident.text))?
    }

    /// The state's record type, if the name is the state's and means all its variables together.
    pub(super) fn state_named(&self, name: &ast::Name) -> Option<TypeId> {
        let record = self.model[self.module].state.as_ref()?.record;
        let text = &name.ident.text;
        let is_state = self.model[record].name == *text
            && name.module.is_none()
            && self.sees_variables()
            && self.frame.find(text).is_none()
            && self.candidates(self.module, text, Sort::Term).is_empty();
        is_state.then_some(record)
    }

    fn whole_state(
        &self,
        record: TypeId,
        read: fn(VariableId) -> ExprKind,
        span: Span,
    ) -> (ExprKind, Type) {
        let variables = self.model[self.module].variables.iter();
        let fields = variables.map(|&id| Expr::new(read(id), self.model[id].ty.clone(), span));
        (
            ExprKind::Record(record, fields.collect()),
            Type::Named(record),
        )
    }

    fn sees_variables(&self) -> bool {
        !matches!(self.place, Place::Function | Place::Value)
    }

    /// Refuses a variable in a function, and a member of an object where there is no such object.
    fn check_in_reach(&mut self, entry: &Entry, name: &ast::Name, is_called: bool) -> Checked<()> {
        let text = &name.ident.text;
        if matches!(entry.item, Item::Variable(_)) && !self.sees_variables() {
            let message = format!("`{text}` is a variable, which only operations can read");
            let error = Diagnostic::error(name.span, message);
            return Err(self.report(error.with_hint("pass its value as an argument")));
        }
        if let Item::Variable(id) = entry.item
            && self.external_use(id).is_none()
        {
            return Err(self.error(
                name.span,
                format!("the `ext` clause does not list `{text}`"),
            ));
        }
        let is_constructor = |id: OperationId| self.model[id].is_constructor;
        if matches!(entry.item, Item::Routine(Routine::Operation(id)) if is_constructor(id))
            && !self.operation.is_some_and(|caller| caller.is_constructor)
        {
            let error = Diagnostic::error(name.span, "only a constructor can call a constructor");
            return Err(
                self.report(error.with_hint(format!("to make an object, write `new {text}(…)`")))
            );
        }
        let is_ours = self.model.is_subclass(self.module, entry.owner);
        let is_function = matches!(entry.item, Item::Routine(Routine::Function(_)));

        let is_console = self.place == Place::Console;
        if entry.is_static || self.is_deployed(entry, is_called) || (is_function && is_console) {
            Ok(())
        } else if !is_ours {
            let owner = &self.model[entry.owner].name;
            let message =
                format!("`{text}` is not static, so it needs an object of class `{owner}`");
            Err(self.error(name.span, message))
        } else if self.is_static {
            let message = format!("`{text}` is not static, so a static definition cannot use it");
            Err(self.error(name.span, message))
        } else {
            Ok(())
        }
    }

    /// The node for a definition. With a `receiver`, that class's subclasses may override it.
    pub(super) fn reference(
        &mut self,
        entry: &Entry,
        name: &ast::Name,
        receiver: Option<ModuleId>,
        types: Option<&[Type]>,
    ) -> Typed {
        let model = self.model;
        let given = self.type_arguments(name, model.type_parameters(entry.item), types)?;
        match entry.item {
            Item::Value(id) if model.names.untyped.contains(&id) => {
                self.findings.awaited.push(id);
                Err(self.give_up())
            }
            Item::Value(id) => Ok((ExprKind::Value(id), model[id].ty.clone())),
            Item::Variable(id) => Ok((ExprKind::Variable(id), model[id].ty.clone())),
            Item::Routine(routine @ Routine::Function(id)) => {
                let kind = ExprKind::Function {
                    id,
                    type_arguments: types.unwrap_or_default().to_vec(),
                    dispatched: receiver.is_some(),
                };
                let ty = Type::Function(self.signature_seen(routine, receiver));
                Ok((kind, ty.substitute(&given)))
            }
            Item::Routine(routine @ Routine::Operation(id)) => {
                let receiver = receiver.filter(|_| !model[id].is_constructor);
                let dispatched = receiver.is_some();
                let ty = Type::Operation(self.signature_seen(routine, receiver));
                Ok((ExprKind::Operation { id, dispatched }, ty))
            }
            Item::Type(_) | Item::Invalid => Err(self.give_up()),
        }
    }

    /// A routine's signature, with its result widened to hold that of each override.
    fn signature_seen(
        &self,
        routine: Routine,
        receiver: Option<ModuleId>,
    ) -> std::sync::Arc<Signature> {
        let model = self.model;
        let declared = model.signature_of(routine);
        let heirs = receiver
            .into_iter()
            .flat_map(|class| model.subclasses(class));
        let wider: Vec<Type> = heirs
            .filter_map(|heir| model[heir].overrides.get(&routine))
            .map(|&other| model.signature_of(other).result.clone())
            .filter(|result| !model.is_subtype(result, &declared.result))
            .collect();
        if wider.is_empty() {
            return declared;
        }
        let result = Type::union([declared.result.clone()].into_iter().chain(wider));
        Signature::new(declared.parameters.clone(), result, declared.total)
    }

    /// Pairs a function's type parameters with the types given for them.
    fn type_arguments(
        &mut self,
        name: &ast::Name,
        parameters: &[Symbol],
        types: Option<&[Type]>,
    ) -> Checked<Vec<(Symbol, Type)>> {
        let (text, given) = (&name.ident.text, types.unwrap_or_default());
        if parameters.len() == given.len() {
            return Ok(parameters.iter().cloned().zip(given.to_vec()).collect());
        }
        let message = match (parameters.len(), given.len()) {
            (0, _) => format!("`{text}` is not a polymorphic function, so it takes no types"),
            (_, 0) => format!("`{text}` is polymorphic, so it needs its types: `{text}[…]`"),
            (wanted, given) => {
                format!(
                    "`{text}` takes {}, but this gives {given}",
                    counted(wanted, "type")
                )
            }
        };
        Err(self.error(name.span, message))
    }

    pub(super) fn instantiate(
        &mut self,
        function: &ast::Expr,
        types: &[ast::Type],
        arguments: Option<&[Type]>,
    ) -> Typed {
        let types = self.types(types);
        match &function.kind {
            ast::ExprKind::Name(name) => self.name(name, arguments, Some(&types)),
            ast::ExprKind::Field(object, name) => self.field(object, name, arguments, Some(&types)),
            _ => Err(self.error(
                function.span,
                "only the name of a polymorphic function takes types",
            )),
        }
    }

    pub(super) fn old_name(&mut self, ident: &ast::Ident) -> Typed {
        let (name, text) = (ast::Name::from(ident), &ident.text);
        if self.place != Place::Postcondition {
            let message = format!("`{text}~` is only for the postcondition of an operation");
            return Err(self.error(ident.span, message));
        }
        if let Some(record) = self.state_named(&name) {
            return Ok(self.whole_state(record, ExprKind::Old, ident.span));
        }
        let is_global = !self.candidates(self.module, text, Sort::Term).is_empty();
        if is_global || self.local_named(&name).is_none() {
            let entry = self.find(&name, Sort::Term, None)?;
            if let Item::Variable(id) = entry.item {
                self.check_in_reach(entry, &name, false)?;
                return Ok((ExprKind::Old(id), self.model[id].ty.clone()));
            }
        }
        let message =
            format!("`{text}` is not a state or instance variable, so it has no old value");
        Err(self.error(ident.span, message))
    }
}
