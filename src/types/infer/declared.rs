//! Fits a value to a declared type. No branch or element of it may be one that can never fit.

use super::operand::Kind;
use super::*;

impl Checker<'_> {
    pub(super) fn declared(&mut self, value: Expr, expected: &Type, what: &str) -> Expr {
        let checked = self
            .check_possible(&value, expected, what)
            .and_then(|()| self.check_parts(&value, expected, what));
        match checked {
            Ok(()) => self.narrowed(value, expected),
            Err(Reported) => Expr::invalid(value.span),
        }
    }

    fn check_parts(&mut self, value: &Expr, expected: &Type, what: &str) -> Checked<()> {
        let branches: Vec<&Expr> = match &value.kind {
            ExprKind::If {
                then, otherwise, ..
            } => vec![then, otherwise],
            ExprKind::Cases(cases) => {
                let bodies = cases.alternatives.iter().map(|(_, body)| body);
                bodies.chain(&cases.others).collect()
            }
            ExprKind::Let(_, body) => vec![body],
            ExprKind::LetBe(choice) => vec![&choice.body],
            _ => {
                if !self.model.may_overlap(&value.ty, expected) {
                    self.check_possible(value, expected, what)?;
                }
                self.check_number(value, expected, what)?;
                let contents = self.contents(value, expected);
                let what = format!("a part of {}", what.trim_start_matches("a part of "));
                return contents
                    .iter()
                    .try_for_each(|(part, ty)| self.check_parts(part, ty, &what));
            }
        };
        branches
            .into_iter()
            .try_for_each(|branch| self.check_parts(branch, expected, what))
    }

    /// The expressions whose values end up inside a compound value, with the types they must have.
    fn contents<'e>(&self, value: &'e Expr, expected: &Type) -> Vec<(&'e Expr, Type)> {
        // Where there are several sets, say, to choose from, any contents may do.
        let part = |kind: Kind| {
            let part = self.part_of_kind(expected, &[kind]);
            part.filter(|part| self.model.members(part).len() == 1)
                .unwrap_or(kind.widest())
        };
        let element_of = |kind| self.items(&part(kind)).element;
        let all = |parts: &'e [Expr], ty: Type| parts.iter().map(|e| (e, ty.clone())).collect();
        let maplet = |key, value| {
            let map = self.maplets(&part(Kind::Map));
            [(key, map.key), (value, map.value)]
        };
        match &value.kind {
            ExprKind::SetEnum(items) => all(items, element_of(Kind::Set)),
            ExprKind::SeqEnum(items) => all(items, element_of(Kind::Seq)),
            ExprKind::MapEnum(maplets) => maplets.iter().flat_map(|(k, v)| maplet(k, v)).collect(),
            ExprKind::SetComprehension { element, .. } => vec![(element, element_of(Kind::Set))],
            ExprKind::SeqComprehension { element, .. } => vec![(element, element_of(Kind::Seq))],
            ExprKind::MapComprehension { key, value, .. } => maplet(key, value).into(),
            ExprKind::Tuple(parts) => {
                let tuples = self.tuples(expected, parts.len()).unwrap_or(Type::Any);
                let types = (0..).map(|at| self.component(&tuples, at));
                parts.iter().zip(types).collect()
            }
            ExprKind::Binary(op, left, right) => {
                let half = match op {
                    BinaryOp::Union => Type::set(element_of(Kind::Set)),
                    BinaryOp::Concat => Type::seq(element_of(Kind::Seq)),
                    BinaryOp::Munion => part(Kind::Map),
                    _ => return Vec::new(),
                };
                vec![(left, half.clone()), (right, half)]
            }
            _ => Vec::new(),
        }
    }

    /// Refuses a number, written out, that is not of the expected type.
    fn check_number(&mut self, value: &Expr, expected: &Type, what: &str) -> Checked<()> {
        let is_written_out = match &value.kind {
            ExprKind::Literal(Literal::Number(_)) => true,
            ExprKind::Unary(UnaryOp::Minus, operand) => {
                matches!(operand.kind, ExprKind::Literal(_)) && operand.ty != Type::NAT
            }
            _ => false,
        };
        match self.part_of_kind(expected, &[Kind::Number]) {
            Some(numbers)
                if is_written_out && self.number_kind(&numbers) < self.number_kind(&value.ty) =>
            {
                let (expected, text) = (self.show(expected), self.model.sources.code(value.span));
                let found = if text.is_empty() { "this number" } else { text };
                Err(self.error(
                    value.span,
                    format!("{what} must be `{expected}`, which {found} is not"),
                ))
            }
            _ => Ok(()),
        }
    }
}
