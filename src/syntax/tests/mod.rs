//! Tests of the parser as a whole: text in, AST and diagnostics out.

mod damage;
mod documents;
mod expressions;
mod messages;

use std::path::{Path, PathBuf};

use super::ast::{Definition, Document};
use crate::source::{Diagnostic, Dialect, FileId, Language, Release, SourceFile};

fn language(dialect: Dialect) -> Language {
    Language {
        dialect,
        release: Release::Vdm10,
    }
}

fn parse(text: &str, language: Language) -> (Document, Vec<Diagnostic>) {
    super::parse_document(FileId(0), &SourceFile::new("test", text), language)
}

/// The definitions of a text that has no mistake.
fn definitions(text: &str, language: Language) -> Vec<Definition> {
    let (document, diagnostics) = parse(text, language);
    assert_eq!(diagnostics, [], "in {text}");
    document
        .units
        .into_iter()
        .flat_map(|unit| unit.definitions)
        .collect()
}

/// A model in one of the folders beside this file.
struct Sample {
    name: String,
    text: String,
    language: Language,
}

fn samples(folder: &str) -> Vec<Sample> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("src/syntax/tests")
        .join(folder);
    let entries = std::fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let sample = |path: PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let dialect = match path.extension().unwrap().to_str() {
            Some("vdmsl") => Dialect::Sl,
            Some("vdmpp") => Dialect::Pp,
            _ => Dialect::Rt,
        };
        let release = if name.ends_with("classic") {
            Release::Classic
        } else {
            Release::Vdm10
        };
        Sample {
            name,
            text: std::fs::read_to_string(path).unwrap(),
            language: Language { dialect, release },
        }
    };
    paths.into_iter().map(sample).collect()
}
