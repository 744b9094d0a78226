//! JUnit XML, as `junit-parser` reads it.

use junit_parser::{TestCase, TestSuites};

use super::*;

fn read(folder: &Folder, flags: &[&str]) -> (i32, TestSuites) {
    let ran = folder.run(&[&["check", "--format", "junit"], flags].concat());
    // The parser lets these pass, though XML does not.
    let is_forbidden = |c: char| (c < ' ' && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    assert!(!ran.out.contains(is_forbidden), "{:?}", ran.out);
    (
        ran.code,
        junit_parser::from_reader(ran.out.as_bytes()).unwrap(),
    )
}

fn cases(report: &TestSuites) -> impl Iterator<Item = &TestCase> {
    report.suites.iter().flat_map(|suite| &suite.cases)
}

#[track_caller]
fn case<'a>(report: &'a TestSuites, start: &str) -> &'a TestCase {
    let found = cases(report).find(|it| it.original_name.contains(start));
    found.unwrap_or_else(|| panic!("no {start} in {report:#?}"))
}

#[test]
fn each_obligation_is_a_case() {
    let folder = model(&[FAILING, PROVED, OPEN]);
    let (code, report) = read(&folder, &["--seed", "7"]);
    assert_eq!(code, 1);
    let ratio = case(&report, "ratio: int * int -> real · non-zero · a / b");
    assert_eq!(
        (ratio.file.as_deref(), ratio.line),
        (Some("a.vdmsl"), Some(3))
    );
    let failure = ratio.status.failure_as_ref();
    assert_eq!(failure.message, "FAILED on ratio(0, 0)");
    assert!(failure.text.contains("pre b <> 0"), "{}", failure.text);
    assert!(case(&report, "half").status.is_success());
    let open = case(&report, "postcondition").status.skipped_as_ref();
    assert!(open.message.starts_with("MAYBE: "), "{}", open.message);

    let listed = folder.check(&[])["obligations"].as_array().unwrap().len();
    let skipped = cases(&report).filter(|it| it.status.is_skipped()).count();
    let [suite] = &report.suites[..] else {
        panic!("{report:#?}");
    };
    let totals = (listed as u64, 1, skipped as u64);
    assert_eq!((report.tests, report.failures, report.skipped), totals);
    assert_eq!((suite.tests, suite.failures, suite.skipped), totals);
    assert_eq!(suite.name, "DEFAULT");
    assert_eq!(suite.properties.hashmap["seed"], "7");
}

#[test]
fn fail_on_adds_failures_and_hides_none() {
    let (_, report) = read(&model(&[FAILING, OPEN]), &["--fail-on", "maybe"]);
    let kind = |name| &case(&report, name).status.failure_as_ref().failure_type;
    assert_eq!([kind("postcondition"), kind("ratio")], ["MAYBE", "FAILED"]);
}

#[test]
fn names_differ_and_survive_edits_elsewhere() {
    let long = "n + ".repeat(30);
    let body =
        format!("  f: int -> real\n  f(n) == 1 / n + 1 / n + 1 / ({long}1) + 1 / ({long}2);\n");
    let names = |definitions| {
        let (_, report) = read(&model(definitions), &[]);
        Vec::from_iter(cases(&report).map(|it| it.name.clone()))
    };
    let (before, after) = ([&*body], [PROVED, &body]);
    let before = names(&before);
    assert_eq!(std::collections::BTreeSet::from_iter(&before).len(), 4);
    assert!(names(&after).ends_with(&before));
}

#[test]
fn an_accepted_failure_is_skipped_with_its_note() {
    let (code, report) = read(&accepted(), &[]);
    assert_eq!((code, report.failures), (0, 0));
    let skipped = case(&report, "ratio").status.skipped_as_ref();
    assert_eq!(skipped.message, "accepted: b is <never> 0");
}

#[test]
fn a_static_error_or_a_missing_model_is_an_error() {
    let folder = model(&[MISSPELT, FAILING]);
    let (code, report) = read(&folder, &[]);
    assert_eq!((code, report.errors, report.failures), (2, 1, 1));
    let error = case(&report, "a.vdmsl:3:19").status.error_as_ref();
    assert!(error.text.contains("did you mean `count`?"), "{error:?}");

    let (code, report) = read(&folder, &["absent"]);
    assert_eq!((code, report.errors), (2, 1));
    assert!(case(&report, "absent").status.is_error());
}

#[cfg(unix)]
#[test]
fn a_claim_of_a_proof_names_its_strategy() {
    use crate::strategies::{search_path, with_strategy};

    let script = r#"serve '"answer": "proved", "reason": "Euler"'"#;
    let folder = with_strategy(model(&[OPEN]), "oracle", script);
    let mut check = command(&folder.path(""));
    check.env("PATH", search_path(&folder));
    let ran = run(check.args("check --format junit --strategy oracle --timeout 10m".split(' ')));
    let report = junit_parser::from_reader(ran.out.as_bytes()).unwrap();
    let claim = case(&report, "postcondition");
    assert!(claim.status.is_success());
    assert_eq!(claim.properties.hashmap["claimed_by"], "oracle");
}

#[test]
fn warnings_go_to_the_log() {
    let folder = model(&[PROVED]).with(".vscode/settings.json", "{ ]");
    let ran = folder.run(&["check", "--format", "junit"]);
    assert!(
        ran.err.starts_with("warning: `.vscode/settings.json`"),
        "{}",
        ran.err
    );
}

#[test]
fn a_models_text_stays_text() {
    let (_, report) = read(&marked_up(), &[]);
    assert_eq!(cases(&report).count(), 1);
    let shown = "</failure>]]>&amp;<!-- {0} [link](1) \\\\[ ␁␛[2J\u{fffd}\u{fffd}";
    let failure = case(&report, shown).status.failure_as_ref();
    // This parser starts a line for each CDATA section, and `]]>` takes two.
    assert!(
        failure.text.replace("]]\n>", "]]>").contains(shown),
        "{}",
        failure.text
    );
}
