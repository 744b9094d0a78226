//! Where a debugger's commands lead in a recorded run.

use std::ops::Range;

use super::trace::Step;
use crate::source::{FileId, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    In,
    Over,
    Out,
    Continue,
    Back,
    Reverse,
    Restart,
}

impl Motion {
    /// The step that it leads to from the step `at`. One past the last step is the run's end.
    pub fn target<'b>(
        self,
        steps: &[Step],
        at: usize,
        sources: &Sources,
        breakpoints: impl IntoIterator<Item = &'b (FileId, u32)>,
    ) -> usize {
        let Some(last) = steps.len().checked_sub(1) else {
            return 0;
        };
        let (here, mut later) = (steps[at.min(last)], at + 1..steps.len());
        let bytes = |&(file, line): &(FileId, u32)| (file, sources[file].line_range(line));
        let lines = Vec::from_iter(breakpoints.into_iter().map(bytes));
        let is_stop = |step: &usize| enters(steps, *step, &lines);
        let next = match self {
            Motion::In => later.next(),
            Motion::Over => Some(here.end as usize),
            Motion::Out => later.find(|it| steps[*it].depth < here.depth),
            Motion::Continue => later.find(is_stop),
            Motion::Back => Some(at.saturating_sub(1)),
            Motion::Reverse => (0..at).rfind(is_stop).or(Some(0)),
            Motion::Restart => Some(0),
        };
        next.map_or(steps.len(), |next| next.min(steps.len()))
    }
}

/// Whether a step is on one of the lines, and is not just a part of another that is.
fn enters(steps: &[Step], step: usize, lines: &[(FileId, Range<usize>)]) -> bool {
    let step = steps[step];
    let parent = step.parent.map(|at| steps[at as usize]);
    let parent = parent.filter(|it| it.depth == step.depth);
    lines.iter().any(|(file, bytes)| {
        let is_on = |it: Step| it.span.file == *file && bytes.contains(&it.span.range().start);
        is_on(step) && !parent.is_some_and(is_on)
    })
}
