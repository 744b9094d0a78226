//! Tests of the real binary, a module for each topic.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod accepted;
mod advice;
mod architecture;
mod bad_input;
mod ci;
mod commands;
mod configuration;
mod corpus;
mod damage;
#[cfg(unix)]
mod dashboard;
#[cfg(unix)]
mod editors;
mod file_forms;
mod installing;
mod libraries;
mod library;
#[cfg(target_os = "linux")]
mod limits;
mod program;
mod projects;
mod repl;
mod solvers;
#[cfg(unix)]
mod strategies;
mod verdicts;
