//! The values of the basic types.

use super::{Batch, Extent};
use crate::eval::budget::Budget;
use crate::eval::{Number, Outcome, Value};
use crate::types::{NumberKind, Type};

/// Numbers at which models often change their behaviour.
const LANDMARKS: [i64; 8] = [100, 256, 1000, 255, 65_536, 1_000_000, 1 << 31, 1 << 32];
/// Landmarks start after this many numbers, and then come at this interval.
const LANDMARK_SPACING: usize = 16;
const FIRST_CHARACTERS: &str = "abA0 cZz9_-.\n";

pub(super) fn list(ty: &Type, limit: usize, budget: &Budget) -> Outcome<Batch> {
    let open = |values: &mut dyn Iterator<Item = Value>| Batch::of(values, limit, Extent::Open);
    let whole = |values: &[Value]| Batch::of(values.to_vec(), limit, Extent::Whole);
    Ok(match ty {
        Type::Bool => whole(&[false.into(), true.into()]),
        Type::Nil => whole(&[Value::Nil]),
        Type::Quote(name) => whole(&[Value::Quote(name.clone())]),
        Type::Never => whole(&[]),
        Type::Number(kind) => budget.polling(numbers(*kind).map(Value::Number), open)?,
        Type::Token => budget.polling((0..).map(Value::int).map(Value::token), open)?,
        Type::Char => {
            let characters = FIRST_CHARACTERS
                .chars()
                .chain('!'..='~')
                .chain('\u{c0}'..='\u{24f}');
            Batch::of(characters.map(Value::Char), limit, Extent::Open)
        }
        _ => Batch::none(),
    })
}

/// It may give a number twice.
fn numbers(kind: NumberKind) -> impl Iterator<Item = Number> {
    let integers = (1..).flat_map(|n: i64| [n, -n]).map(Number::from);
    let mut fractions = fractions().flat_map(|fraction| [fraction.clone(), fraction.negate()]);
    let mut landmarks = LANDMARKS
        .into_iter()
        .flat_map(|n| [n, -n])
        .map(Number::from)
        .filter(move |n| n.is_of(kind) == Some(true));
    let integers = std::iter::once(Number::ZERO)
        .chain(integers)
        .filter(move |n| n.is_of(kind) == Some(true));
    integers.enumerate().flat_map(move |(index, integer)| {
        let has_fraction = kind >= NumberKind::Rat && index > 0 && index % 2 == 0;
        let has_landmark = index % LANDMARK_SPACING == LANDMARK_SPACING - 1;
        let fraction = has_fraction.then(|| fractions.next()).flatten();
        let landmark = has_landmark.then(|| landmarks.next()).flatten();
        [Some(integer), fraction, landmark].into_iter().flatten()
    })
}

/// The positive fractions that are not integers, by the sum of numerator and denominator.
fn fractions() -> impl Iterator<Item = Number> {
    let with_sum = |sum: u64| (2..sum).map(move |below| Number::ratio((sum - below) as i64, below));
    (3..).flat_map(with_sum).filter(|n| n.to_i64().is_none())
}
