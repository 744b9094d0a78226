//! The commands that write shell completions and man pages from the arguments' definitions.

use std::fs;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::{Exit, output};
use crate::source::Diagnostic;

pub fn completions(shell: Shell) -> Exit {
    let mut program = Arguments::command();
    let name = program.get_name().to_owned();
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, name, &mut script);
    output::finish(String::from_utf8_lossy(&script), Exit::Well)
}

/// Prints the program's page, or writes that and each command's page into a folder.
pub fn man(folder: Option<&Path>) -> Exit {
    let program = Arguments::command().disable_help_subcommand(true);
    let mut page = Vec::new();
    let written = match folder {
        Some(folder) => {
            fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(program, folder))
        }
        None => Man::new(program).render(&mut page),
    };
    match written {
        Ok(()) => output::finish(String::from_utf8_lossy(&page), Exit::Well),
        Err(error) => {
            let place = folder.map(|it| format!(" in `{}`", it.display()));
            let place = place.unwrap_or_default();
            let message = format!("cannot write the man pages{place}: {error}");
            output::refuse(&Diagnostic::error(None, message))
        }
    }
}
