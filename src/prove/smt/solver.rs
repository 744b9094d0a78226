//! The solvers that can be used, and how each is found and set up.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use crate::child;

/// Names the solver to use, or `none`.
pub const CHOICE_VARIABLE: &str = "VDMQC_SOLVER";
/// How much memory a solver may take. Only z3 has an option for that.
pub(super) const MAX_MEGABYTES: u64 = 1024;
/// Ends a query whose asker is no longer there to stop it, in milliseconds.
const BACKSTOP: u32 = 120_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brand {
    Z3,
    Cvc5,
}

impl Brand {
    /// In order of preference.
    pub const ALL: [Brand; 2] = [Brand::Z3, Brand::Cvc5];

    pub fn name(self) -> &'static str {
        match self {
            Brand::Z3 => "z3",
            Brand::Cvc5 => "cvc5",
        }
    }

    /// The commands that come before a query. `effort` is in hundredths of the usual.
    pub(super) fn preamble(self, effort: usize, builds_models: bool) -> String {
        let usual: u64 = match self {
            Brand::Z3 => 300_000,
            Brand::Cvc5 => 40_000,
        };
        let resources = (usual / 100)
            .saturating_mul(effort.max(1) as u64)
            .min(u32::MAX.into());
        let own = match self {
            Brand::Z3 => format!(
                "(set-option :auto_config false)\n\
                 (set-option :smt.mbqi {builds_models})\n\
                 (set-option :rlimit {resources})\n\
                 (set-option :timeout {BACKSTOP})\n"
            ),
            // Tangent planes make numbers grow without end, and cvc5 does not count that work.
            Brand::Cvc5 => format!(
                "(set-option :incremental false)\n\
                 (set-option :user-pat strict)\n\
                 (set-option :nl-ext-tplanes false)\n\
                 (set-option :reproducible-resource-limit {resources})\n\
                 (set-option :tlimit-per {BACKSTOP})\n"
            ),
        };
        format!("(reset)\n(set-option :produce-models true)\n{own}(set-logic ALL)\n")
    }
}

/// A solver that is installed.
#[derive(Clone, Debug)]
pub struct Solver {
    pub brand: Brand,
    program: PathBuf,
}

/// Why no solver is used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Absence {
    /// The user wants none.
    Declined,
    /// There is none on `PATH`; or not this one, which the user asked for.
    NotInstalled(Option<Brand>),
    /// The user asked for one by this name.
    Unheard(String),
}

impl Solver {
    /// The one that the environment names, or else the first that is on `PATH`.
    pub fn find() -> Result<Solver, Absence> {
        let choice = env::var_os(CHOICE_VARIABLE).unwrap_or_default();
        match &*choice.to_string_lossy() {
            "" => Brand::ALL
                .into_iter()
                .find_map(Solver::on_path)
                .ok_or(Absence::NotInstalled(None)),
            "none" => Err(Absence::Declined),
            name => match Brand::ALL.into_iter().find(|brand| brand.name() == name) {
                Some(brand) => Solver::on_path(brand).ok_or(Absence::NotInstalled(Some(brand))),
                None => Err(Absence::Unheard(name.to_owned())),
            },
        }
    }

    pub fn on_path(brand: Brand) -> Option<Solver> {
        let program = child::on_path(brand.name())?;
        Some(Solver { brand, program })
    }

    pub(super) fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        match self.brand {
            Brand::Z3 => command.args(["-smt2", "-in", &format!("-memory:{MAX_MEGABYTES}")]),
            Brand::Cvc5 => command.args(["--lang=smt2", "--quiet"]),
        };
        command
    }
}
