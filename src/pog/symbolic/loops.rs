//! Walks loops: one round from any state that the rounds before it can leave.

use super::recursion::falls;
use super::{Place, Walker};
use crate::pog::formula::{self, *};
use crate::pog::{Abstraction, Kind};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    pub(super) fn repeat(&mut self, the_loop: &Loop, span: Span) {
        match &the_loop.head {
            LoopHead::While(condition) => self.while_loop(the_loop, condition, span),
            LoopHead::Index {
                variable,
                from,
                to,
                step,
            } => {
                let mut bound = |name, e: &Expr| {
                    let value = self.expr(e);
                    self.stable(name, &value)
                };
                let (from, to) = (bound("first", from), bound("last", to));
                let step = step.as_ref().map(|step| bound("stride", step));
                self.index_loop(the_loop, *variable, [&from, &to], step.as_ref(), span);
            }
            LoopHead::Set { pattern, set } => self.set_loop(the_loop, pattern, set, span),
            LoopHead::Seq { bind, sequence } => self.sequence_loop(the_loop, bind, sequence, span),
        }
    }

    fn haunt(&mut self, the_loop: &Loop, done: &Expr) {
        self.activation
            .slots
            .extend(the_loop.ghost.map(|ghost| (ghost, done.clone())));
    }

    fn keep(&mut self, the_loop: &Loop) {
        for invariant in &the_loop.invariants {
            self.raise(Kind::LoopInvariant, invariant.span, |walker| {
                walker.expr(invariant)
            });
        }
    }

    fn rely(&mut self, the_loop: &Loop) {
        for invariant in &the_loop.invariants {
            let holds = self.quietly(|walker| walker.expr(invariant));
            self.assume(holds);
        }
    }

    /// Checks the invariants, and moves on to the state after any number of rounds.
    fn enter(&mut self, the_loop: &Loop, condition: Option<&Expr>, span: Span) {
        self.keep(the_loop);
        let nodes: Vec<Node> = condition
            .map(Node::from)
            .into_iter()
            .chain([Node::from(&the_loop.body)])
            .collect();
        let before = self.path.versions.clone();
        let scan = self.scan(nodes.iter().copied());
        self.havoc_writes(&scan, &Abstraction::Loop(span));
        let mut places = self.written(&scan);
        places.sort();
        places.dedup();
        for place in places {
            let versions = before.get(&place).zip(self.path.versions.get(&place));
            if let Some(((first, now), order)) = versions.zip(self.trend(place, &nodes)) {
                self.assume(relation(now, order, first));
            }
        }
    }

    /// How a place's value compares with its first, if each write moves it the same way.
    fn trend(&self, place: Place, nodes: &[Node]) -> Option<BinaryOp> {
        let mut trend = None;
        for node in nodes.iter().flat_map(|node| node.descendants()) {
            let is_write = |node: Node| self.written(&self.scan([node])).contains(&place);
            match node {
                Node::Stmt(Stmt {
                    kind: StmtKind::Assign(assignment),
                    ..
                }) if is_write(node) => {
                    let direction = self.direction(place, assignment)?;
                    (*trend.get_or_insert(direction) == direction).then_some(())?;
                }
                Node::Stmt(Stmt {
                    kind: StmtKind::Atomic(_) | StmtKind::Specification(_),
                    ..
                }) if is_write(node) => return None,
                Node::Expr(e)
                    if matches!(e.kind, ExprKind::Apply(..) | ExprKind::New { .. })
                        && is_write(node) =>
                {
                    return None;
                }
                _ => {}
            }
        }
        trend.filter(|_| self.activation.receiver.is_none())
    }

    /// `>=` for `x := x + n`, and `<=` for `x := x - n`, with `n` natural.
    fn direction(&self, place: Place, assignment: &Assignment) -> Option<BinaryOp> {
        let mut value = &assignment.value;
        while let ExprKind::Narrow(inner) = &value.kind {
            value = inner;
        }
        let ExprKind::Binary(op, left, right) = &value.kind else {
            return None;
        };
        let is_place =
            |e: &Expr| self.place_of(e) == Some(place) && matches!(e.ty, Type::Number(_));
        let moves = |e, by: &Expr| is_place(e) && self.model.is_subtype(&by.ty, &Type::NAT);
        match op {
            _ if !is_place(&assignment.target) => None,
            BinaryOp::Add if moves(left, right) || moves(right, left) => Some(BinaryOp::Ge),
            BinaryOp::Subtract if moves(left, right) => Some(BinaryOp::Le),
            _ => None,
        }
    }

    fn while_loop(&mut self, the_loop: &Loop, condition: &Expr, span: Span) {
        self.enter(the_loop, Some(condition), span);
        self.rely(the_loop);
        let condition = self.expr(condition);
        self.fork(|walker| {
            walker.assume(condition.clone());
            let before = the_loop
                .measure
                .as_ref()
                .map(|measure| walker.expr(measure));
            walker.stmt(&the_loop.body);
            walker.keep(the_loop);
            if let Some((measure, before)) = the_loop.measure.as_ref().zip(before) {
                walker.raise(Kind::LoopMeasure, measure.span, |walker| {
                    falls(&[walker.expr(measure)], &[before], measure.span)
                });
            }
        });
        self.assume(not(&condition));
    }

    /// Walks one round of a `for` loop. `start` binds its variable, and gives the items that are
    /// done before the round and after it.
    fn round(&mut self, the_loop: &Loop, start: impl FnOnce(&mut Self) -> Option<(Expr, Expr)>) {
        self.fork(|walker| {
            let done = start(walker);
            done.iter()
                .for_each(|(before, _)| walker.haunt(the_loop, before));
            walker.rely(the_loop);
            walker.stmt(&the_loop.body);
            done.iter()
                .for_each(|(_, after)| walker.haunt(the_loop, after));
            walker.keep(the_loop);
        });
    }

    fn index_loop(
        &mut self,
        the_loop: &Loop,
        variable: LocalId,
        [from, to]: [&Expr; 2],
        step: Option<&Expr>,
        span: Span,
    ) {
        let is_annotated = |slot| {
            let mut parts = the_loop
                .invariants
                .iter()
                .flat_map(|i| Node::from(i).expressions());
            parts.any(|e| slot_of(e) == Some(slot))
        };
        let ty = self.ty(&self.activation.locals[variable.index()].ty);
        let cause = Abstraction::Loop(span);
        let is_unit = step.is_none() && self.model.is_subtype(&from.ty, &Type::INT);
        let stride = step.cloned().unwrap_or_else(|| number(1, span));
        let history = Type::seq(ty.clone());
        self.activation.slots.insert(variable, from.clone());
        self.haunt(the_loop, &empty_sequence(span));
        self.enter(the_loop, None, span);
        self.fork(|walker| {
            let index = walker.declare(variable);
            if is_unit {
                let range = Expr::new(
                    ExprKind::SetRange(from.clone(), to.clone()),
                    Type::set(ty.clone()),
                    span,
                );
                walker.forall(vec![set_bind(&index, &range)]);
            } else {
                walker.forall(vec![type_bind(&index)]);
                walker.blame(&index, &cause);
                walker.assume(between(&index, from, to, &stride));
            }
            let done = the_loop
                .ghost
                .map(|_| walker.unknown("done", history.clone(), span, &cause));
            done.iter().for_each(|done| walker.haunt(the_loop, done));
            walker.rely(the_loop);
            walker.stmt(&the_loop.body);
            if let Some(done) = &done {
                let last = Expr::new(
                    ExprKind::SeqEnum(vec![index.clone()]),
                    history.clone(),
                    span,
                );
                walker.haunt(
                    the_loop,
                    &binary(done, BinaryOp::Concat, &last, history.clone()),
                );
            }
            walker
                .activation
                .slots
                .insert(variable, binary(&index, BinaryOp::Add, &stride, Type::REAL));
            walker.keep(the_loop);
        });
        if is_annotated(variable) {
            let last = self.unknown("last", Type::REAL, span, &cause);
            self.activation.slots.insert(variable, last);
        }
        if the_loop.ghost.is_some() {
            let done = self.unknown("done", history, span, &cause);
            self.haunt(the_loop, &done);
        }
        self.rely(the_loop);
    }

    fn set_loop(&mut self, the_loop: &Loop, pattern: &Pattern, set: &Expr, span: Span) {
        let set = self.expr(set);
        let set = self.stable("items", &set);
        let element = element_type(self.model, &set.ty);
        let ty = Type::set(element.clone());
        self.haunt(the_loop, &empty_set(span));
        self.enter(the_loop, None, span);
        self.round(the_loop, |walker| {
            if the_loop.ghost.is_none() {
                let patterns = vec![walker.pattern(pattern)];
                walker.forall(vec![Bind {
                    patterns,
                    domain: Domain::Set(set.clone()),
                }]);
                return None;
            }
            let done = walker.unknown("done", ty.clone(), span, &Abstraction::Loop(span));
            walker.assume(relation(&done, BinaryOp::Subset, &set));
            let item = walker.fresh("item", element, span);
            walker.forall(vec![set_bind(
                &item,
                &binary(&set, BinaryOp::Difference, &done, ty.clone()),
            )]);
            walker.quietly(|w| {
                w.define(
                    &PatternBind {
                        pattern: pattern.clone(),
                        domain: None,
                    },
                    &item,
                )
            });
            let single = Expr::new(ExprKind::SetEnum(vec![item]), ty.clone(), span);
            Some((done.clone(), binary(&done, BinaryOp::Union, &single, ty)))
        });
        self.haunt(the_loop, &set);
        self.rely(the_loop);
    }

    fn sequence_loop(&mut self, the_loop: &Loop, bind: &PatternBind, sequence: &Expr, span: Span) {
        let sequence = self.expr(sequence);
        let sequence = self.stable("items", &sequence);
        let element = element_type(self.model, &sequence.ty);
        self.haunt(the_loop, &empty_sequence(span));
        self.enter(the_loop, None, span);
        self.round(the_loop, |walker| {
            let is_plain =
                bind.domain.is_none() && is_irrefutable(walker.model, &bind.pattern, &element);
            if is_plain && the_loop.ghost.is_none() {
                let patterns = vec![walker.pattern(&bind.pattern)];
                walker.forall(vec![Bind {
                    patterns,
                    domain: Domain::Seq(sequence.clone()),
                }]);
                return None;
            }
            let position = walker.fresh("position", Type::NAT1, span);
            walker.forall(vec![set_bind(&position, &formula::inds(&sequence))]);
            let item = ExprKind::SeqApply(sequence.clone(), position.clone());
            walker.define(bind, &Expr::new(item, element.clone(), span));
            let prefix = |to: Expr| {
                let kind = ExprKind::Subsequence {
                    sequence: sequence.clone(),
                    from: number(1, span),
                    to,
                };
                Expr::new(kind, Type::seq(element.clone()), span)
            };
            Some((
                prefix(binary(
                    &position,
                    BinaryOp::Subtract,
                    &number(1, span),
                    Type::NAT,
                )),
                prefix(position),
            ))
        });
        self.haunt(the_loop, &sequence);
        self.rely(the_loop);
    }
}

/// A loop's variable lies between its bounds, whichever way it steps.
fn between(index: &Expr, from: &Expr, to: &Expr, step: &Expr) -> Expr {
    let span = index.span;
    let within = |low, high| {
        all(
            [
                relation(low, BinaryOp::Le, index),
                relation(index, BinaryOp::Le, high),
            ],
            span,
        )
    };
    let when = |op, bounds| implies(&relation(step, op, &number(0, span)), &bounds);
    match &step.kind {
        _ if step.ty == Type::NAT1 => within(from, to),
        ExprKind::Unary(UnaryOp::Minus, size) if size.ty == Type::NAT1 => within(to, from),
        _ => all(
            [
                when(BinaryOp::Gt, within(from, to)),
                when(BinaryOp::Lt, within(to, from)),
            ],
            span,
        ),
    }
}
