//! Which files make up a project, and which settings it has.

use crate::program::Folder;

const BROKEN: &str = "this is not VDM";
/// `pure` is a name only in the classic release.
const CLASSIC: &str = "values pure = 1;";
const SETTINGS: &str = "{\n  // the old language\n  \"vdm-vscode.server.release\": \"classic\",\n}";

#[test]
fn subfolders_count_and_the_top_comes_first() {
    let module =
        |name| format!("module {name} exports all definitions values v = \"{name}\" end {name}");
    let folder = Folder::new()
        .with("lib/a.vdmsl", module("A"))
        .with("z.vdmsl", module("Z"));
    assert_eq!(folder.eval("v"), "\"Z\"");
    assert!(folder.run(&["typecheck"]).out.contains("2 files"));
}

#[test]
fn hidden_generated_and_ignored_files_are_left_out() {
    let folder = Folder::new()
        .with("a.vdmsl", "values v = 1;")
        .with(".generated/a.vdmsl", BROKEN)
        .with("._a.vdmsl", [0, 5, 22, 7])
        .with("~$report.docx", "a lock file")
        .with("generated/a.vdmsl", BROKEN)
        .with("drafts/a.vdmsl", BROKEN)
        .with("parts/b.old.vdmsl", BROKEN)
        .with("parts/b.vdmsl", "values w = 2;")
        .with("b.vdmsl", BROKEN)
        .with(
            ".vscode/vdmignore",
            "\u{feff}drafts/\r\n\r\n**/*.old.vdmsl \r\nb.vdmsl",
        );
    assert_eq!(folder.eval("v + w"), "3");
}

#[test]
fn a_readme_is_no_part_of_the_model() {
    let folder = Folder::new()
        .with("a.vdmsl", "values v = 1;")
        .with("notes.md", "No model here.");
    let folder = folder.with("README.md", "Try:\n```vdm\nv + ...\n```");
    assert!(folder.run(&["typecheck"]).out.contains("1 file"));
    assert_eq!(folder.eval("v"), "1");
}

#[test]
fn a_file_named_twice_is_read_once() {
    let folder = Folder::new().with("a.vdmsl", "values v = 1;");
    let ran = folder.run(&["typecheck", ".", "a.vdmsl", "./a.vdmsl"]);
    assert!(ran.code == 0 && ran.out.contains("1 file"), "{}", ran.out);
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_in_circles() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new()
        .with("model/a.vdmsl", "values v = w;")
        .with("common/b.vdmsl", "values w = 2;");
    symlink("../common", folder.path("model/lib")).unwrap();
    symlink(".", folder.path("model/again")).unwrap();
    symlink("knot", folder.path("model/knot")).unwrap();
    symlink("a.vdmsl", folder.path("model/same.vdmsl")).unwrap();
    let ran = folder.run(&["eval", "-e", "v", "model"]);
    assert_eq!(ran.transcript(), "exit 0\n--- stdout\n2\n");
}

#[test]
fn the_release_comes_from_the_settings_unless_a_flag_names_it() {
    let folder = Folder::new().with("p/parts/a.vdmsl", CLASSIC);
    assert_eq!(folder.run(&["typecheck", "p"]).code, 2);
    assert_eq!(
        folder.run(&["typecheck", "p", "--release", "classic"]).code,
        0
    );
    let folder = folder.with("p/.vscode/settings.json", SETTINGS);
    for path in [".", "p", "p/parts", "p/parts/a.vdmsl"] {
        assert_eq!(folder.run(&["typecheck", path]).code, 0, "{path}");
    }
    assert_eq!(
        folder.run(&["typecheck", "p", "--release", "vdm10"]).code,
        2
    );
}

#[test]
fn faulty_settings_are_a_warning() {
    let folder = Folder::new()
        .with("a.vdmsl", "types")
        .with(".vscode/settings.json", "{\n\"a\": ]")
        .with(".vscode/vdmignore", "notes.txt\n[a");
    let ran = folder.run(&["typecheck"]);
    assert_eq!(ran.code, 0);
    assert!(
        ran.out.contains("`.vscode/settings.json` is not used"),
        "{}",
        ran.out
    );
    assert!(
        ran.out.contains("line 2 of `.vscode/vdmignore` is no glob"),
        "{}",
        ran.out
    );
}

#[test]
fn a_dialect_picks_its_files_from_a_mixed_folder() {
    let folder = Folder::new()
        .with("a.vdmsl", "values v = 1;")
        .with("b.vdmpp", "class B values public v = 2 end B");
    assert_eq!(
        folder.run(&["eval", "-e", "v", "--dialect", "sl"]).out,
        "1\n"
    );
    assert_eq!(
        folder.run(&["eval", "-e", "v", "--dialect", "pp"]).out,
        "2\n"
    );
}

#[test]
fn an_empty_file_is_an_empty_model() {
    for name in ["a.vdmsl", "a.vdmpp"] {
        let folder = Folder::new().with(name, "");
        assert_eq!(folder.eval("MATH`fac(3)"), "6");
        let ran = folder.run(&["eval", "-e", "fac(3)"]);
        assert!(
            ran.code == 2 && ran.err.contains("`fac` is not defined"),
            "{}",
            ran.err
        );
    }
}
