//! Patterns, binds, and the `let`, `def` and `cases` forms that use them.

use super::*;

/// A `let` or `def` around an expression, a statement or a trace.
pub enum Scope<Body> {
    Let(Vec<LocalDefinition>, Box<Body>),
    LetBe(Box<LetBe<Body>>),
}

impl<'a> Lowering<'a> {
    pub(super) fn pattern(&mut self, node: Node<'a>) -> Lowered<Pattern> {
        Ok(Pattern {
            kind: self.nested(node, |this| this.pattern_kind(node))?,
            span: self.span(node),
        })
    }

    pub(super) fn pattern_in(&mut self, node: Node<'a>, field: &str) -> Lowered<Pattern> {
        self.pattern(self.field(node, field)?)
    }

    pub(super) fn patterns(&mut self, node: Node<'a>) -> Lowered<Vec<Pattern>> {
        self.each(children_in(node, "pattern"), Self::pattern)
    }

    fn pattern_kind(&mut self, node: Node<'a>) -> Lowered<PatternKind> {
        Ok(match node.kind() {
            "identifier" => PatternKind::Identifier(self.ident(node)?),
            "ignore_pattern" => PatternKind::Ignore,
            "value_pattern" => PatternKind::Value(self.inner_expression(node)?.into()),
            "tuple_pattern" => {
                let parts = self.patterns(node)?;
                PatternKind::Tuple(self.tuple(node, parts)?)
            }
            "record_pattern" => {
                PatternKind::Record(self.name_in(node, "name")?, self.patterns(node)?)
            }
            "set_pattern" => PatternKind::SetEnum(self.patterns(node)?),
            "sequence_pattern" => PatternKind::SeqEnum(self.patterns(node)?),
            "map_pattern" => {
                self.require(Home::Vdm10, node, "a map pattern")?;
                PatternKind::MapEnum(self.each(children(node), |this, maplet| {
                    Ok((
                        this.pattern_in(maplet, "key")?,
                        this.pattern_in(maplet, "value")?,
                    ))
                })?)
            }
            "object_pattern" => self.object_pattern(node)?,
            "binary_pattern" => self.binary_pattern(node)?,
            _ => PatternKind::Value(self.expression(node)?.into()),
        })
    }

    pub(super) fn tuple<T>(&self, node: Node, parts: Vec<T>) -> Lowered<Vec<T>> {
        match parts.len() {
            0 | 1 => self.refuse(node, "a tuple has at least two parts"),
            _ => Ok(parts),
        }
    }

    fn binary_pattern(&mut self, node: Node<'a>) -> Lowered<PatternKind> {
        let left = self.pattern_in(node, "left")?.into();
        let right = self.pattern_in(node, "right")?.into();
        Ok(match self.keyword(node, "operator")? {
            "union" => PatternKind::SetUnion(left, right),
            "^" => PatternKind::SeqConcat(left, right),
            _ => {
                self.require(Home::Vdm10, node, "a map pattern")?;
                PatternKind::MapUnion(left, right)
            }
        })
    }

    fn object_pattern(&mut self, node: Node<'a>) -> Lowered<PatternKind> {
        self.require(Home::ClassesInVdm10, node, "an object pattern")?;
        let fields = self.each(children_of_kind(node, "maplet_pattern"), |this, maplet| {
            let key = this.field(maplet, "key")?;
            if key.kind() != "identifier" {
                return this.refuse(key, "expected the name of an instance variable");
            }
            Ok((this.ident(key)?, this.pattern_in(maplet, "value")?))
        })?;
        Ok(PatternKind::Object(self.name_in(node, "name")?, fields))
    }

    /// What a bind ranges over, if it says.
    fn domain(&mut self, node: Node<'a>) -> Lowered<Option<Domain>> {
        match node.child_by_field_name("collection") {
            Some(collection) => self.collection(node, collection).map(Some),
            None => Ok(self
                .maybe(node.child_by_field_name("type"), Self::ty)?
                .map(Domain::Type)),
        }
    }

    fn collection(&mut self, bind: Node<'a>, collection: Node<'a>) -> Lowered<Domain> {
        if self.keyword(bind, "kind")? == "set" {
            return self.expression(collection).map(Domain::Set);
        }
        self.require(Home::Vdm10, bind, "`in seq`")?;
        self.expression(collection).map(Domain::Seq)
    }

    fn bind(&mut self, node: Node<'a>) -> Lowered<Bind> {
        Ok(Bind {
            patterns: self.patterns(node)?,
            domain: self.domain(node)?.ok_or_else(|| self.unknown(node))?,
            span: self.span(node),
        })
    }

