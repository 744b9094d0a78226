//! The options of `qc`, in the REPL and from the shell.

use super::{MODULES, assert_refused, model, script, shell, statuses};
use crate::program::Folder;

/// It fails only at 77, which nothing in its text suggests.
pub const RARE: &str = "functions\n  f: nat -> real\n  f(n) == 1 / (n * n - 5929);\n";

#[test]
fn the_repl_covers_the_default_module_and_the_shell_all() {
    let folder = model(MODULES);
    assert_eq!(
        statuses(&script(&folder, "qc")),
        "1 FAILED, 2 PROVABLE, 3 MAYBE"
    );
    assert_eq!(statuses(&script(&folder, "default B\nqc")), "4 FAILED");
    let all = shell(&folder, "qc");
    assert_eq!(statuses(&all), "1 FAILED, 2 PROVABLE, 3 MAYBE, 4 FAILED");
    assert_eq!(all.code, 1);
}

#[test]
fn numbers_ranges_and_patterns_select() {
    let folder = model(MODULES);
    for (words, expected) in [
        ("4 #2", "2 PROVABLE, 4 FAILED"),
        ("1 - 2", "1 FAILED, 2 PROVABLE"),
        ("1-2 2", "1 FAILED, 2 PROVABLE"),
        ("4 - 99", "4 FAILED"),
        ("B", "4 FAILED"),
        ("s.*|first", "2 PROVABLE, 4 FAILED"),
        (r"A`r\w+", "1 FAILED"),
    ] {
        assert_eq!(statuses(&script(&folder, format!("qc {words}"))), expected);
        assert_eq!(
            statuses(&shell(&folder, &format!("qc {words} test.vdmsl"))),
            expected
        );
    }
    assert_eq!(shell(&folder, "qc 2").code, 0);
}

#[test]
fn a_status_filter_hides_results_but_not_the_exit_code() {
    let ran = shell(&model(MODULES), "qc -i provable -i MAYBE");
    assert_eq!((ran.code, &*statuses(&ran)), (1, "2 PROVABLE, 3 MAYBE"));
}

#[test]
fn quiet_and_verbose() {
    let ran = script(&model(MODULES), "qc -q 1 2\nqc -v 1 2\npog 1");
    insta::assert_snapshot!(ran.transcript());
}

#[test]
fn named_strategies_last_for_one_command() {
    let ran = script(
        &model(MODULES),
        "qc -s trivial 1 2\nqc -s fixed -s finite 1 2\nqc 1 2",
    );
    let expected = "1 MAYBE, 2 PROVABLE, 1 FAILED, 2 MAYBE, 1 FAILED, 2 PROVABLE";
    assert_eq!(statuses(&ran), expected);
}

#[test]
fn a_timeout_counts_seconds_unless_it_has_a_unit() {
    let folder = model(MODULES);
    let with = |options: &str| statuses(&shell(&folder, &format!("qc 3 -s fixed {options}")));
    assert_eq!(with("-t 60"), "3 MAYBE");
    assert_eq!(with("-t 0.001 -fixed:size 100000"), "3 TIMEOUT");
    assert_eq!(with("-t 1ms -fixed:size 100000"), "3 TIMEOUT");
}

#[test]
fn each_size_is_its_own_strategy_s() {
    let rare = model(RARE);
    let with = |options: &str| statuses(&shell(&rare, &format!("qc -t 60 {options}")));
    assert_eq!(with("-s fixed -fixed:size 5 -finite:size 900"), "1 MAYBE");
    assert_eq!(with("-s fixed -fixed:size 900 --size 5"), "1 FAILED");
    assert_eq!(with("-s random -random:size 1 -fixed:size 900"), "1 MAYBE");
    assert_eq!(with("-s random -random:size 900 --size 1"), "1 FAILED");

    let few = model("functions  f: set of bool -> real  f(b) == 1 / (3 - card b);");
    let with = |size: u32| statuses(&shell(&few, &format!("qc -s finite -finite:size {size}")));
    assert_eq!([with(3), with(4)], ["1 MAYBE", "1 PROVABLE"]);
}

