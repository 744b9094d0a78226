//! The expressions that build sets, sequences and maps.

use super::expression::Typed;
use super::operand::Kind;
use super::*;

impl Checker<'_> {
    pub(super) fn enumeration(
        &mut self,
        items: &[ast::Expr],
        build: fn(Vec<Expr>) -> ExprKind,
        collection_of: fn(Type, bool) -> Type,
    ) -> Typed {
        let items = self.exprs(items);
        let ty = collection_of(self.join_of(&items), !items.is_empty());
        Ok((build(items), ty))
    }

    pub(super) fn map_enumeration(&mut self, maplets: &[(ast::Expr, ast::Expr)]) -> Typed {
        let maplets: Vec<_> = maplets
            .iter()
            .map(|(key, value)| (self.expr(key), self.expr(value)))
            .collect();
        let key = self.join_of(maplets.iter().map(|(key, _)| key));
        let value = self.join_of(maplets.iter().map(|(_, value)| value));
        let ty = Type::map_of(key, value, maplets.len() < 2);
        Ok((ExprKind::MapEnum(maplets), ty))
    }

    pub(super) fn set_range(&mut self, low: &ast::Expr, high: &ast::Expr) -> Typed {
        let (low, high) = (self.expr(low), self.expr(high));
        let (low, kind) = self.number(low, "the start of a range")?;
        let (high, _) = self.number(high, "the end of a range")?;
        let element = Type::Number(kind.min(NumberKind::Int));
        Ok((ExprKind::SetRange(low, high), Type::set(element)))
    }

    pub(super) fn subsequence(
        &mut self,
        sequence: &ast::Expr,
        from: &ast::Expr,
        to: &ast::Expr,
    ) -> Typed {
        let (sequence, from, to) = (self.expr(sequence), self.expr(from), self.expr(to));
        let (sequence, items) = self.collection(sequence, Kind::Seq, "what is sliced")?;
        let (from, _) = self.number(from, "the start of a subsequence")?;
        let (to, _) = self.number(to, "the end of a subsequence")?;
        let kind = ExprKind::Subsequence { sequence, from, to };
        Ok((kind, Type::seq(items.element)))
    }

    pub(super) fn set_comprehension(
        &mut self,
        element: &ast::Expr,
        binds: &[ast::Bind],
        filter: Option<&ast::Expr>,
        span: Span,
    ) -> Typed {
        self.scoped(|checker| {
            let binds = checker.binds(binds, span);
            let element = checker.expr(element);
            let ty = Type::set(element.ty.clone());
            let kind = ExprKind::SetComprehension {
                element,
                binds,
                filter: checker.filter(filter),
            };
            Ok((kind, ty))
        })
    }

    pub(super) fn seq_comprehension(
        &mut self,
        element: &ast::Expr,
        written: &ast::Bind,
        filter: Option<&ast::Expr>,
        span: Span,
    ) -> Typed {
        self.scoped(|checker| {
            let (bind, item) = checker.bind(written, span);
            if !matches!(bind.domain, Domain::Seq(_)) && !checker.may_be_ordered(&item) {
                let message = format!(
                    "`{}` has no order to build a sequence in",
                    checker.show(&item)
                );
                checker.error(written.span, message);
            }
            let element = checker.expr(element);
            let ty = Type::seq(element.ty.clone());
            let kind = ExprKind::SeqComprehension {
                element,
                bind: Box::new(bind),
                filter: checker.filter(filter),
            };
            Ok((kind, ty))
        })
    }

    pub(super) fn map_comprehension(
        &mut self,
        (key, value): &(ast::Expr, ast::Expr),
        binds: &[ast::Bind],
        filter: Option<&ast::Expr>,
        span: Span,
    ) -> Typed {
        self.scoped(|checker| {
            let binds = checker.binds(binds, span);
            let (key, value) = (checker.expr(key), checker.expr(value));
            let ty = Type::map(key.ty.clone(), value.ty.clone());
            let kind = ExprKind::MapComprehension {
                key,
                value,
                binds,
                filter: checker.filter(filter),
            };
            Ok((kind, ty))
        })
    }

    pub(super) fn filter(&mut self, condition: Option<&ast::Expr>) -> Option<Expr> {
        condition.map(|condition| self.condition(condition))
    }
}
