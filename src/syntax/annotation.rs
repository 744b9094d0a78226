//! Reads the annotations in comments, such as `-- @LoopInvariant(n > 0)`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Input;
use super::ast::{self, Expr, ExprKind, Ident, Literal, Type};
use super::parser::Parser;
use super::token::{self, Comment, Token};
use crate::source::{Diagnostic, Span};

/// Annotations, by where the token after them starts.
pub type Annotations = FxHashMap<u32, Vec<Annotation>>;

pub struct Annotation {
    pub kind: AnnotationKind,
    /// Of its name, with the `@`.
    pub span: Span,
}

pub enum AnnotationKind {
    QuickCheck(Ident, Vec<Type>),
    NoPog,
    LoopInvariant(ast::Annotation),
    LoopMeasure(ast::Annotation),
    OperationMeasure(ast::Annotation),
    Warning(Vec<u32>),
}

impl AnnotationKind {
    /// What it has to stand before.
    pub fn subject(&self) -> &'static str {
        match self {
            AnnotationKind::QuickCheck(..) => "a function that has this type parameter",
            AnnotationKind::LoopInvariant(_) => "a loop",
            AnnotationKind::LoopMeasure(_) => "a `while` loop that has no other",
            AnnotationKind::OperationMeasure(_) => "an operation that has no other",
            AnnotationKind::NoPog | AnnotationKind::Warning(_) => {
                "a module, class, definition, statement or expression"
            }
        }
    }
}

/// Reads every annotation. A faulty one is left out, with a warning.
pub fn read_all(
    input: Input,
    parser: &mut Parser,
    comments: &[Comment],
    diagnostics: &mut Vec<Diagnostic>,
) -> Annotations {
    let mut annotations = Annotations::default();
    for comment in comments {
        let Some((name, rest)) = split(input, comment) else {
            continue;
        };
        let span = Span::new(input.file, name);
        let tokens = token::scan(input, rest).0;
        let mut reader = Reader {
            input,
            parser,
            span,
            tokens: &tokens,
        };
        match reader.annotation() {
            Ok(None) => {}
            Ok(Some(kind)) => {
                let stack = annotations.entry(comment.before as u32).or_default();
                stack.push(Annotation { kind, span });
            }
            Err(fault) => diagnostics.push(Diagnostic {
                hint: fault.hint,
                ..ignored(input, span, fault.span.unwrap_or(span), &fault.message)
            }),
        }
    }
    annotations
}

/// The warning for the annotation whose name is at `name`.
pub fn ignored(input: Input, name: Span, at: Span, reason: &str) -> Diagnostic {
    let name = input.text(name);
    Diagnostic::warning(at, format!("`{name}` is ignored: {reason}"))
}

/// The `@Name` that a comment starts with, and the rest of its text.
fn split(input: Input, comment: &Comment) -> Option<(Range<usize>, Range<usize>)> {
    let text = input.code.get(comment.range.clone())?;
    let (inner, closer) = match text.strip_prefix("--") {
        Some(inner) => (inner, ""),
        None => (text.strip_prefix("/*")?.strip_suffix("*/")?, "*/"),
    };
    let end = comment.range.end - closer.len();
    let named = inner.trim_start().strip_prefix('@')?;
    let name_end = end - named.len() + token::name_length(named);
    Some((end - named.len() - 1..name_end, name_end..end))
}

struct Reader<'a> {
    input: Input<'a>,
    parser: &'a mut Parser,
    span: Span,
    tokens: &'a [Token<'a>],
}

impl Reader<'_> {
    fn annotation(&mut self) -> Result<Option<AnnotationKind>, Diagnostic> {
        Ok(Some(match self.input.text(self.span) {
            "@NoPOG" => AnnotationKind::NoPog,
            "@QuickCheck" => self.type_choices()?,
            "@LoopInvariant" => AnnotationKind::LoopInvariant(self.with_ghost()?),
            "@LoopMeasure" => AnnotationKind::LoopMeasure(self.with_ghost()?),
            "@OperationMeasure" => AnnotationKind::OperationMeasure(self.with_ghost()?),
            "@Warning" => AnnotationKind::Warning(self.numbers()?),
            _ => return Ok(None),
        }))
    }

    fn expected(&self, form: &str) -> Diagnostic {
        let name = self.input.text(self.span);
        Diagnostic::error(self.span, format!("its form is `{name}{form}`"))
    }

    /// Parses `tokens` between the given words.
    fn parse(&mut self, before: &str, tokens: &[Token], after: &str) -> Result<Expr, Diagnostic> {
        let start = self.span.end as usize;
        let end = tokens.last().map_or(start, |token| token.end);
        let whole: Vec<Token> = Token::supplied(before, start)
            .chain(tokens.iter().copied())
            .chain(Token::supplied(after, end))
            .collect();
        super::expression(self.input, self.parser, &whole)
    }

    /// The arguments in brackets. What follows them is prose.
    fn arguments(&mut self, form: &str) -> Result<Vec<Expr>, Diagnostic> {
        if self
            .tokens
            .first()
            .is_none_or(|token| token.spelling != "(")
        {
            return Err(self.expected(form));
        }
        let mut depth = 0;
        let closer = self.tokens.iter().position(|token| {
            depth += i32::from(token.spelling == "(") - i32::from(token.spelling == ")");
            depth == 0
        });
        let end = closer.map_or(self.tokens.len(), |at| at + 1);
        match self.parse(token::ANY_NAME, &self.tokens[..end], "")?.kind {
            ExprKind::Apply(_, arguments) if !arguments.is_empty() => Ok(arguments),
            _ => Err(self.expected(form)),
        }
    }

    fn with_ghost(&mut self) -> Result<ast::Annotation, Diagnostic> {
        const FORM: &str = "(expression[, name])";
        let mut arguments = self.arguments(FORM)?;
        let expression = arguments.remove(0);
        let ghost = match arguments.pop().map(|last| last.kind) {
            None => None,
            Some(ExprKind::Name(name)) if name.module.is_none() && arguments.is_empty() => {
                Some(name.ident)
            }
            Some(_) => return Err(self.expected(FORM)),
        };
        Ok(ast::Annotation { expression, ghost })
    }

    fn numbers(&mut self) -> Result<Vec<u32>, Diagnostic> {
        const FORM: &str = "(number, …)";
        let arguments = self.arguments(FORM)?;
        let numbers = arguments.iter().map(|argument| match argument.kind {
            ExprKind::Literal(Literal::Number(_)) => self.input.text(argument.span).parse().ok(),
            _ => None,
        });
        numbers
            .collect::<Option<_>>()
            .ok_or_else(|| self.expected(FORM))
    }

    /// Reads `@T = A, B;` by way of the instantiation `name[A, B]`.
    fn type_choices(&mut self) -> Result<AnnotationKind, Diagnostic> {
        const FORM: &str = " @T = type, …;";
        let mut clauses = self.tokens.split(|token| token.spelling == ";");
        let Some([at, name, equals, types @ ..]) = clauses.next() else {
            return Err(self.expected(FORM));
        };
        if at.spelling != "@" || !name.is_name() || equals.spelling != "=" || types.is_empty() {
            return Err(self.expected(FORM));
        }
        let parameter = Ident {
            text: self.input.written(name).into(),
            span: self.input.span(name),
        };
        match self.parse("name [", types, "]")?.kind {
            ExprKind::Instantiate(_, types) => Ok(AnnotationKind::QuickCheck(parameter, types)),
            _ => Err(self.expected(FORM)),
        }
    }
}
