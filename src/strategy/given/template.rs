//! Writes a first file of values, for the user to edit.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

use rustc_hash::FxHashSet;

use super::Values;
use crate::eval::{Evaluator, Host, Printer};
use crate::pog::Obligations;
use crate::source::{Diagnostic, SourceFile};
use crate::strategy::bench::Bench;
use crate::strategy::{Bind, Tuning};
use crate::types::ModuleId;

/// How many values a line has, unless `fixed` has a size: few enough to edit.
const USUAL_SIZE: usize = 10;
const HEADER: &str =
    "-- Each line is <type bind> = <set expression>. These values are tried first.\n";

/// Makes a new file with a line for each bind of some obligations, and says what it has done.
pub fn create(
    path: &Path,
    obligations: &Obligations,
    indices: &[usize],
    tuning: &Tuning,
    host: &dyn Host,
) -> Result<String, Diagnostic> {
    let mut evaluator = Evaluator::new(&obligations.model, host);
    let size = tuning.fixed_size.unwrap_or(USUAL_SIZE);
    let (mut seen, mut lines) = (FxHashSet::default(), Vec::new());
    for obligation in indices.iter().map(|&index| &obligations[index]) {
        let bench = Bench::new(&obligations.model, obligation, Default::default());
        for bind in bench.binds.iter() {
            if seen.insert((bind.name().to_owned(), bind.ty.clone())) {
                lines.extend(line(bind, obligation.module, size, &mut evaluator));
            }
        }
    }
    let (name, text) = (path.display(), HEADER.to_owned() + &lines.concat());
    match File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) if lines.len() == 1 => Ok(format!("Created {name}, with values for 1 bind")),
        Ok(()) => Ok(format!(
            "Created {name}, with values for {} binds",
            lines.len()
        )),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            let error = Diagnostic::error(None, format!("`{name}` exists already"));
            Err(error.with_hint("it is never overwritten: remove it, or choose another name"))
        }
        Err(error) => Err(Diagnostic::error(
            None,
            format!("cannot write `{name}`: {error}"),
        )),
    }
}

/// `None` where it would not read back, as with objects, functions and type parameters.
fn line(bind: &Bind, scope: ModuleId, size: usize, evaluator: &mut Evaluator) -> Option<String> {
    let mut printer = Printer::new(evaluator.model(), Some(scope));
    let sample = evaluator.sample(&bind.ty, size).ok()?.values;
    let values = Vec::from_iter(sample.iter().map(|value| printer.print(value)));
    let (name, ty) = (bind.name(), bind.type_name());
    let line = format!("{name}: {ty} = {{{}}};\n", values.join(", "));
    let read = Values::parse(SourceFile::new("", &line), evaluator);
    read.of(bind).map(|_| line)
}
