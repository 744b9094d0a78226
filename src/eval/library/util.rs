//! The `VDMUtil` library.

use super::{answer, literal, note_looseness, show};
use crate::eval::{Evaluator, Outcome, Value};
use crate::types::Type;

pub fn call(
    evaluator: &mut Evaluator,
    routine: &str,
    wanted: &Type,
    arguments: &[Value],
) -> Option<Outcome> {
    Some(match (routine, arguments) {
        ("set2seq", [Value::Set(members)]) => {
            if members.len() > 1 {
                note_looseness(evaluator);
            }
            Ok(Value::Seq(members.items().clone()))
        }
        ("val2seq_of_char", [item]) => {
            if !has_one_spelling(item) {
                note_looseness(evaluator);
            }
            show(evaluator, item).map(|text| Value::text(&text))
        }
        ("seq_of_char2val" | "seq_of_char2val_", [text]) => {
            literal::read(evaluator, &text.as_text()?, wanted).map(answer)
        }
        ("classname", [item]) => Ok(class_name(evaluator, item).unwrap_or(Value::Nil)),
        ("get_file_pos", []) => {
            note_looseness(evaluator);
            Ok(position(evaluator).unwrap_or(Value::Nil))
        }
        _ => return None,
    })
}

/// Whether every interpreter prints it alike.
fn has_one_spelling(item: &Value) -> bool {
    match item {
        Value::Nil | Value::Bool(_) | Value::Quote(_) => true,
        Value::Number(number) => number.to_i64().is_some(),
        _ => false,
    }
}

fn class_name(evaluator: &Evaluator, item: &Value) -> Option<Value> {
    let Value::Object(id) = item else {
        return None;
    };
    let class = evaluator.store().object(*id)?.class;
    Some(Value::text(&evaluator.model()[class].name))
}

/// The file, line, column, module and definition of the call.
fn position(evaluator: &Evaluator) -> Option<Value> {
    let (model, site) = (evaluator.model(), evaluator.site());
    let functions = model.functions.iter().map(|f| (f.span, f.module, &f.name));
    let operations = model.operations.iter().map(|o| (o.span, o.module, &o.name));
    let mut routines = operations.chain(functions);
    let (_, module, name) = routines.find(|(span, ..)| span.contains(site))?;
    let file = model.sources.get(site.file)?;
    let at = file.position(site.start);
    Some(Value::tuple([
        Value::text(&file.name),
        Value::int(at.line.into()),
        Value::int(at.column.into()),
        Value::text(&model[module].name),
        Value::text(name),
    ]))
}
