//! Files, modules, classes and their definitions.

use super::*;

/// One parsed file.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub units: Vec<Unit>,
    /// What each `@NoPOG` covers.
    pub no_pog: Vec<Span>,
    /// What each `@Warning` covers, and the numbers that it silences there.
    pub silenced: Vec<(Span, Vec<u32>)>,
}

/// A module, a class, or the definitions of a flat file.
#[derive(Clone, Debug)]
pub struct Unit {
    pub kind: UnitKind,
    /// `DEFAULT` for a flat file.
    pub name: Ident,
    pub superclasses: Vec<Ident>,
    pub imports: Vec<Import>,
    /// `None` where there is no `exports` clause.
    pub exports: Option<Interface>,
    pub definitions: Vec<Definition>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitKind {
    Flat,
    Module,
    /// A `dlmodule`: its exports are signatures without bodies.
    Foreign,
    Class,
    System,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub from: Ident,
    pub interface: Interface,
}

#[derive(Clone, Debug)]
pub enum Interface {
    All,
    Listed(Vec<InterfaceItem>),
}

/// One imported or exported name.
#[derive(Clone, Debug)]
pub struct InterfaceItem {
    pub section: Section,
    pub name: Ident,
    pub type_parameters: Vec<Ident>,
    /// Its stated type; for an imported type, the right side of its definition.
    pub ty: Option<Type>,
    /// Exported with `struct`.
    pub with_structure: bool,
    pub renamed: Option<Ident>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Types,
    Values,
    Functions,
    Operations,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub kind: DefinitionKind,
    pub modifiers: Modifiers,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    pub access: Option<Access>,
    pub is_static: bool,
    pub is_pure: bool,
    pub is_async: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Private,
    Protected,
    Public,
}

#[derive(Clone, Debug)]
pub enum DefinitionKind {
    Type(Box<TypeDefinition>),
    Value(Box<ValueDefinition>),
    Function(Box<Function>),
    Operation(Box<Operation>),
    State(Box<State>),
    InstanceVariable(Box<Declaration>),
    InstanceInvariant(Expr),
    /// `per op => condition`.
    Permission(Name, Expr),
    /// `mutex(all)` has no names.
    Mutex(Vec<Name>),
    Thread(Box<Thread>),
    Trace(Box<Trace>),
    /// A definition whose syntax error has been reported. Uses of the names that it seems to
    /// define raise no further error.
    Invalid(Vec<Ident>),
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: Ident,
    pub ty: Type,
    pub invariant: Option<Clause>,
    pub equality: Option<Clause>,
    pub order: Option<Clause>,
}

/// `inv p == e`, `init p == e`, `eq p = q == e` or `ord p < q == e`.
#[derive(Clone, Debug)]
pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct ValueDefinition {
    /// Only `def` has a set or sequence bind.
    pub bind: PatternBind,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: Ident,
    pub fields: Vec<Field>,
    pub invariant: Option<Clause>,
    pub initial: Option<Clause>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Ident,
    pub type_parameters: Vec<Ident>,
    pub heading: Heading,
    pub body: Body<Expr>,
    pub pre: Option<Expr>,
    pub post: Option<Expr>,
    /// An expression or the name of a function; `Absent` where there is no clause.
    pub measure: Body<Expr>,
    /// From `@QuickCheck @T = …;`.
    pub type_choices: Vec<(Ident, Vec<Type>)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub name: Ident,
    pub heading: Heading,
    pub body: Body<Stmt>,
    pub contract: Contract,
    /// From `@OperationMeasure`.
    pub measure: Option<Annotation>,
}

#[derive(Clone, Debug)]
pub enum Heading {
    /// `f: A -> B -> C  f(a)(b)`, with a list of patterns for each pair of brackets.
    Signature {
        ty: Type,
        repeated_name: Ident,
        parameters: Vec<Vec<Pattern>>,
    },
    /// `f(a, b: A) r: B`.
    Named {
        parameters: Vec<(Pattern, Type)>,
        results: Vec<(Ident, Type)>,
    },
}

#[derive(Clone, Debug)]
pub enum Body<Code> {
    Given(Code),
    /// An implicit definition.
    Absent,
    NotYetSpecified,
    SubclassResponsibility,
}

/// The clauses of an operation or a specification statement.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub externals: Vec<External>,
    pub pre: Option<Expr>,
    pub post: Option<Expr>,
    pub errors: Vec<ErrorCase>,
}

/// `rd x, y : T` or `wr x`.
#[derive(Clone, Debug)]
pub struct External {
    pub writes: bool,
    pub names: Vec<Name>,
    pub ty: Option<Type>,
}

/// `NAME: condition -> outcome`, after `errs`.
#[derive(Clone, Debug)]
pub struct ErrorCase {
    pub condition: Expr,
    pub outcome: Expr,
}

#[derive(Clone, Debug)]
pub enum Thread {
    Procedural(Stmt),
    Periodic(Vec<Expr>, Name),
    Sporadic(Vec<Expr>, Name),
}

/// A trace, reduced to what type checking needs.
#[derive(Clone, Debug)]
pub enum Trace {
    /// Holds an [`ExprKind::Apply`].
    Call(Expr),
    Let(Vec<LocalDefinition>, Box<Trace>),
    LetBe(Box<LetBe<Trace>>),
    /// Traces in sequence, as alternatives or interleaved, or one that is repeated.
    Group(Vec<Trace>),
}
