//! Lowers tree-sitter's tree to an AST, and words the syntax errors.

pub mod ast;
