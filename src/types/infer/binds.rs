//! Binds, and the forms that expressions, statements and traces share: `let`, `let be` and `cases`.

use super::operand::Kind;
use super::patterns::Binder;
use super::*;

impl Checker<'_> {
    /// What a bind ranges over, and the type of its elements.
    fn domain(&mut self, domain: &ast::Domain) -> (Domain, Type) {
        match domain {
            ast::Domain::Set(set) => {
                let (set, element) = self.ranged_over(set, Kind::Set);
                (Domain::Set(set), element)
            }
            ast::Domain::Seq(sequence) => {
                let (sequence, element) = self.ranged_over(sequence, Kind::Seq);
                (Domain::Seq(sequence), element)
            }
            ast::Domain::Type(written) => {
                let ty = self.ty(written);
                (Domain::Type(ty.clone()), ty)
            }
        }
    }

    /// A set or a sequence that a bind or a loop goes through, and the type of its elements.
    pub(super) fn ranged_over(&mut self, written: &ast::Expr, kind: Kind) -> (Expr, Type) {
        let expr = self.expr(written);
        match self.collection(expr, kind, "what a pattern ranges over") {
            Ok((expr, items)) => (expr, items.element),
            Err(Reported) => (Expr::invalid(written.span), Type::Invalid),
        }
    }

    fn bind_into(&mut self, bind: &ast::Bind, binder: &mut Binder) -> (Bind, Type) {
        let (domain, element) = self.domain(&bind.domain);
        let patterns = self.patterns(&bind.patterns, &element, binder);
        (Bind { patterns, domain }, element)
    }

    /// Checks a bind and brings its names into scope. Gives the type of its elements too.
    pub(super) fn bind(&mut self, bind: &ast::Bind, scope: Span) -> (Bind, Type) {
        let mut binder = Binder::new(scope);
        let checked = self.bind_into(bind, &mut binder);
        self.reveal(binder);
        checked
    }

    pub(super) fn binds(&mut self, binds: &[ast::Bind], scope: Span) -> Vec<Bind> {
        let mut binder = Binder::new(scope);
        let binds = binds.iter().map(|bind| self.bind_into(bind, &mut binder).0);
        let binds = binds.collect();
        self.reveal(binder);
        binds
    }

    /// Checks a pattern that is given values of a type, and brings its names into scope.
    pub(super) fn pattern_bind(
        &mut self,
        bind: &ast::PatternBind,
        given: &Type,
        scope: Span,
    ) -> PatternBind {
        let (domain, element) = bind.domain.as_ref().map(|d| self.domain(d)).unzip();
        let ty = match element {
            Some(element) => match self.check_comparable(given, &element, bind.pattern.span) {
                Ok(()) => element,
                Err(Reported) => Type::Invalid,
            },
            None => given.clone(),
        };
        let pattern = self.bind_pattern(&bind.pattern, &ty, scope);
        PatternBind { pattern, domain }
    }

    /// Checks `pattern = value`, and brings the pattern's names into scope.
    pub fn value_definition(
        &mut self,
        definition: &ast::ValueDefinition,
        scope: Span,
    ) -> (PatternBind, Expr) {
        let value = self.expr(&definition.value);
        let Some(ast::Domain::Type(written)) = &definition.bind.domain else {
            return (self.pattern_bind(&definition.bind, &value.ty, scope), value);
        };
        let ty = self.ty(written);
        let value = self.declared(value, &ty, "the value");
        let pattern = self.bind_pattern(&definition.bind.pattern, &ty, scope);
        let domain = Some(Domain::Type(ty));
        (PatternBind { pattern, domain }, value)
    }

    /// The slot and the type of a name that is in scope.
    pub fn bound(&self, name: &str) -> Option<(LocalId, Type)> {
        let local = self.frame.find(name)?;
        Some((local, self.frame[local].local.ty.clone()))
    }

    pub(super) fn let_in<B>(
        &mut self,
        written: &[ast::LocalDefinition],
        span: Span,
        body: impl FnOnce(&mut Self) -> B,
    ) -> (Vec<LocalDefinition>, B) {
        let mut definitions = Vec::new();
        let body = self.scoped(|checker| {
            for definition in written {
                match definition {
                    ast::LocalDefinition::Value(value) if checker.alias(value).is_some() => {}
                    ast::LocalDefinition::Value(value) => {
                        let (bind, value) = checker.value_definition(value, span.after(value.span));
                        definitions.push(LocalDefinition::Value(bind, value));
                    }
                    ast::LocalDefinition::Function(function) => {
                        definitions.extend(checker.local_function(function, span));
                    }
                }
            }
            body(checker)
        });
        definitions.retain(|definition| self.is_needed(definition));
        (definitions, body)
    }

    /// Whether a local definition stays in the tree. Warns of an unused one that was written.
    fn is_needed(&mut self, definition: &LocalDefinition) -> bool {
        match definition {
            LocalDefinition::Function(local, _)
                if matches!(self.frame[*local].kind, SlotKind::Derived) =>
            {
                return self.frame[*local].is_used;
            }
            LocalDefinition::Function(local, function) => {
                self.warn_if_unused(*local, function.name_span);
            }
            LocalDefinition::Value(bind, _) => {
                if let PatternKind::Bind(local) = bind.pattern.kind {
                    self.warn_if_unused(local, bind.pattern.span);
                }
            }
        }
        true
    }

    pub(super) fn let_be<A, B>(
        &mut self,
        choice: &ast::LetBe<A>,
        span: Span,
        body: impl FnOnce(&mut Self, &A) -> B,
    ) -> Box<LetBe<B>> {
        self.scoped(|checker| {
            Box::new(LetBe {
                bind: checker.bind(&choice.bind, span.after(choice.bind.span)).0,
                condition: checker.filter(choice.condition.as_ref()),
                body: body(checker, &choice.body),
            })
        })
    }

    pub(super) fn cases<A, B>(
        &mut self,
        cases: &ast::Cases<A>,
        span_of: fn(&A) -> Span,
        body: fn(&mut Self, &A) -> B,
    ) -> Box<Cases<B>> {
        let subject = self.expr(&cases.subject);
        let mut alternatives = Vec::new();
        for (written, result) in &cases.alternatives {
            let mut binder = Binder::new(span_of(result));
            let mut patterns = Vec::new();
            for pattern in written {
                patterns.push(self.alternative(pattern, &subject.ty, &mut binder));
            }
            alternatives.push(self.scoped(|checker| {
                checker.reveal(binder);
                (patterns, body(checker, result))
            }));
        }
        Box::new(Cases {
            subject,
            alternatives,
            others: cases.others.as_ref().map(|others| body(self, others)),
        })
    }
}
