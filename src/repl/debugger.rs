//! `qr`, and the line debugger in which it stops.

use std::collections::BTreeSet;
use std::path::Path;

use super::commands::{self, COMMANDS, DEBUG_COMMANDS, DebugVerb};
use super::inspect::Sight;
use super::reader::Reader;
use super::screen::Screen;
use super::shell::{Done, Shell};
use super::transcript::{self, CANCELLED, NO_EXAMPLE};
use crate::check::{Example, Recording, Session};
use crate::console::Exit;
use crate::eval::Motion;
use crate::host::QuietHost;
use crate::pog::Obligation;
use crate::report::{self, Page};
use crate::source::{Diagnostic, FileId};
use crate::types::Model;

const PROMPT: &str = "MainThread> ";

impl Shell<'_> {
    /// Runs an obligation's counterexample or witness. With a reader, it stays at an error.
    pub fn run_example(&self, index: usize, reader: Option<&mut Reader>) -> Done {
        let verdict = self.results.get(&index).map(|it| &it.verdict);
        let Some(example) = verdict.and_then(|it| it.example()) else {
            match verdict.map(|it| it.status()) {
                Some(status) => self
                    .screen
                    .line(format_args!("{NO_EXAMPLE} It is {status}.")),
                None => self.screen.line(format_args!("{NO_EXAMPLE} Run qc?")),
            }
            return Ok(());
        };
        let (model, obligation) = (&*self.loaded.model, &self.obligations[index]);
        let (host, interrupt) = (QuietHost::new(&self.loaded.root), self.screen.interrupt());
        let mut session = Session::new(model, obligation, example.clone(), &host, interrupt);
        let mut debugger = Debugger {
            recording: session.record(),
            sight: None,
            step: 0,
            breakpoints: BTreeSet::new(),
            screen: self.screen,
            session,
            model,
            obligation,
        };
        debugger.present();
        match reader {
            Some(reader) if debugger.recording.has_failed && debugger.sight.is_some() => {
                debugger.converse(reader)
            }
            _ => Ok(()),
        }
    }
}

struct Debugger<'m> {
    model: &'m Model,
    obligation: &'m Obligation,
    screen: &'m Screen,
    session: Session<'m>,
    recording: Recording,
    /// One past the last step is the run's end.
    step: usize,
    /// Missing only if the run has no step.
    sight: Option<Sight<'m>>,
    breakpoints: BTreeSet<(FileId, u32)>,
}

