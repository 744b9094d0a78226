//! Walks `exit`, and the statements that catch it.

use super::{Arm, Path, Walker};
use crate::pog::effects::Footprint;
use crate::pog::formula;
use crate::pog::{Abstraction, Step};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    pub(super) fn exit(&mut self, value: Option<&Expr>, span: Span) {
        let value = match value {
            Some(value) => self.expr(value),
            None => self.unknown(
                "exception",
                Type::Any,
                span,
                &Abstraction::Other("this `exit`", span),
            ),
        };
        self.throw(value);
    }

    fn throw(&mut self, value: Expr) {
        let arm = self.end(Some(value));
        if let Some(exits) = &mut self.exits {
            exits.push(arm);
        }
    }

    /// Records that a call may exit from here, with any value and no postcondition.
    pub(super) fn may_exit(&mut self, footprint: &Footprint, span: Span, cause: &Abstraction) {
        if footprint.may_exit && self.exits.is_some() {
            self.perhaps(cause, span, |walker| {
                let value = walker.unknown("exception", Type::Any, span, cause);
                walker.throw(value);
            });
        }
    }

    /// Walks a statement, and gives where it ends and the ways in which it exits.
    fn catching(&mut self, body: &Stmt) -> (Path, Vec<Arm>) {
        let outer = self.exits.replace(Vec::new());
        let ((), end) = self.fork(|walker| walker.stmt(body));
        (
            end,
            std::mem::replace(&mut self.exits, outer).unwrap_or_default(),
        )
    }

    /// Goes on from where some exits meet, and gives the value.
    fn caught(&mut self, exits: Vec<Arm>, span: Span) -> Expr {
        let types = exits.iter().map(|arm| {
            arm.value
                .as_ref()
                .map_or(Type::Any, |value| value.ty.clone())
        });
        let ty = Type::union(types);
        let ty = if self.model.members(&ty).contains(&Type::Any) {
            Type::Any
        } else {
            ty
        };
        let value = self.join(exits, Some(&ty), span);
        value.unwrap_or_else(|| Expr::new(ExprKind::Undefined, ty, span))
    }

    /// `trap`, or `tixe` if its handlers catch their own exits too.
    pub(super) fn trap(
        &mut self,
        handlers: &[(PatternBind, Stmt)],
        body: &Stmt,
        is_recursive: bool,
        span: Span,
    ) {
        let (end, exits) = self.catching(body);
        let mut arms = vec![Arm {
            path: end,
            value: None,
        }];
        let scan = self.scan(handlers.iter().map(|(_, handler)| handler.into()));
        let repeats = is_recursive && self.effects.footprint_of(&scan).may_exit;
        self.fork(|walker| {
            let mut value = walker.caught(exits, span);
            if repeats {
                let cause = Abstraction::Loop(span);
                walker.havoc_writes(&scan, &cause);
                value = walker.unknown("exception", Type::Any, span, &cause);
            }
            let value = walker.stable("exception", &value);
            for (bind, handler) in handlers {
                arms.push(walker.handle(bind, &value, |walker| match is_recursive {
                    true => walker.path = walker.catching(handler).0,
                    false => walker.stmt(handler),
                }));
            }
            walker.throw(value);
        });
        self.join(arms, None, span);
    }

    /// Walks a handler on the values that it takes, and goes on with the others.
    fn handle(&mut self, bind: &PatternBind, value: &Expr, walk: impl FnOnce(&mut Self)) -> Arm {
        let mut subject = value.clone();
        let domain = bind.domain.as_ref().map(|domain| self.domain(domain));
        let is_within = domain.map(|domain| match domain {
            Domain::Type(ty) => {
                subject = formula::narrow(self.model, value, &ty);
                formula::is(value, &ty)
            }
            Domain::Set(items) | Domain::Seq(items) => formula::is_among(self.model, value, &items),
        });
        let pattern = self.pattern(&bind.pattern);
        let ((), path) = self.fork(|walker| {
            is_within.iter().for_each(|it| walker.assume(it.clone()));
            walker.push(Step::Case {
                subject: subject.clone(),
                skipped: Default::default(),
                taken: vec![pattern.clone()],
            });
            walk(walker);
        });
        let is_refutable = !formula::is_irrefutable(self.model, &pattern, &subject.ty);
        let matches = is_refutable.then(|| formula::matches(&subject, vec![pattern]));
        let takes = formula::all(is_within.into_iter().chain(matches), value.span);
        self.path.is_dead |= formula::is_truth(&takes, true);
        self.assume(formula::not(&takes));
        Arm { path, value: None }
    }

    pub(super) fn always(&mut self, cleanup: &Stmt, body: &Stmt, span: Span) {
        let outer = std::mem::take(&mut self.returns);
        let (end, exits) = self.catching(body);
        let returns = std::mem::replace(&mut self.returns, outer);
        let end = Arm {
            path: end,
            value: None,
        };
        // The cleanup raises its obligations once, for all ways of coming to it; each way then
        // goes through it again, quietly, to reach its own end.
        let all = [&end]
            .into_iter()
            .chain(&returns)
            .chain(&exits)
            .cloned()
            .collect();
        let returns_so_far = self.returns.len();
        self.aside(|walker| {
            walker.join(all, None, span);
            walker.stmt(cleanup);
        });
        self.returns.truncate(returns_so_far);
        self.quietly(|walker| {
            walker.fork(|walker| {
                let ty = walker.activation.result.clone();
                let value = walker.join(returns, (ty != Type::Void).then_some(&ty), span);
                walker.stmt(cleanup);
                walker.leave(value);
            });
            walker.fork(|walker| {
                let value = walker.caught(exits, span);
                walker.stmt(cleanup);
                walker.throw(value);
            });
            walker.join(vec![end], None, span);
            walker.stmt(cleanup);
        });
    }
}
