//! `check` and the file of accepted failures.

use std::fs;

use crate::program::{Folder, rows};

const FILE: &str = "vdmqc-accepted.toml";
const MODEL: &str = "functions
  ratio: int * int -> real
  ratio(a, b) == a / b;
  first: seq of nat -> nat
  first(s) == hd s;";

fn accepted() -> Folder {
    let folder = Folder::new().with("a.vdmsl", MODEL);
    assert_eq!(folder.run(&["check"]).code, 1);
    assert_eq!(folder.run(&["check", "--accept-all"]).code, 0);
    folder
}

#[test]
fn accepted_failures_pass_through_edits_elsewhere_and_new_ones_fail() {
    let moved = MODEL.replace("a / b", "-- moved\n a/b");
    let folder = accepted().with("a.vdmsl", &moved);
    insta::assert_snapshot!(folder.run(&["check", "a.vdmsl"]).transcript());
    let folder = folder.with("a.vdmsl", moved.replace("hd s", "hd s + hd tl s"));
    assert_eq!(folder.run(&["check"]).code, 1);
    let report = folder.check(&[]);
    let listed = rows(&report["obligations"], &["status", "accepted"]);
    assert_eq!(listed[..3], ["FAILED ", "FAILED ", "FAILED null"]);
}

#[test]
fn entries_that_no_longer_match_are_reported() {
    let edited = MODEL
        .replace("hd s", "len s")
        .replace("a / b", "a / b pre b <> 0");
    let folder = accepted().with("a.vdmsl", edited);
    assert_eq!(folder.run(&["check"]).code, 0);
    assert_eq!(
        rows(&folder.check(&[])["diagnostics"], &["message"]),
        [
            "vdmqc-accepted.toml:4: the accepted non-zero in `ratio` is PROVABLE now",
            "vdmqc-accepted.toml:12: the accepted non-empty sequence in `first` no longer matches an obligation",
        ]
    );
}

#[test]
fn accepting_again_keeps_comments_and_notes() {
    let folder = accepted();
    let file = |folder: &Folder| fs::read_to_string(folder.path(FILE)).unwrap();
    let own = file(&folder)
        .replace("[[accepted]]", "# Ours.\n[[accepted]]")
        .replace("note = \"\"", "note = 'Known.' # since May");
    let longer = format!("{MODEL} half: int -> nat half(n) == n div 2");
    let folder = folder.with(FILE, &own).with("a.vdmsl", longer);
    assert_eq!(folder.run(&["check", "--accept-all"]).code, 0);
    let added = file(&folder).strip_prefix(&own).unwrap().to_owned();
    assert!(
        added.matches("[[accepted]]").count() == 1 && added.contains("half"),
        "{added}"
    );
}

#[test]
fn a_faulty_or_newer_file_is_an_error_and_is_left_alone() {
    for (text, why) in [
        (
            "version = 2\nother = 1",
            ":1: this vdmqc reads version 1 only",
        ),
        (
            "version = 1\n\n[[accepted]]\nmodule = 'A'",
            ":3: missing field",
        ),
    ] {
        let folder = Folder::new().with("a.vdmsl", MODEL).with(FILE, text);
        let ran = folder.run(&["check", "--accept-all"]);
        assert!(ran.code == 2 && ran.out.contains(why), "{}", ran.out);
        assert_eq!(fs::read_to_string(folder.path(FILE)).unwrap(), text);
    }
}
