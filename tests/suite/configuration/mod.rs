//! `vdmqc.toml` and `.vscode/quickcheck.json`, and what goes before what.

#[cfg(unix)]
mod trust;

use insta::assert_snapshot;

use crate::program::{Folder, command, rows, run};

const USER: &str = ".config/vdmqc/vdmqc.toml";
const PROJECT: &str = "vdmqc.toml";
const VSCODE: &str = ".vscode/quickcheck.json";

/// Only `fixed` with a size well over the usual one gets to the value that fails.
const FAR: &str = "functions\n  f: nat -> real\n  f(n) == 1 / (n * n - 90000);\n";
const ONLY_FIXED: &str = "strategies = [\"fixed\"]\n";

fn model() -> Folder {
    Folder::new().with("a.vdmsl", FAR)
}

fn status(folder: &Folder, flags: &[&str]) -> String {
    rows(&folder.check(flags)["obligations"], &["status"]).remove(0)
}

fn warnings(folder: &Folder) -> String {
    let report = folder.check(&[]);
    rows(&report["diagnostics"], &["severity", "message"]).join("\n")
}

/// The strategies that `qc -?` lists as enabled.
fn enabled(folder: &Folder, flags: &[&str]) -> String {
    let usage = folder.run(&[&["qc", "-?"], flags].concat()).out;
    let lines = usage.lines().skip_while(|it| !it.starts_with("Enabled"));
    let listed = lines.skip(1).take_while(|it| !it.is_empty());
    let names = listed.filter_map(|it| it.strip_prefix("  ")?.split(' ').next());
    let mut names = Vec::from_iter(names.filter(|it| !it.is_empty()));
    names.sort();
    names.join(" ")
}

#[test]
fn a_file_in_the_papers_form_works() {
    let folder = model().with(
        VSCODE,
        r#"// for VDM VSCode
        { "config": { "timeout": 30, },
          "strategies": [
            { "name": "fixed", "enabled": true, "size": 1000 }, /* more */
            { "name": "direct", "enabled": false },
            { "name": "search", "enabled": false },
            { "name": "random", "enabled": true, "seed": 9 },
            { "name": "finite" },
          ] }"#,
    );
    assert_eq!(warnings(&folder), "");
    assert_eq!(
        enabled(&folder, &[]),
        "finite fixed guided random rules smt trivial"
    );
    assert_eq!(folder.check(&[])["seed"], 9);
    assert_eq!(status(&folder, &["--strategy", "fixed"]), "FAILED");
    assert_eq!(status(&model(), &["--strategy", "fixed"]), "MAYBE");
}

