//! `MATH`'s functions. A result is exact only where that is certain.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::error;
use crate::eval::{Cause, Estimate, Evaluator, Number, NumberError, Outcome, Stop, Value};

/// Why a function gave no number.
enum Failure {
    OutsideDomain,
    Unknown(Cause),
}

type Answer = Result<Number, Failure>;

impl From<NumberError> for Failure {
    fn from(error: NumberError) -> Failure {
        match error {
            NumberError::TooLarge => Failure::Unknown(Cause::TooLarge),
            NumberError::Inexact => Failure::Unknown(Cause::Inexact),
            _ => Failure::OutsideDomain,
        }
    }
}

pub fn call(evaluator: &mut Evaluator, routine: &str, arguments: &[Value]) -> Option<Outcome> {
    let x = match (routine, arguments) {
        ("pi_f", []) => {
            return Some(Ok(
                Number::from(Estimate::new(std::f64::consts::PI, 0.0)?).into()
            ));
        }
        ("defined", [item]) => return Some(Ok((*item != Value::Void).into())),
        ("fac", [Value::Number(n)]) => return Some(factorial(evaluator, n)),
        (_, [Value::Number(x)]) => x,
        _ => return None,
    };
    Some(match apply(routine, x)? {
        Ok(result) => Ok(result.into()),
        Err(Failure::Unknown(cause)) => Err(Stop::unknown(cause, evaluator.site())),
        Err(Failure::OutsideDomain) => {
            Err(error(evaluator, format!("`{routine}({x})` has no value")))
        }
    })
}

fn apply(function: &str, x: &Number) -> Option<Answer> {
    if let Some(result) = exact_result(function, x) {
        return Some(Ok(Number::from(result)));
    }
    let positive = || require(x, &Number::ZERO, &[Greater]);
    let within_one = || require(&x.abs(), &Number::ONE, &[Less, Equal]);
    Some(match function {
        "sin" => wave(x, f64::sin),
        "cos" => wave(x, f64::cos),
        "tan" => quotient(apply("sin", x)?, apply("cos", x)?),
        "cot" => quotient(apply("cos", x)?, apply("sin", x)?),
        "asin" => within_one().and_then(|()| monotonic(x, f64::asin)),
        "acos" => within_one().and_then(|()| monotonic(x, f64::acos)),
        "atan" => monotonic(x, f64::atan),
        "exp" => monotonic(x, f64::exp),
        "ln" => positive().and_then(|()| monotonic(x, f64::ln)),
        "log" => positive().and_then(|()| monotonic(x, f64::log10)),
        "sqrt" => require(x, &Number::ZERO, &[Greater, Equal])
            .and_then(|()| Ok(x.power(&Number::ratio(1, 2))?)),
        _ => return None,
    })
}

fn exact_result(function: &str, x: &Number) -> Option<i64> {
    let exponent = |n: &Number| {
        let n = n.to_i64()?;
        let exponent = n.checked_ilog10()?;
        (10_i64.pow(exponent) == n).then_some(i64::from(exponent))
    };
    match (function, x.to_i64()) {
        ("sin" | "asin" | "atan", Some(0)) | ("acos" | "ln", Some(1)) => Some(0),
        ("cos" | "exp", Some(0)) => Some(1),
        ("log", Some(_)) => exponent(x),
        ("log", None) => Some(-exponent(&Number::ONE.divide(x).ok()?)?),
        _ => None,
    }
}

fn require(x: &Number, bound: &Number, allowed: &[Ordering]) -> Result<(), Failure> {
    match x.compare(bound) {
        Some(order) if allowed.contains(&order) => Ok(()),
        Some(_) => Err(Failure::OutsideDomain),
        None => Err(Failure::Unknown(Cause::Inexact)),
    }
}

/// Sine and cosine move no further than their argument does.
fn wave(x: &Number, function: fn(f64) -> f64) -> Answer {
    estimated(x, |x| Estimate::new(function(x.value()), x.error()))
}

fn monotonic(x: &Number, function: fn(f64) -> f64) -> Answer {
    estimated(x, |x| x.through(function))
}

fn estimated(x: &Number, function: impl Fn(Estimate) -> Option<Estimate>) -> Answer {
    let result = x.estimate().and_then(function).map(Number::from);
    result.ok_or(Failure::Unknown(Cause::Other(
        "floating point cannot hold the result",
    )))
}

fn quotient(dividend: Answer, divisor: Answer) -> Answer {
    Ok(dividend?.divide(&divisor?)?)
}

fn factorial(evaluator: &mut Evaluator, n: &Number) -> Outcome {
    let too_large = Stop::unknown(Cause::TooLarge, evaluator.site());
    let mut product = Number::ONE;
    for factor in 2..=n.to_i64().ok_or_else(|| too_large.clone())? {
        evaluator.charge(1 + product.extra_words() / 8)?;
        product = product
            .multiply(&factor.into())
            .map_err(|_| too_large.clone())?;
    }
    Ok(product.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn result(function: &str, numerator: i64, denominator: u64) -> Option<Number> {
        apply(function, &Number::ratio(numerator, denominator))?.ok()
    }

    #[test]
    fn certain_results_are_exact() {
        assert_eq!(result("sqrt", 9, 4), Some(Number::ratio(3, 2)));
        assert_eq!(result("tan", 0, 1), Some(Number::ZERO));
        assert_eq!(result("log", 1000, 1), Some(Number::ratio(3, 1)));
        assert_eq!(result("log", 1, 100), Some(Number::ratio(-2, 1)));
    }

    #[test]
    fn other_results_enclose_the_truth() {
        let root = result("sqrt", 2, 1).unwrap();
        let square = root.multiply(&root).unwrap();
        assert_eq!(square.compare(&Number::ratio(2, 1)), None);
        assert_eq!(
            square.compare(&Number::ratio(2_000_001, 1_000_000)),
            Some(Less)
        );
        let half_turn = result("acos", -1, 1).unwrap();
        let sine = apply("sin", &half_turn).unwrap().ok().unwrap();
        assert_eq!(sine.compare(&Number::ZERO), None);
    }

    #[test]
    fn there_is_no_result_outside_the_domain() {
        for (function, x) in [
            ("sqrt", -1),
            ("ln", 0),
            ("log", -10),
            ("asin", 2),
            ("cot", 0),
        ] {
            let answer = apply(function, &Number::ratio(x, 1));
            assert!(
                matches!(answer, Some(Err(Failure::OutsideDomain))),
                "{function}"
            );
        }
    }
}
