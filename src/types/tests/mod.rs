//! Tests of the type checker on the models in `tests/typing`, and on ones written here.

mod expectations;
mod relations;
mod trees;

use super::*;
use crate::load::{self, Loaded};

const SCOPE: ModuleId = ModuleId(0);

fn errors(loaded: &Loaded) -> Vec<&str> {
    let errors = loaded.diagnostics.iter().filter(|it| it.is_error());
    errors.map(|error| error.message.as_str()).collect()
}

/// Loads a model that has no errors.
fn sound(name: &str, text: &str) -> Loaded {
    let loaded = load::from_text(name, text);
    assert_eq!(errors(&loaded), [""; 0], "in {name}");
    loaded
}

fn function<'m>(model: &'m Model, name: &str) -> &'m Function {
    let mut functions = model.functions.iter();
    functions.find(|function| *function.name == *name).unwrap()
}
