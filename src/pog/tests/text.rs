//! The text of obligations is valid VDM, and grows no faster than the code.

use std::path::{Path, PathBuf};

use super::*;
use crate::source::Symbol;
use crate::types::{Expr, Node, Type};

/// What is wrong with each obligation of a VDM-SL model, read as an expression of its module.
fn flaws(obligations: &Obligations) -> Vec<String> {
    let model = &*obligations.model;
    let is_invalid = |e: &Expr| e.ty == Type::Invalid;
    let is_whole = |it: &&Obligation| !it.nodes().flat_map(Node::expressions).any(is_invalid);
    let flaw = |obligation: &Obligation| {
        // No expression has type parameters in scope.
        let given = |text: String, (name, _): &(Symbol, _)| text.replace(&format!("@{name}"), "?");
        let text = obligation
            .type_parameters
            .iter()
            .fold(obligation.text(model), given);
        let errors = load::expression(model, obligation.module, &text)
            .snippet
            .err()?;
        Some(format!(
            "{}: {}\n  {text}",
            obligation.definition, errors[0].message
        ))
    };
    obligations
        .listed()
        .iter()
        .filter(is_whole)
        .filter_map(flaw)
        .collect()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn each_obligation_is_valid_in_its_module() {
    with_large_stack(|| {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let folders = [
            "tests/verdicts",
            "tests/evaluation",
            "examples",
            "../shared/examples/VDM-SL",
        ];
        let paths = folders
            .iter()
            .flat_map(|folder| entries(&root.join(folder)));
        let mut found = Vec::new();
        for loaded in paths.filter_map(|path| load::load(&[path], &Default::default()).ok()) {
            if !loaded.model.language.dialect.has_classes() && !loaded.has_errors() {
                let flaws = flaws(&generate(loaded.model));
                found.extend(flaws.iter().map(|flaw| format!("{}: {flaw}", loaded.name)));
            }
        }
        for seed in 0..12 {
            found.extend(flaws(&obligations_of(
                "random.vdmsl",
                &models::module(seed),
            )));
        }
        assert!(
            found.is_empty(),
            "{} flaws:\n{}",
            found.len(),
            found.join("\n")
        );
    });
}

/// The length of the obligation that follows some statements.
fn length_after(count: usize, statement: &str) -> usize {
    let statements = (0..count).map(|at| statement.replace('#', &at.to_string()) + ";\n");
    let text = format!(
        "state S of x: int y: int end
         operations
         poke: () ==> () poke() == while y < 0 do y := y + 1;
         run: int ==> real run(a) == ({} return 1 / (x + y));",
        String::from_iter(statements)
    );
    let obligations = obligations_of("ifs.vdmsl", &text);
    let last = obligations.listed().last().unwrap();
    assert_eq!(last.kind, Kind::NonZero);
    last.text(&obligations.model).len()
}

#[test]
fn forty_ifs_in_a_row_give_an_obligation_of_linear_size() {
    for statement in [
        "if a > # then x := x + y else y := y - x",
        "if x > # then (if y = # then return 0; x := x * 2)",
        "if x = # then poke() elseif y = # then x := x + 1",
    ] {
        let [ten, forty] = [10, 40].map(|count| length_after(count, statement));
        assert!(
            ten < forty && forty < 5 * ten,
            "{statement}: {ten}, {forty}"
        );
    }
}
