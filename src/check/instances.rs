//! Chooses the types that type parameters are tested with.

use crate::eval::{Odometer, TypeArguments};
use crate::pog::{Obligation, Obligations, Origin};
use crate::types::{Role, Type};

/// The most choices of types that one obligation is tested with, unless the user lists more.
const MAX_CHOICES: usize = 4;

/// Those that `@QuickCheck` lists. Otherwise `real`; then what the model itself instantiates the
/// function with; and then `bool` and strings, which are no numbers. There is always one choice.
pub fn of(obligations: &Obligations, obligation: &Obligation) -> Vec<TypeArguments> {
    let parameters = &obligation.type_parameters;
    let model = &obligations.model;
    let function = match obligation.origin {
        Origin::Function(id) => match model[id].role {
            Role::Pre(owner) | Role::Post(owner) | Role::Measure(owner) => Some(owner),
            _ => Some(id),
        },
        _ => None,
    };
    let choices = |(at, (_, listed)): (usize, &(_, Vec<Type>))| {
        if !listed.is_empty() {
            return listed.clone();
        }
        let used = function
            .into_iter()
            .flat_map(|id| obligations.effects.instances(id));
        let used = used.filter_map(|types| types.get(at).cloned()).take(1);
        let mut types: Vec<Type> = Vec::new();
        for ty in [Type::REAL]
            .into_iter()
            .chain(used)
            .chain([Type::Bool, Type::seq(Type::Char)])
        {
            if !types.contains(&ty) {
                types.push(ty);
            }
        }
        types
    };
    let lists: Vec<Vec<Type>> = parameters.iter().enumerate().map(choices).collect();
    let listed = parameters
        .iter()
        .map(|(_, listed)| listed.len().max(1))
        .fold(1, usize::saturating_mul);
    let mut odometer = Odometer::new(lists.iter().map(Vec::len));
    let next = || {
        let chosen = odometer
            .advance()?
            .iter()
            .zip(&lists)
            .map(|(&at, list)| list[at].clone());
        Some(
            parameters
                .iter()
                .map(|(name, _)| name.clone())
                .zip(chosen)
                .collect(),
        )
    };
    std::iter::from_fn(next)
        .take(listed.max(MAX_CHOICES))
        .collect()
}
