//! How the server follows edits, across the files of a project.

use std::fs;
use std::io::Read;

use serde_json::json;

use super::{DIVISION, Editor, NOTHING, RATIO, editing};
use crate::program::Folder;
use crate::strategies::{HANG, lifeline, with_strategy};

const LIMITS: &str = "module Limits exports all definitions values STEP = 1; end Limits";
const USER: &str = "module User imports from Limits all exports all definitions
functions f: () -> real
f() == 1 / Limits`STEP;
end User";
const IN_USER: &str = "2:7-2:22 warning non-zero fails: division by zero";

#[test]
fn an_unsaved_edit_in_one_file_shows_in_another() {
    let folder = Folder::new().with("base/limits.vdmsl", LIMITS);
    let mut editor = Editor::start(folder.with("app/my café.vdmsl", USER), &[]);
    let (limits, user) = ("base/limits.vdmsl", "app/my%20caf%C3%A9.vdmsl");
    let zero = LIMITS.replace('1', "0");
    assert_eq!(editor.show(limits, &zero).settle().marks(user), [IN_USER]);
    assert_eq!(editor.show(limits, LIMITS).settle().marks(user), NOTHING);
    editor.show(user, USER).show(limits, &zero).settle();
    assert_eq!(editor.marks(user), [IN_USER]);
    assert_eq!(editor.close(limits).settle().marks(user), NOTHING);
    assert_eq!(
        fs::read_to_string(editor.folder.path(limits)).unwrap(),
        LIMITS
    );

    editor.show(limits, &zero).settle();
    assert_eq!(
        editor.close(user).close(limits).settle().marks(user),
        NOTHING
    );
}

#[test]
fn a_literate_file_is_marked_at_its_own_lines() {
    let folder = Folder::new()
        .with("user.vdmsl", USER)
        .with("limits.md", "Nothing yet.");
    let mut editor = Editor::start(folder, &[]);
    assert_eq!(
        editor
            .show("limits.md", "Prose / 0")
            .settle()
            .marks("limits.md"),
        NOTHING
    );
    let code = LIMITS.replace("1;", "0;\nfunctions g: int -> real g(n) == 1 / n;");
    editor
        .show("limits.md", &format!("# Größen\n\n```vdm\n{code}\n```\n"))
        .settle();
    assert_eq!(
        editor.marks("limits.md"),
        ["4:33-4:38 warning non-zero fails for n = 0"]
    );
    assert_eq!(editor.marks("user.vdmsl"), [IN_USER]);
}

#[test]
fn a_change_on_disk_is_followed() {
    let folder = Folder::new()
        .with("limits.vdmsl", LIMITS)
        .with("user.vdmsl", USER);
    let mut editor = Editor::start(folder, &[]);
    assert_eq!(
        editor.show("user.vdmsl", USER).settle().marks("user.vdmsl"),
        NOTHING
    );
    fs::write(
        editor.folder.path("limits.vdmsl"),
        LIMITS.replace('1', "1 - 1"),
    )
    .unwrap();
    editor.until(|it| it.marks("user.vdmsl") == [IN_USER]);
}

#[test]
fn an_accepted_failure_is_no_warning() {
    let mut editor = Editor::start(Folder::new().with("a.vdmsl", RATIO), &[]);
    assert_eq!(
        editor.show("a.vdmsl", RATIO).settle().marks("a.vdmsl"),
        [DIVISION]
    );
    assert_eq!(editor.folder.run(&["check", "--accept-all"]).code, 0);
    editor.until(|it| it.marks("a.vdmsl").is_empty());
    assert!(editor.hover("a.vdmsl", 2, 19).contains("\nAccepted\n"));
}

#[test]
fn each_file_finds_its_own_model() {
    let class = "class A functions public f: int -> real f(n) == 1 / B`g(n); end A";
    let folder = Folder::new()
        .with(
            "old/.vscode/settings.json",
            r#"{"vdm-vscode.server.release": "classic"}"#,
        )
        .with("mixed/a.vdmsl", RATIO)
        .with(
            "mixed/b.vdmpp",
            "class B functions public static g: int -> int g(n) == n; end B",
        )
        .with("spoilt/b.vdmsl", [0, 1, 2, 0, 0, 0, 3]);
    let mut editor = Editor::start(folder, &[]);
    // `pure` is a keyword in the later release only.
    let classic = format!("{RATIO}values pure = 1; functions g: () -> nat g() == pure;");
    editor
        .show("old/src/a.vdmsl", &classic)
        .show("mixed/a.vdmpp", class);
    editor
        .show("spoilt/a.vdmsl", RATIO)
        .show("untitled:1", RATIO)
        .settle();
    assert_eq!(editor.marks("old/src/a.vdmsl"), [DIVISION]);
    assert_eq!(
        editor.marks("mixed/a.vdmpp"),
        ["0:48-0:58 warning non-zero fails for n = 0"]
    );
    assert_eq!(editor.marks("untitled:1"), [DIVISION]);
    let alone = editor.marks("spoilt/a.vdmsl");
    assert!(
        alone[0].contains("checked alone") && alone[0].contains("b.vdmsl"),
        "{alone:?}"
    );
    assert_eq!(alone[1], DIVISION);
}

