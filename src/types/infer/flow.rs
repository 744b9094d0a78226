//! The ways in which a statement can end.

use super::*;

#[derive(Clone, Copy)]
pub(super) struct Flow {
    /// It may end with no value, so that the next statement runs.
    pub may_continue: bool,
    /// It may return, raise an exception or stop with an error.
    pub may_leave: bool,
}

const CONTINUES: Flow = Flow {
    may_continue: true,
    may_leave: false,
};

const LEAVES: Flow = Flow {
    may_continue: false,
    may_leave: true,
};

impl Flow {
    pub fn of(stmt: &Stmt) -> Flow {
        use StmtKind::*;
        match &stmt.kind {
            Skip | Assign(_) | Atomic(_) | Thread(..) => CONTINUES,
            Call(call) if call.ty == Type::Void => CONTINUES,
            Call(_) | Return(_) | Exit(_) | Error | Specification(_) => LEAVES,
            Block(_, body) | Nondeterministic(body) => {
                body.iter().map(Flow::of).fold(CONTINUES, Flow::then)
            }
            Let(_, body) | Timed(_, body) => Flow::of(body),
            LetBe(choice) => Flow::of(&choice.body),
            If {
                then, otherwise, ..
            } => Flow::of(then).or(otherwise.as_deref().map_or(CONTINUES, Flow::of)),
            Cases(cases) => {
                let bodies = cases.alternatives.iter().map(|(_, body)| body);
                let flows = bodies.chain(&cases.others).map(Flow::of);
                flows.reduce(Flow::or).unwrap_or(CONTINUES)
            }
            Loop(the_loop) => match &the_loop.head {
                LoopHead::While(condition) if is_true(condition) => LEAVES,
                _ => Flow::of(&the_loop.body).or(CONTINUES),
            },
            Always { cleanup, body } => Flow::of(body).then(Flow::of(cleanup)),
            Trap { handler, body } => Flow::of(body).or(Flow::of(&handler.1)),
            Tixe { handlers, body } => {
                let flows = handlers.iter().map(|(_, handler)| Flow::of(handler));
                flows.fold(Flow::of(body), Flow::or)
            }
        }
    }

    fn or(self, other: Flow) -> Flow {
        Flow {
            may_continue: self.may_continue || other.may_continue,
            may_leave: self.may_leave || other.may_leave,
        }
    }

    fn then(self, next: Flow) -> Flow {
        Flow {
            may_continue: self.may_continue && next.may_continue,
            ..self.or(next)
        }
    }
}

fn is_true(condition: &Expr) -> bool {
    matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)))
}