    pub(super) fn binds(&mut self, node: Node<'a>) -> Lowered<Vec<Bind>> {
        self.each(children_in(node, "bind"), Self::bind)
    }

    /// The bind of a construct that takes one pattern only.
    pub(super) fn single_bind(&mut self, node: Node<'a>, construct: &str) -> Lowered<Bind> {
        let binds = children_in(node, "bind").into_iter();
        if let Some(second) = binds.flat_map(|bind| children_in(bind, "pattern")).nth(1) {
            return self.refuse(second, format!("{construct} binds only one pattern"));
        }
        self.bind(self.field(node, "bind")?)
    }

    pub(super) fn pattern_bind(&mut self, node: Node<'a>) -> Lowered<PatternBind> {
        Ok(PatternBind {
            pattern: self.pattern_in(node, "pattern")?,
            domain: self.domain(node)?,
        })
    }

    /// Parameters such as `a, b: A, c: C`, each with its type.
    pub(super) fn typed_patterns(&mut self, binds: Vec<Node<'a>>) -> Lowered<Vec<(Pattern, Type)>> {
        let mut parameters = Vec::new();
        for bind in binds {
            if bind.kind() != "type_bind" {
                return self.refuse(bind, "a parameter needs a type, as in `x: nat`");
            }
            let (patterns, ty) = (self.patterns(bind)?, self.type_in(bind, "type")?);
            parameters.extend(patterns.into_iter().map(|pattern| (pattern, ty.clone())));
        }
        Ok(parameters)
    }

    pub(super) fn value_definition(&mut self, node: Node<'a>) -> Lowered<ValueDefinition> {
        Ok(ValueDefinition {
            bind: self.pattern_bind(node)?,
            value: self.expression_in(node, "value")?,
            span: self.span(node),
        })
    }

    /// `def p in set s = e`, which the grammar reads as a bind over `s = e`.
    fn bound_value(&mut self, node: Node<'a>) -> Lowered<ValueDefinition> {
        let equation = self.field(node, "collection")?;
        let operator = equation.child_by_field_name("operator");
        if operator.is_none_or(|operator| operator.kind() != "=") || node.named_child_count() > 2 {
            return self.refuse(node, "expected `pattern in set s = (value)` after `def`");
        }
        let bind = PatternBind {
            pattern: self.pattern_in(node, "pattern")?,
            domain: Some(self.collection(node, self.field(equation, "left")?)?),
        };
        Ok(ValueDefinition {
            bind,
            value: self.expression_in(equation, "right")?,
            span: self.span(node),
        })
    }

    fn local_definition(&mut self, node: Node<'a>) -> Lowered<LocalDefinition> {
        let span = self.span(node);
        self.claim_covering(span);
        Ok(match node.kind() {
            "function_definition" => LocalDefinition::Function(self.function(node, span)?.into()),
            "collection_bind" => LocalDefinition::Value(self.bound_value(node)?.into()),
            _ => LocalDefinition::Value(self.value_definition(node)?.into()),
        })
    }

    pub(super) fn scope<Body>(
        &mut self,
        node: Node<'a>,
        lower: fn(&mut Self, Node<'a>) -> Lowered<Body>,
    ) -> Lowered<Scope<Body>> {
        let (clause, body) = (self.first(node)?, self.field(node, "body")?);
        if clause.kind() == "let_be_clause" {
            return Ok(Scope::LetBe(Box::new(LetBe {
                bind: self.bind(self.field(clause, "bind")?)?,
                condition: self.optional_expression(clause, "condition")?,
                body: lower(self, body)?,
            })));
        }
        let definitions = self.each(children(clause), Self::local_definition)?;
        Ok(Scope::Let(definitions, lower(self, body)?.into()))
    }

    pub(super) fn cases<Body>(
        &mut self,
        node: Node<'a>,
        lower: fn(&mut Self, Node<'a>) -> Lowered<Body>,
    ) -> Lowered<Box<Cases<Body>>> {
        let mut cases = Box::new(Cases {
            subject: self.expression_in(node, "subject")?,
            alternatives: Vec::new(),
            others: None,
        });
        for alternative in children_of_kind(node, "alternative") {
            if cases.others.is_some() {
                return self.refuse(alternative, "no alternative can follow `others`");
            }
            let patterns = self.patterns(alternative)?;
            let body = lower(self, self.field(alternative, "body")?)?;
            match patterns.is_empty() {
                true => cases.others = Some(body),
                false => cases.alternatives.push((patterns, body)),
            }
        }
        Ok(cases)
    }
}
