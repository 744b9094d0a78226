//! Puts queries to a solver, which is started when needed and kept for as long as it behaves.

use super::Measures;
use super::process::{Process, Trouble};
use super::query::Query;
use super::solver::Solver;
use super::term::{Term, app};

pub struct Session {
    pub solver: Solver,
    process: Option<Process>,
}

/// A session, for the length of one attempt at an obligation.
pub struct Attempt<'a> {
    pub session: &'a mut Session,
    pub measures: &'a Measures,
    /// In hundredths of the usual resources.
    pub effort: usize,
    pub is_called_off: &'a dyn Fn() -> bool,
}

impl Session {
    pub fn new(solver: Solver) -> Session {
        Session {
            solver,
            process: None,
        }
    }
}

impl Attempt<'_> {
    /// Whether the solver finds a query unsatisfiable. It forgets all earlier ones first.
    pub(super) fn refutes(&mut self, query: &Query) -> Result<bool, Trouble> {
        let brand = self.session.solver.brand;
        let preamble = brand.preamble(self.effort, query.builds_models);
        // After an error a solver carries on, so an answer counts only if it is all that is said.
        self.exchange(&(preamble + &query.text), |reply| match reply {
            [Term::Atom(answer)] if &**answer == "unsat" => Some(true),
            [Term::Atom(answer)] if matches!(&**answer, "sat" | "unknown") => Some(false),
            _ => None,
        })
    }

    /// A term's value in the model of the last query, if the solver has one to offer.
    pub(super) fn value_of(&mut self, term: &Term) -> Option<Term> {
        self.session.process.as_ref()?;
        let command = format!("{}\n", app!("get-value", Term::list([term.clone()])));
        let read = |reply: &[Term]| match reply {
            [pairs] => Some(
                pairs
                    .items()
                    .first()
                    .and_then(|pair| pair.items().get(1).cloned()),
            ),
            _ => None,
        };
        self.exchange(&command, read).ok()?
    }

    fn exchange<T>(
        &mut self,
        commands: &str,
        read: impl FnOnce(&[Term]) -> Option<T>,
    ) -> Result<T, Trouble> {
        if (self.is_called_off)() {
            return Err(Trouble::Stopped);
        }
        let mut process = match self.session.process.take() {
            Some(process) => process,
            None => Process::start(&self.session.solver).map_err(|_| Trouble::NotStarted)?,
        };
        let reply = process.exchange(commands, self.is_called_off)?;
        let answer = read(&reply).ok_or(Trouble::Nonsense)?;
        self.session.process = Some(process);
        Ok(answer)
    }
}
