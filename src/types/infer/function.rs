//! Functions: at the top level, in `let`, as lambdas, and as the clauses of types.

use std::sync::Arc;

use super::expression::Typed;
use super::heading::pattern_lists;
use super::*;

impl Checker<'_> {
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
        let derivations: [(_, derived::Derivation); 2] = [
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
        self.is_static = true;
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

pub(super) fn body_of<A, B>(body: &ast::Body<A>, check: impl FnOnce(&A) -> B) -> Body<B> {
    match body {
        ast::Body::Given(code) => Body::Given(check(code)),
        ast::Body::Absent => Body::Implicit,
        ast::Body::NotYetSpecified => Body::NotYetSpecified,
        ast::Body::SubclassResponsibility => Body::SubclassResponsibility,
    }
}
