//! Measures the dashboard on a large public model. `docs/dashboard.md` has the command.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::terminal::{Display, Terminal, dashboard};
use crate::program::Folder;

const SIZE: (u16, u16) = (200, 50);
const PRESSES: usize = 1000;
const EDITS: usize = 5;
/// A file, a function in it, and the start of that function's body.
const EDITED: (&str, &str, &str) = ("Common.vdmsl", "lookupType", "if tdefs = nil or name = nil");
const IDLE: Duration = Duration::from_secs(3);

/// A copy, since it gets edited.
fn model() -> Folder {
    let source =
        PathBuf::from(std::env::var_os("FMI3").expect("FMI3 must name the model's folder"));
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
    for theme in ["default", "dark"] {
        // With the row and the first column of the detail pane's title.
        for (size, title) in [((80, 24), (1, 34)), ((120, 40), (16, 45)), (SIZE, (20, 64))] {
            println!("{theme} at {size:?}");
            move_selection(theme, size, title);
        }
    }
}

fn move_selection(theme: &str, size: (u16, u16), (row, column): (u16, u16)) {
    let folder = model();
    let flags = ["--theme", theme, "--size", "100000", "--timeout", "60m"];
    let mut terminal = Terminal::start(dashboard(&folder, &flags), size);
    // The title names the selection, and no spinner turns in it.
    let title = |it: &Display| it.screen().contents_between(row, column, row, size.0);
    terminal.see("░");
    terminal
        .press("g")
        .wait("the top", |it| title(it).contains("DEFAULT"));
    let (mut times, mut sizes) = (Vec::new(), Vec::new());
    for _ in 0..PRESSES {
        let (before, bytes) = {
            let display = terminal.display();
            (title(&display), display.bytes.len())
        };
        let start = Instant::now();
        terminal
            .press("j")
            .wait("another selection", |it| title(it) != before);
        let display = terminal.display();
        times.push(display.updated - start);
        sizes.push(display.bytes.len() - bytes);
    }
    assert!(
        terminal.display().text().contains('░'),
        "the workers had finished"
    );
    println!("  key to frame: {}", spread(times));
    println!("  bytes for a move: {}", spread(sizes));
}

#[test]
#[ignore = "a benchmark"]
fn an_edit_and_then_idling() {
    let folder = model();
    let start = Instant::now();
    let mut terminal = Terminal::checked(dashboard(&folder, &[]), SIZE);
    println!("full check: {:.1?}", start.elapsed());
    let (file, function, body) = EDITED;
    let text = fs::read_to_string(folder.path(file)).unwrap();
    terminal.press(&format!("/{function} kind:non-zero\r"));
    let edit = |round: usize| {
        let (divisor, verdict) =
            [("1 - 1", "non-zero FAILED"), ("2 - 1", "non-zero PROVABLE")][round % 2];
        let edited = text.replace(body, &format!("let - = 1 / ({divisor}) in {body}"));
        let start = Instant::now();
        fs::write(folder.path(file), edited).unwrap();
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
