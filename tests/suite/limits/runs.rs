//! Values that are too large and runs that never end cost one obligation each.

use super::*;

const NEIGHBOUR: &str = "functions g: int -> int g(x) == 1 div x;";

/// The obligations of `f` stay open, and the one after them is still refuted.
#[track_caller]
fn assert_costs_only_itself(text: &str) {
    let mut found = verdicts(&format!("{text}{NEIGHBOUR}"));
    assert_eq!(found.pop().as_deref(), Some("g FAILED"), "{text}");
    assert!(
        found.iter().any(|it| it == "f MAYBE"),
        "{found:?} in {text}"
    );
    assert!(!found.iter().any(|it| it == "f UNCHECKED"), "{text}");
}

#[track_caller]
fn assert_has_no_value(text: &str, cause: &str) {
    let ran = capped(&model(text), &["eval", "-e", "f(1)"]);
    assert!(
        ran.code == 1 && ran.err.contains(cause),
        "{}",
        ran.transcript()
    );
}

#[test]
fn a_value_that_is_too_large() {
    for number in [
        "card power {1, ..., 200}",
        "card {1, ..., 10 ** 12}",
        "2 ** 2 ** 64",
        "let s = {1, ..., 100000} in len [s | - in set s]",
    ] {
        let text = function(&format!("1 div (({number}) mod 7 + x)"));
        assert_costs_only_itself(&text);
        assert_has_no_value(&text, "too large");
    }
}

#[test]
fn a_value_that_grows_in_a_loop() {
    for growth in [
        "w := [1]; while v = v do w := w ^ w",
        "v := 2; while v = v do v := v * v",
        "dcl t: ? := 1; while v = v do t := [t]",
        "dcl t: ? := 1; while v = v do t := [t, t]",
    ] {
        let text = operation(&format!("{growth}; v := 1; return 1 div (len w + x)"));
        assert_has_no_value(&text, "too large");
        assert_costs_only_itself(&text.replace("v = v", "x * x <> 2"));
    }
}

#[test]
fn a_run_that_never_ends() {
    let spin = "operations Spin: () ==> () Spin() == while true do skip;";
    assert_costs_only_itself(&(operation("Spin(); return 1 div x") + spin));
    let recursion = function("1 div f(x + 1)");
    assert_costs_only_itself(&recursion);
    assert_has_no_value(&recursion, "deep");
}

#[test]
fn a_type_with_no_value_to_test_with() {
    let doubling = each(40, |at| format!("T{at} = T{0} * T{0};", at + 1));
    for types in [
        "T0 = seq1 of T0;".to_owned(),
        "T0 = nat inv n == n * n = 2;".to_owned(),
        format!("{doubling} T40 = int;"),
    ] {
        let f = "functions f: T0 * int -> int f(-, x) == 1 div x;";
        assert_costs_only_itself(&format!("types {types} {f}"));
    }
}

#[test]
fn a_check_with_no_room_for_a_worker_does_not_pass() {
    let ran = capped_after(ONE_STACK, &model(NEIGHBOUR), &["check"]);
    let is_named = ran.out.contains("error: no worker could be started");
    assert!(ran.code == 2 && is_named, "{}", ran.transcript());
}
