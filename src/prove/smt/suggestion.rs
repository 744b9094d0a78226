//! Reads values out of a solver's model. They are only a suggestion: the model may not meet the
//! quantified assertions, and it does not list what is in a collection.

use super::query::{Query, declares};
use super::session::Attempt;
use super::sort::Sort;
use super::term::{Term, app, part};
use super::translate::Composite;
use crate::eval::Value;
use crate::pog::formula::{element_type, map_types};
use crate::types::{Model, Type};

/// How many questions are put to the solver about one model.
const MAX_QUESTIONS: usize = 300;
/// The largest collection that is read.
const MAX_ITEMS: usize = 64;

/// Gives some value of a type, for a part that the model leaves open.
pub type Filler<'a> = dyn FnMut(&Type) -> Option<Value> + 'a;

pub struct Reader<'a, 's> {
    model: &'a Model,
    query: &'a Query,
    attempt: &'a mut Attempt<'s>,
    filler: &'a mut Filler<'a>,
    questions: usize,
    /// What the model's tokens hold. Each is given a number instead.
    tokens: Vec<Term>,
}

impl<'a, 's> Reader<'a, 's> {
    pub fn new(
        model: &'a Model,
        query: &'a Query,
        attempt: &'a mut Attempt<'s>,
        filler: &'a mut Filler<'a>,
    ) -> Self {
        Reader {
            model,
            query,
            attempt,
            filler,
            questions: 0,
            tokens: Vec::new(),
        }
    }

    /// The value of the pattern at a place among the obligation's binds.
    pub fn input(&mut self, place: (usize, usize)) -> Option<Value> {
        let input = self
            .query
            .inputs
            .iter()
            .find(|input| input.place == place)?;
        match input.value.sort {
            Sort::Real => self.number(&input.value.term),
            _ => self.value(&input.value.boxed(), &input.ty),
        }
    }

    fn ask(&mut self, term: &Term) -> Option<Term> {
        self.questions += 1;
        (self.questions <= MAX_QUESTIONS).then(|| self.attempt.value_of(term))?
    }

    /// The same, of a function of the theory, which the query may not have.
    fn ask_theory(&mut self, term: &Term) -> Option<Term> {
        declares(&self.query.text, term.head()?).then(|| self.ask(term))?
    }

    fn number(&mut self, term: &Term) -> Option<Value> {
        Some(Value::Number(self.ask(term)?.number()?.into()))
    }

    fn value(&mut self, term: &Term, ty: &Type) -> Option<Value> {
        let found = self.ask(term)?;
        let members = self.model.members(ty);
        let read = members
            .iter()
            .find_map(|member| self.member(term, &found, member));
        read.or_else(|| (self.filler)(ty))
    }

    /// A value of a type that is no union or alias, if the model has one of that kind.
    fn member(&mut self, term: &Term, found: &Term, ty: &Type) -> Option<Value> {
        let (constructor, first) = (found.head()?, found.arguments().first());
        Some(match (constructor, ty) {
            ("Nil", Type::Nil) => Value::Nil,
            ("Truth", Type::Bool) => Value::Bool(first?.is_truth(true)),
            ("Whole", Type::Number(_)) => Value::Number(first?.number()?.into()),
            ("Fraction", Type::Number(_)) => {
                Value::Number(self.ask_theory(&app!("RealOf", term))?.number()?.into())
            }
            ("Letter", Type::Char) => Value::Char(char::from_u32(count(first?)?.try_into().ok()?)?),
            ("Quote", Type::Quote(name)) => {
                let quote = self.query.vocabulary.quotes.get(count(first?)?)?;
                Value::Quote(Some(name).filter(|name| *name == quote)?.clone())
            }
            ("Token", Type::Token) => self.token(first?),
            ("ASet", Type::Set { .. }) => {
                let members = self.members(term, &element_type(self.model, ty))?;
                Value::set(members.into_iter().map(|(_, member)| member))
            }
            ("ASeq", Type::Seq { element, .. }) => {
                let length =
                    count(&self.ask_theory(&app!("Len", term))?).filter(|n| *n <= MAX_ITEMS)?;
                let items = (1..=length).map(|at| self.part(&app!("At", term, at), element));
                Value::seq(items.collect::<Option<Vec<_>>>()?)
            }
            ("AMap", Type::Map { .. }) => {
                let (keys, range) = map_types(self.model, ty);
                self.ask_theory(&app!("Dom", term))?;
                let maplets = self.members(&app!("Dom", term), &keys)?.into_iter();
                let maplets =
                    maplets.map(|(k, key)| Some((key, self.part(&app!("Get", term, k), &range)?)));
                Value::map(maplets.collect::<Option<Vec<_>>>()?)
            }
            _ => return self.composite(term, constructor, ty),
        })
    }

    fn part(&mut self, term: &Term, ty: &Type) -> Option<Value> {
        match self.ask_theory(term) {
            Some(_) => self.value(term, ty),
            None => (self.filler)(ty),
        }
    }

    fn token(&mut self, inner: &Term) -> Value {
        let known = self.tokens.iter().position(|token| token == inner);
        let number = known.unwrap_or(self.tokens.len());
        self.tokens.extend(known.is_none().then(|| inner.clone()));
        Value::token(Value::Number(number.into()))
    }

    fn composite(&mut self, term: &Term, constructor: &str, ty: &Type) -> Option<Value> {
        let mut composites = self.query.vocabulary.composites.iter();
        let (composite, _) = composites.find(|(_, name)| **name == *constructor)?;
        let (_, types) = Composite::of(self.model, ty).filter(|(own, _)| own == composite)?;
        let parts = types
            .iter()
            .enumerate()
            .map(|(at, ty)| self.value(&part(constructor, at, term), ty));
        let parts = parts.collect::<Option<Vec<_>>>()?;
        Some(match composite {
            Composite::Record(id) => Value::record(self.model, *id, parts),
            Composite::Tuple(_) => Value::tuple(parts),
        })
    }

    /// Those of the query's elements that are in a set.
    fn members(&mut self, set: &Term, ty: &Type) -> Option<Vec<(Term, Value)>> {
        let mut members = Vec::new();
        let picked = app!("Pick", set);
        let picked = self.ask_theory(&picked).map(|_| picked);
        for element in self.query.elements.iter().take(MAX_ITEMS).chain(&picked) {
            if self
                .ask_theory(&app!("In", element, set))
                .is_some_and(|it| it.is_truth(true))
            {
                members.push((element.clone(), self.value(element, ty)?));
            }
        }
        Some(members)
    }
}

fn count(term: &Term) -> Option<usize> {
    term.head()?.parse().ok()
}
