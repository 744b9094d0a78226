//! Words what the other modules found, as text or JSON. It decides nothing and prints nothing.

mod diagnostics;
mod excerpt;
mod style;

pub use diagnostics::{diagnostics, typecheck};
pub use style::{Page, visible};
