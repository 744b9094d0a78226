//! Models that are deep, long or cyclic.

use super::*;

const DEEP: usize = 100_000;
const LONG: usize = 20_000;
const MANY: usize = 5000;

#[test]
fn deep_nesting_is_refused() {
    let nested = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(DEEP), close.repeat(DEEP))
    };
    for text in [
        function(&nested("(", "x", ")")),
        function(&nested("", "x", " + x")),
        function(&nested("x ** ", "x", "")),
        function(&format!("let {} = 1 in x", nested("[", "y", "]"))),
        format!("types T = {};", nested("set of ", "nat", "")),
        operation(&nested("(", "return x", ")")),
        function(&format!(
            "if x = 0 then 0 {} else 1",
            "elseif x = 1 then 1 ".repeat(MANY)
        )),
    ] {
        assert_refused(&text, "this is nested more than 1000 levels deep");
    }
    assert_refused(&function(&nested("(", "x", "")), "`;` is not expected");
}

#[test]
fn nesting_within_the_limit_is_checked() {
    let deep = format!("card {}1 / x{}", "{".repeat(990), "}".repeat(990));
    assert_eq!(verdicts(&function(&deep)), ["f FAILED"]);
}

#[test]
fn a_long_literal_is_checked() {
    for item in ["#", "<Q#>", "mk_(#, <Q#>)"] {
        let items = each(LONG, |at| item.replace('#', &at.to_string()) + ",");
        let text = function(&format!("len [{items} nil] div x"));
        assert_eq!(verdicts(&text), ["f FAILED"], "{item}");
    }
}

#[test]
fn long_lists_in_one_body_are_checked() {
    let lets = each(MANY, |at| format!(", a{} = a{at}", at + 1));
    let cases = each(MANY, |at| format!("{at} -> {at},"));
    for text in [
        function(&format!("let a0 = x {lets} in 1 div a{MANY}")),
        function(&format!("1 div (cases x: {cases} others -> 1 end)")),
    ] {
        assert_eq!(verdicts(&text), ["f FAILED"], "{text:.100}");
    }
    let assignments = operation(&format!("{} return 1 div v", "v := v + x;".repeat(MANY)));
    let listing = capped(&model(&assignments), &["pog"]).out;
    assert!(listing.contains(&format!("v{MANY} <> 0")));
}

#[test]
fn a_body_that_is_too_long_or_too_tangled_is_refused() {
    let long = operation(&format!("{} return v", "v := x;".repeat(LONG)));
    assert_refused(&long, "this body has more than 10000 statements");
    let cleanups = format!(
        "{} skip {}",
        "always (".repeat(30),
        ") in exit 1".repeat(30)
    );
    assert_refused(&operation(&cleanups), "cleanups are nested more than 4");
}

#[test]
fn a_long_chain_of_definitions_is_checked() {
    let chain = |link: &str| {
        let link = |at: usize| {
            link.replace('#', &at.to_string())
                .replace('$', &(at + 1).to_string())
        };
        each(MANY, link)
    };
    let calls = chain("g#: int -> int g#(x) == g$(x);");
    let values = chain("v# = v$;");
    let aliases = chain("T# = T$;");
    let records = chain("T# :: next: T$;");
    for definitions in [
        format!("functions {calls} g{MANY}: int -> int g{MANY}(x) == 1 div x;"),
        format!("values {values} v{MANY} = 1; {}", function("v0 div x")),
        format!("types {aliases} T{MANY} = int; functions f: T0 -> int f(x) == 1 div x;"),
        format!(
            "types {records} T{MANY} = bool; functions f: [T0] -> real f(x) == 1 / (if x = nil then 0 else 1);"
        ),
    ] {
        let found = verdicts(&definitions);
        assert!(
            found.len() == 1 && found[0].ends_with("FAILED"),
            "{found:?}"
        );
    }
}

#[test]
fn many_definitions_each_get_a_verdict() {
    let functions = each(MANY, |at| {
        format!("f{at}: int -> int f{at}(x) == {at} div x;")
    });
    let found = verdicts(&format!("functions {functions}"));
    assert_eq!(
        found.iter().filter(|it| it.ends_with("FAILED")).count(),
        MANY
    );
}

