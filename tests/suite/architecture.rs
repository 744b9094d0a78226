//! Imports follow the flow in `docs/architecture.md`.

use std::fs;
use std::path::Path;

/// The folders and files of `src`, as the map lists them: each may use only those before it.
fn layers(root: &Path) -> Vec<String> {
    let map = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let rows = map
        .lines()
        .filter_map(|line| line.strip_prefix("| `src/")?.split_once('`'));
    rows.map(|(name, _)| {
        name.trim_end_matches('/')
            .trim_end_matches(".rs")
            .to_owned()
    })
    .collect()
}

/// A file's code, without its unit tests, which may load and run whole models.
fn product_code(path: &Path) -> String {
    let inner = path.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap();
    let is_test = inner.to_string_lossy().contains("tests");
    let text = if is_test {
        String::new()
    } else {
        fs::read_to_string(path).unwrap()
    };
    text.split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .to_owned()
}

/// The top-level modules that some code names after `crate::`.
fn imports(code: &str) -> Vec<&str> {
    let word = |text: &'_ str| {
        text.find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len())
    };
    let paths = code
        .split("crate::")
        .skip(1)
        .flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list
                .split('}')
                .next()
                .unwrap()
                .split(',')
                .map(str::trim)
                .collect(),
            None => vec![rest],
        });
    paths.map(|path| &path[..word(path)]).collect()
}

#[test]
fn no_import_goes_against_the_flow() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let layers = layers(root);
    let rank = |name: &str| layers.iter().position(|layer| layer == name);
    let mut faults = Vec::new();
    for entry in walkdir::WalkDir::new(root.join("src")) {
        let path = entry.unwrap().into_path();
        let inner = path.strip_prefix(root.join("src")).unwrap();
        let Some(top) = inner
            .iter()
            .next()
            .filter(|_| path.extension().is_some_and(|e| e == "rs"))
        else {
            continue;
        };
        let top = top.to_string_lossy();
        let own = match top.trim_end_matches(".rs") {
            "lib" | "main" => continue,
            name => rank(name).unwrap_or_else(|| panic!("the map does not list src/{top}")),
        };
        let code = product_code(&path);
        let upward = imports(&code)
            .into_iter()
            .filter(|name| rank(name) > Some(own));
        faults.extend(upward.map(|name| format!("{} uses {name}", inner.display())));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_core_touches_no_file_clock_or_terminal() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for folder in ["syntax", "types", "pog"] {
        for entry in walkdir::WalkDir::new(src.join(folder)) {
            let path = entry.unwrap().into_path();
            if path.extension().is_some_and(|extension| extension == "rs") {
                let code = product_code(&path);
                for banned in ["std::fs", "std::time", "std::env", "println!"] {
                    assert!(!code.contains(banned), "{} uses {banned}", path.display());
                }
            }
        }
    }
}
