//! Takes the terminal over, and gives it back after any exit or panic.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{panic, thread};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{
    self, BeginSynchronizedUpdate, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{cursor, execute, queue};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;

/// Reports buttons and the wheel. Crossterm's own command also asks for every movement, which
/// would wake an idle dashboard.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";
/// Large enough for a frame to go out in one write.
const BUFFER_BYTES: usize = 1 << 16;

/// The panic hook must know this too.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub struct Terminal(ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>);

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
        let output = BufWriter::with_capacity(BUFFER_BYTES, io::stdout());
        let mut terminal = Terminal(ratatui::Terminal::new(CrosstermBackend::new(output))?);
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
        self.set_mouse(mouse)?;
        let area = self.area()?;
        self.0.resize(area)
    }

    pub fn release(&mut self) {
        give_back();
    }

    pub fn area(&self) -> io::Result<Rect> {
        Ok(self.0.size()?.into())
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        queue!(self.0.backend_mut(), BeginSynchronizedUpdate)?;
        self.0.draw(draw)?;
        execute!(self.0.backend_mut(), EndSynchronizedUpdate)
    }

    pub fn set_mouse(&mut self, is_on: bool) -> io::Result<()> {
        let mut output = io::stdout();
        output.write_all(if is_on { MOUSE_ON } else { MOUSE_OFF }.as_bytes())?;
        output.flush()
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

/// After a hang-up there is no terminal to restore, so errors are dropped.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let mut output = io::stdout();
        _ = output.write_all(MOUSE_OFF.as_bytes());
        _ = execute!(
            output,
            DisableBracketedPaste,
            LeaveAlternateScreen,
            cursor::Show
        );
        _ = terminal::disable_raw_mode();
    }
}
