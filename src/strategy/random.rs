//! `random`: values from a seeded generator, near zero at first and then further out.

use fastrand::Rng;

use super::{Answer, Bind, Context, Strategy, fixed};
use crate::eval::Value;
use crate::pog::Obligation;

pub struct Random;

impl Strategy for Random {
    fn name(&self) -> &str {
        "random"
    }

    fn answer(&self, _: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        let count = context.size().saturating_mul(5);
        if context.needs_objects(binds) {
            // The seed 0 is `fixed`'s own.
            fixed::with_objects(context, !context.seed(), count);
            return Answer::Pass;
        }
        let mut rng = Rng::with_seed(context.seed());
        for round in 0..if binds.is_empty() { 1 } else { count } {
            if !context.goes_on() {
                break;
            }
            context.evaluator.reset(context.effort.total_steps(), &[]);
            let draw = |bind: &Bind| {
                context
                    .evaluator
                    .random(&bind.ty, &mut rng, 2 + round / 5)
                    .ok()
                    .flatten()
            };
            let values: Option<Vec<Value>> = binds.iter().map(draw).collect();
            context.spend(context.evaluator.steps_used());
            if let Some(values) = values {
                context.attempt(&context.test_of(values));
            }
        }
        Answer::Pass
    }
}
