//! SARIF, as `serde-sarif` reads it.

use serde_json::json;
use serde_sarif::sarif::{self, PhysicalLocation, ResultKind, ResultLevel, Run, Sarif};

use super::*;
use crate::program::Ran;

fn run_in(ran: &Ran) -> Run {
    let mut log: Sarif = serde_json::from_str(&ran.out).unwrap();
    // The library drops what the standard does not name, so a misspelt key would go missing.
    assert_eq!(serde_json::to_value(&log).unwrap(), ran.json());
    assert_eq!((&log.version, log.runs.len()), (&json!("2.1.0"), 1));
    log.runs.remove(0)
}

fn read(folder: &Folder, flags: &[&str]) -> Run {
    run_in(&folder.run(&[&["check", "--format", "sarif"], flags].concat()))
}

#[track_caller]
fn result<'a>(run: &'a Run, rule: &str) -> &'a sarif::Result {
    let rules = run.tool.driver.rules.as_ref().unwrap();
    assert!(rules.iter().any(|it| it.id == rule), "{rules:?}");
    let mut results = run.results.iter().flatten();
    results
        .find(|it| it.rule_id.as_deref() == Some(rule))
        .unwrap()
}

fn place(result: &sarif::Result) -> &PhysicalLocation {
    let location = &result.locations.as_ref().unwrap()[0];
    location.physical_location.as_ref().unwrap()
}

fn text(result: &sarif::Result) -> &str {
    result.message.text.as_ref().unwrap()
}

fn fingerprint(result: &sarif::Result) -> String {
    result.partial_fingerprints.as_ref().unwrap()["vdmqcIdentity/v1"].clone()
}

#[test]
fn a_failure_is_an_error_and_a_doubt_is_open() {
    let folder = model(&[FAILING, PROVED, OPEN]);
    let run = read(&folder, &[]);
    assert!(run.invocations.as_ref().unwrap()[0].execution_successful);
    let class = |it: &sarif::Result| (it.kind.clone().unwrap(), it.level.unwrap());
    let (fault, open) = (
        (ResultKind::Fail, ResultLevel::Error),
        (ResultKind::Open, ResultLevel::None),
    );
    let failure = result(&run, "non-zero");
    assert_eq!(class(failure), fault);
    insta::assert_snapshot!(text(failure), @r"
    non-zero in ratio is FAILED on ratio(0, 0)
    Obligation: forall a: int, b: int & b <> 0
    Values: a = 0, b = 0
    Try: pre b <> 0
    ");
    assert_eq!(class(result(&run, "postcondition")), open);
    assert!(
        run.results
            .iter()
            .flatten()
            .all(|it| !text(it).contains("half"))
    );
    let strict = read(&folder, &["--fail-on", "maybe"]);
    assert_eq!(class(result(&strict, "postcondition")), fault);
}

#[test]
fn columns_are_in_the_declared_unit() {
    let line = "  f(s) == /* é 値 𝔸 */ hd s;";
    let run = read(&model(&["  f: seq of nat -> nat\n", line]), &[]);
    assert_eq!(run.column_kind, Some(json!("unicodeCodePoints")));
    let region = place(result(&run, "non-empty-sequence"))
        .region
        .as_ref()
        .unwrap();
    assert_eq!((region.start_line, region.end_line), (Some(3), Some(3)));
    let [start, end] = [region.start_column, region.end_column].map(|it| it.unwrap() as usize - 1);
    assert_eq!(
        String::from_iter(line.chars().take(end).skip(start)),
        "hd s"
    );
}

#[cfg(unix)]
#[test]
fn paths_become_valid_uris() {
    let name = "c: d/50% #é?.vdmsl";
    let folder = Folder::new()
        .with(name, functions(&[FAILING]))
        .with("other/x", "");
    let artifact = |from: &str, path: &str| {
        let ran = run(command(&folder.path(from)).args(["check", "--format", "sarif", path]));
        let run = run_in(&ran);
        let artifact = place(result(&run, "non-zero"))
            .artifact_location
            .clone()
            .unwrap();
        (artifact.uri.unwrap(), artifact.uri_base_id)
    };
    let relative = "c%3A%20d/50%25%20%23%C3%A9%3F.vdmsl";
    let absolute = folder.path(name);
    for path in [".", name, "other/../c: d", absolute.to_str().unwrap()] {
        let expected = (relative.into(), Some("%SRCROOT%".into()));
        assert_eq!(artifact("", path), expected, "{path}");
    }
    let (outside, base) = artifact("other", "../c: d");
    assert!(
        outside.starts_with("file:///") && outside.ends_with(relative),
        "{outside}"
    );
    assert!(base.is_none() && !outside.contains("/../"));
}

#[test]
fn fingerprints_survive_all_but_a_change_of_the_site() {
    let of = |folder: Folder| fingerprint(result(&read(&folder, &[]), "non-zero"));
    let first = of(model(&[FAILING]));
    // Servers have stored it, so it must never change.
    assert_eq!(
        first,
        "80b8e2e8836ac27ff144784e7136fbd3bd95dba5c4e169ae011ad17812cb65ac"
    );
    let moved = functions(&[PROVED, &FAILING.replace("a / b", "a -- over\n/b")]);
    assert_eq!(of(Folder::new().with("sub/b.vdmsl", moved)), first);
    assert_ne!(of(model(&[&FAILING.replace("a / b", "b / a")])), first);

    let twice =
        "  f: nat -> real\n  f(n) == 1 / n + 1 / n + 1 / (n - 1);\n  g: () -> nat\n  g() == x + x;";
    let all = read(&model(&[twice]), &[]).results.unwrap();
    let distinct = std::collections::BTreeSet::from_iter(all.iter().map(fingerprint));
    assert!(all.len() >= 3 && distinct.len() == all.len(), "{all:#?}");
}

#[test]
fn an_accepted_failure_is_suppressed() {
    let suppressions = |folder| json!(result(&read(&folder, &[]), "non-zero").suppressions);
    assert_eq!(suppressions(model(&[FAILING])), json!([]));
    assert_eq!(
        suppressions(accepted()),
        json!([{"kind": "external", "status": "accepted", "justification": "b is <never> 0"}])
    );
}

#[test]
fn a_static_error_is_a_result_of_an_unsuccessful_run() {
    let run = read(&model(&[MISSPELT]), &[]);
    assert!(!run.invocations.as_ref().unwrap()[0].execution_successful);
    let error = result(&run, "static-error");
    assert!(
        text(error).ends_with("did you mean `count`?"),
        "{}",
        text(error)
    );
    assert_eq!(place(error).region.as_ref().unwrap().start_line, Some(3));
    let moved = read(&model(&[PROVED, MISSPELT]), &[]);
    assert_eq!(
        fingerprint(result(&moved, "static-error")),
        fingerprint(error)
    );
}

#[test]
fn a_missing_model_gives_a_notification_and_no_list_of_results() {
    let run = read(&Folder::new(), &["absent"]);
    let invocation = &run.invocations.unwrap()[0];
    assert!(run.results.is_none() && !invocation.execution_successful);
    let told = &invocation.tool_execution_notifications.as_ref().unwrap()[0];
    assert!(told.message.text.as_ref().unwrap().contains("absent"));
}

#[test]
fn a_models_text_is_no_placeholder_and_no_link() {
    let run = read(&marked_up(), &[]);
    let message = text(result(&run, "non-zero"));
    assert!(message.contains(r" {{0}} \[link\](1) \\\\\[ "), "{message}");
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'));
    let raw = json!(result(&run, "non-zero").properties);
    assert!(raw["text"].as_str().unwrap().contains(" {0} [link](1) "));
}
