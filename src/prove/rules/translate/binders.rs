//! Quantifiers, comprehensions and choices.

use super::patterns::contents;
use super::{Checks, Translator};
use crate::pog::formula::is_loose;
use crate::prove::rules::term::{Op, Term};
use crate::types::*;

/// One pattern of a bind, and what it ranges over.
pub(super) struct Range<'p, 'a> {
    pattern: &'p Pattern,
    pub domain: Term<'a>,
    element: Type,
    /// The sequence that the domain holds the indices of.
    sequence: Option<Term<'a>>,
}

/// Something that has been translated on an unknown member of each of some domains.
struct Within<'a, T> {
    /// Each domain, and the unknown that stands for its member.
    members: Vec<(Term<'a>, Term<'a>)>,
    matches: Term<'a>,
    result: T,
    /// Those of the patterns, and then those of the rest if they match.
    checks: Checks<'a>,
}

impl<'a, T> Within<'a, T> {
    fn bind(&self, binder: fn(u32) -> Op, body: Term<'a>) -> Term<'a> {
        self.members
            .iter()
            .rev()
            .fold(body, |body, &(domain, name)| {
                domain.bind(binder, name, body)
            })
    }

    fn all(&self, body: Term<'a>) -> Term<'a> {
        self.bind(Op::Forall, body)
    }

    fn is_bounded(&self) -> bool {
        !self
            .members
            .iter()
            .any(|(domain, _)| matches!(domain.op, Op::Universe(_)))
    }

    /// Enough to be sure that evaluating it on all members gives no error.
    fn requires(&self) -> Term<'a> {
        self.all(self.checks.ensure(self.matches.terms.truth(true)))
    }

    fn given(&self) -> Term<'a> {
        self.checks.given(self.matches.terms)
    }
}

