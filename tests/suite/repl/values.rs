//! A user's file of values for the `fixed` strategy.

use std::fs;

use super::options::RARE;
use super::{MODULES, assert_refused, model, script, shell, statuses};
use crate::program::{Folder, rows};

const WITH_FILE: &str = "qc -q -t 60 -s fixed -fixed:size 3 -fixed:file values";

fn verdicts(folder: Folder, values: &str) -> String {
    let ran = shell(&folder.with("values", values), WITH_FILE);
    assert_ne!(ran.code, 2, "{}", ran.err);
    statuses(&ran)
}

#[test]
fn values_go_to_the_binds_with_their_name_and_type() {
    for (values, expected) in [
        ("n: nat = {77}", "1 FAILED"),
        (
            "-- a comment\nm, n : nat =\n  {76,\n   77};\nk:bool={true}; n:nat={1}",
            "1 FAILED",
        ),
        (
            "n: nat = {x * 7 | x in set {1, ..., 20} & x = 11}",
            "1 FAILED",
        ),
        ("m: nat = {77}", "1 MAYBE"),
        ("n: int = {77}", "1 MAYBE"),
        ("n: nat = {}", "1 MAYBE"),
        ("", "1 MAYBE"),
    ] {
        assert_eq!(verdicts(model(RARE), values), expected, "{values}");
    }
}

#[test]
fn a_long_list_is_tried_to_its_end() {
    let text = "functions  f: nat * int -> real  f(n, k) == 1 / (n * n - 4000 * 4000) + k;";
    assert_eq!(verdicts(model(text), "n: nat = {0, ..., 4000}"), "1 FAILED");
}

#[test]
fn values_are_never_taken_for_the_whole_type() {
    let folder = model(RARE).with("values", "n: nat = {1, 2}");
    let ran = shell(&folder, &format!("{WITH_FILE} -s finite"));
    assert_eq!(statuses(&ran), "1 MAYBE");
    // Nor does their lack of a witness refute anything.
    let text = "types  T = nat  inv n == n * n = 5929;";
    assert!(verdicts(model(text), "n: nat = {1}").ends_with("2 MAYBE"));
    assert!(verdicts(model(text), "n: nat = {77}").ends_with("2 PROVABLE"));
}

#[test]
fn values_reach_the_operations_of_a_class_and_may_name_any_module_s_definitions() {
    let text = "\
class A end A
class C
types  public Count = nat;
values  public ODD = 77;
instance variables  total: nat := 0;
operations
  public share: Count ==> real
  share(n) == return total / (n * n - 5929);
end C";
    let folder = || Folder::new().with("c.vdmpp", text);
    assert_eq!(verdicts(folder(), "n: Count = {1}"), "1 MAYBE");
    assert_eq!(verdicts(folder(), "n: Count = {ODD}"), "1 FAILED");
}

#[test]
fn a_given_state_is_not_shown_as_the_initial_one() {
    let text = "class C  instance variables  static n: nat := 0;  m: nat := 1;
        operations  public share: () ==> real  share() == return m / (n * n - 5929);  end C";
    let folder = Folder::new()
        .with("c.vdmpp", text)
        .with("values", "n: nat = {77}");
    let out = shell(
        &folder,
        "check --strategy fixed --size 3 --fixed-file values",
    )
    .out;
    assert!(
        out.contains("n : nat = 77") && !out.contains("Initial state"),
        "{out}"
    );
}

