//! The interpreter of the typed tree.

use super::*;
use crate::source::Span;
use crate::types::*;

/// A call from outside the model.
#[derive(Clone, Debug)]
pub struct Call {
    /// It is dispatched on the receiver's class, if there is a receiver.
    pub routine: Routine,
    pub type_arguments: Vec<Type>,
    pub receiver: Option<ObjectId>,
    /// For a curried function, all its lists one after another.
    pub arguments: Vec<Value>,
}

/// How a [`Call`] ended, if nothing inside it went wrong.
#[derive(Clone, Debug, PartialEq)]
pub enum Called {
    Returned(Value),
    /// An argument is not of its parameter's type.
    IllTyped,
    /// The routine's own precondition is false.
    Refused,
}

pub(super) struct Facts;
impl Facts {
    pub fn new(_: &Model) -> Facts {
        Facts
    }
}
#[derive(Default)]
pub(super) struct Measures;
pub(super) struct Initialising;

fn pending<T>() -> Outcome<T> {
    Err(Stop::unknown(
        Cause::Other("the interpreter is missing"),
        Span::default(),
    ))
}

impl Evaluator<'_> {
    /// Evaluates all values, initial states and static variables.
    pub fn initialise(&mut self) -> Outcome<()> {
        pending()
    }
    pub fn eval(&mut self, _: &Expr, _: &mut Frame) -> Outcome {
        pending()
    }
    /// Evaluates a condition.
    pub fn test(&mut self, _: &Expr, _: &mut Frame) -> Outcome<bool> {
        pending()
    }
    /// Runs a statement; gives the value that it returns, if it does.
    pub fn execute(&mut self, _: &Stmt, _: &mut Frame) -> Outcome<Option<Value>> {
        pending()
    }
    /// Binds a pattern's names. Where it matches in several ways, that is a loose choice.
    pub fn matches(&mut self, _: &Pattern, _: &Value, _: &mut Frame) -> Outcome<bool> {
        pending()
    }
    pub fn define(&mut self, _: &LocalDefinition, _: &mut Frame) -> Outcome<()> {
        pending()
    }
    pub fn has_type(&mut self, _: &Value, _: &Type) -> Outcome<bool> {
        pending()
    }
    pub fn call(&mut self, _: &Call) -> Outcome<Called> {
        pending()
    }
    /// The value of a name in a `values` section.
    pub fn constant(&mut self, _: ValueId) -> Outcome {
        pending()
    }
    /// Whether the store meets a module's state invariant.
    pub fn state_holds(&mut self, _: ModuleId) -> Outcome<bool> {
        pending()
    }
    /// Whether an object meets the invariants of its class and superclasses.
    pub fn object_holds(&mut self, _: ObjectId) -> Outcome<bool> {
        pending()
    }
}
