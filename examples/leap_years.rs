//! A strategy in Rust that knows a domain: it tries the years at which calendars go wrong.
//!
//! `cargo run --example leap_years -- PATH` checks a model with it, after the built-in strategies.

use std::env;
use std::error::Error;
use std::path::Path;

use vdmqc::{Answer, Bind, Checker, Context, Obligation, Offer, Specification, Strategy};

const AWKWARD_YEARS: [i64; 6] = [1582, 1900, 1970, 2000, 2038, 2100];

pub struct LeapYears;

impl Strategy for LeapYears {
    fn name(&self) -> &str {
        "leap-years"
    }

    fn answer(&self, _: &Obligation, binds: &[Bind], context: &mut Context) -> Answer {
        let is_year = |bind: &Bind| bind.type_name() == "Year";
        if !binds.iter().any(is_year) {
            return Answer::Pass;
        }
        let values = |bind| match is_year(bind) {
            true => AWKWARD_YEARS.map(Offer::from).to_vec(),
            false => context.sample(bind, context.size()),
        };
        Answer::Values(binds.iter().map(values).collect())
    }
}

/// A line for each obligation of a model.
pub fn report(path: &Path, checker: Checker) -> Result<Vec<String>, Box<dyn Error>> {
    let specification = Specification::load(path)?;
    if let Some(error) = specification.errors().into_iter().next() {
        return Err(error.into());
    }
    let conclusions = checker.with(LeapYears).check(&specification);
    let results = specification.obligations().iter().zip(conclusions);
    let lines = results.map(|(obligation, conclusion)| {
        let (number, kind) = (obligation.number(), obligation.kind());
        let (status, strategy) = (conclusion.status(), conclusion.strategy().unwrap_or("-"));
        let grounds = conclusion
            .call()
            .map_or_else(|| conclusion.reason(), String::from);
        format!("#{number} {kind}: {status} [{strategy}] {grounds}")
    });
    Ok(lines.collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = env::args_os().nth(1).ok_or("give the path of a model")?;
    for line in report(path.as_ref(), Checker::default())? {
        println!("{line}");
    }
    Ok(())
}
