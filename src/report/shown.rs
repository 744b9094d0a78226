//! How much a report says.

use crate::check::Status;

/// What a report lists. Its summary and its exit code still count everything.
#[derive(Clone, Debug, Default)]
pub struct Shown {
    /// Those that the user named, if any.
    pub statuses: Vec<Status>,
    pub detail: Detail,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    Quiet,
    #[default]
    Usual,
    Verbose,
}

impl Shown {
    pub fn admits(&self, status: Status) -> bool {
        self.statuses.is_empty() || self.statuses.contains(&status)
    }

    /// Whether the text report lists a status. Unless asked, it only counts the less urgent ones.
    pub(super) fn lists(&self, status: Status, is_fault: bool) -> bool {
        match self.detail {
            _ if !self.statuses.is_empty() => self.admits(status),
            Detail::Quiet => is_fault,
            Detail::Usual => status != Status::Provable,
            Detail::Verbose => true,
        }
    }
}
