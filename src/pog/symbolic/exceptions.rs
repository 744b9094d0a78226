//! Walks `exit`, and the statements that catch it.

use super::{Arm, Path, Walker};
use crate::pog::effects::Footprint;
use crate::pog::formula;
use crate::pog::{Abstraction, Step};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    pub(super) fn exit(&mut self, value: Option<&Expr>) {
        let value = value.map(|value| self.expr(value));
        self.throw(value);
    }

    fn throw(&mut self, value: Option<Expr>) {
        let arm = self.end(value);
        if let Some(exits) = &mut self.exits {
            exits.push(arm);
        }
    }

    /// Records that a call may exit from here, with any value and no postcondition.
    pub(super) fn may_exit(&mut self, footprint: &Footprint, span: Span, cause: &Abstraction) {
        if footprint.may_exit && self.exits.is_some() {
            self.fork(|walker| {
                let value = walker.unknown("exception", Type::Any, span, cause);
                walker.throw(Some(value));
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
            for (bind, handler) in handlers {
                let ((), path) = walker.fork(|walker| {
                    walker.handle(bind, &value);
                    match is_recursive {
                        true => walker.path = walker.catching(handler).0,
                        false => walker.stmt(handler),
                    }
                });
                arms.push(Arm { path, value: None });
            }
            let takes_all = |(bind, _): &(PatternBind, Stmt)| {
                bind.domain.is_none()
                    && formula::is_irrefutable(walker.model, &bind.pattern, &value.ty)
            };
            if !handlers.iter().any(takes_all) {
                walker.throw(Some(value));
            }
        });
        self.join(arms, None, span);
    }

    /// Supposes that an exit's value is one that a handler takes.
    fn handle(&mut self, bind: &PatternBind, value: &Expr) {
        let mut value = value.clone();
        match bind.domain.as_ref().map(|domain| self.domain(domain)) {
            Some(Domain::Type(ty)) => {
                self.assume(formula::is(&value, &ty));
                value = formula::narrow(self.model, &value, &ty);
            }
            Some(Domain::Set(set)) => self.assume(formula::relation(&value, BinaryOp::InSet, &set)),
            Some(Domain::Seq(_)) | None => {}
        }
        let taken = vec![self.pattern(&bind.pattern)];
        self.push(Step::Case {
            subject: value,
            skipped: Vec::new(),
            taken,
        });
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
        self.fork(|walker| {
            walker.join(all, None, span);
            walker.stmt(cleanup);
        });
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
                walker.throw(Some(value));
            });
            walker.join(vec![end], None, span);
            walker.stmt(cleanup);
        });
    }
}
