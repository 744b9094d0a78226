//! Expressions.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::*;

/// Brackets leave no node. An operator's span covers its operands' brackets.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Nil,
    Bool(bool),
    Number(RBig),
    Char(char),
    Text(Arc<[char]>),
    Quote(Symbol),
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// Also `RESULT`, and derived names such as `pre_f`.
    Name(Name),
    /// `x~`.
    OldName(Ident),
    Undefined,
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// An `elseif` is an `If` in `otherwise`.
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Cases(Box<Cases<Expr>>),
    /// `let` or `def`.
    Let {
        definitions: Vec<LocalDefinition>,
        body: Box<Expr>,
    },
    LetBe(Box<LetBe<Expr>>),
    Quantified(Quantifier, Vec<Bind>, Box<Expr>),
    Iota(Box<Bind>, Box<Expr>),
    SetEnum(Vec<Expr>),
    SetRange(Box<Expr>, Box<Expr>),
    SetComprehension {
        element: Box<Expr>,
        binds: Vec<Bind>,
        filter: Option<Box<Expr>>,
    },
    SeqEnum(Vec<Expr>),
    SeqComprehension {
        element: Box<Expr>,
        bind: Box<Bind>,
        filter: Option<Box<Expr>>,
    },
    Subsequence {
        sequence: Box<Expr>,
        from: Box<Expr>,
        to: Box<Expr>,
    },
    MapEnum(Vec<(Expr, Expr)>),
    MapComprehension {
        maplet: Box<(Expr, Expr)>,
        binds: Vec<Bind>,
        filter: Option<Box<Expr>>,
    },
    Tuple(Vec<Expr>),
    /// `e.#n`, counted from 1.
    TupleSelect(Box<Expr>, u32),
    Token(Box<Expr>),
    /// `mk_R(…)`, or `mk_R!(…)` if `maximal`. The name is without `mk_`.
    Record {
        name: Name,
        fields: Vec<Expr>,
        maximal: bool,
    },
    Mu(Box<Expr>, Vec<(Ident, Expr)>),
    /// `e.f`, or ``e.C`f``.
    Field(Box<Expr>, Name),
    Apply(Box<Expr>, Vec<Expr>),
    Instantiate(Box<Expr>, Vec<Type>),
    Lambda(Vec<(Pattern, Type)>, Box<Expr>),
    /// `is_(e, T)`, `is_T(e)` and `is_nat(e)`.
    Is(Box<Expr>, Type),
    Narrow(Box<Expr>, Type),
    /// `pre_(f, …)`.
    Precondition(Box<Expr>, Vec<Expr>),
    SelfObject,
    New(Name, Vec<Expr>),
    IsOfClass(Name, Box<Expr>),
    IsOfBaseClass(Name, Box<Expr>),
    SameClass(Box<Expr>, Box<Expr>),
    SameBaseClass(Box<Expr>, Box<Expr>),
    History(HistoryCounter, Vec<Name>),
    ThreadId,
    Time,
    /// Stands for text whose syntax error has been reported.
    Invalid,
}

/// A `cases` expression or statement.
#[derive(Clone, Debug)]
pub struct Cases<Body> {
    pub subject: Expr,
    pub alternatives: Vec<(Vec<Pattern>, Body)>,
    pub others: Option<Body>,
}

/// `let bind be st condition in body`.
#[derive(Clone, Debug)]
pub struct LetBe<Body> {
    pub bind: Bind,
    pub condition: Option<Expr>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum LocalDefinition {
    Value(Box<ValueDefinition>),
    Function(Box<Function>),
}
