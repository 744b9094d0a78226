//! Compares each model in `tests/typing` with the comments beside its lines.
//!
//! - `-- error: words` and `-- warning: words` match a part of a message or of its hint.
//! - `-- narrow: e to T` is a `Narrow` node, in files that expect any.
//! - `-- type: T` is the type inferred for a value.
//!
//! A file whose name has `classic` in it is read in that release.

use std::path::Path;

use super::*;
use crate::load::Options;
use crate::source::{Release, Span};

const LABELS: [&str; 4] = ["error", "warning", "narrow", "type"];

/// A line's number, a label, and what is said.
type Remark = (u32, &'static str, String);

fn expected(text: &str) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        for (label, words) in line.split("-- ").filter_map(|part| part.split_once(": ")) {
            let known = LABELS.into_iter().find(|known| *known == label);
            remarks.extend(known.map(|label| (number, label, words.trim().to_string())));
        }
    }
    remarks
}

fn found(loaded: &Loaded, text: &str) -> Vec<Remark> {
    let model = &loaded.model;
    let line = |span: Span| model.sources.position(span).line;
    let mut remarks = Vec::new();
    for it in &loaded.diagnostics {
        let label = if it.is_error() { "error" } else { "warning" };
        let words = format!("{}; {}", it.message, it.hint.as_deref().unwrap_or_default());
        remarks.push((line(it.span.unwrap()), label, words));
    }
    if text.contains("-- type: ") {
        for value in &model.values {
            let at = line(model[value.definition].span);
            remarks.push((at, "type", model.show_type(&value.ty, value.module)));
        }
    }
    if text.contains("-- narrow: ") {
        let narrows = roots(model).into_iter().flat_map(Node::expressions);
        for narrow in narrows.filter(|expr| matches!(expr.kind, ExprKind::Narrow(_))) {
            let (code, ty) = (
                model.sources.code(narrow.span),
                model.show_type(&narrow.ty, SCOPE),
            );
            remarks.push((line(narrow.span), "narrow", format!("{code} to {ty}")));
        }
    }
    remarks
}

fn roots(model: &Model) -> Vec<Node<'_>> {
    let written = model.functions.iter().filter(|f| f.role == Role::Written);
    let bodies = model.operations.iter().filter_map(|op| match &op.body {
        Body::Given(body) => Some(Node::Stmt(body)),
        _ => None,
    });
    written.flat_map(|f| f.nodes()).chain(bodies).collect()
}

fn differences(name: &str, text: &str) -> Vec<String> {
    let options = Options {
        release: name.contains("classic").then_some(Release::Classic),
        ..Options::default()
    };
    let mut found = found(&load::from_text_with(name, text, &options), text);
    let mut differences = Vec::new();
    for (line, label, words) in expected(text) {
        let is_it = |(at, kind, said): &Remark| {
            let is_message = matches!(label, "error" | "warning");
            (*at, *kind) == (line, label) && (*said == words || is_message && said.contains(&words))
        };
        match found.iter().position(is_it) {
            Some(index) => drop(found.remove(index)),
            None => differences.push(format!("{name}:{line}: missing {label}: {words}")),
        }
    }
    let unexpected = |(line, label, said)| format!("{name}:{line}: unexpected {label}: {said}");
    differences.extend(found.into_iter().map(unexpected));
    differences
}

#[test]
fn each_model_gives_what_its_comments_say() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/typing");
    let paths: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|it| it.unwrap().path())
        .collect();
    let differences = paths.iter().flat_map(|path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        differences(name, &std::fs::read_to_string(path).unwrap())
    });
    let differences: Vec<String> = differences.collect();
    assert!(!paths.is_empty());
    assert!(differences.is_empty(), "\n{}", differences.join("\n"));
}
