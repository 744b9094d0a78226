//! What checking an obligation can find.

use std::fmt;
use std::time::Duration;

use super::Test;
use crate::eval::Value;
use crate::source::Span;

/// A verdict without its details, most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Status {
    /// The obligation is false.
    Failed,
    /// Neither proved nor refuted.
    Maybe,
    /// The clock ended the check.
    Timeout,
    /// It could not be tried.
    Unchecked,
    /// It holds for every value.
    Provable,
}

impl Status {
    /// Every status, most urgent first.
    pub const ALL: [Status; 5] = [
        Status::Failed,
        Status::Maybe,
        Status::Timeout,
        Status::Unchecked,
        Status::Provable,
    ];

    /// The status with this name, in any case.
    pub(crate) fn named(name: &str) -> Result<Status, String> {
        let is_meant = |status: &Status| status.name().eq_ignore_ascii_case(name);
        let names = || Status::ALL.map(Status::name).join(", ");
        let found = Status::ALL.into_iter().find(is_meant);
        found.ok_or_else(|| format!("expected one of {}", names()))
    }

    /// The name in reports, such as `FAILED`.
    pub fn name(self) -> &'static str {
        match self {
            Status::Failed => "FAILED",
            Status::Maybe => "MAYBE",
            Status::Timeout => "TIMEOUT",
            Status::Unchecked => "UNCHECKED",
            Status::Provable => "PROVABLE",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The result of checking one obligation.
#[derive(Clone, Debug)]
pub struct Checked {
    pub verdict: Verdict,
    /// The strategy that decided it.
    pub strategy: Option<String>,
    pub elapsed: Duration,
    /// The users' programs that went wrong on it, each with how.
    pub mishaps: Vec<(String, String)>,
    /// Why the audit of its proof did not finish.
    pub unaudited: Option<String>,
}

impl Checked {
    pub(super) fn by(strategy: &str, verdict: Verdict) -> Checked {
        Checked {
            strategy: Some(strategy.to_owned()),
            ..Checked::undecided(verdict)
        }
    }

    pub(super) fn undecided(verdict: Verdict) -> Checked {
        Checked {
            verdict,
            strategy: None,
            elapsed: Duration::ZERO,
            mishaps: Vec::new(),
            unaudited: None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Provable(Argument),
    Failed(Refutation),
    Maybe {
        doubt: String,
        /// How many tests got past the hypotheses.
        tests_run: u32,
    },
    Timeout,
    /// Holds the construct in the way.
    Unchecked(String),
}

impl Verdict {
    pub fn status(&self) -> Status {
        match self {
            Verdict::Provable(_) => Status::Provable,
            Verdict::Failed(_) => Status::Failed,
            Verdict::Maybe { .. } => Status::Maybe,
            Verdict::Timeout => Status::Timeout,
            Verdict::Unchecked(_) => Status::Unchecked,
        }
    }

    /// The verdict's grounds, as a clause for people.
    pub fn reason(&self) -> String {
        match self {
            Verdict::Provable(argument) if argument.contracts.is_empty() => argument.reason.clone(),
            Verdict::Provable(Argument {
                reason, contracts, ..
            }) => {
                format!(
                    "{reason}; relies on the contract of {}",
                    contracts.join(", ")
                )
            }
            Verdict::Failed(refutation) => refutation.reason.clone(),
            Verdict::Maybe { doubt, tests_run } => {
                let tests = if *tests_run == 1 { "test" } else { "tests" };
                format!("{doubt}; {tests_run} {tests} met the hypotheses")
            }
            Verdict::Timeout => "the time ran out".to_owned(),
            Verdict::Unchecked(obstacle) => obstacle.clone(),
        }
    }

    /// The counterexample or the witness.
    pub fn example(&self) -> Option<&Example> {
        match self {
            Verdict::Provable(argument) => argument.witness.as_deref(),
            Verdict::Failed(refutation) => refutation.counterexample.as_deref(),
            _ => None,
        }
    }

    /// The users' strategies whose word it takes, which its reason names.
    pub fn claimants(&self) -> &[String] {
        match self {
            Verdict::Provable(argument) => &argument.claimants,
            Verdict::Failed(refutation) => refutation.claimant.as_slice(),
            _ => &[],
        }
    }

    /// The proof that an audit has shown to be wrong, which is a bug in vdmqc.
    pub fn contradiction(&self) -> Option<&str> {
        match self {
            Verdict::Failed(refutation) => refutation.contradicts.as_deref(),
            _ => None,
        }
    }

    /// What became of the counterexample's call.
    pub fn replay(&self) -> Replay {
        match self {
            Verdict::Failed(refutation) => refutation.replay,
            _ => Replay::NotRun,
        }
    }
}

/// Why an obligation holds.
#[derive(Clone, Debug)]
pub struct Argument {
    pub reason: String,
    /// The definitions whose declared contracts it relies on.
    pub contracts: Vec<String>,
    /// The users' strategies whose word it takes.
    pub claimants: Vec<String>,
    pub witness: Option<Box<Example>>,
}

/// Why an obligation is false. Only `check` makes one.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub(super) reason: String,
    pub(super) counterexample: Option<Box<Example>>,
    pub(super) replay: Replay,
    pub(super) stopped_at: Option<Span>,
    pub(super) contradicts: Option<String>,
    /// The user's strategy whose word it takes.
    pub(super) claimant: Option<String>,
}

impl Refutation {
    /// Where the replay went wrong.
    pub fn stopped_at(&self) -> Option<Span> {
        self.stopped_at
    }
}

/// What happened when a counterexample was run as a real call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replay {
    /// The call broke this very condition.
    Reproduced,
    /// The call broke another condition first.
    OtherError,
    /// No call can be built, or it cannot be run as far as the condition.
    NotRun,
}

impl Replay {
    /// The name in reports, such as `other-error`.
    pub fn name(self) -> &'static str {
        match self {
            Replay::Reproduced => "reproduced",
            Replay::OtherError => "other-error",
            Replay::NotRun => "not-run",
        }
    }
}

/// A counterexample or a witness.
#[derive(Clone, Debug)]
pub struct Example {
    /// The type parameters' types, as `@T` and `real`.
    pub types: Vec<(String, String)>,
    pub bindings: Vec<Binding>,
    /// The state or instance variables to set before the call.
    pub state: Vec<Binding>,
    /// Whether the call starts from the initial state, or from freshly constructed objects.
    pub is_initial: bool,
    /// VDM that makes the call in the obligation's module.
    pub call: Option<String>,
    /// What to run in order to see it again.
    pub test: Test,
}

/// A row of a counterexample's table.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: String,
    /// The type, as VDM.
    pub ty: String,
    /// The value, as VDM. Objects are numbered throughout an example.
    pub text: String,
    /// Its objects are in the test's store.
    pub value: Value,
}
