//! Turns keys and clicks into actions, and carries out those that hold everywhere.

use crossterm::event::{Event, KeyCode, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{App, Dialog, Effect, Prompt, Purpose};
use crate::tui::cursor::Cursor;
use crate::tui::keys::{Action, BINDINGS, Key, Scope};
use crate::tui::layout::{self, Pane};
use crate::tui::options::Setting;

/// How far the source scrolls sideways at a time, in columns.
const SIDEWAYS: usize = 8;
/// The columns of the source's margin in which a click sets a breakpoint.
const GUTTER: u16 = 5;

impl App {
    pub fn input(&mut self, input: Event) -> Option<Effect> {
        match input {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.touch();
                return self.press(key.into());
            }
            Event::Mouse(mouse) if self.prompt.is_none() => self.point(mouse),
            Event::Paste(text) => {
                self.prompt.as_mut()?.input.insert(&text);
                self.typed();
            }
            _ => {}
        }
        None
    }

    /// Several keys can come between two frames, and each acts on what the last one left.
    fn touch(&mut self) {
        self.settle();
        self.is_touched |= self.board.is_some();
        self.notice = None;
    }

    fn press(&mut self, key: Key) -> Option<Effect> {
        // Whatever the user has done to `quit`, there is a way out.
        let is_interrupt = key.control && key.code == KeyCode::Char('c');
        let action = self.config.keymap.action(self.scope(), key);
        let action = action.or(is_interrupt.then_some(Action::Quit));
        let is_typed = !key.control && matches!(key.code, KeyCode::Char(_));
        match (action, &self.prompt, &self.dialog) {
            (Some(Action::Suspend), ..) if !is_typed => return Some(Effect::Suspend),
            (Some(Action::Quit), ..) if key.control => self.ending = Some(Ok(())),
            (_, Some(_), _) => self.type_key(key),
            (Some(action), _, Some(_)) => self.act_in_dialog(action),
            (Some(action), ..) => return self.act(action),
            (None, ..) => {}
        }
        None
    }

    fn act(&mut self, action: Action) -> Option<Effect> {
        match action {
            Action::Edit => return self.edit(),
            Action::Copy => return self.copy(),
            Action::CopyMend => return self.copy_mend(),
            Action::Redraw => return Some(Effect::Redraw),
            Action::Suspend => return Some(Effect::Suspend),
            Action::Mouse => {
                self.config.mouse ^= true;
                let state = if self.config.mouse { "on" } else { "off" };
                self.say(format!("The mouse is {state}."));
                return Some(Effect::Mouse);
            }
            Action::Quit => self.ending = Some(Ok(())),
            Action::Help => self.dialog = Some(Dialog::Help(Cursor::default())),
            Action::Zoom => self.is_zoomed ^= true,
            Action::NextPane => self.cycle(1),
            Action::PreviousPane => self.cycle(2),
            Action::Back | Action::Leave => self.back(),
            _ => match BINDINGS[action as usize].scope {
                Scope::Triage => self.triage(action),
                Scope::Debugger => self.debug(action),
                Scope::Everywhere => self.navigate(self.focus, action),
            },
        }
        None
    }

    fn cycle(&mut self, by: usize) {
        let panes = Pane::cycle(self.debugger.is_some());
        let at = panes.iter().position(|pane| *pane == self.focus);
        self.focus = panes[(at.unwrap_or(0) + by) % panes.len()];
    }

    fn back(&mut self) {
        if std::mem::take(&mut self.is_zoomed) {
            return;
        }
        match self.focus {
            _ if self.debugger.is_some() => self.leave_debugger(),
            Pane::List => self.set_filter(""),
            _ => self.focus = Pane::List,
        }
    }

    pub(super) fn leave_debugger(&mut self) {
        if self.debugger.take().is_some() {
            self.focus = Pane::List;
            let is_its_own =
                |it: &mut Prompt| matches!(it.purpose, Purpose::Evaluate | Purpose::Arguments);
            self.prompt.take_if(is_its_own);
        }
    }

    fn debug(&mut self, action: Action) {
        let Some(debugger) = &mut self.debugger else {
            return;
        };
        match action {
            Action::Evaluate => self.ask(Purpose::Evaluate, ""),
            Action::Arguments => match debugger.recording.as_ref().map(|it| it.inputs.clone()) {
                Some(inputs) if inputs.is_empty() => self.say("This run has no inputs to edit."),
                Some(inputs) => self.ask(Purpose::Arguments, &inputs),
                None => {}
            },
            Action::Breakpoint => {
                if let Some(line) = self.source.line()
                    && !debugger.breakpoints.remove(&line)
                {
                    debugger.breakpoints.insert(line);
                }
            }
            _ => debugger.follow(action),
        }
    }

    pub(super) fn cursor(&mut self, pane: Pane) -> Option<&mut Cursor> {
        match pane {
            Pane::List => Some(&mut self.outline.cursor),
            Pane::Source => Some(&mut self.source.cursor),
            Pane::Detail => Some(&mut self.detail.cursor),
            Pane::Variables => Some(&mut self.debugger.as_mut()?.variables.cursor),
            Pane::Calls => Some(&mut self.debugger.as_mut()?.calls),
            Pane::Step => None,
        }
    }

    pub(super) fn navigate(&mut self, pane: Pane, action: Action) {
        let page = self.screen().inside(pane).map_or(1, |it| it.height.into());
        let left = &mut self.source.left;
        match (pane, action) {
            (Pane::Source, Action::Left) => *left = left.saturating_sub(SIDEWAYS),
            (Pane::Source, Action::Right) => *left += SIDEWAYS,
            (Pane::List, Action::Left | Action::Right | Action::Toggle) => self.fold_list(action),
            (Pane::Detail | Pane::Variables, Action::Left | Action::Right | Action::Toggle) => {
                self.fold_value(action);
            }
            _ => self
                .cursor(pane)
                .into_iter()
                .for_each(|it| it.follow(action, page)),
        }
    }

    fn fold_value(&mut self, action: Action) {
        let debugger = self.debugger.as_mut();
        let folds = debugger.map_or(&mut self.detail, |it| &mut it.variables);
        let Some(node) = self.sheet.node(folds.cursor.at) else {
            return;
        };
        match (action, node.is_unfolded) {
            (Action::Left | Action::Toggle, Some(true)) => folds.set(&node.path, false),
            (Action::Right | Action::Toggle, Some(false)) => folds.set(&node.path, true),
            (Action::Left, _) => {
                let depth = |line| self.sheet.node(line).map(|it| it.path.1.len() + 1);
                let parent = (0..folds.cursor.at).rfind(|it| depth(*it) == Some(node.path.1.len()));
                folds.cursor.at = parent.unwrap_or(folds.cursor.at);
            }
            _ => {}
        }
    }

    fn act_in_dialog(&mut self, action: Action) {
        let page = usize::from(self.area.height / 2);
        match (&mut self.dialog, action) {
            (_, Action::Back | Action::Leave | Action::Quit | Action::Help | Action::Options) => {
                self.dialog = None;
            }
            (Some(Dialog::Options(_)), Action::Recheck | Action::RecheckHarder) => {
                self.dialog = None;
                self.triage(action);
            }
            (Some(Dialog::Options(cursor)), Action::Left | Action::Right | Action::Toggle) => {
                Setting::all()[cursor.at].turn(&mut self.settings, action != Action::Left);
            }
            (Some(Dialog::Options(cursor) | Dialog::Help(cursor)), _) => {
                cursor.follow(action, page)
            }
            (None, _) => {}
        }
    }

    fn point(&mut self, mouse: MouseEvent) {
        let wheel = match mouse.kind {
            MouseEventKind::ScrollUp => Some(Action::Up),
            MouseEventKind::ScrollDown => Some(Action::Down),
            MouseEventKind::Down(MouseButton::Left) => None,
            _ => return,
        };
        self.touch();
        if self.dialog.is_some() {
            return self.act_in_dialog(wheel.unwrap_or(Action::Back));
        }
        let at = Position::new(mouse.column, mouse.row);
        let mut panes = self.screen().panes.into_iter();
        let Some((pane, area)) =
            panes.find(|(pane, area)| *pane != Pane::Step && area.contains(at))
        else {
            return;
        };
        self.focus = pane;
        let inside = layout::inside(area);
        match (wheel, self.cursor(pane)) {
            (Some(action), _) => self.navigate(pane, action),
            (None, Some(cursor)) if inside.contains(at) => {
                cursor.at = cursor.top + usize::from(at.y - inside.y);
                match pane {
                    Pane::List if self.selected().is_some() => {}
                    Pane::Source if at.x < inside.x + GUTTER => self.debug(Action::Breakpoint),
                    _ => self.navigate(pane, Action::Toggle),
                }
            }
            _ => {}
        }
    }
}