impl<'a> Translator<'_, 'a> {
    pub(super) fn ranges<'p>(&mut self, binds: &'p [Bind], by_index: bool) -> Vec<Range<'p, 'a>> {
        let mut ranges = Vec::new();
        for bind in binds {
            let (domain, element, sequence) = match &bind.domain {
                Domain::Set(set) => (self.expr(set), contents(self.model, &set.ty), None),
                Domain::Seq(e) => match (self.expr(e), contents(self.model, &e.ty)) {
                    (items, element) if by_index => (items.inds(), element, Some(items)),
                    (items, element) => (items.elems(), element, None),
                },
                Domain::Type(ty) => (
                    self.terms.leaf(Op::Universe(self.resolve(ty))),
                    ty.clone(),
                    None,
                ),
            };
            let range = |pattern| Range {
                pattern,
                domain,
                element: element.clone(),
                sequence,
            };
            ranges.extend(bind.patterns.iter().map(range));
        }
        ranges
    }

    /// Binds a range's pattern to a member of its domain, and tells whether it matches.
    pub(super) fn enter(&mut self, range: &Range<'_, 'a>, member: Term<'a>) -> Term<'a> {
        let value = range
            .sequence
            .map_or(member, |sequence| sequence.at(member));
        if !matches!(range.domain.op, Op::Universe(_)) {
            self.typed(value, &range.element);
        }
        self.matching(range.pattern, value, &range.element)
    }

    fn within<T>(
        &mut self,
        ranges: &[Range<'_, 'a>],
        translate: impl FnOnce(&mut Self) -> T,
    ) -> Within<'a, T> {
        let members: Vec<_> = ranges
            .iter()
            .map(|range| (range.domain, self.terms.unknown(&[])))
            .collect();
        let depth = self.scope.len();
        self.scope.extend(members.iter().map(|(_, name)| name));
        let ((matches, result), checks) = self.apart(|this| {
            let each = ranges
                .iter()
                .zip(&members)
                .map(|(range, (_, name))| this.enter(range, *name));
            let each: Vec<_> = each.collect();
            let matches = this.terms.all(each);
            (matches, this.under(matches, translate))
        });
        self.scope.truncate(depth);
        Within {
            members,
            matches,
            result,
            checks,
        }
    }

    /// A quantifier stops at the member that decides it, so that all members are known to have
    /// been evaluated only if there is none.
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        binds: &[Bind],
        body: &Expr,
    ) -> Term<'a> {
        let ranges = self.ranges(binds, false);
        let inner = self.within(&ranges, |this| this.formula(body));
        let decides = match quantifier {
            Quantifier::Forall => !inner.result,
            _ => inner.result,
        };
        let is_undecided = inner.all(!(inner.given() & inner.matches & decides));
        let is_complete = match self.is_in_goal && !inner.is_bounded() {
            true => self.terms.truth(true),
            false => inner.all(inner.given()),
        };
        self.check(inner.requires(), is_undecided.implies(is_complete));
        match quantifier {
            Quantifier::Forall => is_undecided,
            Quantifier::Exists => !is_undecided,
            Quantifier::ExistsUnique => !is_undecided & self.is_unique(&ranges, body, &inner),
        }
    }

    /// No two members meet a condition.
    fn is_unique(
        &mut self,
        ranges: &[Range<'_, 'a>],
        body: &Expr,
        first: &Within<'a, Term<'a>>,
    ) -> Term<'a> {
        let is_loose =
            is_loose(body.into()) || ranges.iter().any(|range| is_loose(range.pattern.into()));
        let is_repeated = ranges.iter().any(|range| range.domain.op == Op::Elems);
        let is_plain = ranges
            .iter()
            .all(|range| names_all(range.pattern) && !self.has_equality(&range.element));
        if is_loose || is_repeated || !is_plain {
            return self.unknown().holds();
        }
        let second = self.within(ranges, |this| this.formula(body));
        let meets = |way: &Within<'a, Term<'a>>| way.given() & way.matches & way.result;
        let pairs = first.members.iter().zip(&second.members);
        let same = self.terms.all(pairs.map(|((_, a), (_, b))| a.equals(*b)));
        first.all(meets(first).implies(second.all(meets(&second).implies(same))))
    }

    /// Some members meet a condition, and meet no error in it.
    pub(super) fn witnessed(&mut self, binds: &[Bind], body: &Expr) -> Term<'a> {
        let ranges = self.ranges(binds, false);
        let inner = self.within(&ranges, |this| this.formula(body));
        !inner.all(!inner.checks.ensure(inner.matches & inner.result))
    }

    /// Takes some member of each domain of a bind.
    fn pick(&mut self, bind: &Bind) -> Term<'a> {
        self.doubt();
        let mut picked = self.unknown();
        for range in self.ranges(std::slice::from_ref(bind), false) {
            picked = self.unknown();
            self.know(picked.is_in(range.domain));
            let matches = self.enter(&range, picked);
            self.know(matches);
        }
        picked
    }

    pub(super) fn let_be(&mut self, choice: &LetBe<Expr>) -> Term<'a> {
        self.pick(&choice.bind);
        choice
            .condition
            .iter()
            .for_each(|condition| self.insist(condition));
        self.expr(&choice.body)
    }

    pub(super) fn iota(&mut self, bind: &Bind, body: &Expr) -> Term<'a> {
        let value = self.pick(bind);
        self.insist(body);
        value
    }

    pub(super) fn comprehension(&mut self, e: &Expr) -> Term<'a> {
        let (key, value, filter) = match &e.kind {
            ExprKind::SetComprehension {
                element, filter, ..
            }
            | ExprKind::SeqComprehension {
                element, filter, ..
            } => (element, None, filter),
            ExprKind::MapComprehension {
                key, value, filter, ..
            } => (key, Some(value), filter),
            _ => return self.arbitrary(&e.ty),
        };
        let is_sequence = matches!(e.kind, ExprKind::SeqComprehension { .. });
        let ranges = self.ranges(e.binds(), true);
        let is_ordered = |range: &Range| {
            range.sequence.is_some() || !self.context.has_order(&self.resolve(&range.element))
        };
        let is_plain = match (is_sequence, value) {
            (true, _) => ranges.len() == 1 && ranges.iter().all(is_ordered),
            (false, None) => !self.has_equality(&key.ty),
            (false, Some(_)) => !self.has_equality(&e.ty),
        };
        if !is_plain || ranges.iter().any(|range| is_loose(range.pattern.into())) {
            return self.arbitrary(&e.ty);
        }
        let inner = self.within(&ranges, |this| {
            let passes = filter
                .as_ref()
                .map_or(this.terms.truth(true), |filter| this.formula(filter));
            this.under(passes, |this| {
                (passes, this.expr(key), value.map(|value| this.expr(value)))
            })
        });
        let (passes, key, value) = inner.result;
        self.check(inner.requires(), inner.all(inner.given()));
        if !inner.is_bounded()
            || value.is_some_and(|_| inner.members.iter().any(|(_, name)| *name != key))
        {
            self.doubt();
        }
        let gathered =
            |binder, item: Term<'a>| inner.bind(binder, item.only_if(inner.matches & passes));
        let made = match value {
            Some(value) => {
                gathered(Op::Collect, key).binary(Op::Graph, gathered(Op::Collect, key.pair(value)))
            }
            None if is_sequence => gathered(Op::Listed, key),
            None => gathered(Op::Collect, key),
        };
        if inner.is_bounded() {
            return made;
        }
        // Only its having been evaluated shows that it is finite, as the rules take all sets to be.
        let finite = self.unknown();
        self.know(finite.equals(made));
        finite
    }
}

/// Whether values that match a pattern with the same bindings are the same.
fn names_all(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Bind(_) => true,
        PatternKind::Tuple(parts) | PatternKind::Record(_, parts) => parts.iter().all(names_all),
        _ => false,
    }
}
