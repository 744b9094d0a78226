//! Expressions.

use super::pattern::Scope;
use super::*;
use crate::source::Release;

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, node: Node<'a>) -> Lowered<Expr> {
        let span = self.span(node);
        let bracketed = node.kind() == "parenthesized_expression";
        // Before `(a) + b`, an annotation covers only what is in the brackets.
        if bracketed || !self.input.text(span).starts_with('(') {
            self.claim_covering(span);
        }
        self.nested(node, |this| match bracketed {
            true => this.inner_expression(node),
            false => Ok(Expr {
                kind: this.expression_kind(node)?,
                span,
            }),
        })
    }

    pub(super) fn expression_in(&mut self, node: Node<'a>, field: &str) -> Lowered<Expr> {
        self.expression(self.field(node, field)?)
    }

    pub(super) fn optional_expression(
        &mut self,
        node: Node<'a>,
        field: &str,
    ) -> Lowered<Option<Expr>> {
        self.maybe(node.child_by_field_name(field), Self::expression)
    }

    /// The expression that is a node's first named child.
    pub(super) fn inner_expression(&mut self, node: Node<'a>) -> Lowered<Expr> {
        self.expression(self.first(node)?)
    }

    pub(super) fn arguments(&mut self, node: Node<'a>) -> Lowered<Vec<Expr>> {
        self.each(children(self.field(node, "arguments")?), Self::expression)
    }

    fn boxed(&mut self, node: Node<'a>, field: &str) -> Lowered<Box<Expr>> {
        self.expression_in(node, field).map(Box::new)
    }

    fn expression_kind(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        match node.kind() {
            "name" => self.name(node).map(ExprKind::Name),
            "old_name" => self.ident(self.first(node)?).map(ExprKind::OldName),
            "undefined" => Ok(ExprKind::Undefined),
            "self" => Ok(ExprKind::SelfObject),
            "threadid" => Ok(ExprKind::ThreadId),
            "time" => Ok(ExprKind::Time),
            "unary_expression" => self.unary(node),
            "binary_expression" => self.binary(node),
            "if_expression" | "elseif_expression" => self.conditional(node),
            "cases_expression" => self.cases(node, Self::expression).map(ExprKind::Cases),
            "let_expression" => self.let_expression(node),
            "quantified_expression" | "lambda_expression" => self.binder(node),
            "set_enumeration" | "sequence_enumeration" | "map_enumeration" | "set_range" => {
                self.enumeration(node)
            }
            "set_comprehension" | "sequence_comprehension" | "map_comprehension" => {
                self.comprehension(node)
            }
            "tuple_constructor" | "new_expression" => self.constructor(node),
            "record_constructor" | "is_expression" => self.prefixed(node),
            "builtin_expression" => self.builtin(node),
            _ => match node.child_by_field_name("operand") {
                Some(operand) => {
                    let operand = self.expression(operand)?;
                    self.around(node, operand.into())
                }
                None => self.literal(node).map(ExprKind::Literal),
            },
        }
    }

    fn unary(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        use UnaryOp::*;
        const ALL: [UnaryOp; 20] = [
            Not, Plus, Minus, Abs, Floor, Card, Power, Dunion, Dinter, Hd, Tl, Len, Elems, Inds,
            Reverse, Conc, Dom, Rng, Merge, Inverse,
        ];
        let written = self.keyword(node, "operator")?;
        let operator = ALL.into_iter().find(|operator| operator.text() == written);
        let operator = operator.ok_or_else(|| self.unknown(node))?;
        // Classic has `reverse` only as part of a `for` loop's head.
        if operator == Reverse
            && self.input.language.release == Release::Classic
            && !is_loop_collection(node)
        {
            self.require(Home::Vdm10, node, "the `reverse` operator")?;
        }
        Ok(ExprKind::Unary(operator, self.boxed(node, "operand")?))
    }

    fn binary(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        use BinaryOp::*;
        #[rustfmt::skip]
        const ALL: [BinaryOp; 33] = [
            Equiv, Implies, Or, And, Eq, Ne, Lt, Le, Gt, Ge, Subset, ProperSubset, InSet,
            NotInSet, Add, Subtract, Multiply, Divide, Div, Rem, Mod, Union, Inter, Difference,
            Concat, Munion, Override, DomainTo, DomainBy, RangeTo, RangeBy, Compose, Iterate,
        ];
        let written = match self.keyword(node, "operator")? {
            "in" => InSet.text(),
            "not" => NotInSet.text(),
            whole => whole,
        };
        let operator = ALL.into_iter().find(|operator| operator.text() == written);
        let operator = operator.ok_or_else(|| self.unknown(node))?;
        let left = self.boxed(node, "left")?;
        Ok(ExprKind::Binary(operator, left, self.boxed(node, "right")?))
    }

    fn conditional(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        Ok(ExprKind::If {
            condition: self.boxed(node, "condition")?,
            then: self.boxed(node, "consequence")?,
            otherwise: self.boxed(node, "alternative")?,
        })
    }

    fn let_expression(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        Ok(match self.scope(node, Self::expression)? {
            Scope::LetBe(choice) => ExprKind::LetBe(choice),
            Scope::Let(definitions, body) => ExprKind::Let { definitions, body },
        })
    }

    fn binder(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        let body = self.boxed(node, "body")?;
        Ok(
            match node
                .child_by_field_name("quantifier")
                .map(|word| word.kind())
            {
                None => ExprKind::Lambda(self.typed_patterns(children_in(node, "bind"))?, body),
                Some("iota") => ExprKind::Iota(self.single_bind(node, "`iota`")?.into(), body),
                Some("exists1") => {
                    let bind = self.single_bind(node, "`exists1`")?;
                    ExprKind::Quantified(Quantifier::ExistsUnique, vec![bind], body)
                }
                Some("exists") => ExprKind::Quantified(Quantifier::Exists, self.binds(node)?, body),
                Some(_) => ExprKind::Quantified(Quantifier::Forall, self.binds(node)?, body),
            },
        )
    }

    fn maplet(&mut self, node: Node<'a>) -> Lowered<(Expr, Expr)> {
        Ok((
            self.expression_in(node, "key")?,
            self.expression_in(node, "value")?,
        ))
    }

    fn enumeration(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        let items = children(node);
        Ok(match node.kind() {
            "set_range" => ExprKind::SetRange(self.boxed(node, "from")?, self.boxed(node, "to")?),
            "set_enumeration" => ExprKind::SetEnum(self.each(items, Self::expression)?),
            "map_enumeration" => ExprKind::MapEnum(self.each(items, Self::maplet)?),
            _ => ExprKind::SeqEnum(self.each(items, Self::expression)?),
        })
    }

    fn comprehension(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        let filter = self.optional_expression(node, "filter")?.map(Box::new);
        Ok(match node.kind() {
            "set_comprehension" => ExprKind::SetComprehension {
                element: self.boxed(node, "element")?,
                binds: self.binds(node)?,
                filter,
            },
            "map_comprehension" => ExprKind::MapComprehension {
                maplet: self.maplet(self.field(node, "element")?)?.into(),
                binds: self.binds(node)?,
                filter,
            },
            _ => ExprKind::SeqComprehension {
                element: self.boxed(node, "element")?,
                bind: self.single_bind(node, "a sequence comprehension")?.into(),
                filter,
            },
        })
    }

    fn constructor(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        let arguments = self.arguments(node)?;
        match node.kind() {
            "tuple_constructor" => self.tuple(node, arguments).map(ExprKind::Tuple),
            _ => Ok(ExprKind::New(self.name_in(node, "class")?, arguments)),
        }
    }

    /// The forms that select from, apply or test one operand.
    fn around(&mut self, node: Node<'a>, operand: Box<Expr>) -> Lowered<ExprKind> {
        Ok(match node.kind() {
            "apply_expression" => ExprKind::Apply(operand, self.arguments(node)?),
            "field_expression" => ExprKind::Field(operand, self.name_in(node, "field")?),
            "subsequence" => ExprKind::Subsequence {
                sequence: operand,
                from: self.boxed(node, "from")?,
                to: self.boxed(node, "to")?,
            },
            "tuple_select" => {
                let index = self.field(node, "index")?;
                match self.text(index).parse() {
                    Ok(position @ 1..) => ExprKind::TupleSelect(operand, position),
                    _ => return self.refuse(index, "no tuple has this part; the first is `.#1`"),
                }
            }
            "instantiation" => {
                ExprKind::Instantiate(operand, self.each(children_in(node, "type"), Self::ty)?)
            }
            "record_modifier" => {
                let changes = children_of_kind(node, "maplet");
                ExprKind::Mu(operand, self.each(changes, Self::field_change)?)
            }
            "type_judgement" if self.keyword(node, "operator")? == "narrow_" => {
                self.require(Home::Vdm10, node, "`narrow_`")?;
                ExprKind::Narrow(operand, self.type_in(node, "type")?)
            }
            _ => ExprKind::Is(operand, self.type_in(node, "type")?),
        })
    }

    fn field_change(&mut self, maplet: Node<'a>) -> Lowered<(Ident, Expr)> {
        let (key, value) = self.maplet(maplet)?;
        Ok((as_name(key, "a field")?.ident, value))
    }

    fn builtin(&mut self, node: Node<'a>) -> Lowered<ExprKind> {
        let operator = self.keyword(node, "operator")?;
        let mut arguments = self.arguments(node)?;
        if arguments.is_empty() {
            return self.refuse(node, format!("`{operator}` needs arguments"));
        }
        let counter = match operator {
            "pre_" => {
                return Ok(ExprKind::Precondition(
                    arguments.remove(0).into(),
                    arguments,
                ));
            }
            "#act" => HistoryCounter::Act,
            "#active" => HistoryCounter::Active,
            "#fin" => HistoryCounter::Fin,
            "#req" => HistoryCounter::Req,
            "#waiting" => HistoryCounter::Waiting,
            _ => return self.class_test(node, operator, arguments),
        };
        self.require(Home::Classes, node, "a history counter")?;
        let operations = arguments
            .into_iter()
            .map(|argument| as_name(argument, "an operation"));
        Ok(ExprKind::History(
            counter,
            operations.collect::<Lowered<_>>()?,
        ))
    }

    fn class_test(&self, node: Node, operator: &str, arguments: Vec<Expr>) -> Lowered<ExprKind> {
        let Ok([first, second]) = <[Expr; 2]>::try_from(arguments) else {
            return self.refuse(node, format!("`{operator}` takes two arguments"));
        };
        Ok(match operator {
            "isofclass" => ExprKind::IsOfClass(as_name(first, "a class")?, second.into()),
            "isofbaseclass" => ExprKind::IsOfBaseClass(as_name(first, "a class")?, second.into()),
            "sameclass" => ExprKind::SameClass(first.into(), second.into()),
            _ => ExprKind::SameBaseClass(first.into(), second.into()),
        })
    }
}

fn as_name(expression: Expr, of: &str) -> Lowered<Name> {
    match expression.kind {
        ExprKind::Name(name) => Ok(name),
        _ => Err(Diagnostic::error(
            expression.span,
            format!("expected the name of {of}"),
        )),
    }
}

/// Whether the expression is, or starts, what a `for` loop runs over.
fn is_loop_collection(node: Node) -> bool {
    let mut enclosing = std::iter::successors(node.parent(), Node::parent);
    let first_other = enclosing.find(|outer| outer.start_byte() < node.start_byte());
    first_other.is_some_and(|outer| outer.kind() == "sequence_loop")
}
