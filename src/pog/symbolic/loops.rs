//! Walks loops: one round from any state that the rounds before it can leave.

use super::Walker;
use super::recursion::falls;
use crate::pog::formula::{self, *};
use crate::pog::{Abstraction, Kind, Skipped, Step};
use crate::source::Span;
use crate::types::*;

/// The start of one round of a `for` loop.
struct Round {
    /// The items that are done before it and after it, if the invariants name them.
    done: Option<[Expr; 2]>,
    /// The item, if it has still to be matched.
    item: Option<(PatternBind, Expr)>,
}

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

    /// Raises that some invariants hold, each of which is asked only once those before it have.
    fn keep<'e>(&mut self, invariants: impl IntoIterator<Item = &'e Expr>) {
        let invariants = Vec::from_iter(invariants);
        self.aside(|walker| {
            for invariant in &invariants {
                let holds = walker.expr(invariant);
                walker.raise(Kind::LoopInvariant, invariant.span, |_| holds.clone());
                walker.assume(holds);
            }
        });
        for invariant in invariants {
            self.run_freely(invariant);
        }
    }

    /// An invariant tells nothing of the state that an annotation with side effects leaves.
    fn is_reliable(&self, the_loop: &Loop) -> bool {
        self.written(&self.scan(annotations(the_loop))).is_empty()
    }

    fn rely(&mut self, the_loop: &Loop) {
        if !self.is_reliable(the_loop) {
            return;
        }
        for invariant in the_loop.standing_invariants() {
            let holds = self.quietly(|walker| walker.expr(invariant));
            self.assume(holds);
        }
    }

    /// Checks the invariants, and moves on to the state after any number of rounds.
    fn enter(&mut self, the_loop: &Loop, span: Span) {
        self.keep(the_loop.standing_invariants());
        let mut nodes = Vec::from_iter(annotations(the_loop));
        nodes.push((&the_loop.body).into());
        match &the_loop.head {
            LoopHead::While(condition) => nodes.push(condition.into()),
            LoopHead::Set { pattern, .. } => nodes.push(pattern.into()),
            LoopHead::Seq { bind, .. } => nodes.push((&bind.pattern).into()),
            LoopHead::Index { .. } => {}
        }
        let before = self.path.versions.clone();
        let places = self.written(&self.scan(nodes.iter().copied()));
        self.forget(&places, &Abstraction::Loop(span));
        self.suppose_trends(the_loop, &nodes, &before);
        self.suppose_enforced(&places);
    }

    fn while_loop(&mut self, the_loop: &Loop, condition: &Expr, span: Span) {
        self.enter(the_loop, span);
        self.rely(the_loop);
        let condition = self.expr(condition);
        self.fork(|walker| {
            walker.assume(condition.clone());
            let measure = the_loop.measure.as_ref();
            let before = measure.map(|measure| walker.expr(measure));
            walker.stmt(&the_loop.body);
            walker.keep(&the_loop.invariants);
            if let Some((measure, before)) = measure.zip(before) {
                walker.rely(the_loop);
                let after = walker.expr(measure);
                walker.raise(Kind::LoopMeasure, measure.span, |_| {
                    falls(&[after], &[before], measure.span)
                });
            }
        });
        self.assume(not(&condition));
    }

    /// Walks one round of a `for` loop from where `start` has chosen its item.
    fn round(&mut self, the_loop: &Loop, span: Span, start: impl FnOnce(&mut Self) -> Round) {
        self.perhaps(&Abstraction::Loop(span), span, |walker| {
            let Round { done, item } = start(walker);
            let haunt = |walker: &mut Self, at: usize| {
                done.iter()
                    .for_each(|done| walker.haunt(the_loop, &done[at]));
            };
            haunt(walker, 0);
            walker.rely(the_loop);
            if let Some((bind, item)) = item {
                let (subject, _) = walker.within_domain(&bind, &item);
                let pattern = walker.pattern(&bind.pattern);
                let case = |skipped: Vec<Pattern>, taken| Step::Case {
                    subject: subject.clone(),
                    skipped: Skipped::first_of(&skipped[..].into(), skipped.len()),
                    taken,
                };
                if is_irrefutable(walker.model, &pattern, &subject.ty) {
                    walker.push(Step::Let(definition(pattern, &subject)));
                } else {
                    // An item that does not match is passed over, and counts as done.
                    walker.aside(|walker| {
                        walker.push(case(vec![pattern.clone()], Vec::new()));
                        haunt(walker, 1);
                        walker.keep(the_loop.standing_invariants().filter(|_| done.is_some()));
                    });
                    walker.push(case(Vec::new(), vec![pattern]));
                }
            }
            walker.stmt(&the_loop.body);
            haunt(walker, 1);
            walker.keep(&the_loop.invariants);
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
        let ty = self.ty(&self.activation.locals[variable.index()].ty);
        let cause = Abstraction::Loop(span);
        let is_unit = step.is_none() && self.model.is_subtype(&from.ty, &Type::INT);
        let stride = step.cloned().unwrap_or_else(|| number(1, span));
        let history = Type::seq(ty.clone());
        self.haunt(the_loop, &empty_sequence(span));
        self.enter(the_loop, span);
        self.round(the_loop, span, |walker| {
            let index = walker.declare(variable);
            if is_unit {
                let range = ExprKind::SetRange(from.clone(), to.clone());
                walker.forall(vec![set_bind(
                    &index,
                    &Expr::new(range, Type::set(ty.clone()), span),
                )]);
            } else {
                walker.forall(vec![type_bind(&index)]);
                walker.blame(&index, &cause);
                walker.assume(between(&index, from, to, &stride));
            }
            let done = the_loop.ghost.map(|_| {
                let done = walker.unknown("done", history.clone(), span, &cause);
                let last = Expr::new(
                    ExprKind::SeqEnum(vec![index.clone()]),
                    history.clone(),
                    span,
                );
                walker.haunt(the_loop, &done);
                [
                    done.clone(),
                    binary(&done, BinaryOp::Concat, &last, history.clone()),
                ]
            });
            let previous = binary(&index, BinaryOp::Subtract, &stride, Type::REAL);
            walker.rely_at(
                the_loop,
                variable,
                &previous,
                relation(&index, BinaryOp::Ne, from),
            );
            walker.activation.slots.insert(variable, index);
            Round { done, item: None }
        });
        if the_loop.ghost.is_some() {
            let done = self.unknown("done", history, span, &cause);
            self.haunt(the_loop, &done);
        }
        self.rely(the_loop);
        if is_unit && self.model.is_subtype(&to.ty, &Type::INT) {
            self.rely_at(the_loop, variable, to, relation(from, BinaryOp::Le, to));
        }
    }

    /// Supposes the invariants that read the loop's variable, as the round of `index` left them.
    fn rely_at(&mut self, the_loop: &Loop, variable: LocalId, index: &Expr, has_run: Expr) {
        if !self.is_reliable(the_loop) {
            return;
        }
        let standing = Vec::from_iter(the_loop.standing_invariants());
        let is_of_item = |invariant: &&Expr| !standing.iter().any(|other| other.is_same(invariant));
        let ty = self.ty(&self.activation.locals[variable.index()].ty);
        self.activation
            .slots
            .insert(variable, narrow(self.model, index, &ty));
        for invariant in the_loop.invariants.iter().filter(is_of_item) {
            let holds = self.closed(Quantifier::Exists, |walker| walker.expr(invariant));
            self.assume(implies(&has_run, &holds));
        }
    }

    fn set_loop(&mut self, the_loop: &Loop, pattern: &Pattern, set: &Expr, span: Span) {
        let set = self.expr(set);
        let set = self.stable("items", &set);
        let element = element_type(self.model, &set.ty);
        let ty = Type::set(element.clone());
        self.haunt(the_loop, &empty_set(span));
        self.enter(the_loop, span);
        self.round(the_loop, span, |walker| {
            if the_loop.ghost.is_none() {
                return walker.any_item(pattern, Domain::Set(set.clone()));
            }
            let done = walker.unknown("done", ty.clone(), span, &Abstraction::Loop(span));
            walker.assume(relation(&done, BinaryOp::Subset, &set));
            let item = walker.fresh("item", element, span);
            let left = binary(&set, BinaryOp::Difference, &done, ty.clone());
            walker.forall(vec![set_bind(&item, &left)]);
            let single = Expr::new(ExprKind::SetEnum(vec![item.clone()]), ty.clone(), span);
            let bind = PatternBind {
                pattern: pattern.clone(),
                domain: None,
            };
            Round {
                done: Some([done.clone(), binary(&done, BinaryOp::Union, &single, ty)]),
                item: Some((bind, item)),
            }
        });
        self.haunt(the_loop, &set);
        self.rely(the_loop);
    }

    fn any_item(&mut self, pattern: &Pattern, domain: Domain) -> Round {
        let patterns = vec![self.pattern(pattern)];
        self.forall(vec![Bind { patterns, domain }]);
        Round {
            done: None,
            item: None,
        }
    }

    fn sequence_loop(&mut self, the_loop: &Loop, bind: &PatternBind, sequence: &Expr, span: Span) {
        let sequence = self.expr(sequence);
        let sequence = self.stable("items", &sequence);
        let element = element_type(self.model, &sequence.ty);
        self.haunt(the_loop, &empty_sequence(span));
        self.enter(the_loop, span);
        self.round(the_loop, span, |walker| {
            if bind.domain.is_none() && the_loop.ghost.is_none() {
                return walker.any_item(&bind.pattern, Domain::Seq(sequence.clone()));
            }
            let position = walker.fresh("position", Type::NAT1, span);
            walker.forall(vec![set_bind(&position, &formula::inds(&sequence))]);
            let item = ExprKind::SeqApply(sequence.clone(), position.clone());
            let prefix = |to: Expr| {
                let kind = ExprKind::Subsequence {
                    sequence: sequence.clone(),
                    from: number(1, span),
                    to,
                };
                Expr::new(kind, Type::seq(element.clone()), span)
            };
            let previous = binary(&position, BinaryOp::Subtract, &number(1, span), Type::NAT);
            Round {
                done: Some([previous, position].map(prefix)),
                item: Some((bind.clone(), Expr::new(item, element.clone(), span))),
            }
        });
        self.haunt(the_loop, &sequence);
        self.rely(the_loop);
    }
}

fn annotations(the_loop: &Loop) -> impl Iterator<Item = Node<'_>> {
    the_loop
        .invariants
        .iter()
        .chain(&the_loop.measure)
        .map(Node::from)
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
