//! A checked model: its definitions, in tables that ids index.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Contract, Expr, Locals, Pattern, Signature, Stmt, Type};
use crate::source::{Language, Sources, Span, Symbol};

/// Declares an id, and makes it index one of the model's tables.
macro_rules! table {
    ($(#[$doc:meta])* $id:ident indexes $field:ident: $item:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl Index<$id> for Model {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Model {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

table!(
    /// A module or a class.
    ModuleId indexes modules: Module
);
table!(TypeId indexes types: TypeDefinition);
table!(FunctionId indexes functions: Arc<Function>);
table!(OperationId indexes operations: Operation);
table!(
    /// One name that a `values` definition binds.
    ValueId indexes values: ValueName
);
table!(ValueDefinitionId indexes value_definitions: ValueDefinition);
table!(
    /// A field of a module's state, or an instance variable, static or not.
    VariableId indexes variables: Variable
);

#[derive(Debug, Default)]
pub struct Model {
    pub language: Language,
    pub sources: Sources,
    /// In the order of the files. All flat files together are one module, `DEFAULT`.
    pub modules: Vec<Module>,
    pub types: Vec<TypeDefinition>,
    /// The derived ones too: `pre_f`, `inv_T` and so on.
    pub functions: Vec<Arc<Function>>,
    pub operations: Vec<Operation>,
    pub values: Vec<ValueName>,
    pub value_definitions: Vec<ValueDefinition>,
    pub variables: Vec<Variable>,
    /// What each `@NoPOG` covers.
    pub no_pog: Vec<Span>,
    pub names: super::namespace::Names,
}

/// A module or a class.
#[derive(Debug)]
pub struct Module {
    pub name: Symbol,
    pub span: Span,
    /// Its own definitions, in source order, without derived functions.
    pub definitions: Vec<Definition>,
    pub state: Option<State>,
    pub superclasses: Vec<ModuleId>,
    /// The class itself and all that it inherits from, each once, superclasses first.
    pub lineage: Vec<ModuleId>,
    /// The class itself and all that inherit from it, in the order of their ids.
    pub heirs: Vec<ModuleId>,
    /// Its own state fields or instance variables, in source order.
    pub variables: Vec<VariableId>,
    /// Its own instance invariants.
    pub invariants: Vec<Snippet>,
    /// Its own permission predicates.
    pub permissions: Vec<(OperationId, Snippet)>,
    /// Its own thread. A periodic or sporadic one is a call of its operation.
    pub thread: Option<Thread>,
    /// What a dispatched call runs on an object of exactly this class, where that differs.
    pub overrides: FxHashMap<Routine, Routine>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Type(TypeId),
    Value(ValueDefinitionId),
    Function(FunctionId),
    Operation(OperationId),
    State,
    /// An instance variable.
    Variable(VariableId),
}

/// Something that can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Routine {
    Function(FunctionId),
    Operation(OperationId),
}

/// An expression with a frame of its own.
#[derive(Clone, Debug)]
pub struct Snippet {
    pub locals: Locals,
    pub expression: Expr,
}

#[derive(Debug)]
pub struct Thread {
    pub locals: Locals,
    pub body: Stmt,
}

/// A module's `state`. Its variables are the fields of `record`, which carries the invariant.
#[derive(Debug)]
pub struct State {
    pub record: TypeId,
    /// `init_S`.
    pub initial: Option<FunctionId>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Symbol,
    pub module: ModuleId,
    pub span: Span,
    pub ty: Type,
    /// One for the whole model, rather than one in each object. True of all state fields.
    pub is_static: bool,
    pub initial: Option<Snippet>,
}

#[derive(Debug)]
pub struct TypeDefinition {
    pub name: Symbol,
    pub module: ModuleId,
    pub span: Span,
    pub shape: Shape,
    /// Whether its definition leads back to its own name.
    pub is_recursive: bool,
    /// `inv_T`. It takes the aliased type, or the [`Type::Maximal`] record.
    pub invariant: Option<FunctionId>,
    /// `eq_T`.
    pub equality: Option<FunctionId>,
    /// `ord_T`.
    pub order: Option<FunctionId>,
}

#[derive(Debug)]
pub enum Shape {
    Alias(Type),
    Record(Vec<Field>),
}

#[derive(Debug)]
pub struct Field {
    pub name: Option<Symbol>,
    pub ty: Type,
    /// Written `:-`.
    pub ignored_by_equality: bool,
}

#[derive(Debug)]
pub struct ValueName {
    pub name: Symbol,
    pub module: ModuleId,
    pub ty: Type,
    pub definition: ValueDefinitionId,
    /// Where the definition's pattern puts it.
    pub local: super::LocalId,
}

#[derive(Debug)]
pub struct ValueDefinition {
    pub module: ModuleId,
    pub span: Span,
    pub locals: Locals,
    pub pattern: Pattern,
    /// Narrowed to the declared type. `Invalid` after a static error.
    pub value: Expr,
    pub names: Vec<ValueId>,
}

/// A function: written at the top level, derived from a clause, defined by `let`, or a lambda.
///
/// `pre_f`, `post_f` and `measure_f` use the same slots as `f`, so their bodies can be evaluated in
/// `f`'s frame. A local function or a lambda uses the frame of the definition around it.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: Symbol,
    pub module: ModuleId,
    /// The whole definition or clause.
    pub span: Span,
    pub name_span: Span,
    pub role: Role,
    pub access: super::Access,
    pub type_parameters: Vec<Symbol>,
    /// From `@QuickCheck @T = …;`.
    pub type_choices: Vec<(Symbol, Vec<Type>)>,
    /// As written. A curried function's result is a function type.
    pub signature: Arc<Signature>,
    /// A list for each pair of brackets.
    pub parameters: Vec<Vec<Parameter>>,
    /// `RESULT`, the named result, or a tuple of the named results; and the type of the body.
    pub result: Parameter,
    /// Narrowed to the result's type.
    pub body: Body<Expr>,
    pub pre: Option<Derived>,
    pub post: Option<Derived>,
    pub measure: Measure,
    /// Empty for a local function or a lambda.
    pub locals: Locals,
}

/// A clause of a function, and the function such as `pre_f` that it defines.
#[derive(Clone, Debug)]
pub struct Derived {
    pub expression: Expr,
    /// Missing for the clauses of a local function.
    pub function: Option<FunctionId>,
}

#[derive(Clone, Debug)]
pub enum Measure {
    Absent,
    NotYetSpecified,
    /// Narrowed to `nat` or a tuple of them. `measure m` becomes a call of `m` on the parameters.
    Given(Derived),
}

/// Where a function comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Written,
    Local,
    Lambda,
    Pre(FunctionId),
    /// Its last parameter is the result.
    Post(FunctionId),
    Measure(FunctionId),
    Invariant(TypeId),
    Equality(TypeId),
    Order(TypeId),
    /// `min_T` or `max_T`.
    Extreme(TypeId),
    StateInit(ModuleId),
    /// Its body reads variables. In a module with state, its last parameter (an ignored pattern)
    /// is the state record to read them from.
    OperationPre(OperationId),
    /// As for `OperationPre`: the parameters, the result if any, then the old and new states.
    OperationPost(OperationId),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub pattern: Pattern,
    pub ty: Type,
    /// Holds the whole argument, whatever the pattern. It is the pattern's own slot if that is an
    /// identifier; otherwise a call fills it too.
    pub local: super::LocalId,
}

#[derive(Clone, Debug)]
pub enum Body<Code> {
    Given(Code),
    /// Only a postcondition says what it does.
    Implicit,
    /// Also the bodies of native libraries and of a `dlmodule`.
    NotYetSpecified,
    SubclassResponsibility,
    /// Set aside after a static error anywhere in the definition. It has no clauses either, and
    /// nothing is known of what a call needs or does.
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub name: Symbol,
    pub module: ModuleId,
    pub span: Span,
    pub name_span: Span,
    pub access: super::Access,
    /// Needs no object. True of all operations of modules.
    pub is_static: bool,
    pub is_pure: bool,
    pub is_async: bool,
    pub is_constructor: bool,
    pub parameters: Vec<Parameter>,
    /// As for a function. Its type is [`Type::Void`] if it returns nothing.
    pub result: Parameter,
    pub body: Body<Stmt>,
    pub contract: Contract,
    /// `pre_op` and `post_op`, where the dialect lets a model call them.
    pub pre_function: Option<FunctionId>,
    pub post_function: Option<FunctionId>,
    /// From `@OperationMeasure`.
    pub measure: Option<Expr>,
    pub locals: Locals,
}
