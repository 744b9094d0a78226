//! Works out what follows from the state: the rows, the panes' contents, and their scrolling.

use std::sync::Arc;

use super::{App, Dialog};
use crate::source::{FileId, Span};
use crate::tui::board::Standing;
use crate::tui::cursor::Cursor;
use crate::tui::layout::{Pane, Screen};
use crate::tui::options::Setting;
use crate::tui::outline::Item;
use crate::tui::phrase::{PLAIN, Phrase};
use crate::tui::revision::Revision;
use crate::tui::sheet::Sheet;
use crate::tui::tree::Folds;
use crate::tui::{detail, view};

/// How many columns of a marked span must be in view.
const MIN_SHOWN: usize = 16;

/// The text that the source pane is about.
pub struct Target {
    pub revision: Arc<Revision>,
    pub span: Span,
    /// The scope that it is marked with.
    pub mark: &'static str,
    /// The sub-expression that was false, or where the run went wrong.
    pub culprit: Option<Span>,
}

#[derive(Default)]
pub struct SourceView {
    pub target: Option<Target>,
    /// Counts lines from 0.
    pub cursor: Cursor,
    /// How many columns are scrolled off.
    pub left: usize,
    /// The size of the pane when it was last aimed at its target.
    aimed: Option<(usize, usize)>,
}

impl SourceView {
    /// The line that the cursor is on.
    pub fn line(&self) -> Option<(FileId, u32)> {
        let file = self.target.as_ref()?.span.file;
        Some((file, self.cursor.at as u32 + 1))
    }

    fn show(&mut self, target: Option<Target>, size: (usize, usize)) {
        let old = std::mem::replace(&mut self.target, target);
        let Some(target) = &self.target else {
            return;
        };
        let file = &target.revision.model().sources[target.span.file];
        let lines = file.line_count() as usize - usize::from(file.text().ends_with('\n'));
        let is_resized = self.aimed.replace(size) != Some(size);
        let old = old.filter(|it| it.span.file == target.span.file && !is_resized);
        let (width, height) = size;
        if old.as_ref().is_none_or(|it| it.span != target.span) {
            let line = file.position(target.span.start).line;
            self.cursor.at = line as usize - 1;
            // Scrolling only when it must keeps the eye's place, and sends few bytes.
            if old.is_none()
                || !(self.cursor.top..self.cursor.top + height).contains(&self.cursor.at)
            {
                self.cursor.top = self.cursor.at.saturating_sub(height / 2);
            }
            // Blanks may be scrolled off to show the span's end, but text only to show its start.
            let room = width.saturating_sub(view::margin(file));
            let marked = view::columns(file, line, target.span);
            let indent = Phrase::of(PLAIN, file.line(line)).indent();
            let for_end = (marked.end + 1).saturating_sub(room).min(indent);
            let is_hidden = marked.end.min(marked.start + MIN_SHOWN) >= for_end + room;
            let for_start = (marked.end + 1)
                .saturating_sub(room)
                .min(marked.start.saturating_sub(room / 4));
            self.left = if is_hidden { for_start } else { for_end };
        }
        self.cursor.settle(lines, height);
    }
}

impl App {
    pub fn settle(&mut self) {
        let screen = self.screen();
        self.refresh(None);
        if !self.is_touched {
            self.outline.cursor = Cursor::default();
            if !self.seek_failure(true) {
                self.select_first();
            }
        }
        let rows = self.outline.rows().len();
        self.outline
            .cursor
            .settle(rows, size(&screen, Pane::List).1);
        self.follow_selection();
        self.seek_advice();
        self.write_sheet(&screen);
        if let Some(debugger) = &mut self.debugger {
            let calls = debugger.stack().len();
            debugger.calls.settle(calls, size(&screen, Pane::Calls).1);
        }
        let (width, height) = size(&screen, Pane::Source);
        // An error's message takes a line of the pane.
        let is_error = matches!(self.shown, Some((Item::Diagnostic(_), _)));
        let height = height.saturating_sub(is_error.into());
        self.source.show(self.target(), (width, height));
        let help = view::help(self);
        match &mut self.dialog {
            Some(Dialog::Help(cursor)) => {
                cursor.settle_as_page(help.len(), view::dialog_rows(self.area));
            }
            Some(Dialog::Options(cursor)) => {
                cursor.settle(Setting::all().len(), view::dialog_rows(self.area));
            }
            None => {}
        }
    }

