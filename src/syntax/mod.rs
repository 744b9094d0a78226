//! Lowers tree-sitter's tree to an AST, and words the syntax errors.

pub mod ast;

use rustc_hash::FxHashSet;

use crate::source::{Diagnostic, FileId, Language, SourceFile};

/// Parses a file. Definitions with syntax errors are reported, and the others kept.
pub fn parse_document(
    _id: FileId,
    _file: &SourceFile,
    _language: Language,
) -> (ast::Document, Vec<Diagnostic>) {
    let error = Diagnostic::error(None, "the parser is not built yet");
    (ast::Document::default(), vec![error])
}

/// Parses a file that holds one expression.
pub fn parse_expression(
    _id: FileId,
    _file: &SourceFile,
    _language: Language,
) -> Result<ast::Expr, Vec<Diagnostic>> {
    Err(vec![Diagnostic::error(None, "the parser is not built yet")])
}

/// The words of a file, outside comments and literals. ``IO`print`` gives `IO` and `print`.
pub fn mentioned_names(_file: &SourceFile) -> FxHashSet<&str> {
    FxHashSet::default()
}
