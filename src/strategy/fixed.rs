//! `fixed`: the smallest values of each type, combined fairly.

use std::sync::Arc;

use super::bench::{Drawer, Mode, Trial};
use super::{Answer, Bind, Context, Strategy};
use crate::eval::Value;
use crate::pog::Obligation;

pub struct Fixed;

impl Strategy for Fixed {
    fn name(&self) -> &str {
        "fixed"
    }

    fn answer(&self, _: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        let size = context.size();
        // What small values find, they find early. Tests that can find nothing only feed the tally.
        context.economise(if context.bench.can_hit() { 3 } else { 20 });
        if context.needs_objects(binds) {
            with_objects(context, 0, size * 2);
            return Answer::Pass;
        }
        // The evaluator tries what the body of an `exists` suggests, and may find that it is false.
        if context.bench.mode == Mode::Witness
            && let Trial::Held { is_certain: true } = context.attempt(&context.test_of(Vec::new()))
        {
            return Answer::Disproved("no value meets the condition".to_owned());
        }
        let lists: Vec<_> = binds
            .iter()
            .map(|bind| context.values_of(&bind.ty, size).values)
            .collect();
        if let Some(initial) = from_initial_state(binds, &lists, context) {
            context.combine(&initial, size, true);
        }
        context.combine(&lists, size.saturating_mul(10), false);
        Answer::Pass
    }
}

/// The same lists, with only the initial state in those of the state.
fn from_initial_state(
    binds: &[Bind],
    lists: &[Arc<[Value]>],
    context: &mut Context,
) -> Option<Vec<Arc<[Value]>>> {
    binds.iter().find(|bind| bind.is_state())?;
    let list = |(bind, list): (&Bind, &Arc<[Value]>)| match bind.is_state() {
        true => Some([context.initial_value(bind)?].into()),
        false => Some(list.clone()),
    };
    binds.iter().zip(lists).map(list).collect()
}

/// Draws tests that grow in size: first of freshly constructed objects, and then of any.
pub(super) fn with_objects(context: &mut Context, seed: u64, count: usize) {
    let mut drawer = Drawer::new(context.obligations, &context.bench, seed);
    for (is_initial, rounds) in [(true, count / 5), (false, count)] {
        // Costly constructors must leave steps for the other tests.
        let mut allowance = context.effort.total_steps() / if is_initial { 8 } else { 1 };
        for round in 0..rounds {
            if !context.goes_on() || allowance == 0 {
                break;
            }
            let test = context.draw(&mut drawer, (round / 2).min(round % 24), is_initial);
            allowance = allowance.saturating_sub(context.evaluator.steps_used());
            if let Some(test) = test {
                context.attempt(&test);
            }
        }
    }
}
