//! The commands about obligations: `pog`, `check` and `replay`.

use std::num::NonZeroUsize;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arguments::{Effort, Input, Listing};
use super::focus::Focus;
use super::reporting::{Format, Reporting};
use super::{Ended, Exit, output, progress, static_exit};
use crate::accepted::Accepted;
use crate::check::{self, Advice, Checked, Job, Selector, Settings, Status, Vetting};
use crate::eval::{Evaluator, Printer, STACK_BYTES, Value};
use crate::host::QuietHost;
use crate::load::Loaded;
use crate::pog::{self, Obligations};
use crate::report::{self, Results};
use crate::source::{Diagnostic, Sources};
use crate::stopwatch::timed;
use crate::strategy::given;

/// Each suggested precondition is tried in a copy of the model. A report loads so many bytes of
/// copies, and suggests no more after that.
const MAX_COPIED: usize = 8 << 20;

pub fn pog(input: &Input, format: Listing) -> Ended {
    let loaded = super::load(input)?;
    let obligations = timed("generation", || pog::generate(loaded.model.clone()));
    let listing = match format {
        Listing::Text => report::listing(&loaded, obligations.listed()).to_string(),
        Listing::Smt2 => {
            output::complain(report::errors(&loaded));
            report::queries(&obligations)
        }
    };
    Ok(output::finish(listing, static_exit(&loaded)))
}

pub fn check(input: &Input, effort: &Effort, focus: &Focus, reporting: &Reporting) -> Ended {
    let format = reporting.format;
    let mut loaded = super::load(input)
        .map_err(|error| refuse(format, &Sources::default(), &[error.diagnostic()]))?;
    let obligations = Arc::new(pog::generate(loaded.model.clone()));
    let indices = Selector::indices(&focus.selectors(), &obligations).map_err(|error| {
        refuse(
            format,
            &loaded.model.sources,
            &after_static_errors(&loaded, [error]),
        )
    })?;
    let config = effort.config(&input.paths);
    loaded.diagnostics.extend(config.warnings);
    let job = job(&loaded, &obligations, indices, config.settings);
    if let Some(path) = &focus.fixed_create {
        output::complain(report::errors(&loaded));
        let made = given::create(
            path,
            &job.obligations,
            &job.indices,
            &job.settings.tuning,
            &*job.host,
        );
        let made = made.map_err(|error| output::refuse(&error))?;
        return Ok(output::finish(report::value(&made), static_exit(&loaded)));
    }
    let vetting = vet(&loaded, &obligations, &job.settings, format)?;
    loaded.diagnostics.extend(vetting.diagnostics);
    let checked = progress::finish(job.clone());
    if (checked.first()).is_some_and(|it| it.verdict.reason() == check::NO_WORKER) {
        let hint = format!("each reserves {} MB of address space", STACK_BYTES >> 20);
        let error = Diagnostic::error(None, check::NO_WORKER).with_hint(hint);
        loaded.diagnostics.push(error);
    }
    loaded.diagnostics.extend(unfinished_audits(&job, &checked));
    let accepted = review(&mut loaded, &job, &checked, reporting.accept_all);
    let is_advised = |index: &usize| format != Format::Json && !accepted.contains_key(index);
    let advice = advise(
        &job,
        &checked,
        job.indices.iter().copied().filter(is_advised),
    );
    let results = Results {
        loaded: &loaded,
        sources: &vetting.sources,
        obligations: &Vec::from_iter(job.indices.iter().map(|it| obligations[*it].clone())),
        shown: focus.shown(),
        checked: &checked,
        accepted: &accepted,
        advice: &advice,
        seed: job.settings.random_seed(),
        no_solver: job.settings.missing_solver(),
        fail_on: &reporting.fail_on().unwrap_or(config.fail_on),
        note: config.note.as_deref(),
    };
    if format == Format::Junit {
        output::complain(results.remarks());
    }
    let text = format.report(&results, &obligations);
    Ok(output::finish(text, exit(&results)))
}

fn unfinished_audits(job: &Job, checked: &[Arc<Checked>]) -> Vec<Diagnostic> {
    let warning = |(&index, checked): (&usize, &Arc<Checked>)| {
        let (obligation, cause) = (&job.obligations[index], checked.unaudited.as_ref()?);
        let message = format!(
            "the audit of #{} did not finish: {cause}",
            obligation.number()
        );
        Some(Diagnostic::warning(Some(obligation.site), message))
    };
    job.indices
        .iter()
        .zip(checked)
        .filter_map(warning)
        .collect()
}

