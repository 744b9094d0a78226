//! Users' own strategies: the worked examples, and programs that behave well and badly.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, thread};

use serde_json::{Value, json};

use crate::program::{Folder, command, is_installed, rows, run};

#[expect(dead_code, reason = "its `main` only prints the report")]
#[path = "../../examples/leap_years.rs"]
mod leap_years;

const SQUARE: &str = "functions\n  square: int +> nat\n  square(n) == n * n;";
const TWO_CLAIMS: &str = "functions f: int -> nat f(n) == n * n; g: int -> nat g(n) == n * n;";
const SCALE: &str = "types Count = nat1 inv c == c <> 512;
functions scale: Count -> real scale(n) == 1 / (n mod 256);";
const PROVED: &str = r#"serve '"answer": "proved", "reason": "squares are not negative"'"#;
/// `serve` gives every request the same reply, and keeps the requests.
const PRELUDE: &str = r#"#!/bin/sh
greet() { read -r hello; echo '{"protocol": 1, "extra": true}'; }
serve() {
    greet; id=0
    while read -r line; do
        id=$((id + 1)); printf '%s\n' "$line" >> requests; printf '{"id": %s, %s}\n' "$id" "$1"
    done
}
"#;

/// Adds a strategy, as a shell script in `bin`.
pub fn with_strategy(folder: Folder, name: &str, script: &str) -> Folder {
    let path = format!("bin/vdmqc-strategy-{name}");
    folder.with_program(&path, &format!("{PRELUDE}{script}\n"))
}

pub fn search_path(folder: &Folder) -> String {
    format!("{}:/usr/bin:/bin", folder.path("bin").display())
}

fn mock(model: &str, script: &str) -> Folder {
    with_strategy(Folder::new().with("a.vdmsl", model), "mock", script)
}

fn check(folder: &Folder, flags: &str) -> Command {
    let mut check = command(&folder.path(""));
    check.env("PATH", search_path(folder));
    check.args(["check", "--jobs", "1"]).args(flags.split(' '));
    check
}

fn verdicts(folder: &Folder, flags: &str, fields: &[&str]) -> Vec<String> {
    let report = run(check(folder, flags).args(["--format", "json"])).json();
    rows(&report["obligations"], fields)
}

