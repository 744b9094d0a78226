//! Translates an obligation into a formula that is unsatisfiable only if the obligation holds.
//!
//! An expression becomes a term, which is its value whenever it has one, and some conditions on
//! the way to that value. What cannot be translated becomes a new symbol.

mod binds;
mod calls;
mod collections;
mod comprehensions;
mod descent;
mod equality;
mod expressions;
mod functions;
mod membership;
mod numbers;
mod patterns;
mod quantifiers;
mod vocabulary;
mod witnesses;

use std::collections::{BTreeSet, VecDeque};
use std::mem;

use rustc_hash::FxHashMap;

pub use vocabulary::{Composite, Vocabulary};

use super::Place;
use super::script::Script;
use super::sort::{Sort, Sorted};
use super::term::{Term, and, equal, implies, not};
use crate::eval::Value;
use crate::pog::{Effects, Obligation, Obligations, Step};
use crate::source::Symbol;
use crate::types::{Expr, FunctionId, LocalId, Model, ModuleId, Type};
use functions::{Definition, Instance};
use witnesses::Hint;

/// How much is translated before no more definitions are opened. A solver does not count the work
/// of reading a query.
const MAX_EXPRESSIONS: usize = 4000;
const MAX_SYMBOLS: usize = 600;
/// How long a chain of definitions, each used by the one before, is followed.
const MAX_GENERATION: usize = 10;

/// What is to be shown of the expression in hand.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stance {
    /// Nothing: it is taken to have had a value, so all its conditions hold.
    #[default]
    Given,
    /// That it has a value, as it is part of a witness.
    Sought,
}

/// What is true when an expression has a value.
#[derive(Clone)]
enum Condition {
    /// Evaluation goes wrong without it.
    Need(Term),
    /// It follows from the needs before it.
    Fact(Term),
}

/// Where the expression in hand stands.
#[derive(Clone, Default)]
struct Frame {
    module: Option<ModuleId>,
    locals: FxHashMap<LocalId, Sorted>,
    type_arguments: Vec<(Symbol, Type)>,
    /// The function whose definition this is, and how often its recursion may still unfold.
    unfolding: Option<(FunctionId, usize)>,
    /// How many definitions lie between it and the obligation.
    generation: usize,
    is_goal: bool,
}

/// What a translation may take for granted.
#[derive(Clone, Copy)]
pub struct Licence {
    /// Equal values of a type parameter are the same. That is harmless if the formula does nothing
    /// that could tell them apart, which [`Translator::tells_equals_apart`] reports.
    pub plain_parameters: bool,
    /// The recursion that the obligation is in ends, so postconditions hold at its recursive calls.
    pub induction: bool,
}

/// What a pattern of the obligation's binds is matched against.
#[derive(Clone)]
pub struct Input {
    pub place: Place,
    pub value: Sorted,
    pub ty: Type,
}

pub struct Translator<'a> {
    model: &'a Model,
    effects: &'a Effects,
    obligation: &'a Obligation,
    licence: Licence,
    pub script: Script,
    pub vocabulary: Vocabulary,
    pub inputs: Vec<Input>,
    /// The terms outside quantifiers that are looked for in sets or used as keys.
    pub elements: Vec<Term>,
    /// The functions whose contracts are among the assertions.
    pub contracts: BTreeSet<Symbol>,
    /// Whether the formula could tell two equal values of a type parameter apart.
    pub tells_equals_apart: bool,
    /// Whether a postcondition was left out for want of [`Licence::induction`].
    pub lacks_induction: bool,
    /// Whether a value of a type has to be found.
    pub seeks_witness: bool,
    frame: Frame,
    stance: Stance,
    conditions: Vec<Condition>,
    undefined: VecDeque<(Definition, usize)>,
    hints: Vec<Hint>,
    /// The numbers that a witness's body compares.
    comparisons: Vec<[Sorted; 2]>,
    /// Whether some function value may answer the same arguments differently.
    has_stateful_values: bool,
    compares_sizes: bool,
    /// What has been spent on the obligation itself, and later on the definitions.
    expressions: usize,
    first_symbol: usize,
}

