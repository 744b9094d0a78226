//! The one table of key bindings. It drives dispatch, the footer, the help and the docs.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// Where a binding holds. The narrower wins where two share a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Triage,
    Debugger,
    Everywhere,
}

impl Scope {
    pub const ALL: [Scope; 3] = [Scope::Triage, Scope::Debugger, Scope::Everywhere];

    pub fn title(self) -> &'static str {
        match self {
            Scope::Triage => "Obligations",
            Scope::Debugger => "Debugger",
            Scope::Everywhere => "Everywhere",
        }
    }
}

pub struct Binding {
    pub action: Action,
    pub scope: Scope,
    /// What the user's configuration calls it.
    pub name: &'static str,
    keys: &'static str,
    /// Its label in the footer; empty if it is not shown there.
    pub hint: &'static str,
    pub help: &'static str,
}

macro_rules! bindings {
    ($($scope:ident { $($action:ident $name:literal $keys:literal $hint:literal $help:literal,)* })*) => {
        /// What a key asks for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action {
            $($($action,)*)*
        }

        /// In the order of [`Action`].
        pub const BINDINGS: &[Binding] = &[$($(Binding {
            action: Action::$action,
            scope: Scope::$scope,
            name: $name,
            keys: $keys,
            hint: $hint,
            help: $help,
        },)*)*];
    };
}

bindings! {
    Triage {
        Filter          "filter"           "/"               "filter"       "Filter the list",
        NextFailure     "next-failure"     "n"               "next failure" "Go to the next failure or error",
        PreviousFailure "previous-failure" "N"               ""             "Go to the previous failure or error",
        Debug           "debug"            "d"               "debug"        "Step through the example",
        Cancel          "cancel"           "c"               "cancel"       "Stop checking",
        Recheck         "recheck"          "r"               "recheck"      "Recheck all that the filter shows",
        RecheckHarder   "recheck-harder"   "R"               ""             "The same, ten times harder",
        RecheckSelected "recheck-selected" "."               ""             "Recheck the selection",
        SelectedHarder  "selected-harder"  ">"               ""             "The same, ten times harder",
        Accept          "accept"           "a"               "accept"       "Accept a failure, or take that back",
        CopyMend        "copy-fix"         "Y"               ""             "Copy the suggested precondition",
        Options         "options"          "o"               ""             "Set strategies, size and timeout",
        Sort            "sort"             "s"               ""             "Sort by place, status or time",
        FoldAll         "fold-all"         "-"               ""             "Fold every group",
        UnfoldAll       "unfold-all"       "+ ="             ""             "Unfold every group",
    }
    Debugger {
        StepIn          "step-in"          "s i"             "step"         "Step into the next expression",
        StepOver        "step-over"        "n"               "over"         "Step over this expression",
        StepOut         "step-out"         "o"               "out"          "Step out of this call",
        StepBack        "step-back"        "p backspace"     "back"         "Step backwards",
        ToEnd           "to-failure"       "f"               "to failure"   "Run to the failure, or the end",
        Continue        "continue"         "c"               ""             "Run to the next breakpoint",
        Reverse         "reverse"          "C"               ""             "Run back to the last breakpoint",
        Restart         "restart"          "r"               ""             "Go back to the first step",
        Breakpoint      "breakpoint"       "b"               "breakpoint"   "Set or clear a breakpoint on the line",
        Evaluate        "evaluate"         "x :"             "evaluate"     "Evaluate an expression in the frame",
        Arguments       "arguments"        "a"               "arguments"    "Edit the inputs, and run again",
        Leave           "leave"            "q esc"           "leave"        "Leave the debugger",
    }
    Everywhere {
        Up              "up"               "up k"            ""             "Move up",
        Down            "down"             "down j"          ""             "Move down",
        Left            "left"             "left h"          ""             "Fold, or scroll left",
        Right           "right"            "right l"         ""             "Unfold, or scroll right",
        Toggle          "toggle"           "enter space"     ""             "Fold or unfold; open an obligation",
        PageUp          "page-up"          "pageup ctrl-u"   ""             "Move up a page",
        PageDown        "page-down"        "pagedown ctrl-d" ""             "Move down a page",
        First           "first"            "home g"          ""             "Go to the top",
        Last            "last"             "end G"           ""             "Go to the bottom",
        Edit            "edit"             "e"               "edit"         "Open the editor at the line",
        Copy            "copy"             "y"               "copy"         "Copy the call, or the chosen value",
        NextPane        "next-pane"        "tab"             "pane"         "Go to the next pane",
        PreviousPane    "previous-pane"    "backtab"         ""             "Go to the previous pane",
        Zoom            "zoom"             "z"               "zoom"         "Give the pane the whole screen",
        Back            "back"             "esc"             ""             "Close, unzoom, or clear the filter",
        Mouse           "mouse"            "M"               ""             "Turn the mouse off or on",
        Redraw          "redraw"           "ctrl-l"          ""             "Draw the screen again",
        Suspend         "suspend"          "ctrl-z"          ""             "Suspend to the shell",
        Help            "help"             "?"               "keys"         "Show these keys",
        Quit            "quit"             "q ctrl-c"        "quit"         "Quit",
    }
}