/// The verdict on `SCALE`'s division, given one answer.
fn offered(answer: &str, values: Value) -> String {
    let folder = mock(
        SCALE,
        &format!(r#"serve '"answer": "{answer}", "values": {values}'"#),
    );
    let mut all = verdicts(
        &folder,
        "--strategy mock",
        &["kind", "status", "call", "reason"],
    );
    all.retain(|it| it.starts_with("non-zero"));
    all.concat().replace("non-zero ", "")
}

/// A pipe that a program holds open, and so its end shows that the program has gone.
pub fn lifeline(folder: &Folder) -> thread::JoinHandle<BufReader<File>> {
    let path = folder.path("bin/lifeline");
    assert_eq!(run(Command::new("mkfifo").arg(&path)).code, 0);
    thread::spawn(|| {
        let mut line = BufReader::new(File::open(path).unwrap());
        line.read_line(&mut String::new()).unwrap();
        line
    })
}

/// Starts a child of its own, says so on the lifeline, and hangs.
pub const HANG: &str = "exec 3> lifeline; trap '' TERM INT HUP; sleep 9999 & echo here >&3; wait";

#[test]
fn the_python_example_finds_an_overflow_inside_a_record() {
    if !is_installed("python3") {
        return;
    }
    let model = "types Packet :: size: nat1  urgent: [bool];
        functions share: Packet -> real share(p) == 1 / (p.size mod 65536);";
    let folder = Folder::new().with("a.vdmsl", model);
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let path = format!("{}:{}", examples.display(), env::var("PATH").unwrap());
    let flags = "--strategy edges --format json --timeout 10m";
    let report = run(check(&folder, flags).env("PATH", path)).json();
    assert_eq!(
        rows(
            &report["obligations"],
            &["status", "strategy", "call", "replay"]
        ),
        ["FAILED edges share(mk_Packet(65536, nil)) reproduced"]
    );
}

#[test]
fn the_rust_example_finds_a_leap_year() {
    let model = "types Year = nat1; functions f: Year -> real f(y) == 1 / (y mod 1900);";
    let folder = Folder::new().with("a.vdmsl", model);
    let report = leap_years::report(&folder.path("a.vdmsl"), vdmqc::Checker::bare());
    assert_eq!(
        report.unwrap(),
        ["#1 non-zero: FAILED [leap-years] f(1900)"]
    );
}

#[test]
fn a_request_keeps_its_form() {
    let model = "types Tree :: kids: seq of Tree  tag: [<A>]; Id = nat inv i == i > 0;
functions f: Tree * inmap Id to (char * set1 of token) * (nat -> nat) -> Id
f(t, m, -) == len t.kids + card dom m;";
    let folder = mock(model, r#"serve '"answer": "pass"'"#);
    run(&mut check(&folder, "--strategy mock --size 7"));
    let requests = fs::read_to_string(folder.path("bin/requests")).unwrap();
    let requests = requests.lines().map(|it| serde_json::from_str(it).unwrap());
    let requests: Vec<Value> = requests.collect();
    let about = |kind: &str| {
        let found = requests.iter().find(|it| it["obligation"]["kind"] == kind);
        found.unwrap().clone()
    };
    assert_eq!(about("invariant satisfiability")["seeks"], "witness");
    let mut request = about("subtype");
    let file = folder.path("a.vdmsl").canonicalize().unwrap();
    assert_eq!(request["obligation"]["file"].take(), json!(file));
    insta::assert_snapshot!(format!("{request:#}"));
}

#[test]
fn values_are_checked_against_their_types() {
    let wrong = [
        "0",
        "512",
        "true",
        "nonesuch",
        "1 +",
        "MATH`sqrt(2)",
        "lambda x: nat & x",
    ];
    let lines = wrong.map(|value| offered("all-values", json!([["1", value]])));
    insta::assert_snapshot!(lines.join("\n"));
    let found = offered("values", json!([["0", "512", "2 ** 8"]]));
    assert_eq!(found, "FAILED scale(256) null");
    assert!(offered("values", json!([])).contains("for 0 binds, not 1"));
    let long = offered("values", json!([["1".repeat(20_000)]]));
    assert!(
        long.contains("over 16384 bytes") && long.len() < 600,
        "{long}"
    );
}

#[test]
fn only_all_the_values_prove_and_that_is_a_claim() {
    let some = offered("values", json!([["1", "2"]]));
    assert_eq!(
        some,
        "MAYBE null no proof and no counterexample was found; 2 tests met the hypotheses"
    );
    let all = offered("all-values", json!([["1", "2"]]));
    assert!(all.starts_with("PROVABLE null `mock` claims: "), "{all}");
}

#[test]
fn a_claim_is_shown_under_its_name_also_where_totality_rests_on_it() {
    let (folder, flags) = (mock(SQUARE, PROVED), "--strategy direct --strategy mock");
    assert_eq!(
        verdicts(
            &folder,
            flags,
            &["kind", "status", "strategy", "claimed_by"]
        ),
        [
            r#"total function PROVABLE direct ["mock"]"#,
            r#"subtype PROVABLE mock ["mock"]"#
        ]
    );
    let mut paper = command(&folder.path(""));
    paper.env("PATH", search_path(&folder));
    let said = run(paper.args(["qc", "-s", "direct", "-s", "mock", "a.vdmsl"])).out;
    for claim in ["on the claim of `mock`", "claims: squares are not negative"] {
        assert!(said.contains(claim), "{said}");
    }
    insta::assert_snapshot!(run(check(&folder, flags).arg("a.vdmsl")).transcript());
}

#[test]
fn a_claimed_disproof_fails_the_check_and_its_words_stay_text() {
    let reply = r#"serve '"answer": "disproved", "reason": "no\u001b[2J\nway"'"#;
    let ran = run(&mut check(&mock(TWO_CLAIMS, reply), "--strategy mock"));
    assert_eq!(ran.code, 1);
    assert!(ran.out.contains("`mock` claims: no␛[2J way"), "{}", ran.out);
}

#[test]
fn an_audit_refutes_a_wrong_claim_without_blaming_vdmqc() {
    let folder = mock("functions f: int -> nat f(n) == n;", PROVED);
    let found = verdicts(
        &folder,
        "--strategy mock --audit",
        &["status", "contradicts"],
    );
    assert_eq!(found, ["FAILED null"]);
}

#[test]
fn the_default_strategies_go_first() {
    let model = "functions f: int -> nat f(n) == n;
        g: nat -> real g(n) == 1 / h(n);
        h: nat -> nat h(n) == is not yet specified;";
    let flags = "--strategy mock --strategy default";
    let found = verdicts(&mock(model, PROVED), flags, &["status", "claimed_by"]);
    assert_eq!(found, ["FAILED null", r#"PROVABLE ["mock"]"#]);
}

#[test]
fn a_program_that_goes_wrong_costs_one_answer_and_says_why() {
    let reasons = [
        "echo first >&2; echo 'KeyError: x' >&2; exit 3",
        "greet; sleep 9999 & kill -s SEGV $$",
        "greet; exec yes",
        "greet; yes | tr -d '\\n'",
        "greet; printf '\\377\\n'; sleep 9999",
        r#"echo '{"protocol": 2}'; sleep 9999"#,
        r#"greet; echo '{"id": 7, "answer": "proved", "reason": ""}'; sleep 9999"#,
        r#"greet; echo '{"id": 1, "answer": "certainly"}'; sleep 9999"#,
        r#"greet; echo '{"id": 1, "answer": "values", "values": [[1]]}'; sleep 9999"#,
        r#"greet; echo '{"id": 1, "answer": "error", "reason": "no licence"}'"#,
    ]
    .map(|first_time| {
        let script = format!("ulimit -c 0; if mkdir once; then {first_time}; else {PROVED}; fi");
        let flags = "--strategy mock --timeout 10m";
        let found = verdicts(&mock(TWO_CLAIMS, &script), flags, &["status", "reason"]);
        assert!(found[1].starts_with("PROVABLE"), "{first_time}: {found:?}");
        found[0].replace(" (core dumped)", "")
    });
    insta::assert_snapshot!(reasons.join("\n"));
}

#[test]
fn a_program_that_hangs_is_ended_and_leaves_the_next_its_time() {
    let folder = mock("functions f: int -> nat f(n) == n * n;", HANG);
    let folder = with_strategy(
        folder,
        "next",
        r#"serve '"answer": "error", "reason": "asked"'"#,
    );
    let line = lifeline(&folder);
    let found = verdicts(
        &folder,
        "--strategy mock --strategy next --timeout 2s",
        &["reason"],
    );
    let both = "the strategy `mock` did not answer in time; the strategy `next` gave up: asked";
    assert!(found[0].contains(both), "{found:?}");
    assert_eq!(line.join().unwrap().read(&mut [0]).unwrap(), 0);
}

#[test]
fn a_program_does_not_outlive_a_vdmqc_that_is_killed() {
    let folder = mock(TWO_CLAIMS, HANG);
    let line = lifeline(&folder);
    let mut check = check(&folder, "--strategy mock --timeout 10m");
    let mut running = check.stdout(Stdio::null()).spawn().unwrap();
    let mut line = line.join().unwrap();
    running.kill().unwrap();
    running.wait().unwrap();
    assert_eq!(line.read(&mut [0]).unwrap(), 0);
}

#[test]
fn a_project_cannot_have_a_program_run() {
    let folder = mock(TWO_CLAIMS, "touch ran; exit 1");
    let marks = format!("#!/bin/sh\ntouch {}\n", folder.path("bin/ran").display());
    let folder = folder
        .with_program("vdmqc-strategy-mock", &marks)
        .with_program("interpreter", &marks)
        .with_program("bin/vdmqc-strategy-script", "#!/usr/bin/env interpreter\n");
    for path in [".", "", ":", "bin", "./bin:/usr/bin"] {
        let ran = run(check(&folder, "--strategy mock").env("PATH", path));
        let why = "no absolute folder on PATH has a program `vdmqc-strategy-mock`";
        assert!(ran.code == 2 && ran.err.contains(why), "{}", ran.err);
    }
    assert_eq!(run(&mut check(&folder, "--strategy ../mock")).code, 2);
    let path = format!(":.:..:{}", search_path(&folder));
    let ran = run(check(&folder, "--strategy script").env("PATH", path));
    assert!(ran.out.contains("exit status: 127"), "{}", ran.out);

    let vdmj = r#"{"strategies": [{"name": "mock", "enabled": true}]}"#;
    let folder = folder
        .with("vdmqc.toml", "strategies = [\"mock\"]\n")
        .with(".vscode/quickcheck.json", vdmj);
    run(&mut check(&folder, "--size 1"));
    assert!(!folder.path("bin/ran").exists());
    let folder = folder.with(".config/vdmqc/vdmqc.toml", "strategies.mock = true");
    run(&mut check(&folder, "--size 1"));
    assert!(folder.path("bin/ran").exists());
}
