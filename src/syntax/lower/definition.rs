//! Sections, and the definitions in them other than functions and operations.

use super::*;

impl<'a> Lowering<'a> {
    pub(super) fn section(&mut self, section: Node<'a>) -> Vec<Definition> {
        if section.kind() == "state_definition" {
            return vec![self.definition(section, None, section)];
        }
        let mut modifiers = None;
        let mut definitions = Vec::new();
        for node in children(section) {
            match node.kind() {
                "modifiers" => modifiers = Some(node),
                _ => definitions.push(self.definition(section, modifiers.take(), node)),
            }
        }
        definitions
    }

    /// A definition with a mistake, whether mended or found here, keeps only its names.
    fn definition(
        &mut self,
        section: Node<'a>,
        modifiers: Option<Node<'a>>,
        node: Node<'a>,
    ) -> Definition {
        let first = modifiers.unwrap_or(node);
        let span = self.span(first).to(self.span(node));
        let heading = section.child(0).unwrap_or(section);
        if !self.parsed.is_mended(first, node) && !self.parsed.is_mended(heading, heading) {
            match self.sound_definition(modifiers, node, span) {
                Ok(definition) => return definition,
                Err(error) => self.diagnostics.push(error),
            }
        }
        self.discard_annotations(span);
        Definition {
            kind: DefinitionKind::Invalid(self.defined_names(node)),
            modifiers: Modifiers::default(),
            span,
        }
    }

    fn sound_definition(
        &mut self,
        modifiers: Option<Node<'a>>,
        node: Node<'a>,
        span: Span,
    ) -> Lowered<Definition> {
        self.claim_covering(span);
        let modifiers = self.maybe(modifiers, |this, words| this.modifiers(words, node))?;
        let kind = match node.kind() {
            "type_definition" => DefinitionKind::Type(self.type_definition(node)?.into()),
            "value_definition" => DefinitionKind::Value(self.value_definition(node)?.into()),
            "function_definition" => DefinitionKind::Function(self.function(node, span)?.into()),
            "operation_definition" => DefinitionKind::Operation(self.operation(node, span)?.into()),
            "state_definition" => DefinitionKind::State(self.state(node)?.into()),
            "declaration" => DefinitionKind::InstanceVariable(self.declaration(node)?.into()),
            "instance_invariant" => DefinitionKind::InstanceInvariant(self.inner_expression(node)?),
            "permission" => DefinitionKind::Permission(
                self.name_in(node, "operation")?,
                self.expression_in(node, "condition")?,
            ),
            "mutex" => DefinitionKind::Mutex(self.each(children(node), Self::name)?),
            "trace_definition" => {
                DefinitionKind::Trace(self.trace(self.field(node, "body")?)?.into())
            }
            "timed_thread" => DefinitionKind::Thread(self.timed_thread(node)?.into()),
            _ => DefinitionKind::Thread(Thread::Procedural(self.statement(node)?).into()),
        };
        Ok(Definition {
            kind,
            modifiers: modifiers.unwrap_or_default(),
            span,
        })
    }

    pub(super) fn defined_names(&self, definition: Node<'a>) -> Vec<Ident> {
        let mut pending = children_in(definition, "name");
        pending.extend(definition.child_by_field_name("pattern"));
        if definition.kind() == "state_definition" {
            let fields = children_of_kind(definition, "field").into_iter();
            pending.extend(fields.filter_map(|field| field.child_by_field_name("name")));
        }
        let mut names = Vec::new();
        while let Some(node) = pending.pop() {
            match node.kind() {
                "identifier" => names.push(self.word(node)),
                "name" | "value_pattern" => {}
                _ => pending.extend(children(node)),
            }
        }
        names.reverse();
        names
    }

