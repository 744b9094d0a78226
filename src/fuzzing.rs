//! What the targets in `fuzz/` run. Each takes any bytes, and panics only on a fault in vdmqc.
#![allow(clippy::unwrap_used, clippy::missing_panics_doc)]

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::accepted::{self, Accepted};
use crate::eval::STACK_BYTES;
use crate::source::{Diagnostic, Release, Sources};
use crate::{config, load, pog, project, report, syntax, tui};

/// Reads the bytes as a file of each form, and as the XML inside each kind of document.
pub fn loader(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let open = |name: &str, contents: &[u8]| {
        let path = folder.path().join(name);
        fs::write(&path, contents).unwrap();
        match project::open(&[path], &Default::default()) {
            Ok(project) => {
                for (_, file) in project.sources.iter() {
                    assert_eq!(file.code().len(), file.text().len());
                }
                show(&project.sources, &project.warnings);
            }
            Err(error) => show(&Sources::default(), &[error.diagnostic()]),
        }
    };
    for name in ["a.vdm", "a.tex", "a.md", "a.adoc", "a.docx"] {
        open(name, bytes);
    }
    if bytes.starts_with(b"<") {
        open("b.docx", &zipped("word/document.xml", bytes));
        open("b.odt", &zipped("content.xml", bytes));
    }
}

/// Parses the bytes as a model, and lowers it.
pub fn lowering(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let project = project::from_text("a.vdm", &text, &options(&text));
    with_stack(|| {
        for (id, file) in project.sources.iter() {
            let (_, diagnostics) = syntax::parse_document(id, file, project.language);
            show(&project.sources, &diagnostics);
        }
    });
}

/// Checks the types of a model. Generating its obligations then walks all of the typed tree.
pub fn types(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    with_stack(|| {
        let loaded = load::from_text_with("a.vdm", &text, &options(&text));
        show(&loaded.model.sources, &loaded.diagnostics);
        let obligations = pog::generate(loaded.model.clone());
        for obligation in obligations.listed() {
            assert!(!obligation.text(&loaded.model).is_empty());
        }
        assert_eq!(obligations.identities().len(), obligations.listed().len());
    });
}

/// Filters the dashboard's list by each line.
pub fn filter(bytes: &[u8]) {
    for line in String::from_utf8_lossy(bytes).lines() {
        tui::fuzzing::filter(line);
    }
}

/// Reads the bytes as each file of settings.
pub fn configuration(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    for name in [
        ".vscode/settings.json",
        ".vscode/vdmignore",
        accepted::FILE_NAME,
        ".vscode/quickcheck.json",
        "vdmqc.toml",
        "themes/own.toml",
    ] {
        write(&root.join(name), bytes);
    }
    write(&root.join("a.vdmsl"), b"types");
    if let Ok(project) = project::open(&[root.into()], &Default::default()) {
        show(&project.sources, &project.warnings);
    }
    show(&Sources::default(), &config::read(&[root.into()]).warnings);
    show(&Sources::default(), Accepted::read(root).err().as_slice());
    tui::fuzzing::configure(root, "own");
}

/// The text tells its own dialect. It is classic if its first line says so.
fn options(text: &str) -> load::Options {
    let is_classic = text.lines().next().is_some_and(|it| it.contains("classic"));
    load::Options {
        release: is_classic.then_some(Release::Classic),
        ..Default::default()
    }
}

/// Every diagnostic lies in its file, and can be put on a terminal.
fn show(sources: &Sources, diagnostics: &[Diagnostic]) {
    for span in diagnostics.iter().filter_map(|it| it.span) {
        let text = sources[span.file].text();
        assert!(text.get(span.range()).is_some(), "{span:?} is no text");
    }
    let page = report::diagnostics(sources, diagnostics).to_string();
    let is_raw = |c: char| c.is_control() && !"\n\t\x1b".contains(c);
    assert!(!page.contains(is_raw), "{page:?}");
}

fn with_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, work).unwrap();
    });
}

fn write(path: &Path, bytes: &[u8]) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    archive.start_file(name, stored).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A folder in `fuzz/seeds` has a target's name, and holds whatever that target once found.
    #[test]
    fn every_target_gets_through_its_seeds() {
        let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
        for (name, target) in [
            ("loader", loader as fn(&[u8])),
            ("lowering", lowering),
            ("types", types),
            ("filter", filter),
            ("configuration", configuration),
        ] {
            for seed in fs::read_dir(seeds.join(name)).unwrap() {
                target(&fs::read(seed.unwrap().path()).unwrap());
            }
        }
    }
}
