//! The REPL in a pseudo-terminal: editing, history, completion and Ctrl-C.

use super::{MODULES, model};
use crate::dashboard::terminal::{ENTER, Terminal, UP, VDMQC, command, dashboard};
use crate::program::Folder;

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const CTRL_U: &str = "\x15";
const LEFT: &str = "\x1b[D";

fn open(folder: &Folder, arguments: &[&str], prompt: &str) -> Terminal {
    let mut command = dashboard(folder, arguments);
    command.env("XDG_STATE_HOME", folder.path(".state"));
    let terminal = Terminal::start(command, (100, 60));
    see_prompt(&terminal, "", prompt);
    terminal
}

/// Waits for some text and then a last line, since keys that come before a prompt are not edited.
#[track_caller]
fn see_prompt(terminal: &Terminal, text: &str, last: &str) {
    terminal.wait(&format!("`{text}` and then `{last}`"), |display| {
        let screen = display.text();
        screen.contains(text) && screen.trim_end().lines().next_back() == Some(last)
    });
}

#[track_caller]
fn ask(terminal: &mut Terminal, keys: &str, answer: &str, prompt: &str) {
    see_prompt(terminal.press(keys).press(ENTER), answer, prompt);
}

#[test]
fn lines_can_be_edited_and_recalled_in_a_later_session() {
    let folder = model(MODULES);
    let mut terminal = open(&folder, &["repl"], ">");
    terminal.see("4 obligations · default A");
    ask(&mut terminal, &format!("print 1 + 3{LEFT}2"), "= 24", ">");
    ask(&mut terminal, &format!("{UP}0"), "= 231", ">");
    ask(&mut terminal, "nonsense", "no command", ">");
    assert_eq!(terminal.press(CTRL_D).end(), 0);

    let mut terminal = open(&folder, &["repl"], ">");
    ask(&mut terminal, &format!("{UP}{UP}"), "= 231", ">");
    assert_eq!(terminal.press("quit\r").end(), 0);
}

#[test]
fn tab_completes_commands_options_names_and_files() {
    let folder = model(MODULES).with("values.txt", "");
    let mut terminal = open(&folder, &["repl"], ">");
    for (typed, completed) in [
        ("rel", "reload"),
        ("qc -fin", "qc -finite:size"),
        ("qc -s tr", "qc -s trivial"),
        ("qc -i F", "qc -i FAILED"),
        ("qc -q cu", "qc -q cubes"),
        ("qc -fixed:file val", "qc -fixed:file values.txt"),
        ("p 1+sa", "p 1+safe"),
        ("p B`f", "p B`first"),
    ] {
        terminal.press(CTRL_U).press(typed).press("\t");
        see_prompt(&terminal, "", &format!("> {completed}"));
    }
}

#[test]
fn qr_stops_at_the_debugger_s_prompt() {
    let folder = model(MODULES);
    let mut terminal = open(&folder, &["repl"], ">");
    ask(&mut terminal, "qc 4", "PO #4, FAILED", ">");
    ask(&mut terminal, "qr 4", "=> print first([])", "MainThread>");
    ask(&mut terminal, "loc\t", "s: seq of nat = []", "MainThread>");
    ask(&mut terminal, "continue", "", ">");

    let mut terminal = open(&folder, &["qr", "1"], "MainThread>");
    ask(&mut terminal, "p b + 41", "= 41", "MainThread>");
    assert_eq!(terminal.press(CTRL_D).end(), 1);
}

#[test]
fn ctrl_c_ends_a_command_and_not_the_session() {
    let spin = "operations  spin: () ==> ()  spin() == (IO`println(6 * 7); while true do skip);";
    let text = MODULES.replacen("exports", "imports from IO all exports", 1);
    let folder = model(&text.replace("end A", &format!("{spin}\nend A")));
    let mut terminal = open(&folder, &["repl"], ">");
    see_prompt(terminal.press("half a line"), "", "> half a line");
    see_prompt(terminal.press(CTRL_C), "", ">");

    terminal.press("print spin()\r").see("42\n");
    see_prompt(terminal.press(CTRL_C), "Cancelled\n", ">");

    terminal
        .press("qc -q -t 600 -s fixed -fixed:size 50000 1 3\r")
        .see("PO #1, FAILED");
    see_prompt(
        terminal.press(CTRL_C),
        "Cancelled, with 1 obligation left",
        ">",
    );
    ask(&mut terminal, "qr 1", "=> print ratio", "MainThread>");
}

#[test]
fn the_dashboard_does_not_open_on_a_faulty_file_of_values() {
    let folder = model(MODULES).with("values", "\na: int = {true}");
    let mut terminal = Terminal::start(dashboard(&folder, &["--fixed-file", "values"]), (100, 30));
    terminal.see("values:2:10");
    assert_eq!(terminal.end(), 2);
}

#[test]
fn each_line_of_a_paste_is_a_command() {
    let folder = model(MODULES);
    let mut terminal = open(&folder, &["repl"], ">");
    let bracketed = "\x1b[200~p 10 + 1\r-- a comment\rp 20 + 2\x1b[201~";
    ask(&mut terminal, bracketed, "= 11\n= 22", ">");
    ask(&mut terminal, "p 30 + 3\rp 40 + 4\rp 50 + 5", "= 55", ">");
    terminal.see("= 33");
    terminal.see("= 44");
}

#[test]
fn redirected_output_holds_no_prompt() {
    for name in ["xterm", "dumb"] {
        let folder = model(MODULES);
        let mut shell = command("sh", &folder.path(""));
        shell.env("XDG_STATE_HOME", folder.path(".state"));
        shell.env("TERM", name);
        shell.args(["-c", "\"$0\" repl > out.txt", VDMQC]);
        let mut terminal = Terminal::start(shell, (100, 30));
        if name != "dumb" {
            see_prompt(&terminal, "", ">");
        }
        assert_eq!(terminal.press("p 6 * 7\rquit\r").end(), 0);
        let out = std::fs::read_to_string(folder.path("out.txt")).unwrap();
        assert!(
            out.ends_with("= 42\n") && !out.contains(['>', '\x1b']),
            "{out:?}"
        );
    }
}
