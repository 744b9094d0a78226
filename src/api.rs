//! The library's face: load a model, list its obligations, and check them.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::check::{Checked, Job, Settings, Status};
use crate::eval::STACK_BYTES;
use crate::host::QuietHost;
use crate::load::{self, Loaded};
use crate::pog::{self, Obligation, Obligations};
use crate::strategy::Strategy;

/// A model, with its proof obligations.
#[derive(Debug)]
pub struct Specification {
    loaded: Loaded,
    obligations: Arc<Obligations>,
}

/// Why a model could not be read at all.
#[derive(Clone, Debug)]
pub struct LoadError(String);

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for LoadError {}

impl Specification {
    /// Reads a file or a project folder. Definitions with static errors are set aside.
    ///
    /// # Errors
    ///
    /// If there is no such path, or it holds no readable model.
    pub fn load(path: impl AsRef<Path>) -> Result<Specification, LoadError> {
        let paths = [path.as_ref().to_owned()];
        Specification::of(|| {
            load::load(&paths, &load::Options::default())
                .map_err(|error| LoadError(error.diagnostic().message))
        })
    }

    /// Reads a model that is not on disk. A name such as `model.vdmsl` gives the dialect.
    ///
    /// # Errors
    ///
    /// If the system refuses the thread that reads it.
    pub fn from_text(name: &str, text: &str) -> Result<Specification, LoadError> {
        Specification::of(|| Ok(load::from_text(name, text)))
    }

    /// A deeply nested model needs more stack than the caller's thread may have.
    fn of(
        load: impl FnOnce() -> Result<Loaded, LoadError> + Send,
    ) -> Result<Specification, LoadError> {
        let read = || {
            let loaded = load()?;
            let obligations = Arc::new(pog::generate(loaded.model.clone()));
            Ok(Specification {
                loaded,
                obligations,
            })
        };
        std::thread::scope(|scope| {
            let reader = std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, read);
            let reader =
                reader.map_err(|error| LoadError(format!("cannot start a thread: {error}")))?;
            reader
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Its static errors, each as `file:line:column: message`.
    pub fn errors(&self) -> Vec<String> {
        let sources = &self.loaded.model.sources;
        let errors = self
            .loaded
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error());
        let place = |span| {
            let at = sources.position(span);
            format!("{}:{}:{}: ", sources[span.file].name, at.line, at.column)
        };
        errors
            .map(|error| error.span.map(place).unwrap_or_default() + &error.message)
            .collect()
    }

    /// Its obligations, in the order of their numbers.
    pub fn obligations(&self) -> &[Obligation] {
        self.obligations.listed()
    }

    /// One of its obligations, as VDM.
    pub fn text(&self, obligation: &Obligation) -> String {
        obligation.text(&self.loaded.model)
    }
}

/// Checks obligations. By default it uses the strategies that `vdmqc check` does with no
/// configuration. Those include an SMT solver, if there is one on `PATH`.
#[derive(Clone, Debug, Default)]
pub struct Checker {
    settings: Settings,
}

impl Checker {
    /// A checker with no strategy yet, not even the built-in ones.
    pub fn bare() -> Checker {
        Checker {
            settings: Settings {
                strategies: Vec::new(),
                ..Settings::default()
            },
        }
    }

    /// Adds a strategy, which gets the obligations that those before it leave open.
    #[must_use]
    pub fn with(mut self, strategy: impl Strategy + 'static) -> Checker {
        self.settings.own.push(Arc::new(strategy));
        self
    }

    /// A result for each obligation, in the order of their numbers.
    pub fn check(&self, specification: &Specification) -> Vec<Conclusion> {
        let job = Job {
            obligations: specification.obligations.clone(),
            indices: (0..specification.obligations().len()).collect(),
            settings: self.settings.clone(),
            host: Arc::new(QuietHost::new(&specification.loaded.root)),
        };
        job.finish().into_iter().map(Conclusion).collect()
    }
}

/// What checking one obligation found.
#[derive(Clone, Debug)]
pub struct Conclusion(Arc<Checked>);

impl Conclusion {
    /// Its verdict.
    pub fn status(&self) -> Status {
        self.0.verdict.status()
    }

    /// The name of the strategy that decided it.
    pub fn strategy(&self) -> Option<&str> {
        self.0.strategy.as_deref()
    }

    /// The verdict's grounds, for people.
    pub fn reason(&self) -> String {
        self.0.verdict.reason()
    }

    /// The names and values, as VDM, of the counterexample or the witness.
    pub fn bindings(&self) -> Vec<(&str, &str)> {
        let rows = self
            .0
            .verdict
            .example()
            .into_iter()
            .flat_map(|example| &example.bindings);
        rows.map(|row| (row.name.as_str(), row.text.as_str()))
            .collect()
    }

    /// VDM that makes the counterexample's call.
    pub fn call(&self) -> Option<&str> {
        self.0.verdict.example()?.call.as_deref()
    }
}
