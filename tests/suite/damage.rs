//! Whatever is done to the project's models, a check ends in a report, and nothing panics.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use regex::Regex;

use crate::program::{Folder, rows};

const DAMAGES_PER_MODEL: usize = 4;

/// Cuts a model short, deletes a token, or swaps two. Most swaps are of tokens that look alike,
/// since those get past the parser.
fn damaged(text: &str, token: &Regex, rng: &mut Rng) -> String {
    let mut pieces = Vec::from_iter(token.find_iter(text).map(|it| it.as_str()));
    let is_code = |piece: &str| !piece.trim().is_empty() && !piece.starts_with("--");
    let tokens = Vec::from_iter((0..pieces.len()).filter(|&at| is_code(pieces[at])));
    let first = *rng.choice(&tokens).unwrap();
    let look = |at: usize| {
        let start = pieces[at].chars().next().unwrap();
        (
            start.is_numeric(),
            start.is_uppercase(),
            start.is_alphabetic(),
            pieces[at].len(),
        )
    };
    let alike = Vec::from_iter(tokens.iter().filter(|&&at| look(at) == look(first)));
    match rng.u8(..6) {
        0 => pieces.truncate(first),
        1 => pieces[first] = " ",
        2 => pieces.swap(first, *rng.choice(&tokens).unwrap()),
        _ => pieces.swap(first, *rng.choice(alike).unwrap()),
    }
    pieces.concat()
}

fn damage_models_in(folders: &[&str]) {
    let token = Regex::new(r"--.*|\s+|\w+|[-+*<=>|:]+|.").unwrap();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let walk = |folder| walkdir::WalkDir::new(root.join(folder)).sort_by_file_name();
    let paths = folders
        .iter()
        .flat_map(walk)
        .map(|it| it.unwrap().into_path());
    let is_model = |path: &Path| {
        path.extension()
            .is_some_and(|it| it.to_string_lossy().starts_with("vdm"))
    };
    let (mut rng, mut diagnosed, mut checked) = (Rng::with_seed(1), 0, 0);
    for path in paths.filter(|it| is_model(it)) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let whole = fs::read_to_string(&path).unwrap();
        for _ in 0..DAMAGES_PER_MODEL {
            let text = damaged(&whole, &token, &mut rng);
            let folder = Folder::new().with(name, &text);
            let ran = folder.run(&["check", "--format", "json", "--size", "2", "--jobs", "1"]);
            // A worker's panic costs only one obligation, but it is written here too.
            assert_eq!(ran.err, "", "in {text}");
            let report = ran.json();
            let has_error = rows(&report["diagnostics"], &["severity"]).contains(&"error".into());
            assert_eq!(ran.code == 2, has_error, "in {text}");
            diagnosed += usize::from(has_error);
            checked += rows(&report["obligations"], &[]).len();
        }
    }
    assert!(diagnosed > 0 && checked > 0, "{diagnosed} and {checked}");
}

#[test]
fn damaged_examples_get_a_report() {
    damage_models_in(&["examples"]);
}

#[test]
fn damaged_test_models_get_a_report() {
    damage_models_in(&[
        "tests/typing",
        "tests/evaluation",
        "src/syntax/tests/models",
    ]);
}
