//! What every round of a loop preserves, as far as the form of its assignments shows.

use super::{Place, Versions, Walker};
use crate::pog::formula::{self, all, any, binary, dom, number, relation, unary};
use crate::types::*;

/// How one assignment moves a variable.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    /// A number rises, or a set, a sequence or a map's domain gains items.
    Grows,
    /// The opposite.
    Shrinks,
    /// A sequence keeps its length.
    Stays,
}

impl Walker<'_> {
    /// Relates each variable that a loop moves only one way to its value before the loop.
    pub(super) fn suppose_trends(&mut self, the_loop: &Loop, code: &[Node], before: &Versions) {
        if self.activation.receiver.is_some() {
            return;
        }
        let (assignments, obscured) = self.writers(code);
        for (place, first) in before {
            let Some(now) = self.path.versions.get(place).cloned() else {
                continue;
            };
            let is_writer = |(_, places): &&(_, Vec<Place>)| places.contains(place);
            let writers = Vec::from_iter(assignments.iter().filter(is_writer).map(|it| it.0));
            let trends = Vec::from_iter(writers.iter().map(|it| self.trend(*place, it)));
            let Some(&Some(trend)) = trends.first() else {
                continue;
            };
            if obscured.contains(place) || trends.iter().any(|other| *other != Some(trend)) {
                continue;
            }
            let topics = Vec::from_iter(formula::slot_of(&now));
            self.remark(self.compared(trend, first, &now), topics.clone());
            if let (LoopHead::While(condition), [step]) = (&the_loop.head, &*writers)
                && is_unit_step(step, &the_loop.body)
                && self.model.is_subtype(&now.ty, &Type::INT)
                && let Some(bound) = self.bound(*place, trend, condition, code)
            {
                self.remark(
                    any([relation(&now, BinaryOp::Eq, first), bound], now.span),
                    topics,
                );
            }
        }
    }

    /// The assignments in some code, each with what it may write; and all that is written otherwise.
    fn writers<'c>(&self, code: &[Node<'c>]) -> (Vec<(&'c Assignment, Vec<Place>)>, Vec<Place>) {
        let (mut assignments, mut obscured) = (Vec::new(), Vec::new());
        for node in code.iter().flat_map(|node| node.descendants()) {
            let is_obscure = match node {
                Node::Stmt(stmt) => {
                    match &stmt.kind {
                        StmtKind::Assign(assignment) => assignments.push(assignment),
                        StmtKind::Atomic(all) => assignments.extend(all),
                        _ => {}
                    }
                    matches!(stmt.kind, StmtKind::Specification(_))
                }
                Node::Expr(e) => matches!(e.kind, ExprKind::Apply(..) | ExprKind::New { .. }),
                Node::Pattern(_) => false,
            };
            if is_obscure {
                obscured.extend(self.written(&self.scan([node])));
            }
        }
        let with_places = |it| (it, self.written(&self.scan_of_assignment(it)));
        (assignments.into_iter().map(with_places).collect(), obscured)
    }

    fn trend(&self, place: Place, assignment: &Assignment) -> Option<Trend> {
        use BinaryOp::*;
        let is_place = |e: &Expr| self.place_of(e) == Some(place);
        let mut target = &assignment.target;
        while let ExprKind::SeqApply(whole, _)
        | ExprKind::MapApply(whole, _)
        | ExprKind::Field(whole, _) = &target.kind
        {
            match target.kind {
                ExprKind::SeqApply(..) if is_place(whole) => return Some(Trend::Stays),
                ExprKind::MapApply(..) if is_place(whole) => return Some(Trend::Grows),
                ExprKind::Field(_, ref selector) if !selector.variables().is_empty() => {
                    return None;
                }
                _ => target = whole,
            }
        }
        let is_plain =
            self.model.order_of(&target.ty).is_none() && self.model.members(&target.ty).len() == 1;
        if !is_place(&assignment.target) || !is_plain {
            return None;
        }
        let is_natural = |e: &Expr| self.model.is_subtype(&e.ty, &Type::NAT);
        let is_sequence = matches!(*self.model.members(&target.ty), [Type::Seq { .. }]);
        Some(match &assignment.value.unchecked().kind {
            ExprKind::Unary(UnaryOp::Tl, whole) if is_place(whole) => Trend::Shrinks,
            ExprKind::Binary(op, a, b) => match op {
                Add if is_place(a) && is_natural(b) || is_place(b) && is_natural(a) => Trend::Grows,
                Subtract if is_place(a) && is_natural(b) => Trend::Shrinks,
                Override if is_place(a) && is_sequence => Trend::Stays,
                Union | Concat | Munion | Override if is_place(a) || is_place(b) => Trend::Grows,
                Difference | Inter | RangeTo | RangeBy if is_place(a) => Trend::Shrinks,
                DomainTo | DomainBy if is_place(b) => Trend::Shrinks,
                _ => return None,
            },
            _ => return None,
        })
    }

    fn compared(&self, trend: Trend, first: &Expr, now: &Expr) -> Expr {
        let model = self.model;
        let (less, more) = if trend == Trend::Shrinks {
            (now, first)
        } else {
            (first, now)
        };
        let by = |op, side: &dyn Fn(&Expr) -> Expr| relation(&side(less), op, &side(more));
        let length = |e: &Expr| unary(UnaryOp::Len, e, Type::NAT);
        let items = |e: &Expr| {
            unary(
                UnaryOp::Elems,
                e,
                Type::set(formula::element_type(model, &e.ty)),
            )
        };
        match &*model.members(&now.ty) {
            [Type::Number(_)] if trend == Trend::Grows => relation(now, BinaryOp::Ge, first),
            [Type::Number(_)] => by(BinaryOp::Le, &Expr::clone),
            [Type::Set { .. }] => by(BinaryOp::Subset, &Expr::clone),
            [Type::Map { .. }] => by(BinaryOp::Subset, &|e| dom(model, e)),
            [Type::Seq { .. }] if trend == Trend::Stays => {
                relation(&length(now), BinaryOp::Eq, &length(first))
            }
            [Type::Seq { .. }] => all(
                [by(BinaryOp::Le, &length), by(BinaryOp::Subset, &items)],
                now.span,
            ),
            _ => formula::truth(true, now.span),
        }
    }

    /// How far a counter can have gone once it has moved, if the loop's condition stops it.
    fn bound(
        &mut self,
        place: Place,
        trend: Trend,
        condition: &Expr,
        code: &[Node],
    ) -> Option<Expr> {
        use BinaryOp::*;
        let ExprKind::Binary(op, left, right) = &condition.kind else {
            return None;
        };
        if *op == And {
            return self.bound(place, trend, left, code);
        }
        let (order, past) = match (op, trend) {
            (Lt, Trend::Grows) => (Le, None),
            (Le, Trend::Grows) => (Le, Some(Add)),
            (Gt, Trend::Shrinks) => (Ge, None),
            (Ge, Trend::Shrinks) => (Ge, Some(Subtract)),
            _ => return None,
        };
        let written = self.written(&self.scan(code.iter().copied()));
        let is_whole =
            matches!(right.ty, Type::Number(_)) && self.model.is_subtype(&right.ty, &Type::INT);
        if self.place_of(left) != Some(place)
            || !is_whole
            || !self.is_apart_from(right.into(), &written)
        {
            return None;
        }
        let (limit, path) = self.aside(|walker| walker.quietly(|walker| walker.expr(right)));
        let is_sure =
            path.steps.len() == self.path.steps.len() && !formula::is_loose((&limit).into());
        let limit = past.map_or(limit.clone(), |op| {
            binary(&limit, op, &number(1, limit.span), Type::INT)
        });
        is_sure.then(|| relation(&self.path.versions[&place], order, &limit))
    }
}

/// Whether an assignment moves its variable by 1, at most once in a round.
fn is_unit_step(assignment: &Assignment, body: &Stmt) -> bool {
    let is_one =
        |e: &Expr| matches!(&e.kind, ExprKind::Literal(Literal::Number(n)) if *n == 1u32.into());
    let repeats_it = |node| match node {
        Node::Stmt(Stmt {
            kind: StmtKind::Loop(_) | StmtKind::Tixe { .. },
            span,
        }) => span.contains(assignment.span),
        _ => false,
    };
    matches!(&assignment.value.unchecked().kind, ExprKind::Binary(_, a, b) if is_one(a) || is_one(b))
        && !Node::from(body).descendants().any(repeats_it)
}
