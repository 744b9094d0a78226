//! Lowers tree-sitter's tree to an AST, and words the syntax errors.
//!
//! The text is cut into tokens first, so that a word which the model's dialect does not reserve
//! reaches the grammar as a name, and so that `recovery` can mend a mistake and parse again.

mod annotation;
pub mod ast;
mod directive;
mod keywords;
mod lower;
mod parser;
mod recovery;
#[cfg(test)]
mod tests;
mod token;

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::source::{Diagnostic, FileId, Language, SourceFile, Span};
use lower::Lowering;
use parser::Parser;
use token::{Token, TokenKind};

/// The text being parsed.
#[derive(Clone, Copy)]
struct Input<'a> {
    file: FileId,
    code: &'a str,
    language: Language,
}

impl<'a> Input<'a> {
    fn new(id: FileId, file: &'a SourceFile, language: Language) -> Input<'a> {
        Input {
            file: id,
            code: file.code(),
            language,
        }
    }

    fn span(&self, token: &Token) -> Span {
        Span::new(self.file, token.range())
    }

    fn text(&self, span: Span) -> &'a str {
        self.code.get(span.range()).unwrap_or_default()
    }

    /// A token as it was written.
    fn written(&self, token: &Token) -> &'a str {
        self.text(self.span(token))
    }
}

/// Parses a file. Definitions with syntax errors are reported, and the others kept.
pub fn parse_document(
    id: FileId,
    file: &SourceFile,
    language: Language,
) -> (ast::Document, Vec<Diagnostic>) {
    let input = Input::new(id, file, language);
    let mut parser = Parser::new();
    let mut diagnostics = Vec::new();
    let (tokens, comments) = token::scan(input, 0..input.code.len());
    let annotations = annotation::read_all(input, &mut parser, &comments, &mut diagnostics);
    diagnostics.extend(recovery::foreign_comments(input, &comments));

    let tokens = directive::select(input, tokens, &mut diagnostics);
    let mut dropped = Vec::new();
    let parsed = parser.parse(&tokens).or_else(|| {
        let mended = recovery::mend(input, &mut parser, tokens, &mut diagnostics, &mut dropped);
        parser.parse(&mended)
    });
    let document = match &parsed {
        Some(parsed) => {
            Lowering::new(input, parsed).document(annotations, dropped, &mut diagnostics)
        }
        None => ast::Document::default(),
    };
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();
    (document, diagnostics)
}

/// Parses a file that holds one expression.
pub fn parse_expression(
    id: FileId,
    file: &SourceFile,
    language: Language,
) -> Result<ast::Expr, Vec<Diagnostic>> {
    let input = Input::new(id, file, language);
    let (tokens, comments) = token::scan(input, 0..input.code.len());
    let errors = recovery::foreign_comments(input, &comments);
    if !errors.is_empty() {
        return Err(errors);
    }
    expression(input, &mut Parser::new(), &tokens).map_err(|error| vec![error])
}

/// Parses tokens that stand outside any definition, as the right side of a value.
fn expression(
    input: Input,
    parser: &mut Parser,
    tokens: &[Token],
) -> Result<ast::Expr, Diagnostic> {
    let start = tokens.first().map_or(0, |token| token.start);
    let mut definition: Vec<Token> = Token::supplied("values - =", start).collect();
    let first = definition.len();
    definition.extend(tokens);
    match parser.parse(&definition) {
        Some(parsed) => Lowering::new(input, &parsed).only_value(),
        None => Err(recovery::explain_expression(
            input,
            parser,
            &definition,
            first,
        )),
    }
}

/// The bytes of each token of some text, and those of each comment.
pub fn scan(code: &str) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let input = Input {
        file: FileId::default(),
        code,
        language: Language::default(),
    };
    let (tokens, comments) = token::scan(input, 0..code.len());
    let comments = comments.into_iter().map(|comment| comment.range);
    (
        tokens.iter().map(Token::range).collect(),
        comments.collect(),
    )
}

/// The words of a file, outside comments and literals. ``IO`print`` gives `IO` and `print`.
pub fn mentioned_names(file: &SourceFile) -> FxHashSet<&str> {
    let input = Input::new(FileId::default(), file, Language::default());
    let (tokens, _) = token::scan(input, 0..input.code.len());
    let words = tokens.iter().filter(|token| token.kind == TokenKind::Word);
    words
        .map(|token| input.written(token))
        .flat_map(|word| {
            [
                Some(word),
                word.strip_prefix("mk_"),
                word.strip_prefix("is_"),
            ]
        })
        .flatten()
        .collect()
}
