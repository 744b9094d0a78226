//! Drives the dashboard in a pseudo-terminal. Tests wait for screens, and never sleep.

mod accepting;
mod benchmark;
mod debugging;
mod demo;
mod looks;
mod picture;
mod processes;
mod progress;
mod saving;
pub mod terminal;
mod triage;

use crate::program::Folder;

/// Three of its obligations fail, each on the smallest values.
const SHOP: &str = "\
types
  Line :: price : nat
          count : nat;

functions
  share: nat * nat -> real
  share(total, people) ==
    total / people;

  first: seq of Line -> Line
  first(lines) ==
    hd lines
  pre lines <> [];

  perItem: Line -> real
  perItem(line) ==
    let items = line.count
    in share(line.price, 1) / items;

  lookup: map nat to nat * nat -> nat
  lookup(prices, code) ==
    prices(code);
";

fn model(text: &str) -> Folder {
    Folder::new().with("model.vdmsl", text)
}

/// A screen without its timings.
fn steady(screen: &str) -> String {
    let timing = regex::Regex::new(r"[\d.]+ m?s +").unwrap();
    let blank = |found: &regex::Captures| format!("{:1$}", "… ms", found[0].len());
    timing.replace_all(screen, blank).into()
}
