//! Generates proof obligations.

mod effects;
mod fingerprint;
pub mod formula;
mod identity;
mod kind;
mod obligation;
mod symbolic;
#[cfg(test)]
mod tests;
mod text;
mod totality;

use std::sync::Arc;

pub use effects::{Callee, Chain, Effects};
pub use fingerprint::Fingerprint;
pub use identity::{Identity, digest, one_line};
pub use kind::Kind;
pub use obligation::*;
pub use symbolic::mentions;
pub use text::Writer;

use crate::types::Model;

/// All obligations of a model.
pub fn generate(model: Arc<Model>) -> Obligations {
    let effects = Effects::new(&model);
    let mut drafts = symbolic::drafts(&model, &effects);
    let mut order = Vec::from_iter(0..drafts.len());
    order.sort_by_key(|&at| {
        let site = drafts[at].obligation.site;
        (!drafts[at].is_listed, site.file, site.start)
    });
    for (index, at) in order.into_iter().enumerate() {
        drafts[at].obligation.index = index;
    }
    totality::link(&model, &effects, &mut drafts);
    let listed = drafts.iter().filter(|draft| draft.is_listed).count();
    let mut all: Vec<Obligation> = drafts.into_iter().map(|draft| draft.obligation).collect();
    all.sort_by_key(|obligation| obligation.index);
    Obligations {
        model,
        all,
        listed,
        effects,
    }
}
