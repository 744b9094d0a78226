//! How near a comparison is to its other outcome.

use super::numeric::gap;
use crate::eval::{Comparison, Question, Set, Value};

/// How many parts of a collection are looked at.
const MAX_PARTS: usize = 32;

/// At least 1, and more the further off it is.
pub fn of(comparison: &Comparison) -> f64 {
    let subject = &comparison.subject;
    let beyond = match (&comparison.question, comparison.branch.holds) {
        (Question::Equals(other), false) => between(subject, other),
        (Question::IsIn(set), false) => {
            let members = set.parts().take(MAX_PARTS);
            let distances = members.map(|member| between(subject, member));
            distances.reduce(f64::min).unwrap_or(f64::MAX)
        }
        (Question::IsSubsetOf(Value::Set(set)), false) => strays(subject, set),
        _ => gap(comparison)
            .and_then(|gap| gap.estimate())
            .map_or(0.0, |gap| gap.value().abs()),
    };
    1.0 + beyond
}

fn strays(members: &Value, set: &Set) -> f64 {
    let is_stray = |member: &&Value| set.position(member).is_none();
    members.parts().take(MAX_PARTS).filter(is_stray).count() as f64
}

fn between(a: &Value, b: &Value) -> f64 {
    match (a, b) {
        _ if a == b => 0.0,
        (Value::Number(a), Value::Number(b)) => {
            let gap = a.subtract(b).ok().and_then(|gap| gap.estimate());
            gap.map_or(f64::MAX, |gap| gap.value().abs())
        }
        (Value::Set(one), Value::Set(other)) => strays(a, other) + strays(b, one),
        _ => {
            let [long, short] = [a, b].map(|value| value.parts().size_hint().0);
            let pairs = a.parts().zip(b.parts()).take(MAX_PARTS);
            let unlike = pairs.filter(|(a, b)| a != b).count();
            (unlike + long.abs_diff(short)).max(1) as f64
        }
    }
}
