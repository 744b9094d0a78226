//! Resolves names and checks types. The result is an immutable [`Model`] that all workers share.

mod declare;
mod derived;
mod distinct;
mod infer;
mod model;
mod namespace;
mod query;
mod reach;
mod relation;
mod show;
#[cfg(test)]
mod tests;
mod tree;
mod ty;

pub use crate::syntax::ast::{
    Access, BinaryOp, HistoryCounter, Literal, NumberKind, Quantifier, UnaryOp,
};
pub use declare::check;
pub use infer::check_expression;
pub use model::*;
pub use tree::*;
pub use ty::*;
