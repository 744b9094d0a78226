//! Input that cannot be read gets a message that names the cause, and exit code 2.

use insta::assert_snapshot;

use crate::file_forms::zipped;
use crate::program::{Folder, rows};

#[track_caller]
fn refusal(folder: &Folder, arguments: &[&str]) -> String {
    let ran = folder.run(&[&["typecheck"], arguments].concat());
    assert_eq!((ran.code, ran.out.as_str()), (2, ""));
    ran.err
}

#[test]
fn no_such_path() {
    assert_snapshot!(refusal(&Folder::new(), &["gone\x1b.vdmsl"]), @"error: there is no file or folder `gone␛.vdmsl`");
}

#[test]
fn no_vdm_files() {
    assert_snapshot!(refusal(&Folder::new().with("README.md", "# Hello"), &[]), @r"
    error: there are no VDM files in this folder
      = name a `.vdmsl`, `.vdmpp` or `.vdmrt` file, or its folder
    ");
}

#[test]
fn a_binary_file() {
    let folder = Folder::new().with("a.vdmsl", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x02");
    assert_snapshot!(refusal(&folder, &[]), @"error: `a.vdmsl` is a binary file, not text");
}

#[test]
fn a_document_that_unpacks_to_too_much() {
    let folder = Folder::new().with("a.docx", zipped("word/document.xml", &vec![b' '; 33 << 20]));
    assert_snapshot!(refusal(&folder, &["a.docx"]), @"error: `a.docx` is over the limit of 32 MB");
}

#[test]
fn a_broken_document_is_refused_by_name_and_skipped_in_a_folder() {
    let folder = Folder::new()
        .with("a.odt", "plain text")
        .with("b.vdmsl", "types");
    assert!(refusal(&folder, &["a.odt"]).starts_with("error: cannot unpack the document `a.odt`"));
    let ran = folder.run(&["typecheck"]);
    assert!(
        ran.code == 0 && ran.out.starts_with("warning: cannot unpack"),
        "{}",
        ran.out
    );
}

#[test]
fn a_document_without_markers() {
    assert_snapshot!(refusal(&Folder::new().with("a.md", "values v = 1"), &["a.md"]), @r"
    error: no part of `a.md` is marked as VDM
      = put the model between two `<!-- vdm -->` lines, or in a fence marked `vdm`
    ");
}

#[test]
fn a_name_that_tells_no_dialect() {
    assert_snapshot!(refusal(&Folder::new().with("a.txt", "types"), &["a.txt"]), @r"
    error: the name of `a.txt` does not tell its dialect
      = add `--dialect sl`, `pp` or `rt`
    ");
}

#[test]
fn the_wrong_encoding() {
    let folder = Folder::new().with("a.vdmsl", b"types\n-- caf\xe9\n");
    assert_snapshot!(refusal(&folder, &["--encoding", "utf-8"]), @r"
    error: line 2 of `a.vdmsl` is not valid UTF-8
      = leave out `--encoding`, or name another
    ");
}

#[cfg(unix)]
#[test]
fn a_file_that_is_gone_once_it_is_listed() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("moved.vdmsl", folder.path("a.vdmsl")).unwrap();
    assert_snapshot!(refusal(&folder, &[]), @"error: cannot read `a.vdmsl`: no such file or directory");
}

#[test]
fn mixed_dialects() {
    let folder = Folder::new()
        .with("my model/a.vdmsl", "")
        .with("my model/b.vdmrt", "");
    assert_snapshot!(refusal(&folder, &["my model"]), @r"
    error: the files are of mixed dialects: `my model/a.vdmsl` is VDM-SL, `my model/b.vdmrt` is VDM-RT
      = run `vdmqc --dialect sl 'my model'` or `vdmqc --dialect rt 'my model'`
    ");
}

#[test]
fn several_projects() {
    let folder = Folder::new()
        .with("old/one/a.vdmsl", "types")
        .with("old/one/.vscode/vdmignore", "")
        .with("old/two/parts/a.vdmsl", "types")
        .with("old/two/.vscode/settings.json", "{}");
    let message = refusal(&folder, &[]);
    assert_snapshot!(message, @r"
    error: this folder holds 2 projects
      = run one at a time:
          vdmqc old/one
          vdmqc old/two
    ");
    let class = "class A\nend A";
    let unmarked = Folder::new()
        .with("old/one/a.vdmpp", class)
        .with("old/two/a.vdmpp", class);
    assert!(refusal(&unmarked, &["old"]).contains("`old` holds 2 projects"));
}

#[test]
fn json_is_still_json() {
    let report = Folder::new().check(&["gone"]);
    let diagnostics = rows(&report["diagnostics"], &["severity", "file", "message"]);
    assert_eq!(
        diagnostics,
        ["error null there is no file or folder `gone`"]
    );
    assert_eq!(report["obligations"], serde_json::json!([]));
}

#[test]
fn wrong_usage() {
    let folder = Folder::new().with("a.vdmsl", "types");
    for (arguments, cause) in [
        (&["check", "--timeout", "5"][..], "`500ms` or `2s`"),
        (&["check", "--strategy", "guess"], "possible values"),
        (&["check", "--jobs", "0"], "--jobs"),
        (&["pog", "--release", "new"], "`classic` or `vdm10`"),
        (&["chekc", "a.vdmsl"], "did you mean `vdmqc check"),
        (&["--release", "classic", "pog"], "comes before its flags"),
        (&["eval"], "--expression"),
        (&["replay", "0"], "counts from 1"),
        (&["replay", "9"], "there is no obligation 9"),
    ] {
        let ran = folder.run(arguments);
        assert!(
            ran.code == 2 && ran.err.contains(cause),
            "{}",
            ran.transcript()
        );
    }
}
