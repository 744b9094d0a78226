//! The options of `qc`, which have one dash, as in the paper.

use std::path::PathBuf;
use std::time::Duration;

use crate::check::{STRATEGIES, Selector, Settings, Status, USUAL, amounts};
use crate::report::{Detail, Page, Shown};
use crate::source::Diagnostic;
use crate::strategy::Program;

/// Those from [`FIRST_WITH_VALUE`] on take a value.
pub const OPTIONS: [&str; 13] = [
    "-?",
    "-help",
    "-q",
    "-v",
    "-t",
    "-i",
    "-s",
    "-fixed:file",
    "-fixed:create",
    "-fixed:size",
    "-finite:size",
    "-random:size",
    "-random:seed",
];
const FIRST_WITH_VALUE: usize = 4;

const USAGE: &str = "\
Usage: quickcheck [-?|-help][-q|-v][-t <secs>]
  [-i <status>]* [-s <strategy>]* [-<strategy:option>]*
  [<PO numbers/ranges/patterns>]

  -?|-help           - print this text
  -q|-v              - one line for each PO, or the grounds of each verdict too
  -t <secs>          - the time for each PO; a unit may follow, as in 500ms
  -i <status>        - leave out the results that have another status
  -s <strategy>      - use only those named so; `default` stands for the enabled ones
  -<strategy:option> - set one of the options below
  PO# numbers        - check these POs
  PO# - PO#          - check all POs from one to the other
  <pattern>          - check the definitions or modules that a regular expression matches";

/// What the words after `qc` ask for.
pub struct Request {
    pub settings: Settings,
    pub shown: Shown,
    pub selectors: Vec<Selector>,
    /// Where to write a file of values, in place of checking.
    pub create: Option<PathBuf>,
    pub wants_help: bool,
}

pub fn takes_value(option: &str) -> bool {
    OPTIONS[FIRST_WITH_VALUE..].contains(&option)
}

/// The names that `-s` takes.
pub fn strategies() -> Vec<String> {
    let own = Program::installed().filter(|name| !STRATEGIES.contains(&&**name));
    let built_in = STRATEGIES.iter().map(|name| name.to_string());
    built_in.chain(own).collect()
}

impl Request {
    /// The options last for one command, and go before the settings.
    pub fn parse(words: &[String], settings: &Settings) -> Result<Request, Diagnostic> {
        let mut request = Request {
            settings: settings.clone(),
            shown: Shown::default(),
            selectors: Vec::new(),
            create: None,
            wants_help: false,
        };
        let (mut named, mut plain, mut is_random) = (Vec::new(), Vec::new(), false);
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            match word {
                "-?" | "-help" | "-h" | "--help" => request.wants_help = true,
                "-q" => request.shown.detail = Detail::Quiet,
                "-v" => request.shown.detail = Detail::Verbose,
                _ if takes_value(word) => {
                    let value = words.next();
                    let value = value.ok_or_else(|| misuse(format!("`{word}` needs a value")))?;
                    is_random |= word.starts_with("-random:");
                    named.extend((word == "-s").then(|| value.to_owned()));
                    let set = request.set(word, value);
                    set.map_err(|why| misuse(format!("`{word} {value}`: {why}")))?;
                }
                _ if word.len() > 1 && word.starts_with('-') => return Err(unknown(word)),
                _ => plain.push(word),
            }
        }
        request.selectors = selectors(&plain)?;
        request.settings.choose(&named, is_random);
        Ok(request)
    }

    fn set(&mut self, option: &str, value: &str) -> Result<(), String> {
        let tuning = &mut self.settings.tuning;
        match option {
            "-t" => self.settings.timeout = timeout(value)?,
            "-i" => self.shown.statuses.push(Status::named(value)?),
            "-s" if value == USUAL || strategies().iter().any(|name| name == value) => {}
            "-s" => return Err(format!("expected one of {}", strategies().join(", "))),
            "-fixed:file" => tuning.fixed_file = Some(value.into()),
            "-fixed:create" => self.create = Some(value.into()),
            "-fixed:size" => tuning.fixed_size = Some(amounts::size(value)?),
            "-finite:size" => tuning.finite_size = Some(amounts::size(value)?),
            "-random:size" => tuning.random_size = Some(amounts::size(value)?),
            _ => self.settings.seed = amounts::seed(value)?,
        }
        Ok(())
    }
}

/// A bare number counts seconds.
fn timeout(text: &str) -> Result<Duration, &'static str> {
    let time = amounts::duration(text).or_else(|_| amounts::duration(&format!("{text}s")));
    time.map_err(|_| "expected a number of seconds above zero, or a time such as `500ms`")
}

/// A range may have blanks around its dash.
pub fn selectors(words: &[impl AsRef<str>]) -> Result<Vec<Selector>, Diagnostic> {
    let mut joined: Vec<String> = Vec::new();
    let mut follows_dash = false;
    for word in words.iter().map(AsRef::as_ref) {
        match joined.last_mut() {
            Some(last) if follows_dash || word == "-" => last.push_str(word),
            _ => joined.push(word.to_owned()),
        }
        follows_dash = word == "-";
    }
    let parsed = joined.iter().map(|word| word.parse().map_err(misuse));
    parsed.collect()
}

fn misuse(message: String) -> Diagnostic {
    Diagnostic::error(None, message).with_hint("`qc -?` lists the options")
}

fn unknown(word: &str) -> Diagnostic {
    let error = misuse(format!("there is no option `{word}`"));
    let is_near = |it: &&str| word.len() > 3 && strsim::damerau_levenshtein(it, word) <= 2;
    match OPTIONS.into_iter().filter(|it| it.len() > 3).find(is_near) {
        Some(near) => error.with_hint(format!("did you mean `{near}`?")),
        None => error,
    }
}

/// The text of `qc -?`.
pub fn usage(settings: &Settings) -> Page {
    let (enabled, disabled): (Vec<_>, Vec<_>) =
        strategies().into_iter().partition(|it| settings.is_on(it));
    let mut page = Page::default();
    page.hang(0, Default::default(), USAGE);
    for (heading, names) in [
        ("Enabled strategies:", enabled),
        ("Disabled strategies (add with -s <name>):", disabled),
    ] {
        if !names.is_empty() {
            page.gap().plain(heading).end_line();
        }
        for name in names {
            let options = match name.as_str() {
                "fixed" => "[-fixed:file <file> | -fixed:create <file>][-fixed:size <size>]",
                "finite" => "[-finite:size <size>]",
                "random" => "[-random:size <size>][-random:seed <seed>]",
                _ => "(no options)",
            };
            page.plain(format_args!("  {name} {options}")).end_line();
        }
    }
    page
}
