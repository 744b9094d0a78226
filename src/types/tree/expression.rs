//! Typed expressions.

use std::ops::Deref;
use std::sync::Arc;

use super::{Bind, LocalId, Pattern, PatternBind};
use crate::source::{Span, Symbol};
use crate::types::{
    BinaryOp, Function, FunctionId, HistoryCounter, Literal, ModuleId, OperationId, Quantifier,
    Type, TypeId, UnaryOp, ValueId, VariableId,
};

/// A shared node, so that obligations can quote the model without copying it.
#[derive(Clone, Debug)]
pub struct Expr(Arc<ExprNode>);

#[derive(Debug)]
pub struct ExprNode {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr(Arc::new(ExprNode { kind, ty, span }))
    }

    pub fn invalid(span: Span) -> Expr {
        Expr::new(ExprKind::Invalid, Type::Invalid, span)
    }

    /// Another node of the same type, in the same place.
    pub fn with_kind(&self, kind: ExprKind) -> Expr {
        Expr::new(kind, self.ty.clone(), self.span)
    }
}

impl Deref for Expr {
    type Target = ExprNode;

    fn deref(&self) -> &ExprNode {
        &self.0
    }
}

/// Operands are narrowed to what their operator takes, and arguments to their parameters' types.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Local(LocalId),
    Value(ValueId),
    /// A state field, a static variable, or an instance variable of `self`.
    Variable(VariableId),
    /// `x~`.
    Old(VariableId),
    /// A function as a value or a callee. If `dispatched`, the class of `self` may override it.
    Function {
        id: FunctionId,
        type_arguments: Vec<Type>,
        dispatched: bool,
    },
    /// An operation of `self`, or a static one.
    Operation {
        id: OperationId,
        dispatched: bool,
    },
    /// A polymorphic local function, given its types.
    Instantiate(Expr, Vec<Type>),
    Undefined,
    /// Checks that the operand is of this node's type. It has the operand's span, unless it was
    /// written as `narrow_`.
    Narrow(Expr),
    Unary(UnaryOp, Expr),
    /// The operands of `<`, `<=`, `>` and `>=` are not narrowed: those that may lack an order
    /// raise an `ordered` obligation instead.
    Binary(BinaryOp, Expr, Expr),
    If {
        condition: Expr,
        then: Expr,
        otherwise: Expr,
    },
    Cases(Box<Cases<Expr>>),
    /// `let` or `def`.
    Let(Vec<LocalDefinition>, Expr),
    LetBe(Box<LetBe<Expr>>),
    Quantified(Quantifier, Vec<Bind>, Expr),
    Iota(Box<Bind>, Expr),
    SetEnum(Vec<Expr>),
    SetRange(Expr, Expr),
    SetComprehension {
        element: Expr,
        binds: Vec<Bind>,
        filter: Option<Expr>,
    },
    SeqEnum(Vec<Expr>),
    SeqComprehension {
        element: Expr,
        bind: Box<Bind>,
        filter: Option<Expr>,
    },
    Subsequence {
        sequence: Expr,
        from: Expr,
        to: Expr,
    },
    MapEnum(Vec<(Expr, Expr)>),
    MapComprehension {
        key: Expr,
        value: Expr,
        binds: Vec<Bind>,
        filter: Option<Expr>,
    },
    Tuple(Vec<Expr>),
    /// Counted from 0.
    TupleSelect(Expr, usize),
    Token(Expr),
    /// Checks the record's invariant, unless this node's type is [`Type::Maximal`].
    Record(TypeId, Vec<Expr>),
    /// Checks the invariant of the record that results. Where the operand may be one of several
    /// record types, it checks the new fields' types too.
    Mu(Expr, Vec<(Symbol, Expr)>),
    Field(Expr, Box<Selector>),
    /// The index is narrowed to a number at most: `sequence apply` covers the rest.
    SeqApply(Expr, Expr),
    /// The key is not narrowed: `map apply` covers that.
    MapApply(Expr, Expr),
    /// Calls a function or an operation; or, on a union of them, a map or a sequence too.
    /// The arguments are narrowed to what the callee's type takes. One member of a union, or an
    /// override, may take less.
    Apply(Expr, Vec<Expr>),
    Lambda(Arc<Function>),
    Is(Expr, Type),
    /// `pre_(f, …)`.
    Precondition(Expr, Vec<Expr>),
    SelfObject,
    New {
        class: ModuleId,
        constructor: Option<OperationId>,
        arguments: Vec<Expr>,
    },
    IsOfClass(ModuleId, Expr),
    IsOfBaseClass(ModuleId, Expr),
    SameClass(Expr, Expr),
    SameBaseClass(Expr, Expr),
    History(HistoryCounter, Vec<OperationId>),
    ThreadId,
    Time,
    /// Stands for text whose static error has been reported. Its value is unknown.
    Invalid,
}

/// What `.name` means, for each record type or class that the operand may have.
#[derive(Clone, Debug)]
pub struct Selector {
    pub name: Symbol,
    /// The first that fits the value applies.
    pub choices: Vec<Selection>,
}

#[derive(Clone, Debug)]
pub enum Selection {
    /// A record's field, counted from 0.
    Field(TypeId, usize),
    /// A member of an object of this class or a subclass. It is a `Variable`, `Value`, `Function`
    /// or `Operation` node, to be read with that object as `self`.
    Member(ModuleId, Expr),
}

/// A `cases` expression or statement.
#[derive(Clone, Debug)]
pub struct Cases<Body> {
    pub subject: Expr,
    /// The patterns of one alternative put the same name in the same slot.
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
    /// With a type as the domain, the value is narrowed to it.
    Value(PatternBind, Expr),
    /// The function sees its own slot, and so can recurse. Its `pre_` and `post_` functions come
    /// before it as definitions of their own, with the roles `Local`.
    Function(LocalId, Arc<Function>),
}
