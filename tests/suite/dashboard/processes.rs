//! However the dashboard ends or pauses, the terminal is sound and no process is left.

use std::fs;
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use super::terminal::{Terminal, VDMQC, command, dashboard};
use super::{SHOP, model};
use crate::program::{Folder, run};

fn pid(number: u32) -> Pid {
    Pid::from_raw(number as i32).unwrap()
}

#[test]
fn a_signal_or_ctrl_c_ends_it_cleanly() {
    let folder = model(SHOP);
    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let mut terminal = Terminal::open(&folder);
        assert!(!terminal.is_sound());
        kill_process(pid(terminal.process_id()), signal).unwrap();
        assert_eq!(terminal.end(), 0);
    }
    assert_eq!(Terminal::open(&folder).press("/ab\x03").end(), 0);
}

#[test]
fn a_signal_ends_the_editor_too() {
    let folder = model(SHOP).with("editor", "echo \"process $$ waits\"; read -r text");
    let mut command = dashboard(&folder, &["model.vdmsl"]);
    command.env("EDITOR", "sh editor");
    let mut terminal = Terminal::checked(command, (100, 30));
    let screen = terminal.press("e").see(" waits");
    let editor = screen.split(' ').nth(1).unwrap().parse().unwrap();
    kill_process(pid(terminal.process_id()), Signal::TERM).unwrap();
    assert_eq!(terminal.end(), 0);
    assert!(test_kill_process(pid(editor)).is_err());
}

#[test]
fn ctrl_z_gives_the_shell_a_sound_terminal_and_fg_takes_it_back() {
    let folder = model(SHOP);
    let mut shell = command("sh", &folder.path(""));
    shell.arg("-i");
    shell.env("PS1", "ready> ");
    shell.env("VDMQC", VDMQC);
    let mut terminal = Terminal::start(shell, (100, 30));
    terminal.see("ready>");
    terminal.press("\"$VDMQC\" model.vdmsl\r").see(" done\n");
    terminal.press("\x1a").see("Stopped");
    assert!(!terminal.display().screen().alternate_screen());
    terminal.press("fg\r").see("Obligations");
    terminal.press("n").see("in perItem");
    terminal.press("q").see_no("Obligations");
    assert_eq!(terminal.press("exit\r").end(), 0);
}

#[test]
fn a_model_that_cannot_be_read_is_reported_on_a_sound_terminal() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(dashboard(&folder, &["absent.vdmsl"]), (100, 30));
    assert_eq!(terminal.end(), 2);
    terminal.see("absent.vdmsl");
}

#[test]
fn an_idle_dashboard_writes_nothing() {
    let folder = model(SHOP);
    let mut terminal = Terminal::open(&folder);
    terminal.see_colours();
    terminal.see("Because");
    let before = terminal.display().bytes.len();
    // Another whole session passes meanwhile, and reads the same files.
    assert_eq!(Terminal::open(&folder).press("q").end(), 0);
    terminal.press("\x1b[<2;5;5M").press("q").end();
    let written = String::from_utf8_lossy(&terminal.display().bytes[before..]).into_owned();
    assert!(written.starts_with("\x1b[?1006l"), "{written:?}");
}

#[test]
fn quitting_ends_a_solver_that_is_at_work() {
    let script = "#!/bin/sh\necho $$ > started\nexec sleep 600";
    let folder = model(SHOP).with("bin/script", script);
    // A file that this process has just written may still be open in a child of another test.
    let prepare = "cp bin/script bin/z3 && chmod +x bin/z3 && mkfifo started";
    run(Command::new("sh")
        .args(["-c", prepare])
        .current_dir(folder.path("")));
    let flags = [
        "model.vdmsl",
        "--strategy",
        "smt",
        "--jobs",
        "1",
        "--timeout",
        "60m",
    ];
    let mut command = dashboard(&folder, &flags);
    command.env("VDMQC_SOLVER", "z3");
    command.env(
        "PATH",
        format!("{}:/usr/bin:/bin", folder.path("bin").display()),
    );
    let mut terminal = Terminal::start(command, (100, 30));
    terminal.see("c cancel");
    let solver = fs::read_to_string(folder.path("started")).unwrap();
    assert_eq!(terminal.press("q").end(), 0);
    assert!(test_kill_process(pid(solver.trim().parse().unwrap())).is_err());
}
