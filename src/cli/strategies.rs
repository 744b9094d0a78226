//! The names that `--strategy` takes: the built-in ones, and those of the user's programs.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue};
use clap::{Arg, Command, Error};

use crate::check::{STRATEGIES, USUAL};
use crate::strategy::Program;

fn built_in() -> impl Iterator<Item = &'static str> {
    STRATEGIES.iter().copied().chain([USUAL])
}

#[derive(Clone)]
pub struct StrategyName;

impl TypedValueParser for StrategyName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        name: &OsStr,
    ) -> Result<String, Error> {
        let known = PossibleValuesParser::new(built_in()).parse_ref(command, flag, name);
        known.or_else(|mut error| {
            let name = name.to_string_lossy();
            Program::find(&name).map(|_| name.into()).map_err(|why| {
                error.insert(
                    ContextKind::Suggested,
                    ContextValue::StyledStrs(vec![why.into()]),
                );
                error
            })
        })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(built_in().map(PossibleValue::new)))
    }
}
