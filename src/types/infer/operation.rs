//! Operations, and the contracts that they share with specification statements.

use super::function::body_of;
use super::returns::valueless_end;
use super::*;
use crate::types::namespace::Sort;

/// What an operation may do with a variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Read,
    Write,
}

impl<'m> Checker<'m> {
    /// Fills in an outline. Gives nothing if the operation must be set aside.
    pub fn operation(
        &mut self,
        written: &ast::Operation,
        outline: &'m Operation,
    ) -> Option<Operation> {
        self.operation = Some(outline);
        self.check_modifiers(outline);
        let types = [derived::types_of(&outline.parameters)];
        let lists = self.parameter_lists(&written.name, &written.heading, &types, outline.span);
        let externals = self.externals(&written.contract.externals);
        self.externals = externals.clone();
        let measure = written.measure.as_ref().and_then(|measure| {
            self.annotation(|checker| {
                let measure = checker.expr(&measure.expression);
                checker.natural_measure(measure)
            })
        });
        let post = written.contract.post.as_ref();
        let post_span = post.map_or(outline.name_span, |post| post.span);
        let (contract, result) = self.scoped(|checker| {
            checker.contract(&written.contract, externals, |checker| {
                checker.result(&written.heading, &outline.result.ty, post_span)
            })
        });
        if let ast::Heading::Named { .. } = written.heading {
            self.reveal_unless_taken(&result.pattern);
        }
        let body = body_of(&written.body, |body| self.stmt(body));
        if let Body::Given(body) = &body {
            self.check_returns(body, outline);
        }
        (!self.findings.is_faulty).then(|| Operation {
            parameters: lists.into_iter().flatten().collect(),
            result,
            body,
            contract,
            measure,
            locals: self.frame.locals(),
            ..outline.clone()
        })
    }

    fn check_modifiers(&mut self, operation: &Operation) {
        let returns = operation.result.ty != Type::Void;
        let class = Type::Class(operation.module);
        let rules = [
            (
                operation.is_async && returns,
                "an `async` operation cannot return a value",
            ),
            (
                operation.is_pure && operation.is_async,
                "a pure operation cannot be `async`",
            ),
            (
                operation.is_pure && !returns,
                "a pure operation must return a value",
            ),
            (
                operation.is_constructor && operation.is_static,
                "a constructor cannot be static",
            ),
            (
                operation.is_constructor && !self.model.is_possibly(&operation.result.ty, &class),
                "a constructor must return its own class",
            ),
        ];
        if let Some((_, message)) = rules.into_iter().find(|(is_broken, _)| *is_broken) {
            self.error(operation.name_span, message);
        }
    }

    fn check_returns(&mut self, body: &Stmt, operation: &Operation) {
        let is_optional = self
            .model
            .members(&operation.result.ty)
            .contains(&Type::Void);
        if is_optional || operation.is_constructor || self.findings.is_faulty {
            return;
        }
        if let Some(end) = valueless_end(body) {
            let (name, ty) = (&operation.name, self.show(&operation.result.ty));
            self.error(
                end.span,
                format!("`{name}` must return `{ty}`, but it can end here without a value"),
            );
        }
    }

    /// Lets a body name the results, for its specification statements, where they hide nothing.
    fn reveal_unless_taken(&mut self, results: &Pattern) {
        for node in Node::Pattern(results).descendants() {
            if let Node::Pattern(Pattern {
                kind: PatternKind::Bind(local),
                ..
            }) = node
            {
                let name = &self.frame[*local].local.name;
                if self.frame.find(name).is_none()
                    && self.candidates(self.module, name, Sort::Term).is_empty()
                {
                    self.frame.reveal(*local);
                }
            }
        }
    }

    /// What the operation's `ext` clause allows. Without a clause, it may write everything.
    pub(super) fn external_use(&self, variable: VariableId) -> Option<Use> {
        let Some(externals) = &self.externals else {
            return Some(Use::Write);
        };
        let is_it = |external: &&External| match external.variable.kind {
            ExprKind::Variable(id) => id == variable,
            _ => false,
        };
        let listed = externals.iter().filter(is_it);
        listed
            .map(|external| {
                if external.writes {
                    Use::Write
                } else {
                    Use::Read
                }
            })
            .max()
    }

    pub(super) fn externals(&mut self, written: &[ast::External]) -> Option<Vec<External>> {
        let mut externals = Vec::new();
        for clause in written {
            let stated = clause.ty.as_ref().map(|ty| self.ty(ty));
            for name in &clause.names {
                let variables = self.external(name, stated.as_ref()).unwrap_or_default();
                let writes = clause.writes;
                externals.extend(
                    variables
                        .into_iter()
                        .map(|variable| External { variable, writes }),
                );
            }
        }
        (!written.is_empty()).then_some(externals)
    }

    /// The variables that one name in an `ext` clause stands for.
    fn external(&mut self, name: &ast::Name, stated: Option<&Type>) -> Checked<Vec<Expr>> {
        let (kind, ty) = self.name(name, None, None)?;
        let (variable, text) = (Expr::new(kind, ty, name.span), &name.ident.text);
        if let Some(stated) = stated {
            self.check_possible(&variable, stated, &format!("`{text}`"))?;
        }
        match &variable.kind {
            ExprKind::Variable(_) | ExprKind::Local(_) => Ok(vec![variable]),
            ExprKind::Record(_, whole_state) => Ok(whole_state.clone()),
            _ => Err(self.error(name.span, format!("`{text}` is not a variable"))),
        }
    }

    /// Checks a contract's conditions. `results` brings into scope what only the outcomes see.
    pub(super) fn contract<R>(
        &mut self,
        written: &ast::Contract,
        externals: Option<Vec<External>>,
        results: impl FnOnce(&mut Self) -> R,
    ) -> (Contract, R) {
        let pre = self.at(Place::Condition, |checker| {
            checker.filter(written.pre.as_ref())
        });
        let results = results(self);
        let contract = self.at(Place::Postcondition, |checker| Contract {
            externals,
            pre,
            post: checker.filter(written.post.as_ref()),
            errors: written
                .errors
                .iter()
                .map(|case| {
                    (
                        checker.condition(&case.condition),
                        checker.condition(&case.outcome),
                    )
                })
                .collect(),
        });
        (contract, results)
    }
}
