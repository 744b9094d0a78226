//! Proves obligations. Nothing here runs the model.

pub mod measure;
pub mod rules;
pub mod smt;
#[cfg(test)]
mod tests;
