//! Extreme input, under a cap on memory and processor time: `docs/limits.md`.

mod files;
mod runs;
mod text;

use std::process::Command;

use serde_json::Value;

use crate::program::{Folder, Ran, command, rows, run};

/// Far more than a debug build needs, and far less than work that grew faster than its job would.
const CPU_SECONDS: u32 = 120;
/// Address space. Two stacks and the allocator reserve 2 GB of it at the start.
const MEGABYTES: u32 = 3072;
/// Leaves room for one stack, and not for a second or for a gigabyte of input.
const ONE_STACK: &str = "ulimit -v 1000000";

/// Runs the program after some shell commands. Going over a cap shows as a crash.
fn capped_after(setup: &str, folder: &Folder, arguments: &[&str]) -> Ran {
    let program = command(&folder.path(""));
    let kilobytes = MEGABYTES << 10;
    let script =
        format!("set -e; ulimit -t {CPU_SECONDS}; ulimit -v {kilobytes}; {setup}\nexec \"$@\"");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, "sh"]).arg(program.get_program());
    for (name, value) in program.get_envs() {
        match value {
            Some(value) => shell.env(name, value),
            None => shell.env_remove(name),
        };
    }
    run(shell.args(arguments).current_dir(folder.path("")))
}

fn capped(folder: &Folder, arguments: &[&str]) -> Ran {
    capped_after("", folder, arguments)
}

/// Classes make it VDM++.
fn model(text: &str) -> Folder {
    Folder::new().with("a.vdm", text)
}

/// The JSON report of a check that no clock cuts short.
fn report(text: &str) -> Value {
    let flags = ["--format", "json", "--jobs", "1", "--timeout", "60m"];
    capped(&model(text), &[&["check"], &flags[..]].concat()).json()
}

/// Each obligation's definition and status.
fn verdicts(text: &str) -> Vec<String> {
    rows(&report(text)["obligations"], &["definition", "status"])
}

/// The model's first error starts so.
#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let ran = capped(&model(text), &["typecheck"]);
    let first = ran.out.lines().find_map(|it| it.strip_prefix("error: "));
    assert!(
        ran.code == 2 && first.is_some_and(|it| it.starts_with(cause)),
        "{first:?} for {text:.200}"
    );
}

fn function(body: &str) -> String {
    format!("functions f: int -> int f(x) == {body};\n")
}

fn operation(body: &str) -> String {
    let state = "state S of v: int  w: seq of int init s == s = mk_S(0, []) end";
    format!("{state}\noperations f: int ==> int f(x) == ({body});\n")
}

/// Some numbered parts, each on a line.
fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| part(at) + "\n").collect()
}
