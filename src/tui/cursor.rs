//! A chosen row, and the window of rows that is in view.

use super::keys::Action;

/// How many rows are kept in view beyond the cursor.
const MARGIN: usize = 2;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub at: usize,
    pub top: usize,
}

impl Cursor {
    /// Follows an action that moves. [`Cursor::settle`] brings it back within the rows.
    pub fn follow(&mut self, action: Action, page: usize) {
        self.at = match action {
            Action::Up => self.at.saturating_sub(1),
            Action::Down => self.at.saturating_add(1),
            Action::PageUp => self.at.saturating_sub(page),
            Action::PageDown => self.at.saturating_add(page),
            Action::First => 0,
            Action::Last => usize::MAX,
            _ => self.at,
        };
    }

    /// Keeps it within the rows, and scrolls as little as shows it.
    pub fn settle(&mut self, rows: usize, height: usize) {
        self.at = self.at.min(rows.saturating_sub(1));
        let margin = MARGIN.min(height.saturating_sub(1) / 2);
        let lowest = (self.at + margin + 1).saturating_sub(height.max(1));
        let top = self.top.max(lowest).min(self.at.saturating_sub(margin));
        self.top = top.min(rows.saturating_sub(height));
    }

    /// Makes the chosen row the top one, for a view that only scrolls.
    pub fn settle_as_page(&mut self, rows: usize, height: usize) {
        self.at = self.at.min(rows.saturating_sub(height));
        self.top = self.at;
    }
}
