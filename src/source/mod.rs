//! Source text, places in it, and the diagnostics that point at them.

mod abridge;
mod diagnostic;
mod file;
mod language;

use std::sync::Arc;

pub use abridge::{abridged, abridged_with};
pub use diagnostic::{Diagnostic, Severity};
pub use file::{FileId, SourceFile, Sources, Span};
pub use language::{Dialect, Language, Release};

/// An identifier's text, cheap to clone.
pub type Symbol = Arc<str>;
