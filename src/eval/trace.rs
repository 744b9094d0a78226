//! Recordings of a run, for a debugger.