#[test]
fn a_run_with_random_values_prints_its_seed() {
    let folder = model(MODULES);
    let out = |options: &str| shell(&folder, &format!("qc 2 {options}")).out;
    assert!(out("").starts_with("PO #2"));
    assert!(out("-s random").starts_with("Random seed: 0\n"));
    assert!(out("-random:seed 7").starts_with("Random seed: 7\nPO #2, PROVABLE"));
    assert!(out("-random:seed -1").starts_with(&format!("Random seed: {}\n", u64::MAX)));
}

#[test]
fn the_seed_chooses_the_values() {
    let folder = model("functions  f: int -> real  f(n) == 1 / (n * n + 1)  pre n mod 3 = 0;");
    let tests = |seed: u32| {
        let out = shell(&folder, &format!("qc -v -s random -random:seed {seed} 1")).out;
        out.lines()
            .find(|line| line.starts_with("Reason"))
            .unwrap()
            .to_owned()
    };
    assert_eq!(tests(1), tests(1));
    assert_ne!(tests(1), tests(2));
}

#[test]
fn options_beat_the_configuration_which_reload_reads_again() {
    let json =
        r#"{"strategies": [{"name": "fixed", "size": 900}, {"name": "direct", "enabled": false}]}"#;
    let folder = model(RARE).with(".vscode/quickcheck.json", json);
    let ran = script(
        &folder,
        "qc -t 60 -s fixed\nqc -s fixed -fixed:size 3\nqc -?",
    );
    assert_eq!(statuses(&ran), "1 FAILED, 1 MAYBE");
    assert!(
        ran.out
            .split_once("Disabled")
            .unwrap()
            .1
            .contains("\n  direct ")
    );
    assert_eq!(statuses(&shell(&folder, "qr 1 -t 60 -s fixed")), "1 FAILED");

    let ran = script(&folder.with("vdmqc.toml", "speed = 3"), "reload");
    assert_eq!(ran.err.matches("vdmqc.toml:1").count(), 2, "{}", ran.err);
}

#[test]
fn bad_options_are_refused_before_any_checking() {
    let folder = model(MODULES);
    for (words, message) in [
        ("-x", "there is no option `-x`"),
        ("-fixed:siez 3", "did you mean `-fixed:size`?"),
        ("-t", "`-t` needs a value"),
        ("-t soon", "expected a number of seconds"),
        ("-t 0", "above zero"),
        ("-i good", "expected one of FAILED, MAYBE"),
        ("-s ../magic", "expected one of trivial, direct"),
        ("-fixed:size 0", "expected a number from 1 to 1000000"),
        ("-finite:size many", "expected a number from 1"),
        (
            "-random:size 99999999999999999999",
            "expected a number from 1",
        ),
        ("-random:seed 1.5", "expected a whole number"),
        ("-fixed:file absent", "cannot read the values in `absent`"),
        ("0", "obligations count from 1"),
        ("5", "there is no obligation 5: the model has 4"),
        ("3 - 1", "the range `3-1` runs backwards"),
        ("1 -", "neither a number nor a range"),
        (
            "rat",
            "no obligation is in a definition or module that matches `rat`",
        ),
        ("a)|(b", "is not a regular expression"),
    ] {
        for ran in [
            script(&folder, format!("qc {words}")),
            shell(&folder, &format!("qc {words}")),
        ] {
            assert_refused(&ran, message);
            assert_eq!(ran.out, "", "{words}");
        }
    }
}

#[test]
fn the_shell_tells_paths_and_long_flags_from_patterns() {
    let folder = Folder::new()
        .with("2/a.txt", MODULES)
        .with("sub/a.vdmsl", MODULES);
    for line in [
        "qc sub 2",
        "quickcheck --jobs 1 2 sub/a.vdmsl",
        "qc 2/a.txt --dialect=sl safe",
    ] {
        assert_eq!(statuses(&shell(&folder, line)), "2 PROVABLE", "{line}");
    }
    assert_refused(&shell(&folder, "qc absent.vdmsl"), "absent.vdmsl");
    assert_refused(&shell(&folder, "qc sub --jbos 1"), "--jobs");
}

#[test]
fn help_from_the_shell_needs_no_model() {
    for line in ["qc -?", "qc -help", "qc --help", "qr -h"] {
        let ran = shell(&Folder::new(), line);
        assert!(
            ran.code == 0 && ran.out.starts_with("Usage: quickcheck"),
            "{line}"
        );
    }
}

