//! Gives names their values: by binds, by `let` and by loose choices.

use super::collections::{is_index, is_member};
use super::{Condition, Stance, Translator};
use crate::pog::formula::element_type;
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app};
use crate::types::*;

/// A domain that has been evaluated.
#[derive(Clone)]
pub(super) enum Range {
    Set(Term),
    Seq(Term),
    Type,
}

/// A formula under the variables of some binds.
pub(super) struct Under<T> {
    pub variables: Vec<Sorted>,
    /// What each pattern ranges over, and the value that it takes.
    pub ranges: Vec<(Range, Sorted)>,
    /// That the values are in their domains and match their patterns.
    pub guard: Term,
    /// Enough to show the guard.
    pub sure_guard: Term,
    /// Those of the body.
    pub conditions: Vec<Condition>,
    pub body: T,
}

impl Translator<'_> {
    pub(super) fn define_local(&mut self, definition: &LocalDefinition) {
        match definition {
            LocalDefinition::Value(bind, e) => {
                let value = self.value(e);
                if matches!(bind.domain, Some(Domain::Set(_) | Domain::Seq(_))) {
                    self.doubt();
                }
                let ty = match &bind.domain {
                    Some(Domain::Type(ty)) => ty,
                    _ => &e.ty,
                };
                let fits = self.matches(&bind.pattern, &value, ty);
                self.need(fits);
            }
            LocalDefinition::Function(slot, function) => self.local_function(*slot, function),
        }
    }

    pub(super) fn let_be(&mut self, be: &LetBe<Expr>) -> Sorted {
        self.doubt();
        let chosen = self.choose(std::slice::from_ref(&be.bind));
        let is_in_call = self.frame.generation > 0;
        self.tells_equals_apart |= is_in_call && chosen.iter().any(|(_, ty)| ty.is_polymorphic());
        be.condition
            .iter()
            .for_each(|condition| self.require(condition));
        self.value(&be.body)
    }

    /// Each pattern of some binds, with its domain and the resolved type of what is in that.
    fn ranges<'b>(&mut self, binds: &'b [Bind]) -> Vec<(&'b Pattern, Range, Type)> {
        let mut ranges = Vec::new();
        for bind in binds {
            let element = |this: &Self, e: &Expr| element_type(this.model, &this.resolve(&e.ty));
            let (range, ty) = match &bind.domain {
                Domain::Set(e) => (Range::Set(self.boxed(e)), element(self, e)),
                Domain::Seq(e) => (Range::Seq(self.boxed(e)), element(self, e)),
                Domain::Type(ty) => (Range::Type, self.resolve(ty)),
            };
            ranges.extend(bind.patterns.iter().map(|p| (p, range.clone(), ty.clone())));
        }
        ranges
    }

    /// A value in a range, made of a new symbol or variable, and that it is in the range.
    fn element(
        &mut self,
        range: &Range,
        ty: &Type,
        new: impl FnOnce(&mut Self, Sort) -> Sorted,
    ) -> (Sorted, Term) {
        match range {
            Range::Type => {
                let value = new(self, Sort::of(self.model, ty));
                let is_in = self.is_of(&value, ty);
                (value, is_in)
            }
            Range::Set(set) => {
                let is_range = set.operands("Range").is_some();
                let value = new(self, if is_range { Sort::Int } else { Sort::Value });
                self.note_element(&value.boxed());
                self.hint_member(&value, set);
                let is_in = is_member(&value, set);
                (value, is_in)
            }
            Range::Seq(sequence) => {
                let index = new(self, Sort::Int).term;
                (
                    Sort::Value.holding(app!("At", sequence, index)),
                    is_index(&index, sequence),
                )
            }
        }
    }

    /// Gives some binds any values that fit. Returns the value and the type of each pattern.
    pub(super) fn choose(&mut self, binds: &[Bind]) -> Vec<(Sorted, Type)> {
        let mut chosen = Vec::new();
        for (pattern, range, ty) in self.ranges(binds) {
            let name = match (&pattern.kind, self.frame.generation) {
                (PatternKind::Bind(slot), 0) => self.obligation.locals.get(slot.index()),
                _ => None,
            };
            let hint = name.map_or("chosen", |local| &local.name);
            let (value, is_in) =
                self.element(&range, &ty, |this, sort| this.script.fresh(hint, sort));
            let is_typed = self.is_of(&value, &ty);
            self.need(and([is_in, is_typed]));
            let fits = self.matches_among_others(pattern, &value, &ty);
            self.need(fits);
            chosen.push((value, ty));
        }
        chosen
    }

    /// Translates a body with a variable for each pattern of some binds.
    pub(super) fn under<T>(
        &mut self,
        binds: &[Bind],
        body: impl FnOnce(&mut Self) -> T,
    ) -> Under<T> {
        let ranges = self.ranges(binds);
        let (mut guards, mut sure_guards, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (variables, (body, conditions)) = self.scoped(|this| {
            this.apart(|this| {
                for (pattern, range, ty) in ranges {
                    let (value, is_in, is_surely_in) = this.bound_element(&range, &ty);
                    let fits = this.matches_among_others(pattern, &value, &ty);
                    guards.extend([is_in, fits.clone()]);
                    sure_guards.extend([is_surely_in, fits]);
                    values.push((range, value));
                }
                body(this)
            })
        });
        Under {
            variables,
            ranges: values,
            guard: and(guards),
            sure_guard: and(sure_guards),
            conditions,
            body,
        }
    }

    fn bound_element(&mut self, range: &Range, ty: &Type) -> (Sorted, Term, Term) {
        let is_over_type = matches!(range, Range::Type);
        let (value, mut is_in) = match is_over_type && self.stance == Stance::Sought {
            true => self.element(range, ty, |this, _| this.invent(ty)),
            false => self.element(range, ty, |this, sort| this.script.variable(sort)),
        };
        if is_over_type && ty.is_invalid() {
            is_in = self.script.fresh("unknown", Sort::Bool).term;
        }
        let is_surely_in = match is_over_type && self.stance == Stance::Sought {
            true => self.is_surely_of(&value, ty),
            false => is_in.clone(),
        };
        if value.sort == Sort::Value || is_over_type {
            let is_typed = self.is_of(&value, ty);
            self.know(is_typed);
        }
        (value, is_in, is_surely_in)
    }

    /// Builds a formula with some variables back in scope.
    pub(super) fn again<T>(
        &mut self,
        variables: &[Sorted],
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let depth = self.script.bound.len();
        self.script.bound.extend_from_slice(variables);
        let formula = build(self);
        self.script.bound.truncate(depth);
        formula
    }
}
