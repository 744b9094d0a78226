//! Checks each model in `tests/verdicts` against the comments in it.
//!
//! `-- expect NAME: KIND STATUS` speaks of all obligations of that kind in that definition, which
//! may be written ``Module`NAME``. They are FAILED if one is, and PROVABLE if all are. In place of
//! a status, `holds` accepts anything but FAILED, `fails` anything but PROVABLE, and `absent` says
//! that there are none. After the status may come the bindings and state, as `a = 0, b = []`; then
//! ` by STRATEGY`; then ` as CALL`; then ` because TEXT`, for a part of the reason.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::program::{command, run};

const STATUSES: [&str; 8] = [
    "FAILED",
    "PROVABLE",
    "MAYBE",
    "TIMEOUT",
    "UNCHECKED",
    "holds",
    "fails",
    "absent",
];

struct Expectation<'a> {
    definition: &'a str,
    kind: &'a str,
    status: &'a str,
    bindings: &'a str,
    strategy: Option<&'a str>,
    call: Option<&'a str>,
    reason: Option<&'a str>,
}

impl Expectation<'_> {
    fn parse(text: &str) -> Expectation<'_> {
        let (definition, mut rest) = text.split_once(": ").expect(text);
        let [reason, call, strategy] = [" because ", " as ", " by "].map(|word| {
            let (before, after) = rest.split_once(word)?;
            rest = before;
            Some(after)
        });
        let split =
            |status: &&'static str| Some((*status, rest.split_once(&format!(" {status}"))?));
        let (status, (kind, bindings)) = STATUSES.iter().find_map(split).expect(text);
        Expectation {
            definition,
            kind,
            status,
            bindings: bindings.trim(),
            strategy,
            call,
            reason,
        }
    }

    fn covers(&self, obligation: &Value) -> bool {
        let name = text(&obligation["definition"]);
        let qualified = format!("{}`{name}", text(&obligation["module"]));
        obligation["kind"] == self.kind && (self.definition == name || self.definition == qualified)
    }

    fn is_met(&self, found: &[&Value]) -> bool {
        let has = |status: &str| {
            found
                .iter()
                .any(|obligation| obligation["status"] == status)
        };
        let is_proved = found
            .iter()
            .all(|obligation| obligation["status"] == "PROVABLE");
        let fits = |obligation: &&Value| {
            obligation["status"] == self.status
                && (self.bindings.is_empty() || self.bindings == bindings(obligation))
                && self
                    .strategy
                    .is_none_or(|strategy| obligation["strategy"] == strategy)
                && self
                    .call
                    .is_none_or(|call| obligation["call"].as_str().unwrap_or("null") == call)
                && self
                    .reason
                    .is_none_or(|reason| text(&obligation["reason"]).contains(reason))
        };
        match self.status {
            "absent" => found.is_empty(),
            _ if found.is_empty() => false,
            "holds" => !has("FAILED"),
            "fails" => !is_proved,
            "FAILED" => found.iter().any(fits),
            "PROVABLE" => is_proved && found.iter().any(fits),
            _ => !has("FAILED") && found.iter().any(fits),
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn bindings(obligation: &Value) -> String {
    let rows = ["bindings", "state"]
        .into_iter()
        .flat_map(|list| obligation[list].as_array().unwrap());
    let rows = rows.map(|row| format!("{} = {}", text(&row["name"]), text(&row["value"])));
    rows.collect::<Vec<_>>().join(", ")
}

fn summary(obligation: &Value) -> String {
    let [status, strategy, call, reason] =
        ["status", "strategy", "call", "reason"].map(|field| text(&obligation[field]));
    format!(
        "\n    {status} {} by {strategy} as {call} because {reason}",
        bindings(obligation)
    )
}

/// The expectations in a model that a check with these flags and this solver does not meet.
pub fn misses(path: &Path, flags: &[&str], solver: &str) -> Vec<String> {
    let mut check = command(path.parent().unwrap());
    check
        .env("VDMQC_SOLVER", solver)
        .args(["check", "--format", "json", "--timeout", "600s"]);
    let report = run(check.args(flags).arg(path)).json();
    let name = path.file_name().unwrap().to_string_lossy();
    let errors = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|d| d["severity"] == "error");
    let mut misses = Vec::from_iter(
        errors.map(|error| format!("{name}:{}: {}", error["line"], error["message"])),
    );
    let source = fs::read_to_string(path).unwrap();
    assert!(source.contains("-- expect "), "{name} expects nothing");
    for (number, line) in (1..).zip(source.lines()) {
        let Some((_, wanted)) = line.split_once("-- expect ") else {
            continue;
        };
        let expectation = Expectation::parse(wanted);
        let all = report["obligations"].as_array().unwrap().iter();
        let found: Vec<&Value> = all
            .filter(|obligation| expectation.covers(obligation))
            .collect();
        if !expectation.is_met(&found) {
            let found: String = found.into_iter().map(summary).collect();
            misses.push(format!("{name}:{number}: expected {wanted}{found}"));
        }
    }
    misses
}

#[test]
fn each_model_gets_the_verdicts_that_its_comments_expect() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/verdicts");
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.is_file());
    paths.sort();
    assert!(!paths.is_empty());
    let misses: Vec<String> = paths
        .iter()
        .flat_map(|path| misses(path, &[], "none"))
        .collect();
    assert!(misses.is_empty(), "\n{}", misses.join("\n"));
}

#[test]
fn rules_prove_what_is_plain_and_nothing_false() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/verdicts/rules");
    let check = |name| misses(&folder.join(name), &["--strategy", "rules"], "none");
    let misses = ["proofs.vdmsl", "traps.vdmsl"].map(check).concat();
    assert!(misses.is_empty(), "\n{}", misses.join("\n"));
}
