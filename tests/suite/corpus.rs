//! Over a corpus of real projects, where there is one beside this repository.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::program::{command, run};

fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_dir()).collect()
}

/// The number of characters on each line, worked out without the program's own decoder.
fn line_lengths(path: &Path) -> Vec<u64> {
    let text = String::from_utf8(fs::read(path).unwrap())
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
    let text = text.replace("\r\n", "\n");
    text.split(['\n', '\r'])
        .map(|line| line.chars().count() as u64)
        .collect()
}

#[test]
fn every_reported_place_lies_inside_its_file() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/examples");
    for project in subfolders(&corpus)
        .iter()
        .flat_map(|dialect| subfolders(dialect))
    {
        let quickly = [
            "check",
            "--format",
            "json",
            "--strategy",
            "trivial",
            "--timeout",
            "20ms",
        ];
        let report = run(command(&project).args(quickly)).json();
        let lists = ["diagnostics", "obligations"].map(|list| report[list].as_array().unwrap());
        let mut items: Vec<&Value> = lists.into_iter().flatten().collect();
        items.sort_by_key(|item| item["file"].as_str());
        for in_file in items.chunk_by(|a, b| a["file"] == b["file"]) {
            let file = in_file[0]["file"].as_str();
            let file = file.unwrap_or_else(|| panic!("{project:?} has {}", in_file[0]));
            let lengths = line_lengths(&project.join(file));
            for item in in_file {
                let [line, column] = ["line", "column"].map(|field| item[field].as_u64().unwrap());
                let length = lengths.get(line as usize - 1);
                assert!(
                    length.is_some_and(|length| (1..=length + 1).contains(&column)),
                    "{project:?}: {item}"
                );
            }
        }
    }
}
