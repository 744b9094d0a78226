//! The strategy `smt`, with each real solver that is on `PATH`, and with solvers that misbehave.
//!
//! With `VDMQC_REQUIRE_SOLVERS` set, a missing solver is a failure.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::program::{Folder, command, run};
use crate::verdicts::misses;

const SQUARE: &str = "functions square: int -> nat square(n) == n * n * n * n;";

fn installed() -> Vec<&'static str> {
    let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok();
    let found = Vec::from_iter(["z3", "cvc5"].into_iter().filter(runs));
    let is_required = env::var_os("VDMQC_REQUIRE_SOLVERS").is_some();
    assert!(found.len() == 2 || !is_required, "only {found:?} on PATH");
    found
}

fn model(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/verdicts/solver")
        .join(name)
}

#[track_caller]
fn expect(name: &str, flags: &[&str]) {
    for solver in installed() {
        let misses = misses(&model(name), flags, solver);
        assert!(misses.is_empty(), "{solver}:\n{}", misses.join("\n"));
    }
}

#[test]
fn a_solver_decides_what_tests_cannot() {
    expect("proofs.vdmsl", &["--strategy", "smt"]);
}

#[test]
fn a_solver_proves_no_false_claim() {
    for name in ["traps.vdmsl", "../rules/traps.vdmsl"] {
        expect(name, &["--strategy", "smt"]);
    }
}

#[test]
fn names_and_texts_stay_out_of_the_queries() {
    expect("names.vdmsl", &["--strategy", "smt"]);
    let folder = Folder::new().with("a.vdmsl", fs::read(model("names.vdmsl")).unwrap());
    let script = folder.run(&["pog", "--format", "smt2"]).out;
    assert_eq!(script.matches("(check-sat)").count(), 2, "{script}");
    assert!(
        !script.contains("(assert false)") && !script.contains('|'),
        "{script}"
    );
}

#[test]
fn the_written_queries_can_be_given_to_a_solver() {
    let folder = Folder::new().with("a.vdmsl", SQUARE);
    let script = folder.run(&["pog", "--format", "smt2"]).out;
    assert!(script.starts_with("; #1 subtype in square\n"), "{script}");
    let folder = folder.with("a.smt2", script);
    for solver in installed() {
        let ran = run(Command::new(solver)
            .arg(folder.path("a.smt2"))
            .stdin(Stdio::null()));
        assert_eq!(ran.out.replace('"', ""), "#1\nunsat\n", "{solver}");
    }
}

#[test]
fn verdicts_do_not_depend_on_which_queries_a_solver_had_before() {
    for solver in installed() {
        let verdicts = ["1", "3"].map(|jobs| {
            let mut check = command(Path::new("."));
            check
                .env("VDMQC_SOLVER", solver)
                .args(["check", "--strategy", "smt"]);
            run(check
                .args(["--timeout", "600s", "--jobs", jobs])
                .arg(model("traps.vdmsl")))
            .out
        });
        assert_eq!(verdicts[0], verdicts[1], "{solver}");
    }
}

