//! Says what stood in the way of a verdict.

use super::decide::Decider;
use super::{Verdict, instances};
use crate::eval::{Evaluator, Stop};
use crate::pog::{Abstraction, Goal};
use crate::strategy::bench::{Bench, Mode};
use crate::strategy::{self, Context, Effort, Method, Strategy, Tally};

const UNTOUCHED: &str = "no strategy proved or tested it";

/// A MAYBE. `earlier` is the quick round's, in the slow round.
pub fn verdict<'m>(
    decider: &Decider<'_, 'm>,
    evaluator: &mut Evaluator<'m>,
    mut tally: Tally,
    earlier: Option<&Verdict>,
) -> Verdict {
    let mut kept = None;
    if let Some(Verdict::Maybe { doubt, tests_run }) = earlier {
        // What a solver suggests is not counted.
        let is_offered = tally.tried > 0 && uses(decider, Method::Own);
        let more = if is_offered { tally.tests_run } else { 0 };
        let is_news = is_offered && (doubt == UNTOUCHED || (*tests_run == 0 && more > 0));
        kept = (tally.obstacle.is_none() && !is_news).then(|| doubt.clone());
        tally.tests_run = tests_run + more;
    }
    let mut doubt = kept.unwrap_or_else(|| reason(decider, evaluator, &tally));
    doubt.extend(tally.remarks.iter().map(|(_, it)| format!("; {it}")));
    Verdict::Maybe {
        doubt,
        tests_run: tally.tests_run,
    }
}

fn uses(decider: &Decider, method: Method) -> bool {
    decider.strategies.iter().any(|it| it.method == method)
}

fn reason<'m>(decider: &Decider<'_, 'm>, evaluator: &mut Evaluator<'m>, tally: &Tally) -> String {
    let (all, obligation) = (decider.obligations, decider.obligation);
    if let Some(obstacle) = &tally.obstacle {
        return obstacle.clone();
    } else if let Goal::Terminates(_) = obligation.goal {
        return "no measure is written, and none was found".to_owned();
    }
    let is_tested = uses(decider, Method::Sampling);
    let types = instances::of(all, obligation).swap_remove(0);
    let bench = Bench::new(&all.model, obligation, types);
    match &tally.doubt {
        _ if is_tested && let Some(weakness) = weakness(decider, &bench, evaluator) => weakness,
        Some(stop @ Stop::Unknown(_)) if tally.tests_run * 2 <= tally.tried => stop.to_string(),
        Some(Stop::Error(error)) if tally.tests_run == 0 => {
            format!("tests stop at another error first: {}", error.message)
        }
        _ if tally.tried == 0 && is_tested => untried(&bench, evaluator),
        _ if tally.tried == 0 => UNTOUCHED.to_owned(),
        _ if tally.tests_run == 0 => "no values were found that meet the hypotheses".to_owned(),
        _ if bench.mode == Mode::Witness => "no witness was found".to_owned(),
        _ => "no proof and no counterexample was found".to_owned(),
    }
}

fn untried(bench: &Bench, evaluator: &mut Evaluator) -> String {
    let empty = bench.binds.iter().find(|bind| {
        let sample = evaluator.sample(&bind.ty, 1);
        sample.is_ok_and(|sample| sample.values.is_empty())
    });
    let ty = empty.map_or("its binds", |bind| bind.type_name());
    format!("no value of `{ty}` was found to test with")
}

/// What to blame if the formula has a counterexample that no real run bears out.
fn weakness<'m>(
    decider: &Decider<'_, 'm>,
    real: &Bench,
    evaluator: &mut Evaluator<'m>,
) -> Option<String> {
    let (model, obligation) = (&*decider.obligations.model, decider.obligation);
    let causes = &obligation.abstractions;
    let is_contract = |cause: &&Abstraction| !matches!(cause, Abstraction::Other(..));
    let cause = causes.iter().rfind(is_contract).or(causes.last())?;
    let bench = Bench::in_mode(
        model,
        obligation,
        real.type_arguments.clone(),
        Mode::Formula,
    );
    let binds = bench.binds.clone();
    let effort = Effort {
        size: decider.effort.size.div_ceil(5),
        ..decider.effort
    };
    let mut context = Context::new(evaluator, decider.obligations, bench, effort);
    context.replays = false;
    strategy::sampler().answer(obligation, &binds, &mut context);
    context.best?;
    let line = |span| model.sources.position(span).line;
    Some(match cause {
        Abstraction::Call(name) => format!("the contract of `{name}` is too weak"),
        Abstraction::Loop(span) => format!(
            "the invariant of the loop at line {} is too weak",
            line(*span)
        ),
        Abstraction::Other(what, span) => {
            format!("too little is known of {what} at line {}", line(*span))
        }
    })
}
