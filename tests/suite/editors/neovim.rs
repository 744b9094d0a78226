//! Headless Neovim, with the set-up that the manual prints.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::program::{Folder, is_installed, run};

const MODEL: &str = "functions\n  größe: int -> real\n  größe(n) == /* 値𝒳😀 */ 1 / n; -- é\n";

#[test]
fn neovim_shows_a_failure_and_mends_it_on_a_line_beyond_ascii() {
    if !is_installed("nvim") {
        return;
    }
    let manual = include_str!("../../../docs/editors.md");
    let (_, snippet) = manual.split_once("```lua\n").unwrap();
    let folder = Folder::new()
        .with("init.lua", snippet.split_once("```").unwrap().0)
        .with("session.lua", include_str!("neovim.lua"))
        .with("ein maß.vdmsl", MODEL);
    let installed = Path::new(env!("CARGO_BIN_EXE_vdmqc")).parent().unwrap();
    let path = format!("{}:{}", installed.display(), env::var("PATH").unwrap());
    let mut neovim = Command::new("nvim");
    neovim.current_dir(folder.path("")).stdin(Stdio::null());
    neovim.env("PATH", path).env("VDMQC_SOLVER", "none");
    for home in ["CONFIG", "CACHE", "DATA", "STATE"] {
        neovim.env(format!("XDG_{home}_HOME"), folder.path(".home"));
    }
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua"]);
    let ran = run(neovim.args(["ein maß.vdmsl", "-S", "session.lua", "-c", "cquit"]));
    assert_eq!(ran.code, 0, "{}", ran.err);
    let seen = fs::read_to_string(folder.path("seen.txt")).unwrap();
    for wanted in [
        "WARN at `1 / n`: non-zero fails for n = 0\n",
        "Reproduced by: größe(0)\n",
        "forall n: int &\n  n <> 0\n",
        "Add pre n <> 0\n",
        "/* 値𝒳😀 */ 1 / n\n  pre n <> 0; -- é\n",
        "ERROR at `nowhere`: `nowhere` is not defined",
    ] {
        assert!(seen.contains(wanted), "no {wanted:?} in:\n{seen}");
    }
    assert_eq!(
        fs::read_to_string(folder.path("ein maß.vdmsl")).unwrap(),
        MODEL
    );
}
