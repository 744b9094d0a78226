//! The commands and their flags.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use encoding_rs::Encoding;

use super::focus::Focus;
use super::reporting::Reporting;
use super::strategies::StrategyName;
use crate::check::amounts::{duration, jobs, size};
use crate::check::{RANDOM, Settings};
use crate::config::{self, Config};
use crate::source::{Dialect, Release};
use crate::strategy::Tuning;
use crate::{load, tui};

/// QuickCheck for VDM: generates a model's proof obligations and decides them.
///
/// With no command, it opens the dashboard, or acts as `check` where there is no terminal.
#[derive(Debug, Parser)]
#[command(name = "vdmqc", version, args_conflicts_with_subcommands = true)]
#[command(
    after_help = "Exit codes: 0 all is well, 1 a FAILED obligation or a run-time error, \
                        2 a static error or wrong usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub look: Look,
}

impl Arguments {
    /// The command that a word is, or is a slip for.
    pub fn command_like(word: &str) -> Option<String> {
        let program = Arguments::command();
        let mut names = program.get_subcommands().map(|command| command.get_name());
        let near = names.find(|name| strsim::damerau_levenshtein(name, word) <= 1);
        near.map(String::from)
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Check all obligations of all modules
    Check {
        #[command(flatten)]
        reporting: Reporting,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        focus: Focus,
        #[command(flatten)]
        effort: Effort,
    },
    /// List the obligations
    Pog {
        #[arg(long, value_enum, default_value_t)]
        format: Listing,
        #[command(flatten)]
        input: Input,
    },
    /// Report static errors and warnings
    Typecheck(Input),
    /// Evaluate an expression in the first module or class
    Eval {
        /// The expression, whose value is printed on the last line
        #[arg(short, long, value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
        #[command(flatten)]
        input: Input,
    },
    /// Take the QuickCheck paper's commands, at a prompt or from standard input
    Repl {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        effort: Effort,
    },
    /// Check obligations with the paper's options, which `vdmqc qc -help` lists
    #[command(alias = "quickcheck", disable_help_flag = true)]
    Qc {
        /// Options, the obligations' numbers, ranges or patterns, and the model's paths
        #[arg(
            value_name = "WORD",
            allow_hyphen_values = true,
            trailing_var_arg = true
        )]
        words: Vec<OsString>,
    },
    /// Check one obligation, run its counterexample, and stop in a debugger at the error
    #[command(alias = "qcrun", disable_help_flag = true)]
    Qr {
        /// The obligation's number, the options of `qc`, and the model's paths
        #[arg(
            value_name = "WORD",
            allow_hyphen_values = true,
            trailing_var_arg = true
        )]
        words: Vec<OsString>,
    },
    /// Serve an editor, by the Language Server Protocol
    Lsp {
        /// Use standard input and output, as it always does
        #[arg(long)]
        stdio: bool,
        /// What VS Code adds to the command
        #[arg(long = "clientProcessId", hide = true)]
        client: Option<String>,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        effort: Effort,
    },
    /// Run an obligation's counterexample
    Replay {
        /// The obligation's number, as `check` and `pog` show it
        #[arg(value_name = "N", value_parser = obligation_number)]
        number: NonZeroUsize,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        effort: Effort,
    },
    /// Print a shell's completions for vdmqc
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man {
        /// Write it into this folder instead, with a page for each command
        #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
        into: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Listing {
    #[default]
    Text,
    /// The queries for an SMT solver, to which `unsat` means PROVABLE
    Smt2,
}

/// How to check.
#[derive(Debug, Args)]
#[command(next_help_heading = "Checking")]
pub struct Effort {
    /// Use only this strategy, or your program vdmqc-strategy-NAME; repeat it for several [default: all but random]
    #[arg(long, value_name = "NAME", value_parser = StrategyName)]
    strategy: Vec<String>,
    /// Seed the random strategy, and turn it on
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many values a strategy tries for each variable
    #[arg(long, value_name = "N", value_parser = size)]
    size: Option<usize>,
    /// How many values the fixed strategy tries for each variable [default: --size]
    #[arg(long, value_name = "N", value_parser = size)]
    fixed_size: Option<usize>,
    /// Values to try first, on lines of the form `<type bind> = <set expression>`
    #[arg(long, value_name = "FILE")]
    fixed_file: Option<PathBuf>,
    /// The most combinations that the finite strategy tries [default: 50 times --size]
    #[arg(long, value_name = "N", value_parser = size)]
    finite_size: Option<usize>,
    /// The size for the random strategy, which it turns on [default: --size]
    #[arg(long, value_name = "N", value_parser = size)]
    random_size: Option<usize>,
    /// The time for each obligation, such as 500ms or 2s
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,
    /// The number of workers [default: one for each core]
    #[arg(long, value_name = "N", value_parser = jobs)]
    jobs: Option<usize>,
    /// Attack each PROVABLE verdict with a hundred times the usual testing
    #[arg(long)]
    audit: bool,
    /// Do not audit, whatever the configuration says
    #[arg(long, overrides_with = "audit")]
    no_audit: bool,
}

impl Effort {
    /// The configuration of the model at these paths, with these flags over it.
    pub fn config(&self, paths: &[PathBuf]) -> Config {
        let config = config::read(paths);
        Config {
            settings: self.over(config.settings),
            note: config.note.filter(|_| self.timeout.is_none()),
            ..config
        }
    }

    /// The strategies that these flags ask for.
    pub fn strategies(&self) -> impl Iterator<Item = &str> {
        let named = self.strategy.iter().map(String::as_str);
        named.chain(self.is_random().then_some(RANDOM))
    }

    fn is_random(&self) -> bool {
        self.seed.is_some() || self.random_size.is_some()
    }

    fn over(&self, usual: Settings) -> Settings {
        let mut settings = Settings {
            seed: self.seed.unwrap_or(usual.seed),
            timeout: self.timeout.unwrap_or(usual.timeout),
            jobs: self.jobs.unwrap_or(usual.jobs),
            audit: self.audit || (usual.audit && !self.no_audit),
            ..usual
        };
        let tuning = Tuning {
            fixed_size: self.fixed_size,
            fixed_file: self.fixed_file.clone(),
            finite_size: self.finite_size,
            random_size: self.random_size,
        };
        settings.choose(&self.strategy, self.is_random());
        settings.resize(self.size, tuning);
        settings
    }
}

/// What overrides the dashboard's configuration.
#[derive(Debug, Args)]
#[command(next_help_heading = "Dashboard")]
pub struct Look {
    /// One of default, dark, light, high-contrast, monochrome, or your own
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    /// Draw with ASCII characters only
    #[arg(long)]
    ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    no_mouse: bool,
    /// Look for changed files twice a second, where saves go unnoticed
    #[arg(long)]
    poll: bool,
}

impl Look {
    pub fn overrides(&self) -> tui::Overrides {
        tui::Overrides {
            theme: self.theme.clone(),
            ascii: self.ascii,
            no_mouse: self.no_mouse,
            poll: self.poll,
        }
    }
}

/// Which model to read, and how.
#[derive(Debug, Args)]
pub struct Input {
    /// The model's files, or its folder [default: the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The release of the language, over the project's setting
    #[arg(long, value_name = "classic|vdm10", help_heading = "Reading")]
    release: Option<Release>,
    /// The dialect, where the files' names do not tell it
    #[arg(long, value_name = "sl|pp|rt", help_heading = "Reading")]
    dialect: Option<Dialect>,
    /// The files' encoding, such as shift_jis [default: detected for each file]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Reading")]
    encoding: Option<&'static Encoding>,
}

impl Input {
    pub fn options(&self) -> load::Options {
        load::Options {
            dialect: self.dialect,
            release: self.release,
            encoding: self.encoding,
        }
    }
}

/// Takes the web's names for encodings, and the common spellings that it lacks.
fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
    let alias = match bare.as_str() {
        "shiftjis" | "cp932" => "shift_jis",
        "windows1252" => "windows-1252",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "eucjp" => "euc-jp",
        other => other,
    };
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(name)
        .or_else(|| known(alias))
        .ok_or("expected a name such as `utf-8`, `utf-16le`, `windows-1252` or `shift_jis`")
}

fn obligation_number(text: &str) -> Result<NonZeroUsize, &'static str> {
    let number = text.trim_start_matches('#').parse();
    number.map_err(|_| "expected an obligation's number, which counts from 1")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(flags: &str) -> Settings {
        let words = ["vdmqc"].into_iter().chain(flags.split_whitespace());
        Arguments::try_parse_from(words)
            .unwrap()
            .effort
            .over(Settings::default())
    }

    #[test]
    fn strategies_keep_their_order() {
        let named = settings("--strategy fixed --strategy trivial --strategy fixed");
        assert_eq!(named.strategies, ["trivial", "fixed"]);
    }

    #[test]
    fn a_seed_turns_random_values_on() {
        assert!(!settings("").is_on(RANDOM));
        assert_eq!(
            settings("--strategy fixed --seed 7").strategies,
            ["fixed", RANDOM]
        );
    }

    #[test]
    fn encodings_go_by_their_common_names() {
        assert_eq!(encoding("Latin-1"), Ok(encoding_rs::WINDOWS_1252));
        assert_eq!(encoding("CP932"), Ok(encoding_rs::SHIFT_JIS));
        assert!(encoding("klingon").is_err());
    }
}
