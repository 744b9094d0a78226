//! Checks that a measure falls from one activation of a routine to the next.

use std::sync::Arc;

use crate::eval::{Evaluator, Fault, Frame, Outcome, Stop, Value};
use crate::source::Span;
use crate::types::Expr;

/// The measures of the routines that are running, innermost last.
#[derive(Default)]
pub(in crate::eval) struct Measures {
    running: Vec<(Identity, Value)>,
    /// Those below this index are not callers in the text, so nothing need fall from them.
    floor: usize,
}

/// A routine's measure, and the address of its closure's environment: each `let` makes its
/// function anew.
type Identity = (Span, usize);

/// How a routine came to be called.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub site: Span,
    /// What a false precondition counts as.
    pub refusal: Fault,
    /// By its name, rather than through a value or as a type's clause.
    pub is_direct: bool,
}

impl Evaluator<'_> {
    /// Runs a routine's body under its measure.
    #[inline]
    pub(super) fn measured<T>(
        &mut self,
        measure: Option<&Expr>,
        fault: Fault,
        entry: Entry,
        frame: &mut Frame,
        body: impl FnOnce(&mut Self, &mut Frame) -> Outcome<T>,
    ) -> Outcome<T> {
        let own = match measure {
            Some(measure) => Some(self.fallen(measure, fault, entry.site, frame)?),
            None => None,
        };
        let measures = &mut self.run.measures;
        let (height, floor) = (measures.running.len(), measures.floor);
        if !entry.is_direct {
            measures.floor = height;
        }
        measures.running.extend(own);
        let outcome = body(self, frame);
        self.run.measures.running.truncate(height);
        self.run.measures.floor = floor;
        outcome
    }

    fn fallen(
        &mut self,
        measure: &Expr,
        fault: Fault,
        site: Span,
        frame: &mut Frame,
    ) -> Outcome<(Identity, Value)> {
        let value = self.eval(measure, frame)?;
        let environment = frame.environment.as_ref();
        let identity = (
            measure.span,
            environment.map_or(0, |e| Arc::as_ptr(e).addr()),
        );
        let Measures { running, floor } = &self.run.measures;
        match running[*floor..]
            .iter()
            .rfind(|(other, _)| *other == identity)
        {
            Some((_, before)) if value >= *before => {
                let (before, after) = (self.brief(before), self.brief(&value));
                let message =
                    format!("the measure does not fall: it goes from {before} to {after}");
                Err(Stop::error(fault, site, message))
            }
            _ => Ok((identity, value)),
        }
    }
}
