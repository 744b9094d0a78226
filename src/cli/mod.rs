//! The command line: reads the arguments, runs one command, and gives the exit code.

mod arguments;
mod check;
mod eval;
mod focus;
mod manual;
mod paper;
mod progress;
mod reporting;
mod strategies;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::{env, thread};

use clap::Parser;

use crate::config::Config;
use crate::console::{Exit, output};
use crate::eval::STACK_BYTES;
use crate::load::{self, LoadError, Loaded};
use crate::source::{Diagnostic, Sources};
use crate::{lsp, pog, repl, report, tui};
use arguments::{Arguments, Command, Effort, Input, Look};
use reporting::{Format, Reporting};

/// Runs the `vdmqc` program with the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let command = thread::Builder::new().stack_size(STACK_BYTES);
    let exit = match command.spawn(|| dispatch(arguments)) {
        Ok(command) => command
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            let message = format!("cannot reserve {} MB of stack: {error}", STACK_BYTES >> 20);
            output::refuse(&Diagnostic::error(None, message))
        }
    };
    ExitCode::from(exit as u8)
}

fn dispatch(arguments: Arguments) -> Exit {
    let ended = match arguments.command {
        Some(Command::Check {
            reporting,
            focus,
            input,
            effort,
        }) => check::check(&input, &effort, &focus, &reporting),
        Some(Command::Pog { format, input }) => check::pog(&input, format),
        Some(Command::Typecheck(input)) => typecheck(&input),
        Some(Command::Eval { expression, input }) => eval::eval(&input, &expression),
        Some(Command::Replay {
            number,
            input,
            effort,
        }) => check::replay(&input, &effort, number),
        Some(Command::Repl { input, effort }) => paper::repl(&input, &effort),
        Some(Command::Qc { words }) => paper::once(words, repl::quickcheck),
        Some(Command::Qr { words }) => paper::once(words, repl::qcrun),
        Some(Command::Completions { shell }) => Ok(manual::completions(shell)),
        Some(Command::Man { into }) => Ok(manual::man(into.as_deref())),
        Some(Command::Lsp { input, effort, .. }) => serve(input, effort),
        None => dashboard(&arguments.input, &arguments.effort, &arguments.look),
    };
    ended.unwrap_or_else(|early| early)
}

/// The exit code of a command, which is an `Err` if it stopped early and has said why.
type Ended = Result<Exit, Exit>;

fn load(input: &Input) -> Result<Loaded, LoadError> {
    load::load(&input.paths, &input.options())
}

/// Gives the warnings about a configuration, for a command whose output has no place for them.
fn announced(config: Config) -> Config {
    let note = config.note.as_deref();
    output::complain(report::remarks(&Sources::default(), &config.warnings, note));
    config
}

fn static_exit(loaded: &Loaded) -> Exit {
    if loaded.has_errors() {
        Exit::Refused
    } else {
        Exit::Well
    }
}

fn typecheck(input: &Input) -> Ended {
    let loaded = load(input)?;
    Ok(output::finish(
        report::typecheck(&loaded),
        static_exit(&loaded),
    ))
}

/// The protocol wants exit code 1 if the editor leaves without asking for a shutdown.
fn serve(input: Input, effort: Effort) -> Ended {
    let setup = lsp::Setup {
        options: input.options(),
        paths: input.paths,
        configure: Box::new(move |paths| effort.config(paths)),
    };
    let is_shut_down = lsp::run(setup).map_err(|it| output::refuse(&it))?;
    Ok(if is_shut_down {
        Exit::Well
    } else {
        Exit::Failed
    })
}

/// What runs when no command is named.
fn dashboard(input: &Input, effort: &Effort, look: &Look) -> Ended {
    if let Some(path) = input.paths.first().filter(|path| !path.exists())
        && let Some(command) = Arguments::command_like(&path.to_string_lossy())
    {
        let error = LoadError::NoSuchPath(path.clone()).diagnostic();
        let hint = format!("did you mean `vdmqc {command} …`? A command comes before its flags");
        return Err(output::refuse(&error.with_hint(hint)));
    }
    let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
    if is_dumb || !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return check::check(input, effort, &Default::default(), &Reporting::default());
    }
    let mut config = effort.config(&input.paths);
    // The dashboard has no pane for another file's lines.
    if config.settings.tuning.fixed_file.is_some() {
        let loaded = load(input)?;
        let obligations = pog::generate(loaded.model.clone());
        let vetting = check::vet(&loaded, &obligations, &config.settings, Format::Text)?;
        config.warnings.extend(vetting.unplaced());
    }
    tui::run(&input.paths, input.options(), config, &look.overrides())
        .map_err(|it| output::refuse(&it))?;
    Ok(Exit::Well)
}
