//! A solver's process. Dropping it ends the process.

use std::io;

use super::solver::{Brand, MAX_MEGABYTES, Solver};
use super::term::Term;
pub use crate::child::Trouble;
use crate::child::{Child, Framing};

/// What the solver is asked to print after each reply.
const END: &str = "end-of-reply";
const FRAMING: Framing = Framing {
    is_last: |line| line.trim_matches('"') == END,
    max_bytes: 1 << 18,
};

pub struct Process(Child);

impl Process {
    pub fn start(solver: &Solver) -> io::Result<Process> {
        let child = Child::start(solver.command(), FRAMING)?;
        if solver.brand == Brand::Cvc5 {
            child.limit_memory(MAX_MEGABYTES << 20);
        }
        Ok(Process(child))
    }

    /// Sends commands, and waits for all that they print.
    pub fn exchange(
        &mut self,
        commands: &str,
        is_called_off: &dyn Fn() -> bool,
    ) -> Result<Vec<Term>, Trouble> {
        let request = format!("{commands}(echo \"{END}\")\n");
        let reply = self.0.exchange(request, is_called_off)?;
        let (printed, _end) = reply.trim_end().rsplit_once('\n').unwrap_or_default();
        Term::parse(printed).ok_or(Trouble::Nonsense)
    }
}
