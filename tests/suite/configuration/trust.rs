//! A project's files run no program, read nothing outside the project, and write nothing.

use std::fs;
use std::os::unix::fs::symlink;

use super::*;

const SECRET: &str = "hunter2";

/// With programs in `bin` that leave a mark when they start.
fn with_programs() -> Folder {
    let mut folder = model();
    for name in ["bin/z3", "bin/vdmqc-strategy-mine"] {
        folder = folder.with_program(name, "#!/bin/sh\n: > \"$0.ran\"\n");
    }
    folder
}

/// Whether a check starts the program, and what it prints.
fn starts(folder: &Folder, program: &str) -> (bool, String) {
    let mut check = command(&folder.path(""));
    check
        .env("PATH", folder.path("bin"))
        .env("VDMQC_SOLVER", "z3");
    let out = run(check.arg("check")).out;
    let mark = folder.path(&format!("bin/{program}.ran"));
    (fs::remove_file(mark).is_ok(), out)
}

#[test]
fn only_the_user_turns_on_a_program() {
    for (name, program) in [("mine", "vdmqc-strategy-mine"), ("smt", "z3")] {
        let listed = format!("strategies = [\"fixed\", \"{name}\"]");
        for (file, text) in [
            (PROJECT, listed.clone()),
            (PROJECT, format!("strategies.{name} = true")),
            (
                VSCODE,
                format!(r#"{{"strategies": [{{"name": "{name}", "enabled": true}}]}}"#),
            ),
        ] {
            let folder = with_programs().with(USER, ONLY_FIXED).with(file, text);
            let (is_started, out) = starts(&folder, program);
            assert!(
                !is_started && out.contains("stays off, since it runs a program"),
                "{out}"
            );
            let folder = folder.with(USER, &listed);
            assert!(starts(&folder, program).0, "{name} in {file}");
        }
        let off = format!("strategies.{name} = false");
        let folder = with_programs().with(USER, listed).with(PROJECT, off);
        assert!(!starts(&folder, program).0);
    }
}

#[test]
fn a_project_names_no_file_outside_itself() {
    let outer = Folder::new()
        .with("secret", SECRET)
        .with("model/a.vdmsl", FAR);
    symlink(outer.path("secret"), outer.path("model/link")).unwrap();
    symlink(outer.path(""), outer.path("model/.up")).unwrap();
    for path in [
        "../secret",
        "link",
        ".up/secret",
        outer.path("secret").to_str().unwrap(),
    ] {
        let text = format!("strategies.fixed.file = {path:?}");
        fs::write(outer.path("model/vdmqc.toml"), text).unwrap();
        let all = outer.run(&["check", "model"]).transcript();
        assert!(
            all.contains("outside the project") && !all.contains(SECRET),
            "{all}"
        );
    }
    let by_flag = outer.run(&["check", "model", "--fixed-file", "secret"]);
    assert!(by_flag.err.contains(SECRET), "{}", by_flag.transcript());
}

#[test]
fn a_configuration_that_is_a_link_out_of_the_project_is_not_read() {
    let outer = Folder::new()
        .with("secret.toml", format!("{SECRET} = 1"))
        .with("secrets/quickcheck.json", format!("{{\"{SECRET}\": 1}}"))
        .with("model/a.vdmsl", FAR);
    symlink(outer.path("secret.toml"), outer.path("model/vdmqc.toml")).unwrap();
    symlink(outer.path("secrets"), outer.path("model/.vscode")).unwrap();
    let out = outer.run(&["check", "model"]).out;
    assert_eq!(
        out.matches("leads to no file in the project").count(),
        2,
        "{out}"
    );
    assert!(!out.contains(SECRET), "{out}");
}

#[test]
fn a_project_writes_no_file_and_leaves_the_dashboard_alone() {
    let folder = model()
        .with(
            VSCODE,
            r#"{"strategies": [{"name": "fixed", "create": "made.qc"}]}"#,
        )
        .with(
            PROJECT,
            "theme = \"../x\"\nkeys.edit = \"q\"\nstrategies.fixed.create = \"made.qc\"",
        );
    assert_snapshot!(warnings(&folder), @r"
    warning .vscode/quickcheck.json:1: `create` is not used: a configuration writes no file; use `qc -fixed:create`
    warning vdmqc.toml:1: `theme` is not used: it belongs in your own configuration
    warning vdmqc.toml:2: `keys` is not used: it belongs in your own configuration
    warning vdmqc.toml:3: `create` is not used: a configuration writes no file; use `qc -fixed:create`
    ");
    folder.run(&["qc"]);
    assert!(!folder.path("made.qc").exists());
}

#[test]
fn a_list_of_which_no_name_is_accepted_keeps_the_weaker_choice() {
    for (text, expected) in [
        ("strategies = ['fixd']", "fixed"),
        ("strategies = ['smt', 'fixd']", "fixed"),
        ("seed = 7\nstrategies = ['fixd']", "fixed random"),
        ("strategies = ['fixd', 'trivial']", "trivial"),
        ("strategies = []", ""),
    ] {
        let folder = model().with(USER, ONLY_FIXED).with(PROJECT, text);
        assert_eq!(enabled(&folder, &[]), expected, "{text}");
    }
    let folder = with_programs().with(PROJECT, "size = 1000\nstrategies = ['mine']");
    let (is_started, out) = starts(&folder, "vdmqc-strategy-mine");
    assert!(!is_started && out.contains("1 FAILED"), "{out}");
}
