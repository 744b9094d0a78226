//! What comes with an installed program. `.ci/install` tests the packages and the installation.

use std::fs;
use std::process::Command;

use crate::program::{Folder, is_installed, run};

#[test]
fn each_shell_gets_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let ran = Folder::new().run(&["completions", shell]);
        assert_eq!(ran.code, 0, "{}", ran.err);
        for word in ["typecheck", "fail-on", "strategy"] {
            assert!(ran.out.contains(word), "{shell} lacks {word}");
        }
    }
}

#[test]
fn bash_completes_a_flags_value() {
    if !is_installed("bash") {
        return;
    }
    let script = Folder::new().run(&["completions", "bash"]).out
        + "COMP_WORDS=(vdmqc check --format sa); COMP_CWORD=3
           _vdmqc vdmqc sa --format; echo \"${COMPREPLY[@]}\"";
    let ran = run(Command::new("bash").args(["-c", &script]));
    assert_eq!(ran.out, "sarif\n");
}

#[test]
fn there_is_a_man_page_for_the_program_and_each_command() {
    let folder = Folder::new().with("file", "");
    let page = folder.run(&["man"]).out;
    assert!(
        page.contains(".TH vdmqc 1") && page.contains("Exit codes"),
        "{page}"
    );

    assert_eq!(folder.run(&["man", "--into", "man/man1"]).code, 0);
    let read = |name| fs::read_to_string(folder.path("man/man1").join(name)).unwrap();
    assert!(read("vdmqc.1").contains(r"vdmqc\-check(1)"));
    assert!(read("vdmqc-check.1").contains(r"\-\-fail\-on"));

    let refused = folder.run(&["man", "--into", "file"]);
    assert!(refused.code == 2 && refused.err.contains("cannot write the man pages in `file`"));
}
