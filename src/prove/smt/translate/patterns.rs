//! Matches patterns, and binds their names.

use rustc_hash::FxHashMap;

use super::collections::{between, slice};
use super::vocabulary::Composite;
use super::{Stance, Translator};
use crate::pog::formula::{element_type, map_types};
use crate::prove::smt::sort::{Sort, Sorted};
use crate::prove::smt::term::{Term, and, app, equal, implies, is, not, or, part};
use crate::types::*;

fn is_name(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Ignore | PatternKind::Bind(_))
}

impl Translator<'_> {
    /// Whether a value of a static type matches one of an alternative's patterns.
    pub(super) fn matches_any(&mut self, patterns: &[Pattern], value: &Sorted, ty: &Type) -> Term {
        let mut so_far = Term::from(false);
        let mut bound: FxHashMap<LocalId, Sorted> = FxHashMap::default();
        for pattern in patterns {
            let is_open = not(&so_far);
            let fits = self.guarded(&is_open, |this| this.matches(pattern, value, ty));
            for slot in slots(pattern) {
                let Some(later) = self.frame.locals.get(&slot).cloned() else {
                    continue;
                };
                let merged = match bound.get(&slot) {
                    Some(earlier) => self.either(&so_far, earlier, &later),
                    None => later,
                };
                bound.insert(slot, merged);
            }
            so_far = self.script.share_formula(or([so_far, fits]));
        }
        self.frame.locals.extend(bound);
        so_far
    }

    /// Whether a value of a static type matches a pattern that is matched on its own.
    pub(super) fn matches(&mut self, pattern: &Pattern, value: &Sorted, ty: &Type) -> Term {
        let ty = self.resolve(ty);
        if let PatternKind::Value(expected) = &pattern.kind {
            return self.is_expected(expected, value, &ty);
        }
        let fits = self.matches_among_others(pattern, value, &ty);
        self.prefer_parts_that_are_not_empty(pattern, value, &fits);
        fits
    }

    /// The same, for a resolved type, where other patterns may have a say in how it matches.
    pub(super) fn matches_among_others(
        &mut self,
        pattern: &Pattern,
        value: &Sorted,
        ty: &Type,
    ) -> Term {
        // A value in a pattern is sure to have been evaluated only if the whole matches.
        let (fits, conditions) = self.apart(|this| this.fits(pattern, value, ty));
        let fits = self.script.share_formula(fits);
        let is_sought = self.stance == Stance::Sought;
        self.restore(&or([is_sought.into(), fits.clone()]), &conditions);
        fits
    }

    fn is_expected(&mut self, expected: &Expr, value: &Sorted, ty: &Type) -> Term {
        let (wanted, wanted_type) = (self.value(expected), self.resolve(&expected.ty));
        self.equal([&wanted, value], [&wanted_type, ty])
    }

    fn fits(&mut self, pattern: &Pattern, value: &Sorted, ty: &Type) -> Term {
        let whole = value.boxed();
        match &pattern.kind {
            PatternKind::Ignore => true.into(),
            PatternKind::Bind(slot) => {
                self.frame.locals.insert(*slot, value.clone());
                true.into()
            }
            PatternKind::Value(expected) => self.is_expected(expected, value, ty),
            PatternKind::Repeat(slot) => match self.frame.locals.get(slot).cloned() {
                Some(first) if self.is_plain(&Type::Any) => self.equal([&first, value], [ty; 2]),
                _ => self.fits_somehow(pattern, true.into()),
            },
            PatternKind::Tuple(parts) => {
                self.fits_parts(Composite::Tuple(parts.len()), parts, &whole, ty)
            }
            PatternKind::Record(id, parts) => {
                self.fits_parts(Composite::Record(*id), parts, &whole, ty)
            }
            PatternKind::SeqEnum(items) => {
                let length = equal(&app!("Len", whole), &items.len().into());
                let each = self.fits_items(items, &whole, &0.into(), ty);
                and([is("ASeq", &whole), length, each])
            }
            PatternKind::SeqConcat(left, right) => {
                self.fits_concatenation(pattern, [left, right], &whole, ty)
            }
            PatternKind::SetEnum(_)
            | PatternKind::SetUnion(..)
            | PatternKind::MapEnum(_)
            | PatternKind::MapUnion(..) => self.fits_unordered(pattern, &whole, ty),
            PatternKind::Object(class, _) => {
                let is_instance = self.is_instance(&whole, *class);
                self.fits_somehow(pattern, is_instance)
            }
        }
    }

    /// A match of which only a necessary condition is known.
    fn fits_somehow(&mut self, pattern: &Pattern, necessary: Term) -> Term {
        self.doubt();
        for slot in slots(pattern) {
            let value = self.script.fresh("matched", Sort::Value);
            self.frame.locals.insert(slot, value);
        }
        and([necessary, self.script.fresh("matches", Sort::Bool).term])
    }

    fn fits_part(&mut self, pattern: &Pattern, part: Term, ty: &Type) -> Term {
        let part = self.script.share(Sort::Value.holding(part));
        self.fits(pattern, &part, ty)
    }

    fn fits_parts(
        &mut self,
        composite: Composite,
        parts: &[Pattern],
        whole: &Term,
        ty: &Type,
    ) -> Term {
        let constructor = self.constructor(composite);
        let mut members = self.model.members(ty);
        if let Composite::Record(id) = composite {
            members = vec![Type::Maximal(id)];
        }
        let shapes = members
            .iter()
            .filter_map(|member| Composite::of(self.model, member));
        let shapes = Vec::from_iter(shapes.filter(|(found, _)| *found == composite));
        let mut tests = vec![is(&constructor, whole)];
        for (at, pattern) in parts.iter().enumerate() {
            let ty = match shapes.is_empty() {
                true => Type::Any,
                false => Type::union(
                    shapes
                        .iter()
                        .filter_map(|(_, types)| types.get(at).cloned()),
                ),
            };
            tests.push(self.fits_part(pattern, part(&constructor, at, whole), &ty));
        }
        and(tests)
    }

    fn fits_items(&mut self, items: &[Pattern], whole: &Term, skipped: &Term, ty: &Type) -> Term {
        let element = element_type(self.model, ty);
        and(items.iter().enumerate().map(|(at, item)| {
            let index = match skipped.head() {
                Some("0") => (at + 1).into(),
                _ => app!("+", skipped, (at + 1)),
            };
            self.fits_part(item, app!("At", whole, index), &element)
        }))
    }

    fn fits_concatenation(
        &mut self,
        pattern: &Pattern,
        sides: [&Pattern; 2],
        whole: &Term,
        ty: &Type,
    ) -> Term {
        let length = app!("Len", whole);
        let cut = match sides.map(fixed_length) {
            [Some(left), _] => left.into(),
            [_, Some(right)] => app!("-", length, right),
            _ => self.script.fresh("cut", Sort::Int).term,
        };
        let is_inside = between(&0.into(), &cut, &length);
        let halves = [
            (Term::from(0), cut.clone()),
            (cut.clone(), app!("-", length, cut)),
        ];
        let mut tests = vec![is("ASeq", whole), is_inside];
        for (side, (skipped, size)) in sides.into_iter().zip(halves) {
            tests.push(match &side.kind {
                PatternKind::SeqEnum(items) => {
                    let each = self.fits_items(items, whole, &skipped, ty);
                    and([equal(&size, &items.len().into()), each])
                }
                _ => self.fits_part(side, slice(whole, &skipped, &size), ty),
            });
        }
        if is_sure_to_split(pattern) {
            self.know(implies(&app!(">=", length, 2), &tests[1]));
        }
        and(tests)
    }

    /// The parts are new symbols, which stand for a way that fits if there is one.
    fn fits_unordered(&mut self, pattern: &Pattern, whole: &Term, ty: &Type) -> Term {
        let (key, range) = map_types(self.model, ty);
        let is_map = matches!(
            pattern.kind,
            PatternKind::MapEnum(_) | PatternKind::MapUnion(..)
        );
        let (shape, set, element) = match is_map {
            true => (is("AMap", whole), app!("Dom", whole), key),
            false => (
                is("ASet", whole),
                whole.clone(),
                element_type(self.model, ty),
            ),
        };
        self.tells_equals_apart |= ty.is_polymorphic();
        let size = app!("Card", set);
        let mut tests = vec![shape];
        let entries: Vec<(&Pattern, Option<&Pattern>)> = match &pattern.kind {
            PatternKind::SetEnum(members) => members.iter().map(|member| (member, None)).collect(),
            PatternKind::MapEnum(maplets) => maplets.iter().map(|(k, v)| (k, Some(v))).collect(),
            PatternKind::SetUnion(left, right) | PatternKind::MapUnion(left, right) => {
                let some = self.script.fresh("some", Sort::Value).term;
                let halves = [some.clone(), app!("Minus", set, some)];
                let split = and([is("ASet", &some), app!("Subset", some, set)]);
                self.know(split);
                for (at, (side, half)) in [left, right].into_iter().zip(halves).enumerate() {
                    if let (Some(count), true) = (fixed_length(side), is_sure_to_split(pattern)) {
                        let has_room = app!(">=", size, (count + 1));
                        self.know(implies(
                            &has_room,
                            &equal(&app!("Card", half), &count.into()),
                        ));
                    }
                    let part = if is_map {
                        app!("Restrict", whole, half)
                    } else {
                        half
                    };
                    tests.insert(at, self.fits_part(side, part, ty));
                }
                return and(tests);
            }
            _ => Vec::new(),
        };
        let has_size = equal(&size, &entries.len().into());
        let members = Vec::from_iter(
            entries
                .iter()
                .map(|_| self.script.fresh("member", Sort::Value).term),
        );
        let listed = self.listing("NoSet", "Insert", members.chunks(1));
        let is_set = is("ASet", &set);
        self.know(implies(
            &and([is_set, has_size.clone()]),
            &equal(&set, &listed),
        ));
        tests.push(has_size);
        for ((first, second), member) in entries.into_iter().zip(members) {
            tests.push(self.fits_part(first, member.clone(), &element));
            tests.extend(second.map(|p| self.fits_part(p, app!("Get", whole, member), &range)));
        }
        and(tests)
    }

    /// A part is empty only if there is no other way to match.
    fn prefer_parts_that_are_not_empty(&mut self, pattern: &Pattern, value: &Sorted, fits: &Term) {
        let (sides, size): (_, fn(&Term) -> Term) = match &pattern.kind {
            PatternKind::SeqConcat(left, right) => ([left, right], |s| app!("Len", s)),
            PatternKind::SetUnion(left, right) => ([left, right], |s| app!("Card", s)),
            PatternKind::MapUnion(left, right) => ([left, right], |m| app!("Card", app!("Dom", m))),
            _ => return,
        };
        if !sides.iter().all(|side| is_name(side)) {
            return;
        }
        let parts = sides.into_iter().flat_map(|side| slots(side));
        let parts = parts.filter_map(|slot| self.frame.locals.get(&slot));
        let are_filled = and(parts.map(|part| app!(">", size(&part.boxed()), 0)));
        let can_be = and([fits.clone(), app!(">=", size(&value.boxed()), 2)]);
        self.know(implies(&can_be, &are_filled));
    }
}

