//! A snapshot for each file in `slips/`: its messages, and which definitions survive.

use std::fmt::Write;

use super::*;
use crate::syntax::ast::DefinitionKind;

fn report(sample: &Sample) -> String {
    let file = SourceFile::new(&sample.name, &sample.text);
    let (document, diagnostics) = parse(&sample.text, sample.language);
    let mut report = String::new();
    for diagnostic in diagnostics {
        let span = diagnostic.span.unwrap();
        let at = file.position(span.start);
        let marks = "^".repeat(
            sample.text[span.range()]
                .lines()
                .next()
                .unwrap()
                .chars()
                .count(),
        );
        writeln!(report, "{:?}: {}", diagnostic.severity, diagnostic.message).unwrap();
        writeln!(report, "{:3} | {}", at.line, file.line(at.line)).unwrap();
        writeln!(report, "    |{}{marks}", " ".repeat(at.column as usize)).unwrap();
        if let Some(hint) = diagnostic.hint {
            writeln!(report, "    = {hint}").unwrap();
        }
    }
    report.push('\n');
    for definition in document.units.iter().flat_map(|unit| &unit.definitions) {
        let line = file.position(definition.span.start).line;
        let fate = match &definition.kind {
            DefinitionKind::Invalid(names) => {
                format!(
                    "set aside {:?}",
                    names.iter().map(|name| &name.text).collect::<Vec<_>>()
                )
            }
            _ => "kept".into(),
        };
        writeln!(report, "line {line}: {fate}").unwrap();
    }
    report
}

#[test]
fn each_slip_gets_one_message() {
    for sample in samples("slips") {
        insta::assert_snapshot!(sample.name.as_str(), report(&sample));
    }
}

#[test]
fn control_characters_are_escaped() {
    let (_, errors) = parse("values a = \u{1b}[2J;", Language::default());
    assert_eq!(errors[0].message, "expected an expression, found `\\u{1b}`");
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let (document, errors) = parse(
        &format!("values a = 1; {}", "b = ;\n".repeat(500)),
        Language::default(),
    );
    assert_eq!(errors.len(), 101);
    assert!(errors[100].message.contains("too many"));
    assert!(matches!(
        document.units[0].definitions[0].kind,
        DefinitionKind::Value(_)
    ));
}
