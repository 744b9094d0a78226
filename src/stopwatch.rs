//! Times the stages of loading, for the benchmark.

use std::io::{self, Write};
use std::time::Instant;

/// Does some work. If `VDMQC_STAGES` is set, it writes the time taken to standard error.
pub fn timed<T>(stage: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    if std::env::var_os("VDMQC_STAGES").is_some() {
        let millis = start.elapsed().as_secs_f64() * 1000.0;
        // A closed pipe must not end the work.
        let _ = writeln!(io::stderr(), "stage {stage}: {millis:.3} ms");
    }
    result
}
