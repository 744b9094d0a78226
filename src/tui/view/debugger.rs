//! The debugger's own panes: the current step, and the calls under way.

use super::{Canvas, Panel, spinner};
use crate::eval::{Printer, Value};
use crate::tui::app::App;
use crate::tui::debugger::Debugger;
use crate::tui::phrase::{ERROR, FAINT, PLAIN, Phrase, STRONG};

/// How much of a value is printed, in bytes.
const MAX_TEXT: usize = 1000;

pub fn step(app: &App, debugger: &Debugger, canvas: &mut Canvas, panel: Panel) {
    let (Some(recording), Some(board)) = (&debugger.recording, &app.board) else {
        canvas.border(panel, "Running", spinner(app));
        return;
    };
    let model = board.revision.model();
    let (step, steps) = (debugger.step + 1, recording.steps.len());
    let title = match (debugger.is_at_end(), recording.has_failed) {
        (false, _) => format!("Step {step} of {steps}"),
        (true, true) => "Failure".into(),
        (true, false) => "End".into(),
    };
    let busy = debugger.is_busy().then(|| spinner(app).and(PLAIN, " "));
    canvas.border(
        panel,
        &title,
        busy.unwrap_or_default().and(FAINT, &recording.title),
    );

    let snapshot = debugger.snapshot.as_ref();
    let result = match snapshot.and_then(|it| it.gives.as_ref()) {
        _ if debugger.is_at_end() && recording.has_failed => {
            Phrase::of(ERROR, format_args!(" ✗ {}", recording.ending))
        }
        _ if debugger.is_at_end() => Phrase::of(STRONG, format_args!(" {}", recording.ending)),
        Some((Ok(Value::Void), _)) | None => Phrase::default(),
        Some((Ok(value), store)) => {
            let printer = Printer::new(model, Some(debugger.scope())).with_store(store);
            Phrase::of(FAINT, " = ").and(STRONG, printer.with_limit(MAX_TEXT).print(value))
        }
        Some((Err(_), _)) => Phrase::of(FAINT, " gives no value: the run stops within it"),
    };
    let room = usize::from(panel.inside().height);
    let result = result.wrapped(panel.width(), 3);
    // A message matters more than code that the source pane marks anyway.
    let has_room = !debugger.is_at_end() || (recording.has_failed && result.len() < room);
    let code = has_room.then(|| Phrase::of(PLAIN, " ").then(debugger.code.clone()));
    canvas.rows(panel, code.into_iter().chain(result));
}

pub fn calls(app: &App, debugger: &Debugger, canvas: &mut Canvas, panel: Panel) {
    canvas.border(panel, "Calls", Phrase::default());
    let (Some(board), count @ 1..) = (&app.board, debugger.stack().len()) else {
        return;
    };
    let rows = debugger.stack().skip(debugger.calls.top).map(|call| {
        let line = board.revision.model().sources.position(call.at).line;
        let line = Phrase::of(FAINT, format_args!(" :{line} "));
        Phrase::of("function", format_args!(" {}", call.name)).spread(line, panel.width())
    });
    canvas.rows(panel, rows);
    canvas.select(panel, debugger.calls);
    canvas.scrollbar(panel, debugger.calls, count);
}
