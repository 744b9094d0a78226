//! The progress bar of `check`, which needs a terminal as the dashboard does.

use super::terminal::{Terminal, dashboard};
use super::{SHOP, model};

/// All that was written, and what is left on the screen.
fn checked_on(kind: &str) -> (String, String) {
    let folder = model(SHOP);
    let mut check = dashboard(&folder, &["check"]);
    check.env("TERM", kind);
    let mut terminal = Terminal::start(check, (100, 100));
    assert_eq!(terminal.end(), 1);
    let display = terminal.display();
    (
        String::from_utf8_lossy(&display.bytes).into(),
        display.text(),
    )
}

#[test]
fn a_terminal_shows_a_bar_that_is_gone_by_the_report() {
    let (written, screen) = checked_on("xterm-256color");
    assert!(written.contains("Checking ░"), "{written:?}");
    assert!(screen.starts_with("FAILED #1"), "{screen}");
    assert!(!screen.contains("Checking"), "{screen}");
}

#[test]
fn there_is_no_bar_in_a_log() {
    assert!(!checked_on("dumb").0.contains("Checking"));
    let piped = model(SHOP).run(&["check"]);
    assert!(piped.err.is_empty() && !piped.out.contains("Checking"));
}
