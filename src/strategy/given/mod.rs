//! `fixed` with a user's file of values, which it tests before its own. They are only ever a sample.

mod file;
mod template;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub use file::Values;
pub use template::create;

use super::bench::Drawer;
use super::resized::with_size;
use super::{Answer, Bind, Context, Strategy};
use crate::eval::{Odometer, Value};
use crate::pog::Obligation;

/// The most combinations of the user's values that one obligation is tested with.
const MAX_COMBINATIONS: usize = 1_000_000;

/// Serves one model only, as it keeps what it has read.
pub struct Given {
    fixed: Arc<dyn Strategy>,
    path: PathBuf,
    values: OnceLock<Result<Values, String>>,
}

impl Given {
    pub fn new(fixed: Arc<dyn Strategy>, path: PathBuf) -> Given {
        Given {
            fixed,
            path,
            values: OnceLock::new(),
        }
    }
}

impl Strategy for Given {
    fn name(&self) -> &str {
        self.fixed.name()
    }

    fn answer(&self, obligation: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        // The file outlasts this obligation, whose deadline must not cut the reading short.
        let read = || Values::read(&self.path, &mut context.evaluator.companion());
        match self.values.get_or_init(read) {
            Ok(values) => test(values, binds, context),
            Err(why) => context.tally.obstacle = Some(why.clone()),
        }
        if !context.goes_on() && (context.best.is_some() || context.is_interrupted) {
            return Answer::Pass;
        }
        context.renew();
        self.fixed.answer(obligation, binds, context)
    }
}

fn test(values: &Values, binds: &[Bind], context: &mut Context) {
    let given: Vec<Option<Arc<[Value]>>> = binds.iter().map(|bind| values.of(bind)).collect();
    let lengths = given.iter().flatten().map(|list| list.len());
    let Some(combinations) = lengths.reduce(usize::saturating_mul) else {
        return;
    };
    let size = context.size();
    let room = combinations.min(MAX_COMBINATIONS).max(size);
    with_size(context, room, |context| {
        if context.needs_objects(binds) {
            return with_objects(&given, room, context);
        }
        let list = |(bind, given): (&Bind, &Option<Arc<[Value]>>)| {
            let usual = || context.values_of(&bind.ty, size).values;
            given.clone().unwrap_or_else(usual)
        };
        let lists: Vec<_> = binds.iter().zip(&given).map(list).collect();
        // A fair order would spend the budget before it reached the end of a long list.
        let narrow = |(list, given): (&Arc<[Value]>, &Option<_>)| match given {
            Some(_) => list.clone(),
            None => list.iter().take(1).cloned().collect(),
        };
        let narrow: Vec<_> = lists.iter().zip(&given).map(narrow).collect();
        context.combine(&narrow, room, false);
        context.combine(&lists, room.saturating_mul(10), false);
    });
}

/// Draws whole tests, and puts the user's values in them.
fn with_objects(given: &[Option<Arc<[Value]>>], count: usize, context: &mut Context) {
    let mut drawer = Drawer::new(context.obligations, &context.bench, 0);
    let lengths = || given.iter().map(|it| it.as_ref().map_or(1, |it| it.len()));
    let mut odometer = Odometer::new(lengths());
    let mut binds = context.bench.binds.iter().zip(given);
    let sets_state = binds.any(|(bind, list)| bind.is_state() && list.is_some());
    for round in 0..count.saturating_mul(2) {
        let Some(indices) = odometer.advance().map(<[usize]>::to_vec) else {
            odometer = Odometer::new(lengths());
            continue;
        };
        if !context.goes_on() {
            break;
        }
        let Some(mut test) = context.draw(&mut drawer, round % 8, round < count && !sets_state)
        else {
            continue;
        };
        for ((value, list), at) in test.values.iter_mut().zip(given).zip(indices) {
            if let Some(list) = list {
                *value = list[at].clone();
            }
        }
        context.attempt(&test);
    }
}
