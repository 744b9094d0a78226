//! What each command prints, and its exit code.

use std::process::Stdio;

use insta::assert_snapshot;
use serde_json::json;

use crate::program::{Folder, command, rows, run};

const PICK: &str = "\
functions
  pick: seq of char * nat -> char
  pick(text, at) == text(at);

  first: seq of char -> char
  first(text) == hd text
  pre text <> [];
";

const MISSPELT: &str = "functions\n  wrong: nat -> nat\n  wrong(count) ==\tcuont;\n";

fn model(text: &str) -> Folder {
    Folder::new().with(
        "a.vdmsl",
        format!("-- @Warning(5000)\nmodule M exports all definitions\n{text}end M"),
    )
}

#[test]
fn typecheck_passes_a_sound_model() {
    assert_snapshot!(model(PICK).run(&["typecheck", "a.vdmsl"]).transcript());
}

#[test]
fn typecheck_shows_the_line_of_an_error() {
    assert_snapshot!(model(MISSPELT).run(&["typecheck", "a.vdmsl"]).transcript());
}

#[test]
fn pog_lists_the_obligations() {
    assert_snapshot!(model(PICK).run(&["pog", "a.vdmsl"]).transcript());
}

#[test]
fn check_puts_failures_first() {
    let ran = model(PICK).run(&["check", "a.vdmsl"]);
    assert_snapshot!(ran.transcript());
}

#[test]
fn with_no_terminal_the_bare_command_checks() {
    let folder = model(PICK);
    assert_eq!(
        folder.run(&[]).transcript(),
        folder.run(&["check"]).transcript()
    );
}

#[test]
fn check_exits_0_without_a_failure() {
    let ran = model("functions\n f: nat1 -> real\n f(n) == 1 / n;\n").run(&["check"]);
    assert_eq!(ran.code, 0, "{}", ran.out);
}

#[test]
fn check_reports_in_full_after_a_static_error() {
    let ran = model(&format!("{MISSPELT}{PICK}")).run(&["check"]);
    assert_eq!(ran.code, 2);
    assert!(
        ran.out.contains("`cuont`") && ran.out.contains("FAILED #1 sequence apply"),
        "{}",
        ran.out
    );
}

#[test]
fn json_has_the_promised_fields() {
    let mut report = Folder::new().with("a.vdmsl", PICK).check(&[]);
    assert_eq!(report["format"], 1);
    let mut first = report["obligations"][0].take();
    assert!(first["millis"].take().is_f64() && first["strategy"].take().is_string());
    let expected = json!({
        "number": 1, "kind": "sequence apply", "module": "DEFAULT", "definition": "pick",
        "file": "a.vdmsl", "line": 3, "column": 21,
        "text": "forall text: seq of char, at: nat & at in set inds text",
        "status": "FAILED", "strategy": null, "reason": null,
        "bindings": [{"name": "text", "value": "[]"}, {"name": "at", "value": "0"}],
        "call": "pick([], 0)", "state": [], "replay": "reproduced", "millis": null,
    });
    assert_eq!(first, expected);
}

#[test]
fn json_places_a_static_error() {
    let report = model(MISSPELT).check(&[]);
    let places = rows(
        &report["diagnostics"],
        &["severity", "file", "line", "column"],
    );
    assert_eq!(places, ["error a.vdmsl 5 19"]);
}

#[test]
fn a_run_with_random_values_prints_its_seed() {
    let folder = model(PICK);
    assert!(!folder.run(&["check"]).out.contains("seed"));
    assert!(
        folder
            .run(&["check", "--strategy", "random"])
            .out
            .contains("seed 0")
    );
    assert_eq!(folder.check(&["--seed", "41"])["seed"], 41);
}

#[test]
fn replay_runs_the_counterexample() {
    assert_snapshot!(model(PICK).run(&["replay", "1", "a.vdmsl"]).transcript());
}

#[test]
fn replay_says_when_there_is_nothing_to_run() {
    let ran = model(PICK).run(&["replay", "2"]);
    assert!(
        ran.code == 0 && ran.out.ends_with("There is no counterexample to run.\n"),
        "{}",
        ran.out
    );
}

#[test]
fn eval_prints_the_value() {
    let folder = model(PICK);
    assert_eq!(
        folder.eval("[pick(\"abc\", i) | i in seq [3, 1]]"),
        "\"ca\""
    );
    assert_eq!(folder.eval("-1 - 2 ** 70"), "-1180591620717411303425");
}

#[test]
fn eval_tells_its_endings_apart() {
    let folder = model(
        "functions\n  guess(n: nat) r: nat post r > n;\n  spin: nat -> nat\n  spin(n) == spin(n + 1);\n\
         operations\n  quit: () ==> ()\n  quit() == exit <Oops>;\n",
    );
    let endings = [
        "hd tl [1]",
        "guess(1)",
        "spin(0)",
        "quit()",
        "gues(1)",
        "1 +",
    ];
    let transcript = |text| format!("{text}\n{}", folder.run(&["eval", "-e", text]).transcript());
    assert_snapshot!(endings.map(transcript).join("\n"));
}

#[test]
fn eval_initialises_everything_first() {
    let ran = model("values\n  bad = hd tl [1];\n").run(&["eval", "-e", "1"]);
    assert!(
        ran.code == 1 && ran.err.contains("a.vdmsl:4:9"),
        "{}",
        ran.transcript()
    );
}

#[test]
fn control_characters_never_reach_the_output() {
    let folder =
        model("functions\n  f: nat -> real\n  f(n) == 1 / (n * len \"\x1b[2J\u{9b}\u{202e}\");\n");
    for arguments in [
        &["check"][..],
        &["check", "--format", "json"],
        &["pog"],
        &["eval", "-e", "f(0)"],
    ] {
        // With colour on, nothing is stripped on the way out.
        let ran = run(command(&folder.path(""))
            .args(arguments)
            .env("CLICOLOR_FORCE", "1")
            .env_remove("NO_COLOR"));
        let all = ran.transcript();
        assert!(all.contains("[2J"), "{all}");
        assert!(
            !all.contains("\x1b[2J") && !all.contains(['\u{9b}', '\u{202e}']),
            "{all:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new().with(
        "a.vdmsl",
        "operations\n  go: () ==> ()\n  go() == while true do IO`println(1);",
    );
    for arguments in [&["typecheck"][..], &["eval", "-e", "go()"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = run(command(&folder.path(""))
            .args(arguments)
            .stdout(Stdio::from(writer)));
        assert_eq!(ran.transcript(), "exit 0\n");
    }
}