    fn modifiers(&self, words: Node<'a>, definition: Node) -> Lowered<Modifiers> {
        let mut modifiers = Modifiers::default();
        for word in words.children(&mut words.walk()) {
            let repeated = match word.kind() {
                "pure" | "async" if definition.kind() != "operation_definition" => {
                    return self
                        .refuse(word, format!("only an operation can be `{}`", word.kind()));
                }
                "pure" => std::mem::replace(&mut modifiers.is_pure, true),
                "async" => std::mem::replace(&mut modifiers.is_async, true),
                "static" => std::mem::replace(&mut modifiers.is_static, true),
                "public" => modifiers.access.replace(Access::Public).is_some(),
                "protected" => modifiers.access.replace(Access::Protected).is_some(),
                _ => modifiers.access.replace(Access::Private).is_some(),
            };
            if repeated {
                let message = format!("`{}` repeats or contradicts a word before it", word.kind());
                return self.refuse(word, message);
            }
        }
        Ok(modifiers)
    }

    pub(super) fn type_definition(&mut self, node: Node<'a>) -> Lowered<TypeDefinition> {
        let ty = match node.child_by_field_name("type") {
            Some(ty) => self.ty(ty)?,
            None => {
                let last = children_of_kind(node, "field").pop();
                let name = self.span(self.field(node, "name")?);
                Type {
                    kind: self.record(node)?,
                    span: last.map_or(name, |last| name.to(self.span(last))),
                }
            }
        };
        Ok(TypeDefinition {
            name: self.ident_in(node, "name")?,
            ty,
            invariant: self.clause(node, "invariant")?,
            equality: self.clause(node, "equality")?,
            order: self.clause(node, "order")?,
        })
    }

    fn state(&mut self, node: Node<'a>) -> Lowered<State> {
        Ok(State {
            name: self.ident_in(node, "name")?,
            fields: self.fields(node)?,
            invariant: self.clause(node, "invariant")?,
            initial: self.clause(node, "initialisation")?,
        })
    }

    fn clause(&mut self, definition: Node<'a>, kind: &str) -> Lowered<Option<Clause>> {
        let clauses = children_of_kind(definition, kind);
        if let Some(&second) = clauses.get(1) {
            return self.refuse(second, format!("this definition already has an {kind}"));
        }
        self.maybe(clauses.first().copied(), |this, node| {
            let mut patterns = children(node);
            patterns.pop();
            Ok(Clause {
                patterns: this.each(patterns, Self::pattern)?,
                body: this.expression_in(node, "body")?,
                span: this.span(node),
            })
        })
    }

    pub(super) fn declaration(&mut self, node: Node<'a>) -> Lowered<Declaration> {
        Ok(Declaration {
            name: self.ident_in(node, "name")?,
            ty: self.type_in(node, "type")?,
            initial: self.optional_expression(node, "value")?,
        })
    }

    fn timed_thread(&mut self, node: Node<'a>) -> Lowered<Thread> {
        let kind = self.keyword(node, "kind")?;
        self.require(Home::RealTime, node, &format!("a {kind} thread"))?;
        let (arguments, operation) = (self.arguments(node)?, self.name_in(node, "operation")?);
        match (kind, arguments.len()) {
            ("periodic", 4) => Ok(Thread::Periodic(arguments, operation)),
            ("sporadic", 3) => Ok(Thread::Sporadic(arguments, operation)),
            ("periodic", _) => {
                self.refuse(node, "expected `periodic(period, jitter, delay, offset)`")
            }
            _ => self.refuse(node, "expected `sporadic(delay, bound, offset)`"),
        }
    }

    fn trace(&mut self, node: Node<'a>) -> Lowered<Trace> {
        self.nested(node, |this| {
            Ok(match node.kind() {
                "call_statement" => Trace::Call(this.inner_expression(node)?),
                "trace_let" => match this.scope(node, Self::trace)? {
                    pattern::Scope::Let(definitions, body) => Trace::Let(definitions, body),
                    pattern::Scope::LetBe(choice) => Trace::LetBe(choice),
                },
                "trace_repeat" => Trace::Group(vec![this.trace(this.field(node, "body")?)?]),
                _ => Trace::Group(this.each(children(node), Self::trace)?),
            })
        })
    }
}
