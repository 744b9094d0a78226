//! A line of text that the user is typing, with readline's keys.

use crossterm::event::KeyCode;

use super::keys::Key;

/// The most bytes that a prompt holds.
const MAX_LENGTH: usize = 1 << 16;

#[derive(Clone, Debug, Default)]
pub struct Input {
    text: String,
    /// A byte offset.
    caret: usize,
}

impl Input {
    pub fn new(text: impl Into<String>) -> Input {
        let text = text.into();
        let caret = text.len();
        Input { text, caret }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn before_caret(&self) -> &str {
        &self.text[..self.caret]
    }

    pub fn insert(&mut self, text: &str) {
        let text = text.replace(char::is_control, " ");
        if self.text.len() + text.len() <= MAX_LENGTH {
            self.text.insert_str(self.caret, &text);
            self.caret += text.len();
        }
    }

    pub fn edit(&mut self, key: Key) {
        let (before, after) = self.text.split_at(self.caret);
        let previous = self.caret - before.chars().next_back().map_or(0, char::len_utf8);
        let next = self.caret + after.chars().next().map_or(0, char::len_utf8);
        let word = before.trim_end().rfind(' ').map_or(0, |at| at + 1);
        match (key.code, key.control) {
            (KeyCode::Left, _) | (KeyCode::Char('b'), true) => self.caret = previous,
            (KeyCode::Right, _) | (KeyCode::Char('f'), true) => self.caret = next,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => self.caret = 0,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.caret = self.text.len(),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => {
                self.erase(previous, self.caret)
            }
            (KeyCode::Delete, _) | (KeyCode::Char('d'), true) => self.erase(self.caret, next),
            (KeyCode::Char('w'), true) => self.erase(word, self.caret),
            (KeyCode::Char('u'), true) => self.erase(0, self.caret),
            (KeyCode::Char('k'), true) => self.erase(self.caret, self.text.len()),
            // AltGr comes as both modifiers.
            (KeyCode::Char(c), control) if control == key.alt => self.insert(&c.to_string()),
            _ => {}
        }
    }

    fn erase(&mut self, start: usize, end: usize) {
        self.text.replace_range(start..end, "");
        self.caret = start;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn editing_goes_by_characters_and_words() {
        let mut input = Input::new("one two 値段");
        for key in ["left", "backspace", "é", "end", "!", "ctrl-a", "delete"] {
            input.edit(key.parse().unwrap());
        }
        assert_eq!(input.text(), "ne two é段!");
        for key in ["ctrl-e", "ctrl-w"] {
            input.edit(key.parse().unwrap());
        }
        assert_eq!(input.text(), "ne two ");
    }
}
