//! Shrinks a counterexample or a witness to a local minimum.

use rustc_hash::FxHashSet;

use crate::eval::{Number, Value};
use crate::strategy::bench::{Role, Spot, Test, Trial};
use crate::strategy::{Context, Finding};
use crate::types::Type;

/// How many of a type's smallest values are tried in place of one of its values.
const SMALLEST: usize = 4;
/// How many of a collection's entries are tried for removal one by one.
const MAX_CUTS: usize = 128;
/// The most binary places that a fraction is rounded to.
const FRACTION_BITS: u8 = 10;

/// The smallest finding that can be reached one change at a time, and that is as good to show.
pub fn shrunk(mut best: Finding, context: &mut Context) -> Finding {
    context.renew();
    if best.proof.is_some() {
        return best;
    }
    if let Some(initial) = in_initial_state(&best.test, context) {
        improve(&mut best, &initial, context);
    }
    if let Some(bare) = without_unread_variables(&best.test, context) {
        improve(&mut best, &bare, context);
    }
    let (mut at, mut has_shrunk) = (0, false);
    let mut spots = context.bench.spots(&best.test, |_| true);
    while context.goes_on() && (at < spots.len() || has_shrunk) {
        if at >= spots.len() {
            (at, has_shrunk) = (0, false);
        } else if shrink_spot(&mut best, &spots[at], &spots, context) {
            has_shrunk = true;
            spots = context.bench.spots(&best.test, |_| true);
        } else {
            at += 1;
        }
    }
    best
}

/// Tries smaller values in one spot: alone, and then in each spot that has the same value, since
/// a hypothesis may tie those together.
fn shrink_spot(best: &mut Finding, spot: &Spot, spots: &[Spot], context: &mut Context) -> bool {
    let values = smaller(spot, spots, context);
    let twins = Vec::from_iter(spots.iter().filter(|twin| twin.value == spot.value));
    let groups = [Some(&[spot][..]), (twins.len() > 1).then_some(&twins[..])];
    for group in groups.into_iter().flatten() {
        for value in &values {
            let mut test = best.test.clone();
            context.bench.put_all(&mut test, group, value);
            if test.is_initial >= best.test.is_initial
                && context.goes_on()
                && improve(best, &test, context)
            {
                return true;
            }
        }
    }
    false
}

fn improve(best: &mut Finding, test: &Test, context: &mut Context) -> bool {
    let Trial::Hit(hit) = context.trial(test) else {
        return false;
    };
    let finding = context.finding(test, hit);
    let is_as_good = finding.rank() <= best.rank();
    if is_as_good {
        *best = finding;
    }
    is_as_good
}

/// The same arguments with the initial state, if the test has a module's state and no objects.
fn in_initial_state(test: &Test, context: &mut Context) -> Option<Test> {
    let mut initial = Test {
        is_initial: true,
        ..test.clone()
    };
    let binds = context.bench.binds.clone();
    binds
        .iter()
        .find(|bind| matches!(bind.role, Role::State(_)))
        .filter(|_| !test.is_initial)?;
    for (bind, value) in binds
        .iter()
        .zip(&mut initial.values)
        .filter(|(bind, _)| bind.is_state())
    {
        *value = context.initial_value(bind)?;
    }
    Some(initial)
}

/// The same objects without the variables that nothing reads, unless constructors vouch for them.
fn without_unread_variables(test: &Test, context: &Context) -> Option<Test> {
    if test.is_initial || test.objects().is_empty() {
        return None;
    }
    let read = context
        .obligations
        .variables_read_by(&[context.obligation()]);
    let mut bare = test.clone();
    for id in test.objects() {
        bare.store.object_mut(id)?.retain(|id| read.contains(&id));
    }
    Some(bare)
}

/// An order in which every chain of smaller values ends.
fn size(value: &Value) -> (u64, Vec<(u8, Number, bool)>, &Value) {
    fn scalars(value: &Value, found: &mut Vec<(u8, Number, bool)>) {
        match value {
            Value::Number(n) => found.push((awkwardness(n), n.abs(), *n < Number::ZERO)),
            Value::Char(c) => found.push((
                (!c.is_ascii_lowercase()).into(),
                (*c as usize).into(),
                false,
            )),
            _ => value.parts().for_each(|part| scalars(part, found)),
        }
    }
    let mut found = Vec::new();
    scalars(value, &mut found);
    (value.weight(), found, value)
}

/// Integers come first, and then the fractions that floating point holds, the coarsest first.
fn awkwardness(number: &Number) -> u8 {
    let is_whole = |bits: &u8| {
        let scaled = number.multiply(&Number::from(1i64 << bits));
        scaled.is_ok_and(|scaled| scaled.is_integer() == Some(true))
    };
    (0..=FRACTION_BITS).find(is_whole).unwrap_or(u8::MAX)
}

/// Values to try in a spot, each smaller than its own, the boldest first.
fn smaller(spot: &Spot, spots: &[Spot], context: &mut Context) -> Vec<Value> {
    let value = &spot.value;
    let mut values = context.values_of(&spot.ty, SMALLEST).values.to_vec();
    let model = context.model();
    let can_stand_in = |part: &&Spot| {
        part.is_within(spot) && part.ty != Type::Any && model.is_possibly(&part.ty, &spot.ty)
    };
    values.extend(
        spots
            .iter()
            .filter(can_stand_in)
            .map(|part| part.value.clone()),
    );
    if let Some(count) = value.size() {
        let halves = [0..count, 0..count / 2, count / 2..count].into_iter();
        let cuts = halves.chain((0..count.min(MAX_CUTS)).map(|at| at..at + 1));
        values.extend(cuts.filter_map(|cut| value.without_entries(cut)));
    }
    if let Value::Number(number) = value {
        let numbers = towards_zero(number).into_iter().chain(roundings(number));
        values.extend(numbers.map(Value::Number));
    }
    context.spend(values.iter().map(Value::weight).sum::<u64>() / 16);
    let (own, mut seen) = (size(value), FxHashSet::default());
    values.retain(|other| size(other) < own && seen.insert(other.clone()));
    values
}

/// The integers on either side of a fraction, then the halves, the quarters and so on.
fn roundings(number: &Number) -> impl Iterator<Item = Number> {
    let beside = |bits: u8| {
        let below = number
            .multiply(&Number::from(1i64 << bits))
            .ok()?
            .floor()
            .ok()?;
        let below = below.to_i64()?;
        Some([below, below.checked_add(1)?].map(|n| Number::ratio(n, 1 << bits)))
    };
    let finest = awkwardness(number).min(FRACTION_BITS + 1);
    (0..finest).filter_map(beside).flatten()
}

/// Half of a number, three quarters, seven eighths, and so on up to one less.
fn towards_zero(number: &Number) -> Vec<Number> {
    let mut found = vec![number.abs()];
    let mut step = number
        .floor()
        .and_then(|whole| whole.div(&Number::from(2usize)))
        .unwrap_or(Number::ZERO);
    while step != Number::ZERO && found.len() < 64 {
        found.extend(number.subtract(&step));
        step = step.div(&Number::from(2usize)).unwrap_or(Number::ZERO);
    }
    found
}