impl Debugger<'_> {
    /// Says what was run, and goes to its end.
    fn present(&mut self) {
        let Example { state, call, .. } = self.session.example();
        let inputs = &self.recording.inputs;
        if !inputs.is_empty() && (call.is_none() || !state.is_empty()) {
            self.screen.line(format_args!("=> with {inputs}"));
        }
        match call {
            Some(call) => self.screen.line(format_args!("=> print {call}")),
            None => self
                .screen
                .line(format_args!("=> run {}", self.recording.title)),
        }
        (self.step, self.sight) = (self.recording.steps.len(), None);
        self.go_to(self.step);
    }

    fn is_at_end(&self) -> bool {
        self.step == self.recording.steps.len()
    }

    fn go_to(&mut self, step: usize) {
        let view = self.session.view(step);
        if self.screen.is_interrupted() {
            return self.screen.line(CANCELLED);
        }
        self.step = step;
        self.sight = view.map(|view| Sight::new(self.model, self.obligation.module, view));
        match &self.sight {
            Some(sight) if !self.is_at_end() => self.screen.show(&sight.stop()),
            _ => self.screen.show(&self.ending()),
        }
    }

    fn ending(&self) -> Page {
        let place = match &self.recording.value {
            Some(value) if !self.recording.has_failed => return transcript::value(value),
            // It is the obligation's own formula that is false.
            Some(_) => Some(self.obligation.site),
            None => self.sight.as_ref().map(Sight::place),
        };
        transcript::error(&self.model.sources, &self.recording.ending, place)
    }

    fn converse(&mut self, reader: &mut Reader) -> Done {
        loop {
            if let Some(vocabulary) = reader.vocabulary() {
                vocabulary.locals = Some(self.sight.iter().flat_map(Sight::names).collect());
            }
            let Some(line) = reader.line(PROMPT, self.screen)? else {
                break;
            };
            let name = commands::split(&line).0;
            if commands::find(DEBUG_COMMANDS, name).is_none()
                && commands::find(COMMANDS, name).is_some()
            {
                reader.put_back(line);
                break;
            }
            match commands::parse(DEBUG_COMMANDS, &line) {
                Ok((DebugVerb::Stop, _)) => break,
                Ok((DebugVerb::Move(Motion::Continue), _)) if self.is_at_end() => break,
                parsed => {
                    let done = parsed.and_then(|(verb, rest)| self.obey(verb, rest));
                    self.screen.settle(done);
                }
            }
        }
        Ok(())
    }

    fn obey(&mut self, verb: DebugVerb, rest: &str) -> Done {
        let refusal = |message: String| Diagnostic::error(None, message);
        let page = match (verb, &mut self.sight) {
            (DebugVerb::Move(motion), _) => {
                self.follow(motion);
                return Ok(());
            }
            (DebugVerb::Set, _) => {
                self.session.assign(rest).map_err(refusal)?;
                self.recording = self.session.record();
                self.present();
                return Ok(());
            }
            (DebugVerb::Help | DebugVerb::Stop, _) => commands::help(DEBUG_COMMANDS, rest),
            (_, None) => return Err(refusal("this run has no step to look at".to_owned())),
            (DebugVerb::Break, Some(sight)) => {
                let file = sight.place().file;
                return self.toggle(rest, file);
            }
            (DebugVerb::Stack, Some(sight)) => sight.stack(),
            (DebugVerb::Up, Some(sight)) => sight.shift(1),
            (DebugVerb::Down, Some(sight)) => sight.shift(-1),
            (DebugVerb::Locals, Some(sight)) => sight.locals(),
            (DebugVerb::Source, Some(sight)) => sight.source(),
            (DebugVerb::Print, Some(sight)) => {
                if let Some(errors) = sight.errors_in(rest) {
                    self.screen.refuse(errors);
                    return Ok(());
                }
                match self.session.evaluate(self.step, sight.call, rest) {
                    Ok((value, store)) => sight.answer(&value, &store),
                    Err(_) if self.screen.is_interrupted() => report::value(CANCELLED),
                    Err(why) => {
                        self.screen.note(Exit::Failed);
                        transcript::error(&self.model.sources, &why, None)
                    }
                }
            }
        };
        self.screen.show(&page);
        Ok(())
    }

    fn follow(&mut self, motion: Motion) {
        let (steps, sources) = (&self.recording.steps, &self.model.sources);
        let target = motion.target(steps, self.step, sources, &self.breakpoints);
        match target {
            _ if target != self.step => self.go_to(target),
            _ if self.is_at_end() => self
                .screen
                .line("The run has ended: `back` and `restart` go into it, and `continue` leaves."),
            _ => self.screen.line("This is the first step."),
        }
    }

    fn toggle(&mut self, text: &str, here: FileId) -> Done {
        let sources = &self.model.sources;
        let show = |(file, line): (FileId, u32)| format!("{}:{line}", sources[file].name);
        if text.is_empty() {
            let all = Vec::from_iter(self.breakpoints.iter().copied().map(show));
            match all.is_empty() {
                true => self.screen.line("No breakpoints"),
                false => self
                    .screen
                    .line(format_args!("Breakpoints: {}", all.join(", "))),
            }
            return Ok(());
        }
        let (file, line) = match text.rsplit_once(':') {
            Some((name, line)) => {
                let mut files = sources.iter();
                let file = files.find(|(_, it)| Path::new(&it.name).ends_with(name));
                let missing = || Diagnostic::error(None, format!("the model has no file `{name}`"));
                (file.ok_or_else(missing)?.0, line)
            }
            None => (here, text),
        };
        let last = sources[file].line_count();
        let line = line.parse().ok().filter(|line| (1..=last).contains(line));
        let wrong = || Diagnostic::error(None, format!("expected a line from 1 to {last}"));
        let point = (file, line.ok_or_else(wrong)?);
        let change = match self.breakpoints.insert(point) || !self.breakpoints.remove(&point) {
            true => "set",
            false => "removed",
        };
        self.screen
            .line(format_args!("Breakpoint {change} at {}", show(point)));
        Ok(())
    }
}
