//! QuickCheck for VDM: generates a model's proof obligations and decides them.
//!
//! ```
//! use vdmqc::{Checker, Specification, Status};
//!
//! let model = "functions  first: seq of nat -> nat  first(s) == hd s;";
//! let specification = Specification::from_text("model.vdmsl", model)?;
//! let results = Checker::default().check(&specification);
//! assert_eq!(results[0].status(), Status::Failed);
//! assert_eq!(results[0].call(), Some("first([])"));
//! # Ok::<(), vdmqc::LoadError>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Load a model | [`Specification::load`], and then [`Specification::errors`] |
//! | List its obligations | [`Specification::obligations`] |
//! | Check them | [`Checker::check`], which gives a [`Conclusion`] for each |
//! | Add a way of proving them, or of choosing values | [`Strategy`] and [`Checker::with`] |
//!
//! Only [`run`] reads configuration files.

#![warn(missing_docs)]

mod accepted;
mod api;
mod check;
mod child;
mod cli;
mod config;
mod console;
mod eval;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod host;
mod live;
mod load;
mod lsp;
mod pog;
mod project;
mod prove;
mod repl;
mod report;
mod source;
mod stopwatch;
mod strategy;
mod syntax;
mod tui;
mod types;

pub use api::{Checker, Conclusion, LoadError, Specification};
pub use check::Status;
pub use cli::run;
pub use pog::{Kind, Obligation};
pub use strategy::{Answer, Bind, Context, Offer, Strategy};

/// Compiles and runs the manual's example of a strategy.
#[cfg(doctest)]
#[doc = include_str!("../docs/strategies.md")]
struct Manual;
