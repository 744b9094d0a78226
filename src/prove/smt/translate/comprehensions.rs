//! Comprehensions: each is a new symbol, with facts that say what is in it.

use super::Translator;
use super::binds::{Range, Under};
use super::collections::is_index;
use crate::pog::formula::{element_type, is_irrefutable};
use crate::prove::smt::script::{exists, forall, whenever, with};
use crate::prove::smt::sort::Sort;
use crate::prove::smt::term::{Term, and, app, equal, implies, is};
use crate::types::{Bind, Domain, Expr};

/// A comprehension's binds and filter, and the values that it yields.
struct Yield {
    under: Under<(Term, Vec<Term>)>,
    /// The collection that it makes.
    result: Term,
    /// That the variables get past the filter, and the values are evaluated.
    is_kept: Term,
}

impl Translator<'_> {
    fn comprehension(
        &mut self,
        kind: &str,
        values: &[&Expr],
        binds: &[Bind],
        filter: Option<&Expr>,
    ) -> Yield {
        let under = self.under(binds, |this| {
            let passes = filter.map_or(true.into(), |filter| this.truth(filter));
            let values = this.guarded(&passes, |this| {
                values.iter().map(|e| this.boxed(e)).collect::<Vec<_>>()
            });
            (passes, values)
        });
        if under
            .ranges
            .iter()
            .any(|(range, _)| matches!(range, Range::Type))
        {
            self.doubt();
        }
        let Under {
            variables,
            guard,
            conditions,
            ..
        } = &under;
        self.demand(|this| {
            let ends = this.again(variables, |this| this.reaching(conditions, true.into()));
            forall(variables, implies(guard, &ends))
        });
        let all = self.again(variables, |this| this.all(conditions));
        self.know(forall(variables, implies(guard, &all)));
        let (passes, values) = &under.body;
        let is_kept = and([guard.clone(), passes.clone()]);
        let described = exists(
            variables,
            Term::apply(kind, [is_kept.clone()].into_iter().chain(values.clone())),
        );
        let result = self
            .script
            .determined_by(kind, Sort::Value, &[described])
            .term;
        self.know(is(kind, &result));
        Yield {
            under,
            result,
            is_kept: and([is_kept, all]),
        }
    }

    /// Notes a fact for all values of some variables. It is also stated of one member of their
    /// range, as nothing else may prompt the solver to see that the result is not empty.
    fn know_of_each<T>(&mut self, under: &Under<T>, fact: Term) {
        if let ([variable], [(range, _)]) = (&under.variables[..], &under.ranges[..]) {
            let first = match range {
                Range::Set(set) => match set.operands("Range") {
                    Some([low, _]) => low.clone(),
                    _ => app!("Pick", set),
                },
                Range::Seq(_) => 1.into(),
                Range::Type => self.script.fresh("any", variable.sort).term,
            };
            self.know(with(variable, &first, &fact));
        }
        self.know(forall(&under.variables, fact));
    }

    /// Tells that a set holds just the first values that a comprehension yields. `rest` says more
    /// of each.
    fn gather(&mut self, set: &Term, made: &Yield, rest: Term) {
        let Under {
            variables,
            guard,
            body: (passes, values),
            ranges,
            ..
        } = &made.under;
        let is_in = app!("In", values[0], set);
        let passes = and([guard.clone(), passes.clone()]);
        self.know_of_each(&made.under, implies(&passes, &and([is_in.clone(), rest])));
        let is_filter = matches!(&variables[..], [only] if only.term == values[0]);
        let origin = match is_filter {
            true => whenever(
                variables,
                std::slice::from_ref(&is_in),
                implies(&is_in, &made.is_kept),
            ),
            false => {
                let member = Sort::Value.holding(Term::atom("?member"));
                let is_it = and([made.is_kept.clone(), equal(&member.term, &values[0])]);
                let is_in = app!("In", member.term, set);
                let has_origin = implies(&is_in, &exists(variables, is_it));
                whenever(&[member], &[is_in], has_origin)
            }
        };
        self.know(origin);
        match &ranges[..] {
            [(Range::Set(source), value)] if value.boxed() == values[0] => {
                self.know(app!("Subset", set, source));
            }
            [(Range::Set(source), _)] => {
                self.know(app!("<=", app!("Card", set), app!("Card", source)))
            }
            _ => {}
        }
    }

    pub(super) fn set_comprehension(
        &mut self,
        element: &Expr,
        binds: &[Bind],
        filter: Option<&Expr>,
    ) -> Term {
        let made = self.comprehension("ASet", &[element], binds, filter);
        self.gather(&made.result, &made, true.into());
        made.result
    }

    pub(super) fn map_comprehension(
        &mut self,
        maplet: [&Expr; 2],
        binds: &[Bind],
        filter: Option<&Expr>,
    ) -> Term {
        let made = self.comprehension("AMap", &maplet, binds, filter);
        let values = &made.under.body.1;
        if !matches!(&made.under.ranges[..], [(_, only)] if only.boxed() == values[0]) {
            self.doubt();
        }
        let is_mapped = equal(&app!("Get", made.result, values[0]), &values[1]);
        self.gather(&app!("Dom", made.result), &made, is_mapped);
        made.result
    }

    pub(super) fn sequence_comprehension(
        &mut self,
        element: &Expr,
        bind: &Bind,
        filter: Option<&Expr>,
    ) -> Term {
        let made = self.comprehension("ASeq", &[element], std::slice::from_ref(bind), filter);
        let Yield {
            under,
            result,
            is_kept,
        } = &made;
        let (passes, values) = &under.body;
        let ([variable], [(range, value)]) = (&under.variables[..], &under.ranges[..]) else {
            return made.result;
        };
        let index = Sort::Int.holding(Term::atom("?index"));
        // The place in the source of the item at an index, if nothing is left out.
        let (size, place) = match range {
            Range::Seq(source) => (app!("Len", source), Some(index.term.clone())),
            Range::Set(source) => match source.operands("Range") {
                Some([low, _]) if self.is_in_numeric_order(bind) => (
                    app!("Card", source),
                    Some(app!("+", low, app!("-", index.term, 1))),
                ),
                _ => (app!("Card", source), None),
            },
            Range::Type => return made.result,
        };
        let keeps_all = filter.is_none() && self.is_irrefutable(bind);
        let length = app!("Len", result);
        self.know(app!(if keeps_all { "=" } else { "<=" }, length, size));
        let item = app!("At", result, index.term);
        let is_it = and([is_kept.clone(), equal(&item, &values[0])]);
        let origin = match place.filter(|_| keeps_all) {
            Some(place) => with(variable, &place, &is_it),
            None => exists(&under.variables, is_it),
        };
        let has_origin = implies(&is_index(&index.term, result), &origin);
        self.know(whenever(&[index], &[item], has_origin));
        let passes = and([under.guard.clone(), passes.clone()]);
        let is_in = app!("In", values[0], app!("Elems", result));
        if !keeps_all {
            self.know_of_each(under, implies(&passes, &is_in));
        }
        if matches!(range, Range::Set(_)) && value.sort != Sort::Int {
            self.doubt();
        }
        made.result
    }

    fn is_in_numeric_order(&self, bind: &Bind) -> bool {
        matches!(&bind.domain, Domain::Set(set) if !self.may_have_order(&self.resolve(&set.ty)))
    }

    fn is_irrefutable(&self, bind: &Bind) -> bool {
        let (Domain::Set(source) | Domain::Seq(source)) = &bind.domain else {
            return false;
        };
        let ty = element_type(self.model, &source.ty);
        bind.patterns
            .iter()
            .all(|pattern| is_irrefutable(self.model, pattern, &ty))
    }
}
