//! The dashboard.

use std::path::PathBuf;

use crate::check::Settings;
use crate::load;
use crate::source::Diagnostic;

/// Runs the dashboard until the user leaves it. It loads the model itself, in the background.
pub fn run(_: &[PathBuf], _: load::Options, _: Settings) -> Result<(), Diagnostic> {
    Err(Diagnostic::error(None, "the dashboard is not built yet"))
}