#[test]
fn each_fault_is_an_error_at_its_line() {
    let values = "\
n: nat = {1, 2}
n: nat = {1, -1}
e: Even = {2, 3}
n: nat = 7
n: Absent = {1}
n: nat = {1 / 0}
n in set {1} = {1}
n: nat = {1,, 2}
n: real = {MATH`pi}
";
    let text = "types  Even = nat  inv n == n mod 2 = 0;  values  PI = MATH`pi;";
    let folder = model(text).with("values", values);
    let ran = shell(&folder, WITH_FILE);
    assert_eq!(shell(&folder, "check --fixed-file values").err, ran.err);
    insta::assert_snapshot!(ran.transcript());
}

#[test]
fn a_created_file_reads_back_and_is_never_overwritten() {
    let folder = model(MODULES);
    let ran = script(&folder, "qc -fixed:create 'my values' -fixed:size 3 1 4");
    assert_eq!(ran.out, "Created my values, with values for 3 binds\n");
    let made = fs::read_to_string(folder.path("my values")).unwrap();
    let lines = "\na: int = {0, 1, -1};\nb: int = {0, 1, -1};\ns: seq of nat = {[], [0], [1]};\n";
    assert!(made.ends_with(lines), "{made}");
    let again = script(&folder, "qc -fixed:file \"my values\" 1 4");
    assert_eq!(statuses(&again), "1 FAILED, 4 FAILED");

    for line in [
        "qc -fixed:create test.vdmsl",
        "check --fixed-create test.vdmsl",
    ] {
        assert_refused(&shell(&folder, line), "`test.vdmsl` exists already");
    }
    assert_eq!(
        fs::read_to_string(folder.path("test.vdmsl")).unwrap(),
        MODULES
    );
    assert_refused(&shell(&folder, "qc -fixed:create no/such"), "cannot write");
}

#[test]
fn check_creates_and_reads_the_same_files() {
    let folder = model(RARE);
    assert_eq!(
        shell(&folder, "check --fixed-create values --fixed-size 900").code,
        0
    );
    let flags = ["--strategy", "fixed", "--size", "3"];
    let status = |more: &[&str]| {
        rows(
            &folder.check(&[&flags, more].concat())["obligations"],
            &["status"],
        )
    };
    assert_eq!(status(&[]), ["MAYBE"]);
    assert_eq!(status(&["--fixed-file", "values"]), ["FAILED"]);
}

#[test]
fn a_line_that_rests_on_a_static_error_is_skipped_and_the_rest_is_checked() {
    for broken in ["T = nat inv t == t < limt;", "T = Absent;", "T = = nat;"] {
        let folder = model(&format!("{RARE}types {broken}"));
        let folder = folder.with("values", "t: T = {1, 2}\nn: nat = {77}");
        for line in [
            WITH_FILE,
            "check --strategy fixed --size 3 --fixed-file values",
        ] {
            let ran = shell(&folder, line);
            let all = ran.transcript();
            assert!(
                ran.code == 2 && all.contains("test.vdmsl:4:") && all.contains("FAILED"),
                "{all}"
            );
            assert!(!all.contains("is not a value"), "{all}");
            assert!(
                !broken.contains("limt") || all.contains("are mended  values:1:8"),
                "{all}"
            );
        }
    }
}

#[test]
fn an_error_has_its_place_in_each_report_and_hides_none_of_the_model_s() {
    let folder = model(&format!("{RARE}values V = limt;")).with("values", "\nn: nat = {-1}");
    let report = folder.check(&["--fixed-file", "values", "test.vdmsl"]);
    let places = rows(&report["diagnostics"], &["file", "line", "column"]);
    assert_eq!(places, ["test.vdmsl 4 12", "values 2 10"]);

    let ran = shell(&folder, "check --fixed-file values --format sarif");
    assert_refused(&ran, "`limt` is not defined");
    let notices = &ran.json()["runs"][0]["invocations"][0]["toolExecutionNotifications"];
    let place = &notices[1]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "values");
    assert_eq!(place["region"]["startLine"], 2);
    let junit = shell(&folder, "check --fixed-file values --format junit").out;
    assert!(junit.contains("values:2:10"), "{junit}");
}

#[test]
fn values_that_go_unused_get_a_warning() {
    let text = format!("{RARE}first[@T]: seq of @T -> @T  first(s) == hd s;");
    let values = "n: nat = {77}\nn: int = {1}\ns: seq of real = {[1]}";
    let folder = model(&text).with("values", values);
    let warning = "no obligation has the bind `n: int`";
    let err = shell(&folder, &format!("{WITH_FILE} 2")).err;
    assert_eq!(err, format!("warning: {warning}  values:2:1\n"));
    let report = folder.check(&["--fixed-file", "values"]);
    let found = rows(&report["diagnostics"], &["file", "line", "message"]);
    assert_eq!(found, [format!("values 2 {warning}")]);

    for line in [
        "qc -s trivial -fixed:file values",
        "check --strategy trivial --fixed-file values",
    ] {
        let all = shell(&folder, line).transcript();
        assert!(
            all.contains("`values` are not used, since `fixed` is off"),
            "{all}"
        );
    }
}
