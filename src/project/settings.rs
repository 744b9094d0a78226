//! Reads what VDM VSCode keeps in a project's `.vscode` folder.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde_json::Value;

use super::display;
use crate::source::{Diagnostic, Release};

pub const SETTINGS: &str = ".vscode/settings.json";
const IGNORE: &str = ".vscode/vdmignore";
const RELEASE: &str = "vdm-vscode.server.release";

pub fn is_workspace(folder: &Path) -> bool {
    folder.join(SETTINGS).is_file() || folder.join(IGNORE).is_file()
}

/// The nearest folder at or above this absolute one that has settings, within its git repository.
pub fn workspace(folder: &Path) -> Option<PathBuf> {
    let is_outermost = |folder: &&Path| is_workspace(folder) || folder.join(".git").exists();
    let outermost = folder.ancestors().find(is_outermost)?;
    is_workspace(outermost).then(|| outermost.into())
}

#[derive(Debug, Default)]
pub struct Settings {
    pub release: Option<Release>,
}

impl Settings {
    pub fn read(workspace: &Path, warnings: &mut Vec<Diagnostic>) -> Settings {
        let path = workspace.join(SETTINGS);
        let release = release_in(&text_of(&path, warnings)).unwrap_or_else(|fault| {
            let message = format!("{} is not used: {fault}", name_of(&path));
            let hint = "the release is taken to be `vdm10`; `--release` overrides that";
            warnings.push(Diagnostic::warning(None, message).with_hint(hint));
            None
        });
        Settings { release }
    }
}

fn release_in(json: &str) -> Result<Option<Release>, String> {
    let settings: Value = jsonc_parser::parse_to_serde_value(json, &Default::default())
        .map_err(|error| error.to_string().to_lowercase())?;
    let nested = || RELEASE.split('.').try_fold(&settings, |v, key| v.get(key));
    let Some(value) = settings.get(RELEASE).or_else(nested) else {
        return Ok(None);
    };
    match value.as_str().and_then(|name| name.trim().parse().ok()) {
        Some(release) => Ok(Some(release)),
        None => Err(format!(
            "the release {value} is neither `classic` nor `vdm10`"
        )),
    }
}

/// The globs of a `vdmignore`, which are relative to the project's folder.
#[derive(Default)]
pub struct Ignored {
    workspace: PathBuf,
    globs: GlobSet,
}

impl Ignored {
    /// What is to be left out in this absolute folder.
    pub fn around(folder: &Path, warnings: &mut Vec<Diagnostic>) -> Ignored {
        let Some(workspace) = workspace(folder) else {
            return Ignored::default();
        };
        let path = workspace.join(IGNORE);
        let mut globs = GlobSetBuilder::new();
        for (line, number) in text_of(&path, warnings).lines().zip(1..) {
            let line = line.trim().replace('\\', "/");
            let pattern = line.trim_start_matches("./").trim_matches('/');
            if pattern.is_empty() || pattern.starts_with('#') {
                continue;
            }
            match GlobBuilder::new(pattern).literal_separator(true).build() {
                Ok(glob) => _ = globs.add(glob),
                Err(error) => {
                    let (name, fault) = (name_of(&path), error.kind());
                    let message = format!("line {number} of {name} is no glob: {fault}");
                    warnings.push(Diagnostic::warning(None, message));
                }
            }
        }
        let globs = globs.build().unwrap_or_else(|error| {
            let message = format!("{} is not used: {error}", name_of(&path));
            warnings.push(Diagnostic::warning(None, message));
            GlobSet::empty()
        });
        Ignored { workspace, globs }
    }

    pub fn covers(&self, absolute: &Path) -> bool {
        let relative = absolute.strip_prefix(&self.workspace);
        relative.is_ok_and(|path| self.globs.is_match(path))
    }
}

/// Empty if there is no such file, or after a warning.
fn text_of(path: &Path, warnings: &mut Vec<Diagnostic>) -> String {
    if !path.is_file() {
        return String::new();
    }
    super::read_text(path).unwrap_or_else(|error| {
        warnings.push(Diagnostic::warning(None, error.to_string()));
        String::new()
    })
}

fn name_of(path: &Path) -> String {
    let here = super::real_path(Path::new("."));
    format!("`{}`", display(path.strip_prefix(here).unwrap_or(path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_release_is_read_from_loose_json() {
        let classic = Ok(Some(Release::Classic));
        let commented = "// mine\n{ /* old */ \"vdm-vscode.server.release\": \"classic\", }";
        assert_eq!(release_in(commented), classic);
        let nested = r#"{"vdm-vscode": {"server": {"release": "Classic"}}}"#;
        assert_eq!(release_in(nested), classic);
        assert_eq!(release_in(""), Ok(None));
        assert_eq!(release_in(r#"{"editor.tabSize": 2}"#), Ok(None));
    }

    #[test]
    fn a_fault_is_named() {
        let fault = release_in(r#"{"vdm-vscode.server.release": 10}"#).unwrap_err();
        assert_eq!(fault, "the release 10 is neither `classic` nor `vdm10`");
        assert!(release_in("{\n\"a\": ]").unwrap_err().contains("line 2"));
    }
}
