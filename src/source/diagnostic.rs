//! The one shape of every static error and warning.

use super::Span;

/// How bad a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The definition that it is in cannot be checked.
    Error,
    /// Worth a look; checking goes on.
    Warning,
}

/// A static error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Missing only when the fault is in no file's text.
    pub span: Option<Span>,
    /// A plain sentence, in lower case and with no full stop.
    pub message: String,
    /// What to do about it, such as "did you mean `count`?".
    pub hint: Option<String>,
    /// The number by which `@Warning` silences it, which is VDMJ's for the same warning.
    pub code: Option<u32>,
}

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            span: span.into(),
            message: message.into(),
            hint: None,
            code: None,
        }
    }

    pub fn warning(span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(span, message)
        }
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hint = Some(hint.into());
        self
    }

    pub fn with_code(mut self, code: u32) -> Diagnostic {
        self.code = Some(code);
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
