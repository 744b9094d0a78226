//! QuickCheck for VDM: generates a model's proof obligations and decides them.
#![allow(dead_code, unused_imports)]

mod accepted;
mod check;
mod cli;
mod eval;
mod host;
mod load;
mod pog;
mod project;
mod report;
mod source;
mod strategy;
mod syntax;
mod tui;
mod types;

pub use cli::run;
