//! The symbols that stand for a model's quotes, records, types and functions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Instance, Translator};
use crate::eval::Value;
use crate::prove::smt::script::call;
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, app};
use crate::source::Symbol;
use crate::types::{Model, Type, TypeId, ValueDefinitionId, ValueId, VariableId};

/// What a constructor makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Composite {
    Record(TypeId),
    Tuple(usize),
}

impl Composite {
    /// What makes a record or a product, and the types of its parts.
    pub fn of(model: &Model, ty: &Type) -> Option<(Composite, Vec<Type>)> {
        if let Type::Product(parts) = ty {
            return Some((Composite::Tuple(parts.len()), parts.to_vec()));
        }
        let id = ty.record().filter(|_| model.aliased(ty).is_none())?;
        let fields = model.fields(id).iter().map(|field| field.ty.clone());
        Some((Composite::Record(id), fields.collect()))
    }
}

/// What an uninterpreted function stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// Checking a value against the type gives this answer, and no error.
    Membership(Type, bool),
    Function(Instance),
    Result(Instance),
    /// The call has a value. The number says how often its recursion unfolds.
    Returns(Instance, usize),
    Value(ValueId),
    Initialised(ValueDefinitionId),
    Variable(VariableId),
    /// An operator that is not translated, on operands of these types.
    Operator(&'static str, Vec<Type>),
}

#[derive(Default)]
pub struct Vocabulary {
    pub quotes: Vec<Symbol>,
    pub composites: Vec<(Composite, Arc<str>)>,
    functions: FxHashMap<Meaning, Arc<str>>,
}

impl Translator<'_> {
    /// Applies the function that has a meaning. The flag is set on its first use.
    pub(super) fn mention(
        &mut self,
        meaning: Meaning,
        hint: &str,
        arguments: &[Sorted],
        result: Sort,
    ) -> (Sorted, bool) {
        let mut is_new = false;
        let name = self.vocabulary.functions.entry(meaning).or_insert_with(|| {
            is_new = true;
            let sorts = Vec::from_iter(arguments.iter().map(|argument| argument.sort));
            self.script.declare(hint, &sorts, result)
        });
        let term = call(name, arguments);
        (result.holding(term), is_new)
    }

    pub(super) fn quote(&mut self, name: &Symbol) -> Term {
        let quotes = &mut self.vocabulary.quotes;
        let known = quotes.iter().position(|quote| quote == name);
        let number = known.unwrap_or_else(|| {
            quotes.push(name.clone());
            quotes.len() - 1
        });
        app!("Quote", number)
    }

    pub(super) fn constructor(&mut self, composite: Composite) -> Arc<str> {
        let composites = &mut self.vocabulary.composites;
        if let Some((_, name)) = composites.iter().find(|(known, _)| *known == composite) {
            return name.clone();
        }
        let name = match composite {
            Composite::Tuple(parts) => self.script.constructor("tuple", parts),
            Composite::Record(id) => {
                let hint = format!("mk_{}", self.model[id].name);
                self.script.constructor(&hint, self.model.fields(id).len())
            }
        };
        composites.push((composite, name.clone()));
        name
    }

    pub(super) fn construct(&mut self, composite: Composite, parts: Vec<Term>) -> Term {
        Term::apply(&self.constructor(composite), parts)
    }

    /// The term for a value whose structure says all about it.
    pub fn constant(&mut self, value: &Value) -> Option<Term> {
        let parts = value.parts().map(|part| self.constant(part));
        let parts: Vec<Term> = parts.collect::<Option<_>>()?;
        Some(match value {
            Value::Nil => Term::atom("Nil"),
            Value::Bool(truth) => app!("Truth", *truth),
            Value::Number(number) => super::numbers::literal(&number.to_rational()?).boxed(),
            Value::Char(letter) => app!("Letter", (*letter as usize)),
            Value::Quote(name) => self.quote(name),
            Value::Token(_) => Term::apply("Token", parts),
            Value::Set(_) => self.listing("NoSet", "Insert", parts.chunks(1)),
            Value::Seq(_) => self.sequence(&parts),
            Value::Map(map) => {
                let (keys, values) = parts.split_at(map.len());
                let pairs = keys.iter().zip(values).map(|(k, v)| [k.clone(), v.clone()]);
                self.listing("NoMap", "Put", pairs)
            }
            Value::Tuple(items) => self.construct(Composite::Tuple(items.len()), parts),
            Value::Record(record) => self.construct(Composite::Record(record.id()), parts),
            Value::Void | Value::Function(_) | Value::Object(_) => return None,
        })
    }
}
