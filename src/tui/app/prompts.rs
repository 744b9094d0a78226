//! The questions that the footer asks, and what their answers do.

use crossterm::event::KeyCode;

use super::{App, Prompt, Purpose};
use crate::tui::keys::{Action, Key};
use crate::tui::layout::Pane;
use crate::tui::prompt::Input;

impl App {
    pub(super) fn ask(&mut self, purpose: Purpose, text: &str) {
        let input = Input::new(text);
        self.prompt = Some(Prompt { purpose, input });
    }

    pub(super) fn type_key(&mut self, key: Key) {
        match key.code {
            KeyCode::Enter => self.answer(),
            KeyCode::Esc => {
                if let Some(Purpose::Filter(before)) = self.prompt.take().map(|it| it.purpose) {
                    self.set_filter(&before);
                }
            }
            KeyCode::Up if self.debugger.is_none() => self.navigate(Pane::List, Action::Up),
            KeyCode::Down if self.debugger.is_none() => self.navigate(Pane::List, Action::Down),
            _ => {
                self.prompt.iter_mut().for_each(|it| it.input.edit(key));
                self.typed();
            }
        }
    }

    /// The filter acts as it is typed.
    pub(super) fn typed(&mut self) {
        let prompt = self.prompt.as_ref();
        let prompt = prompt.filter(|it| matches!(it.purpose, Purpose::Filter(_)));
        if let Some(text) = prompt.map(|it| it.input.text().to_owned()) {
            self.set_filter(&text);
        }
    }

    fn answer(&mut self) {
        self.typed();
        let is_faulty = self.notice.is_some();
        let Some(Prompt { purpose, input }) = self.prompt.take_if(|_| !is_faulty) else {
            return;
        };
        let text = input.text().trim().to_owned();
        match (purpose, &self.debugger) {
            (Purpose::Note(identity), _) => self.write_accepted(identity, Some(text)),
            (_, _) if text.is_empty() => {}
            (Purpose::Evaluate, Some(debugger)) => debugger.evaluate(text),
            (Purpose::Arguments, Some(debugger)) => debugger.assign(text),
            _ => {}
        }
    }
}
