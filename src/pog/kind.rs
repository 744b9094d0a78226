//! The kinds of obligation, by the names that VDM users know.

use std::fmt;

macro_rules! kinds {
    ($($variant:ident $name:literal,)*) => {
        /// What an obligation guards against.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Kind {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &[Kind] = &[$(Kind::$variant),*];

            /// The name in reports, such as `map apply`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Kind::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    MapApply "map apply",
    FunctionApply "function apply",
    SequenceApply "sequence apply",
    Postcondition "postcondition",
    FunctionSatisfiability "function satisfiability",
    FunctionPatterns "function parameter patterns",
    LetBeExistence "let be st existence",
    UniqueExistence "unique existence binding",
    FunctionIteration "function iteration",
    MapIteration "map iteration",
    FunctionCompose "function compose",
    MapCompose "map compose",
    NonEmptySet "non-empty set",
    NonEmptySequence "non-empty sequence",
    NonZero "non-zero",
    FiniteMap "finite map",
    FiniteSet "finite set",
    MapCompatible "map compatible",
    MapSequenceCompatible "map sequence compatible",
    MapSetCompatible "map set compatible",
    SequenceModification "sequence modification",
    ValueBinding "value binding",
    Subtype "subtype",
    CasesExhaustive "cases exhaustive",
    TypeInvariant "type invariant",
    RecursiveFunction "recursive function",
    RecursiveOperation "recursive operation",
    StateInvariant "state invariant",
    LoopInvariant "loop invariant",
    LoopMeasure "loop measure",
    OperationPrecondition "operation precondition",
    OperationPostcondition "operation postcondition",
    SpecificationPrecondition "specification precondition",
    OperationPatterns "operation parameter patterns",
    OperationSatisfiability "operation satisfiability",
    StatementSatisfiability "statement satisfiability",
    SetMembership "set membership",
    SequenceMembership "sequence membership",
    Ordered "ordered",
    StrictOrder "strict order",
    TotalOrder "total order",
    EquivalenceRelation "equivalence relation",
    TotalFunction "total function",
    InvariantSatisfiability "invariant satisfiability",
    StateInit "state init",
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
