//! Chooses the types that type parameters are tested with.

use crate::eval::{Odometer, TypeArguments};
use crate::pog::{Kind, Obligation, Obligations, Origin};
use crate::source::Symbol;
use crate::types::{Expr, ExprKind, FunctionId, Model, Node, Role, Type};

/// The most choices of types that one obligation is tested with, unless the user lists more.
const MAX_CHOICES: usize = 4;
/// How many of a parameter's types come from the function's body, and how many from its callers.
const MAX_FOUND: usize = 2;

/// Those that `@QuickCheck` lists. Otherwise those that the body takes a parameter to be; `real`;
/// what the model instantiates the function with; and then `bool` and strings, which are no
/// numbers. There is always one choice.
pub fn of(obligations: &Obligations, obligation: &Obligation) -> Vec<TypeArguments> {
    let parameters = &obligation.type_parameters;
    let model = &*obligations.model;
    let function = owner(model, obligation);
    let choices = |(at, (name, listed)): (usize, &(Symbol, Vec<Type>))| {
        if !listed.is_empty() {
            return listed.clone();
        }
        let nodes = function.iter().flat_map(|&id| model[id].nodes());
        let expressions = obligation.nodes().chain(nodes).flat_map(Node::expressions);
        let assumed = few(expressions.filter_map(|e| taken_for(e, name)), MAX_FOUND);
        let calls = function
            .iter()
            .flat_map(|&id| obligations.effects.instances(id));
        // A type with an order of its own cannot show that an operand may lack one.
        let is_apt = |ty: &&Type| obligation.kind != Kind::Ordered || model.order_of(ty).is_none();
        let given = few(
            calls.filter_map(|types| types.get(at)).filter(is_apt),
            MAX_FOUND,
        );
        let others = [Type::Bool, Type::seq(Type::Char)];
        let first = assumed.iter().chain([&Type::REAL]);
        few(first.chain(&given).chain(&others), usize::MAX)
    };
    let lists: Vec<Vec<Type>> = parameters.iter().enumerate().map(choices).collect();
    let listed = parameters.iter().map(|(_, listed)| listed.len().max(1));
    let most = listed.fold(1, usize::saturating_mul).max(MAX_CHOICES);
    let mut odometer = Odometer::new(lists.iter().map(Vec::len));
    let next = || {
        let chosen = odometer.advance()?.iter().zip(&lists);
        let chosen = chosen.map(|(&at, list)| list[at].clone());
        let names = parameters.iter().map(|(name, _)| name.clone());
        Some(names.zip(chosen).collect())
    };
    std::iter::from_fn(next).take(most).collect()
}

/// The function that declares an obligation's type parameters.
fn owner(model: &Model, obligation: &Obligation) -> Option<FunctionId> {
    let Origin::Function(id) = obligation.origin else {
        return None;
    };
    Some(match model[id].role {
        Role::Pre(owner) | Role::Post(owner) | Role::Measure(owner) => owner,
        _ => id,
    })
}

/// The type that an expression checks or asks a value of a type parameter to have.
fn taken_for<'e>(e: &'e Expr, parameter: &Symbol) -> Option<&'e Type> {
    let (operand, ty) = match &e.kind {
        ExprKind::Narrow(operand) => (operand, &e.ty),
        ExprKind::Is(operand, ty) => (operand, ty),
        _ => return None,
    };
    matches!(&operand.ty, Type::Parameter(name) if name == parameter).then_some(ty)
}

/// The first distinct types that can be written in a call.
fn few<'t>(types: impl Iterator<Item = &'t Type>, most: usize) -> Vec<Type> {
    fn is_definite(ty: &Type) -> bool {
        !matches!(
            ty,
            Type::Parameter(_) | Type::Any | Type::Never | Type::Invalid
        ) && ty.children().into_iter().all(is_definite)
    }
    let mut found = Vec::new();
    for ty in types.filter(|ty| is_definite(ty)) {
        if found.len() < most && !found.contains(ty) {
            found.push(ty.clone());
        }
    }
    found
}
