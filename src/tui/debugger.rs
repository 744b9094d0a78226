//! The debugger's state, and the thread that runs the model for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, Sender};
use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::event::{Event, Mailbox};
use super::highlight;
use super::keys::Action;
use super::phrase::{ERROR, FAINT, Phrase};
use super::revision::Revision;
use super::sheet::Sheet;
use super::tree::{Folds, Forest, Named};
use crate::check::{Example, Recording, Session, View};
use crate::eval::trace::{Activation, Snapshot, Step};
use crate::eval::{Motion, Store, Value};
use crate::host::QuietHost;
use crate::source::{FileId, Span};
use crate::types::{ModuleId, VariableId};

/// How many characters of a step's text are shown.
const MAX_CODE: usize = 300;

enum Request {
    Show(usize),
    Evaluate {
        step: usize,
        call: usize,
        text: String,
    },
    Assign(String),
}

/// A value with its objects, or why there is none.
type Answer = Result<(Value, Store), String>;

pub enum Reply {
    Recorded(Recording),
    Shown(usize, Option<Box<View>>),
    Evaluated(String, Answer),
    Refused(String),
}

pub struct Debugger {
    pub number: u64,
    revision: Arc<Revision>,
    pub index: usize,
    pub recording: Option<Recording>,
    /// Keys that came before the run was recorded.
    early: Vec<Action>,
    /// The step that was last asked for. One past the last step is the run's end.
    wanted: usize,
    /// The step that is on the screen.
    pub step: usize,
    pub snapshot: Option<Snapshot>,
    /// The step's expression or statement.
    pub code: Phrase,
    /// Counts from the innermost call.
    pub calls: Cursor,
    pub variables: Folds,
    pub breakpoints: FxHashSet<(FileId, u32)>,
    /// What was evaluated at this step, the latest first.
    answers: Vec<(String, Answer)>,
    requests: Sender<Request>,
    cancel: Arc<AtomicBool>,
}

impl Debugger {
    pub fn start(
        number: u64,
        revision: Arc<Revision>,
        index: usize,
        example: Example,
        mailbox: &Mailbox,
    ) -> Debugger {
        let (requests, inbox) = crossbeam_channel::unbounded();
        let cancel = Arc::new(AtomicBool::new(false));
        let (own, flag) = (revision.clone(), cancel.clone());
        mailbox.spawn(move |mailbox| {
            let host = QuietHost::new(&own.loaded.root);
            let session = Session::new(own.model(), &own.obligations[index], example, &host, flag);
            serve(session, &inbox, |reply| {
                mailbox.send(Event::Debugger(number, reply))
            });
        });
        Debugger {
            number,
            revision,
            index,
            recording: None,
            early: Vec::new(),
            wanted: 0,
            step: 0,
            snapshot: None,
            code: Phrase::default(),
            calls: Cursor::default(),
            variables: Folds::default(),
            breakpoints: FxHashSet::default(),
            answers: Vec::new(),
            requests,
            cancel,
        }
    }

    /// Gives back anything that the user must be told.
    pub fn hear(&mut self, reply: Reply) -> Option<String> {
        match reply {
            Reply::Recorded(recording) => {
                self.recording = Some(recording);
                self.step = 0;
                self.go_to(0);
                for action in std::mem::take(&mut self.early) {
                    self.follow(action);
                }
            }
            Reply::Shown(step, view) => {
                let code = view.iter().flat_map(|it| it.code.chars().take(MAX_CODE));
                self.code = highlight::expression(&String::from_iter(code)).swap_remove(0);
                (self.step, self.snapshot) = (step, view.map(|it| it.snapshot));
                self.calls = Cursor::default();
                self.answers.clear();
            }
            Reply::Evaluated(text, answer) => {
                self.answers.retain(|(earlier, _)| *earlier != text);
                self.answers.insert(0, (text, answer));
                self.variables.cursor = Cursor::default();
            }
            Reply::Refused(why) => return Some(why),
        }
        None
    }

    pub fn steps(&self) -> &[Step] {
        self.recording.as_ref().map_or(&[], |it| &it.steps)
    }

    pub fn is_at_end(&self) -> bool {
        self.recording.is_some() && self.step == self.steps().len()
    }

    pub fn is_busy(&self) -> bool {
        self.recording.is_none() || self.wanted != self.step
    }

