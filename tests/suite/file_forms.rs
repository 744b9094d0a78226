//! However a model is saved, it gets the verdicts of the clean file, at its own lines and columns.

use std::io::{Cursor, Write};

use encoding_rs::{SHIFT_JIS, WINDOWS_1252};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::program::{Folder, rows};

const MODEL: &str = "\
functions
  ratio: int * int -> real
  ratio(a, b) == a / b;

  half: int -> real
  half(a) == if a < 1 then 0 else 1 / a;
";

/// The line, column and status of each `non-zero` obligation.
fn verdicts(folder: &Folder, arguments: &[&str]) -> Vec<(u64, u64, String)> {
    let report = folder.check(arguments);
    let errors = rows(&report["diagnostics"], &["severity", "message"]);
    assert!(
        errors.iter().all(|it| it.starts_with("warning")),
        "{errors:?}"
    );
    let obligations = report["obligations"].as_array().unwrap().iter();
    let row = |it: &serde_json::Value| {
        let number = |field: &str| it[field].as_u64().unwrap();
        (
            number("line"),
            number("column"),
            it["status"].as_str().unwrap().into(),
        )
    };
    obligations
        .filter(|it| it["kind"] == "non-zero")
        .map(row)
        .collect()
}

/// Asserts the clean file's verdicts, so many lines further down, by name and in its folder.
#[track_caller]
fn same_as_clean(name: &str, contents: impl AsRef<[u8]>, lines_down: u64) {
    let mut expected = verdicts(&Folder::new().with("clean.vdmsl", MODEL), &[]);
    let lines: Vec<_> = expected
        .iter()
        .map(|(line, _, status)| (*line, &**status == "FAILED"))
        .collect();
    assert_eq!(lines, [(3, true), (6, false)]);
    for (line, ..) in &mut expected {
        *line += lines_down;
    }
    let folder = Folder::new().with(name, contents);
    assert_eq!(verdicts(&folder, &[name]), expected, "{name}");
    assert_eq!(verdicts(&folder, &[]), expected, "the folder of {name}");
}

pub fn zipped(part: &str, contents: &[u8]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let fastest = SimpleFileOptions::default().compression_level(Some(1));
    zip.start_file(part, fastest).unwrap();
    zip.write_all(contents).unwrap();
    zip.finish().unwrap().into_inner()
}

/// The model between marks, after a line of prose, with each line wrapped in these tags.
fn paragraphs(open: &str, close: &str) -> String {
    let text = format!("Some prose.\n%%VDM%%\n{MODEL}%%VDM%%\nMore prose.");
    let escaped = text.replace('<', "&lt;").replace('>', "&gt;");
    escaped
        .lines()
        .map(|line| format!("{open}{line}{close}"))
        .collect()
}

#[test]
fn line_ends() {
    same_as_clean("a.vdmsl", MODEL.replace('\n', "\r\n"), 0);
    same_as_clean("a.vdmsl", MODEL.replace('\n', "\r"), 0);
    same_as_clean("a.vdmsl", MODEL.trim_end(), 0);
}

#[test]
fn kinds_of_space() {
    same_as_clean("a.vdmsl", MODEL.replace(' ', "\t"), 0);
    same_as_clean("a.vdmsl", MODEL.replace(' ', "\u{a0}"), 0);
    same_as_clean("a.vdmsl", MODEL.replace(' ', "\u{3000}"), 0);
}

#[test]
fn a_control_character_in_a_comment() {
    same_as_clean("a.vdmsl", format!("-- \0 \x07\n{MODEL}"), 1);
}

#[test]
fn unicode_encodings() {
    let marked = format!("\u{feff}{MODEL}");
    same_as_clean("a.vdmsl", &marked, 0);
    for text in [&marked, MODEL] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            same_as_clean(
                "a.vdmsl",
                Vec::from_iter(text.encode_utf16().flat_map(order)),
                0,
            );
        }
    }
}

#[test]
fn legacy_encodings() {
    let western = MODEL.replace("ratio", "größe");
    same_as_clean("a.vdmsl", WINDOWS_1252.encode(&western).0, 0);
    let japanese = MODEL.replace("ratio", "割合を表す");
    same_as_clean("a.vdmsl", SHIFT_JIS.encode(&japanese).0, 0);
}

#[test]
fn encodings_mix_in_one_project() {
    let folder = Folder::new()
        .with("a.vdmsl", WINDOWS_1252.encode("values größe = 1;").0)
        .with("b.vdmsl", SHIFT_JIS.encode("values 口座の残高 = 2;").0)
        .with("c.vdmsl", "values total = größe + 口座の残高;");
    assert_eq!(folder.eval("total"), "3");
}

#[test]
fn an_unclear_encoding_is_flagged_and_can_be_named() {
    let text = encoding_rs::WINDOWS_1251
        .encode("values word = \"привет мир\";")
        .0;
    let folder = Folder::new().with("a.vdmsl", text);
    let out = folder.run(&["typecheck"]).out;
    assert!(
        out.contains("encoding is unclear") && out.contains("a.vdmsl:1:16"),
        "{out}"
    );
    let ran = folder.run(&["eval", "-e", "word", "--encoding", "cp1251"]);
    assert_eq!(ran.out, "\"привет мир\"\n");
}

#[test]
fn names() {
    same_as_clean("A.VDMSL", MODEL, 0);
    same_as_clean("old.vdm", MODEL, 0);
    same_as_clean("my models/a b.vdmsl", MODEL, 0);
    same_as_clean("a.vpp", format!("class A\n{MODEL}end A"), 1);
}

#[test]
fn latex() {
    let text =
        format!("\\section{{Größe}}\n% note\n\\begin{{vdm_al}}\n{MODEL}\\end{{vdm_al}}\nBye.");
    same_as_clean("a.vdmsl", &text, 3);
    same_as_clean("a.tex", &text, 3);
}

#[test]
fn markdown() {
    same_as_clean(
        "a.md",
        format!("# Title\n<!-- vdm -->\n{MODEL}<!-- vdm -->\nBye."),
        2,
    );
    same_as_clean(
        "README.md",
        format!("# Title\n```vdm\n{MODEL}```\n```sh\nls\n```"),
        2,
    );
    same_as_clean("a.md", format!("```vdm\nclass A\n{MODEL}end A\n```"), 2);
}

#[test]
fn asciidoc() {
    same_as_clean(
        "a.adoc",
        format!("= Title\n{{vdm}}\n{MODEL}{{vdm}}\nBye."),
        2,
    );
    same_as_clean(
        "a.adoc",
        format!("[source,vdm]\n----\n{MODEL}----\nBye."),
        2,
    );
}

#[test]
fn word_processors() {
    let word = paragraphs(
        "<w:p><w:r><w:t xml:space=\"preserve\">",
        "</w:t></w:r></w:p>",
    );
    same_as_clean("a.docx", zipped("word/document.xml", word.as_bytes()), 2);
    let open = paragraphs("<text:p>", "</text:p>").replace("  ", "<text:s text:c=\"2\"/>");
    same_as_clean("a.odt", zipped("content.xml", open.as_bytes()), 2);
}

#[test]
fn the_dialect_can_be_named() {
    let folder = Folder::new().with("a.txt", "class A values v = 1 end A");
    let ran = folder.run(&["typecheck", "--dialect", "rt", "a.txt"]);
    assert_eq!(ran.code, 0, "{}", ran.transcript());
    assert!(ran.out.contains("VDM-RT"));
}
