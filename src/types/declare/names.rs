//! Gives each definition its id and enters its names. Their types come later.

use std::sync::Arc;

use super::*;
use crate::source::Release;

/// What the names of one definition have in common.
#[derive(Clone, Copy)]
struct Site {
    module: ModuleId,
    span: Span,
    modifiers: ast::Modifiers,
}

impl Site {
    fn access(self) -> Access {
        self.modifiers.access.unwrap_or(Access::Private)
    }

    fn made_static(mut self, is_static: bool) -> Site {
        self.modifiers.is_static |= is_static;
        self
    }
}

impl<'a> Builder<'a> {
    pub(super) fn declare_names(&mut self) {
        let mut composed = Vec::new();
        for (module, unit) in self.units.clone() {
            for definition in &unit.definitions {
                let site = Site {
                    module,
                    span: definition.span,
                    modifiers: definition.modifiers,
                };
                let site = site.made_static(!self.has_classes());
                let declared = self.declare(site, &definition.kind);
                self.model[module].definitions.extend(declared);
                composed.extend(
                    types_inside(&definition.kind)
                        .into_iter()
                        .map(|ty| (site, ty)),
                );
            }
        }
        for (site, ty) in composed {
            self.declare_composed(site, ty);
        }
    }

    fn declare(&mut self, site: Site, kind: &'a ast::DefinitionKind) -> Option<Definition> {
        use ast::DefinitionKind as Kind;
        match kind {
            Kind::Type(written) => Some(self.declare_type(site.made_static(true), written)),
            Kind::Value(written) => Some(self.declare_value(site.made_static(true), written)),
            Kind::Function(written) => Some(self.declare_function(site, written)),
            Kind::Operation(written) => Some(self.declare_operation(site, written)),
            Kind::State(written) => self.declare_state(site, written),
            Kind::InstanceVariable(written) => {
                let id = self.add_variable(site, &written.name);
                self.variables.push((id, written));
                Some(Definition::Variable(id))
            }
            Kind::Thread(_) => {
                if std::mem::replace(&mut self.model.space_mut(site.module).has_thread, true) {
                    self.error(site.span, "a class has only one thread");
                }
                None
            }
            Kind::Invalid(names) => {
                for name in names {
                    for prefix in [
                        "", "pre_", "post_", "measure_", "inv_", "init_", "eq_", "ord_", "min_",
                        "max_",
                    ] {
                        self.enter(site, prefix, name, Item::Invalid);
                    }
                }
                None
            }
            Kind::InstanceInvariant(_)
            | Kind::Permission(..)
            | Kind::Mutex(_)
            | Kind::Trace(..) => None,
        }
    }

    fn enter(&mut self, site: Site, prefix: &str, origin: &ast::Ident, item: Item) -> Symbol {
        let name: Symbol = format!("{prefix}{}", origin.text).into();
        let entry = Entry {
            item,
            owner: site.module,
            name: name.clone(),
            origin: origin.text.clone(),
            span: origin.span,
            access: site.access(),
            is_static: site.modifiers.is_static,
        };
        let own = &mut self.model.space_mut(site.module).own;
        own.entry(name.clone()).or_default().push(entry);
        name
    }

    fn add_function(
        &mut self,
        site: Site,
        prefix: &str,
        origin: &ast::Ident,
        role: Role,
    ) -> FunctionId {
        let id = FunctionId(self.model.functions.len() as u32);
        let name = self.enter(site, prefix, origin, Item::Routine(Routine::Function(id)));
        let unknown = Signature::new(Vec::new(), Type::Invalid, false);
        self.model.functions.push(Arc::new(Function {
            name_span: origin.span,
            access: site.access(),
            ..Function::outline(name, site.module, site.span, role, unknown, 1)
        }));
        id
    }

