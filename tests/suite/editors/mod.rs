//! The language server: what it says of a text, and how it keeps to the protocol.

mod editor;
mod following;
mod helix;
mod neovim;

use serde_json::{Value, json};

use crate::program::Folder;
use editor::Editor;

const NOTHING: [&str; 0] = [];
const RATIO: &str = "functions\n  ratio: int * int -> real\n  ratio(a, b) == a / b;\n";
const DIVISION: &str = "2:17-2:22 warning non-zero fails for a = 0, b = 0";

fn editing(text: &str) -> Editor {
    let mut editor = Editor::start(Folder::new(), &[]);
    editor.show("a.vdmsl", text).settle();
    editor
}

/// Makes the insertions of a quick fix in an ASCII text.
fn mended(text: &str, edits: &Value) -> String {
    let mut lines = Vec::from_iter(text.split('\n').map(String::from));
    for edit in edits.as_array().unwrap().iter().rev() {
        assert_eq!(edit["range"]["start"], edit["range"]["end"]);
        let at = |unit: &str| edit["range"]["start"][unit].as_u64().unwrap() as usize;
        lines[at("line")].insert_str(at("character"), edit["newText"].as_str().unwrap());
    }
    lines.join("\n")
}

#[test]
fn static_errors_and_counterexamples_are_marked_at_their_places() {
    let editor = editing(&format!(
        "{RATIO}  wrong: nat -> nat\n  wrong(count) == cuont + count;"
    ));
    let list = &editor.published.last().unwrap()["diagnostics"];
    insta::assert_snapshot!(format!("{list:#}"));
}

#[test]
fn columns_are_counted_in_the_agreed_encoding() {
    let text = "functions\r\nf: int -> real\r\nf(n) == /* é値𝒳 */ 1 / n;\r\n";
    let cases = [
        (json!(null), "utf-16", 19),
        (json!(["klingon", "utf-8", "utf-16"]), "utf-8", 24),
        (json!(["utf-32"]), "utf-32", 18),
    ];
    for (offered, agreed, start) in cases {
        let mut editor = Editor::launch(Folder::new(), &[]);
        let server = editor.initialize(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(server["positionEncoding"], agreed);
        let mark = format!("2:{start}-2:{} warning non-zero fails for n = 0", start + 5);
        assert_eq!(
            editor.show("a.vdmsl", text).settle().marks("a.vdmsl"),
            [mark]
        );
        assert!(
            editor
                .hover("a.vdmsl", 2, start)
                .starts_with("FAILED #1 non-zero\nforall")
        );
        for (line, outside) in [(2, start - 1), (2, start + 5), (2, 999), (u32::MAX, 0)] {
            assert_eq!(editor.hover("a.vdmsl", line, outside), "");
        }
        let fixes = editor.fixes("a.vdmsl", 2);
        let edit = &fixes[0]["edit"]["changes"][editor.uri("a.vdmsl")][0];
        assert_eq!(
            edit["range"]["start"],
            json!({"line": 2, "character": start + 5})
        );
        assert_eq!(edit["newText"], "\r\npre n <> 0");
    }
}

#[test]
fn hover_gives_each_obligation_there_with_its_verdict() {
    let mut editor = editing("functions\n  f: seq of nat -> real\n  f(s) == 1 / s(1) pre s <> [];");
    insta::assert_snapshot!(editor.hover("a.vdmsl", 2, 15));
}

#[test]
fn text_from_a_model_stays_text() {
    let text = "functions f: seq of char -> real\n\
                f(s) == 1 / (if s = \"```[a](b)<img>\u{202e}\" then 0 else 1);";
    let hover = editing(text).hover("a.vdmsl", 1, 10);
    let outside = Vec::from_iter(hover.split("````").step_by(2).map(str::trim));
    assert_eq!(outside, ["**FAILED** #1 non-zero", "", ""], "{hover}");
    assert!(
        hover.contains("<img>") && !hover.contains('\u{202e}'),
        "{hover}"
    );
}

#[test]
fn a_quick_fix_writes_the_precondition_and_mends_the_failure() {
    let cases = [
        ("", "\n  pre b <> 0"),
        (" pre a > 0 post true", " pre a > 0 and b <> 0 post true"),
        (" pre a > 0 or b > 0", " pre (a > 0 or b > 0) and b <> 0"),
        (
            " pre (a > 0) or (b > 0)",
            " pre ((a > 0) or (b > 0)) and b <> 0",
        ),
    ];
    let mut editor = Editor::launch(Folder::new(), &[]);
    editor.initialize(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    for (version, (before, after)) in (1..).step_by(2).zip(cases) {
        let with = |clauses: &str| RATIO.replace(';', &format!("{clauses}; -- done"));
        let fixes = editor
            .show("a.vdmsl", &with(before))
            .settle()
            .fixes("a.vdmsl", 2);
        let change = &fixes[0]["edit"]["documentChanges"][0];
        assert_eq!(fixes[0]["kind"], "quickfix", "{before}");
        assert_eq!(change["textDocument"]["version"], version);
        assert_eq!(editor.fixes("a.vdmsl", 1), json!([]));
        let text = mended(&with(before), &change["edits"]);
        assert_eq!(text, with(after));
        assert_eq!(
            editor.show("a.vdmsl", &text).settle().marks("a.vdmsl"),
            NOTHING
        );
    }
}

#[test]
fn what_a_model_prints_stays_off_the_wire() {
    let text = "operations Op: int ==> real\nOp(n) == (IO`println(\"noise\"); return 1 / n);";
    let marks = editing(text).marks("a.vdmsl");
    assert_eq!(marks, ["1:38-1:43 warning non-zero fails for n = 0"]);
}

#[test]
fn requests_out_of_turn_are_refused_and_a_shutdown_is_clean() {
    let mut editor = Editor::launch(Folder::new(), &[]);
    let refusal =
        |editor: &mut Editor, method| editor.request(method, json!({}))["error"]["code"].take();
    assert_eq!(refusal(&mut editor, "textDocument/hover"), -32002);
    editor.initialize(json!({}));
    assert_eq!(refusal(&mut editor, "initialize"), -32600);
    assert_eq!(refusal(&mut editor, "textDocument/rename"), -32601);
    assert_eq!(refusal(&mut editor, "textDocument/hover"), -32602);
    editor.notify("textDocument/didOpen", json!({"textDocument": 7}));
    assert_eq!(editor.hover("never-opened.vdmsl", 0, 0), "");
    assert_eq!(
        editor.show("a.vdmsl", RATIO).settle().marks("a.vdmsl"),
        [DIVISION]
    );
    assert_eq!(
        editor.request("shutdown", json!(null)).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(refusal(&mut editor, "textDocument/hover"), -32600);
    editor.notify("exit", json!(null));
    assert_eq!(editor.hang_up(), Some(0));
}

#[test]
fn a_shutdown_is_answered_even_if_the_editor_does_not_wait() {
    let mut editor = Editor::start(Folder::new(), &[]);
    editor.show("a.vdmsl", RATIO);
    editor.send(json!({"id": "last", "method": "shutdown"}));
    editor.notify("exit", json!(null));
    assert_eq!(editor.hang_up(), Some(0));
    while editor.receive()["id"] != "last" {}
}

#[test]
fn the_server_ends_when_its_editor_goes_or_talks_nonsense() {
    assert_eq!(editing(RATIO).hang_up(), Some(1));
    let mut editor = editing(RATIO);
    editor.write("hello\n");
    assert_eq!(editor.hang_up(), Some(2));
}