fn advise(
    job: &Job,
    checked: &[Arc<Checked>],
    indices: impl Iterator<Item = usize>,
) -> FxHashMap<usize, Advice> {
    let files = job.obligations.model.sources.iter();
    let size: usize = files.map(|(_, file)| file.text().len()).sum();
    let checked = FxHashMap::from_iter(job.indices.iter().zip(checked));
    let failures = indices.filter(|index| checked[index].verdict.status() == Status::Failed);
    let advice = |(earlier, index): (usize, usize)| {
        let (verdict, mends) = (&checked[&index].verdict, earlier * size < MAX_COPIED);
        (
            index,
            Advice::on(&job.obligations, index, verdict, mends, &*job.host),
        )
    };
    failures.enumerate().map(advice).collect()
}

/// Finds the notes of the accepted failures, and adds what is amiss in their file to the model's
/// diagnostics.
fn review(
    loaded: &mut Loaded,
    job: &Job,
    checked: &[Arc<Checked>],
    accept_all: bool,
) -> FxHashMap<usize, String> {
    let read = Accepted::read(&loaded.root);
    if !accept_all && read.as_ref().is_ok_and(Accepted::is_empty) {
        return FxHashMap::default();
    }
    let identities = job.obligations.identities();
    let checked = FxHashMap::from_iter(job.indices.iter().zip(checked));
    // What was left out is neither a failure nor stale.
    let status = |index: usize| {
        checked
            .get(&index)
            .map_or(Status::Unchecked, |it| it.verdict.status())
    };
    let failures = (0..identities.len()).filter(|index| status(*index) == Status::Failed);
    let accepted = match read {
        Ok(_) if accept_all => {
            Accepted::add(&loaded.root, failures.clone().map(|it| &identities[it]), "")
        }
        read => read,
    };
    let accepted = accepted.map_err(|error| loaded.diagnostics.push(error));
    let accepted = accepted.unwrap_or_default();
    // A definition with a static error has no obligations for now.
    if !loaded.has_errors() {
        let statuses = identities.iter().zip((0..identities.len()).map(status));
        loaded
            .diagnostics
            .extend(accepted.stale(&statuses.collect()));
    }
    let noted = |index: usize| Some((index, accepted.note(&identities[index])?.to_owned()));
    failures.filter_map(noted).collect()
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
    let config = super::announced(effort.config(&input.paths));
    let job = job(&loaded, &obligations, vec![index], config.settings);
    let vetting = vet(&loaded, &obligations, &job.settings, Format::Text)?;
    output::complain(report::remarks(
        &vetting.sources,
        &vetting.diagnostics,
        None,
    ));
    let results = Results {
        loaded: &loaded,
        sources: &vetting.sources,
        obligations: &obligations.listed()[index..=index],
        shown: Default::default(),
        checked: &job.clone().finish(),
        accepted: &FxHashMap::default(),
        advice: &FxHashMap::default(),
        seed: job.settings.random_seed(),
        no_solver: job.settings.missing_solver(),
        fail_on: &[Status::Failed],
        note: None,
    };
    let obligation = &obligations[index];
    let example = results.checked.first().and_then(|it| it.verdict.example());
    let ending = example.map(|example| {
        let mut evaluator = Evaluator::new(&loaded.model, &*job.host);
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
    Ok(output::finish(
        report::replay(&results, ending),
        exit(&results),
    ))
}

fn job(
    loaded: &Loaded,
    obligations: &Arc<Obligations>,
    indices: Vec<usize>,
    settings: Settings,
) -> Job {
    Job {
        obligations: obligations.clone(),
        indices,
        settings,
        host: Arc::new(QuietHost::new(&loaded.root)),
    }
}

/// The warnings about the file of values, unless an error in it stops the command.
pub fn vet(
    loaded: &Loaded,
    obligations: &Obligations,
    settings: &Settings,
    format: Format,
) -> Result<Vetting, Exit> {
    let vetting = settings.vet(loaded, obligations);
    if vetting.has_errors() {
        let errors = after_static_errors(loaded, vetting.diagnostics);
        return Err(refuse(format, &vetting.sources, &errors));
    }
    Ok(vetting)
}

/// The model's errors come first, as they may be the cause of the others.
fn after_static_errors(
    loaded: &Loaded,
    others: impl IntoIterator<Item = Diagnostic>,
) -> Vec<Diagnostic> {
    let errors = loaded.diagnostics.iter().filter(|it| it.is_error());
    errors.cloned().chain(others).collect()
}

/// Says why nothing is checked, on standard error and in the report.
fn refuse(format: Format, sources: &Sources, errors: &[Diagnostic]) -> Exit {
    output::complain(report::diagnostics(sources, errors));
    output::finish(format.refusal(sources, errors), Exit::Refused)
}

fn exit(results: &Results) -> Exit {
    let failure = results
        .fail_on
        .iter()
        .find_map(|it| results.with(*it).next());
    let exit = failure.map_or(Exit::Well, |_| Exit::Failed);
    exit.max(static_exit(results.loaded))
}