#[test]
fn qr_from_the_shell_checks_first() {
    let folder = model(MODULES);
    insta::assert_snapshot!(shell(&folder, "qr 4 test.vdmsl").transcript());
    let proved = shell(&folder, "qr 2");
    assert!(proved.code == 0 && proved.out.ends_with("witness. It is PROVABLE.\n"));
    for line in ["qr", "qr 1 - 2"] {
        assert_refused(&shell(&folder, line), "`qr` takes one obligation's number");
    }
}

#[test]
fn an_accepted_failure_is_marked_and_fails_nothing() {
    let folder = model(MODULES);
    shell(&folder, "check --accept-all --only B");
    let ran = shell(&folder, "qc B");
    assert!(
        ran.code == 0 && ran.out.ends_with("\nAccepted\n"),
        "{}",
        ran.transcript()
    );
    assert_eq!(shell(&folder, "qc 1").code, 1);
}

#[cfg(unix)]
#[test]
fn a_program_on_the_path_is_listed_and_can_be_named() {
    use std::os::unix::fs::PermissionsExt;

    let folder = model(MODULES).with("bin/vdmqc-strategy-mine", "#!/bin/sh\n");
    let runnable = std::fs::Permissions::from_mode(0o755);
    std::fs::set_permissions(folder.path("bin/vdmqc-strategy-mine"), runnable).unwrap();
    let qc = |words: &[&str]| {
        let mut command = crate::program::command(&folder.path(""));
        crate::program::run(
            command
                .env("PATH", folder.path("bin"))
                .arg("qc")
                .args(words),
        )
    };
    let usage = qc(&["-?"]).out;
    assert!(
        usage
            .split_once("Disabled")
            .unwrap()
            .1
            .contains("\n  mine (no options)\n")
    );
    assert!(!qc(&["-v", "3"]).out.contains("`mine`"));
    let ran = qc(&["-v", "-s", "default", "-s", "mine", "2", "3"]);
    assert_eq!(statuses(&ran), "2 PROVABLE, 3 MAYBE");
    assert!(ran.out.contains("the strategy `mine`"), "{}", ran.out);
}

#[cfg(unix)]
#[test]
fn each_program_that_goes_wrong_gets_one_warning() {
    use crate::strategies::{search_path, with_strategy};

    let folder = with_strategy(model(MODULES), "bad", "exit 3");
    let folder = with_strategy(
        folder,
        "sure",
        r#"serve '"answer": "proved", "reason": "so"'"#,
    );
    for (words, status) in [("qc -s bad", "MAYBE"), ("qc -s bad -s sure", "PROVABLE")] {
        let mut qc = crate::program::command(&folder.path(""));
        let ran = crate::program::run(qc.env("PATH", search_path(&folder)).args(words.split(' ')));
        assert_eq!(statuses(&ran).matches(status).count(), 4);
        let is_warned = ran
            .err
            .starts_with("warning: on PO #1, the strategy `bad` ");
        assert!(is_warned && ran.err.lines().count() == 1, "{}", ran.err);
    }
}

#[test]
fn from_the_shell_options_and_flags_combine_as_those_of_check_do() {
    let timeout = r#"{"config": {"timeout": 30}}"#;
    let folder = model(MODULES).with(".vscode/quickcheck.json", timeout);
    assert!(shell(&folder, "qc 2").err.contains("is read as seconds"));
    assert_eq!(shell(&folder, "qc -t 3 2").err, "");
    let out = shell(&folder, "qc --seed 7 -s fixed 2").out;
    assert!(out.starts_with("Random seed: 7\n"), "{out}");
    assert_eq!(
        statuses(&shell(&folder, "qc --strategy trivial -s fixed 1 2")),
        "1 FAILED, 2 PROVABLE"
    );
}

#[test]
fn a_malformed_file_of_accepted_failures_stops_no_checking() {
    let ran = shell(
        &model(MODULES).with("vdmqc-accepted.toml", "[[accepted]"),
        "qc 1",
    );
    assert_refused(&ran, "vdmqc-accepted.toml:1");
    assert_eq!(statuses(&ran), "1 FAILED");
}
