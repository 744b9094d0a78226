//! Guesses witnesses. Solvers find numbers, but rarely a collection or a record.
//!
//! A guess is only an instance of the formula, so a bad one proves nothing.

use super::binds::{Range, Under};
use super::{Composite, Input, Stance, Translator};
use crate::prove::smt::script::{exists, forall, with};
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, implies, part};
use crate::types::Type;

/// How many instances of one `exists` are tried.
const MAX_GUESSES: usize = 24;
/// How many values are tried for one variable.
const MAX_CANDIDATES: usize = 5;
/// How many variables a witness is taken apart into.
const MAX_VARIABLES: usize = 24;
/// How many records deep it is taken apart.
const MAX_DEPTH: usize = 2;

/// A value that is worth trying for a variable.
pub(super) struct Hint {
    variable: Term,
    value: Sorted,
    /// It comes from the variable's type alone.
    is_default: bool,
}

impl Translator<'_> {
    /// Any value of a type, made of a variable for each of its parts.
    pub(super) fn invent(&mut self, ty: &Type) -> Sorted {
        self.invent_within(ty, MAX_DEPTH)
    }

    fn invent_within(&mut self, ty: &Type, depth: usize) -> Sorted {
        let members = self.model.members(ty);
        if let ([only], 1..) = (&members[..], depth)
            && let Some((composite, types)) = Composite::of(self.model, only)
            && self.script.bound.len() + types.len() <= MAX_VARIABLES
        {
            let parts = types
                .iter()
                .map(|ty| self.invent_within(ty, depth - 1).boxed());
            let parts = parts.collect();
            return Sort::Value.holding(self.construct(composite, parts));
        }
        let variable = self.script.variable(Sort::of(self.model, ty));
        let mut defaults = self.inputs_like(ty);
        for member in &members {
            defaults.extend(self.simplest(member, MAX_DEPTH));
            defaults.extend(self.singleton(member, MAX_DEPTH));
        }
        for value in defaults {
            self.hints.push(Hint {
                variable: variable.term.clone(),
                value: Sort::Value.holding(value),
                is_default: true,
            });
        }
        variable
    }

    /// The obligation's inputs of a type, and their fields of that type: the state may stay as it is.
    fn inputs_like(&mut self, ty: &Type) -> Vec<Term> {
        let mut found = Vec::new();
        for Input {
            value: input,
            ty: own,
            ..
        } in self.inputs.clone()
        {
            if own == *ty {
                found.push(input.boxed());
            } else if let Some((composite, types)) = Composite::of(self.model, &own) {
                let constructor = self.constructor(composite);
                let places = (0..types.len()).filter(|&at| types[at] == *ty);
                found.extend(places.map(|at| part(&constructor, at, &input.term)));
            }
        }
        found.truncate(2);
        found
    }

    /// A set or a sequence of one simple value.
    fn singleton(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        Some(match ty {
            Type::Set { element, .. } => app!(
                "Insert",
                Term::atom("NoSet"),
                self.simplest(element, depth.checked_sub(1)?)?
            ),
            Type::Seq { element, .. } => app!(
                "Push",
                Term::atom("NoSeq"),
                self.simplest(element, depth.checked_sub(1)?)?
            ),
            _ => return None,
        })
    }

    fn simplest(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let ty = self.model.members(ty).into_iter().min()?;
        Some(match &ty {
            Type::Bool => app!("Truth", false),
            Type::Set {
                non_empty: true, ..
            }
            | Type::Seq {
                non_empty: true, ..
            } => self.singleton(&ty, depth)?,
            Type::Nil => Term::atom("Nil"),
            Type::Number(_) => app!("Whole", 1),
            Type::Char => app!("Letter", ('a' as usize)),
            Type::Token => app!("Token", Term::atom("Nil")),
            Type::Quote(name) => self.quote(name),
            Type::Set { .. } => Term::atom("NoSet"),
            Type::Seq { .. } => Term::atom("NoSeq"),
            Type::Map { .. } => Term::atom("NoMap"),
            _ => {
                let ((composite, types), depth) =
                    Composite::of(self.model, &ty).zip(depth.checked_sub(1))?;
                let parts = types
                    .iter()
                    .map(|ty| self.simplest(ty, depth))
                    .collect::<Option<_>>()?;
                self.construct(composite, parts)
            }
        })
    }

    /// Notes that a value would do for a term, if that is made of variables.
    fn hint(&mut self, target: &Term, value: &Term) {
        let head = target.head().unwrap_or_default();
        let mut constructors = self.vocabulary.composites.iter();
        if self.script.bound.iter().any(|v| v.term == *target) {
            self.hints.push(Hint {
                variable: target.clone(),
                value: Sort::Value.holding(value.clone()),
                is_default: false,
            });
        } else if let ("Whole" | "Truth" | "Number", [inner]) = (head, target.arguments()) {
            self.hint(inner, value);
        } else if constructors.any(|(_, name)| **name == *head) {
            for (at, inner) in target.arguments().iter().enumerate() {
                self.hint(inner, &part(head, at, value));
            }
        } else if let ("Elems", [sequence]) = (head, target.arguments()) {
            self.hint(sequence, &app!("Listed", value));
        } else if let ("Len", [sequence]) = (head, target.arguments()) {
            let mut own = self
                .hints
                .iter()
                .filter(|hint| hint.is_default && hint.variable == *sequence);
            if let Some(item) = own.find_map(|hint| hint.value.term.operands("Push")?.last()) {
                self.hint(sequence, &app!("Repeat", part("Whole", 0, value), item));
            }
        }
    }

    pub(super) fn hint_equal(&mut self, a: &Term, b: &Term) {
        self.hint(a, b);
        self.hint(b, a);
    }

    pub(super) fn hint_member(&mut self, value: &Sorted, set: &Term) {
        self.hint(&value.term, &app!("Pick", set));
    }

    /// A new number or token is one beyond all that are in a set.
    pub(super) fn hint_stranger(&mut self, value: &Sorted, set: &Term) {
        let number = app!("Whole", app!("Beyond", set));
        if value.sort == Sort::Value {
            self.hint(&value.term, &app!("Token", number));
        }
        self.hint(&value.term, &number);
    }

    pub(super) fn hint_order(&mut self, less: &Sorted, more: &Sorted, is_strict: bool) {
        if self.stance == Stance::Sought {
            self.comparisons.push([less.clone(), more.clone()]);
        }
        for (target, bound, step) in [(less, more, "-"), (more, less, "+")] {
            let gap = Sort::Int
                .holding(usize::from(is_strict).into())
                .to(bound.sort);
            let nearest = bound.sort.holding(app!(step, bound.term, gap));
            self.hint(&target.term, &nearest.boxed());
        }
    }

    /// Where the body compares a number of the witness with one of another value, the members of a
    /// collection that make that number least and greatest are worth trying.
    pub(super) fn hint_extremes(&mut self, under: &Under<Term>, first: usize) {
        let comparisons = self.comparisons[first..].to_vec();
        let ([variable], [(Range::Set(_) | Range::Seq(_), _)]) =
            (&under.variables[..], &under.ranges[..])
        else {
            return;
        };
        let is_key = |key: &Sorted, other: &Sorted| {
            let own = &under.variables;
            key.term.mentions(&variable.term)
                && self.is_in_scope(&key.term, own)
                && !self.is_in_scope(&other.term, own)
        };
        let mut pairs = comparisons.iter().flat_map(|[a, b]| [(a, b), (b, a)]);
        let Some((key, _)) = pairs.find(|(key, other)| is_key(key, other)) else {
            return;
        };
        for relation in ["<=", ">="] {
            let best = self.script.fresh("extreme", variable.sort);
            let [is_in, own] =
                [&under.guard, &key.term].map(|term| with(variable, &best.term, term));
            let is_best = and([is_in, app!(relation, own, key.term)]);
            self.know(forall(&under.variables, implies(&under.guard, &is_best)));
            self.hints.push(Hint {
                variable: variable.term.clone(),
                value: best,
                is_default: false,
            });
        }
    }

    /// Whether a term's variables are all in scope, or among some more.
    fn is_in_scope(&self, term: &Term, more: &[Sorted]) -> bool {
        let mut names = term.atoms().filter(|name| name.starts_with('?'));
        names.all(|name| {
            self.script
                .bound
                .iter()
                .chain(more)
                .any(|v| v.term.head() == Some(name))
        })
    }

    /// Instances of a formula, by the hints from `first` on about its variables.
    pub(super) fn guesses(
        &mut self,
        variables: &[Sorted],
        first: usize,
        formula: &Term,
    ) -> Vec<Term> {
        let hints = self.hints.split_off(first);

        let is_usable = |hint: &Hint| {
            !hint.value.term.mentions(&hint.variable)
                && self.is_in_scope(&hint.value.term, variables)
        };
        let (own, outer): (Vec<_>, Vec<_>) = (hints.into_iter().filter(is_usable))
            .partition(|hint| variables.iter().any(|v| v.term == hint.variable));

        let candidates =
            Vec::from_iter(variables.iter().map(|variable| candidates(variable, &own)));
        // What is said here of an outer witness is said of the likeliest inner one.
        for mut hint in outer {
            for (variable, values) in variables.iter().zip(&candidates) {
                if let Some(value) = values.first() {
                    hint.value.term = hint.value.term.replace(&variable.term, value);
                }
            }
            if self.is_in_scope(&hint.value.term, &[]) {
                self.hints.push(hint);
            }
        }
        let choices = combinations(&Vec::from_iter(candidates.iter().map(Vec::len)));
        let guess = |choice: Vec<usize>| {
            let values = candidates.iter().zip(choice).map(|(all, at)| all.get(at));
            instance(variables.iter().zip(values).collect(), formula)
        };
        let has_any = candidates.iter().any(|values| !values.is_empty());
        choices.into_iter().filter(|_| has_any).map(guess).collect()
    }
}

