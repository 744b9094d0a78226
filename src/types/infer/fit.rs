//! Fits an expression to the type that its place expects, narrowing it where it only possibly fits.

use super::operand::Kind;
use super::*;

/// How many members of a union each later one is compared with. To keep a needless one is safe.
const MAX_COMPARED: usize = 64;

impl Checker<'_> {
    /// Checks a value of a declared type. `what` names it in a message, as in "the result".
    pub fn expr_of(&mut self, expr: &ast::Expr, expected: &Type, what: &str) -> Expr {
        let checked = self.expr(expr);
        self.declared(checked, expected, what)
    }

    pub fn condition(&mut self, expr: &ast::Expr) -> Expr {
        let checked = self.expr(expr);
        self.fit(checked, &Type::Bool, "the condition")
    }

    pub(super) fn fit(&mut self, expr: Expr, expected: &Type, what: &str) -> Expr {
        match self.check_possible(&expr, expected, what) {
            Ok(()) => self.narrowed(expr, expected),
            Err(Reported) => Expr::invalid(expr.span),
        }
    }

    /// Refuses an expression that cannot be of a type.
    pub(super) fn check_possible(
        &mut self,
        expr: &Expr,
        expected: &Type,
        what: &str,
    ) -> Checked<()> {
        if expr.ty.is_invalid() || expected.is_invalid() {
            Err(self.give_up())
        } else if self.model.is_possibly(&expr.ty, expected) {
            Ok(())
        } else {
            Err(self.mismatch(expr, &format!("`{}`", self.show(expected)), what))
        }
    }

    pub(super) fn mismatch(&mut self, expr: &Expr, expected: &str, what: &str) -> Reported {
        let found = match &expr.ty {
            Type::Void => "this operation returns nothing".to_string(),
            Type::Set { element, .. } | Type::Seq { element, .. } if **element == Type::Never => {
                format!(
                    "it is the empty {}",
                    Kind::of(&expr.ty).map_or("value", Kind::noun)
                )
            }
            ty => format!("it is `{}`", self.show(ty)),
        };
        self.error(expr.span, format!("{what} must be {expected}, but {found}"))
    }

    /// What to say of two types whose values can never be equal.
    fn never_equal(&self, a: &Type, b: &Type) -> Option<String> {
        let is_possible = self.model.is_possibly(a, b) || self.model.is_possibly(b, a);
        let (a, b) = (!is_possible).then(|| (self.show(a), self.show(b)))?;
        Some(format!("this compares `{a}` with `{b}`, which never match"))
    }

    pub(super) fn check_comparable(&mut self, a: &Type, b: &Type, span: Span) -> Checked<()> {
        let message = self.never_equal(a, b);
        message.map_or(Ok(()), |message| Err(self.error(span, message)))
    }

    pub(super) fn warn_unless_comparable(&mut self, a: &Type, b: &Type, span: Span) {
        if let Some(message) = self.never_equal(a, b) {
            self.warn(Diagnostic::warning(span, message));
        }
    }

    /// Puts a `Narrow` on each branch of an expression that may lie outside a type.
    pub(super) fn narrowed(&self, expr: Expr, target: &Type) -> Expr {
        if self.model.is_subtype(&expr.ty, target) {
            return expr;
        }
        let branch = |branch: &Expr| self.narrowed(branch.clone(), target);
        let kind = match &expr.kind {
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => ExprKind::If {
                condition: condition.clone(),
                then: branch(then),
                otherwise: branch(otherwise),
            },
            ExprKind::Cases(cases) => {
                let mut cases = cases.clone();
                let bodies = cases.alternatives.iter_mut().map(|(_, body)| body);
                for body in bodies.chain(&mut cases.others) {
                    *body = branch(body);
                }
                ExprKind::Cases(cases)
            }
            ExprKind::Let(definitions, body) => ExprKind::Let(definitions.clone(), branch(body)),
            ExprKind::LetBe(choice) => {
                let mut choice = choice.clone();
                choice.body = branch(&choice.body);
                ExprKind::LetBe(choice)
            }
            _ => ExprKind::Narrow(expr.clone()),
        };
        Expr::new(kind, target.clone(), expr.span)
    }

    /// The union of some types, less each member that another holds. Named types all stay, as they
    /// may bring an order, an equality or members of their own.
    pub(super) fn join(&self, types: impl IntoIterator<Item = Type>) -> Type {
        let union = Type::union(types);
        let Type::Union(members) = &union else {
            return union;
        };
        let is_named = |ty: &Type| matches!(ty, Type::Named(_) | Type::Class(_) | Type::Quote(_));
        let holds =
            |outer: usize, inner: usize| self.model.is_subtype(&members[inner], &members[outer]);
        let mut is_kept = vec![true; members.len()];
        let mut widest: Vec<usize> = Vec::new();
        for at in (0..members.len()).filter(|&at| !is_named(&members[at])) {
            is_kept[at] = !widest.iter().any(|&outer| holds(outer, at));
            if is_kept[at] && widest.len() < MAX_COMPARED {
                for inner in widest.extract_if(.., |inner| holds(at, *inner)) {
                    is_kept[inner] = false;
                }
                widest.push(at);
            }
        }
        let kept = members.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept);
        Type::union(kept.map(|(member, _)| member.clone()))
    }

    pub(super) fn join_of<'a>(&self, exprs: impl IntoIterator<Item = &'a Expr>) -> Type {
        self.join(exprs.into_iter().map(|expr| expr.ty.clone()))
    }
}
