//! What would have to be different for a comparison to come out the other way.

use fastrand::Rng;

use crate::eval::{Calculation, Comparison, Comparisons, Number, Question, Value};
use crate::types::{BinaryOp, Type};

/// Numbers are traced back through calculations until there are this many wishes.
const MAX_WISHES: usize = 12;

/// A change to a value that a run worked with.
#[derive(Debug)]
pub enum Wish {
    Become {
        from: Value,
        to: Value,
    },
    /// The value should be some value of this type.
    BecomeA {
        from: Value,
        ty: Type,
    },
    Differ(Value),
    Gain {
        set: Value,
        member: Value,
    },
    Lose {
        set: Value,
        member: Value,
    },
}

impl Wish {
    /// The value that it would change.
    fn subject(&self) -> &Value {
        match self {
            Wish::Become { from, .. } | Wish::BecomeA { from, .. } | Wish::Differ(from) => from,
            Wish::Gain { set, .. } | Wish::Lose { set, .. } => set,
        }
    }
}

fn become_(from: &Value, to: &Value) -> Wish {
    let (from, to) = (from.clone(), to.clone());
    Wish::Become { from, to }
}

fn gain(set: &Value, member: &Value) -> Wish {
    let (set, member) = (set.clone(), member.clone());
    Wish::Gain { set, member }
}

fn lose(set: &Value, member: &Value) -> Wish {
    let (set, member) = (set.clone(), member.clone());
    Wish::Lose { set, member }
}

/// Some wishes, each of which would turn a comparison or help to.
pub fn turning(comparison: &Comparison, log: &Comparisons, rng: &mut Rng) -> Vec<Wish> {
    let mut wishes = on_either_side(comparison, rng);
    // Where the operands are equal, a wish does not tell which of them it is about.
    if comparison.question.operand() != Some(&comparison.subject) {
        wishes.retain(|wish| Some(wish.subject()) != comparison.constant.as_ref());
    }
    let mut at = 0;
    while at < wishes.len() && wishes.len() < MAX_WISHES {
        if let Wish::Become {
            from: Value::Number(from),
            to: Value::Number(to),
        } = &wishes[at]
            && let Some(source) = log.calculations.iter().rfind(|c| c.result == *from)
        {
            let earlier = Vec::from_iter((0..2).filter_map(|side| undone(source, side, to)));
            wishes.extend(earlier);
        }
        at += 1;
    }
    wishes
}

/// What one operand of a calculation must become, for the result to be another.
fn undone(calculation: &Calculation, side: usize, result: &Number) -> Option<Wish> {
    let [own, other] = [side, 1 - side].map(|side| &calculation.operands[side]);
    let change = result.subtract(&calculation.result).ok()?;
    let to = match (calculation.op, side) {
        _ if calculation.are_constant[side] => return None,
        (BinaryOp::Add, _) | (BinaryOp::Subtract | BinaryOp::Mod | BinaryOp::Rem, 0) => {
            own.add(&change)
        }
        (BinaryOp::Subtract, _) => own.subtract(&change),
        (BinaryOp::Multiply, _) => result.divide(other).or(Ok(Number::ONE)),
        (BinaryOp::Divide | BinaryOp::Div, 0) => result.multiply(other),
        (BinaryOp::Divide | BinaryOp::Div, _) => other.divide(result),
        _ => return None,
    };
    Some(become_(&own.clone().into(), &to.ok()?.into()))
}

fn on_either_side(comparison: &Comparison, rng: &mut Rng) -> Vec<Wish> {
    let (subject, holds) = (&comparison.subject, comparison.branch.holds);
    match &comparison.question {
        Question::Equals(other) if holds => apart(subject, other),
        Question::Equals(other) => together(subject, other, rng),
        Question::IsBelow(other) if holds => in_order(other, subject, false, rng),
        Question::IsBelow(other) => in_order(subject, other, true, rng),
        Question::IsAtMost(other) if holds => in_order(other, subject, true, rng),
        Question::IsAtMost(other) => in_order(subject, other, false, rng),
        Question::IsIn(set) if holds => outside(subject, set),
        Question::IsIn(set) => inside(subject, set, rng),
        Question::IsSubsetOf(set) if holds => {
            let mut wishes = any_part(subject, rng).map_or(Vec::new(), |m| outside(m, set));
            wishes.push(Wish::Differ(subject.clone()));
            wishes
        }
        Question::IsSubsetOf(set) => stray(subject, set, rng).map_or(Vec::new(), |member| {
            let mut wishes = inside(member, set, rng);
            wishes.push(lose(subject, member));
            wishes
        }),
        Question::IsIndexOf(length) if holds => {
            let mut wishes = in_order(&Value::from(*length), subject, true, rng);
            wishes.push(become_(subject, &Value::int(0)));
            wishes
        }
        Question::IsIndexOf(length) => vec![
            become_(subject, &rng.usize(1..=(*length).max(1)).into()),
            become_(&Value::from(*length), subject),
        ],
        Question::IsZero if holds => vec![become_(subject, &rng.usize(1..=2).into())],
        Question::IsZero => vec![become_(subject, &Value::int(0))],
        Question::Is(_) if holds => {
            let half = shifted(subject, &Number::ratio(1, 2));
            let edges = [Value::int(0), Value::int(-1)].into_iter();
            let numbers = half.map(|half| edges.chain([half])).into_iter().flatten();
            let wishes = numbers.map(|to| become_(subject, &to));
            wishes.chain([Wish::Differ(subject.clone())]).collect()
        }
        Question::Is(ty) => {
            let (from, ty) = (subject.clone(), ty.clone());
            vec![Wish::BecomeA { from, ty }]
        }
    }
}

