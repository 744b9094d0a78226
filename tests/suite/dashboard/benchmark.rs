//! Measures the dashboard on a large public model. `docs/dashboard.md` has the command.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use super::terminal::{Terminal, dashboard};
use crate::program::Folder;

const MODEL: &str = "../shared/examples/VDM-SL/FMI3";
const SIZE: (u16, u16) = (200, 50);
const PRESSES: usize = 1000;
const EDITS: usize = 11;
const IDLE: Duration = Duration::from_secs(3);

/// A copy, since it gets edited.
fn model() -> Folder {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(MODEL);
    let files = walkdir::WalkDir::new(&source)
        .into_iter()
        .map(Result::unwrap);
    files
        .filter(|it| it.file_type().is_file())
        .fold(Folder::new(), |folder, file| {
            let name = file.path().strip_prefix(&source).unwrap().to_str().unwrap();
            folder.with(name, fs::read(file.path()).unwrap())
        })
}

fn spread<T: Ord + Copy + std::fmt::Debug>(mut samples: Vec<T>) -> String {
    samples.sort();
    let at = |percent: usize| samples[(samples.len() - 1) * percent / 100];
    format!(
        "median {:.1?}, 99th percentile {:.1?}, most {:.1?}",
        at(50),
        at(99),
        at(100)
    )
}

#[test]
#[ignore = "a benchmark"]
fn keys_while_all_workers_are_busy() {
    let folder = model();
    let flags = ["--theme", "dark", "--size", "1000000", "--timeout", "60m"];
    let mut terminal = Terminal::start(dashboard(&folder, &flags), SIZE);
    terminal.see("checking");
    terminal.press("g");
    let (mut times, mut sizes) = (Vec::new(), Vec::new());
    // The detail pane's title names the selection, and no spinner turns in it.
    let title = |it: &super::terminal::Display| it.screen().contents_between(20, 64, 20, 199);
    terminal.press("G").press("g").see("▾");
    for press in 0..PRESSES {
        let (before, bytes) = {
            let display = terminal.display();
            (title(&display), display.bytes.len())
        };
        let start = Instant::now();
        terminal.press(if press < PRESSES / 2 { "j" } else { "k" });
        terminal.wait("another selection", |it| title(it) != before);
        let display = terminal.display();
        times.push(display.updated - start);
        sizes.push(display.bytes.len() - bytes);
    }
    assert!(
        terminal.display().text().contains('░'),
        "the workers had finished"
    );
    println!("key to frame: {}", spread(times));
    println!("bytes for a move: {}", spread(sizes));
}

#[test]
#[ignore = "a benchmark"]
fn an_edit_and_then_idling() {
    let added =
        |divisor| format!("functions\n  edited: nat -> real\n  edited(n) == 1 / {divisor};");
    let folder = model().with("edited.vdmsl", added("(n + 1)"));
    let start = Instant::now();
    let mut terminal = Terminal::checked(dashboard(&folder, &[]), SIZE);
    println!("full check: {:.1?}", start.elapsed());
    terminal
        .press("/edited kind:non-zero\r")
        .see("non-zero in edited");
    let edit = |round: usize| {
        let (divisor, verdict) =
            [("n", "non-zero FAILED"), ("(n + 1)", "non-zero PROVABLE")][round % 2];
        let start = Instant::now();
        fs::write(folder.path("edited.vdmsl"), added(divisor)).unwrap();
        terminal.see(verdict);
        let time = start.elapsed();
        terminal.see("saved: ");
        time
    };
    println!(
        "save to verdict: {}",
        spread((0..EDITS).map(edit).collect())
    );

    let usage = || {
        let stat = fs::read_to_string(format!("/proc/{}/stat", terminal.process_id())).unwrap();
        let ticks = stat
            .split(' ')
            .skip(13)
            .take(2)
            .map(|it| it.parse::<usize>().unwrap());
        (terminal.display().bytes.len(), ticks.sum::<usize>())
    };
    std::thread::sleep(IDLE);
    let before = usage();
    std::thread::sleep(IDLE);
    let (bytes, ticks) = (usage().0 - before.0, usage().1 - before.1);
    println!("idle for {IDLE:?}: {bytes} bytes, {ticks} clock ticks");
}