    pub fn follow(&mut self, action: Action) {
        if self.recording.is_none() {
            return self.early.push(action);
        }
        let motion = match action {
            Action::StepIn => Motion::In,
            Action::StepOver => Motion::Over,
            Action::StepOut => Motion::Out,
            Action::Continue => Motion::Continue,
            Action::StepBack => Motion::Back,
            Action::Reverse => Motion::Reverse,
            Action::Restart => Motion::Restart,
            _ => return self.go_to(self.steps().len()),
        };
        let sources = &self.revision.model().sources;
        self.go_to(motion.target(self.steps(), self.wanted, sources, &self.breakpoints));
    }

    fn go_to(&mut self, step: usize) {
        self.wanted = step;
        _ = self.requests.send(Request::Show(step));
    }

    pub fn evaluate(&self, text: String) {
        let (step, call) = (self.wanted, self.calls.at);
        _ = self.requests.send(Request::Evaluate { step, call, text });
    }

    pub fn assign(&self, text: String) {
        _ = self.requests.send(Request::Assign(text));
    }

    /// Innermost first.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = &Activation> {
        let calls = self.snapshot.as_ref().map_or(&[][..], |it| &it.calls);
        calls.iter().rev()
    }

    /// Where the chosen call has got to.
    pub fn place(&self) -> Option<Span> {
        match self.calls.at {
            0 => self.snapshot.as_ref().map(|it| it.span),
            outer => self.stack().nth(outer).map(|call| call.at),
        }
    }

    pub fn scope(&self) -> ModuleId {
        let call = self.stack().nth(self.calls.at);
        call.map_or(self.revision.obligations[self.index].module, |it| it.module)
    }

    /// What was evaluated, and the chosen call's locals, `self` and state.
    pub fn write_variables(&self, sheet: &mut Sheet) {
        let (model, scope) = (self.revision.model(), self.scope());
        let named = |name: &str, ty: Option<&_>, value: &Value| Named {
            name: name.into(),
            ty: ty.map_or(String::new(), |ty| model.show_type(ty, scope)),
            value: value.clone(),
        };
        for (text, answer) in &self.answers {
            sheet.hanging(Phrase::of(FAINT, "› ").and("", text), 2);
            match answer {
                Ok((value, store)) => {
                    let mut forest = Forest::new(model, scope, store, &self.variables);
                    sheet.table(&forest.rows(text, [named("=", None, value)]));
                }
                Err(why) => sheet.hanging(Phrase::of(ERROR, format_args!("  {why}")), 2),
            }
        }
        let Some(snapshot) = &self.snapshot else {
            return;
        };
        let call = self.stack().nth(self.calls.at);
        let variable = |(id, value): (VariableId, &Value)| {
            let it = &model[id];
            named(
                &model.qualified(&it.name, it.module, scope),
                Some(&it.ty),
                value,
            )
        };
        let locals = call.iter().flat_map(|call| &call.variables);
        let locals = locals.map(|(local, value)| named(&local.name, Some(&local.ty), value));
        let object = call.and_then(|call| snapshot.store.object(call.object?));
        let fields = object.iter().flat_map(|object| object.fields());
        let fields = fields.map(|(id, value)| named(&model[id].name, Some(&model[id].ty), value));
        let class = object.map_or("", |object| &model[object.class].name);
        let state = snapshot.store.variables().map(variable);

        let mut forest = Forest::new(model, scope, &snapshot.store, &self.variables);
        for (title, remark, rows) in [
            ("Locals", "", forest.rows("local", locals)),
            ("self", class, forest.rows("self", fields)),
            ("State", "", forest.rows("state", state)),
        ] {
            if !rows.is_empty() && (title != "Locals" || !self.answers.is_empty()) {
                sheet.heading(title, remark);
            }
            sheet.table(&rows);
        }
    }
}

impl Drop for Debugger {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}

fn serve(mut session: Session, inbox: &Receiver<Request>, reply: impl Fn(Reply)) {
    reply(Reply::Recorded(session.record()));
    let mut next = None;
    while let Some(request) = next.take().or_else(|| inbox.recv().ok()) {
        next = inbox.try_recv().ok();
        reply(match request {
            // Keys can come faster than a long run can be repeated.
            Request::Show(_) if matches!(next, Some(Request::Show(_))) => continue,
            Request::Show(step) => Reply::Shown(step, session.view(step).map(Box::new)),
            Request::Evaluate { step, call, text } => {
                let answer = session.evaluate(step, call, &text);
                Reply::Evaluated(text, answer)
            }
            Request::Assign(text) => match session.assign(&text) {
                Ok(()) => Reply::Recorded(session.record()),
                Err(why) => Reply::Refused(why),
            },
        });
    }
}
