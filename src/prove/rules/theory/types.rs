//! Membership of types, and the size of values.

use super::{Round, Rule};
use crate::prove::rules::search::Why;
use crate::prove::rules::term::{Op, Sort, Term};
use crate::prove::rules::translate::Context;
use crate::types::{Model, NumberKind, Shape, Type};

/// What follows from a value's being of a type, or not. That its parts are of their types is left
/// until they come up.
pub fn consequence<'a>(
    value: Term<'a>,
    ty: &Type,
    is_of: bool,
    context: &mut Context<'a>,
) -> Option<Term<'a>> {
    let (model, terms) = (context.model, context.terms);
    let is_filled =
        |non_empty: bool, empty: Op| terms.truth(!non_empty) | !value.equals(terms.leaf(empty));
    let parts = |types: &[&Type]| {
        let each = types
            .iter()
            .enumerate()
            .map(|(index, ty)| value.part(index).is(ty));
        terms.all(each.filter(|_| !is_of))
    };
    terms
        .age
        .set(value.age + u32::from(!is_of && is_recursive(model, ty)));
    let meaning = match ty {
        Type::Bool => value.equals(terms.truth(true)) | value.equals(terms.truth(false)),
        Type::Number(NumberKind::Rat) if is_of => value.has_sort(Sort::Number),
        Type::Number(NumberKind::Rat) => is_rational(value),
        Type::Union(members) => terms.any(members.iter().map(|member| value.is(member))),
        Type::Class(class) => terms.any(
            model
                .subclasses(*class)
                .into_iter()
                .map(|heir| value.has_sort(Sort::Object(heir))),
        ),
        Type::Set { element, non_empty } => {
            value.has_sort(Sort::Set)
                & is_filled(*non_empty, Op::Set)
                & value.all(|member| member.is(element))
        }
        Type::Seq { element, non_empty } => {
            let items = value.inds().all(|index| value.at(index).is(element));
            let is_text = terms
                .truth(matches!(value.op, Op::Text(_)) && model.is_subtype(&Type::Char, element));
            value.has_sort(Sort::Seq) & is_filled(*non_empty, Op::Seq) & (is_text | items)
        }
        Type::Map {
            key,
            value: range,
            injective,
        } => {
            let is_injective = match *injective {
                false => terms.truth(true),
                true if context.traits(range).has_equality => terms.truth(is_of),
                true => value.is_injective(),
            };
            let maplets = value
                .dom()
                .all(|own| own.is(key) & value.get(own).is(range));
            value.has_sort(Sort::Map) & maplets & is_injective
        }
        Type::Product(types) => value.has_sort(Sort::Tuple(types.len())) & parts(&ty.children()),
        Type::Maximal(id) | Type::Named(id) => {
            let has_shape = match &model[*id].shape {
                Shape::Alias(body) => value.is(body),
                Shape::Record(_) if matches!(ty, Type::Named(_)) => value.is(&Type::Maximal(*id)),
                Shape::Record(_) => {
                    value.has_sort(Sort::Record(*id)) & parts(&part_types(model, ty))
                }
            };
            let invariant = model[*id]
                .invariant
                .filter(|_| matches!(ty, Type::Named(_)));
            let invariant = invariant.map(|id| terms.leaf(Op::Function(id, [].into())));
            has_shape
                & terms.all(
                    invariant.map(|f| f.binary(Op::Returns, value) & f.binary(Op::Apply, value)),
                )
        }
        Type::Function(_) | Type::Operation(_) if is_of => value.has_sort(Sort::Function),
        _ => return None,
    };
    Some(if is_of { meaning } else { !meaning })
}

fn is_recursive(model: &Model, ty: &Type) -> bool {
    let (Type::Named(id) | Type::Maximal(id)) = ty else {
        return false;
    };
    model.types_within(ty, true)[1..].contains(&&Type::Named(*id))
}

