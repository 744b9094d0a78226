//! Hands what is selected to the editor or the clipboard.

use super::{App, Effect};
use crate::eval::Printer;
use crate::tui::layout::Pane;
use crate::tui::outline::Item;
use crate::tui::tree::Node;

/// Terminals refuse to copy much more than this many bytes.
const MAX_COPIED: usize = 70_000;

impl App {
    pub(super) fn edit(&mut self) -> Option<Effect> {
        let (file, line) = self.source.line()?;
        let path = self.source.target.as_ref()?.revision.model().sources[file]
            .path
            .clone();
        if path.is_none() {
            self.say("This is a built-in library, which has no file to edit.");
        }
        Some(Effect::Edit(path?, line))
    }

    fn whole_text(&self, node: &Node) -> Option<String> {
        let revision = &self.board.as_ref()?.revision;
        let own = self
            .selected()
            .map(|(index, _)| revision.obligations[index].module);
        let scope = self.debugger.as_ref().map(|it| it.scope()).or(own);
        let value = &node.named.value;
        let mut printer = Printer::new(revision.model(), scope).with_limit(MAX_COPIED);
        // An object cannot be written as VDM, so it is copied as it is shown.
        Some(if value.has_objects() {
            node.text.clone()
        } else {
            printer.print(value)
        })
    }

    /// The value under the cursor; or else the call, the obligation or the error.
    pub(super) fn copy(&mut self) -> Option<Effect> {
        let line = self.cursor(self.focus).map(|cursor| cursor.at);
        let line = line.filter(|_| matches!(self.focus, Pane::Detail | Pane::Variables));
        let node = line.and_then(|line| self.sheet.node(line));
        let value = node.and_then(|node| Some(("value", self.whole_text(node)?)));
        let (what, text) = value.or_else(|| self.selection_as_text())?;
        self.copied(what, &text)
    }

    pub(super) fn copy_mend(&mut self) -> Option<Effect> {
        let advice = self.selected().and_then(|(_, entry)| entry.advice.as_ref());
        let Some(mend) = advice.and_then(|advice| advice.mend.as_ref()) else {
            self.say("No precondition is suggested here.");
            return None;
        };
        self.copied("precondition", &mend.clause())
    }

    fn copied(&mut self, what: &str, text: &str) -> Option<Effect> {
        self.say(format!("Copied the {what}."));
        let safe = |c| {
            if c == '\n' {
                c
            } else {
                crate::report::visible(c)
            }
        };
        Some(Effect::Copy(text.chars().map(safe).collect()))
    }

    /// What it is, and its text.
    fn selection_as_text(&self) -> Option<(&'static str, String)> {
        if let Item::Diagnostic(index) = self.outline.selected()?.item {
            return Some(("message", self.diagnostics()[index].message.clone()));
        }
        let ((index, entry), revision) = (self.selected()?, &self.board.as_ref()?.revision);
        let call = entry.example().and_then(|it| it.call.clone());
        let text = || {
            revision.obligations[index]
                .lines(revision.model())
                .join("\n")
        };
        Some(call.map_or_else(|| ("obligation", text()), |call| ("call", call)))
    }
}
