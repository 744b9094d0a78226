//! The ways in which an evaluation can end without a value.

use std::fmt;

use super::Value;
use crate::source::{Span, Symbol};

/// A value, or why there is none.
pub type Outcome<T = Value> = Result<T, Stop>;

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The model went wrong, for certain.
    Error(Box<RuntimeError>),
    /// Evaluation cannot tell what the model does.
    Unknown(Box<Doubt>),
    /// An `exit` that nothing has trapped. It holds [`Value::Void`] if it was given no value.
    Exit(Box<Value>),
    /// The run was cancelled, passed its deadline, or was stopped by its observer.
    Interrupted,
}

impl Stop {
    #[cold]
    pub fn error(fault: Fault, span: Span, message: impl Into<String>) -> Stop {
        Stop::Error(Box::new(RuntimeError {
            fault,
            span,
            message: message.into(),
        }))
    }

    #[cold]
    pub fn unknown(cause: Cause, span: Span) -> Stop {
        Stop::Unknown(Box::new(Doubt { cause, span }))
    }

    pub fn span(&self) -> Option<Span> {
        match self {
            Stop::Error(error) => Some(error.span),
            Stop::Unknown(doubt) => Some(doubt.span),
            Stop::Exit(_) | Stop::Interrupted => None,
        }
    }

    /// Whether the run can do nothing more, not even try another case.
    pub fn is_final(&self) -> bool {
        match self {
            Stop::Unknown(doubt) => doubt.cause == Cause::Steps,
            Stop::Interrupted => true,
            Stop::Error(_) | Stop::Exit(_) => false,
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Error(error) => f.write_str(&error.message),
            Stop::Unknown(doubt) => doubt.fmt(f),
            Stop::Exit(_) => f.write_str("nothing traps an exit"),
            Stop::Interrupted => f.write_str("the run was interrupted"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RuntimeError {
    pub fault: Fault,
    /// The node at fault; each [`Fault`] says which that is.
    pub span: Span,
    pub message: String,
}

/// What went wrong. Unless a variant says otherwise, the span is that of the whole expression or
/// statement that failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    MapApply,
    SequenceApply,
    /// A function's precondition, at the call.
    FunctionApply,
    /// At the call or the `new`.
    OperationPrecondition,
    /// At the precondition of a specification statement.
    SpecificationPrecondition,
    /// At the condition.
    Postcondition,
    /// At the condition.
    OperationPostcondition,
    /// At the pattern.
    FunctionParameterPatterns,
    /// At the pattern.
    OperationParameterPatterns,
    /// At the pattern.
    ValueBinding,
    LetBeExistence,
    UniqueExistence,
    /// An iterated function's precondition, at the `**`.
    FunctionIteration,
    /// The outer function's precondition, at the `comp`.
    FunctionCompose,
    MapIteration,
    MapCompose,
    NonEmptySet,
    NonEmptySequence,
    NonZero,
    /// At a `munion`.
    MapCompatible,
    /// At a map enumeration.
    MapSequenceCompatible,
    /// At a `merge` or a map comprehension.
    MapSetCompatible,
    SequenceModification,
    /// At a `Narrow`, `Record`, `Mu` or `inverse`; at a call through a function value; at a call
    /// statement whose value is returned; at the name of an operation that ends without its
    /// result; or at the assignment or `atomic` statement that breaks
    /// the type of a place on its designator's path.
    Subtype,
    CasesExhaustive,
    /// A measure did not fall, at the call.
    RecursiveFunction,
    /// A measure did not fall, at the call.
    RecursiveOperation,
    /// A state or instance invariant: at the assignment, `atomic` statement or `new`.
    StateInvariant,
    /// At the annotation's expression.
    LoopInvariant,
    /// At the annotation's expression.
    LoopMeasure,
    /// The value of `p in set s = e` is not in the set, at the pattern.
    SetMembership,
    /// As for `SetMembership`.
    SequenceMembership,
    Ordered,
    /// `undefined`, or an `error` statement.
    Undefined,
    /// A variable was read before it had a value.
    Uninitialised,
    /// A value or an initial state is defined by itself.
    Cycle,
    Other,
}

/// Why evaluation cannot tell, and where it found that out.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub cause: Cause,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    Steps,
    Depth,
    TooLarge,
    /// The named definition has only a postcondition.
    Implicit(Symbol),
    /// The named body is not yet specified, or is a native one that is not built in.
    NotYetSpecified(Symbol),
    /// The code has a static error.
    Invalid,
    SpecificationStatement,
    /// A type bind ranges over more values than were tried.
    Sampled,
    Inexact,
    /// Whether two functions are equal, or whether one is of a type.
    FunctionValue,
    /// Anything else, as a clause such as "`start` needs another thread".
    Other(&'static str),
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match &self.cause {
            Cause::Steps => "the step budget ran out",
            Cause::Depth => "the recursion is too deep, and may be endless",
            Cause::TooLarge => "a value is too large to build",
            Cause::Implicit(name) => return write!(f, "`{name}` is implicit, so it cannot be run"),
            Cause::NotYetSpecified(name) => return write!(f, "`{name}` is not yet specified"),
            Cause::Invalid => "the code has a static error",
            Cause::SpecificationStatement => "a specification statement cannot be run",
            Cause::Sampled => "a type bind has more values than can be tried",
            Cause::Inexact => "rounding could turn the answer",
            Cause::FunctionValue => "a function cannot be tried on all its arguments",
            Cause::Other(reason) => reason,
        })
    }
}
