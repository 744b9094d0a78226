//! The abstract syntax of all three dialects. Names are text here; `types` resolves them.

mod definition;
mod expression;
mod operator;
mod statement;

pub use definition::*;
pub use expression::*;
pub use operator::*;
pub use statement::*;

use crate::source::{Span, Symbol};

#[derive(Clone, Debug, PartialEq)]
pub struct Ident {
    pub text: Symbol,
    pub span: Span,
}

/// `x`, or ``M`x``.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub module: Option<Ident>,
    pub ident: Ident,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Bool,
    Number(NumberKind),
    Char,
    Token,
    Quote(Symbol),
    Name(Name),
    /// `T!`: the type without its invariant.
    Maximal(Name),
    /// `@T`, held without the `@`.
    Parameter(Ident),
    /// `?`, which the standard libraries use.
    Any,
    /// `()`, as the result of an operation.
    Void,
    Optional(Box<Type>),
    Union(Vec<Type>),
    Product(Vec<Type>),
    Set {
        element: Box<Type>,
        non_empty: bool,
    },
    Seq {
        element: Box<Type>,
        non_empty: bool,
    },
    Map {
        key: Box<Type>,
        value: Box<Type>,
        injective: bool,
    },
    /// A product without brackets before the arrow is several parameters, and `()` is none.
    Function {
        parameters: Vec<Type>,
        result: Box<Type>,
        total: bool,
    },
    Operation {
        parameters: Vec<Type>,
        result: Box<Type>,
    },
    /// `compose R of … end`, and the right side of `R :: …`.
    Record {
        name: Ident,
        fields: Vec<Field>,
    },
}

/// The numeric types, each a subtype of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NumberKind {
    Nat1,
    Nat,
    Int,
    Rat,
    Real,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Option<Ident>,
    pub ty: Type,
    /// Written `:-`.
    pub ignored_by_equality: bool,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Ignore,
    Identifier(Ident),
    /// A literal, or an expression in brackets.
    Value(Box<Expr>),
    Tuple(Vec<Pattern>),
    Record(Name, Vec<Pattern>),
    SetEnum(Vec<Pattern>),
    SetUnion(Box<Pattern>, Box<Pattern>),
    SeqEnum(Vec<Pattern>),
    SeqConcat(Box<Pattern>, Box<Pattern>),
    MapEnum(Vec<(Pattern, Pattern)>),
    MapUnion(Box<Pattern>, Box<Pattern>),
    Object(Name, Vec<(Ident, Pattern)>),
}

/// `p, q in set S`, `p, q in seq S` or `p, q : T`. A single bind has one pattern.
#[derive(Clone, Debug)]
pub struct Bind {
    pub patterns: Vec<Pattern>,
    pub domain: Domain,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Domain {
    Set(Expr),
    Seq(Expr),
    Type(Type),
}

/// A pattern that may say what it ranges over, as in `for`, `trap`, `def` and values.
#[derive(Clone, Debug)]
pub struct PatternBind {
    pub pattern: Pattern,
    pub domain: Option<Domain>,
}

impl From<&Ident> for Name {
    fn from(ident: &Ident) -> Name {
        Name {
            module: None,
            ident: ident.clone(),
            span: ident.span,
        }
    }
}

impl Pattern {
    /// The identifiers in it, from left to right.
    pub fn names(&self) -> Vec<&Ident> {
        use PatternKind::*;
        let parts: Vec<&Pattern> = match &self.kind {
            Ignore | Value(_) => Vec::new(),
            Identifier(name) => return vec![name],
            Tuple(parts) | Record(_, parts) | SetEnum(parts) | SeqEnum(parts) => {
                parts.iter().collect()
            }
            SetUnion(a, b) | SeqConcat(a, b) | MapUnion(a, b) => vec![a, b],
            MapEnum(maplets) => maplets.iter().flat_map(|(k, v)| [k, v]).collect(),
            Object(_, fields) => fields.iter().map(|(_, pattern)| pattern).collect(),
        };
        parts.into_iter().flat_map(Pattern::names).collect()
    }
}

impl Type {
    /// The types written directly inside this one.
    pub fn children(&self) -> Vec<&Type> {
        use TypeKind::*;
        match &self.kind {
            Optional(element) | Set { element, .. } | Seq { element, .. } => vec![element],
            Union(parts) | Product(parts) => parts.iter().collect(),
            Map { key, value, .. } => vec![key, value],
            Function {
                parameters, result, ..
            }
            | Operation { parameters, result } => parameters.iter().chain([&**result]).collect(),
            Record { fields, .. } => fields.iter().map(|field| &field.ty).collect(),
            _ => Vec::new(),
        }
    }
}
