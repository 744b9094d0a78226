//! Solves a comparison of numbers for one number in a test, by running it at chosen points.

use std::rc::Rc;

use super::Search;
use super::corpus::Entry;
use crate::eval::{Comparison, Number, Question, Value};
use crate::types::{NumberKind, Type};

/// How many points are tried for one comparison.
const MAX_POINTS: usize = 24;
/// How far the first step goes, and the next ones if the gap stays as it was.
const PROBES: [i64; 2] = [1, 1 << 10];
/// Fractions are rounded to this denominator, which floating point holds exactly.
const GRAIN: i64 = 1 << 10;

/// The left operand less the right, if both are numbers.
pub fn gap(comparison: &Comparison) -> Option<Number> {
    let other = match &comparison.question {
        Question::IsIndexOf(length) => Number::from(*length),
        Question::IsZero | Question::Is(_) => Number::ZERO,
        Question::IsIn(set) => set.parts().last()?.as_number()?.clone(),
        question => question.operand()?.as_number()?.clone(),
    };
    comparison.subject.as_number()?.subtract(&other).ok()
}

/// A number that was tried, and the gap that it left.
#[derive(Clone)]
struct Point {
    at: Number,
    gap: Number,
}

/// Where the line through two points closes the gap.
fn secant(a: &Point, b: &Point) -> Option<Number> {
    let slope = b.gap.subtract(&a.gap).ok()?;
    let run = b.at.subtract(&a.at).ok()?;
    let step = b.gap.multiply(&run).ok()?.divide(&slope).ok()?;
    b.at.subtract(&step).ok()
}

/// The point halfway between two: by their orders of magnitude, while those differ.
fn middle(a: &Point, b: &Point) -> Option<Number> {
    let magnitude = |point: &Point| {
        let whole = point.at.floor().ok()?.to_i64()?;
        Some(whole.signum() * i64::from(i64::BITS - whole.unsigned_abs().leading_zeros()))
    };
    let (one, other) = (magnitude(a)?, magnitude(b)?);
    if one.abs_diff(other) > 2 {
        let bits = one.midpoint(other);
        return Some(Number::from(bits.signum() << bits.abs().min(62)));
    }
    a.at.add(&b.at).ok()?.multiply(&Number::ratio(1, 2)).ok()
}

fn rounded(number: &Number, grain: i64) -> Option<Number> {
    let grains = number.multiply(&grain.into()).ok()?;
    let whole = grains.add(&Number::ratio(1, 2)).ok()?.floor().ok()?;
    Some(Number::ratio(whole.to_i64()?, grain as u64))
}

/// The next number to try: by the secant, or by halving once the root lies between two points.
fn next_point(points: &[Point], grain: i64) -> Option<Number> {
    let [.., before, last] = points else {
        return None;
    };
    let is_across = |point: &&Point| (point.gap < Number::ZERO) != (last.gap < Number::ZERO);
    let guess = match points.iter().rfind(is_across) {
        Some(across) if points.len() % 2 == 1 => middle(across, last)?,
        Some(across) => secant(across, last)?,
        None => secant(before, last)?,
    };
    let guess = rounded(&guess, grain)?;
    // A strict comparison turns just beside its root.
    let mut near = [0i64, 1, -1]
        .into_iter()
        .filter_map(|by| guess.add(&by.into()).ok());
    near.find(|number| points.iter().all(|point| point.at != *number))
}

impl<'c, 'm: 'c> Search<'_, 'c, 'm> {
    /// Moves one of a test's numbers until a comparison turns. Gives the last test that it ran.
    pub(super) fn solve(&mut self, entry: &Entry, comparison: &Comparison) -> Option<Rc<Entry>> {
        let spots = entry.spots(&self.context.bench, &self.drawer);
        let numbers = spots.iter().filter(|spot| spot.value.as_number().is_some());
        let spot = self.drawer.rng.choice(Vec::from_iter(numbers))?;
        let is_dense = |ty: &Type| matches!(ty, Type::Number(kind) if *kind >= NumberKind::Rat);
        let members = self.context.model().members(&spot.ty);
        let grain = if members.iter().any(is_dense) {
            GRAIN
        } else {
            1
        };
        let start = Point {
            at: spot.value.as_number()?.clone(),
            gap: gap(entry.last_on(comparison.branch)?)?,
        };
        let mut probes = PROBES.iter().map(|&by| start.at.add(&by.into()).ok());
        let mut points = vec![start.clone()];
        let mut last = None;
        while points.len() < MAX_POINTS {
            let Some(at) = next_point(&points, grain).or_else(|| probes.next()?) else {
                break;
            };
            let mut test = entry.test.clone();
            let number = Value::Number(at.clone());
            self.context.bench.put(&mut test, spot, number);
            let Some(next) = self.try_test(test) else {
                break;
            };
            let next = last.insert(next);
            let again = next.last_on(comparison.branch).and_then(gap);
            match again.filter(|_| !next.has_turned(entry, comparison.branch)) {
                Some(gap) => points.push(Point { at, gap }),
                None => break,
            }
        }
        last
    }
}
