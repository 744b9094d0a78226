//! What a build server reads: exit codes, the text report, JUnit XML and SARIF.

mod junit;
mod sarif;

use std::process::Stdio;

use crate::program::{Folder, command, run};

const PROVED: &str = "  half: nat -> real\n  half(n) == 1 / n\n  pre n <> 0;\n";
const FAILING: &str = "  ratio: int * int -> real\n  ratio(a, b) == a / b;\n";
/// Fermat's last theorem for cubes, which is true and beyond the strategies.
const OPEN: &str = "  cubes: nat1 * nat1 * nat1 -> bool
  cubes(a, b, c) == true
  post a * a * a + b * b * b <> c * c * c;
";
const MISSPELT: &str = "  wrong: nat -> nat\n  wrong(count) == cuont;\n";
/// Each format's own syntax, and characters that XML or a terminal cannot take.
const MARKUP: &str = "</failure>]]>&amp;<!-- {0} [link](1) \\\\[ \x01\x1b[2J\u{fffe}\u{ffff}";

fn functions(definitions: &[&str]) -> String {
    format!("functions\n{}", definitions.concat())
}

fn model(definitions: &[&str]) -> Folder {
    Folder::new().with("a.vdmsl", functions(definitions))
}

fn marked_up() -> Folder {
    let body = format!("  f: nat -> real\n  f(n) == 1 / (n * len \"{MARKUP}\");\n");
    model(&[&body])
}

/// A model whose one failure is accepted, with a note.
fn accepted() -> Folder {
    let folder = model(&[FAILING]);
    assert_eq!(folder.run(&["check", "--accept-all"]).code, 0);
    let written = std::fs::read_to_string(folder.path("vdmqc-accepted.toml")).unwrap();
    let noted = written.replace("note = \"\"", "note = \"b is <never> 0\"");
    folder.with("vdmqc-accepted.toml", noted)
}

#[test]
fn fail_on_picks_the_statuses_that_fail() {
    let code = |folder: &Folder, statuses| folder.run(&["check", "--fail-on", statuses]).code;
    let (failing, open) = (model(&[FAILING]), model(&[OPEN]));
    let choices = [
        "failed",
        "MAYBE",
        "timeout,unchecked",
        "failed,maybe",
        "none",
    ];
    assert_eq!(choices.map(|it| code(&failing, it)), [1, 0, 0, 1, 0]);
    assert_eq!(choices.map(|it| code(&open, it)), [0, 1, 0, 1, 0]);
    assert_eq!(code(&accepted(), "failed,maybe"), 0);
    assert_eq!(code(&model(&[MISSPELT]), "none"), 2);
    let wrong = failing.run(&["check", "--fail-on", "provable"]);
    assert!(
        wrong.code == 2
            && wrong
                .err
                .contains("failed, maybe, timeout, unchecked, none")
    );
}

#[test]
fn the_text_has_failures_first_and_the_summary_last() {
    let folder = model(&[OPEN, PROVED, FAILING]);
    let mut without_a_solver = command(&folder.path(""));
    without_a_solver.env("VDMQC_SOLVER", "").env("PATH", "");
    let out = run(without_a_solver.arg("check")).out;
    assert!(out.starts_with("FAILED #"), "{out}");
    let marks = ["ratio(a, b) == a / b;", "\nMAYBE #", "Install z3", "VDM-SL"];
    assert!(marks.map(|it| out.find(it).unwrap()).is_sorted(), "{out}");
    assert!(out.lines().last().unwrap().starts_with("1 FAILED · "));
}

#[test]
fn whatever_fails_the_build_is_shown_with_its_source() {
    let folder = model(&[OPEN]);
    let is_quoted = |flags: &[&str]| folder.run(flags).out.contains("  post a * a * a");
    assert!(!is_quoted(&["check"]) && is_quoted(&["check", "--fail-on", "maybe"]));
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    // The failure comes long after the first line of output, and in a later command.
    let proved = Vec::from_iter((0..40).map(|n| PROVED.replace("half", &format!("half{n}"))));
    let folder = model(&[&proved.concat(), FAILING]).with("script", "pog 1\nqc\n");
    for (line, code) in [
        ("check --format text", 1),
        ("check --format json", 1),
        ("check --format junit", 1),
        ("check --format sarif", 1),
        ("replay 81", 1),
        ("qc --jobs 1", 1),
        ("qr 81 --seed 1", 1),
        ("repl --jobs 1", 1),
        ("pog", 0),
        ("completions bash", 0),
        ("man", 0),
        ("--help", 0),
    ] {
        let closed = Stdio::from(std::io::pipe().unwrap().1);
        let mut program = command(&folder.path(""));
        program.stdin(std::fs::File::open(folder.path("script")).unwrap());
        let ran = run(program.args(line.split(' ')).stdout(closed));
        assert_eq!((ran.code, &*ran.err), (code, ""), "{line}");
    }
}

#[test]
fn qc_fails_on_the_configured_statuses() {
    for (definition, statuses, code) in [
        (OPEN, "failed", 0),
        (OPEN, "maybe", 1),
        (FAILING, "none", 0),
    ] {
        let folder = model(&[definition]).with("vdmqc.toml", format!("fail-on = [{statuses:?}]"));
        let ran = folder.run(&["qc", "-s", "fixed"]);
        assert_eq!((ran.code, &*ran.err), (code, ""), "{statuses}");
    }
}
