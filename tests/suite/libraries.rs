//! The standard libraries, under `eval` and under `check`.

use std::fs;

use crate::program::{Folder, rows};

const NAMES_ALL: &str =
    "values used = [IO`writeval[nat], MATH`fac, VDMUtil`classname[nat], CSV`flinecount];\n";

fn flat(definitions: &str) -> Folder {
    Folder::new().with("a.vdmsl", format!("{NAMES_ALL}{definitions}"))
}

/// The definition and status of each obligation of this kind.
fn statuses(folder: &Folder, kind: &str) -> Vec<String> {
    let report = folder.check(&[]);
    let all = rows(&report["obligations"], &["kind", "definition", "status"]);
    let of_kind = all.iter().filter_map(|row| row.strip_prefix(kind));
    of_kind.map(|row| row.trim().into()).collect()
}

#[test]
fn every_library_is_sound_in_every_dialect_and_release() {
    let module = "module M imports from IO all, from MATH all, from VDMUtil all, from CSV all";
    let class = format!("class A is subclass of TestCase\n{NAMES_ALL}end A\n");
    let system = "system S instance variables bus: BUS := new BUS(<FCFS>, 1, {}) end S";
    for (name, text) in [
        ("a.vdmsl", NAMES_ALL.into()),
        (
            "a.vdmsl",
            format!("{module} exports all definitions {NAMES_ALL} end M"),
        ),
        ("a.vdmpp", class.clone()),
        ("a.vdmrt", class + system),
    ] {
        let folder = Folder::new().with(name, text);
        for release in ["classic", "vdm10"] {
            let ran = folder.run(&["pog", "--release", release]);
            assert!(ran.code == 0 && !ran.out.contains("<IO>"), "{}", ran.out);
        }
    }
}

#[test]
fn an_expression_may_name_a_library_that_the_model_does_not() {
    assert_eq!(
        Folder::new()
            .with("a.vdmsl", "values v = 16")
            .eval("MATH`sqrt(v)"),
        "4"
    );
}

#[test]
fn a_projects_own_signatures_get_the_native_bodies() {
    let copy =
        "class MATH functions public static sqrt: real -> real sqrt(a) == is not yet specified;
                public static cos: real +> real cos(a) == is not yet specified post abs RESULT <= 1;
                public static erf: real -> real erf(a) == is not yet specified end MATH";
    let folder = Folder::new()
        .with("lib/MATH.vdmpp", copy)
        .with("a.vdmpp", "class A end A");
    assert_eq!(folder.eval("MATH`sqrt(6.25)"), "2.5");
    assert_eq!(folder.eval("MATH`cos(1e-10)"), "1");
    let ran = folder.run(&["eval", "-e", "MATH`erf(1)"]);
    assert!(ran.code == 1 && ran.err.contains("unknown"), "{}", ran.err);
}

#[test]
fn math_knows_what_it_cannot_know() {
    let folder = flat("");
    assert_eq!(folder.eval("MATH`fac(25)"), "15511210043330985984000000");
    assert_eq!(folder.eval("floor (MATH`pi * 10000)"), "31415");
    assert_eq!(folder.eval("MATH`sin(MATH`pi / 2)"), "1");
    assert_eq!(
        folder.eval("abs (MATH`ln(MATH`euler) - 1) < 0.000001"),
        "true"
    );
    let ran = folder.run(&["eval", "-e", "MATH`sqrt(2) * MATH`sqrt(2) = 2"]);
    assert!(ran.code == 1 && ran.err.contains("rounding"), "{}", ran.err);
}

