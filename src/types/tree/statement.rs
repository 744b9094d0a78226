//! Typed statements.

use super::{Cases, Expr, LetBe, LocalDefinition, LocalId, Pattern, PatternBind};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Skip,
    Error,
    /// The `dcl`s, each with its narrowed initial value, and then the statements.
    Block(Vec<(LocalId, Option<Expr>)>, Vec<Stmt>),
    /// `let` or `def`.
    Let(Vec<LocalDefinition>, Box<Stmt>),
    LetBe(Box<LetBe<Stmt>>),
    Assign(Assignment),
    Atomic(Vec<Assignment>),
    If {
        condition: Expr,
        then: Box<Stmt>,
        otherwise: Option<Box<Stmt>>,
    },
    Cases(Box<Cases<Stmt>>),
    Loop(Box<Loop>),
    Nondeterministic(Vec<Stmt>),
    /// If the callee returns a value, the operation returns it, checked against its result type.
    Call(Expr),
    /// The value is narrowed to the operation's result type.
    Return(Option<Expr>),
    Exit(Option<Expr>),
    Always {
        cleanup: Box<Stmt>,
        body: Box<Stmt>,
    },
    Trap {
        handler: Box<(PatternBind, Stmt)>,
        body: Box<Stmt>,
    },
    Tixe {
        handlers: Vec<(PatternBind, Stmt)>,
        body: Box<Stmt>,
    },
    Specification(Box<Contract>),
    /// `start`, `stop` and their list forms.
    Thread(Expr),
    /// `duration` or `cycles`.
    Timed(Expr, Box<Stmt>),
}

#[derive(Clone, Debug)]
pub struct Assignment {
    /// A `Local`, `Variable` or `SelfObject` under any number of `Field`, `SeqApply`, `MapApply`
    /// and `Narrow` nodes (`Apply` on a union of a map and a sequence). Each node's type is the
    /// declared type of that place, and must hold of it afterwards.
    pub target: Expr,
    /// Narrowed to the target's type.
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub head: LoopHead,
    pub body: Stmt,
    /// From `@LoopInvariant`.
    pub invariants: Vec<Expr>,
    /// The invariants' name for the items that a `for` loop has done.
    pub ghost: Option<LocalId>,
    /// From `@LoopMeasure`.
    pub measure: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum LoopHead {
    While(Expr),
    Index {
        variable: LocalId,
        from: Expr,
        to: Expr,
        step: Option<Expr>,
    },
    Set {
        pattern: Pattern,
        set: Expr,
    },
    Seq {
        bind: PatternBind,
        sequence: Expr,
    },
}

/// The clauses of an operation or a specification statement.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    /// What `ext` lists; `None` where there is no such clause.
    pub externals: Option<Vec<External>>,
    pub pre: Option<Expr>,
    pub post: Option<Expr>,
    /// Each `errs` case's condition and outcome.
    pub errors: Vec<(Expr, Expr)>,
}

#[derive(Clone, Debug)]
pub struct External {
    /// A `Variable` node or, in a specification statement, a `Local`.
    pub variable: Expr,
    pub writes: bool,
}