impl<'a> Translator<'a> {
    /// Starts with an obligation's steps, which are asserted.
    pub fn new(all: &'a Obligations, obligation: &'a Obligation, licence: Licence) -> Self {
        let mut translator = Translator {
            model: &all.model,
            effects: &all.effects,
            obligation,
            licence,
            script: Script::default(),
            vocabulary: Vocabulary::default(),
            inputs: Vec::new(),
            elements: Vec::new(),
            contracts: BTreeSet::new(),
            tells_equals_apart: false,
            lacks_induction: false,
            seeks_witness: false,
            frame: Frame {
                module: Some(obligation.module),
                ..Frame::default()
            },
            stance: Stance::Given,
            conditions: Vec::new(),
            undefined: VecDeque::new(),
            hints: Vec::new(),
            comparisons: Vec::new(),
            has_stateful_values: all.effects.dynamic().is_stateful,
            compares_sizes: false,
            expressions: 0,
            first_symbol: 0,
        };
        for (at, step) in obligation.steps.iter().enumerate() {
            translator.step(at, step);
        }
        translator
    }

    fn step(&mut self, at: usize, step: &Step) {
        match step {
            Step::Forall(binds) => {
                for (index, (value, ty)) in self.choose(binds).into_iter().enumerate() {
                    let place = (at, index);
                    self.inputs.push(Input { place, value, ty });
                }
            }
            Step::Assume(hypothesis) => self.require(hypothesis),
            Step::Let(definition) => self.define_local(definition),
            Step::Case {
                subject,
                skipped,
                taken,
            } => {
                let value = self.value(subject);
                let is_skipped = self.matches_any(skipped, &value, &subject.ty);
                self.need(not(&is_skipped));
                if !taken.is_empty() {
                    let is_taken = self.matches_any(taken, &value, &subject.ty);
                    self.need(is_taken);
                }
            }
        }
    }

    /// Asserts that an expression is true.
    pub fn require(&mut self, condition: &Expr) {
        let truth = self.truth(condition);
        self.need(truth);
    }

    /// Asserts that a goal is false, or has no witness.
    pub fn deny(&mut self, goal: &Expr) {
        self.frame.is_goal = true;
        let truth = self.truth(goal);
        self.need(not(&truth));
    }

    /// Asserts that a goal is true, or goes wrong.
    pub fn doubt_falsity(&mut self, goal: &Expr) {
        let is_false = self.surely(|this| not(&this.truth(goal)));
        self.seeks_witness = true;
        self.need(not(&is_false));
    }

    /// Asserts that an input has a value.
    pub fn fix(&mut self, place: Place, value: &Value) {
        let input = self.inputs.iter().find(|input| input.place == place);
        if let Some((input, term)) = input.cloned().zip(self.constant(value)) {
            let term = Sort::Value.holding(term).to(input.value.sort);
            self.need(equal(&input.value.term, &term));
        }
    }

    /// Asserts all conditions so far, and the definitions of what they mention, nearest first.
    pub fn finish(&mut self) {
        for condition in mem::take(&mut self.conditions) {
            self.script.assert(condition.into_term());
        }
        (self.expressions, self.first_symbol) = (0, self.script.symbols());
        while let Some((definition, generation)) = self.undefined.pop_front() {
            self.frame = Frame {
                generation,
                ..Frame::default()
            };
            if self.is_within_budget() {
                self.define(&definition);
            }
        }
        if self.compares_sizes {
            self.define_sizes();
        }
    }

    fn is_within_budget(&self) -> bool {
        self.expressions <= MAX_EXPRESSIONS
            && self.script.symbols() - self.first_symbol <= MAX_SYMBOLS
            && self.frame.generation <= MAX_GENERATION
    }

