//! QuickCheck for VDM: generates a model's proof obligations and decides them.
#![allow(dead_code, unused_imports)]

mod eval;
mod source;
mod syntax;
mod types;