    fn add_type(&mut self, site: Site, name: &ast::Ident, definition: TypeText<'a>) -> TypeId {
        let id = TypeId(self.model.types.len() as u32);
        let name = self.enter(site, "", name, Item::Type(id));
        self.model.types.push(TypeDefinition {
            name,
            module: site.module,
            span: site.span,
            shape: match definition {
                TypeText::Alias(_) => Shape::Alias(Type::Invalid),
                TypeText::Record(_) => Shape::Record(Vec::new()),
            },
            is_recursive: false,
            invariant: None,
            equality: None,
            order: None,
        });
        self.types.push(DeclaredType {
            id,
            definition,
            clauses: Vec::new(),
            extremes: None,
        });
        id
    }

    /// Declares the function of one clause of the type that was added last.
    fn add_clause(
        &mut self,
        site: Site,
        prefix: &str,
        origin: &ast::Ident,
        role: Role,
        clause: &'a Option<ast::Clause>,
    ) -> Option<FunctionId> {
        let clause = clause.as_ref()?;
        let span = clause.span;
        let id = self.add_function(Site { span, ..site }, prefix, origin, role);
        self.types.last_mut()?.clauses.push((id, clause));
        Some(id)
    }

    fn declare_type(&mut self, site: Site, written: &'a ast::TypeDefinition) -> Definition {
        let name = &written.name;
        let id = self.add_type(site, name, type_text(written));
        self.model[id].invariant =
            self.add_clause(site, "inv_", name, Role::Invariant(id), &written.invariant);
        self.model[id].equality =
            self.add_clause(site, "eq_", name, Role::Equality(id), &written.equality);
        self.model[id].order = self.add_clause(site, "ord_", name, Role::Order(id), &written.order);
        if written.order.is_some() {
            let extremes = ["min_", "max_"]
                .map(|prefix| self.add_function(site, prefix, name, Role::Extreme(id)));
            self.types[id.0 as usize].extremes = Some(extremes);
        }
        Definition::Type(id)
    }

    /// Declares the `compose` types inside a type, unless they repeat one that is known.
    fn declare_composed(&mut self, site: Site, ty: &'a ast::Type) {
        if let ast::TypeKind::Record { name, fields } = &ty.kind
            && self
                .model
                .space(site.module)
                .defined(&name.text, Sort::Type)
                .next()
                .is_none()
        {
            let site = Site {
                span: ty.span,
                ..site
            };
            let id = self.add_type(site.made_static(true), name, TypeText::Record(fields));
            self.model[site.module]
                .definitions
                .push(Definition::Type(id));
        }
        for inner in ty.children() {
            self.declare_composed(site, inner);
        }
    }

    fn declare_state(&mut self, site: Site, written: &'a ast::State) -> Option<Definition> {
        let (module, name) = (site.module, &written.name);
        if self.model[module].state.is_some() {
            self.error(name.span, "a module has only one state");
            let fields = written.fields.iter().flat_map(|field| &field.name);
            for name in fields.chain([name]) {
                self.enter(site, "", name, Item::Invalid);
            }
            return None;
        }
        let record = self.add_type(site, name, TypeText::Record(&written.fields));
        self.model[record].invariant = self.add_clause(
            site,
            "inv_",
            name,
            Role::Invariant(record),
            &written.invariant,
        );
        let initial = self.add_clause(
            site,
            "init_",
            name,
            Role::StateInit(module),
            &written.initial,
        );
        self.model[module].state = Some(State { record, initial });
        for (position, field) in (1..).zip(&written.fields) {
            let unnamed = ast::Ident {
                text: format!("{}.#{position}", name.text).into(),
                span: field.ty.span,
            };
            let name = field.name.as_ref().unwrap_or(&unnamed);
            let span = name.span.to(field.ty.span);
            self.add_variable(Site { span, ..site }, name);
        }
        Some(Definition::State)
    }

    fn add_variable(&mut self, site: Site, name: &ast::Ident) -> VariableId {
        let id = VariableId(self.model.variables.len() as u32);
        let name = self.enter(site, "", name, Item::Variable(id));
        self.model.variables.push(Variable {
            name,
            module: site.module,
            span: site.span,
            ty: Type::Invalid,
            is_static: site.modifiers.is_static,
            initial: None,
        });
        self.model[site.module].variables.push(id);
        id
    }

