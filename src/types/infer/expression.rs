//! Dispatches on the form of an expression.

use super::*;

/// A few definitions that each use the last twice can make a type larger than any memory. Later
/// passes walk types whole, and rely on these bounds.
const MAX_TYPE_PARTS: usize = 100_000;
const MAX_TYPE_DEPTH: usize = 2000;

/// A node's kind and its type.
pub(super) type Typed = Checked<(ExprKind, Type)>;

impl Checker<'_> {
    pub fn expr(&mut self, expr: &ast::Expr) -> Expr {
        self.callee(expr, None)
    }

    pub(super) fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// Checks an expression that may be applied to arguments of these types.
    pub(super) fn callee(&mut self, expr: &ast::Expr, arguments: Option<&[Type]>) -> Expr {
        let typed = self.typed(expr, arguments);
        self.node(typed, expr.span)
    }

    pub(super) fn node(&mut self, typed: Typed, span: Span) -> Expr {
        let mut parts_left = MAX_TYPE_PARTS;
        match typed {
            Ok((_, ty)) if !ty.is_within(MAX_TYPE_DEPTH, &mut parts_left) => {
                let message = format!(
                    "the type of this has more than {MAX_TYPE_PARTS} parts or {MAX_TYPE_DEPTH} levels"
                );
                let hint = "declare named types for some of its parts";
                self.report(Diagnostic::error(span, message).with_hint(hint));
                Expr::invalid(span)
            }
            Ok((kind, ty)) if !ty.is_invalid() => Expr::new(kind, ty, span),
            _ => {
                self.give_up();
                Expr::invalid(span)
            }
        }
    }

    fn typed(&mut self, expr: &ast::Expr, arguments: Option<&[Type]>) -> Typed {
        use ast::ExprKind as Form;
        let span = expr.span;
        match &expr.kind {
            Form::Literal(literal) => Ok((ExprKind::Literal(literal.clone()), type_of(literal))),
            Form::Name(name) => self.name(name, arguments, None),
            Form::OldName(name) => self.old_name(name),
            Form::Undefined => Ok((ExprKind::Undefined, Type::Never)),
            Form::Unary(op, operand) => self.unary(*op, operand),
            Form::Binary(op, left, right) => self.binary(*op, left, right),
            Form::If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise),
            Form::Cases(cases) => self.cases_expression(cases),
            Form::Let {
                definitions, body, ..
            } => {
                let (definitions, body) = self.let_in(definitions, span, |c| c.expr(body));
                let kind = if definitions.is_empty() {
                    body.kind.clone()
                } else {
                    ExprKind::Let(definitions, body.clone())
                };
                Ok((kind, body.ty.clone()))
            }
            Form::LetBe(choice) => {
                let choice = self.let_be(choice, span, Self::expr);
                let ty = choice.body.ty.clone();
                Ok((ExprKind::LetBe(choice), ty))
            }
            Form::Quantified(quantifier, binds, body) => self.scoped(|c| {
                let binds = c.binds(binds, span);
                Ok((
                    ExprKind::Quantified(*quantifier, binds, c.condition(body)),
                    Type::Bool,
                ))
            }),
            Form::Iota(bind, body) => self.iota(bind, body, span),
            Form::SetEnum(items) => self.enumeration(items, ExprKind::SetEnum, Type::set_of),
            Form::SeqEnum(items) => self.enumeration(items, ExprKind::SeqEnum, Type::seq_of),
            Form::SetRange(low, high) => self.set_range(low, high),
            Form::SetComprehension {
                element,
                binds,
                filter,
            } => self.set_comprehension(element, binds, filter.as_deref(), span),
            Form::SeqComprehension {
                element,
                bind,
                filter,
            } => self.seq_comprehension(element, bind, filter.as_deref(), span),
            Form::MapComprehension {
                maplet,
                binds,
                filter,
            } => self.map_comprehension(maplet, binds, filter.as_deref(), span),
            Form::Subsequence { sequence, from, to } => self.subsequence(sequence, from, to),
            Form::MapEnum(maplets) => self.map_enumeration(maplets),
            Form::Tuple(parts) => self.tuple(parts),
            Form::TupleSelect(tuple, position) => self.tuple_select(tuple, *position as usize),
            Form::Token(inner) => Ok((ExprKind::Token(self.expr(inner)), Type::Token)),
            Form::Record {
                name,
                fields,
                maximal,
            } => self.record(name, fields, *maximal, span),
            Form::Mu(record, changes) => self.mu(record, changes),
            Form::Field(object, name) => self.field(object, name, arguments, None),
            Form::Apply(callee, arguments) => self.apply(callee, arguments, span),
            Form::Instantiate(function, types) => self.instantiate(function, types, arguments),
            Form::Lambda(parameters, body) => self.lambda(parameters, body, span),
            Form::Is(operand, ty) => {
                Ok((ExprKind::Is(self.expr(operand), self.ty(ty)), Type::Bool))
            }
            Form::Narrow(operand, ty) => {
                let (operand, ty) = (self.expr(operand), self.ty(ty));
                self.check_possible(&operand, &ty, "the operand of `narrow_`")?;
                Ok((ExprKind::Narrow(operand), ty))
            }
            Form::Precondition(function, arguments) => self.precondition(function, arguments),
            Form::SelfObject => self.self_object(span),
            Form::New(class, arguments) => self.new_object(class, arguments),
            Form::IsOfClass(class, object) => self.class_test(class, object, ExprKind::IsOfClass),
            Form::IsOfBaseClass(class, object) => {
                self.class_test(class, object, ExprKind::IsOfBaseClass)
            }
            Form::SameClass(a, b) => self.class_comparison(a, b, ExprKind::SameClass),
            Form::SameBaseClass(a, b) => self.class_comparison(a, b, ExprKind::SameBaseClass),
            Form::History(counter, names) => self.history(*counter, names, span),
            Form::ThreadId => Ok((ExprKind::ThreadId, Type::NAT)),
            Form::Time => Ok((ExprKind::Time, Type::NAT)),
            Form::Invalid => Err(Reported),
        }
    }

    fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: &ast::Expr,
    ) -> Typed {
        let condition = self.condition(condition);
        let (then, otherwise) = (self.expr(then), self.expr(otherwise));
        let ty = self.join_of([&then, &otherwise]);
        let kind = ExprKind::If {
            condition,
            then,
            otherwise,
        };
        Ok((kind, ty))
    }

    fn cases_expression(&mut self, cases: &ast::Cases<ast::Expr>) -> Typed {
        let cases = self.cases(cases, |body| body.span, Self::expr);
        let bodies = cases.alternatives.iter().map(|(_, body)| body);
        let ty = self.join_of(bodies.chain(&cases.others));
        Ok((ExprKind::Cases(cases), ty))
    }

    fn iota(&mut self, bind: &ast::Bind, body: &ast::Expr, span: Span) -> Typed {
        self.scoped(|checker| {
            let (bind, element) = checker.bind(bind, span);
            Ok((
                ExprKind::Iota(Box::new(bind), checker.condition(body)),
                element,
            ))
        })
    }
}

fn type_of(literal: &Literal) -> Type {
    match literal {
        Literal::Nil => Type::Nil,
        Literal::Bool(_) => Type::Bool,
        Literal::Number(number) => Type::Number(match number.numerator() {
            _ if !number.denominator().is_one() => NumberKind::Rat,
            whole if whole.is_zero() => NumberKind::Nat,
            whole if whole.sign() == dashu_base::Sign::Negative => NumberKind::Int,
            _ => NumberKind::Nat1,
        }),
        Literal::Char(_) => Type::Char,
        Literal::Text(text) if text.is_empty() => Type::seq(Type::Never),
        Literal::Text(_) => Type::seq_of(Type::Char, true),
        Literal::Quote(name) => Type::Quote(name.clone()),
    }
}