    fn postpone(&mut self, definition: Definition) {
        let generation = self.frame.generation + 1;
        self.undefined.push_back((definition, generation));
    }

    fn need(&mut self, condition: Term) {
        if !condition.is_truth(true) {
            self.conditions.push(Condition::Need(condition));
        }
    }

    fn know(&mut self, fact: Term) {
        if !fact.is_truth(true) {
            self.conditions.push(Condition::Fact(fact));
        }
    }

    /// A need that only a witness has to meet: taking it as given would tell little.
    fn demand(&mut self, condition: impl FnOnce(&mut Self) -> Term) {
        if self.stance == Stance::Sought {
            let condition = condition(self);
            self.need(condition);
        }
    }

    /// Marks what cannot be shown to have a value, and so is no part of a witness.
    fn doubt(&mut self) {
        self.demand(|_| false.into());
    }

    /// Translates something, and keeps its conditions apart.
    fn apart<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> (T, Vec<Condition>) {
        let outer = mem::take(&mut self.conditions);
        let result = translate(self);
        (result, mem::replace(&mut self.conditions, outer))
    }

    /// Translates something that is evaluated only if a guard is true.
    fn guarded<T>(&mut self, guard: &Term, translate: impl FnOnce(&mut Self) -> T) -> T {
        let (result, conditions) = self.apart(translate);
        self.restore(guard, &conditions);
        result
    }

    fn restore(&mut self, guard: &Term, conditions: &[Condition]) {
        self.demand(|this| implies(guard, &this.reaching(conditions, true.into())));
        let all = self.all(conditions);
        self.know(implies(guard, &all));
    }

    /// What some conditions tell once they are met. The needs of a witness have been shown by then.
    fn all(&mut self, conditions: &[Condition]) -> Term {
        let is_news =
            |it: &&Condition| self.stance == Stance::Given || matches!(it, Condition::Fact(_));
        let terms = conditions
            .iter()
            .filter(is_news)
            .cloned()
            .map(Condition::into_term);
        let terms = Vec::from_iter(terms);
        self.script.share_formula(and(terms))
    }

    /// That evaluation gets past some conditions, and then a formula is true. It is no stronger
    /// than that where given, and no weaker where sought.
    fn reaching(&mut self, conditions: &[Condition], end: Term) -> Term {
        if self.stance == Stance::Given {
            return and([self.all(conditions), end]);
        }
        conditions.iter().rev().fold(end, |rest, condition| {
            self.script.share_formula(match condition {
                Condition::Need(need) => and([need.clone(), rest]),
                Condition::Fact(fact) => implies(fact, &rest),
            })
        })
    }

    /// Enough to show that something is true, and that nothing goes wrong on the way.
    fn surely(&mut self, translate: impl FnOnce(&mut Self) -> Term) -> Term {
        self.with_stance(Stance::Sought, |this| {
            let (truth, conditions) = this.apart(translate);
            this.reaching(&conditions, truth)
        })
    }

    fn with_stance<T>(&mut self, stance: Stance, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.stance, stance);
        let result = translate(self);
        self.stance = outer;
        result
    }

    /// Translates under the variables that it brings into scope, and returns them.
    fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> (Vec<Sorted>, T) {
        let depth = self.script.bound.len();
        let result = translate(self);
        let variables = self.script.bound.split_off(depth);
        let is_gone = |value: &Sorted| variables.iter().any(|it| value.term.mentions(&it.term));
        self.frame.locals.retain(|_, value| !is_gone(value));
        (variables, result)
    }

    /// A static type, with the type arguments of the function that it is written in.
    fn resolve(&self, ty: &Type) -> Type {
        ty.substitute(&self.frame.type_arguments)
    }

    fn sort_of(&self, ty: &Type) -> Sort {
        Sort::of(self.model, &self.resolve(ty))
    }
}

impl Condition {
    fn into_term(self) -> Term {
        match self {
            Condition::Need(term) | Condition::Fact(term) => term,
        }
    }
}
