//! The set-up for Helix that the manual prints. Helix itself is not run.

use crate::program::Folder;

#[test]
fn the_set_up_is_toml_and_its_command_is_the_server() {
    let manual = include_str!("../../../docs/editors.md");
    let (_, snippet) = manual.split_once("```toml\n").unwrap();
    let setup: toml::Table = snippet.split_once("```").unwrap().0.parse().unwrap();
    let language = &setup["language"][0];
    assert_eq!(language["name"], setup["grammar"][0]["name"]);
    let server = &setup["language-server"][language["language-servers"][0].as_str().unwrap()];
    assert_eq!(server["command"].as_str(), Some("vdmqc"));
    let words = server["args"].as_array().unwrap().iter();
    let words = Vec::from_iter(words.map(|it| it.as_str().unwrap()).chain(["--help"]));
    let help = Folder::new().run(&words).out;
    assert!(help.starts_with("Serve an editor"), "{help}");
}
