//! The native bodies of the standard libraries.
//!
//! A native that gives one of several possible answers records that as an incomplete loose choice,
//! so that its run proves nothing.

mod csv;
mod format;
mod io;
mod literal;
mod math;
mod random;
mod unit;
mod util;

pub(super) use io::Files;

use super::{Cause, Evaluator, Fault, Outcome, Printer, Stop, Value};
use crate::types::{Body, Function, Model, Type};

/// How many bytes of text are read or written in the time of one step.
const BYTES_PER_STEP: usize = 8;

/// Runs the native body of a routine that `is not yet specified`, if there is one. The span of
/// the call is [`Evaluator::site`].
pub fn call(
    evaluator: &mut Evaluator,
    module: &str,
    routine: &str,
    type_arguments: &[Type],
    arguments: &[Value],
) -> Option<Outcome> {
    let wanted = type_arguments.first().unwrap_or(&Type::Any);
    match module {
        "CSV" => csv::call(evaluator, routine, wanted, arguments),
        "IO" => io::call(evaluator, routine, wanted, arguments),
        "MATH" => math::call(evaluator, routine, arguments)
            .or_else(|| random::call(evaluator, routine, arguments)),
        "TestCase" | "TestSuite" | "TestRunner" => unit::call(evaluator, routine, arguments),
        "VDMUtil" => util::call(evaluator, routine, wanted, arguments),
        _ => None,
    }
}

/// Whether a function is a native that certainly meets its postcondition. Testing that would only
/// raise doubts, as when a sine comes within rounding of 1.
pub fn meets_postcondition(model: &Model, function: &Function) -> bool {
    let (Body::NotYetSpecified, Some(post)) = (&function.body, &function.post) else {
        return false;
    };
    let words = model.sources.code(post.expression.span).split_whitespace();
    let is_wave =
        &*model[function.module].name == "MATH" && matches!(&*function.name, "sin" | "cos");
    model.sources[function.span.file].builtin || (is_wave && words.eq(["abs", "RESULT", "<=", "1"]))
}

/// Records that another run, or another interpreter, may give another answer here.
fn note_looseness(evaluator: &mut Evaluator) {
    let site = evaluator.site();
    evaluator.run.choices.note_unlisted(site);
}

fn unknown(evaluator: &Evaluator, reason: &'static str) -> Stop {
    Stop::unknown(Cause::Other(reason), evaluator.site())
}

fn error(evaluator: &Evaluator, message: impl Into<String>) -> Stop {
    Stop::error(Fault::Other, evaluator.site(), message)
}

fn charge_for_text(evaluator: &mut Evaluator, bytes: usize) -> Outcome<()> {
    evaluator.charge((bytes / BYTES_PER_STEP) as u64)
}

/// A value as VDM.
fn show(evaluator: &mut Evaluator, value: &Value) -> Outcome<String> {
    evaluator.charge(value.weight().min(u32::MAX.into()))?;
    let mut printer = Printer::new(evaluator.model(), None).with_store(evaluator.store());
    Ok(printer.print(value))
}

/// `mk_(true, value)` or `mk_(false, nil)`, as all readers answer.
fn answer(value: Option<Value>) -> Value {
    Value::tuple([value.is_some().into(), value.unwrap_or(Value::Nil)])
}
