//! Tests of the generator: against real runs of random operations, and of its text.

mod falsifier;
mod models;
mod runs;
mod text;

use super::*;
use crate::eval::STACK_BYTES;
use crate::load;

fn with_large_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    if let Err(panic) = thread.spawn(test).unwrap().join() {
        std::panic::resume_unwind(panic);
    }
}

fn obligations_of(name: &str, text: &str) -> Obligations {
    let loaded = load::from_text(name, text);
    let errors = Vec::from_iter(loaded.diagnostics.iter().filter(|it| it.is_error()));
    assert!(errors.is_empty(), "{text}\n{errors:#?}");
    generate(loaded.model)
}
