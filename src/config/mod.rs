//! The settings in the user's files and, over those, the project's. Each face puts its flags on top.

mod choices;
mod files;
pub mod native;
mod tree;
mod values;
pub mod vscode;

use std::path::{Path, PathBuf};

pub use files::{project_files, user_files, user_folder};

use crate::check::{STRATEGIES, Settings, Status, USUAL};
use crate::source::Diagnostic;
use choices::{Choices, Switch, quote, unknown};
use files::File;
use tree::Remark;

/// The most warnings about one file.
const MAX_WARNINGS: usize = 20;
/// The built-in strategy that runs a program.
const SOLVER: &str = "smt";

/// How to check a model, where no flag says otherwise.
#[derive(Clone, Debug)]
pub struct Config {
    pub settings: Settings,
    /// The statuses that fail a build.
    pub fail_on: Vec<Status>,
    /// How the timeout was read, if its file gives no unit. It is to be shown.
    pub note: Option<String>,
    /// Each names its file and line. What it is about has no effect.
    pub warnings: Vec<Diagnostic>,
}

/// The configuration of the model at these paths. The first is the one that counts, and no path at
/// all means the current folder.
pub fn read(paths: &[PathBuf]) -> Config {
    let mut config = Config {
        settings: Settings::default(),
        fail_on: vec![Status::Failed],
        note: None,
        warnings: Vec::new(),
    };
    let path = paths.first().map_or(Path::new("."), PathBuf::as_path);
    for file in files::of_user().chain(files::of_project(path)) {
        match file.read() {
            Ok(choices) => config.take(&file, choices),
            Err(error) => config.warn(format!("{}: the file is not used: {error}", file.shown())),
        }
    }
    config
}

impl Config {
    fn warn(&mut self, message: String) {
        self.warnings.push(Diagnostic::warning(None, message));
    }

    fn take(&mut self, file: &File, mut choices: Choices) {
        let mut mistakes = std::mem::take(&mut choices.mistakes);
        let mut refuse = |line, message| mistakes.push(Remark { line, message });
        if let Some((path, line)) = &choices.values {
            choices.tuning.fixed_file = file.resolve(path);
            if choices.tuning.fixed_file.is_none() {
                refuse(
                    *line,
                    format!("`{}` is not used: it is outside the project", quote(path)),
                );
            }
        }
        for (key, line) in choices.personal.iter().filter(|_| !file.is_trusted) {
            refuse(
                *line,
                format!("`{key}` is not used: it belongs in your own configuration"),
            );
        }
        let before = self.settings.clone();
        if choices.listed.is_some() {
            self.settings.strategies.clear();
            self.settings.own.clear();
        }
        let mut refused = 0;
        for switch in &choices.switches {
            if choices.listed.is_some() && switch.name == USUAL {
                self.restore(&before);
            } else if let Err(why) = self.turn(switch, &before, file.is_trusted) {
                refuse(switch.line, why);
                refused += 1;
            }
        }
        // A slip in a list must not turn all checking off.
        if refused > 0 && choices.listed == Some(refused) {
            self.restore(&before);
        }

        let name = file.shown();
        let placed = |it: Remark| format!("{name}:{}: {}", it.line, it.message);
        if choices.timeout.is_some() {
            self.note = choices.timeout_reading.take().map(placed);
        }
        self.take_numbers(choices);
        mistakes.sort_by_key(|it| it.line);
        let more = mistakes.len().saturating_sub(MAX_WARNINGS);
        for mistake in mistakes.into_iter().take(MAX_WARNINGS) {
            self.warn(placed(mistake));
        }
        if more > 0 {
            self.warn(format!("{name}: and {more} more"));
        }
    }

    fn take_numbers(&mut self, choices: Choices) {
        let settings = &mut self.settings;
        settings.resize(choices.size, choices.tuning);
        settings.timeout = choices.timeout.unwrap_or(settings.timeout);
        settings.seed = choices.seed.unwrap_or(settings.seed);
        settings.jobs = choices.jobs.unwrap_or(settings.jobs);
        settings.audit = choices.audit.unwrap_or(settings.audit);
        if let Some(statuses) = choices.fail_on {
            self.fail_on = statuses;
        }
    }

    /// Adds the strategies that the weaker files chose.
    fn restore(&mut self, before: &Settings) {
        let programs = before.own.iter().map(|it| it.name().to_owned());
        let names = before.strategies.iter().cloned().chain(programs);
        let names = Vec::from_iter(names.chain([USUAL.to_owned()]));
        self.settings.choose(&names, false);
    }

    /// A project can turn a strategy that runs a program off, or keep it on, but never turn it on.
    fn turn(&mut self, switch: &Switch, before: &Settings, is_trusted: bool) -> Result<(), String> {
        let name = &switch.name;
        let is_built_in = STRATEGIES.contains(&name.as_str());
        let program = Settings::programs([name]).pop();
        if !is_built_in && program.is_none() {
            return Err(unknown("strategy", name, STRATEGIES));
        }
        let Some(is_on) = switch.is_on else {
            return Ok(());
        };
        if is_on && !before.is_on(name) && !is_trusted && (name == SOLVER || !is_built_in) {
            return Err(format!(
                "`{name}` stays off, since it runs a program; turn it on with `--strategy` or in your own configuration"
            ));
        }
        let Settings {
            strategies, own, ..
        } = &mut self.settings;
        own.retain(|it| it.name() != name);
        own.extend(program.filter(|_| is_on));
        let is_used = |it: &String| {
            if it == name {
                is_on
            } else {
                strategies.contains(it)
            }
        };
        *strategies = STRATEGIES
            .iter()
            .map(|it| it.to_string())
            .filter(is_used)
            .collect();
        Ok(())
    }
}
