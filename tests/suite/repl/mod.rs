//! The paper's command line, and the same choices as flags of `check`.

mod debugger;
mod flags;
mod options;
mod paper;
#[cfg(unix)]
mod prompt;
mod scripts;
mod values;

use std::fs::{self, File};

use regex::Regex;

use crate::program::{Folder, Ran, command, run};

/// Its obligations: 1 FAILED, 2 PROVABLE and 3 MAYBE in `A`; 4 FAILED in `B`.
const MODULES: &str = "\
module A
exports all
definitions
functions
  ratio: int * int -> real
  ratio(a, b) == a / b;

  safe: int -> real
  safe(a) == if a <> 0 then 1 / a else 0;

  cubes: nat1 * nat1 * nat1 -> real
  cubes(a, b, c) == 1 / (a * a * a + b * b * b - c * c * c);
end A

module B
exports all
definitions
functions
  first: seq of nat -> nat
  first(s) == hd s;
end B
";

fn model(text: &str) -> Folder {
    Folder::new().with("test.vdmsl", text)
}

/// Pipes lines into the REPL. All times read `0.0s`.
fn script(folder: &Folder, lines: impl AsRef<[u8]>) -> Ran {
    fs::write(folder.path("script"), lines).unwrap();
    let input = File::open(folder.path("script")).unwrap();
    timeless(run(command(&folder.path("")).arg("repl").stdin(input)))
}

/// Runs the program with the words of a line.
fn shell(folder: &Folder, line: &str) -> Ran {
    timeless(folder.run(&Vec::from_iter(line.split_whitespace())))
}

fn timeless(ran: Ran) -> Ran {
    let time = Regex::new(r" in \d+\.\d{1,3}s").unwrap();
    Ran {
        out: time.replace_all(&ran.out, " in 0.0s").into(),
        ..ran
    }
}

/// The number and status of each result, as in `1 FAILED, 2 MAYBE`.
fn statuses(ran: &Ran) -> String {
    let line = Regex::new(r"(?m)^PO #(\d+), ([A-Z]+)").unwrap();
    let results = line.captures_iter(&ran.out);
    Vec::from_iter(results.map(|it| format!("{} {}", &it[1], &it[2]))).join(", ")
}

#[track_caller]
fn assert_refused(ran: &Ran, message: &str) {
    assert!(
        ran.code == 2 && ran.err.contains(message),
        "expected `{message}`:\n{}",
        ran.transcript()
    );
}
