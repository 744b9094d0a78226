//! The flags that say what `check` makes of its verdicts.

use clap::{Args, ValueEnum};

use crate::check::Status;
use crate::pog::Obligations;
use crate::report::{self, Results};
use crate::source::{Diagnostic, Sources};

#[derive(Debug, Default, Args)]
pub struct Reporting {
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// The statuses that give exit code 1, with commas between them [default: failed]
    #[arg(long, value_name = "STATUS", value_delimiter = ',', ignore_case = true)]
    fail_on: Vec<Failing>,
    /// Add every failure to vdmqc-accepted.toml, so that only new ones fail from now on
    #[arg(long)]
    pub accept_all: bool,
}

impl Reporting {
    /// Missing if the flag is.
    pub fn fail_on(&self) -> Option<Vec<Status>> {
        let statuses = self.fail_on.iter().filter_map(|it| match it {
            Failing::Failed => Some(Status::Failed),
            Failing::Maybe => Some(Status::Maybe),
            Failing::Timeout => Some(Status::Timeout),
            Failing::Unchecked => Some(Status::Unchecked),
            Failing::None => None,
        });
        (!self.fail_on.is_empty()).then(|| statuses.collect())
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Failing {
    Failed,
    Maybe,
    Timeout,
    Unchecked,
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Junit,
    Sarif,
}

impl Format {
    pub fn report(self, results: &Results, obligations: &Obligations) -> String {
        match self {
            Format::Text => report::text(results).to_string(),
            Format::Json => report::json(results),
            Format::Junit => report::junit(results, &obligations.identities()),
            Format::Sarif => report::sarif(results, &obligations.identities()),
        }
    }

    /// A program that waits for a report gets one even if the model cannot be checked.
    pub fn refusal(self, sources: &Sources, errors: &[Diagnostic]) -> String {
        match self {
            Format::Text => String::new(),
            Format::Json => report::json_refusal(sources, errors),
            Format::Junit => report::junit_refusal(sources, errors),
            Format::Sarif => report::sarif_refusal(sources, errors),
        }
    }
}
