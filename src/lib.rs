//! QuickCheck for VDM: generates a model's proof obligations and decides them.
#![allow(dead_code, unused_imports)]

mod check;
mod eval;
mod pog;
mod source;
mod syntax;
mod types;
