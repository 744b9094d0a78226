//! The paper's commands: `repl`, and `qc` and `qr`, whose words mix its options with ours.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};

use super::arguments::{Effort, Input};
use super::{Ended, Exit, output};
use crate::config::Config;
use crate::repl::{self, Origin};

const HELP: [&str; 4] = ["-?", "-help", "-h", "--help"];
const FROM_THE_SHELL: &str = "
From the shell, the model's paths go among these words, and so may the flags of `vdmqc replay`:
  vdmqc qc -i FAILED 1 - 9 model.vdmsl   checks; with no numbers or patterns, in all modules
  vdmqc qr 3 model.vdmsl                 checks PO #3, runs its counterexample, and debugs it
";

/// What is left of the words once the paper's are taken out.
#[derive(Parser)]
#[command(name = "vdmqc qc")]
struct Rest {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    effort: Effort,
}

pub fn repl(input: &Input, effort: &Effort) -> Ended {
    with_origin(input, &|| effort.config(&input.paths), repl::run)
}

/// Runs `qc` or `qr`.
pub fn once(words: Vec<OsString>, command: fn(&Origin, &[String]) -> Ended) -> Ended {
    let (words, rest) = divide(words);
    let Rest { input, effort } = Rest::parse_from(rest);
    if words.iter().any(|word| HELP.contains(&word.as_str())) {
        let usage = repl::usage(&effort.config(&input.paths).settings);
        return Ok(output::finish(
            format!("{usage}{FROM_THE_SHELL}"),
            Exit::Well,
        ));
    }
    let has = |option| words.iter().any(|word| word == option);
    // `-s` adds to what the long flags ask for, as one more `--strategy` would.
    let asked = effort.strategies().filter(|_| has("-s"));
    let asked = asked.flat_map(|name| ["-s", name]).map(String::from);
    let all = Vec::from_iter(asked.chain(words.iter().cloned()));
    let config = || {
        let mut config = effort.config(&input.paths);
        config.note.take_if(|_| has("-t"));
        config
    };
    with_origin(&input, &config, |origin| command(origin, &all))
}

fn with_origin(
    input: &Input,
    config: &dyn Fn() -> Config,
    command: impl FnOnce(&Origin) -> Ended,
) -> Ended {
    command(&Origin {
        paths: &input.paths,
        options: input.options(),
        config: &|| super::announced(config()),
    })
}

/// The paper's words, and a command line of the paths and the long flags.
fn divide(words: Vec<OsString>) -> (Vec<String>, Vec<OsString>) {
    let flags = Rest::command();
    let has_value = |long: &str| {
        let mut all = flags.get_arguments();
        all.any(|it| it.get_long() == Some(long) && it.get_action().takes_values())
    };
    let text = |word: &OsString| word.to_string_lossy().into_owned();
    let (mut papers, mut rest) = (Vec::new(), vec![OsString::from("qc")]);
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        let spelt = text(&word);
        match spelt.strip_prefix("--") {
            Some(long) if long != "help" => {
                rest.push(word);
                rest.extend(has_value(long).then(|| words.next()).flatten());
            }
            _ if repl::takes_value(&spelt) => {
                papers.push(spelt);
                papers.extend(words.next().as_ref().map(text));
            }
            _ if is_path(Path::new(&word), &spelt) => rest.push(word),
            _ => papers.push(spelt),
        }
    }
    (papers, rest)
}

/// A number or a range never is. Any other word is if it exists, or if it looks like a file.
fn is_path(path: &Path, spelt: &str) -> bool {
    let is_numeric = spelt
        .chars()
        .all(|c| c.is_ascii_digit() || "#-".contains(c));
    let has_extension = spelt
        .rsplit_once('.')
        .is_some_and(|(_, it)| it.starts_with("vdm"));
    !is_numeric && (path.exists() || spelt.contains('/') || has_extension)
}
