//! What the translation of one obligation shares with that of the definitions it unfolds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Closedness;
use super::parametric::is_parametric;
use crate::pog::{Effects, Obligation, Obligations, Origin};
use crate::prove::rules::search::Why;
use crate::prove::rules::term::{Op, Term, Terms};
use crate::source::Symbol;
use crate::types::*;

/// Something that a proof can use.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Goal,
    /// That the goal has a value.
    Evaluation,
    Step(usize),
    Definition(Symbol),
    Invariant(Symbol),
    Contract(Symbol),
}

/// A lambda or a local function.
#[derive(Clone)]
pub struct Closure {
    pub function: Arc<Function>,
    /// The slot in which it sees itself.
    pub slot: Option<LocalId>,
    pub captured: Vec<LocalId>,
    pub type_arguments: Vec<(Symbol, Type)>,
    pub is_stateful: bool,
}

pub struct Context<'a> {
    pub terms: &'a Terms<'a>,
    pub model: &'a Model,
    pub effects: &'a Effects,
    pub obligation: &'a Obligation,
    pub closures: Vec<Closure>,
    /// Whether the postconditions of functions that lead back to the obligation's may be used.
    pub allows_induction: bool,
    /// Whether such a postcondition has come up.
    pub wants_induction: bool,
    /// What is taken to be true of the calls in the body that is being unfolded.
    pub hypothesis: Option<Closedness<'a>>,
    is_parametric: bool,
    sources: Vec<Source>,
    traits: FxHashMap<Type, Traits>,
}

#[derive(Clone, Copy)]
pub struct Traits {
    /// `=` on it may be other than identity.
    pub has_equality: bool,
    /// That a value passed the run-time check for it means that the value is of it. An invariant
    /// that leads back to itself is taken as true while it is being evaluated.
    pub is_enforced: bool,
}

impl<'a> Context<'a> {
    pub fn new(terms: &'a Terms<'a>, all: &'a Obligations, obligation: &'a Obligation) -> Self {
        Context {
            terms,
            model: &all.model,
            effects: &all.effects,
            obligation,
            closures: Vec::new(),
            allows_induction: false,
            wants_induction: false,
            hypothesis: None,
            is_parametric: !obligation.type_parameters.is_empty()
                && is_parametric(&all.model, obligation),
            sources: vec![Source::Goal, Source::Evaluation],
            traits: FxHashMap::default(),
        }
    }

    pub fn cite(&mut self, source: Source) -> Why {
        let known = self.sources.iter().position(|known| *known == source);
        Why::source(known.unwrap_or_else(|| {
            self.sources.push(source);
            self.sources.len() - 1
        }))
    }

    pub fn cited(&self, why: Why) -> Vec<Source> {
        let sources = self.sources.iter().enumerate();
        let used = sources.filter(|(index, _)| why.meets(Why::source(*index)));
        used.map(|(_, source)| source.clone()).collect()
    }

    pub fn traits(&mut self, ty: &Type) -> Traits {
        if let Some(&traits) = self.traits.get(ty) {
            return traits;
        }
        let model = self.model;
        let is_special = |definition: &TypeDefinition| {
            let ignores = |fields: &[Field]| fields.iter().any(|field| field.ignored_by_equality);
            definition.equality.is_some()
                || matches!(&definition.shape, Shape::Record(fields) if ignores(fields))
        };
        let within = model.types_within(ty, true);
        let has_equality = within.iter().any(|ty| match ty {
            Type::Named(id) | Type::Maximal(id) => is_special(&model[*id]),
            Type::Parameter(_) if self.is_parametric => false,
            Type::Parameter(_) | Type::Any | Type::Invalid => model.types.iter().any(is_special),
            _ => false,
        });
        let is_enforced = within.iter().all(|ty| match ty {
            Type::Named(id) => !model[*id].invariant.is_some_and(|id| self.is_knotted(id)),
            _ => true,
        });
        let traits = Traits {
            has_equality,
            is_enforced,
        };
        self.traits.insert(ty.clone(), traits);
        traits
    }

    /// Whether `<` on a type may follow an `ord` clause.
    pub fn has_order(&self, ty: &Type) -> bool {
        let model = self.model;
        model
            .types_within(ty, false)
            .into_iter()
            .any(|ty| match ty {
                Type::Named(id) | Type::Maximal(id) => model[*id].order.is_some(),
                Type::Parameter(_) | Type::Any => {
                    model.types.iter().any(|named| named.order.is_some())
                }
                _ => false,
            })
    }

    /// Whether a function is a predicate that does not recur, and so only a name for its body.
    pub fn is_abbreviation(&self, id: FunctionId) -> bool {
        self.model[id].result.ty == Type::Bool && !self.is_knotted(id)
    }

    fn is_knotted(&self, id: FunctionId) -> bool {
        let origin = Origin::Function(id);
        let mut uses = self.effects.scan(origin).uses.iter();
        uses.any(|&(used, _)| self.effects.are_entangled(origin, used))
    }

    pub fn is_stateful(&self, id: FunctionId) -> bool {
        self.effects.footprint(Origin::Function(id)).is_stateful
    }

    /// Whether a function value is known to be one whose calls may each give another value.
    pub fn is_volatile(&self, function: Term) -> bool {
        match function.op {
            Op::Function(id, _) => self.is_stateful(id),
            Op::Closure(index) => self.closures[index].is_stateful,
            _ => false,
        }
    }

    /// Whether to rely on a function's contract might be to rely on the obligation itself.
    pub fn leads_back(&self, id: FunctionId) -> bool {
        let own = self.obligation.origin;
        let owner = match own {
            Origin::Function(own) => match self.model[own].role {
                Role::Pre(owner) | Role::Post(owner) | Role::Measure(owner) => Some(owner),
                _ => None,
            },
            _ => None,
        };
        owner == Some(id) || self.effects.are_entangled(own, Origin::Function(id))
    }
}
