//! Functions: at the top level, in `let`, as lambdas, and as the clauses of types.

use std::sync::Arc;

use super::expression::Typed;
use super::patterns::Binder;
use super::*;
use crate::types::namespace::Sort;

impl Checker<'_> {
    /// What a heading takes and gives. An operation without results gives `Void`.
    pub fn heading(&mut self, name: &ast::Ident, heading: &ast::Heading) -> Arc<Signature> {
        match heading {
            ast::Heading::Signature {
                ty, repeated_name, ..
            } => {
                if repeated_name.text != name.text {
                    let (ours, theirs) = (&repeated_name.text, &name.text);
                    let message =
                        format!("this defines `{ours}`, but the signature is of `{theirs}`");
                    self.error(repeated_name.span, message);
                }
                match self.ty(ty) {
                    Type::Function(signature) | Type::Operation(signature) => signature,
                    _ => {
                        self.error(ty.span, "a signature needs an arrow");
                        Signature::new(Vec::new(), Type::Invalid, false)
                    }
                }
            }
            ast::Heading::Named {
                parameters,
                results,
            } => {
                let parameters = parameters.iter().map(|(_, ty)| self.ty(ty)).collect();
                let results: Vec<Type> = results.iter().map(|(_, ty)| self.ty(ty)).collect();
                let result = match results.as_slice() {
                    [] => Type::Void,
                    [only] => only.clone(),
                    _ => Type::Product(results.into()),
                };
                Signature::new(parameters, result, false)
            }
        }
    }

    /// A function with only its signature. Its type parameters come into scope.
    pub fn function_outline(&mut self, written: &ast::Function, role: Role) -> Function {
        self.check_distinct(&written.type_parameters, "type parameter");
        let names = written.type_parameters.iter().map(|name| name.text.clone());
        let type_parameters: Vec<Symbol> = names.collect();
        self.type_parameters.extend(type_parameters.clone());
        let signature = self.heading(&written.name, &written.heading);
        let (name, brackets) = (
            written.name.text.clone(),
            pattern_lists(&written.heading).len(),
        );
        Function {
            name_span: written.name.span,
            type_parameters,
            ..Function::outline(name, self.module, written.span, role, signature, brackets)
        }
    }

    /// Fills in an outline. Gives nothing if the function must be set aside.
    pub fn function(&mut self, written: &ast::Function, outline: &Function) -> Option<Function> {
        let function = self.scoped(|checker| checker.function_parts(written, outline));
        let locals = self.frame.locals();
        (!self.findings.is_faulty).then_some(Function { locals, ..function })
    }

    fn function_parts(&mut self, written: &ast::Function, outline: &Function) -> Function {
        let types: Vec<_> = outline
            .parameters
            .iter()
            .map(|list| derived::types_of(list))
            .collect();
        let parameters =
            self.parameter_lists(&written.name, &written.heading, &types, written.span);
        let result_type = &outline.result.ty;
        let clause = |expression| Derived {
            expression,
            function: None,
        };
        let body = body_of(&written.body, |body| {
            self.expr_of(
                body,
                result_type,
                &format!("the result of `{}`", outline.name),
            )
        });
        let pre = self.filter(written.pre.as_ref()).map(clause);
        let measure = match &written.measure {
            ast::Body::Given(measure) => {
                Measure::Given(clause(self.measure(measure, outline, &parameters)))
            }
            ast::Body::Absent => Measure::Absent,
            _ => Measure::NotYetSpecified,
        };
        let post_span = written
            .post
            .as_ref()
            .map_or(written.name.span, |post| post.span);
        let result = self.result(&written.heading, result_type, post_span);
        Function {
            type_choices: self.type_choices(written),
            parameters,
            result,
            body,
            pre,
            post: self.filter(written.post.as_ref()).map(clause),
            measure,
            locals: Locals::default(),
            ..outline.clone()
        }
    }

    fn type_choices(&mut self, written: &ast::Function) -> Vec<(Symbol, Vec<Type>)> {
        let choice = |(name, types): &(ast::Ident, Vec<ast::Type>)| {
            self.annotation(|checker| {
                if !written.type_parameters.iter().any(|p| p.text == name.text) {
                    checker.error(name.span, format!("`@{}` is not declared", name.text));
                }
                let outer = std::mem::take(&mut checker.type_parameters);
                let types = checker.types(types);
                checker.type_parameters = outer;
                (name.text.clone(), types)
            })
        };
        written.type_choices.iter().filter_map(choice).collect()
    }

    /// Matches a heading's patterns to their types, and brings their names into scope.
    pub(super) fn parameter_lists(
        &mut self,
        name: &ast::Ident,
        heading: &ast::Heading,
        types: &[Vec<Type>],
        scope: Span,
    ) -> Vec<Vec<Parameter>> {
        let lists = pattern_lists(heading);
        if lists.len() > types.len() {
            let message = format!(
                "`{}` has more lists of parameters than its signature has arrows",
                name.text
            );
            self.error(name.span, message);
        }
        let mut checked = Vec::new();
        for (at, patterns) in lists.iter().enumerate() {
            let mut types = types.get(at).cloned();
            if let Some(wanted) = types.take_if(|types| types.len() != patterns.len()) {
                let (wanted, given) = (counted(wanted.len(), "parameter"), patterns.len());
                let message = format!(
                    "the signature of `{}` has {wanted}, but its definition has {given}",
                    name.text
                );
                self.error(name.span, message);
            }
            let types = types.unwrap_or_else(|| vec![Type::Invalid; patterns.len()]);
            checked.push(self.parameters(patterns.iter().copied().zip(types), scope));
        }
        checked
    }

    fn parameters<'a>(
        &mut self,
        typed: impl IntoIterator<Item = (&'a ast::Pattern, Type)>,
        scope: Span,
    ) -> Vec<Parameter> {
        let mut binder = Binder::new(scope);
        let mut parameters = Vec::new();
        for (pattern, ty) in typed {
            let pattern = self.pattern(pattern, &ty, &mut binder);
            parameters.push(self.parameter(pattern, ty, scope));
        }
        self.reveal(binder);
        parameters
    }

    fn parameter(&mut self, pattern: Pattern, ty: Type, scope: Span) -> Parameter {
        if ty.is_invalid() {
            self.give_up();
        }
        let local = match pattern.kind {
            PatternKind::Bind(local) => local,
            _ => self.frame.add("".into(), ty.clone(), scope),
        };
        Parameter { pattern, ty, local }
    }

    /// Brings `RESULT`, or the named results, into scope.
    pub(super) fn result(&mut self, heading: &ast::Heading, ty: &Type, scope: Span) -> Parameter {
        let identifier = |name: &ast::Ident| ast::Pattern {
            kind: ast::PatternKind::Identifier(name.clone()),
            span: name.span,
        };
        let named = match heading {
            ast::Heading::Named { results, .. } => &results[..],
            ast::Heading::Signature { .. } => &[],
        };
        self.check_distinct(named.iter().map(|(name, _)| name), "result");
        let whole = |kind| ast::Pattern { kind, span: scope };
        let pattern = match named {
            [] if *ty == Type::Void => whole(ast::PatternKind::Ignore),
            [] => identifier(&ast::Ident {
                text: "RESULT".into(),
                span: scope,
            }),
            [(only, _)] => identifier(only),
            _ => whole(ast::PatternKind::Tuple(
                named.iter().map(|(name, _)| identifier(name)).collect(),
            )),
        };
        let pattern = self.bind_pattern(&pattern, ty, scope);
        self.parameter(pattern, ty.clone(), scope)
    }

    fn measure(
        &mut self,
        written: &ast::Expr,
        function: &Function,
        parameters: &[Vec<Parameter>],
    ) -> Expr {
        let measure = match &written.kind {
            ast::ExprKind::Name(name) => {
                let typed = self.named_measure(name, function, parameters);
                self.node(typed, written.span)
            }
            _ => self.expr(written),
        };
        self.natural_measure(measure)
    }

    /// Narrows a measure to `nat`, or to a tuple of them.
    pub(super) fn natural_measure(&mut self, measure: Expr) -> Expr {
        let expected = match self.model.members(&measure.ty).first() {
            Some(Type::Product(parts)) => Type::Product(vec![Type::NAT; parts.len()].into()),
            _ => Type::NAT,
        };
        self.fit(measure, &expected, "a measure")
    }

    /// `measure m`, which calls `m` on the parameters if it is a function.
    fn named_measure(
        &mut self,
        name: &ast::Name,
        function: &Function,
        parameters: &[Vec<Parameter>],
    ) -> Typed {
        let whole = parameters.iter().flatten();
        let arguments: Vec<Expr> = whole.map(|p| self.frame.read(p.local, name.span)).collect();
        let types: Vec<Type> = arguments.iter().map(|a| a.ty.clone()).collect();
        let is_polymorphic = match self.local_named(name) {
            Some(local) => !self.frame[local].type_parameters.is_empty(),
            None => match self.find(name, Sort::Term, Some(&types))?.item {
                Item::Routine(Routine::Function(id)) if self.model[id].span == function.span => {
                    return Err(self.error(name.span, "a function cannot be its own measure"));
                }
                Item::Routine(Routine::Function(id)) => !self.model[id].type_parameters.is_empty(),
                _ => false,
            },
        };
        let own = function
            .type_parameters
            .iter()
            .cloned()
            .map(Type::Parameter);
        let own: Vec<Type> = own.collect();
        let (kind, ty) = self.name(name, Some(&types), is_polymorphic.then_some(&own))?;
        let Type::Function(signature) = &ty else {
            return Ok((kind, ty));
        };
        let lists: Vec<Vec<Expr>> = if signature.parameters.len() == arguments.len() {
            vec![arguments]
        } else {
            let mut rest = arguments.into_iter();
            let list = |list: &Vec<Parameter>| rest.by_ref().take(list.len()).collect();
            parameters.iter().map(list).collect()
        };
        lists.into_iter().try_fold((kind, ty), |(kind, ty), list| {
            self.applied(Expr::new(kind, ty, name.span), list, name.span)
        })
    }

    /// A function in a `let` that covers `span`, after its `pre_` and `post_` functions.
    pub(super) fn local_function(
        &mut self,
        written: &ast::Function,
        span: Span,
    ) -> Vec<LocalDefinition> {
        let outer_types = self.type_parameters.len();
        let outline = self.function_outline(written, Role::Local);
        let scope = span.after(written.name.span);
        let mut declare = |function: &Function, kind| {
            let ty = Type::Function(function.signature.clone());
            let local = self.frame.add(function.name.clone(), ty, scope);
            self.frame[local].type_parameters = function.type_parameters.clone();
            self.frame[local].kind = kind;
            self.frame.reveal(local);
            local
        };
        let own = declare(&outline, SlotKind::Plain);
        let derivations: [(_, fn(&Function, Role) -> Function); 2] = [
            (&written.pre, Function::precondition),
            (&written.post, Function::postcondition),
        ];
        let derived: Vec<_> = derivations
            .into_iter()
            .filter(|(clause, _)| clause.is_some())
            .map(|(_, derive)| {
                (
                    declare(&derive(&outline, Role::Local), SlotKind::Derived),
                    derive,
                )
            })
            .collect();
        let function = self.scoped(|checker| checker.function_parts(written, &outline));
        self.type_parameters.truncate(outer_types);
        let mut definitions = Vec::new();
        for (local, derive) in derived {
            let mut condition = derive(&function, Role::Local);
            condition.result.local = self.frame.add("".into(), Type::Bool, scope);
            condition.locals = Locals::default();
            definitions.push(LocalDefinition::Function(local, Arc::new(condition)));
        }
        definitions.push(LocalDefinition::Function(own, Arc::new(function)));
        definitions
    }

    pub(super) fn lambda(
        &mut self,
        written: &[(ast::Pattern, ast::Type)],
        body: &ast::Expr,
        span: Span,
    ) -> Typed {
        let typed: Vec<_> = written.iter().map(|(p, ty)| (p, self.ty(ty))).collect();
        let (parameters, body) =
            self.scoped(|checker| (checker.parameters(typed, span), checker.expr(body)));
        let signature = Signature::new(derived::types_of(&parameters), body.ty.clone(), false);
        let outline = Function::outline(
            "lambda".into(),
            self.module,
            span,
            Role::Lambda,
            signature.clone(),
            1,
        );
        let function = self.with_body(&outline, parameters, body);
        Ok((
            ExprKind::Lambda(Arc::new(function)),
            Type::Function(signature),
        ))
    }

    fn with_body(
        &mut self,
        outline: &Function,
        parameters: Vec<Parameter>,
        body: Expr,
    ) -> Function {
        let Parameter { pattern, ty, .. } = outline.result.clone();
        Function {
            parameters: vec![parameters],
            result: self.parameter(pattern, ty, outline.span),
            body: Body::Given(body),
            locals: Locals::default(),
            ..outline.clone()
        }
    }

    /// Fills in the outline of `inv_T`, `eq_T`, `ord_T` or `init_S`. The patterns match `seen`.
    pub fn clause(
        &mut self,
        clause: &ast::Clause,
        outline: &Function,
        seen: &Type,
    ) -> Option<Function> {
        let typed = clause
            .patterns
            .iter()
            .map(|pattern| (pattern, seen.clone()));
        let mut parameters = self.parameters(typed, clause.span);
        for (parameter, ty) in parameters.iter_mut().zip(&outline.signature.parameters) {
            parameter.ty = ty.clone();
        }
        let body = self.condition(&clause.body);
        let function = self.with_body(outline, parameters, body);
        let locals = self.frame.locals();
        (!self.findings.is_faulty).then_some(Function { locals, ..function })
    }
}

fn pattern_lists(heading: &ast::Heading) -> Vec<Vec<&ast::Pattern>> {
    match heading {
        ast::Heading::Signature { parameters, .. } => parameters
            .iter()
            .map(|list| list.iter().collect())
            .collect(),
        ast::Heading::Named { parameters, .. } => {
            vec![parameters.iter().map(|(pattern, _)| pattern).collect()]
        }
    }
}

pub(super) fn body_of<A, B>(body: &ast::Body<A>, check: impl FnOnce(&A) -> B) -> Body<B> {
    match body {
        ast::Body::Given(code) => Body::Given(check(code)),
        ast::Body::Absent => Body::Implicit,
        ast::Body::NotYetSpecified => Body::NotYetSpecified,
        ast::Body::SubclassResponsibility => Body::SubclassResponsibility,
    }
}
