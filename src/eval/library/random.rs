//! `MATH`'s random numbers, which are the same in every run.

use super::{note_looseness, unknown};
use crate::eval::{Evaluator, Number, Outcome, Value};

/// The state after `srand(-1)`, in which `rand` gives back its argument.
const OFF: u64 = u64::MAX;

pub fn call(evaluator: &mut Evaluator, routine: &str, arguments: &[Value]) -> Option<Outcome> {
    Some(match (routine, arguments) {
        ("rand", [Value::Number(limit)]) => draw(evaluator, limit),
        ("srand2", [Value::Number(seed)]) => sow(evaluator, seed).map(|()| seed.clone().into()),
        ("srand", [Value::Number(seed)]) => sow(evaluator, seed).map(|()| Value::Void),
        _ => return None,
    })
}

fn sow(evaluator: &mut Evaluator, seed: &Number) -> Outcome<()> {
    evaluator.require_store(evaluator.site())?;
    // The seed -1 becomes `OFF`.
    evaluator.store_mut().random_state = Some(seed.to_i64().unwrap_or(0) as u64);
    Ok(())
}

fn draw(evaluator: &mut Evaluator, limit: &Number) -> Outcome {
    evaluator.require_store(evaluator.site())?;
    note_looseness(evaluator);
    let state = evaluator.store().random_state.unwrap_or(0);
    if state == OFF || *limit == Number::ZERO {
        return Ok(limit.clone().into());
    }
    let limit = limit.to_i64();
    let limit = limit.ok_or_else(|| unknown(evaluator, "the limit of `rand` is over 64 bits"))?;
    let mut generator = fastrand::Rng::with_seed(state);
    let drawn = generator.u64(..limit.unsigned_abs());
    evaluator.store_mut().random_state = Some(generator.get_seed().min(OFF - 1));
    Ok(Value::int(drawn as i64))
}