    /// Lays the list out again, selecting the item if one is given.
    pub(super) fn refresh(&mut self, wanted: Option<Item>) {
        if let Some((board, latest)) = self.board.as_ref().zip(self.latest.as_ref()) {
            self.outline
                .rebuild(board, &latest.loaded.diagnostics, wanted);
        }
    }

    fn follow_selection(&mut self) {
        let item = self.outline.selected().map(|row| &row.item);
        if item == self.shown.as_ref().map(|(item, _)| item) {
            return;
        }
        let formula = match (item, &self.board) {
            (Some(Item::Obligation(index)), Some(it)) => detail::formula(&it.revision, *index),
            _ => Vec::new(),
        };
        self.shown = item.cloned().map(|item| (item, formula));
        self.detail = Folds::default();
    }

    fn write_sheet(&mut self, screen: &Screen) {
        let pane = match self.debugger {
            Some(_) => Pane::Variables,
            None => Pane::Detail,
        };
        let (width, height) = size(screen, pane);
        let mut sheet = Sheet::new(width);
        match (&self.debugger, &self.board, &self.shown) {
            (Some(debugger), ..) => debugger.write_variables(&mut sheet),
            (_, Some(board), Some((Item::Obligation(index), formula))) => {
                detail::obligation(&mut sheet, board, *index, formula, &self.detail);
            }
            (_, Some(board), Some(_)) => {
                let rows = self.outline.selected().map(|row| self.outline.within(row));
                let rows = rows.unwrap_or_default();
                detail::group(&mut sheet, board, rows);
                for row in rows.iter().take(height.max(1) * 4) {
                    if let Item::Diagnostic(index) = row.item {
                        detail::diagnostic(&mut sheet, &self.diagnostics()[index]);
                    }
                }
            }
            _ => {}
        }
        let debugger = self.debugger.as_mut();
        let folds = debugger.map_or(&mut self.detail, |it| &mut it.variables);
        if self.focus != pane && folds.cursor.top == 0 {
            // The cursor waits on the first value.
            let first = (0..height.saturating_sub(2)).find(|it| sheet.node(*it).is_some());
            folds.cursor.at = first.unwrap_or(0);
        }
        folds.cursor.settle(sheet.lines.len(), height);
        self.sheet = sheet;
    }

    fn target(&self) -> Option<Target> {
        let (board, latest) = self.board.as_ref().zip(self.latest.as_ref())?;
        let target = |revision: &Arc<Revision>, span, mark| Target {
            revision: revision.clone(),
            span,
            mark,
            culprit: self
                .selected()
                .filter(|_| self.debugger.is_none())
                .and_then(|(_, it)| it.culprit()),
        };
        if let Some(debugger) = &self.debugger {
            let site = board.revision.obligations[debugger.index].site;
            let has_failed = debugger.recording.as_ref().is_some_and(|it| it.has_failed);
            let is_failure = has_failed && debugger.is_at_end();
            let mark = if is_failure {
                "mark.failed"
            } else {
                "mark.step"
            };
            return Some(target(
                &board.revision,
                debugger.place().unwrap_or(site),
                mark,
            ));
        }
        let selected = self.outline.selected()?;
        let mut rows = self.outline.within(selected).iter();
        rows.find_map(|row| {
            let (revision, span, has_failed) = match row.item {
                Item::Group(_) => return None,
                Item::Diagnostic(index) => {
                    let diagnostic = &latest.loaded.diagnostics[index];
                    (latest, diagnostic.span?, diagnostic.is_error())
                }
                Item::Obligation(index) => {
                    let has_failed = board.entries[index].standing() == Standing::FAILED;
                    (
                        &board.revision,
                        board.revision.obligations[index].site,
                        has_failed,
                    )
                }
            };
            let mark = match has_failed {
                _ if row.item != selected.item => PLAIN,
                true => "mark.failed",
                false => "mark",
            };
            Some(target(revision, span, mark))
        })
    }
}

/// The columns and rows within a pane. One that is hidden is laid out as if it were zoomed.
fn size(screen: &Screen, pane: Pane) -> (usize, usize) {
    let area = screen.inside(pane).or(screen.inside(screen.panes[0].0));
    area.map_or((0, 0), |it| (it.width.into(), it.height.into()))
}
