//! Accepting a failure from the dashboard.

use std::fs;

use super::terminal::Terminal;
use super::{SHOP, model};

#[test]
fn a_failure_is_accepted_with_a_note_and_taken_back() {
    let own = "# Agreed at the review.\nversion = 1 # keep\n";
    let folder = model(SHOP).with("vdmqc-accepted.toml", own);
    let file = || fs::read_to_string(folder.path("vdmqc-accepted.toml")).unwrap();
    let mut terminal = Terminal::open(&folder);
    terminal
        .press("aNobody \"shares\" with no one\r")
        .see("= 1 accepted");
    terminal.see("✗ 2 failed");
    terminal.see("Note Nobody \"shares\" with no one");
    insta::assert_snapshot!(file());
    terminal.press("a").see("✗ 3 failed");
    assert_eq!(file(), own);
}

#[test]
fn a_broken_file_is_reported_and_left_alone() {
    let own = "version = 1\n[[accepted]\n";
    let folder = model(SHOP).with("vdmqc-accepted.toml", own);
    let mut terminal = Terminal::open(&folder);
    terminal.see("vdmqc-accepted.toml:2: ");
    terminal.press("a").see("Accept, because");
    terminal.press("\r").see("vdmqc-accepted.toml:2: ");
    assert_eq!(
        fs::read_to_string(folder.path("vdmqc-accepted.toml")).unwrap(),
        own
    );
}
