//! Runs a program in a pseudo-terminal, and waits for what its screen shows.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vt100::Screen;

use crate::program::Folder;

pub const VDMQC: &str = env!("CARGO_BIN_EXE_vdmqc");
pub const ENTER: &str = "\r";
pub const ESCAPE: &str = "\x1b";
pub const DOWN: &str = "\x1b[B";
pub const UP: &str = "\x1b[A";

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const FRAME_START: &[u8] = b"\x1b[?2026h";
const FRAME_END: &[u8] = b"\x1b[?2026l";

pub struct Terminal {
    master: Box<dyn MasterPty>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    shared: Arc<(Mutex<Display>, Condvar)>,
}

pub struct Display {
    parser: vt100::Parser<Clipboard>,
    /// All that the program has written.
    pub bytes: Vec<u8>,
    /// How many of the bytes are on the screen. A frame is shown only once it is whole.
    shown: usize,
    pub frames: usize,
    /// When the last bytes came.
    pub updated: Instant,
    is_closed: bool,
}

/// What was last copied, in base 64.
#[derive(Default)]
struct Clipboard(String);

impl vt100::Callbacks for Clipboard {
    fn copy_to_clipboard(&mut self, _: &mut Screen, _: &[u8], data: &[u8]) {
        self.0 = String::from_utf8_lossy(data).into();
    }
}

impl Display {
    pub fn screen(&self) -> &Screen {
        self.parser.screen()
    }

    pub fn clipboard(&self) -> &str {
        &self.parser.callbacks().0
    }

    pub fn text(&self) -> String {
        let rows = self.screen().rows(0, self.screen().size().1.get());
        rows.map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    fn receive(&mut self, bytes: &[u8]) {
        self.updated = Instant::now();
        self.bytes.extend(bytes);
        let new = &self.bytes[self.shown..];
        let last = |mark: &[u8]| new.windows(mark.len()).rposition(|it| it == mark);
        let unfinished = last(FRAME_START).filter(|start| Some(*start) > last(FRAME_END));
        let cut_mark = (1..FRAME_START.len()).find(|n| new.ends_with(&FRAME_START[..*n]));
        let whole = &new[..unfinished.unwrap_or(new.len() - cut_mark.unwrap_or(0))];
        self.frames += whole
            .windows(FRAME_END.len())
            .filter(|it| *it == FRAME_END)
            .count();
        self.parser.process(whole);
        self.shown += whole.len();
    }
}

/// A program with nothing of the user's in its environment. Its configuration is in `.config`.
pub fn command(program: impl AsRef<OsStr>, folder: &Path) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    command.cwd(folder);
    for name in ["NO_COLOR", "VISUAL", "EDITOR", "ENV"] {
        command.env_remove(name);
    }
    command.env("XDG_CONFIG_HOME", folder.join(".config"));
    command.env("TERM", "xterm-256color");
    command.env("VDMQC_SOLVER", "none");
    command
}

pub fn dashboard(folder: &Folder, arguments: &[&str]) -> CommandBuilder {
    let mut command = command(VDMQC, &folder.path(""));
    command.args(arguments);
    command
}

