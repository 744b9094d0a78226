//! Where lines come from: a line editor on a terminal, and otherwise a script.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Stdin, Take};
use std::path::PathBuf;
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::completion::Vocabulary;
use super::screen::Screen;
use crate::source::Diagnostic;

const MAX_HISTORY: usize = 1000;
/// The longest line of a script, in bytes.
const MAX_LINE: u64 = 1 << 20;
/// The size of a script's buffer. It is over that of `Stdin`'s own, which is then passed by.
const BUFFER_BYTES: usize = 64 << 10;
/// On these terminals the editor prompts on standard output, wherever that leads.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

pub struct Reader {
    editor: Option<Editor<Vocabulary, FileHistory>>,
    script: BufReader<Take<Stdin>>,
    /// The rest of a paste, or a line that one loop has read and left for another.
    pending: VecDeque<String>,
    /// A script that cannot be read is not tried again.
    has_ended: bool,
}

impl Reader {
    pub fn new() -> Reader {
        Reader {
            editor: io::stdin().is_terminal().then(editor).flatten(),
            script: BufReader::with_capacity(BUFFER_BYTES, io::stdin().take(u64::MAX)),
            pending: VecDeque::new(),
            has_ended: false,
        }
    }

    /// A reader only if a person is at both ends.
    pub fn at_terminal() -> Option<Reader> {
        let reader = io::stdout().is_terminal().then(Reader::new);
        reader.filter(Reader::is_interactive)
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub fn vocabulary(&mut self) -> Option<&mut Vocabulary> {
        self.editor.as_mut()?.helper_mut()
    }

    pub fn put_back(&mut self, line: String) {
        self.pending.push_front(line);
    }

    /// The next line that is neither blank nor a comment, or `None` at the end of the input.
    pub fn line(&mut self, prompt: &str, screen: &Screen) -> Result<Option<String>, Diagnostic> {
        if screen.is_interrupted() {
            self.pending.clear();
        }
        if screen.is_closed() {
            self.stop_waiting();
        }
        while self.pending.is_empty() && !self.has_ended {
            let text = match &mut self.editor {
                Some(editor) => typed(editor, prompt),
                None => scripted(&mut self.script),
            };
            let text = text.map_err(|error| {
                self.has_ended = true;
                Diagnostic::error(None, format!("cannot read the commands: {error}"))
            })?;
            let Some(text) = text else { break };
            let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
            let commands = lines.filter(|it| !it.is_empty() && !it.starts_with("--"));
            self.pending.extend(commands.map(String::from));
        }
        screen.calm();
        Ok(self.pending.pop_front())
    }

    /// Once nobody reads the output, a script still earns its exit code. But its input may never
    /// end, so only what has arrived by now is run.
    fn stop_waiting(&mut self) {
        self.has_ended |= self.is_interactive();
        #[cfg(unix)]
        let arrived = rustix::io::ioctl_fionread(io::stdin()).unwrap_or_default();
        #[cfg(not(unix))]
        let arrived = 0;
        let input = self.script.get_mut();
        input.set_limit(input.limit().min(arrived));
    }
}

/// Where the editor draws. `None` if that could only be in redirected output.
fn canvas() -> Option<Behavior> {
    if io::stdout().is_terminal() {
        return Some(Behavior::Stdio);
    }
    let name = env::var("TERM").unwrap_or_default().to_lowercase();
    let terminal = fs::File::options().read(true).write(true).open("/dev/tty");
    (terminal.is_ok() && !PLAIN_TERMINALS.contains(&&*name)).then_some(Behavior::PreferTerm)
}

fn editor() -> Option<Editor<Vocabulary, FileHistory>> {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .behavior(canvas()?);
    let config = config.max_history_size(MAX_HISTORY).ok()?.build();
    let mut editor = Editor::with_config(config).ok()?;
    editor.set_helper(Some(Vocabulary::default()));
    // A history is a comfort, and the lack of one is no reason to stop.
    if let Some(file) = history_file() {
        _ = file.parent().map(fs::create_dir_all);
        _ = editor.load_history(&file);
    }
    Some(editor)
}

fn history_file() -> Option<PathBuf> {
    let named = env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let state = match named.filter(|it| it.is_absolute()) {
        Some(named) => named,
        None => env::home_dir()?.join(".local/state"),
    };
    Some(state.join("vdmqc/history"))
}

fn typed(editor: &mut Editor<Vocabulary, FileHistory>, prompt: &str) -> io::Result<Option<String>> {
    match editor.readline(prompt) {
        Ok(text) => {
            for line in text.lines() {
                _ = editor.add_history_entry(line.trim());
            }
            _ = history_file().map(|file| editor.append_history(&file));
            Ok(Some(text))
        }
        Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
        Err(ReadlineError::Eof) => Ok(None),
        // A key in another encoding costs the line only.
        Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
            Ok(Some(String::new()))
        }
        Err(error) => Err(io::Error::other(error)),
    }
}

fn scripted(script: &mut impl BufRead) -> io::Result<Option<String>> {
    let (mut input, mut bytes) = (script.take(MAX_LINE + 1), Vec::new());
    match input.read_until(b'\n', &mut bytes)? as u64 {
        0 => Ok(None),
        1..=MAX_LINE => String::from_utf8(bytes)
            .map(Some)
            .map_err(|_| io::Error::other("a line is not UTF-8")),
        _ => Err(io::Error::other(format!(
            "a line has over {MAX_LINE} bytes"
        ))),
    }
}
