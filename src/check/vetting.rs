//! Reads the file of values before any checking, and says what is amiss in it.

use super::{Settings, instances};
use crate::eval::Evaluator;
use crate::host::QuietHost;
use crate::load::Loaded;
use crate::pog::Obligations;
use crate::source::{Diagnostic, Sources};
use crate::strategy::bench::Bench;
use crate::strategy::given::Values;

const SKIPPED: &str = "this line of values is skipped until the model's static errors are mended";

/// What is amiss in a file of values.
pub struct Vetting {
    /// The model's files, and then that one.
    pub sources: Sources,
    /// Errors, or else warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl Vetting {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// With their places in their messages, for a face that shows only the model's files.
    pub fn unplaced(self) -> impl Iterator<Item = Diagnostic> {
        self.diagnostics.into_iter().map(move |mut it| {
            if let Some(span) = it.span.take() {
                let (name, line) = (
                    &self.sources[span.file].name,
                    self.sources.position(span).line,
                );
                it.message = format!("{name}:{line}: {}", it.message);
            }
            it
        })
    }
}

impl Settings {
    pub(crate) fn vet(&self, loaded: &Loaded, obligations: &Obligations) -> Vetting {
        let unread = |diagnostics| Vetting {
            sources: loaded.model.sources.clone(),
            diagnostics,
        };
        let Some(path) = &self.tuning.fixed_file else {
            return unread(Vec::new());
        };
        let host = QuietHost::new(&loaded.root);
        let values = match Values::read(path, &mut Evaluator::new(&loaded.model, &host)) {
            Ok(values) => values,
            Err(why) => return unread(vec![Diagnostic::error(None, why)]),
        };
        let errors = values
            .faults
            .iter()
            .filter(|it| it.is_certain || !loaded.has_errors());
        let errors = Vec::from_iter(errors.map(|it| it.error.clone()));
        let diagnostics = if !errors.is_empty() {
            errors
        } else if !self.is_on("fixed") {
            let why = format!(
                "the values in `{}` are not used, since `fixed` is off",
                path.display()
            );
            vec![Diagnostic::warning(None, why)]
        } else if loaded.has_errors() {
            // A definition with a static error has no binds for now, so none is missed.
            let faults = values.faults.iter();
            faults
                .map(|it| Diagnostic::warning(it.error.span, SKIPPED))
                .collect()
        } else {
            unmatched(&values, obligations)
        };
        Vetting {
            sources: values.sources,
            diagnostics,
        }
    }
}

fn unmatched(values: &Values, obligations: &Obligations) -> Vec<Diagnostic> {
    let binds = obligations.all().iter().flat_map(|obligation| {
        let instances = instances::of(obligations, obligation).into_iter();
        instances.flat_map(move |types| Bench::new(&obligations.model, obligation, types).binds)
    });
    let warning = |span| {
        let bind = crate::pog::one_line(values.sources.code(span));
        Diagnostic::warning(span, format!("no obligation has the bind `{bind}`"))
            .with_hint("the name and the type must both be as `pog` shows them")
    };
    values.unmatched(binds).into_iter().map(warning).collect()
}
