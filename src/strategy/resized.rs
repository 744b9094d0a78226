//! Runs a strategy with a size of its own, in place of the one that all share.

use std::sync::Arc;

use super::{Answer, Bind, Context, Strategy};
use crate::pog::Obligation;

pub struct Resized {
    pub strategy: Arc<dyn Strategy>,
    pub size: usize,
}

impl Strategy for Resized {
    fn name(&self) -> &str {
        self.strategy.name()
    }

    fn is_slow(&self) -> bool {
        self.strategy.is_slow()
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        with_size(context, self.size, |context| {
            self.strategy.answer(obligation, binds, context)
        })
    }
}

/// Does some work with another size, and a fresh budget to match.
pub(super) fn with_size<T>(
    context: &mut Context,
    size: usize,
    work: impl FnOnce(&mut Context) -> T,
) -> T {
    let usual = std::mem::replace(&mut context.effort.size, size);
    context.renew();
    let result = work(context);
    context.effort.size = usual;
    result
}
