//! Resolves names and checks types. The result is an immutable [`Model`] that all workers share.

mod model;
mod query;
mod relation;
mod show;
mod tree;
mod ty;

pub use crate::syntax::ast::{
    Access, BinaryOp, HistoryCounter, Literal, NumberKind, Quantifier, ThreadCommand, UnaryOp,
};
pub use model::*;
pub use tree::*;
pub use ty::*;