/// How many items all that matches a pattern has.
fn fixed_length(pattern: &Pattern) -> Option<usize> {
    match &pattern.kind {
        PatternKind::SeqEnum(items) | PatternKind::SetEnum(items) => Some(items.len()),
        PatternKind::MapEnum(maplets) => Some(maplets.len()),
        _ => None,
    }
}

/// Whether a pattern of two sides fits every collection that is large enough: one side is a name,
/// and the other is a name or lists names.
fn is_sure_to_split(pattern: &Pattern) -> bool {
    let sides = Node::from(pattern).children();
    let takes_any = |node: &Node| matches!(node, Node::Pattern(inner) if is_name(inner));
    let lists_names = |node: &Node| match node {
        Node::Pattern(side) => {
            fixed_length(side).is_some() && node.children().iter().all(takes_any)
        }
        _ => false,
    };
    let is_ordered = matches!(pattern.kind, PatternKind::SeqConcat(..));
    sides.iter().any(takes_any)
        && sides
            .iter()
            .all(|side| takes_any(side) || !is_ordered && lists_names(side))
}

/// The slots that a pattern binds.
fn slots(pattern: &Pattern) -> Vec<LocalId> {
    let slot = |node| match node {
        Node::Pattern(Pattern {
            kind: PatternKind::Bind(slot),
            ..
        }) => Some(*slot),
        _ => None,
    };
    Node::from(pattern).descendants().filter_map(slot).collect()
}
