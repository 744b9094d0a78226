//! The values that are listed and drawn for types.

use std::collections::BTreeSet;

use super::*;
use crate::types::{Type, TypeId};

const LIMIT: usize = 40;

fn each_type(test: impl Fn(&mut Evaluator, &str, &Type) + Send + 'static) {
    with_large_stack(move || {
        for (name, text) in files() {
            let loaded = model(&name, &text);
            let mut evaluator = Evaluator::new(&loaded.model, &Silent);
            for (id, definition) in (0..).map(TypeId).zip(&loaded.model.types) {
                evaluator.reset(u64::MAX, &[]);
                test(&mut evaluator, &definition.name, &Type::Named(id));
            }
        }
    });
}

#[test]
fn listed_values_are_distinct_and_read_back_as_members() {
    each_type(|evaluator, name, ty| {
        let values = evaluator.sample(ty, LIMIT).unwrap().values;
        assert_eq!(
            BTreeSet::from_iter(values.iter()).len(),
            values.len(),
            "{name}"
        );
        for value in values.iter() {
            let text = print(evaluator, value);
            let read = evaluate(evaluator, &snippet(evaluator.model(), &text)).unwrap();
            let is_function = text.contains("lambda");
            assert!(is_function || read == *value, "{name}: {text}");
            assert_eq!(
                evaluator.has_type(if is_function { value } else { &read }, ty),
                Ok(true),
                "{name}: {text}"
            );
        }
    });
}

#[test]
fn drawn_values_are_members_and_are_in_any_complete_list() {
    each_type(|evaluator, name, ty| {
        let sample = evaluator.sample(ty, 300).unwrap();
        let mut rng = fastrand::Rng::with_seed(1);
        for size in 0..LIMIT {
            let drawn = evaluator.random(ty, &mut rng, size).unwrap();
            assert_eq!(drawn.is_some(), !sample.values.is_empty(), "{name}");
            for value in drawn.iter() {
                assert_eq!(evaluator.has_type(value, ty), Ok(true), "{name}");
                assert!(!sample.complete || sample.values.contains(value), "{name}");
            }
        }
    });
}

#[test]
fn a_census_misses_no_list_that_is_complete() {
    each_type(|evaluator, name, ty| {
        for most in [1, 8, 300, 1000] {
            let all = evaluator.all_values(ty, most).unwrap();
            let sample = evaluator.sample(ty, most).unwrap();
            assert_eq!(
                all,
                sample.complete.then_some(sample.values),
                "{name} {most}"
            );
        }
    });
}

#[test]
fn a_census_does_not_list_a_costly_field_beside_an_endless_one() {
    let text = "types Slow = nat inv n == n < 100000;
        Key :: slow : Slow  owner : seq of char";
    let loaded = model("a.vdmsl", text);
    let id = loaded.model.types.iter().position(|it| &*it.name == "Key");
    let mut evaluator = Evaluator::new(&loaded.model, &Silent);
    let key = Type::Named(TypeId(id.unwrap() as u32));
    assert_eq!(evaluator.all_values(&key, 5000), Ok(None));
    assert!(evaluator.universe.longest_list() <= 128);
}

#[test]
fn the_first_values_of_each_type() {
    with_large_stack(|| {
        let (name, text) = files()
            .into_iter()
            .find(|(name, _)| name == "types.vdmsl")
            .unwrap();
        let loaded = model(&name, &text);
        let mut evaluator = Evaluator::new(&loaded.model, &Silent);
        let mut lines = String::new();
        for (id, definition) in (0..).map(TypeId).zip(&loaded.model.types) {
            let sample = evaluator.sample(&Type::Named(id), 256).unwrap();
            let first = Vec::from_iter(
                sample
                    .values
                    .iter()
                    .take(12)
                    .map(|value| print(&evaluator, value)),
            );
            let extent = if sample.complete { "all" } else { "some" };
            lines += &format!(
                "{} ({extent} {}): {}\n",
                definition.name,
                sample.values.len(),
                first.join("; ")
            );
        }
        insta::assert_snapshot!(lines);
    });
}