#[test]
fn the_summary_says_what_a_missing_solver_would_add() {
    let folder = Folder::new().with("a.vdmsl", SQUARE);
    let advice = ["", "cvc5", "yices", "none"].map(|choice| {
        let mut check = command(&folder.path(""));
        check
            .env("VDMQC_SOLVER", choice)
            .env("PATH", folder.path(""));
        let ran = run(check.args(["check", "--strategy", "smt"]));
        let before_the_summary = ran.out.rsplit("\n\n").nth(1).unwrap();
        let is_advice = before_the_summary.ends_with("left open.");
        String::from(if is_advice {
            before_the_summary
        } else {
            "no advice"
        })
    });
    insta::assert_snapshot!(advice.join("\n"), @r"
    Install z3 (`pip install z3-solver`) or cvc5 to try to prove the 1 obligation left open.
    VDMQC_SOLVER asks for cvc5, which is not on PATH. Install it to try to prove the 1 obligation left open.
    VDMQC_SOLVER is `yices`. Set it to z3 or cvc5 to try to prove the 1 obligation left open.
    no advice
    ");
}

#[cfg(unix)]
mod mocks {
    use super::*;

    const TWO_CLAIMS: &str = "functions f: int -> nat f(n) == n * n; g: int -> nat g(n) == n * n;";
    /// Answers each query with what `$1` holds.
    const ANSWER: &str = r#"answer() {
        while read -r line; do
            case "$line" in "(check-sat)") printf "$1" ;; "(echo "*) echo end-of-reply ;; esac
        done
    }"#;

    /// Checks two obligations with a `z3` that does one thing when it is first started, and proves
    /// everything after that. Returns each one's reason, and how often the solver was started.
    fn check_with(first_time: &str, timeout: &str) -> (Vec<String>, usize) {
        let script = format!(
            "#!/bin/sh\n{ANSWER}\n[ -e started ] && again=yes\necho $$ >> started\n\
             if [ \"$again\" ]; then answer 'unsat\\n'; else {first_time}; fi\n"
        );
        let folder = Folder::new()
            .with("a.vdmsl", TWO_CLAIMS)
            .with_program("bin/z3", &script);
        let path = format!("{}:/usr/bin:/bin", folder.path("bin").display());
        let mut check = command(&folder.path(""));
        check.env("VDMQC_SOLVER", "z3").env("PATH", path);
        check.args([
            "check",
            "--format",
            "json",
            "--strategy",
            "smt",
            "--jobs",
            "1",
        ]);
        let report = run(check.args(["--timeout", timeout])).json();
        let started = fs::read_to_string(folder.path("started")).unwrap();
        for id in started.lines() {
            let probe = Command::new("sh")
                .args(["-c", &format!("kill -0 {id}")])
                .output();
            assert!(
                !probe.unwrap().status.success(),
                "the solver was left running"
            );
        }
        let obligations = report["obligations"].as_array().unwrap().iter();
        let reasons = obligations.map(|it| it["reason"].as_str().unwrap().to_owned());
        (reasons.collect(), started.lines().count())
    }

    #[track_caller]
    fn costs_one_attempt(first_time: &str, timeout: &str, reason: &str) {
        let (reasons, starts) = check_with(first_time, timeout);
        assert!(reasons[0].contains(reason), "{reasons:?}");
        assert_eq!((&*reasons[1], starts), ("z3 proves it", 2));
    }

    #[test]
    fn a_solver_stays_alive_between_queries_and_no_longer() {
        let (reasons, starts) = check_with("answer 'unsat\\n'; exec sleep 600", "600s");
        assert_eq!((reasons, starts), (vec!["z3 proves it".to_owned(); 2], 1));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn cvc5_is_held_to_a_gigabyte() {
        let script = "#!/bin/sh\nread -r line\nulimit -d > kilobytes";
        let folder = Folder::new()
            .with("a.vdmsl", TWO_CLAIMS)
            .with_program("bin/cvc5", script);
        let mut check = command(&folder.path(""));
        check
            .env("VDMQC_SOLVER", "cvc5")
            .env("PATH", folder.path("bin"));
        run(check.args(["check", "--strategy", "smt", "--jobs", "1"]));
        let limit = fs::read_to_string(folder.path("kilobytes")).unwrap();
        assert_eq!(limit, "1048576\n");
    }

    #[test]
    fn a_solver_that_dies_costs_one_attempt() {
        costs_one_attempt("echo unsat; exit 1", "600s", "ended without an answer");
    }

    #[test]
    fn a_solver_that_hangs_costs_one_attempt() {
        costs_one_attempt("exec sleep 600", "3s", "did not answer in time");
    }

    #[test]
    fn a_solver_that_prints_nonsense_costs_one_attempt() {
        let error = "answer '(error \"unknown constant\")\\nunsat\\n'";
        for nonsense in [error, "answer 'unsat)\\n'", "answer '\\377\\n'"] {
            costs_one_attempt(nonsense, "600s", "makes no sense");
        }
        costs_one_attempt("exec yes unsat", "600s", "too long an answer");
    }
}
