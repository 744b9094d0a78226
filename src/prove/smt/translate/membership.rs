//! Whether a value is of a type.
//!
//! Checking may go wrong in an invariant, so "is of the type" and "is not" are two predicates.
//! Each has an axiom that says what follows from it.

use super::collections::{between, is_index, is_key};
use super::functions::Definition;
use super::vocabulary::{Composite, Meaning};
use super::{Stance, Translator};
use crate::pog::{Kind, Origin};
use crate::prove::smt::script::{forall, whenever};
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, is, not, or, part};
use crate::types::*;

/// How many types deep a witness is checked.
const MAX_WITNESS_DEPTH: usize = 8;

/// What is to be said of a value and a type.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    /// What follows if it is of the type.
    Member,
    /// What follows if it is not.
    Stranger,
    /// What is enough to show that it is, looking through this many types.
    Witness(usize),
}

impl Translator<'_> {
    /// That a value is of a resolved type.
    pub(super) fn is_of(&mut self, value: &Sorted, ty: &Type) -> Term {
        self.claim(Claim::Member, value, ty)
    }

    pub(super) fn is_surely_of(&mut self, value: &Sorted, ty: &Type) -> Term {
        self.claim(Claim::Witness(MAX_WITNESS_DEPTH), value, ty)
    }

    /// Notes that a value is of its static type.
    pub(super) fn typed(&mut self, value: Sorted, ty: &Type) -> Sorted {
        let fact = self.is_of(&value, &self.resolve(ty));
        self.know(fact);
        value
    }

    pub(super) fn narrow(&mut self, operand: &Expr, ty: &Type) -> Sorted {
        let (value, resolved) = self.tested(operand, ty);
        self.demand(|this| this.is_surely_of(&value, &resolved));
        self.typed(value, ty)
    }

    pub(super) fn test_type(&mut self, operand: &Expr, ty: &Type) -> Term {
        let (value, ty) = self.tested(operand, ty);
        let parts = self.model.types_within(&ty, true);
        if parts
            .iter()
            .any(|ty| matches!(ty, Type::Invalid | Type::Never))
        {
            self.doubt();
            return self.script.fresh("unknown", Sort::Bool).term;
        }
        let has_invariant =
            |ty: &&Type| matches!(ty, Type::Named(id) if self.model[*id].invariant.is_some());
        let may_go_wrong = parts.iter().any(has_invariant);
        let is_member = self.is_of(&value, &ty);
        if may_go_wrong && self.stance == Stance::Sought {
            let is_sure = self.is_surely_of(&value, &ty);
            let members = self.model.members(&ty);
            let outlines = Vec::from_iter(members.iter().map(|ty| self.outline(&value, ty)));
            self.need(or([is_sure.clone(), not(&or(outlines))]));
            self.know(implies(&is_sure, &is_member));
        }
        let is_stranger = self.claim(Claim::Stranger, &value, &ty);
        if is_stranger != not(&is_member) {
            self.know(or([is_member.clone(), is_stranger]));
        }
        is_member
    }

    fn tested(&mut self, operand: &Expr, ty: &Type) -> (Sorted, Type) {
        let value = self.value(operand);
        let (actual, ty) = (self.resolve(&operand.ty), self.resolve(ty));
        let parameters = |ty: &Type| {
            let parts = self.model.types_within(ty, false).into_iter();
            Vec::from_iter(parts.filter(|ty| matches!(ty, Type::Parameter(_))).cloned())
        };
        self.tells_equals_apart |= parameters(&actual) != parameters(&ty);
        (self.typed(value, &operand.ty), ty)
    }

    pub(super) fn is_instance(&mut self, value: &Term, class: ModuleId) -> Term {
        let heirs = self.model.subclasses(class).into_iter();
        let own = part("Object", 0, value);
        let is_heir = or(heirs.map(|heir| equal(&own, &(heir.0 as usize).into())));
        and([is("Object", value), is_heir])
    }

    /// What a value of a type that is no union or alias is like, without a look at its parts.
    fn outline(&mut self, value: &Sorted, ty: &Type) -> Term {
        let boxed = value.boxed();
        match ty {
            Type::Bool => value.lies_in(Sort::Bool),
            Type::Number(NumberKind::Real) => value.lies_in(Sort::Real),
            Type::Number(NumberKind::Rat) if value.sort != Sort::Int => and([
                value.lies_in(Sort::Real),
                app!("Rational", value.to(Sort::Real)),
            ]),
            Type::Number(kind) => {
                let is_large_enough = match kind {
                    NumberKind::Nat1 => app!(">=", value.to(Sort::Int), 1),
                    NumberKind::Nat => app!(">=", value.to(Sort::Int), 0),
                    _ => true.into(),
                };
                and([value.lies_in(Sort::Int), is_large_enough])
            }
            Type::Any | Type::Parameter(_) | Type::Invalid | Type::Never | Type::Void => {
                true.into()
            }
            _ if value.sort != Sort::Value => false.into(),
            Type::Char => {
                let code = part("Letter", 0, &boxed);
                and([
                    is("Letter", &boxed),
                    between(&0.into(), &code, &(char::MAX as usize).into()),
                ])
            }
            Type::Token => is("Token", &boxed),
            Type::Nil => equal(&boxed, &Term::atom("Nil")),
            Type::Quote(name) => equal(&boxed, &self.quote(name)),
            Type::Set { non_empty, .. } => {
                let has_one = app!(">", app!("Card", boxed), 0);
                and([is("ASet", &boxed), implies(&(*non_empty).into(), &has_one)])
            }
            Type::Seq { non_empty, .. } => {
                let has_one = app!(">", app!("Len", boxed), 0);
                and([is("ASeq", &boxed), implies(&(*non_empty).into(), &has_one)])
            }
            Type::Map { .. } => is("AMap", &boxed),
            Type::Class(class) => self.is_instance(&boxed, *class),
            Type::Function(_) | Type::Operation(_) => is("Other", &boxed),
            _ => match Composite::of(self.model, ty) {
                Some((composite, _)) => is(&self.constructor(composite), &boxed),
                None => true.into(),
            },
        }
    }

    fn claim(&mut self, claim: Claim, value: &Sorted, ty: &Type) -> Term {
        self.expressions += usize::from(matches!(claim, Claim::Witness(_)));
        let formula = match (ty, claim) {
            (Type::Invalid | Type::Never | Type::Void, _) => {
                (!matches!(claim, Claim::Witness(_))).into()
            }
            _ if !self.needs_predicate(ty) => self.by_parts(claim, value, ty),
            (_, Claim::Member) => self.predicate(value, ty, true),
            (_, Claim::Stranger) => self.predicate(value, ty, false),
            (_, Claim::Witness(depth)) => {
                let is_known = self.predicate(value, ty, true);

                match depth.checked_sub(1) {
                    Some(depth) if self.is_within_budget() && can_be_invented(ty) => {
                        or([is_known, self.by_parts(Claim::Witness(depth), value, ty)])
                    }
                    _ => is_known,
                }
            }
        };
        self.script.share_formula(formula)
    }

    fn needs_predicate(&self, ty: &Type) -> bool {
        match ty {
            Type::Named(id) => {
                let is_simple = |body: &Type| {
                    !matches!(body, Type::Named(_) | Type::Union(_) | Type::Product(_))
                };
                self.model[*id].invariant.is_some()
                    || !self.model.aliased(ty).is_some_and(is_simple)
            }
            Type::Set { .. } | Type::Seq { .. } | Type::Map { .. } | Type::Maximal(_) => true,
            _ => !can_be_invented(ty),
        }
    }

    fn predicate(&mut self, value: &Sorted, ty: &Type, is_member: bool) -> Term {
        let name = self.model.show_type(ty, self.obligation.module);
        let hint = format!("{}_{name}", if is_member { "is" } else { "not" });
        let meaning = Meaning::Membership(ty.clone(), is_member);
        let argument = [Sort::Value.holding(value.boxed())];
        let (holds, is_new) = self.mention(meaning, &hint, &argument, Sort::Bool);
        if is_new {
            self.postpone(Definition::Membership(ty.clone(), is_member));
        }
        holds.term
    }

    pub(super) fn define_membership(&mut self, ty: &Type, is_member: bool) {
        let (variables, (axiom, trigger)) = self.scoped(|this| {
            let value = this.script.variable(Sort::Value);
            let holds = this.predicate(&value, ty, is_member);
            let consequence = match is_member {
                true => this.by_parts(Claim::Member, &value, ty),
                false => and([
                    not(&this.predicate(&value, ty, true)),
                    this.by_parts(Claim::Stranger, &value, ty),
                ]),
            };
            (implies(&holds, &consequence), holds)
        });
        self.script.assert(whenever(&variables, &[trigger], axiom));
    }

    fn by_parts(&mut self, claim: Claim, value: &Sorted, ty: &Type) -> Term {
        // A check passes if all its tests do, and fails if any does.
        let is_failing = claim == Claim::Stranger;
        let every = |tests: Vec<Term>| if is_failing { or(tests) } else { and(tests) };
        if let Type::Union(members) = ty {
            let tests = Vec::from_iter(members.iter().map(|ty| self.claim(claim, value, ty)));
            return if is_failing { and(tests) } else { or(tests) };
        }
        let mut tests = match (ty, self.model.aliased(ty)) {
            (Type::Parameter(_) | Type::Function(_) | Type::Operation(_), _) if is_failing => {
                return true.into();
            }
            (_, Some(body)) => vec![self.claim(claim, value, body)],
            _ => {
                let outline = self.outline(value, ty);
                let mut tests = vec![if is_failing { not(&outline) } else { outline }];
                tests.extend(self.contents(claim, &value.boxed(), ty));
                tests
            }
        };
        if let Type::Named(id) = ty
            && let Some(invariant) = self.model[*id].invariant
        {
            tests.push(match claim {
                Claim::Witness(_) => self.surely_meets_invariant(value, *id),
                _ if self.begs_the_question(invariant, claim) => true.into(),
                _ => self.answers(invariant, value, !is_failing),
            });
        }
        every(tests)
    }

    /// The tests of a value's parts.
    fn contents(&mut self, claim: Claim, whole: &Term, ty: &Type) -> Vec<Term> {
        let inner = |term| Sort::Value.holding(term);
        let mut tests = match ty {
            Type::Set { element, .. } => vec![self.each(claim, Sort::Value, |this, x| {
                (
                    app!("In", x, whole),
                    this.claim(claim, &inner(x.clone()), element),
                )
            })],
            Type::Seq { element, .. } => vec![self.each(claim, Sort::Int, |this, at| {
                (
                    is_index(at, whole),
                    this.claim(claim, &inner(app!("At", whole, at)), element),
                )
            })],
            Type::Map { key, value, .. } => Vec::from_iter([true, false].map(|of_keys| {
                self.each(claim, Sort::Value, |this, k| {
                    let (part, ty) = if of_keys {
                        (k.clone(), key)
                    } else {
                        (app!("Get", whole, k), value)
                    };
                    (is_key(k, whole), this.claim(claim, &inner(part), ty))
                })
            })),
            _ => {
                let Some((composite, types)) = Composite::of(self.model, ty) else {
                    return Vec::new();
                };
                let constructor = self.constructor(composite);
                let test = |(at, ty)| self.claim(claim, &inner(part(&constructor, at, whole)), ty);
                types.iter().enumerate().map(test).collect()
            }
        };
        if let Type::Set {
            element: unique, ..
        }
        | Type::Map { key: unique, .. } = ty
            && matches!(claim, Claim::Witness(_))
            && !self.is_plain(unique)
        {
            tests.push(or(
                ["NoSet", "NoMap"].map(|empty| equal(whole, &Term::atom(empty)))
            ));
        }
        if let Type::Map {
            value,
            injective: true,
            ..
        } = ty
        {
            tests.push(match (claim, self.is_plain(value)) {
                (Claim::Stranger, true) => not(&self.is_injective(whole)),
                (_, true) => self.is_injective(whole),
                (Claim::Witness(_), false) => equal(whole, &Term::atom("NoMap")),
                (_, false) => true.into(),
            });
        }
        tests
    }

    /// A test of all that is in a collection. It is given a place, and returns whether the
    /// collection has that place, and the test there.
    fn each(
        &mut self,
        claim: Claim,
        sort: Sort,
        test: impl FnOnce(&mut Self, &Term) -> (Term, Term),
    ) -> Term {
        let (variables, (is_in, passes)) = self.scoped(|this| {
            let place = this.script.variable(sort);
            test(this, &place.term)
        });
        match claim {
            Claim::Stranger => not(&forall(&variables, not(&and([is_in, passes])))),
            _ => forall(&variables, implies(&is_in, &passes)),
        }
    }

    /// While an invariant runs, its argument passes for a value of the type. So one that leads back
    /// to itself must not be assumed where the question is whether it holds.
    fn begs_the_question(&self, invariant: FunctionId, claim: Claim) -> bool {
        let is_asked = claim == Claim::Stranger
            || matches!(self.obligation.kind, Kind::Subtype | Kind::StateInvariant);
        let origin = Origin::Function(invariant);
        let mut uses = self.effects.scan(origin).uses.iter();
        is_asked && uses.any(|(used, _)| self.effects.are_entangled(origin, *used))
    }

    /// That an invariant gives an answer on a value.
    fn answers(&mut self, invariant: FunctionId, value: &Sorted, answer: bool) -> Term {
        let (holds, conditions) =
            self.apart(|this| this.ask(invariant, std::slice::from_ref(value)));
        self.reaching(&conditions, if answer { holds } else { not(&holds) })
    }

    /// Enough to show that a value of the right shape meets a type's own invariant.
    pub(super) fn surely_meets_invariant(&mut self, value: &Sorted, id: TypeId) -> Term {
        let Some(invariant) = self.model[id].invariant else {
            return true.into();
        };
        self.surely(|this| this.ask(invariant, std::slice::from_ref(value)))
    }
}

/// Whether all that looks like a value of a type is one.
fn can_be_invented(ty: &Type) -> bool {
    !matches!(
        ty,
        Type::Class(_) | Type::Function(_) | Type::Operation(_) | Type::Parameter(_)
    )
}
