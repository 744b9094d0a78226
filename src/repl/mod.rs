//! The command line of the QuickCheck paper: at a prompt, from a script, or one command at a time.

mod commands;
mod completion;
mod debugger;
mod evaluate;
mod inspect;
mod options;
mod quickcheck;
mod reader;
mod screen;
mod shell;
mod transcript;

use std::path::PathBuf;

pub use options::{takes_value, usage};

use crate::check::Status;
use crate::config::Config;
use crate::console::{Console, Exit};
use crate::load::{self, LoadError, Loaded};
use crate::report;
use reader::Reader;
use screen::Screen;
use shell::{Next, Shell};

/// Makes the libraries that `print` is most often used with a part of the model.
const LIBRARIES: &str = "MATH`, IO`, VDMUtil`";

/// Where the model and its settings come from. Both are read again by `reload`.
pub struct Origin<'a> {
    pub paths: &'a [PathBuf],
    pub options: load::Options,
    pub config: &'a dyn Fn() -> Config,
}

impl Origin<'_> {
    fn open(&self) -> Result<(Loaded, Config), Exit> {
        Ok((self.load()?, (self.config)()))
    }

    fn load(&self) -> Result<Loaded, LoadError> {
        let loaded = load::load_for(LIBRARIES, self.paths, &self.options)?;
        match loaded.has_errors() {
            // A library that the model never asked for must not be the cause.
            true => load::load(self.paths, &self.options),
            false => Ok(loaded),
        }
    }
}

/// Takes commands from the terminal or from a script, until they end.
pub fn run(origin: &Origin) -> Result<Exit, Exit> {
    let (mut loaded, mut config) = origin.open()?;
    let (screen, mut reader) = (Screen::default(), Reader::new());
    if reader.is_interactive() {
        screen.catch_interrupts();
    }
    let mut default = None;
    loop {
        let console = Console::new(&loaded.root, screen.interrupt());
        let mut shell = Shell::new(&loaded, config.settings, &console, &screen);
        shell.begin(default.as_deref(), &mut reader);
        let reloaded = loop {
            match shell.converse(&mut reader) {
                Next::Quit if reader.is_interactive() => return Ok(Exit::Well),
                Next::Quit => return Ok(screen.exit()),
                Next::Reload => match origin.open() {
                    Ok(reloaded) => break reloaded,
                    Err(exit) => screen.note(exit),
                },
            }
        };
        default = Some(shell.default_name().to_owned());
        drop(shell);
        (loaded, config) = reloaded;
    }
}

/// `qc` from the shell, where it covers all modules and fails a build as `check` does.
pub fn quickcheck(origin: &Origin, words: &[String]) -> Result<Exit, Exit> {
    once(origin, |shell, fail_on| {
        shell.fail_on = fail_on;
        shell.quickcheck(words, None)
    })
}

/// `qr` from the shell, which checks the obligation first. On a terminal, the debugger follows.
pub fn qcrun(origin: &Origin, words: &[String]) -> Result<Exit, Exit> {
    once(origin, |shell, _| {
        let index = shell.check_one(words)?;
        let mut reader = Reader::at_terminal();
        if reader.is_some() {
            shell.screen.catch_interrupts();
        }
        shell.run_example(index, reader.as_mut())
    })
}

fn once(
    origin: &Origin,
    command: impl FnOnce(&mut Shell, Vec<Status>) -> shell::Done,
) -> Result<Exit, Exit> {
    let (loaded, config) = origin.open()?;
    let screen = Screen::default();
    let console = Console::new(&loaded.root, screen.interrupt());
    if loaded.has_errors() {
        screen.refuse(report::errors(&loaded));
    }
    let mut shell = Shell::new(&loaded, config.settings, &console, &screen);
    let done = command(&mut shell, config.fail_on);
    screen.settle(done);
    Ok(screen.exit())
}
