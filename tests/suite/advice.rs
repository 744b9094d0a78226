//! What the text report says was false, and the precondition that it suggests.

use crate::program::Folder;

/// The lines of one field, for each failure of a model.
fn field(label: &str, model: &str) -> Vec<String> {
    let report = Folder::new().with("a.vdmsl", model).run(&["check"]).out;
    assert!(
        report.contains("FAILED #") && !report.contains("error:"),
        "{report}"
    );
    let start = format!("\n    {label:16}");
    let fields = report.split(&start).skip(1);
    let text = |rest: &str| {
        let mut lines = rest.lines();
        let first = lines.next().into_iter();
        let more = lines.take_while(|line| line.starts_with("     "));
        first
            .chain(more)
            .map(str::trim)
            .collect::<Vec<_>>()
            .join("; ")
    };
    fields.map(text).collect()
}

#[test]
fn the_false_part_is_found_through_calls_connectives_and_quantifiers() {
    let model = "functions
        small: set of nat -> bool
        small(s) == s <> {} and forall x in set s & x + 1 < 3;
        g: set of nat -> nat
        g(s) == card s pre small(s);
        f: () -> nat
        f() == g({0, 1, 5});";
    assert_eq!(
        field("Because", model),
        ["x + 1 < 3 is false; x = 5; x + 1 = 6"]
    );
}

#[test]
fn a_suggestion_keeps_guards_and_local_names_and_really_mends() {
    for (function, suggestion) in [
        ("f(a, b) == a / b", "pre b <> 0"),
        ("f(a, b) == (a / b) post RESULT = RESULT", "pre b <> 0"),
        (
            "f(a, b) == if a > 5 then a / b else 0",
            "pre a > 5 => b <> 0",
        ),
        (
            "f(a, b) == let c = a, d = b - 1 in c / d",
            "pre let d = b - 1 in d <> 0",
        ),
        ("f(a, b) == a / b pre a > 0", "pre … and b <> 0"),
        ("f(a, b) == a / b pre a > 0 or b > 0", "pre (…) and b <> 0"),
    ] {
        let model = format!("functions f: int * int -> real {function};");
        assert_eq!(field("Try", &model), [suggestion]);
    }
}

#[test]
fn an_operations_suggestion_speaks_of_the_state() {
    let model = "state Tank of level : nat inv mk_Tank(l) == l <= 5 init t == t = mk_Tank(0) end
        operations Share: nat ==> real Share(n) == return n / level;";
    assert_eq!(field("Try", model), ["pre level <> 0"]);
}

#[test]
fn nothing_is_suggested_that_cannot_be_met_or_said() {
    for function in [
        "f(a, b) == a / (b - b)",
        "f(a, b) == a / b pre b = 0",
        "f(a, b) == a + b post RESULT > 0",
        "f(a, b) == 0 pre a / b > 1",
    ] {
        let model = format!("functions f: int * int -> real {function};");
        assert_eq!(field("Try", &model), [""; 0], "{function}");
    }
}