#[test]
fn random_numbers_repeat() {
    let folder = flat(
        "operations draws: int ==> seq of int
         draws(seed) == (MATH`srand(seed); return [MATH`rand(1000), MATH`rand(1000)]);",
    );
    assert_eq!(folder.eval("draws(5)"), folder.eval("draws(5)"));
    assert_ne!(folder.eval("draws(5)"), folder.eval("draws(6)"));
    assert_eq!(folder.eval("draws(-1)"), "[1000, 1000]");
}

#[test]
fn values_go_to_text_and_back() {
    let folder =
        flat("types R :: n : nat  tags : map char to set of (<A> | <B>) inv r == r.n < 9;");
    let read = |text: &str| folder.eval(&format!("VDMUtil`seq_of_char2val[R](\"{text}\")"));
    assert_eq!(
        read("mk_R(1, {'a' |-> {<B>}})"),
        "mk_(true, mk_R(1, {'a' |-> {<B>}}))"
    );
    for wrong in ["mk_R(9, {|->})", "mk_R(1)", "-1", "mk_R(", "x"] {
        assert_eq!(read(wrong), "mk_(false, nil)", "{wrong}");
    }
    assert_eq!(
        folder.eval("VDMUtil`val2seq_of_char[set of int]({2, -1})"),
        "\"{-1, 2}\""
    );
    assert_eq!(folder.eval("VDMUtil`set2seq[nat]({3, 1})"), "[1, 3]");
}

#[test]
fn eval_prints_and_the_value_keeps_its_own_line() {
    let folder = flat(
        r#"operations talk: () ==> nat
           talk() == (IO`println("a\e"); IO`printf("%-3s|%3s|%s%%", ["b", 1, {2}]); return 7);"#,
    );
    assert_eq!(folder.eval("talk()"), "a␛\nb  |  1|{2}%\n7");
}

#[test]
fn eval_writes_and_reads_files_in_the_project() {
    let folder = flat("").with("rows.csv", "1,\"a,b\"\r\n\r\n2.5e-1,<C>,\r\n,,\r\n");
    assert_eq!(
        folder.eval("IO`fwriteval[set of nat](\"out.txt\", {1}, <start>)"),
        "true"
    );
    assert_eq!(
        folder.eval("IO`freadval[set of nat](\"out.txt\")"),
        "mk_(true, {1})"
    );
    assert_eq!(
        folder.eval("IO`freadval[bool](\"out.txt\")"),
        "mk_(false, nil)"
    );
    assert_eq!(
        folder.eval("CSV`fwriteval(\"rows.csv\", [3, 4], <append>)"),
        "true"
    );
    assert_eq!(folder.eval("CSV`flinecount(\"rows.csv\")"), "mk_(true, 3)");
    let row = |n| folder.eval(&format!("CSV`freadval[seq of ?](\"rows.csv\", {n}).#2"));
    assert_eq!(
        [1, 2, 3, 4].map(row),
        ["[1, \"a,b\"]", "[0.25, <C>]", "[3, 4]", "nil"]
    );
}

#[test]
fn eval_writes_nothing_outside_the_project() {
    let folder = Folder::new().with("model/a.vdmsl", NAMES_ALL);
    for file in ["../out.txt", ".hidden"] {
        let write = format!("mk_(IO`fecho(\"{file}\", \"x\", <start>), IO`ferror())");
        let ran = folder.run(&["eval", "-e", &write, "model"]);
        assert!(
            ran.out.starts_with("mk_(false, \"cannot write"),
            "{}",
            ran.transcript()
        );
        assert!(!folder.path("model").join(file).exists());
    }
}

#[test]
fn a_check_prints_and_writes_nothing() {
    let folder = flat(
        "functions noisy: bool -> real
         noisy(b) == if IO`writeval[bool](b) and IO`fwriteval[bool](\"out.txt\", b, <start>)
                     then 1 / (if b then 0 else 1) else 0;",
    );
    assert_eq!(statuses(&folder, "non-zero"), ["noisy FAILED"]);
    assert!(!fs::exists(folder.path("out.txt")).unwrap());
}

#[test]
fn a_run_that_reads_or_draws_proves_nothing() {
    let folder = flat(
        "functions
         stored: bool -> real
         stored(-) == 1 / (if IO`freadval[nat](\"one.txt\").#2 = 1 then 1 else 0);
         ordered: bool -> real
         ordered(-) == 1 / (if VDMUtil`set2seq[nat]({1, 2}) = [1, 2] then 1 else 0);
         operations
         drawn: () ==> real
         drawn() == def n = MATH`rand(1000000) in return 1 / n;",
    );
    let found = statuses(&folder.with("one.txt", "1"), "non-zero");
    assert_eq!(found.len(), 3);
    assert!(
        found.iter().all(|row| !row.ends_with("PROVABLE")),
        "{found:?}"
    );
}

#[test]
fn vdmunit_finds_and_runs_tests() {
    let folder = Folder::new().with(
        "a.vdmpp",
        "class Sums is subclass of TestCase
         instance variables total: nat := 0;
         operations
           public setUp: () ==> ()
           setUp() == total := total + 2;
           public testRight: () ==> ()
           testRight() == assertTrue(total = 2);
           public testWrong: () ==> ()
           testWrong() == assertTrue(\"not three\", total = 3);
         end Sums",
    );
    let report = "failure in testWrong: not three\n2 run, 1 failed, 0 in error\n()";
    assert_eq!(folder.eval("new TestRunner().run()"), report);
}
