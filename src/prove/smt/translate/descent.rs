//! Claims that a candidate measure falls.

use super::{Composite, Translator};
use crate::prove::measure::{Descent, Quantity};
use crate::prove::smt::script::whenever;
use crate::prove::smt::sort::Sort;
use crate::prove::smt::term::{Term, app, implies, is, part};

impl Translator<'_> {
    /// Asserts that a claim about a measure is false.
    pub fn deny_descent(&mut self, descent: &Descent) {
        match (&descent.before, &descent.after, descent.formula()) {
            (_, _, Some(formula)) => self.deny(&formula),
            (Quantity::Size(before), Quantity::Size(after), _) => {
                let [before, after] = [before, after].map(|e| app!("Size", self.boxed(e)));
                self.compares_sizes = true;
                self.need(app!(
                    if descent.is_strict { "<=" } else { "<" },
                    before,
                    after
                ));
            }
            _ => {}
        }
    }

    /// Asserts that each record and tuple is larger than its parts.
    pub(super) fn define_sizes(&mut self) {
        let whole = Sort::Value.holding(Term::atom("?whole"));
        let size = app!("Size", whole.term);
        for (composite, constructor) in &self.vocabulary.composites {
            let parts = match *composite {
                Composite::Record(id) => self.model.fields(id).len(),
                Composite::Tuple(parts) => parts,
            };
            for inner in (0..parts).map(|at| part(constructor, at, &whole.term)) {
                let is_smaller = app!("<", app!("Size", inner), size);
                let axiom = implies(&is(constructor, &whole.term), &is_smaller);
                let trigger = [size.clone(), inner];
                self.script
                    .assert(whenever(std::slice::from_ref(&whole), &trigger, axiom));
            }
        }
    }
}
