//! The choices of `qc`, as long flags of `check`.

use super::options::RARE;
use super::{MODULES, assert_refused, model, shell};
use crate::program::{Folder, rows};

fn listed(folder: &Folder, flags: &str) -> String {
    let report = folder.check(&Vec::from_iter(flags.split_whitespace()));
    rows(&report["obligations"], &["number", "status"]).join(", ")
}

#[test]
fn only_selects_obligations() {
    let folder = model(MODULES);
    assert_eq!(
        listed(&folder, "--only 4,1-2"),
        "1 FAILED, 2 PROVABLE, 4 FAILED"
    );
    assert_eq!(
        listed(&folder, "--only B --only s.*"),
        "2 PROVABLE, 4 FAILED"
    );
    assert_eq!(
        listed(&folder, "--only s{1,2}afe,4,[,r]atio"),
        "1 FAILED, 2 PROVABLE, 4 FAILED"
    );
    assert_eq!(shell(&folder, "check --only safe").code, 0);
    assert!(shell(&folder, "check --only 4").out.contains("pre s <> []"));
    assert_refused(
        &shell(&folder, "check --only 9"),
        "there is no obligation 9",
    );
    assert_refused(&shell(&folder, "check --only 2-1"), "runs backwards");
}

#[test]
fn show_filters_the_list_but_not_the_summary() {
    let folder = model(MODULES);
    assert_eq!(
        listed(&folder, "--show maybe,PROVABLE"),
        "2 PROVABLE, 3 MAYBE"
    );
    insta::assert_snapshot!(shell(&folder, "check --show provable test.vdmsl").transcript());
    assert_refused(
        &shell(&folder, "check --show fine"),
        "expected one of FAILED",
    );
}

#[test]
fn quiet_and_verbose() {
    let folder = model(MODULES);
    let reports = [
        "check --quiet test.vdmsl",
        "check --verbose --only 2 test.vdmsl",
    ]
    .map(|it| shell(&folder, it).transcript());
    insta::assert_snapshot!(reports.concat());
}

#[test]
fn strategies_have_their_own_sizes() {
    let folder = model(RARE);
    let with = |flags| {
        listed(
            &folder,
            &format!("--timeout 1m --size 1 --strategy fixed {flags}"),
        )
    };
    assert_eq!(with("--finite-size 900"), "1 MAYBE");
    assert_eq!(with("--fixed-size 900"), "1 FAILED");
    assert_eq!(with("--random-size 900"), "1 FAILED");
}

#[test]
fn an_accepted_failure_that_is_left_out_is_not_stale() {
    let folder = model(MODULES);
    shell(&folder, "check --accept-all");
    let report = folder.check(&["--only", "4"]);
    assert_eq!(report["diagnostics"], serde_json::json!([]));
    assert_eq!(report["obligations"][0]["accepted"], "");

    let folder = folder.with("test.vdmsl", MODULES.replace("a / b", "a * b"));
    let warnings = rows(&folder.check(&["--only", "B"])["diagnostics"], &["message"]);
    assert!(matches!(&warnings[..], [only] if only.contains("no longer matches")));
}

#[test]
fn creating_values_makes_no_report() {
    let folder = model(MODULES);
    let ran = shell(&folder, "check --fixed-create values --format json");
    assert_refused(&ran, "cannot be used with");
    assert!(!folder.path("values").exists());
}
