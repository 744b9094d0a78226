//! Sets and maps against the standard library's.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;

#[test]
fn operators_agree_with_ordered_trees() {
    let loaded = model("a.vdmsl", "values unused = 0");
    let mut evaluator = Evaluator::new(&loaded.model, &Silent);
    let mut rng = Rng::with_seed(1);
    let set = |members: &BTreeSet<i64>| Value::set(members.iter().copied().map(Value::int));
    let map = |maplets: &BTreeMap<i64, i64>| {
        Value::map(
            maplets
                .iter()
                .map(|(k, v)| (Value::int(*k), Value::int(*v))),
        )
    };
    let operators = snippet(
        &loaded.model,
        "lambda m: map int to int, n: map int to int & let a = dom m, b = dom n in
         mk_(a union b, a inter b, a \\ b, a subset b, m ++ n, b <-: m, rng m)",
    );
    let operators = evaluate(&mut evaluator, &operators).unwrap();
    for _ in 0..300 {
        let [m, n] = [(); 2].map(|()| {
            BTreeMap::from_iter((0..rng.usize(..24)).map(|_| (rng.i64(-12..12), rng.i64(0..9))))
        });
        let [a, b] = [&m, &n].map(|map| BTreeSet::from_iter(map.keys().copied()));
        let expected = Value::tuple([
            set(&(&a | &b)),
            set(&(&a & &b)),
            set(&(&a - &b)),
            a.is_subset(&b).into(),
            map(&m.clone().into_iter().chain(n.clone()).collect()),
            map(&m
                .clone()
                .into_iter()
                .filter(|(key, _)| !b.contains(key))
                .collect()),
            set(&m.values().copied().collect()),
        ]);
        let found = evaluator
            .apply(&operators, vec![map(&m), map(&n)], Default::default())
            .unwrap();
        assert_eq!((found.weight(), found), (expected.weight(), expected));
    }
}