#[test]
fn a_bare_timeout_is_read_by_its_size_and_the_reading_is_shown() {
    let with = |timeout| model().with(VSCODE, format!(r#"{{"config": {{"timeout": {timeout}}}}}"#));
    let note = |timeout, flags: &[&str]| with(timeout).check(flags)["note"].take();
    let place = format!("{VSCODE}:1: the timeout");
    assert_eq!(note("99", &[]), format!("{place} 99 is read as seconds"));
    assert_eq!(
        note("100", &[]),
        format!("{place} 100 is read as milliseconds")
    );
    assert!(note("\"2s\"", &[]).is_null() && note("9", &["--timeout", "2s"]).is_null());

    let (folder, shown) = (with("10"), "the timeout 10 is read as seconds");
    for line in [
        "check",
        "check --format junit",
        "check --format sarif",
        "replay 1",
        "qc",
        "repl",
    ] {
        let ran = folder.run(&Vec::from_iter(line.split(' ')));
        assert!(
            ran.transcript().contains(shown),
            "{line}: {}",
            ran.transcript()
        );
    }
    // No check ends within a nanosecond.
    assert_eq!(
        status(&with("0.000000001"), &["--strategy", "fixed"]),
        "TIMEOUT"
    );
}

#[test]
fn flags_beat_the_project_which_beats_the_user() {
    let seed = |folder: &Folder, flags: &[&str]| folder.check(flags)["seed"].take();
    let folder = model().with(".config/vdmqc/config.toml", "seed = 1\ntheme = \"dark\"");
    assert_eq!(seed(&folder, &[]), 1);
    let folder = folder.with(USER, "seed = 2");
    assert_eq!(seed(&folder, &[]), 2);
    let folder = folder.with(VSCODE, r#"{"strategies": [{"name": "random", "seed": 3}]}"#);
    assert_eq!(seed(&folder, &[]), 3);
    let folder = folder.with(PROJECT, "seed = 4");
    assert_eq!(seed(&folder, &[]), 4);
    assert_eq!(seed(&folder, &["--seed", "5"]), 5);
    assert_eq!(warnings(&folder), "");
    let folder = folder.with(PROJECT, "strategies.random = false\nseed = 4");
    assert!(seed(&folder, &[]).is_null());
}

#[test]
fn a_stronger_size_for_all_beats_a_weaker_size_for_one() {
    let folder = model().with(USER, ONLY_FIXED);
    let folder = folder.with(PROJECT, "size = 5\n[strategies.fixed]\nsize = 1_000");
    assert_eq!(status(&folder, &[]), "FAILED");
    assert_eq!(status(&folder, &["--size", "5"]), "MAYBE");
    assert_eq!(status(&folder, &["--fixed-size", "5"]), "MAYBE");
}

#[test]
fn flags_choose_among_all_strategies() {
    let folder = model().with(PROJECT, ONLY_FIXED);
    assert_eq!(enabled(&folder, &[]), "fixed");
    assert_eq!(enabled(&folder, &["--strategy", "search"]), "search");
    let both = ["--strategy", "search", "--strategy", "default"];
    assert_eq!(enabled(&folder, &both), "fixed search");
}

#[test]
fn a_list_can_add_to_the_weaker_files_choice() {
    let folder = model().with(USER, ONLY_FIXED);
    let folder = folder.with(PROJECT, r#"strategies = ["search", "default"]"#);
    assert_eq!(enabled(&folder, &[]), "fixed search");
}

#[test]
fn every_face_has_the_same_settings() {
    let weak = model().with(PROJECT, ONLY_FIXED);
    let strong = model().with(PROJECT, format!("{ONLY_FIXED}size = 1000"));
    for arguments in [&["check"][..], &["replay", "1"], &["qc"]] {
        let codes = [&weak, &strong].map(|it| it.run(arguments).code);
        assert_eq!(codes, [0, 1], "{arguments:?}");
    }
}

#[test]
fn a_project_says_what_fails_its_build() {
    let folder = model().with(
        PROJECT,
        format!("{ONLY_FIXED}fail-on = [\"failed\", \"maybe\"]"),
    );
    assert_eq!(folder.run(&["check"]).code, 1);
    assert_eq!(folder.run(&["check", "--fail-on", "failed"]).code, 0);
}

#[test]
fn the_nearest_file_within_the_repository_counts() {
    let folder = Folder::new()
        .with(PROJECT, "seed = 1")
        .with("near/vdmqc.toml", "seed = 2")
        .with("other/.git/HEAD", "");
    let folder = ["far", "near/src", "other"]
        .iter()
        .fold(folder, |folder, name| {
            folder.with(&format!("{name}/a.vdmsl"), FAR)
        });
    assert_eq!(folder.check(&["far"])["seed"], 1);
    assert_eq!(folder.check(&["near/src/a.vdmsl"])["seed"], 2);
    assert!(folder.check(&["other"])["seed"].is_null());
    let inside = run(command(&folder.path("near/src")).args(["check", "a.vdmsl"]));
    assert!(inside.out.contains("seed 2"), "{}", inside.out);
}

#[test]
fn a_file_of_values_is_found_from_the_configuration() {
    let folder = Folder::new()
        .with("model/a.vdmsl", FAR)
        .with("model/data/values.qc", "n: nat = {300}")
        .with(
            "model/vdmqc.toml",
            "strategies.fixed.file = \"data/values.qc\"",
        );
    assert_eq!(status(&folder, &["model", "--strategy", "fixed"]), "FAILED");
}

#[test]
fn a_mistake_is_a_warning_at_its_line_and_costs_only_its_entry() {
    let native = "timout = \"2s\"\ntimeout = 2\nsize = 0\nseed = 7\nfail-on = \"provable\"\n\
                  [strategies]\nfixd = true\nsearch = 1\nfinite = { size = 9, depth = 1 }\n";
    let vscode = r#"{ "config": { "timeout": -1, "verbose": true },
        "strategies": [
          { "name": "reasons", "enabled": true, "depth": 3 },
          { "enabled": true },
          { "name": "fixed", "enabled": "yes" } ] }"#;
    let folder = model().with(PROJECT, native).with(VSCODE, vscode);
    assert_snapshot!(warnings(&folder));
    assert_eq!(folder.check(&[])["seed"], 7);
}

#[test]
fn a_broken_file_is_a_warning() {
    let deep = "[".repeat(100_000);
    for (name, text, line) in [
        (PROJECT, "seed = 7\nsize = ", 2),
        (PROJECT, &format!("a = {deep}"), 1),
        (VSCODE, "{\n\n\"config\": ]", 3),
        (VSCODE, "[]", 1),
        (VSCODE, &deep, 1),
    ] {
        let found = warnings(&model().with(name, text));
        let start = format!("warning {name}:{line}: the file is not used: ");
        assert!(found.starts_with(&start), "{found}");
    }
    let found = warnings(&model().with("vdmqc.toml/inner", ""));
    assert!(found.ends_with("it is not a regular file"), "{found}");
    let many = String::from_iter((0..1000).map(|it| format!("key{it} = 1\n")));
    assert!(warnings(&model().with(PROJECT, many)).ends_with("vdmqc.toml: and 980 more"));
}
