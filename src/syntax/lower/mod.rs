//! Turns a tree without errors into the AST, and refuses what the grammar lets through.

mod annotations;
mod callable;
mod definition;
mod expression;
mod literal;
mod pattern;
mod prefixed;
mod statement;
mod types;
mod unit;

use rustc_hash::FxHashSet;
use tree_sitter::Node;

use super::Input;
use super::annotation::Annotations;
use super::ast::*;
use super::keywords::{self, Home};
use super::parser::Parsed;
use crate::source::{Diagnostic, Span, Symbol};

/// How deeply constructs may nest. Every later pass recurses, and relies on this bound.
pub const MAX_DEPTH: usize = 1000;

/// The first error in a definition ends its lowering.
type Lowered<T> = Result<T, Diagnostic>;

pub struct Lowering<'a> {
    input: Input<'a>,
    parsed: &'a Parsed,
    depth: usize,
    /// How many cleanups of `always` statements this is within.
    cleanup_depth: usize,
    /// How many the current body has had.
    statements: usize,
    /// Those that no construct has claimed yet.
    annotations: Annotations,
    /// The current unit's own names that start with `is_` or `mk_`.
    prefixed_names: FxHashSet<Symbol>,
    document: Document,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub fn new(input: Input<'a>, parsed: &'a Parsed) -> Lowering<'a> {
        Lowering {
            input,
            parsed,
            depth: 0,
            cleanup_depth: 0,
            statements: 0,
            annotations: Annotations::default(),
            prefixed_names: FxHashSet::default(),
            document: Document::default(),
            diagnostics: Vec::new(),
        }
    }

    /// Lowers a file. `dropped` stands for the definitions that are missing from the tree.
    pub fn document(
        mut self,
        annotations: Annotations,
        dropped: Vec<Definition>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Document {
        self.annotations = annotations;
        self.document.units = self.units(self.parsed.root());
        for definition in dropped {
            self.restore(definition);
        }
        self.warn_of_unclaimed_annotations();
        diagnostics.append(&mut self.diagnostics);
        self.document
    }

    /// The right side of the value that is the whole document.
    pub fn only_value(mut self) -> Lowered<Expr> {
        let root = self.parsed.root();
        let value = self.field(self.first(self.first(root)?)?, "value")?;
        let (end, whole) = (self.span(value).end, self.span(root));
        if value.end_byte() < root.end_byte() {
            let rest = Span {
                start: end,
                ..whole
            };
            return Err(Diagnostic::error(
                rest,
                "expected nothing after the expression",
            ));
        }
        self.expression(value)
    }

    fn span(&self, node: Node) -> Span {
        Span::new(self.input.file, self.parsed.written(node))
    }

    fn text(&self, node: Node) -> &'a str {
        self.input.text(self.span(node))
    }

    fn refuse<T>(&self, node: Node, message: impl Into<String>) -> Lowered<T> {
        Err(Diagnostic::error(self.span(node), message))
    }

    /// For a node that the grammar should not have made.
    fn unknown(&self, node: Node) -> Diagnostic {
        let kind = node.kind().replace('_', " ");
        Diagnostic::error(self.span(node), format!("cannot read this {kind}"))
    }

    /// Refuses a construct that the model's dialect or release lacks.
    fn require(&self, home: Home, node: Node, construct: &str) -> Lowered<()> {
        let language = self.input.language;
        match home.includes(language) {
            true => Ok(()),
            false => self.refuse(node, home.refusal(construct, language)),
        }
    }

    /// Lowers something that counts towards [`MAX_DEPTH`].
    fn nested<T>(&mut self, node: Node, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        if self.depth == MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} levels deep");
            let hint = "each operator in a chain is a level; give some of the parts names";
            return Err(Diagnostic::error(self.span(node), message).with_hint(hint));
        }
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    fn field(&self, node: Node<'a>, name: &str) -> Lowered<Node<'a>> {
        let child = node.child_by_field_name(name);
        child.ok_or_else(|| self.unknown(node))
    }

    /// The keyword or symbol in a field.
    fn keyword(&self, node: Node<'a>, field: &str) -> Lowered<&'a str> {
        Ok(self.field(node, field)?.kind())
    }

    /// The first named child.
    fn first(&self, node: Node<'a>) -> Lowered<Node<'a>> {
        node.named_child(0).ok_or_else(|| self.unknown(node))
    }

    fn each<T>(
        &mut self,
        nodes: Vec<Node<'a>>,
        lower: impl Fn(&mut Self, Node<'a>) -> Lowered<T>,
    ) -> Lowered<Vec<T>> {
        nodes.into_iter().map(|node| lower(self, node)).collect()
    }

    fn maybe<T>(
        &mut self,
        node: Option<Node<'a>>,
        lower: impl FnOnce(&mut Self, Node<'a>) -> Lowered<T>,
    ) -> Lowered<Option<T>> {
        node.map(|node| lower(self, node)).transpose()
    }

    /// An identifier, whether or not it may be one.
    fn word(&self, node: Node) -> Ident {
        let span = self.span(node);
        let text = self.input.text(span).into();
        Ident { text, span }
    }

    /// The grammar reserves only the words that every dialect does.
    fn ident(&mut self, node: Node<'a>) -> Lowered<Ident> {
        let ident = self.word(node);
        if keywords::is_reserved(&ident.text, self.input.language) {
            return Err(super::recovery::reserved_word(ident.span, &ident.text));
        }
        Ok(ident)
    }

    fn ident_in(&mut self, node: Node<'a>, field: &str) -> Lowered<Ident> {
        self.ident(self.field(node, field)?)
    }

    fn name(&mut self, node: Node<'a>) -> Lowered<Name> {
        Ok(Name {
            module: self.maybe(node.child_by_field_name("module"), Self::ident)?,
            ident: self.ident_in(node, "identifier")?,
            span: self.span(node),
        })
    }

    fn name_in(&mut self, node: Node<'a>, field: &str) -> Lowered<Name> {
        self.name(self.field(node, field)?)
    }
}

/// The named children.
fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).collect()
}

fn children_in<'a>(node: Node<'a>, field: &str) -> Vec<Node<'a>> {
    node.children_by_field_name(field, &mut node.walk())
        .collect()
}

fn children_of_kind<'a>(node: Node<'a>, kind: &str) -> Vec<Node<'a>> {
    let mut cursor = node.walk();
    let all = node.children(&mut cursor);
    all.filter(|child| child.kind() == kind).collect()
}

fn child_of_kind<'a>(node: Node<'a>, kind: &str) -> Option<Node<'a>> {
    node.children(&mut node.walk())
        .find(|child| child.kind() == kind)
}
