//! The `CSV` library. A row is a line of VDM values with commas between them.

use super::{answer, io, literal, show};
use crate::eval::{Evaluator, Number, Outcome, Value};
use crate::types::Type;

pub fn call(
    evaluator: &mut Evaluator,
    routine: &str,
    wanted: &Type,
    arguments: &[Value],
) -> Option<Outcome> {
    Some(match (routine, arguments) {
        ("flinecount", [file]) => {
            let text = io::read(evaluator, &file.as_text()?);
            text.map(|text| answer(text.map(|text| rows(&text).count().into())))
        }
        ("freadval", [file, Value::Number(row)]) => {
            read_row(evaluator, &file.as_text()?, row, wanted).map(answer)
        }
        ("fwriteval", [file, Value::Seq(cells), mode]) => {
            write_row(evaluator, &file.as_text()?, cells, mode)
        }
        ("ferror", []) => Ok(io::last_fault(evaluator)),
        _ => return None,
    })
}

/// Without the empty cells and rows that spreadsheets leave at the edges of a table.
fn rows(text: &str) -> impl Iterator<Item = &str> {
    let rows = text
        .lines()
        .map(|row| row.trim_end_matches([',', ' ', '\t']));
    rows.filter(|row| !row.is_empty())
}

fn read_row(
    evaluator: &mut Evaluator,
    file: &str,
    number: &Number,
    wanted: &Type,
) -> Outcome<Option<Value>> {
    let Some(text) = io::read(evaluator, file)? else {
        return Ok(None);
    };
    let index = number
        .to_i64()
        .and_then(|n| usize::try_from(n).ok()?.checked_sub(1));
    let value = match index.and_then(|index| rows(&text).nth(index)) {
        Some(row) => literal::read(evaluator, &format!("[{row}]"), wanted)?,
        None => None,
    };
    if value.is_none() {
        io::fail(
            evaluator,
            format!("{file} has no row {number} of the right type"),
        );
    }
    Ok(value)
}

fn write_row(evaluator: &mut Evaluator, file: &str, cells: &[Value], mode: &Value) -> Outcome {
    let cells = cells.iter().map(|cell| show(evaluator, cell));
    let row = cells.collect::<Outcome<Vec<_>>>()?.join(",") + "\n";
    io::write(evaluator, file, &row, mode)
}
