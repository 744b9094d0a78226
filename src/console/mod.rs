//! The standard streams and the exit code, which the commands and the REPL share.

mod host;
pub mod output;

pub use host::Console;

use crate::load::LoadError;
use crate::report;
use crate::strategy::given;

/// How a command ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Well = 0,
    /// A FAILED obligation or a run-time error.
    Failed = 1,
    /// A static error or wrong usage.
    Refused = 2,
}

/// Lets `?` report a model that cannot be read.
impl From<LoadError> for Exit {
    fn from(error: LoadError) -> Exit {
        output::refuse(&error.diagnostic())
    }
}

/// Lets `?` report a file of values that is at fault.
impl From<given::Fault> for Exit {
    fn from(fault: given::Fault) -> Exit {
        output::complain(report::diagnostics(&fault.sources, &fault.errors));
        Exit::Refused
    }
}
