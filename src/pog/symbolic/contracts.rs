//! What the clauses of an operation or a specification statement require and ensure.

use super::{Place, Walker};
use crate::pog::formula::{self, all, any};
use crate::pog::{Abstraction, Kind};
use crate::source::Span;
use crate::types::*;

impl Walker<'_> {
    /// The precondition, or the condition of an error case.
    pub(super) fn required(&mut self, contract: &Contract, span: Span) -> Expr {
        let Some(pre) = &contract.pre else {
            return formula::truth(true, span);
        };
        let conditions = [pre]
            .into_iter()
            .chain(contract.errors.iter().map(|(when, _)| when));
        any(
            conditions
                .map(|condition| self.expr(condition))
                .collect::<Vec<_>>(),
            span,
        )
    }

    /// The postcondition or the outcome of an error case, whichever applied beforehand.
    pub(super) fn ensured(&mut self, contract: &Contract, span: Span) -> Expr {
        if contract.errors.is_empty() {
            return all(contract.post.iter().map(|post| self.expr(post)), span);
        }
        let errors = contract.errors.iter();
        let cases = [(contract.pre.as_ref(), contract.post.as_ref())]
            .into_iter()
            .chain(errors.map(|(when, then)| (Some(when), Some(then))));
        let outcomes = cases.map(|(when, then)| {
            let applied = all(when.map(|when| self.beforehand(when)), span);
            match then {
                Some(then) if when.is_some() => {
                    self.short_circuit(then, BinaryOp::And, applied, then)
                }
                Some(then) => self.expr(then),
                None => applied,
            }
        });
        any(outcomes, span)
    }

    /// The value that a condition had in the old state.
    fn beforehand(&mut self, condition: &Expr) -> Expr {
        let present = std::mem::replace(&mut self.path.versions, self.activation.old.clone());
        let value = self.quietly(|walker| walker.expr(condition));
        self.path.versions = present;
        value
    }

    /// The places that a contract without a body may write.
    pub(super) fn frame(&self, contract: &Contract) -> Vec<Place> {
        let Some(externals) = &contract.externals else {
            let class = self.activation.module;
            let is_own = |place: &Place| match place {
                Place::Variable(id) => self.model.is_subclass(class, self.model[*id].module),
                Place::Local(_) => true,
                Place::Heap(_) => false,
            };
            return self.path.versions.keys().copied().filter(is_own).collect();
        };
        let written = externals.iter().filter(|external| external.writes);
        written
            .filter_map(|external| self.place_of(&external.variable))
            .collect()
    }

    /// Some result and some new values of the written places meet the postcondition.
    pub(super) fn is_satisfiable(
        &mut self,
        contract: &Contract,
        result: Option<&Parameter>,
        span: Span,
    ) -> Expr {
        self.closed(Quantifier::Exists, |walker| {
            let follows_state = std::mem::replace(&mut walker.follows_state, true);
            walker.activation.old = walker.path.versions.clone();
            let mut binds = walker.parameter_binds(result.as_slice(), false);
            let frame = walker.frame(contract);
            for place in &frame {
                binds.extend(walker.next_version(*place).as_ref().map(formula::type_bind));
            }
            walker.forall(binds);
            let kept = walker.invariants_over(&frame, span);
            let met = walker.closed(Quantifier::Forall, |walker| walker.ensured(contract, span));
            walker.follows_state = follows_state;
            all([kept, met], span)
        })
    }

    pub(super) fn specification(&mut self, contract: &Contract, span: Span) {
        let required = self.required(contract, span);
        if let Some(pre) = &contract.pre {
            self.raise(Kind::SpecificationPrecondition, pre.span, |_| {
                required.clone()
            });
        }
        self.assume(required);
        let old = self.activation.old.clone();
        self.raise(Kind::StatementSatisfiability, span, |w| {
            w.is_satisfiable(contract, None, span)
        });
        self.activation.old = self.path.versions.clone();
        let frame = self.frame(contract);
        self.havoc_places(
            &frame,
            &Abstraction::Other("this specification statement", span),
        );
        let ensured = self.ensured(contract, span);
        self.assume(ensured);
        self.activation.old = old;
    }
}
