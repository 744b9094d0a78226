//! Statements.

use super::*;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Skip,
    Error,
    Block(Vec<Declaration>, Vec<Stmt>),
    /// `let` or `def`.
    Let {
        definitions: Vec<LocalDefinition>,
        body: Box<Stmt>,
    },
    LetBe(Box<LetBe<Stmt>>),
    Assign(Box<Assignment>),
    Atomic(Vec<Assignment>),
    /// An `elseif` is an `If` in `otherwise`.
    If {
        condition: Expr,
        then: Box<Stmt>,
        otherwise: Option<Box<Stmt>>,
    },
    Cases(Box<Cases<Stmt>>),
    Loop(Box<Loop>),
    /// `||(…)`.
    Nondeterministic(Vec<Stmt>),
    /// Holds an [`ExprKind::Apply`].
    Call(Expr),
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
    /// `[ext … pre … post …]`.
    Specification(Box<Contract>),
    /// `start`, `stop` and their list forms.
    Thread(Expr),
    /// `duration` or `cycles`.
    Timed(Expr, Box<Stmt>),
}

/// `x : T := e`, after `dcl` or among instance variables.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Ident,
    pub ty: Type,
    pub initial: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    /// A `Name` (or `self`) under any number of `Field`s and one-argument `Apply`s.
    pub target: Expr,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub head: LoopHead,
    pub body: Stmt,
    /// From `@LoopInvariant`.
    pub invariants: Vec<Annotation>,
    /// From `@LoopMeasure`.
    pub measure: Option<Annotation>,
}

#[derive(Clone, Debug)]
pub enum LoopHead {
    While(Expr),
    Index {
        variable: Ident,
        from: Expr,
        to: Expr,
        step: Option<Expr>,
    },
    Set {
        pattern: Pattern,
        set: Expr,
    },
    /// `for x in reverse s` holds `reverse s`.
    Seq {
        bind: PatternBind,
        sequence: Expr,
    },
}

/// The arguments of `@LoopInvariant`, `@LoopMeasure` or `@OperationMeasure`.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub expression: Expr,
    pub ghost: Option<Ident>,
}
