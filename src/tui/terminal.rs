//! Takes the terminal over, and gives it back after any exit or panic.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{panic, thread};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{
    self, BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{cursor, execute, queue};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::paint;

/// Reports buttons and the wheel. Crossterm's own command also asks for every movement, which
/// would wake an idle dashboard.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

/// The panic hook must know this too.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub struct Terminal {
    /// The screen and its caret, if they are known.
    shown: Option<(Buffer, Option<Position>)>,
}

impl Terminal {
    /// From now on a panic on this thread gives the terminal back before it is reported. One on
    /// another thread prints nothing: whoever started that thread reports it.
    pub fn open(mouse: bool) -> io::Result<Terminal> {
        let (owner, report) = (thread::current().id(), panic::take_hook());
        panic::set_hook(Box::new(move |panic| {
            if thread::current().id() == owner {
                give_back();
                report(panic);
            }
        }));
        let mut terminal = Terminal { shown: None };
        terminal.take(mouse)?;
        Ok(terminal)
    }

    /// Takes the terminal, again if need be. The next frame is drawn in full.
    pub fn take(&mut self, mouse: bool) -> io::Result<()> {
        IS_TAKEN.store(true, Ordering::SeqCst);
        // Crossterm skips the change if it believes that the mode is raw already.
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        self.forget();
        self.set_mouse(mouse)
    }

    pub fn release(&mut self) {
        give_back();
    }

    pub fn area(&self) -> io::Result<Rect> {
        let (width, height) = terminal::size()?;
        Ok(Rect::new(0, 0, width, height))
    }

    /// Has the next frame drawn in full.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    /// Writes nothing if nothing has changed.
    pub fn show(&mut self, screen: Buffer, caret: Option<Position>) -> io::Result<()> {
        let mut frame = Vec::new();
        queue!(frame, BeginSynchronizedUpdate, cursor::Hide)?;
        let known = self.shown.take().filter(|(old, _)| old.area == screen.area);
        let is_known = known.is_some();
        if !is_known {
            queue!(frame, SetAttribute(Attribute::Reset), Clear(ClearType::All))?;
        }
        let (old, old_caret) = known.unwrap_or_else(|| (Buffer::empty(screen.area), None));
        let difference = paint::difference(&old, &screen);
        self.shown = Some((screen, caret));
        if is_known && difference.is_empty() && caret == old_caret {
            return Ok(());
        }
        frame.extend(difference.bytes());
        if let Some(Position { x, y }) = caret {
            queue!(frame, cursor::MoveTo(x, y), cursor::Show)?;
        }
        queue!(frame, EndSynchronizedUpdate)?;
        write(&frame)
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        write(if is_on { MOUSE_ON } else { MOUSE_OFF }.as_bytes())
    }

    /// Uses OSC 52, which works through SSH.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

fn write(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(bytes)?;
    output.flush()
}

/// After a hang-up there is no terminal to restore, so errors are dropped.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        _ = write(MOUSE_OFF.as_bytes());
        // Whoever sees the shell's screen again may type at once.
        _ = terminal::disable_raw_mode();
        _ = execute!(
            io::stdout(),
            DisableBracketedPaste,
            LeaveAlternateScreen,
            cursor::Show
        );
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    const AS_CHILD: &str = "VDMQC_TEST_PANICS";

    /// Runs itself again in a pseudo-terminal, where it panics on a worker and then at home.
    #[test]
    fn a_panic_is_reported_on_a_sound_terminal_and_a_workers_is_silent() {
        if std::env::var_os(AS_CHILD).is_some() {
            let _terminal = Terminal::open(true).unwrap();
            _ = thread::spawn(|| panic!("in a worker")).join();
            panic!("at home, raw: {}", terminal::is_raw_mode_enabled().unwrap());
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "a_panic_is_reported_on_a_sound_terminal"]);
        command.env(AS_CHILD, "1");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut output = Vec::new();
        _ = pair
            .master
            .try_clone_reader()
            .unwrap()
            .read_to_end(&mut output);
        assert!(!child.wait().unwrap().success());

        let output = String::from_utf8_lossy(&output);
        let (_, after) = output.split_once("\x1b[?1049l").unwrap();
        assert!(after.contains("at home, raw: true\r\n"), "{output}");
        assert!(!output.contains("in a worker"), "{output}");
    }
}
