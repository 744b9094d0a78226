//! Shows by induction on a computation that a recursive function keeps to the natural numbers, as
//! a sum over a `seq of nat` does whatever its signature says.

use crate::prove::rules::search::{Search, Why};
use crate::prove::rules::term::{Op, Term};
use crate::prove::rules::translate::{Closedness, unfold};
use crate::types::{Model, Routine, Type};

const LEMMA_BUDGET: usize = 150_000;

/// What that shows of a call that has returned, given as the function and its arguments.
pub fn keeps_natural<'a>(
    operands: &[Term<'a>],
    search: &mut Search<'a>,
) -> Option<(Term<'a>, Why)> {
    let claim = claim_about(operands, search).filter(|_| !search.is_nested)?;
    if !search.memory.closures.contains_key(&claim) {
        let proof = prove(&claim, search);
        search.memory.closures.insert(claim.clone(), proof);
    }
    Some((claim.on(operands)?, search.memory.closures[&claim]?))
}

fn claim_about<'a>(operands: &[Term<'a>], search: &Search<'a>) -> Option<Closedness<'a>> {
    let (model, effects) = (search.context.model, search.context.effects);
    let Op::Function(id, types) = operands[0].op() else {
        return None;
    };
    let function = &model[*id];
    let given = Vec::from_iter(
        function
            .type_parameters
            .iter()
            .cloned()
            .zip(types.iter().cloned()),
    );
    let result = function.result.ty.substitute(&given);
    let is_wide = model.is_subtype(&result, &Type::REAL) && !model.is_subtype(&result, &Type::NAT);
    if !is_wide || function.parameters.len() != 1 || !effects.is_recursive(Routine::Function(*id)) {
        return None;
    }
    let fixed = operands
        .iter()
        .map(|&operand| matches!(operand.op, Op::Function(..)).then_some(operand));
    let types = function.parameters[0]
        .iter()
        .map(|parameter| natural(model, &parameter.ty.substitute(&given)));
    Some(Closedness {
        fixed: fixed.collect(),
        types: types.collect(),
    })
}

/// The part of a type that has only natural numbers in it, if it is of numbers.
fn natural(model: &Model, ty: &Type) -> Type {
    let is_numeric = |ty: &Type| model.is_subtype(ty, &Type::REAL);
    match &*model.members(ty) {
        [Type::Seq { element, .. }] if is_numeric(element) => Type::seq(Type::NAT),
        [Type::Set { element, .. }] if is_numeric(element) => Type::set(Type::NAT),
        _ if is_numeric(ty) => Type::NAT,
        _ => Type::Any,
    }
}

/// Proves a claim of any call, from the same of the calls that its body really makes.
fn prove<'a>(claim: &Closedness<'a>, search: &mut Search<'a>) -> Option<Why> {
    search.aside(LEMMA_BUDGET, |search| {
        let operand = |fixed: &Option<Term<'a>>| fixed.unwrap_or_else(|| search.terms.unknown(&[]));
        let operands: Vec<_> = claim.fixed.iter().map(operand).collect();
        search.context.hypothesis = Some(claim.clone());
        let unfolding = unfold(&mut search.context, &operands);
        search.context.hypothesis = None;
        let unfolding = unfolding?;
        let why = search.context.cite(unfolding.source);
        search.refute(&[
            (!claim.on(&operands)?, Why::FOCUS),
            (unfolding.accepted.1 & unfolding.definition, why),
        ])
    })
}
