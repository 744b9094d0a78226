//! The one hook through which a debugger watches a run.

use std::ops::ControlFlow;

use super::{Evaluator, Frame, Outcome, Stop, Store, Value};
use crate::source::{Span, Symbol};
use crate::types::ModuleId;

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// An expression or a statement is about to run.
    Before(Span),
    /// It has run. A statement gives [`Value::Void`].
    After(Span, Result<&'a Value, &'a Stop>),
    /// A call or an initialiser starts; the frame is its own.
    Enter {
        name: &'a Symbol,
        module: ModuleId,
        site: Span,
    },
    /// The latest call that was entered has ended, with what stopped it if anything did.
    Leave(Option<&'a Stop>),
}

pub trait Observer {
    /// Breaking ends the run with [`Stop::Interrupted`].
    fn observe(&mut self, event: Event, frame: &Frame, store: &Store) -> ControlFlow<()>;
}

impl Evaluator<'_> {
    pub(super) fn notify(&mut self, event: Event, frame: &Frame) -> Outcome<()> {
        let Some(observer) = &self.run.observer else {
            return Ok(());
        };
        match observer.borrow_mut().observe(event, frame, &self.run.store) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Stop::Interrupted),
        }
    }

    /// Runs code that has a frame of its own, one level down.
    #[inline]
    pub(super) fn activate<T>(
        &mut self,
        (name, module): (&Symbol, ModuleId),
        site: Span,
        frame: &mut Frame,
        code: impl FnOnce(&mut Self, &mut Frame) -> Outcome<T>,
    ) -> Outcome<T> {
        self.nested(site, |this| {
            if this.run.observer.is_none() {
                return code(this, frame);
            }
            this.notify(Event::Enter { name, module, site }, frame)?;
            let outcome = code(this, frame);
            this.notify(Event::Leave(outcome.as_ref().err()), frame)?;
            outcome
        })
    }
}
