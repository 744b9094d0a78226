//! The progress bar of `check`. It is drawn on standard error, and only if that is a terminal.

use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::check::{Checked, Job, Status};

const TEMPLATE: &str = "Checking {bar:24} {pos}/{len} {elapsed} {wide_msg}";
/// How often the clock is redrawn while no verdict comes.
const TICK: Duration = Duration::from_millis(250);

/// Checks, and leaves no trace of the bar.
pub fn finish(job: Job) -> Vec<Arc<Checked>> {
    let bar = ProgressBar::new(job.indices.len() as u64);
    if bar.is_hidden() {
        return job.finish();
    }
    if let Ok(style) = ProgressStyle::with_template(TEMPLATE) {
        bar.set_style(style);
    }
    bar.tick();
    bar.enable_steady_tick(TICK);
    let mut has_verdict = vec![false; job.obligations.all().len()];
    let mut failed = 0;
    let checked = job.finish_watched(|index, result| {
        // A slow strategy gives an open obligation a second verdict.
        if !std::mem::replace(&mut has_verdict[index], true) {
            bar.inc(1);
        }
        if result.verdict.status() == Status::Failed {
            failed += 1;
            bar.set_message(format!("{failed} {}", Status::Failed));
        }
    });
    bar.finish_and_clear();
    checked
}
