//! Plays `demo.tape`, which VHS records, and checks each screen that it waits for.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use regex::Regex;

use super::terminal::{ENTER, ESCAPE, Terminal, VDMQC, command};
use crate::program::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Knows only the keys `$i`, some text, Escape and `:wq`, which put the text before the line's `;`.
const VI: &str = r#"#!/bin/sh
echo "\"$2\""
read -r keys
text=$(printf %s "$keys" | sed 's/^\$i//; s/.:wq$//')
sed "${1#+}s/;\$/$text;/" "$2" > .draft && mv .draft "$2"
"#;

#[test]
fn the_tape_plays_to_its_end() {
    let folder = Folder::new().with("bin/vi", VI);
    fs::set_permissions(folder.path("bin/vi"), fs::Permissions::from_mode(0o755)).unwrap();
    symlink(VDMQC, folder.path("bin/vdmqc")).unwrap();
    symlink(Path::new(ROOT).join("examples"), folder.path("examples")).unwrap();
    let mut shell = command("sh", &folder.path(""));
    let path = std::env::var("PATH").unwrap();
    shell.env("PATH", format!("{}:{path}", folder.path("bin").display()));
    shell.env("TMPDIR", folder.path(""));
    shell.env("VISUAL", "vi");

    let mut terminal = Terminal::start(shell, (120, 34));
    let tape = fs::read_to_string(Path::new(ROOT).join("demo.tape")).unwrap();
    for line in tape
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'))
    {
        let (word, rest) = line.split_once(' ').unwrap_or((line, "  "));
        let quoted = &rest[1..rest.len() - 1];
        match word.split('@').next().unwrap() {
            "Output" | "Require" | "Set" | "Env" | "Hide" | "Show" | "Sleep" => {}
            "Type" => _ = terminal.press(quoted),
            "Enter" => _ = terminal.press(ENTER),
            "Escape" => _ = terminal.press(ESCAPE),
            "Right" => _ = terminal.press("\x1b[C"),
            "Wait+Screen" => {
                let pattern = Regex::new(quoted).unwrap();
                terminal.wait(line, |display| pattern.is_match(&display.text()));
            }
            _ => panic!("this test cannot play `{line}`"),
        }
    }
    terminal.see_no("Obligations");
    assert_eq!(terminal.press("exit\r").end(), 0);
}

#[test]
fn every_example_loads_cleanly_and_has_a_bug_to_find() {
    for example in fs::read_dir(Path::new(ROOT).join("examples")).unwrap() {
        let path = example.unwrap().path();
        if path.is_dir() {
            let report = Folder::new().check(&[path.to_str().unwrap()]);
            let obligations = report["obligations"].as_array().unwrap();
            assert_eq!(report["diagnostics"], serde_json::json!([]), "{path:?}");
            assert!(
                obligations.iter().any(|it| it["replay"] == "reproduced"),
                "{path:?}"
            );
        }
    }
}