/// The values to try for a variable, likeliest first.
fn candidates(variable: &Sorted, hints: &[Hint]) -> Vec<Term> {
    let mut hints = Vec::from_iter(hints.iter().filter(|hint| hint.variable == variable.term));
    hints.sort_by_key(|hint| hint.is_default);
    let mut values = Vec::new();
    if variable.sort == Sort::Bool {
        return vec![true.into(), false.into()];
    }
    for hint in hints {
        let value = hint.value.to(variable.sort);
        if values.len() < MAX_CANDIDATES && !values.contains(&value) {
            values.push(value);
        }
    }
    values
}

/// Choices of a candidate for each variable: first those that move all variables on together, as
/// the branches of a conditional do, and then those that differ from these in a few.
fn combinations(counts: &[usize]) -> Vec<Vec<usize>> {
    let last = |count: &usize| count.saturating_sub(1);
    let together = |rank: usize| Vec::from_iter(counts.iter().map(|count| last(count).min(rank)));
    let mut found = Vec::from_iter((0..MAX_CANDIDATES).map(together));
    found.dedup();
    let mut next = 0;
    while let Some(choice) = found.get(next).cloned() {
        next += 1;
        for at in (0..counts.len()).filter(|&at| choice[at] < last(&counts[at])) {
            let mut moved = choice.clone();
            moved[at] += 1;
            if found.len() < MAX_GUESSES && !found.contains(&moved) {
                found.push(moved);
            }
        }
    }
    found
}

/// A formula with values for its variables. A value may mention other variables; those that have
/// none, or that wait for each other, stay quantified.
fn instance(mut open: Vec<(&Sorted, Option<&Term>)>, formula: &Term) -> Term {
    let mut formula = formula.clone();
    loop {
        let is_awaited = |variable: &Sorted| {
            let mut values = open.iter().filter_map(|(_, value)| *value);
            values.any(|value| value.mentions(&variable.term))
        };
        let innermost = open
            .iter()
            .position(|(v, value)| value.is_some() && !is_awaited(v));
        match innermost.map(|at| open.remove(at)) {
            Some((variable, Some(value))) => formula = with(variable, value, &formula),
            _ => {
                return exists(
                    &Vec::from_iter(open.into_iter().map(|(v, _)| v.clone())),
                    formula,
                );
            }
        }
    }
}