    fn declare_value(&mut self, site: Site, written: &'a ast::ValueDefinition) -> Definition {
        let definition = ValueDefinitionId(self.values.len() as u32);
        let mut seen = FxHashSet::default();
        let mut names = Vec::new();
        for name in written.bind.pattern.names() {
            if seen.insert(&name.text) {
                let id = ValueId(self.model.values.len() as u32);
                let name = self.enter(site, "", name, Item::Value(id));
                self.model.values.push(ValueName {
                    name,
                    module: site.module,
                    ty: Type::Invalid,
                    definition,
                    local: LocalId(0),
                });
                self.model.names.untyped.insert(id);
                names.push(id);
            }
        }
        self.values.push(written);
        self.model.value_definitions.push(ValueDefinition {
            module: site.module,
            span: site.span,
            locals: Locals::default(),
            pattern: Pattern {
                kind: PatternKind::Ignore,
                span: written.bind.pattern.span,
            },
            value: Expr::invalid(written.value.span),
            names,
        });
        Definition::Value(definition)
    }

    fn declare_function(&mut self, site: Site, written: &'a ast::Function) -> Definition {
        let modifiers = site.modifiers;
        let site = site.made_static(self.model.language.release != Release::Classic);
        let id = self.add_function(site, "", &written.name, Role::Written);
        let mut derive = |is_written: bool, prefix, role| {
            is_written.then(|| self.add_function(site, prefix, &written.name, role))
        };
        let has_measure = matches!(written.measure, ast::Body::Given(_));
        let declared = DeclaredFunction {
            id,
            written,
            modifiers,
            pre: derive(written.pre.is_some(), "pre_", Role::Pre(id)),
            post: derive(written.post.is_some(), "post_", Role::Post(id)),
            measure: derive(has_measure, "measure_", Role::Measure(id)),
        };
        self.functions.push(declared);
        Definition::Function(id)
    }

    fn declare_operation(&mut self, site: Site, written: &'a ast::Operation) -> Definition {
        let id = OperationId(self.model.operations.len() as u32);
        let name = self.enter(
            site,
            "",
            &written.name,
            Item::Routine(Routine::Operation(id)),
        );
        let has_classes = self.has_classes();
        let mut derive = |clause: &Option<ast::Expr>, prefix, role| {
            let is_callable = clause.is_some() && !has_classes;
            is_callable.then(|| self.add_function(site, prefix, &written.name, role))
        };
        let pre_function = derive(&written.contract.pre, "pre_", Role::OperationPre(id));
        let post_function = derive(&written.contract.post, "post_", Role::OperationPost(id));
        let is_constructor = has_classes && name == self.model[site.module].name;
        self.model.operations.push(Operation {
            is_constructor,
            name,
            module: site.module,
            span: site.span,
            name_span: written.name.span,
            access: site.access(),
            is_static: site.modifiers.is_static,
            is_pure: site.modifiers.is_pure,
            is_async: site.modifiers.is_async,
            parameters: Vec::new(),
            result: Parameter::unnamed(Type::Invalid, site.span, &mut Vec::new()),
            body: outline_of(&written.body),
            contract: Contract::default(),
            pre_function,
            post_function,
            measure: None,
            locals: Locals::default(),
        });
        self.operations.push((id, written));
        Definition::Operation(id)
    }
}

/// The body of a definition that is not yet checked. Which classes are abstract must already show.
pub(super) fn outline_of<A, B>(body: &ast::Body<A>) -> Body<B> {
    match body {
        ast::Body::SubclassResponsibility => Body::SubclassResponsibility,
        _ => Body::Invalid,
    }
}

fn type_text(written: &ast::TypeDefinition) -> TypeText<'_> {
    match &written.ty.kind {
        ast::TypeKind::Record { name, fields } if name.text == written.name.text => {
            TypeText::Record(fields)
        }
        _ => TypeText::Alias(&written.ty),
    }
}

/// The types in which a definition may declare records by `compose`.
fn types_inside(kind: &ast::DefinitionKind) -> Vec<&ast::Type> {
    match kind {
        ast::DefinitionKind::Type(written) => vec![&written.ty],
        ast::DefinitionKind::State(state) => state.fields.iter().map(|field| &field.ty).collect(),
        _ => Vec::new(),
    }
}
