//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use encoding_rs::Encoding;

use crate::load;
use crate::source::{Dialect, Release};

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
}

#[derive(Debug, Subcommand)]
pub enum Command {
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
