//! Searches for the ways in which set, map and concatenation patterns match.
//!
//! The manual has `^`, `union` and `munion` split a value into parts that are not empty. An empty
//! part is allowed only where there is no other way to match.

use std::ops::ControlFlow::{self, Break, Continue};

use super::patterns::{Fit, bound_slots};
use crate::eval::{Evaluator, Frame, Outcome, Value};
use crate::source::Span;
use crate::types::{LocalId, Pattern, PatternKind};

/// How many alternatives of one loose choice are listed, and in how many steps after the first.
const MAX_ALTERNATIVES: usize = 32;
const LOOK_AHEAD_STEPS: u64 = 1000;

/// A pattern, and the value that it must match.
pub(super) type Goal<'p> = (&'p Pattern, Value);
/// Told of each match, with the names bound. It breaks to end the search.
pub(super) type Visit<'v, 'm> =
    dyn FnMut(&mut Evaluator<'m>, &mut Frame) -> Outcome<ControlFlow<()>> + 'v;

struct Search<'s, 'v, 'm> {
    allows_empty: bool,
    has_matched: bool,
    visit: &'s mut Visit<'v, 'm>,
}

/// The different ways in which some slots have been bound.
pub(super) struct Alternatives {
    slots: Vec<LocalId>,
    found: Vec<Vec<Value>>,
    /// The step at which the first was found.
    first_at: Option<u64>,
}

impl Alternatives {
    pub fn of(slots: Vec<LocalId>) -> Alternatives {
        Alternatives {
            slots,
            found: Vec::new(),
            first_at: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Whether it is no longer worth looking for more.
    pub fn are_enough(&self, evaluator: &Evaluator) -> bool {
        self.first_at.is_some_and(|step| {
            self.slots.is_empty()
                || self.found.len() > MAX_ALTERNATIVES
                || evaluator.steps_used() > step + LOOK_AHEAD_STEPS
        })
    }

    pub fn add(&mut self, evaluator: &Evaluator, frame: &Frame) {
        self.first_at.get_or_insert(evaluator.steps_used());
        let values = Vec::from_iter(self.slots.iter().map(|slot| frame[*slot].clone()));
        if !self.found.contains(&values) {
            self.found.push(values);
        }
    }

    /// Binds the slots in one of the ways, of which there is at least one.
    pub fn choose(
        mut self,
        evaluator: &mut Evaluator,
        complete: bool,
        frame: &mut Frame,
        span: Span,
    ) -> Outcome<()> {
        let taken = evaluator.choose(
            self.found.len(),
            complete || self.slots.is_empty(),
            frame,
            span,
        )?;
        for (slot, value) in self.slots.iter().zip(self.found.swap_remove(taken)) {
            frame[*slot] = value;
        }
        Ok(())
    }
}

impl<'m> Evaluator<'m> {
    /// Visits each way in which a pattern matches, without making a loose choice.
    pub fn each_match(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        frame: &mut Frame,
        visit: &mut Visit<'_, 'm>,
    ) -> Outcome<ControlFlow<()>> {
        match self.fit(pattern, value, frame)? {
            Fit::Yes => visit(self, frame),
            Fit::No => Ok(Continue(())),
            Fit::Loose => self.search_all(&[(pattern, value.clone())], frame, visit),
        }
    }

    /// Matches some patterns together, in a way that is a loose choice.
    pub(super) fn choose_match(&mut self, goals: &[Goal], frame: &mut Frame) -> Outcome<bool> {
        let mut ways = Alternatives::of(bound_slots(goals.iter().map(|(pattern, _)| *pattern)));
        let end = self.search_all(goals, frame, &mut |this, frame| {
            ways.add(this, frame);
            Ok(if ways.are_enough(this) {
                Break(())
            } else {
                Continue(())
            })
        })?;
        if ways.is_empty() {
            return Ok(false);
        }
        ways.choose(self, end.is_continue(), frame, goals[0].0.span)?;
        Ok(true)
    }

    fn search_all(
        &mut self,
        goals: &[Goal],
        frame: &mut Frame,
        visit: &mut Visit<'_, 'm>,
    ) -> Outcome<ControlFlow<()>> {
        let mut search = Search {
            allows_empty: false,
            has_matched: false,
            visit,
        };
        let end = self.search(goals, &mut search, frame)?;
        if search.has_matched {
            return Ok(end);
        }
        search.allows_empty = true;
        self.search(goals, &mut search, frame)
    }

    /// Meets the goals from left to right, as a repeated name needs.
    fn search(
        &mut self,
        goals: &[Goal],
        search: &mut Search<'_, '_, 'm>,
        frame: &mut Frame,
    ) -> Outcome<ControlFlow<()>> {
        let Some(((pattern, value), rest)) = goals.split_first() else {
            search.has_matched = true;
            return (search.visit)(self, frame);
        };
        self.nested(pattern.span, |this| {
            match this.fit(pattern, value, frame)? {
                Fit::Yes => return this.search(rest, search, frame),
                Fit::No => return Ok(Continue(())),
                Fit::Loose => {}
            }
            for mut goals in this.ways(pattern, value, search.allows_empty)? {
                this.reserve(8 + value.parts().size_hint().0, pattern.span)?;
                goals.extend_from_slice(rest);
                if this.search(&goals, search, frame)?.is_break() {
                    return Ok(Break(()));
                }
            }
            Ok(Continue(()))
        })
    }

    /// The ways to take a value apart, each as goals for the pattern's own parts.
    fn ways<'a, 'p: 'a>(
        &mut self,
        pattern: &'p Pattern,
        value: &'a Value,
        allows_empty: bool,
    ) -> Outcome<Box<dyn Iterator<Item = Vec<Goal<'p>>> + 'a>> {
        use crate::eval::Value as V;
        use PatternKind::*;
        let splits = move |left: &'p Pattern, right: &'p Pattern, size| {
            left_sizes([left, right], size, allows_empty)
        };
        let picks = move |left, right, size| {
            splits(left, right, size).flat_map(move |count| subsets(size, count))
        };
        Ok(match (&pattern.kind, value) {
            (Tuple(parts) | SeqEnum(parts) | Record(_, parts), _) => Box::new(std::iter::once(
                parts.iter().zip(value.parts().cloned()).collect(),
            )),
            (Object(_, fields), V::Object(object)) => {
                let read = |(variable, part): &'p (_, Pattern)| {
                    Ok((part, self.read(*variable, Some(*object), part.span)?))
                };
                Box::new(std::iter::once(
                    fields.iter().map(read).collect::<Outcome<_>>()?,
                ))
            }
            (SetEnum(parts), V::Set(set)) => Box::new(orders(set.len()).map(move |order| {
                parts
                    .iter()
                    .zip(order.into_iter().map(|index| set[index].clone()))
                    .collect()
            })),
            (MapEnum(maplets), V::Map(map)) => Box::new(orders(map.len()).map(move |order| {
                let goals = |((key, value), index): (&'p (Pattern, Pattern), usize)| {
                    [
                        (key, map.keys()[index].clone()),
                        (value, map.values()[index].clone()),
                    ]
                };
                maplets.iter().zip(order).flat_map(goals).collect()
            })),
            (SeqConcat(left, right), V::Seq(items)) => {
                Box::new(splits(left, right, items.len()).map(move |at| {
                    let part = |items: &[V]| V::Seq(items.to_vec().into());
                    vec![
                        (&**left, part(&items[..at])),
                        (&**right, part(&items[at..])),
                    ]
                }))
            }
            (SetUnion(left, right), V::Set(set)) => {
                Box::new(picks(left, right, set.len()).map(move |picked| {
                    let part = |side: bool| V::Set(set.select(|index| picked[index] == side));
                    vec![(&**left, part(true)), (&**right, part(false))]
                }))
            }
            (MapUnion(left, right), V::Map(map)) => {
                Box::new(picks(left, right, map.len()).map(move |picked| {
                    let part = |side: bool| V::Map(map.select(|index| picked[index] == side));
                    vec![(&**left, part(true)), (&**right, part(false))]
                }))
            }
            _ => Box::new(std::iter::empty()),
        })
    }
}

