//! Shrinks a counterexample or a witness to a local minimum.

use crate::eval::{Number, Value};
use crate::strategy::bench::{Role, Spot, Test, Trial};
use crate::strategy::{Context, Finding};
use crate::types::Type;

/// How many of a type's smallest values are tried in place of one of its values.
const SMALLEST: usize = 4;

/// The smallest finding that can be reached one change at a time, and that is as good to show.
pub fn shrunk(mut best: Finding, context: &mut Context) -> Finding {
    context.renew();
    if best.proof.is_some() {
        return best;
    }
    if let Some(initial) = in_initial_state(&best.test, context) {
        improve(&mut best, &initial, context);
    }
    let mut at = 0;
    let mut has_shrunk = false;
    while context.goes_on() {
        let spots = context.bench.spots(&best.test, |_| true);
        let Some(spot) = spots.get(at) else {
            if !std::mem::take(&mut has_shrunk) {
                break;
            }
            at = 0;
            continue;
        };
        let test = best.test.clone();
        let is_better = smaller(spot, &spots, context).into_iter().any(|value| {
            let mut test = test.clone();
            context.bench.put(&mut test, spot, value);
            test.is_initial >= best.test.is_initial
                && context.goes_on()
                && improve(&mut best, &test, context)
        });
        has_shrunk |= is_better;
        at += usize::from(!is_better);
    }
    best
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

/// An order in which every chain of smaller values ends.
fn size(value: &Value) -> (u64, Vec<(bool, Number, bool)>, &Value) {
    fn numbers(value: &Value, found: &mut Vec<(bool, Number, bool)>) {
        match value {
            Value::Number(n) => {
                found.push((n.is_integer() != Some(true), n.abs(), *n < Number::ZERO))
            }
            Value::Char(c) => found.push((!c.is_ascii_lowercase(), (*c as usize).into(), false)),
            _ => value.parts().for_each(|part| numbers(part, found)),
        }
    }
    let mut found = Vec::new();
    numbers(value, &mut found);
    (value.weight(), found, value)
}

/// Values to try in a spot, each smaller than its own, the boldest first.
fn smaller(spot: &Spot, spots: &[Spot], context: &mut Context) -> Vec<Value> {
    let value = &spot.value;
    let mut values = context.values_of(&spot.ty, SMALLEST).values.to_vec();
    let inner = spots
        .iter()
        .filter(|part| part.is_within(spot) && part.ty == spot.ty && part.ty != Type::Any);
    values.extend(inner.map(|part| part.value.clone()));
    let parts: Vec<&Value> = value.parts().collect();
    let count = if let Value::Map(map) = value {
        map.len()
    } else {
        parts.len()
    };
    let cuts = [0..count, 0..count / 2, count / 2..count]
        .into_iter()
        .chain((0..count.min(32)).map(|at| at..at + 1));
    for cut in cuts {
        let kept = (0..count).filter(|at| !cut.contains(at));
        match value {
            Value::Set(_) => values.push(Value::set(kept.map(|at| parts[at].clone()))),
            Value::Seq(_) => values.push(Value::seq(kept.map(|at| parts[at].clone()))),
            Value::Map(_) => values.push(Value::map(
                kept.map(|at| (parts[at].clone(), parts[count + at].clone())),
            )),
            _ => {}
        }
    }
    if let Value::Number(number) = value {
        values.extend(towards_zero(number).into_iter().map(Value::Number));
    }
    let own = size(value);
    values.retain(|other| !matches!(other, Value::Function(_)) && size(other) < own);
    values.dedup();
    values
}

/// Half of a number, three quarters, seven eighths, and so on up to one less.
fn towards_zero(number: &Number) -> Vec<Number> {
    let mut found = Vec::from_iter(number.floor().into_iter().chain([number.abs()]));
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