const NAMED_KEYS: [(&str, KeyCode); 16] = [
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("enter", KeyCode::Enter),
    ("space", KeyCode::Char(' ')),
    ("tab", KeyCode::Tab),
    ("backtab", KeyCode::BackTab),
    ("esc", KeyCode::Esc),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("insert", KeyCode::Insert),
];

/// A key with its modifiers. Shift is part of the character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    pub control: bool,
    pub alt: bool,
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Key {
        Key {
            code: event.code,
            control: event.modifiers.contains(KeyModifiers::CONTROL),
            alt: event.modifiers.contains(KeyModifiers::ALT),
        }
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Key, String> {
        let rest = text.strip_prefix("ctrl-");
        let (control, rest) = (rest.is_some(), rest.unwrap_or(text));
        let name = rest.strip_prefix("alt-");
        let (alt, name) = (name.is_some(), name.unwrap_or(rest));
        let named = NAMED_KEYS.iter().find(|(known, _)| *known == name);
        let number = name.strip_prefix('f').and_then(|n| n.parse().ok());
        let code = (named.map(|(_, code)| *code))
            .or(number.filter(|n| (1..=24).contains(n)).map(KeyCode::F))
            .or(name.parse().ok().map(KeyCode::Char))
            .ok_or(format!(
                "`{text}` is not a key, such as `x`, `ctrl-x`, `enter` or `f5`"
            ))?;
        Ok(Key { code, control, alt })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.control { "ctrl-" } else { "" })?;
        f.write_str(if self.alt { "alt-" } else { "" })?;
        let named = NAMED_KEYS.iter().find(|(_, code)| *code == self.code);
        match (named, self.code) {
            (Some((name, _)), _) => f.write_str(name),
            (None, KeyCode::F(number)) => write!(f, "f{number}"),
            (None, code) => code.fmt(f),
        }
    }
}

/// The keys of each action, after the user's changes.
#[derive(Clone, Debug)]
pub struct Keymap(Vec<Vec<Key>>);

impl Default for Keymap {
    fn default() -> Keymap {
        let keys = |binding: &Binding| binding.keys.split(' ').flat_map(str::parse).collect();
        Keymap(BINDINGS.iter().map(keys).collect())
    }
}

impl Keymap {
    pub fn keys(&self, action: Action) -> &[Key] {
        &self.0[action as usize]
    }

    /// The action's first key, for a hint.
    pub fn label(&self, action: Action) -> String {
        let first = self.keys(action).first();
        first.map(Key::to_string).unwrap_or_default()
    }

    pub fn action(&self, scope: Scope, key: Key) -> Option<Action> {
        let mut bindings = BINDINGS.iter().filter(|it| overlap(it.scope, scope));
        let found = bindings.find(|it| self.keys(it.action).contains(&key));
        found.map(|binding| binding.action)
    }

    /// Gives an action these keys alone, and takes them from the actions that would hide it.
    pub fn bind(&mut self, binding: &Binding, keys: Vec<Key>) {
        let is_rival =
            |it: &&Binding| overlap(it.scope, binding.scope) || binding.scope == Scope::Everywhere;
        for rival in BINDINGS.iter().filter(is_rival) {
            self.0[rival.action as usize].retain(|key| !keys.contains(key));
        }
        self.0[binding.action as usize] = keys;
    }
}

fn overlap(own: Scope, current: Scope) -> bool {
    own == current || own == Scope::Everywhere
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_parses_and_reaches_its_action() {
        let keymap = Keymap::default();
        for binding in BINDINGS {
            for name in binding.keys.split(' ') {
                let key: Key = name.parse().unwrap();
                assert_eq!(key.to_string(), name);
                assert_eq!(keymap.action(binding.scope, key), Some(binding.action));
            }
        }
    }

    #[test]
    fn a_rebound_key_leaves_its_old_action() {
        let mut keymap = Keymap::default();
        let key: Key = "n".parse().unwrap();
        keymap.bind(&BINDINGS[Action::Down as usize], vec![key]);
        assert_eq!(keymap.action(Scope::Debugger, key), Some(Action::Down));
        assert_eq!(keymap.action(Scope::Triage, "j".parse().unwrap()), None);
    }

    #[test]
    fn the_docs_list_every_binding() {
        let docs = include_str!("../../docs/dashboard.md");
        for scope in Scope::ALL {
            let mut table = format!("| {} | Does | Action |\n|---|---|---|\n", scope.title());
            for it in BINDINGS.iter().filter(|it| it.scope == scope) {
                let keys = it.keys.replace(' ', "` `");
                table += &format!("| `{keys}` | {} | `{}` |\n", it.help, it.name);
            }
            assert!(docs.contains(&table), "docs/dashboard.md needs:\n{table}");
        }
    }
}