/// The size of every collection that matches a pattern, if they all have one size.
pub(super) fn fixed_size(pattern: &Pattern) -> Option<usize> {
    use PatternKind::*;
    match &pattern.kind {
        SetEnum(parts) | SeqEnum(parts) => Some(parts.len()),
        MapEnum(maplets) => Some(maplets.len()),
        SetUnion(a, b) | SeqConcat(a, b) | MapUnion(a, b) => Some(fixed_size(a)? + fixed_size(b)?),
        _ => None,
    }
}

/// The sizes that the left part of a split may have, the most even first.
fn left_sizes(
    [left, right]: [&Pattern; 2],
    size: usize,
    allows_empty: bool,
) -> impl Iterator<Item = usize> + use<> {
    let mut sizes = match (fixed_size(left), fixed_size(right)) {
        (Some(fixed), _) => Vec::from_iter((fixed <= size).then_some(fixed)),
        (_, Some(fixed)) => Vec::from_iter(size.checked_sub(fixed)),
        _ => Vec::from_iter((0..=size).rev()),
    };
    sizes.retain(|&count| allows_empty || (0 < count && count < size));
    sizes.sort_by_key(|count| (2 * count).abs_diff(size));
    sizes.into_iter()
}

/// Each way to pick `count` of `size` things.
fn subsets(size: usize, count: usize) -> impl Iterator<Item = Vec<bool>> {
    let first = Vec::from_iter((0..size).map(|index| index >= count));
    arrangements(first).map(|left_out| left_out.into_iter().map(|is_out| !is_out).collect())
}

fn orders(size: usize) -> impl Iterator<Item = Vec<usize>> {
    arrangements(Vec::from_iter(0..size))
}

/// The different arrangements of a sorted list, in dictionary order.
fn arrangements<T: Ord + Clone>(sorted: Vec<T>) -> impl Iterator<Item = Vec<T>> {
    std::iter::successors(Some(sorted), |current| {
        let pivot = current.windows(2).rposition(|pair| pair[0] < pair[1])?;
        let larger = current.iter().rposition(|item| *item > current[pivot])?;
        let mut next = current.clone();
        next.swap(pivot, larger);
        next[pivot + 1..].reverse();
        Some(next)
    })
}