#[test]
fn the_configuration_is_followed_and_a_project_turns_on_no_program() {
    let folder = with_strategy(Folder::new(), "mock", "touch ran");
    let folder = folder.with("vdmqc.toml", r#"strategies = ["trivial", "mock"]"#);
    let mut editor = Editor::start(folder, &[]);
    let marks = editor.show("a.vdmsl", RATIO).settle().marks("a.vdmsl");
    let refusal = "0:0-0:0 warning vdmqc.toml:1: `mock` stays off";
    assert!(
        marks.len() == 1 && marks[0].starts_with(refusal),
        "{marks:?}"
    );
    assert!(!editor.folder.path("bin/ran").exists());
    fs::write(editor.folder.path("vdmqc.toml"), "size = 50").unwrap();
    editor.until(|it| it.marks("a.vdmsl") == [DIVISION]);
}

#[test]
fn an_edit_of_a_part_is_understood() {
    let mut editor = editing(RATIO);
    let range = json!({"start": {"line": 2, "character": 21}, "end": {"line": 2, "character": 22}});
    let change = json!({
        "textDocument": {"uri": editor.uri("a.vdmsl"), "version": 2},
        "contentChanges": [{"range": range, "text": "(b - 1)"}],
    });
    editor.notify("textDocument/didChange", change);
    let marks = editor.settle().marks("a.vdmsl");
    assert_eq!(marks, ["2:17-2:28 warning non-zero fails for a = 0, b = 1"]);
}

#[test]
fn verdicts_that_an_edit_does_not_touch_are_kept() {
    let oracle = r#"serve '"answer": "proved", "reason": "I know"'"#;
    let folder = with_strategy(Folder::new(), "oracle", oracle);
    let mut editor = Editor::start(folder, &["--strategy", "oracle", "--strategy", "fixed"]);
    let text = format!("{RATIO}f: int -> nat f(n) == n * n;\ng: int -> nat g(n) == n * n;");
    editor.show("a.vdmsl", &text).settle();
    let edited = format!("-- moved\n{}", text.replace("g(n) == n", "g(n) == 2 * n"));
    editor.published.clear();
    editor.show("a.vdmsl", &edited).settle();
    let asked = fs::read_to_string(editor.folder.path("bin/requests")).unwrap();
    let times = |name: &str| asked.matches(&format!(r#""definition":"{name}""#)).count();
    assert_eq!((times("f"), times("g")), (1, 2));
    assert!(
        editor
            .hover("a.vdmsl", 4, 24)
            .contains("`oracle` claims: I know")
    );
    // The failure moves with its line, and never blinks.
    assert_eq!(editor.published.len(), 1);
    assert_eq!(editor.marks("a.vdmsl"), [DIVISION.replace("2:", "3:")]);
}

#[test]
fn an_edit_ends_stale_work_which_holds_nothing_up() {
    let folder = with_strategy(Folder::new(), "slow", HANG);
    let line = lifeline(&folder);
    let flags = [
        "--strategy",
        "slow",
        "--strategy",
        "fixed",
        "--timeout",
        "600m",
    ];
    let mut editor = Editor::start(folder, &flags);
    editor.show("a.vdmsl", &format!("{RATIO}f: int -> nat f(n) == n * n;"));
    let mut line = line.join().unwrap();
    editor.until(|it| it.marks("a.vdmsl") == [DIVISION]);
    assert!(editor.hover("a.vdmsl", 2, 19).starts_with("**FAILED**"));

    editor.published.clear();
    for gap in 1..=20 {
        editor.show("a.vdmsl", &("\n".repeat(gap) + RATIO));
    }
    assert_eq!(line.read(&mut [0]).unwrap(), 0);
    assert_eq!(editor.settle().published.last().unwrap()["version"], 21);
    for list in editor.published.iter().filter(|it| it["version"] != 1) {
        let line = list["diagnostics"][0]["range"]["start"]["line"].as_u64();
        assert_eq!(line, list["version"].as_u64().map(|version| version + 1));
    }
}

#[test]
fn a_new_configuration_gives_a_file_another_model() {
    let zero = LIMITS.replace('1', "0");
    let folder = Folder::new()
        .with("limits.vdmsl", &zero)
        .with("app/user.vdmsl", USER);
    let mut editor = Editor::start(folder, &[]);
    let user = "app/user.vdmsl";
    editor.show("limits.vdmsl", &zero).show(user, USER).settle();
    assert_eq!(editor.marks(user), [IN_USER]);
    let path = editor.folder.path("app/vdmqc.toml");
    fs::write(&path, "").unwrap();
    editor.until(|it| it.marks(user).iter().any(|mark| mark.contains(" error ")));
    fs::remove_file(path).unwrap();
    editor.until(|it| it.marks(user) == [IN_USER]);
}

#[test]
fn the_file_of_values_is_followed_wherever_the_configuration_puts_it() {
    let text = "functions f: nat -> real f(n) == 1 / (n * n - 5929);";
    let folder = Folder::new()
        .with("a.vdmsl", text)
        .with("data/values", "m: nat = {1}");
    let mut editor = Editor::start(folder, &["--strategy", "fixed", "--size", "3"]);
    assert_eq!(
        editor.show("a.vdmsl", text).settle().marks("a.vdmsl"),
        NOTHING
    );
    for (name, contents, mark) in [
        (
            "vdmqc.toml",
            "strategies.fixed.file = 'data/values'",
            "values:1: no obligation has",
        ),
        ("data/values", "n: nat = {77}", "fails for n = 77"),
        (
            "data/values",
            "n: nat = {-100}",
            "values:1: `-100` is not a value",
        ),
    ] {
        fs::write(editor.folder.path(name), contents).unwrap();
        editor.until(|it| matches!(&it.marks("a.vdmsl")[..], [only] if only.contains(mark)));
    }
}
