//! A session on one loaded model: its default module, its state and its verdicts so far.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::commands::{self, COMMANDS, Verb};
use super::completion::Vocabulary;
use super::evaluate::Interpreter;
use super::reader::Reader;
use super::screen::Screen;
use super::{options, transcript};
use crate::check::{Checked, Selector, Settings, Status};
use crate::console::Console;
use crate::load::Loaded;
use crate::pog::{self, Obligations};
use crate::report::{self, Page, count};
use crate::source::Diagnostic;
use crate::types::{Module, ModuleId};

const PROMPT: &str = "> ";

/// A command's end: an `Err` if it could not be carried out, and has yet to say why.
pub type Done = Result<(), Diagnostic>;

/// What a shell cannot do itself.
pub enum Next {
    Reload,
    Quit,
}

pub struct Shell<'m> {
    pub loaded: &'m Loaded,
    pub obligations: Arc<Obligations>,
    pub settings: Settings,
    /// The statuses that earn exit code 1.
    pub fail_on: Vec<Status>,
    pub screen: &'m Screen,
    /// The latest result of each obligation that `qc` has had.
    pub results: FxHashMap<usize, Arc<Checked>>,
    default: ModuleId,
    interpreter: Interpreter<'m>,
}

impl<'m> Shell<'m> {
    pub fn new(
        loaded: &'m Loaded,
        settings: Settings,
        console: &'m Console,
        screen: &'m Screen,
    ) -> Shell<'m> {
        Shell {
            obligations: Arc::new(pog::generate(loaded.model.clone())),
            results: FxHashMap::default(),
            fail_on: vec![Status::Failed],
            default: ModuleId(0),
            interpreter: Interpreter::new(&loaded.model, console, screen),
            loaded,
            settings,
            screen,
        }
    }

    /// Reports on the model and initialises it. The default module stays, if it still exists.
    pub fn begin(&mut self, default: Option<&str>, reader: &mut Reader) {
        self.default = default
            .and_then(|it| self.module(it))
            .unwrap_or(ModuleId(0));
        if self.loaded.has_errors() {
            self.screen.refuse(report::errors(self.loaded));
        }
        if reader.is_interactive() {
            let mut page = Page::default();
            let size = count(self.obligations.listed().len(), "obligation");
            report::heading(&mut page, self.loaded, &size);
            if self.modules().count() > 1 {
                page.plain(format_args!(" · default {}", self.default_name()));
            }
            self.screen.show(page.end_line());
            if default.is_none() {
                self.screen
                    .line("`qc` checks the obligations, and `help` lists the commands.");
            }
        }
        if !self.loaded.has_errors() {
            self.interpreter.rehearse();
        }
    }

    pub fn converse(&mut self, reader: &mut Reader) -> Next {
        loop {
            if let Some(vocabulary) = reader.vocabulary() {
                let created = self.interpreter.names();
                *vocabulary = Vocabulary::of(&self.obligations, self.default, created);
            }
            let line = match reader.line(PROMPT, self.screen) {
                Ok(Some(line)) => line,
                ended => {
                    self.screen.settle(ended.map(drop));
                    return Next::Quit;
                }
            };
            match self.obey(&line, reader) {
                Ok(Some(next)) => return next,
                done => self.screen.settle(done.map(drop)),
            }
        }
    }

    fn obey(&mut self, line: &str, reader: &mut Reader) -> Result<Option<Next>, Diagnostic> {
        let (verb, rest) = commands::parse(COMMANDS, line)?;
        match verb {
            Verb::Pog => self.pog(&commands::words(rest)?)?,
            Verb::Quickcheck => self.quickcheck(&commands::words(rest)?, Some(self.default))?,
            Verb::Qcrun => {
                let index = self.single(&options::selectors(&commands::words(rest)?)?)?;
                self.run_example(index, Some(reader))?;
            }
            Verb::Print => self.interpreter.print(self.default, rest),
            Verb::Create => self.interpreter.create(self.default, rest)?,
            Verb::Default => self.choose(rest)?,
            Verb::Init => self.interpreter.initialise(),
            Verb::Help if matches!(rest, "qc" | "quickcheck") => {
                self.screen.show(&options::usage(&self.settings))
            }
            Verb::Help => self.screen.show(&commands::help(COMMANDS, rest)),
            Verb::Reload => return Ok(Some(Next::Reload)),
            Verb::Quit => return Ok(Some(Next::Quit)),
        }
        Ok(None)
    }

    fn pog(&self, words: &[String]) -> Done {
        let indices = Selector::indices(&options::selectors(words)?, &self.obligations)?;
        let status = |index| self.results.get(&index).map(|it| it.verdict.status());
        let entries = Vec::from_iter(
            indices
                .iter()
                .map(|&at| (&self.obligations[at], status(at))),
        );
        self.screen
            .show(&transcript::listing(&self.loaded.model, &entries));
        Ok(())
    }

    pub fn default_name(&self) -> &str {
        &self.loaded.model[self.default].name
    }

    fn module(&self, name: &str) -> Option<ModuleId> {
        let mut modules = self.loaded.model.modules.iter();
        let at = modules.position(|module| &*module.name == name)?;
        Some(ModuleId(at as u32))
    }

    /// Those that the user wrote.
    fn modules(&self) -> impl Iterator<Item = &Module> {
        let model = &self.loaded.model;
        let is_own = |module: &&Module| !model.sources[module.span.file].builtin;
        model.modules.iter().filter(is_own)
    }

    fn choose(&mut self, name: &str) -> Done {
        let noun = match self.loaded.model.language.dialect.has_classes() {
            true => "class",
            false => "module",
        };
        let names = Vec::from_iter(self.modules().map(|it| &*it.name));
        if name.is_empty() {
            for name in names {
                let mark = if name == self.default_name() {
                    " (default)"
                } else {
                    ""
                };
                self.screen.line(format_args!("{name}{mark}"));
            }
            return Ok(());
        }
        self.default = self.module(name).ok_or_else(|| {
            let error = Diagnostic::error(None, format!("there is no {noun} `{name}`"));
            error.with_hint(format!("the model has {}", names.join(", ")))
        })?;
        self.screen
            .line(format_args!("Default {noun} set to {name}"));
        Ok(())
    }
}
