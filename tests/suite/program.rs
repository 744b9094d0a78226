//! Runs the binary in a scratch folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A folder of files, which goes when the test ends.
pub struct Folder(TempDir);

/// How the program ended.
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        let folder = TempDir::new().unwrap();
        // Ends the search for settings, whatever lies above the scratch folder.
        fs::create_dir(folder.path().join(".git")).unwrap();
        Folder(folder)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Another process copies it into place: a file that this one has just written may still be
    /// open in a child of another test, and could not be run.
    #[cfg(unix)]
    pub fn with_program(self, name: &str, script: &str) -> Folder {
        let draft = format!("{name}.draft");
        let folder = self.with(&draft, script);
        let mut install = Command::new("install");
        install.args([folder.path(&draft), folder.path(name)]);
        assert_eq!(run(&mut install).code, 0);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        run(command(self.0.path()).args(arguments))
    }

    /// The JSON report of `check`.
    pub fn check(&self, arguments: &[&str]) -> Value {
        self.run(&[&["check", "--format", "json"], arguments].concat())
            .json()
    }

    /// What `eval` prints for an expression that has a value, without the last line end.
    #[track_caller]
    pub fn eval(&self, expression: &str) -> String {
        let ran = self.run(&["eval", "-e", expression]);
        assert_eq!(ran.code, 0, "{expression}: {}", ran.err);
        ran.out.trim_end().into()
    }
}

/// The program, with nothing in its environment that changes what it prints. The user's
/// configuration is in the folder's `.config`.
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_vdmqc"));
    command.current_dir(folder).stdin(Stdio::null());
    command
        .env_remove("CLICOLOR_FORCE")
        .env("XDG_CONFIG_HOME", folder.join(".config"))
        .env("VDMQC_SOLVER", "none");
    command
}

/// Whether an optional program is on `PATH`. With `VDMQC_REQUIRE_TOOLS` set, it has to be.
pub fn is_installed(name: &str) -> bool {
    let is_found = Command::new(name).arg("--version").output().is_ok();
    let is_required = std::env::var_os("VDMQC_REQUIRE_TOOLS").is_some();
    assert!(is_found || !is_required, "{name} is not on PATH");
    is_found
}

pub fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    Ran {
        code: output.status.code().expect("the program crashed"),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {}", self.err))
    }

    /// The exit code and both streams, for a snapshot.
    pub fn transcript(&self) -> String {
        let stream = |name, text: &str| match text {
            "" => String::new(),
            _ => format!("--- {name}\n{text}"),
        };
        format!(
            "exit {}\n{}{}",
            self.code,
            stream("stdout", &self.out),
            stream("stderr", &self.err)
        )
    }
}

/// Some fields of each item of a list in a report, joined by spaces.
pub fn rows(list: &Value, fields: &[&str]) -> Vec<String> {
    let cell = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), String::from)
    };
    let row = |item: &Value| {
        fields
            .iter()
            .map(|f| cell(&item[f]))
            .collect::<Vec<_>>()
            .join(" ")
    };
    list.as_array().unwrap().iter().map(row).collect()
}
