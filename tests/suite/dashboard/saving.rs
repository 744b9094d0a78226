//! What a save does.

use std::fs;

use super::terminal::{Terminal, dashboard};
use super::{SHOP, model};
use crate::program::Folder;

fn save_by_rename(folder: &Folder, text: &str) {
    fs::write(folder.path(".draft"), text).unwrap();
    fs::rename(folder.path(".draft"), folder.path("model.vdmsl")).unwrap();
}

fn mended() -> String {
    SHOP.replace("total / people;", "total / people\n  pre people <> 0;")
}

#[test]
fn a_save_rechecks_and_keeps_the_selection_filter_and_folds() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.press("/!first\rhG").see("map apply in lookup");
    let longer = mended().replace(
        "  first:",
        "  zero: nat -> real\n  zero(n) == 1 / n;\n  first:",
    );
    save_by_rename(&folder, &longer);
    terminal.see("saved: fixed 1, broke 1");
    for kept in ["map apply in lookup", "/!first", "▸ share ✓"] {
        terminal.see(kept);
    }
    fs::write(folder.path("model.vdmsl"), mended()).unwrap();
    terminal.see("saved: fixed 1, broke 0");
}

#[test]
fn polling_finds_a_save_and_a_new_file() {
    let folder = model(SHOP);
    let terminal = Terminal::checked(dashboard(&folder, &["--poll"]), (100, 30));
    save_by_rename(&folder, &mended());
    terminal.see("saved: fixed 1, broke 0");
    let _folder = folder.with(
        "more/new.vdmsl",
        "functions new: nat -> real new(n) == 1 / n",
    );
    terminal.see("saved: fixed 0, broke 1");
}

#[test]
fn a_syntax_error_leaves_the_last_results_marked_stale() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.press("G").see("map apply in lookup");
    save_by_rename(&folder, &SHOP.replace("total / people", "total / (people"));
    for shown in [
        "results are stale",
        "1 error",
        "✗ 3 failed",
        "total / (people",
        "^ ",
    ] {
        terminal.see(shown);
    }
    save_by_rename(&folder, &mended());
    terminal.see("saved: fixed 1, broke 0");
    terminal.see("map apply in lookup");
}

#[test]
fn a_file_that_goes_missing_is_reported_until_it_is_back() {
    let folder = model(SHOP);
    let terminal = Terminal::open(&folder);
    fs::remove_file(folder.path("model.vdmsl")).unwrap();
    terminal.see("results are stale");
    save_by_rename(&folder, SHOP);
    terminal.see(" done\n");
}

#[test]
fn the_editor_gets_the_line_and_the_keyboard() {
    let script = "echo \"editing $1 $2 ${3##*/}\"; read -r text; echo \"$text\" > \"$3\"";
    let folder = model(SHOP).with("my editor", script);
    let mut command = dashboard(&folder, &["model.vdmsl"]);
    command.env("VISUAL", "sh 'my editor' --wait");
    command.env("EDITOR", "false");
    let mut terminal = Terminal::checked(command, (100, 30));
    terminal.press("e").see("editing --wait +8 model.vdmsl");
    assert!(terminal.is_sound());
    terminal.press("values quiet = 1\r").see("fixed 3, broke 0");
    assert_eq!(terminal.press("q").end(), 0);
}

#[test]
fn an_editor_that_cannot_start_is_named() {
    let folder = model(SHOP);
    let mut command = dashboard(&folder, &["model.vdmsl"]);
    command.env("EDITOR", "./no-such-editor");
    let mut terminal = Terminal::checked(command, (100, 30));
    terminal.press("e").see("cannot start `./no-such-editor`");
    terminal.press("n").see("in perItem");
}

#[test]
fn a_save_of_the_file_of_values_rechecks() {
    let text = "functions f: nat -> real f(n) == 1 / (n * n - 5929);";
    let folder = model(text).with("data/values", "n: nat = {1}");
    let flags = [
        "--strategy",
        "fixed",
        "--size",
        "3",
        "--fixed-file",
        "data/values",
    ];
    let terminal = Terminal::checked(dashboard(&folder, &flags), (100, 30));
    fs::write(folder.path("data/values"), "n: nat = {77}").unwrap();
    terminal.see("✗ 1 failed");
    fs::write(folder.path("data/values"), "n: nat = {-100}").unwrap();
    terminal.see("values:1: `-100` is not a value");
    terminal.see_no("✗ 1 failed");
}
