//! Sizes, themes, key bindings, and text that a terminal could mistake.

use vt100::Color;

use super::terminal::{Terminal, dashboard};
use super::{SHOP, model};

const CONFIG: &str = ".config/vdmqc/config.toml";

#[test]
fn every_view_is_sound_at_any_size() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    for (keys, sign) in [
        ("n", "perItem"),
        ("?", "Keys"),
        ("?o", "Options"),
        ("od", "Step 1"),
        ("x値", "Evaluate"),
    ] {
        terminal.press(keys).see(sign);
        for (columns, rows) in [
            (2, 2),
            (7, 3),
            (20, 5),
            (59, 40),
            (300, 4),
            (60, 16),
            (200, 50),
        ] {
            let before = terminal.display().frames;
            terminal
                .resize(columns, rows)
                .wait("a new frame", |it| it.frames > before);
        }
        terminal.resize(100, 30).wait("the old size", |it| {
            it.text()
                .lines()
                .nth(28)
                .is_some_and(|row| row.starts_with('╰') && row.ends_with('╯'))
        });
    }
    assert_eq!(terminal.press("\x03").end(), 0);
}

#[test]
fn a_pane_can_be_zoomed_and_a_small_screen_shows_one() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.press("\tz").see_no("Obligations");
    terminal.see("Counterexample");
    terminal.press("z").see("Obligations");
    terminal.resize(50, 20).see_no("Obligations");
    terminal.press("\t").see("model.vdmsl:8");
}

#[test]
fn wide_characters_line_up_and_control_characters_are_only_shown() {
    let folder =
        model("functions\n  平均: nat -> real -- \x1b]0;x\x07\x1b[2J\n  平均(人数) ==\t1 / 人数;");
    let terminal = Terminal::open(&folder);
    terminal.see("␛]0;x␇␛[2J");
    terminal.see("人数 nat 0");
    let display = terminal.display();
    for row in 1..29 {
        let edge = display.screen().cell(row, 99).unwrap().contents();
        assert!(
            "│┃╮╯".contains(edge) && !edge.is_empty(),
            "{}",
            display.text()
        );
    }
    assert!(!display.bytes.contains(&7));
}

#[test]
fn no_color_and_ascii_leave_only_plain_text() {
    let folder = model(SHOP);
    let mut command = dashboard(&folder, &["model.vdmsl", "--ascii", "--no-mouse"]);
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::checked(command, (100, 30));
    terminal.see("x 3 failed + 2 provable");
    assert!(terminal.cell("1 non-zero").inverse());
    terminal.press("ndb").see("Step 1 of");
    let display = terminal.display();
    assert!(display.bytes.is_ascii());
    assert!(!display.text().contains("? ?"));
    assert_eq!(
        display.screen().mouse_protocol_mode(),
        vt100::MouseProtocolMode::None
    );
    let written = String::from_utf8_lossy(&display.bytes);
    assert!(!written.contains("38;") && !written.contains("48;"));
}

#[test]
fn a_user_adds_a_theme_and_rebinds_keys() {
    let folder = model(SHOP)
        .with(
            CONFIG,
            "theme = 'mine'\n[keys]\nnext-failure = ['f8', 'J']\nquit = 'Q'",
        )
        .with(
            ".config/vdmqc/themes/mine.toml",
            "inherits = 'light'\npalette.bad = '#010203'",
        );
    let mut terminal = Terminal::open(&folder);
    assert_eq!(terminal.cell("3 failed").fgcolor(), Color::Rgb(1, 2, 3));
    assert_eq!(
        terminal.cell("3 failed").bgcolor(),
        Color::Rgb(0xfb, 0xfa, 0xf7)
    );
    terminal.see("f8 next failure");
    terminal.press("qJ").see("in perItem");
    assert_eq!(terminal.press("Q").end(), 0);
}

#[test]
fn a_mistake_in_the_configuration_names_its_line() {
    let folder = model(SHOP).with(CONFIG, "theme = 'drak'\n\n[keys]\nqiut = 'Q'\nzoom = 'zz'");
    let mut terminal = Terminal::checked(dashboard(&folder, &["model.vdmsl"]), (200, 30));
    terminal.see("config.toml:1: there is no theme `drak`");
    terminal.see("config.toml:4: there is no action `qiut`; did you mean `quit`?");
    terminal.see("config.toml:5: `zz` is not a key");
    assert_eq!(terminal.press("q").end(), 0);
}

#[test]
fn one_file_holds_the_looks_and_the_checking() {
    let folder = model(SHOP)
        .with(CONFIG, "[keys]\nquit = \"Z\"")
        .with(
            ".config/vdmqc/vdmqc.toml",
            "ascii = true\nstrategies = [\"trivial\"]",
        )
        .with(".vscode/quickcheck.json", r#"{"config": {"timeout": 20}}"#);
    let mut terminal = Terminal::open(&folder);
    let screen = terminal.see("the timeout 20 is read as seconds");
    assert!(
        screen.is_ascii() && screen.contains("MAYBE") && !screen.contains("FAILED"),
        "{screen}"
    );
    assert_eq!(terminal.press("Z").end(), 0);
}
