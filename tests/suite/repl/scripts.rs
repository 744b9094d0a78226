//! The REPL's other commands, and a script's exit code.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use super::{MODULES, assert_refused, model, script, statuses};
use crate::program::{Folder, command};

const COUNTER: &str = "\
state Counter of
  count: nat
init s == s = mk_Counter(0)
end
operations
  add: int ==> nat
  add(n) == (count := count + n; return count);
";

#[test]
fn the_state_lasts_until_init_and_outlives_an_error() {
    let lines = "print add(2)\np add(-5)\np add(1)\np 1 / 0\ninit\np count\n";
    insta::assert_snapshot!(script(&model(COUNTER), lines).transcript());
}

#[test]
fn the_libraries_are_at_hand() {
    let ran = script(&model(COUNTER), "p MATH`fac(3)\np IO`print(\"hi\")");
    assert_eq!((ran.code, &*ran.out), (0, "= 6\nhi\n= ()\n"));
}

#[test]
fn create_keeps_an_object() {
    let text = "class Cell  instance variables n: nat := 0;
        operations  public bump: () ==> nat  bump() == (n := n + 1; return n);  end Cell";
    let folder = Folder::new().with("cell.vdmpp", text);
    let ran = script(
        &folder,
        "create c := new Cell()\np c.bump()\np c.bump()\ndefault Cell",
    );
    assert_eq!(ran.out, "= 1\n= 2\nDefault class set to Cell\n");
}

#[test]
fn default_sets_the_scope() {
    let ran = script(
        &model(MODULES),
        "p safe(2)\ndefault B\ndefault\np first([7])\np A`safe(1)",
    );
    assert_eq!(
        ran.out,
        "= 0.5\nDefault module set to B\nA\nB (default)\n= 7\n= 1\n"
    );
}

#[test]
fn help_lists_the_commands_or_explains_one() {
    let out = |lines: &str| script(&model(MODULES), lines).out;
    for name in [
        "pog",
        "quickcheck",
        "qcrun",
        "print",
        "default",
        "reload",
        "quit",
    ] {
        let line = out(&format!("help {name}"));
        assert!(line.starts_with(name) || line == out("qc -?"), "{line}");
        assert!(out("help").lines().any(|line| line.starts_with(name)));
    }
    assert!(out("qc 1\nqr 1\nhelp back").ends_with("  go one step backwards\n"));
    assert_eq!(out("modules"), "A (default)\nB\n");
}

#[test]
fn a_script_goes_on_after_a_mistake_and_exits_with_the_worst() {
    let folder = model(MODULES);
    for (lines, code) in [
        ("", 0),
        (
            "\u{feff}-- a comment\r\n\r\nqc 2\r\nhelp\r\nquit\r\nqc 1",
            0,
        ),
        ("qc 1\nqc 2", 1),
        ("print ratio(1, 0)", 1),
        ("qc 1\nprint nothing", 2),
    ] {
        assert_eq!(script(&folder, lines).code, code, "{lines}");
    }
    for (line, message) in [
        ("prnit 1", "did you mean `print`?"),
        ("step", "there is no command `step` here"),
        ("print", "expected `print EXPR`"),
        ("print 1 +", "expected an expression"),
        ("quit now", "`quit` takes no argument"),
        ("default C", "the model has A, B"),
        ("create 1 := 2", "expected `create NAME := EXPR`"),
        ("qr A", "`qr` takes one obligation's number"),
        ("qc 'A", "the quote ' is never closed"),
    ] {
        let ran = script(&folder, format!("{line}\nprint 1"));
        assert_refused(&ran, message);
        assert_eq!(ran.out, "= 1\n");
    }
}

#[test]
fn input_that_is_no_script_is_refused() {
    let folder = model(MODULES);
    assert_refused(&script(&folder, b"print \xff\n"), "not UTF-8");
    assert_refused(&script(&folder, vec![0; 2 << 20]), "a line has over");
}

#[test]
fn a_static_error_sets_only_its_definition_aside() {
    let ran = script(
        &model(&MODULES.replace("a / b", "a / c")),
        "qc B\np safe(1)",
    );
    assert_refused(&ran, "`c` is not defined");
    assert!(statuses(&ran).ends_with("FAILED") && ran.out.ends_with("= 1\n"));
}

#[test]
fn a_value_that_fails_is_reported_at_the_start() {
    let ran = script(&model("values\n  BAD = hd tl [1];\n  GOOD = 2;"), "p GOOD");
    assert_eq!(ran.code, 1);
    assert!(
        ran.out
            .ends_with("at line 2:9\n2:    BAD = hd tl [1];\n= 2\n"),
        "{}",
        ran.out
    );
}

#[test]
fn a_default_module_without_obligations_points_to_the_others() {
    let folder = model(&format!(
        "module Empty exports all definitions end Empty\n{MODULES}"
    ));
    let expected = "No proof obligations in Empty; `qc .*` checks the 4 elsewhere\n";
    assert_eq!(script(&folder, "qc").out, expected);
    assert_eq!(
        script(&model(""), "qc\npog").out,
        "No proof obligations generated\n".repeat(2)
    );
}

#[test]
fn control_characters_in_a_model_stay_text() {
    let folder = model("functions  f: nat -> real  f(n) == 1 / n; -- \x1b[2J");
    let ran = script(&folder, "qc\nqr 1\nsource\nqc \x1b[2J");
    assert_eq!(
        ran.transcript().matches("␛[2J").count(),
        3,
        "{}",
        ran.transcript()
    );
    assert!(!ran.transcript().contains('\x1b'));
}

#[test]
fn reload_keeps_the_default_module_and_forgets_the_verdicts() {
    let folder = model(MODULES);
    let mut command = command(&folder.path(""));
    command
        .arg("repl")
        .stdin(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |text: &str| {
        writeln!(input, "{text}").unwrap();
        lines.next().unwrap().unwrap()
    };
    ask("default B");
    assert!(ask("qc -q").starts_with("PO #4, FAILED"));
    std::fs::remove_file(folder.path("test.vdmsl")).unwrap();
    assert_eq!(ask("reload\np first([1, 2])"), "= 1");
    std::fs::write(folder.path("test.vdmsl"), MODULES.replace("hd s", "s(2)")).unwrap();
    assert_eq!(ask("reload\np first([1, 2])"), "= 2");
    assert!(ask("qr 4").ends_with("Run qc?"));

    // A closed pipe ends it, though its input stays open.
    drop(lines);
    writeln!(input, "print 1").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn no_file_is_written_until_the_user_runs_the_model() {
    let text = "values  DONE = IO`fwriteval[nat](\"notes.txt\", 7, <append>);
        READ = IO`freadval[nat](\"notes.txt\").#2;";
    for (lines, notes, out) in [
        ("", "", ""),
        ("qc\nreload\nqc", "", ""),
        ("p READ\np READ + 1", "7", "= 7\n= 8\n"),
        ("create x := 1", "7", ""),
        ("init\np READ", "7", "= 7\n"),
    ] {
        let folder = model(text).with("notes.txt", "");
        let ran = script(&folder, lines);
        let written = std::fs::read_to_string(folder.path("notes.txt")).unwrap();
        assert_eq!(
            (ran.code, written.trim()),
            (0, notes),
            "{lines}: {}",
            ran.transcript()
        );
        assert!(ran.out.ends_with(out), "{lines}: {}", ran.out);
    }
}
