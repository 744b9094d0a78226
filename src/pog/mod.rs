//! Generates proof obligations.

mod kind;
mod obligation;

use std::sync::Arc;

pub use kind::Kind;
pub use obligation::*;

use crate::types::Model;

/// All obligations of a model.
pub fn generate(model: Arc<Model>) -> Obligations {
    Obligations {
        model,
        all: Vec::new(),
        listed: 0,
    }
}

impl Obligation {
    /// As valid VDM, a line for each step, indented by nesting. The last line is the goal.
    pub fn lines(&self, _model: &Model) -> Vec<String> {
        Vec::new()
    }

    /// As valid VDM on one line.
    pub fn text(&self, model: &Model) -> String {
        let lines = self.lines(model);
        let parts: Vec<&str> = lines.iter().map(|line| line.trim_start()).collect();
        parts.join(" ")
    }
}
