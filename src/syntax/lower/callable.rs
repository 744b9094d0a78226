//! Functions, operations and their contracts.

use super::*;
use crate::syntax::annotation::AnnotationKind;

impl<'a> Lowering<'a> {
    /// `whole` includes the modifiers, as annotations stand before those.
    pub(super) fn function(&mut self, node: Node<'a>, whole: Span) -> Lowered<Function> {
        let type_parameters = self.type_parameters(node)?;
        let type_choices = self.claim(whole, usize::MAX, |kind| match kind {
            AnnotationKind::QuickCheck(name, types) => {
                let declared = type_parameters.iter().any(|other| other.text == name.text);
                declared.then(|| (name.clone(), types.clone()))
            }
            _ => None,
        });
        let measure = child_of_kind(node, "measure").and_then(|clause| clause.named_child(0));
        let function = Function {
            name: self.ident_in(node, "name")?,
            heading: self.heading(node, Self::signature_of_function)?,
            body: self.body(node.child_by_field_name("body"), Self::expression)?,
            pre: self.condition(node, "precondition")?,
            post: self.condition(node, "postcondition")?,
            measure: self.body(measure, Self::expression)?,
            type_parameters,
            type_choices,
            span: self.span(node),
        };
        if matches!(&function.heading, Heading::Named { results, .. } if results.is_empty()) {
            let error = Diagnostic::error(function.name.span, "this function has no result type");
            let hint = "name the result, as in `f(x: nat) r: nat`, or start with `f: nat -> nat`";
            return Err(error.with_hint(hint));
        }
        self.require_meaning(node, function.post.is_some())?;
        Ok(function)
    }

    pub(super) fn operation(&mut self, node: Node<'a>, whole: Span) -> Lowered<Operation> {
        if let Some(parameters) = child_of_kind(node, "type_parameters") {
            return self.refuse(parameters, "only a function can have type parameters");
        }
        if let Some(&second) = children_of_kind(node, "parameters").get(1) {
            return self.refuse(second, "an operation has only one list of parameters");
        }
        let mut measures = self.claim(whole, 1, |kind| match kind {
            AnnotationKind::OperationMeasure(measure) => Some(measure.clone()),
            _ => None,
        });
        let operation = Operation {
            name: self.ident_in(node, "name")?,
            heading: self.heading(node, Self::operation_type)?,
            body: self.body(node.child_by_field_name("body"), Self::statement)?,
            contract: self.contract(node)?,
            measure: measures.pop(),
        };
        self.require_meaning(node, operation.contract.post.is_some())?;
        Ok(operation)
    }

    /// Refuses a definition that is neither explicit nor implicit.
    fn require_meaning(&self, node: Node<'a>, has_postcondition: bool) -> Lowered<()> {
        if node.child_by_field_name("body").is_some() {
            return Ok(());
        }
        match node.child_by_field_name("repeated_name") {
            Some(name) => self.refuse(name, "expected `==` and a body after the parameters"),
            None if has_postcondition => Ok(()),
            None => {
                let message = "this definition needs `==` and a body, or a `post` clause";
                self.refuse(self.field(node, "name")?, message)
            }
        }
    }

    pub(super) fn type_parameters(&mut self, node: Node<'a>) -> Lowered<Vec<Ident>> {
        let variables = child_of_kind(node, "type_parameters").map(children);
        self.each(variables.unwrap_or_default(), |this, variable| {
            this.ident(this.first(variable)?)
        })
    }

    fn heading(
        &mut self,
        node: Node<'a>,
        signature: fn(&mut Self, Node<'a>) -> Lowered<Type>,
    ) -> Lowered<Heading> {
        let Some(typed) = child_of_kind(node, "typed_parameters") else {
            return Ok(Heading::Signature {
                ty: signature(self, self.field(node, "type")?)?,
                repeated_name: self.ident_in(node, "repeated_name")?,
                parameters: self.each(children_of_kind(node, "parameters"), Self::patterns)?,
            });
        };
        let results = child_of_kind(node, "results").map(children);
        Ok(Heading::Named {
            parameters: self.typed_patterns(children(typed))?,
            results: self.each(results.unwrap_or_default(), |this, result| {
                Ok((
                    this.ident_in(result, "name")?,
                    this.type_in(result, "type")?,
                ))
            })?,
        })
    }

    fn body<Code>(
        &mut self,
        node: Option<Node<'a>>,
        code: fn(&mut Self, Node<'a>) -> Lowered<Code>,
    ) -> Lowered<Body<Code>> {
        let Some(node) = node else {
            return Ok(Body::Absent);
        };
        Ok(match node.kind() {
            "not_yet_specified" => Body::NotYetSpecified,
            "subclass_responsibility" => {
                self.require(Home::Classes, node, "`is subclass responsibility`")?;
                Body::SubclassResponsibility
            }
            _ => Body::Given(code(self, node)?),
        })
    }

    fn condition(&mut self, node: Node<'a>, kind: &str) -> Lowered<Option<Expr>> {
        self.maybe(child_of_kind(node, kind), Self::inner_expression)
    }

    pub(super) fn contract(&mut self, node: Node<'a>) -> Lowered<Contract> {
        let listed = |kind| child_of_kind(node, kind).map(children).unwrap_or_default();
        Ok(Contract {
            externals: self.each(listed("externals"), Self::external)?,
            pre: self.condition(node, "precondition")?,
            post: self.condition(node, "postcondition")?,
            errors: self.each(listed("error_cases"), |this, case| {
                Ok(ErrorCase {
                    condition: this.expression_in(case, "condition")?,
                    outcome: this.expression_in(case, "outcome")?,
                })
            })?,
        })
    }

    fn external(&mut self, node: Node<'a>) -> Lowered<External> {
        Ok(External {
            writes: self.keyword(node, "mode")? == "wr",
            names: self.each(children_in(node, "name"), Self::name)?,
            ty: self.maybe(node.child_by_field_name("type"), Self::ty)?,
        })
    }
}