/// Enough for a value to be a rational number.
fn is_rational(value: Term<'_>) -> Term<'_> {
    let rational = Type::Number(NumberKind::Rat);
    let parts = value.args().iter().map(|part| part.is(&rational));
    match value.op {
        Op::Number(_) | Op::Sum(_) | Op::Product => value.is_whole() | value.terms.all(parts),
        Op::Ratio => value.terms.all(parts) & !value.args[1].amounts_to(0),
        _ => value.is_whole(),
    }
}

fn part_types<'t>(model: &'t Model, ty: &'t Type) -> Vec<&'t Type> {
    match ty {
        Type::Maximal(id) => model.fields(*id).iter().map(|field| &field.ty).collect(),
        Type::Product(parts) => parts.iter().collect(),
        _ => Vec::new(),
    }
}

impl<'a> Round<'_, 'a> {
    pub(super) fn typing(&mut self, test: Term<'a>, value: Term<'a>, ty: &'a Type) {
        let (graph, model) = (self.graph, self.search.context.model);
        match graph.truth(test) {
            Some((true, why)) if matches!(ty, Type::Maximal(_) | Type::Product(_)) => {
                for part in graph.uses(value) {
                    if let (Op::Part(index), &[whole]) = part.view() {
                        let why = why | graph.why_equal(value, whole);
                        self.derive(Rule::Through(test, part), why, || {
                            Some(part.is(part_types(model, ty).get(*index)?))
                        });
                    }
                }
            }
            Some((false, why)) => {
                if let Type::Seq {
                    non_empty: false, ..
                }
                | Type::Set {
                    non_empty: false, ..
                } = ty
                {
                    self.spoil(test, value, ty, why);
                }
                for other in graph.uses(value) {
                    if let (Op::Is(known), &[same]) = other.view()
                        && let Some((true, reason)) = graph.truth(other)
                        && self.is_subtype(known, ty)
                    {
                        let why = why | reason | graph.why_equal(value, same);
                        self.derive(Rule::Pair(test, other), why, || {
                            Some(test.terms.truth(false))
                        });
                    }
                }
            }
            _ => {}
        }
    }

    /// A collection that is not of a type keeps out those that hold all of its members.
    fn spoil(&mut self, test: Term<'a>, part: Term<'a>, ty: &Type, why: Why) {
        let (sort, joiner) = match ty {
            Type::Seq { .. } => (Sort::Seq, Op::Concat),
            _ => (Sort::Set, Op::Union),
        };
        for whole in self
            .graph
            .uses(part)
            .filter(|user| user.op == joiner && user.args.contains(&part))
        {
            self.derive(Rule::Pair(test, whole), why, || {
                Some(!(part.has_sort(sort) & whole.is(ty)))
            });
        }
        self.derive(Rule::Pair(test, test), why, || match (part.view(), sort) {
            ((Op::Tail, &[whole]), Sort::Seq) => Some(!(whole.len().at_least(1) & whole.is(ty))),
            ((Op::Difference, &[whole, _]), Sort::Set) => Some(!whole.is(ty)),
            _ => None,
        });
    }

    pub(super) fn is_subtype(&mut self, sub: &'a Type, sup: &'a Type) -> bool {
        let model = self.search.context.model;
        let known = self.search.memory.inclusions.entry((sub, sup));
        *known.or_insert_with(|| model.is_subtype(sub, sup))
    }

    /// A value is larger than those inside it, and than a collection of only some of them.
    pub(super) fn size(&mut self, size: Term<'a>, value: Term<'a>) {
        let (graph, model) = (self.graph, self.search.context.model);
        let inside = |whole: Term<'a>, sort| {
            whole
                .has_sort(sort)
                .implies(size.below(whole.unary(Op::Size)))
        };
        for made in graph.class(value) {
            let sort = made.args.first().and_then(|&whole| self.branch.sort(whole));
            let why = graph.why_equal(value, made) | Why::FOCUS;
            self.derive(Rule::Through(size, made), why, || {
                Some(match (made.view(), sort?) {
                    ((Op::Part(index), &[whole]), sort @ Sort::Tuple(count)) if *index < count => {
                        inside(whole, sort)
                    }
                    ((Op::Part(index), &[whole]), sort @ Sort::Record(id))
                        if *index < model.fields(id).len() =>
                    {
                        inside(whole, sort)
                    }
                    ((Op::At, &[whole, index]), _) => {
                        index.is_in(whole.inds()).implies(inside(whole, Sort::Seq))
                    }
                    ((Op::Get, &[whole, key]), _) => {
                        key.is_in(whole.dom()).implies(inside(whole, Sort::Map))
                    }
                    ((Op::Tail, &[whole]), _) => {
                        whole.len().at_least(1).implies(inside(whole, Sort::Seq))
                    }
                    ((Op::Difference, &[whole, _]), _) => {
                        let own = whole.unary(Op::Size);
                        whole
                            .has_sort(Sort::Set)
                            .implies(size.at_most(own) & (whole.within(made) | size.below(own)))
                    }
                    _ => return None,
                })
            });
        }
        let count = match self.branch.sort(value) {
            Some(sort @ Sort::Record(id)) => Some((sort, model.fields(id).len())),
            Some(sort @ Sort::Tuple(count)) => Some((sort, count)),
            _ => None,
        };
        if let Some((sort, count)) = count {
            self.speculate(Rule::Pair(size, size), Why::FOCUS, || {
                let parts = (0..count).map(|index| value.part(index).unary(Op::Size));
                let sum = parts.fold(size.terms.number(1), |sum, part| sum + part);
                Some(value.has_sort(sort).implies(size.amounts_to(sum)))
            });
        }
        for user in graph.uses(value) {
            match user.view() {
                (Op::In, &[member, set])
                    if graph.root(member) == graph.root(value) && graph.is_true(user) =>
                {
                    let why = graph.find(user).1 | graph.why_equal(member, value) | Why::FOCUS;
                    self.derive(Rule::Pair(size, user), why, || Some(inside(set, Sort::Set)));
                }
                (Op::Concat, &[a, b]) => self.derive(Rule::Pair(size, user), Why::FOCUS, || {
                    let [whole, left, right] = [user, a, b].map(|part| part.unary(Op::Size));
                    let fits = |part: Term<'a>, other: Term<'a>| {
                        part.at_most(whole) & (other.len().at_most(0) | part.below(whole))
                    };
                    Some(
                        (a.has_sort(Sort::Seq) & b.has_sort(Sort::Seq))
                            .implies(fits(left, b) & fits(right, a)),
                    )
                }),
                _ => {}
            }
        }
    }
}
