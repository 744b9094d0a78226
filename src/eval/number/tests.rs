use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;

use super::*;

const ROUNDS: usize = 2000;

/// Often at the edge of a machine word.
fn integer(rng: &mut Rng) -> i64 {
    match rng.u8(..4) {
        0 => i64::MAX - rng.i64(0..3),
        1 => i64::MIN + rng.i64(0..3),
        2 => rng.i64(..),
        _ => rng.i64(-9..=9),
    }
}

fn fraction(rng: &mut Rng) -> Number {
    Number::ratio(integer(rng), rng.u64(1..20))
}

fn root(n: i64) -> Number {
    Number::from(n).power(&Number::ratio(1, 2)).unwrap()
}

#[test]
fn integers_agree_with_wider_arithmetic() {
    let mut rng = Rng::with_seed(1);
    let wide = |n: i128| Ok(Number::from(IBig::from(n)));
    for _ in 0..ROUNDS {
        let (a, b) = (integer(&mut rng), integer(&mut rng));
        let (x, y) = (Number::from(a), Number::from(b));
        let (a, b) = (i128::from(a), i128::from(b));
        assert_eq!(x.add(&y), wide(a + b));
        assert_eq!(x.subtract(&y), wide(a - b));
        assert_eq!(x.multiply(&y), wide(a * b));
        assert_eq!(Ok(x.abs()), wide(a.abs()));
        if b == 0 {
            assert_eq!(x.modulo(&y), Err(NumberError::DivisionByZero));
            continue;
        }
        assert_eq!(x.div(&y), wide(a / b));
        assert_eq!(x.rem(&y), wide(a % b));
        assert_eq!(x.modulo(&y), wide((a % b + b) % b));
    }
}

#[test]
fn fractions_lose_nothing() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..ROUNDS {
        let (a, b) = (fraction(&mut rng), fraction(&mut rng));
        assert_eq!(a.add(&b).unwrap().subtract(&b).unwrap(), a);
        if b != Number::ZERO {
            assert_eq!(a.divide(&b).unwrap().multiply(&b).unwrap(), a);
        }
        let floor = a.floor().unwrap();
        assert!(floor <= a && a < floor.add(&Number::ONE).unwrap());
    }
}

#[test]
fn an_estimate_always_covers_the_true_value() {
    let mut rng = Rng::with_seed(3);
    let operators = [
        Number::add,
        Number::subtract,
        Number::multiply,
        Number::divide,
    ];
    for _ in 0..ROUNDS / 10 {
        let mut exact = fraction(&mut rng);
        let near = exact.estimate().unwrap();
        let mut rough = Number::from(Estimate::new(near.value(), near.error()).unwrap());
        for _ in 0..10 {
            let (operator, operand) = (rng.choice(operators).unwrap(), fraction(&mut rng));
            if let (Ok(a), Ok(b)) = (operator(&exact, &operand), operator(&rough, &operand)) {
                (exact, rough) = (a, b);
            }
            let (low, high) = rough.estimate().unwrap().bounds();
            let bounds = RBig::try_from(low).unwrap()..=RBig::try_from(high).unwrap();
            assert!(
                bounds.contains(&exact.to_rational().unwrap()),
                "{exact} is not {rough}"
            );
        }
    }
}

#[test]
fn rounding_never_decides() {
    let square = root(2).multiply(&root(2)).unwrap();
    assert_eq!(square.compare(&Number::from(2i64)), None);
    assert_eq!(square.floor(), Err(NumberError::Inexact));
    assert_eq!(square.is_of(NumberKind::Nat), None);
    assert_eq!(root(2).is_of(NumberKind::Nat), Some(false));
    assert_eq!(root(2).compare(&root(3)), Some(Ordering::Less));
    assert_eq!(root(144), Number::from(12i64));
}

#[test]
fn prints_as_a_decimal_where_that_ends() {
    let printed = [(-1, 8), (22, 7), (1, 1000), (6, 3), (101, 10)]
        .map(|(a, b)| Number::ratio(a, b).to_string());
    assert_eq!(printed, ["-0.125", "22/7", "0.001", "2", "10.1"]);
}
