//! The standard streams and the exit code, which the commands and the REPL share.

mod host;
pub mod output;

pub use host::Console;

use crate::load::LoadError;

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