#[test]
fn many_classes_each_get_their_obligations() {
    let members = "instance variables v: int := 0; inv v >= 0; operations public o: int ==> () o(x) == v := x";
    let classes = each(MANY, |at| format!("class C{at} {members} end C{at}"));
    let ran = capped(&model(&classes), &["pog"]);
    assert_eq!(ran.code, 0);
    assert!(ran.out.matches("state invariant").count() >= MANY);
}

#[test]
fn many_mistakes_are_all_reported() {
    let functions = each(MANY, |at| {
        format!("f{at}: int -> int f{at}(x) == g{at}(x);")
    });
    let ran = capped(&model(&format!("functions {functions}")), &["typecheck"]);
    assert_eq!(ran.out.matches("is not defined").count(), MANY);
    let name = "a".repeat(1 << 20);
    assert_refused(&format!("values {name}b = {name}c;"), "`aaa");
}

#[test]
fn a_long_line_of_inheritance_is_refused() {
    let line = |count: usize| {
        let class = |at| format!("class C{at} is subclass of C{} end C{at}", at + 1);
        format!("{}class C{count} end C{count}", each(count, class))
    };
    assert_eq!(capped(&model(&line(100)), &["typecheck"]).code, 0);
    assert_refused(&line(101), "`C0` would inherit from more than 100 classes");
    assert_refused(
        &line(MANY),
        "`C51` would inherit from more than 100 classes",
    );
}

#[test]
fn too_many_overloads_are_refused() {
    let overloads = each(MANY, |at| format!("g: <Q{at}> -> int g(-) == 1;"));
    let text = format!("class A functions {overloads} end A");
    assert_refused(&text, "`g` has more than 200 definitions");
}

#[test]
fn an_inferred_type_that_grows_too_large_is_refused() {
    for (count, next) in [(200, "mk_(#, #)"), (MANY, "[#]")] {
        let value = |at| format!("v{} = {};", at + 1, next.replace('#', &format!("v{at}")));
        let text = format!("values v0 = 0; {}", each(count, value));
        assert_refused(
            &text,
            "the type of this has more than 100000 parts or 2000 levels",
        );
    }
}

#[test]
fn a_union_that_doubles_with_each_name_is_refused() {
    let level = |at| format!("T{0} = T{at} | U{at}; U{0} = T{at} | U{at};", at + 1);
    let types = format!("types T0 = int; U0 = bool; {}", each(60, level));
    let text = types + "functions f: T60 -> int f(x) == 1 div x;";
    assert_refused(&text, "`T16` unfolds to more than 100000 alternatives");
}

#[test]
fn cyclic_types_values_and_inheritance_are_refused() {
    for size in [1, 2, MANY] {
        let ring = |link: fn(usize, usize) -> String| each(size, |at| link(at, (at + 1) % size));
        let aliases = ring(|at, next| format!("T{at} = T{next};"));
        let records = ring(|at, next| format!("T{at} :: next: T{next};"));
        for types in [aliases, records] {
            assert_refused(
                &format!("types {types}"),
                "`T0` is defined in terms of itself",
            );
        }
        let values = ring(|at, next| format!("v{at} = v{next};"));
        assert_refused(
            &format!("values {values}"),
            "`v0` is defined in terms of itself",
        );
        let classes = ring(|at, next| format!("class C{at} is subclass of C{next} end C{at}"));
        let ran = capped(&model(&classes), &["typecheck"]);
        let cause = format!("`C{}` would inherit from itself", size - 1);
        assert!(ran.code == 2 && ran.out.contains(&cause));
    }
}

#[test]
fn cyclic_imports_and_calls_are_checked() {
    for (size, status) in [(2, "PROVABLE"), (300, "MAYBE")] {
        let module = |at| {
            let next = format!("M{}", (at + 1) % size);
            let body = format!("if x <= 0 then 0 else {next}`f(x - 1)");
            let definitions = function(&body);
            format!(
                "module M{at} imports from {next} all exports all definitions {definitions} end M{at}"
            )
        };
        let text = each(size, module);
        let flags = [
            "check",
            "--format",
            "json",
            "--jobs",
            "1",
            "--strategy",
            "rules",
        ];
        let report = capped(&model(&text), &flags).json();
        assert_eq!(
            rows(&report["obligations"], &["status"]),
            vec![status; size]
        );
    }
}
