//! The headings of functions and operations: signatures, parameters and results.

use std::sync::Arc;

use super::patterns::Binder;
use super::*;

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

    pub(super) fn parameters<'a>(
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

    pub(super) fn parameter(&mut self, pattern: Pattern, ty: Type, scope: Span) -> Parameter {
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
}

pub(super) fn pattern_lists(heading: &ast::Heading) -> Vec<Vec<&ast::Pattern>> {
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