pub fn any_part<'v>(value: &'v Value, rng: &mut Rng) -> Option<&'v Value> {
    let count = value.parts().size_hint().0;
    value.parts().nth(rng.usize(..count.max(1)))
}

pub fn shifted(value: &Value, by: &Number) -> Option<Value> {
    Some(value.as_number()?.add(by).ok()?.into())
}

/// A member of one set that another lacks.
fn stray<'v>(set: &'v Value, other: &Value, rng: &mut Rng) -> Option<&'v Value> {
    let Value::Set(other) = other else {
        return None;
    };
    let strays = set.parts().filter(|part| other.position(part).is_none());
    rng.choice(Vec::from_iter(strays))
}

fn apart(a: &Value, b: &Value) -> Vec<Wish> {
    let beside = [1i64, -1].map(|by| shifted(a, &by.into()));
    let beside = beside.into_iter().flatten().map(|to| become_(a, &to));
    let differ = [a, b].map(|value| Wish::Differ(value.clone()));
    beside.chain(differ).collect()
}

/// Either value becomes the other: at once, or in one of the places where they differ.
fn together(a: &Value, b: &Value, rng: &mut Rng) -> Vec<Wish> {
    let mut wishes = vec![become_(a, b), become_(b, a)];
    match (a, b) {
        (Value::Set(_), Value::Set(_)) => {
            for (one, other) in [(a, b), (b, a)] {
                if let Some(member) = stray(one, other, rng) {
                    wishes.extend([lose(one, member), gain(other, member)]);
                }
            }
        }
        (Value::Map(a), Value::Map(b)) if a.keys() != b.keys() => {
            let [a, b] = [a, b].map(|map| Value::Set(map.keys().clone()));
            wishes.extend(together(&a, &b, rng));
        }
        (Value::Seq(a), Value::Seq(b)) if a.len() != b.len() => {
            wishes.extend(together(&a.len().into(), &b.len().into(), rng));
        }
        _ => {
            let pairs = a.parts().zip(b.parts()).filter(|(a, b)| a != b);
            if let Some((a, b)) = rng.choice(Vec::from_iter(pairs)) {
                wishes.extend(together(a, b, rng));
            }
        }
    }
    wishes
}

/// One number comes down to the other, or the other goes up; mostly by no more than it must.
fn in_order(low: &Value, high: &Value, is_strict: bool, rng: &mut Rng) -> Vec<Wish> {
    let margin = match rng.u8(..8) {
        0 => Number::ratio(1, 2),
        1 => rng.i64(1..10).into(),
        _ => i64::from(is_strict).into(),
    };
    let down = shifted(high, &margin.negate()).map(|to| become_(low, &to));
    let up = shifted(low, &margin).map(|to| become_(high, &to));
    down.into_iter().chain(up).collect()
}

fn inside(value: &Value, set: &Value, rng: &mut Rng) -> Vec<Wish> {
    let mut wishes = vec![gain(set, value)];
    if let Some(member) = any_part(set, rng) {
        wishes.extend(together(value, member, rng));
    }
    wishes
}

fn outside(value: &Value, set: &Value) -> Vec<Wish> {
    let ends = [(set.parts().next(), -1i64), (set.parts().last(), 1)];
    let beyond = ends
        .into_iter()
        .filter_map(|(end, by)| shifted(end?, &by.into()));
    let wishes = beyond.map(|to| become_(value, &to));
    wishes
        .chain([lose(set, value), Wish::Differ(value.clone())])
        .collect()
}