fn size((cols, rows): (u16, u16)) -> PtySize {
    PtySize {
        rows,
        cols,
        ..PtySize::default()
    }
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

impl Terminal {
    /// The dashboard on `model.vdmsl`, once it has checked everything.
    pub fn open(folder: &Folder) -> Terminal {
        Terminal::checked(dashboard(folder, &["model.vdmsl"]), (100, 30))
    }

    pub fn checked(command: CommandBuilder, size: (u16, u16)) -> Terminal {
        let terminal = Terminal::start(command, size);
        terminal.see(" done\n");
        terminal
    }

    pub fn start(command: CommandBuilder, (columns, rows): (u16, u16)) -> Terminal {
        let pair = native_pty_system().openpty(size((columns, rows))).unwrap();
        let child = pair.slave.spawn_command(command).unwrap();
        let clipboard = Clipboard::default();
        let display = Display {
            parser: vt100::Parser::new_with_callbacks(cells(rows), cells(columns), 0, clipboard),
            bytes: Vec::new(),
            shown: 0,
            frames: 0,
            updated: Instant::now(),
            is_closed: false,
        };
        let shared = Arc::new((Mutex::new(display), Condvar::new()));
        let (mut output, theirs) = (pair.master.try_clone_reader().unwrap(), shared.clone());
        thread::spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                theirs.0.lock().unwrap().receive(&buffer[..count]);
                theirs.1.notify_all();
            }
            theirs.0.lock().unwrap().is_closed = true;
            theirs.1.notify_all();
        });
        Terminal {
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            shared,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Clicks on the first place where the screen shows some text.
    pub fn click(&mut self, text: &str) -> &mut Terminal {
        let (column, row) = self.place(text);
        let at = format!("\x1b[<0;{};{}", column + 1, row + 1);
        self.press(&format!("{at}M{at}m"))
    }

    /// The column and row of some text, on a row with no wide characters before it.
    pub fn place(&self, text: &str) -> (u16, u16) {
        let screen = self.see(text);
        let mut rows = screen.lines().zip(0..);
        let found = rows.find_map(|(line, row)| Some((line.split_once(text)?.0, row)));
        let (before, row) = found.unwrap();
        (before.chars().count() as u16, row)
    }

    pub fn cell(&self, text: &str) -> vt100::Cell {
        let (column, row) = self.place(text);
        self.display().screen().cell(row, column).unwrap().clone()
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Terminal {
        self.display().parser.set_size(cells(rows), cells(columns));
        self.master.resize(size((columns, rows))).unwrap();
        self
    }

    pub fn display(&self) -> MutexGuard<'_, Display> {
        self.shared.0.lock().unwrap()
    }

    /// Gives the screen's text at the moment that the test holds.
    #[track_caller]
    pub fn wait(&self, what: &str, test: impl Fn(&Display) -> bool) -> String {
        let is_open = |display: &mut Display| !test(display) && !display.is_closed;
        let waited = self
            .shared
            .1
            .wait_timeout_while(self.display(), PATIENCE, is_open);
        let (display, _) = waited.unwrap();
        let (holds, text) = (test(&display), display.text());
        drop(display);
        assert!(holds, "the screen never showed {what}:\n{text}");
        text
    }

    /// Waits for some text. A run of blanks on the screen counts as one.
    #[track_caller]
    pub fn see(&self, text: &str) -> String {
        self.wait(&format!("`{text}`"), |it| shows(&it.text(), text))
    }

    #[track_caller]
    pub fn see_no(&self, text: &str) -> String {
        self.wait(&format!("no `{text}`"), |it| !shows(&it.text(), text))
    }

    /// Waits until the source has a keyword in the default theme's colour.
    pub fn see_colours(&self) {
        self.wait("colours", |it| {
            let row = |row| (40..99).flat_map(move |at| it.screen().cell(row, at));
            (2..10)
                .flat_map(row)
                .any(|cell| cell.fgcolor() == vt100::Color::Idx(5))
        });
    }

    pub fn process_id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Whether the terminal is as a shell expects it.
    pub fn is_sound(&self) -> bool {
        let display = self.display();
        let screen = display.screen();
        let modes = format!("{:?}", self.master.get_termios().unwrap().local_flags);
        modes.contains("ICANON")
            && !screen.alternate_screen()
            && !screen.hide_cursor()
            && !screen.bracketed_paste()
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }

    /// Waits until no process has the terminal open, checks it, and gives the exit code.
    #[track_caller]
    pub fn end(&mut self) -> u32 {
        self.wait("the end of the program", |display| display.is_closed);
        assert!(self.is_sound(), "the terminal was not restored");
        self.child.wait().unwrap().exit_code()
    }
}

pub fn shows(screen: &str, text: &str) -> bool {
    let words = screen.split(' ').filter(|word| !word.is_empty());
    screen.contains(text) || words.collect::<Vec<_>>().join(" ").contains(text)
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            _ = self.child.kill();
            _ = self.child.wait();
        }
    }
}
