//! Function and operation values.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Bulk, ObjectId, Value};
use crate::eval::TypeArguments;
use crate::source::{Span, Symbol};
use crate::types::{Function, LocalId, Locals, OperationId, Signature, VariableId};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Callable {
    Closure(Closure),
    /// An operation, with the object that it runs on.
    Operation(OperationId, Option<ObjectId>),
    /// `outer comp inner`, and where that was written.
    Composed {
        outer: Value,
        inner: Value,
        bulk: Bulk,
        site: Span,
    },
    /// `function ** times`, and where that was written.
    Iterated {
        function: Value,
        times: u64,
        bulk: Bulk,
        site: Span,
    },
    Table(Table),
}

impl Callable {
    /// That of the values that it holds.
    pub(super) fn bulk(&self) -> Bulk {
        match self {
            Callable::Closure(closure) => {
                let captured = closure.environment.as_ref().map(|taken| taken.bulk);
                Bulk::of(closure.given.iter().flatten()).beside(captured.unwrap_or_default())
            }
            Callable::Composed { bulk, .. } | Callable::Iterated { bulk, .. } => *bulk,
            Callable::Operation(..) | Callable::Table(_) => Bulk::default(),
        }
    }
}

/// A function of the model, with what it has been given so far.
#[derive(Clone, Debug)]
pub struct Closure {
    pub function: Arc<Function>,
    pub type_arguments: TypeArguments,
    pub object: Option<ObjectId>,
    /// Present for a lambda or a local function.
    pub environment: Option<Arc<Environment>>,
    /// The lists of arguments that a curried function has had.
    pub given: Vec<Vec<Value>>,
}

/// What a lambda or a local function took from the place where it was made.
#[derive(Debug, Default)]
pub struct Environment {
    /// The size of that place's frame.
    pub slots: usize,
    pub names: Option<Locals>,
    /// Each free name's slot, an occurrence of the name, and its value.
    pub captured: Vec<(LocalId, Span, Value)>,
    pub variables: Vec<(VariableId, Value)>,
    pub old: Vec<(VariableId, Value)>,
    /// Where a local function finds itself.
    pub own_slot: Option<LocalId>,
    pub bulk: Bulk,
}

impl Closure {
    fn identity(&self) -> impl Ord + Hash {
        let place: (Span, &Symbol) = (self.function.span, &self.function.name);
        let environment = self.environment.as_deref();
        let taken = environment.map(|e| (&e.captured, &e.variables, &e.old));
        (place, &self.type_arguments, self.object, taken, &self.given)
    }
}

impl Ord for Closure {
    fn cmp(&self, other: &Closure) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

crate::eval::order_by_cmp!(Closure);

impl Hash for Closure {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// A generated function: a result for some lists of arguments, and one for all the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Table {
    pub signature: Arc<Signature>,
    pub rows: Vec<(Vec<Value>, Value)>,
    pub default: Value,
}
