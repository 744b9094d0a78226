//! Quantifiers and `iota`.
//!
//! A quantifier stops at the first value that settles it, so the conditions of its body hold for
//! all values only if none does.

use super::binds::{Range, Under};
use super::equality::has_loose_pattern;
use super::{Stance, Translator};
use crate::pog::formula::element_type;
use crate::prove::smt::script::{exists, forall, with};
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, equal, implies, not, or};
use crate::types::{Bind, Domain, Expr, Quantifier};

impl Translator<'_> {
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        binds: &[Bind],
        body: &Expr,
    ) -> Term {
        match quantifier {
            Quantifier::Forall => not(&self.is_ever(false, binds, body)),
            Quantifier::Exists => self.is_ever(true, binds, body),
            Quantifier::ExistsUnique => {
                let is_unique = self.is_at_most_once(binds, body);
                and([self.is_ever(true, binds, body), is_unique])
            }
        }
    }

    fn giving(&mut self, truth: bool, binds: &[Bind], body: &Expr) -> Under<Term> {
        self.under(binds, |this| {
            let value = this.truth(body);
            if truth { value } else { not(&value) }
        })
    }

    /// That evaluation reaches a truth value for the body, as a formula in the variables.
    fn arrives(&mut self, under: &Under<Term>, truth: bool) -> Term {
        let end = if truth {
            under.body.clone()
        } else {
            not(&under.body)
        };
        self.again(&under.variables, |this| {
            this.reaching(&under.conditions, end)
        })
    }

    fn never(&mut self, under: &Under<Term>) -> Term {
        let fails = self.arrives(under, false);
        let formula = forall(&under.variables, implies(&under.guard, &fails));
        self.script.share_formula(formula)
    }

    /// Whether some binding gives the body this truth value.
    fn is_ever(&mut self, truth: bool, binds: &[Bind], body: &Expr) -> Term {
        if self.stance == Stance::Sought {
            let (found, under) = self.witness(truth, binds, body);
            let never = self.never(&under);
            let is_ever = self
                .script
                .determined_by("some", Sort::Bool, &[found.clone(), never.clone()])
                .term;
            self.need(or([found.clone(), never.clone()]));
            self.know(and([
                implies(&found, &is_ever),
                implies(&never, &not(&is_ever)),
            ]));
            return is_ever;
        }
        let under = self.giving(truth, binds, body);
        let succeeds = self.arrives(&under, true);
        let sometimes = exists(&under.variables, and([under.guard.clone(), succeeds]));
        let sometimes = self.script.share_formula(sometimes);
        // A goal is not true for want of values on which its body is false: it needs a witness.
        let never = match truth && self.frame.is_goal {
            true => not(&self.surely(|this| this.witness(true, binds, body).0)),
            false => self.never(&under),
        };
        let settled = std::slice::from_ref(&sometimes);
        let is_ever = self.script.determined_by("some", Sort::Bool, settled).term;
        self.know(implies(&is_ever, &sometimes));
        self.know(implies(&not(&is_ever), &never));
        is_ever
    }

    fn witness(&mut self, truth: bool, binds: &[Bind], body: &Expr) -> (Term, Under<Term>) {
        let (first_hint, first_comparison) = (self.hints.len(), self.comparisons.len());
        let under = self.giving(truth, binds, body);
        let is_over_type = under
            .ranges
            .iter()
            .any(|(range, _)| matches!(range, Range::Type));
        let is_wanted = truth || is_over_type;
        if is_wanted {
            self.hint_extremes(&under, first_comparison);
        }
        let succeeds = and([under.sure_guard.clone(), self.arrives(&under, true)]);
        let succeeds = self.again(&under.variables, |this| this.script.share_formula(succeeds));
        self.seeks_witness |= is_over_type;
        let mut ways = self.guesses(&under.variables, first_hint, &succeeds);
        ways.retain(|_| is_wanted);
        ways.push(exists(&under.variables, succeeds));
        (self.script.share_formula(or(ways)), under)
    }

    /// A single bind whose variable is the value itself, and whose values are equal only if they
    /// are the same, with the values that meet a condition.
    fn candidates(&mut self, binds: &[Bind], body: &Expr) -> Option<(Sorted, Under<Term>)> {
        self.doubt();
        let [bind] = binds else { return None };
        let ty = match &bind.domain {
            Domain::Set(set) => element_type(self.model, &self.resolve(&set.ty)),
            Domain::Type(ty) => self.resolve(ty),
            Domain::Seq(_) => return None,
        };
        if has_loose_pattern(bind) || !self.is_plain(&ty) {
            return None;
        }
        let under = self.with_stance(Stance::Given, |this| this.giving(true, binds, body));
        match &under.ranges[..] {
            [(Range::Set(_) | Range::Type, variable)] => Some((variable.clone(), under)),
            _ => None,
        }
    }

    fn is_only(&mut self, value: &Sorted, variable: &Sorted, under: &Under<Term>) -> Term {
        let is_value = implies(&under.body, &equal(&variable.term, &value.term));
        let each = self.again(&under.variables, |this| {
            and([this.all(&under.conditions), is_value])
        });
        forall(&under.variables, implies(&under.guard, &each))
    }

    fn meets(&mut self, value: &Sorted, variable: &Sorted, under: &Under<Term>) -> Term {
        let succeeds = and([under.guard.clone(), self.arrives(under, true)]);
        with(variable, &value.term, &succeeds)
    }

    fn is_at_most_once(&mut self, binds: &[Bind], body: &Expr) -> Term {
        let is_unique = self.script.fresh("unique", Sort::Bool).term;
        if let Some((variable, under)) = self.candidates(binds, body) {
            let [first, second] =
                ["first", "second"].map(|hint| self.script.fresh(hint, variable.sort));
            let are_two = and([
                not(&equal(&first.term, &second.term)),
                self.meets(&first, &variable, &under),
                self.meets(&second, &variable, &under),
            ]);
            self.know(or([is_unique.clone(), are_two]));
            // Where it is a goal, an error in the body must not make it false for good.
            let plain = Under {
                conditions: if self.frame.is_goal {
                    Vec::new()
                } else {
                    under.conditions
                },
                ..under
            };
            let is_only = self.is_only(&first, &variable, &plain);
            self.know(implies(&is_unique, &is_only));
        }
        is_unique
    }

    pub(super) fn iota(&mut self, e: &Expr, bind: &Bind, body: &Expr) -> Sorted {
        let Some((variable, under)) = self.candidates(std::slice::from_ref(bind), body) else {
            return self.unknown(e);
        };
        let description = [under.guard.clone(), under.body.clone()];
        let value = self
            .script
            .determined_by("the", variable.sort, &description);
        let facts = [
            self.meets(&value, &variable, &under),
            self.is_only(&value, &variable, &under),
        ];
        self.know(and(facts));
        value
    }
}
