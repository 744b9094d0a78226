//! Words what the other modules found, as text or JSON. It decides nothing and prints nothing.

mod diagnostics;
mod excerpt;
mod run;
mod style;

pub use diagnostics::{diagnostics, typecheck};
pub use run::{stop, value};
pub use style::{Page, visible};
