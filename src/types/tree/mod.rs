//! The typed tree: expressions, statements and patterns with their names resolved.
//!
//! An expression's type is a promise: whenever it yields a value, the value is of that type,
//! invariants included. Wherever a value only possibly fits, the tree has an
//! [`ExprKind::Narrow`], which is both the evaluator's run-time check and a `subtype` obligation.

mod expression;
mod statement;
mod walk;

use std::sync::Arc;

pub use expression::*;
pub use statement::*;
pub use walk::Node;

use super::{ModuleId, Type, TypeId, VariableId};
use crate::source::{Span, Symbol};

/// A slot in a frame. Each binding occurrence in a definition has its own, so none is ever hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

impl LocalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Local {
    /// Empty for a slot that the source does not name.
    pub name: Symbol,
    pub ty: Type,
    /// The text in which the name is in scope.
    pub scope: Span,
}

/// The slots of one frame.
pub type Locals = Arc<[Local]>;

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Ignore,
    Bind(LocalId),
    /// An identifier that was bound further left in the same pattern or list of parameters.
    Repeat(LocalId),
    Value(Expr),
    Tuple(Vec<Pattern>),
    Record(TypeId, Vec<Pattern>),
    SetEnum(Vec<Pattern>),
    SetUnion(Box<Pattern>, Box<Pattern>),
    SeqEnum(Vec<Pattern>),
    SeqConcat(Box<Pattern>, Box<Pattern>),
    MapEnum(Vec<(Pattern, Pattern)>),
    MapUnion(Box<Pattern>, Box<Pattern>),
    Object(ModuleId, Vec<(VariableId, Pattern)>),
}

/// Each pattern ranges over the domain on its own; values that do not match are passed over.
/// In a list of binds, no domain sees the names that the others bind.
#[derive(Clone, Debug)]
pub struct Bind {
    pub patterns: Vec<Pattern>,
    pub domain: Domain,
}

#[derive(Clone, Debug)]
pub enum Domain {
    Set(Expr),
    Seq(Expr),
    Type(Type),
}

/// A pattern that may say what it ranges over.
#[derive(Clone, Debug)]
pub struct PatternBind {
    pub pattern: Pattern,
    pub domain: Option<Domain>,
}
