//! What Tab offers: commands, options, files, and the model's names.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::{self, COMMANDS, DEBUG_COMMANDS, Verb};
use super::options::{self, OPTIONS};
use crate::check::{Status, USUAL};
use crate::pog::Obligations;
use crate::types::ModuleId;

#[derive(Default)]
pub struct Vocabulary {
    modules: Vec<String>,
    /// The definitions that have obligations.
    definitions: Vec<String>,
    /// What an expression in the default module may name.
    names: Vec<String>,
    /// The variables at the debugger's step, while it is open.
    pub locals: Option<Vec<String>>,
}

impl Vocabulary {
    pub fn of(obligations: &Obligations, scope: ModuleId, created: Vec<String>) -> Vocabulary {
        let model = &*obligations.model;
        let names = (model.functions.iter().map(|it| (&it.name, it.module)))
            .chain(model.operations.iter().map(|it| (&it.name, it.module)))
            .chain(model.values.iter().map(|it| (&it.name, it.module)))
            .chain(model.variables.iter().map(|it| (&it.name, it.module)))
            .map(|(name, module)| model.qualified(name, module, scope));
        let listed = obligations.listed().iter();
        Vocabulary {
            modules: model.modules.iter().map(|it| it.name.to_string()).collect(),
            definitions: listed.map(|it| it.definition.to_string()).collect(),
            names: names.chain(created).collect(),
            locals: None,
        }
    }

    fn commands(&self) -> Vec<String> {
        let debugging = DEBUG_COMMANDS.iter().filter(|_| self.locals.is_some());
        let names = (COMMANDS.iter().map(|it| it.names)).chain(debugging.map(|it| it.names));
        let names = names.flatten().filter(|name| name.len() > 1);
        names.map(|name| format!("{name} ")).collect()
    }

    /// All that can follow some words.
    fn after(&self, before: &str) -> Vec<String> {
        let verb = commands::find(COMMANDS, commands::split(before).0).map(|it| it.verb);
        match (verb, before.split_whitespace().next_back()) {
            (_, None) | (Some(Verb::Help), _) => self.commands(),
            (Some(Verb::Default), _) => self.modules.clone(),
            (Some(Verb::Quickcheck), Some("-s")) => {
                [options::strategies(), vec![USUAL.into()]].concat()
            }
            (Some(Verb::Quickcheck), Some("-i")) => Status::ALL.map(|it| it.to_string()).into(),
            (Some(Verb::Quickcheck), Some(last)) if options::takes_value(last) => Vec::new(),
            (Some(Verb::Quickcheck | Verb::Pog), _) => {
                let options = OPTIONS.iter().filter(|_| verb == Some(Verb::Quickcheck));
                let names = self.modules.iter().chain(&self.definitions).cloned();
                options.map(|it| format!("{it} ")).chain(names).collect()
            }
            _ => {
                let locals = self.locals.iter().flatten();
                let names = self.names.iter().chain(&self.modules).chain(locals);
                names.cloned().collect()
            }
        }
    }
}

impl Completer for Vocabulary {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..at];
        let mut before = typed.trim_end_matches(|c: char| !c.is_whitespace());
        if let Some("-fixed:file" | "-fixed:create") = before.split_whitespace().next_back() {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let verb = commands::find(COMMANDS, commands::split(before).0).map(|it| it.verb);
        if !before.trim().is_empty() && verb != Some(Verb::Quickcheck) {
            before = typed.trim_end_matches(|c: char| c.is_alphanumeric() || "_`'$".contains(c));
        }
        let mut words = self.after(before);
        words.retain(|word| word.starts_with(&typed[before.len()..]));
        words.sort();
        words.dedup();
        let pair = |word: String| Pair {
            display: word.trim_end().to_owned(),
            replacement: word,
        };
        Ok((before.len(), words.into_iter().map(pair).collect()))
    }
}

impl Hinter for Vocabulary {
    type Hint = String;
}

impl Highlighter for Vocabulary {}

impl Validator for Vocabulary {}

impl Helper for Vocabulary {}
