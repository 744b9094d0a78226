//! Where lines come from: a line editor on a terminal, and otherwise a script.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Vocabulary;
use crate::source::Diagnostic;

const MAX_HISTORY: usize = 1000;
/// The longest line of a script, in bytes.
const MAX_LINE: u64 = 1 << 20;

pub struct Reader {
    editor: Option<Editor<Vocabulary, FileHistory>>,
    /// A line that one loop has read and left for another.
    pending: Option<String>,
    /// A script that cannot be read is not tried again.
    has_ended: bool,
}

impl Reader {
    pub fn new() -> Reader {
        Reader {
            editor: io::stdin().is_terminal().then(editor).flatten(),
            pending: None,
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
        self.pending = Some(line);
    }

    /// The next line that is neither blank nor a comment, or `None` at the end of the input.
    pub fn line(&mut self, prompt: &str) -> Result<Option<String>, Diagnostic> {
        while self.pending.is_none() && !self.has_ended {
            let line = match &mut self.editor {
                Some(editor) => typed(editor, prompt),
                None => scripted(),
            };
            let line = line.map_err(|error| {
                self.has_ended = true;
                Diagnostic::error(None, format!("cannot read the commands: {error}"))
            })?;
            let Some(line) = line else { break };
            let line = line.trim_start_matches('\u{feff}').trim();
            if !line.is_empty() && !line.starts_with("--") {
                self.pending = Some(line.to_owned());
            }
        }
        Ok(self.pending.take())
    }
}

fn editor() -> Option<Editor<Vocabulary, FileHistory>> {
    let config = Config::builder().completion_type(CompletionType::List);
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
        Ok(line) => {
            _ = editor.add_history_entry(line.trim());
            _ = history_file().map(|file| editor.append_history(&file));
            Ok(Some(line))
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

fn scripted() -> io::Result<Option<String>> {
    let (mut input, mut bytes) = (io::stdin().lock().take(MAX_LINE + 1), Vec::new());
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
