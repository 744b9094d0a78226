//! The line debugger in which `qr` stops.

use super::{assert_refused, model, script};
use crate::program::Folder;

const NESTED: &str = "\
functions
  outer: int +> real
  outer(n) ==
    inner(n + 1) + 1;

  inner: int -> real
  inner(k) ==
    let d = twice(k) - 6
    in 10 / d;

  twice: int -> int
  twice(x) == x * 2;
";

/// What follows `qr 1` and its three lines.
fn debug(commands: &str) -> String {
    let ran = script(&model(NESTED), format!("qc -i MAYBE 1\nqr 1\n{commands}"));
    let stop = "=> print outer(2)\nError: division by zero in test.vdmsl at line 9:8\n9:      in 10 / d;\n";
    ran.out.strip_prefix(stop).expect(&ran.out).to_owned() + &ran.err
}

#[test]
fn it_shows_the_calls_and_their_variables() {
    let commands = "stack\nlocals\np k + d\ndown\nup\nup\nlocals\np n\nsource\np k\np 1 / 0";
    insta::assert_snapshot!(debug(commands));
}

#[test]
fn it_moves_forwards_and_backwards() {
    let commands = "step\nback\nrestart\nback\nstep\nbreak 12\ncontinue\nstack\nout\nnext\n\
                    reverse\nbreak\nbreak test.vdmsl:12\ncontinue";
    insta::assert_snapshot!(debug(commands));
}

#[test]
fn set_runs_again_with_other_inputs() {
    assert_eq!(debug("set n = 7"), "=> print outer(7)\n= 2\n");
    assert!(debug("set n = 0.5").contains("`n` must be of type `int`"));
}

#[test]
fn several_commands_leave_it() {
    for command in ["continue", "stop", "quit", "init", "reload"] {
        assert!(
            debug(&format!("{command}\nlocals")).contains("no command `locals`"),
            "{command}"
        );
    }
    assert!(debug("qc 1").starts_with("PO #1, FAILED"));
}

#[test]
fn a_breakpoint_needs_a_line_of_the_model() {
    for (place, message) in [
        ("99", "expected a line from 1 to"),
        ("a.vdmsl:1", "no file `a.vdmsl`"),
    ] {
        assert_refused(
            &script(&model(NESTED), format!("qc 1\nqr 1\nbreak {place}")),
            message,
        );
    }
}

#[test]
fn an_operation_runs_from_the_counterexample_s_state() {
    let text = "\
class Tank
instance variables
  level: nat := 0;
operations
  public share: () ==> real
  share() == return 1 / (level - 2);
end Tank";
    let ran = script(
        &Folder::new().with("tank.vdmpp", text),
        "qc -q\nqr 1\nlocals",
    );
    insta::assert_snapshot!(ran.transcript());
}

#[test]
fn a_variable_that_is_not_set_yet_is_undefined() {
    let text = "class C  instance variables  share: real;
        operations  public C: nat ==> C  C(n) == share := 1 / n;  end C";
    let ran = script(&Folder::new().with("c.vdmpp", text), "qc -q\nqr 1\nlocals");
    assert!(
        ran.out.ends_with("n: nat = 0\nshare: real = undefined\n"),
        "{}",
        ran.out
    );
}

#[test]
fn a_witness_is_run_and_the_debugger_stays_shut() {
    let ran = script(
        &model("types  Even = nat  inv n == n mod 2 = 0;"),
        "qc 2\nqr 2\nlocals",
    );
    insta::assert_snapshot!(ran.transcript());
}
