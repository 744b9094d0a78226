//! The commands about obligations: `pog`, `check` and `replay`.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;

use super::arguments::{Effort, Format, Input, RANDOM};
use super::{Ended, Exit, output, static_exit};
use crate::check::{self, Job, Status};
use crate::eval::{Evaluator, Printer, Value};
use crate::host::QuietHost;
use crate::load::Loaded;
use crate::pog::{self, Obligations};
use crate::report::{self, Results};
use crate::source::Diagnostic;

pub fn pog(input: &Input) -> Ended {
    let loaded = super::load(input)?;
    let obligations = pog::generate(loaded.model.clone());
    let listing = report::listing(&loaded, obligations.listed());
    Ok(output::finish(listing, static_exit(&loaded)))
}

pub fn check(input: &Input, effort: &Effort, format: Format) -> Ended {
    let loaded = super::load(input).inspect_err(|error| {
        if format == Format::Json {
            output::finish(report::json_refusal(&error.diagnostic()), Exit::Refused);
        }
    })?;
    let obligations = Arc::new(pog::generate(loaded.model.clone()));
    let all = 0..obligations.listed().len();
    Ok(decide(
        &loaded,
        &obligations,
        all,
        effort,
        |results| match format {
            Format::Text => report::text(results).to_string(),
            Format::Json => report::json(results),
        },
    ))
}

pub fn replay(input: &Input, effort: &Effort, number: NonZeroUsize) -> Ended {
    let loaded = super::load(input)?;
    let obligations = Arc::new(pog::generate(loaded.model.clone()));
    let (index, count) = (number.get() - 1, obligations.listed().len());
    if index >= count {
        output::complain(report::errors(&loaded));
        let message = format!("there is no obligation {number}: the model has {count}");
        return Err(output::refuse(
            &Diagnostic::error(None, message).with_hint("`vdmqc pog` lists them"),
        ));
    }
    Ok(decide(
        &loaded,
        &obligations,
        index..index + 1,
        effort,
        |results| {
            let obligation = &obligations[index];
            let example = results.checked.first().and_then(|it| it.verdict.example());
            let ending = example.map(|example| {
                let host = QuietHost::new(&loaded.root);
                let mut evaluator = Evaluator::new(&loaded.model, &host);
                let outcome = check::replay(obligation, example, &mut evaluator);
                let show = |value: &Value| {
                    let printer = Printer::new(&loaded.model, Some(obligation.module));
                    printer.with_store(evaluator.store()).print(value)
                };
                outcome
                    .as_ref()
                    .map(show)
                    .map_err(|stop| report::stop(stop, show))
            });
            report::replay(results, ending).to_string()
        },
    ))
}

/// Checks some obligations, and prints what `word` makes of the results.
fn decide(
    loaded: &Loaded,
    obligations: &Arc<Obligations>,
    indices: Range<usize>,
    effort: &Effort,
    word: impl FnOnce(&Results) -> String,
) -> Exit {
    let settings = effort.settings();
    let is_random = settings.strategies.iter().any(|name| name == RANDOM);
    let seed = is_random.then_some(settings.seed);
    let job = Job {
        obligations: obligations.clone(),
        indices: indices.clone().collect(),
        settings,
        host: Arc::new(QuietHost::new(&loaded.root)),
    };
    let results = Results {
        loaded,
        obligations: &obligations.listed()[indices],
        checked: &job.finish(),
        seed,
    };
    let failure = results.with(Status::Failed).next();
    let exit = failure.map_or(Exit::Well, |_| Exit::Failed);
    output::finish(word(&results), exit.max(static_exit(loaded)))
}
