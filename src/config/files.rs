//! Finds the configuration's files, and keeps a project's from leading out of it.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::choices::Choices;
use super::{native, vscode};
use crate::host;

const NATIVE: &str = "vdmqc.toml";
const VSCODE: &str = ".vscode/quickcheck.json";
/// Another name for the user's own file.
const ALIAS: &str = "config.toml";

/// A file that may exist.
pub(super) struct File {
    folder: PathBuf,
    name: &'static str,
    /// Whether it is the user's. A project's may be a stranger's.
    pub is_trusted: bool,
}

/// `$XDG_CONFIG_HOME/vdmqc`.
pub fn user_folder() -> Option<PathBuf> {
    let named = std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from);
    let usual = || Some(std::env::home_dir()?.join(".config"));
    let base = named.filter(|it| it.is_absolute()).or_else(usual)?;
    Some(base.join("vdmqc"))
}

/// The user's files, weakest first. They need not exist.
pub fn user_files() -> impl Iterator<Item = PathBuf> {
    of_user().map(|file| file.path())
}

/// The files of the project at this path, each after the folder that it speaks for.
pub fn project_files(path: &Path) -> impl Iterator<Item = (PathBuf, PathBuf)> + use<> {
    let files = of_project(path).into_iter();
    files.map(|file| (file.folder.clone(), file.path()))
}

pub(super) fn of_user() -> impl Iterator<Item = File> {
    user_folder().into_iter().flat_map(|folder| {
        [ALIAS, NATIVE].map(|name| File {
            folder: folder.clone(),
            name,
            is_trusted: true,
        })
    })
}

/// The nearest of each form at or above a model's file or folder, weakest first. The search stops
/// at the top of a git repository.
pub(super) fn of_project(path: &Path) -> Vec<File> {
    // A link to a file counts where the link is.
    let path = Path::new(".").join(path);
    let folder = path.parent().filter(|_| !path.is_dir()).unwrap_or(&path);
    let Ok(folder) = folder.canonicalize() else {
        return Vec::new();
    };
    let nearest = |name| {
        let has_it = |folder: &&Path| folder.join(name).symlink_metadata().is_ok();
        let is_last = |folder: &&Path| has_it(folder) || folder.join(".git").exists();
        Some(File {
            folder: folder.ancestors().find(is_last).filter(has_it)?.into(),
            name,
            is_trusted: false,
        })
    };
    let mut files = Vec::from_iter([VSCODE, NATIVE].into_iter().filter_map(nearest));
    files.sort_by_key(|file| file.folder.components().count());
    files
}

impl File {
    fn path(&self) -> PathBuf {
        self.folder.join(self.name)
    }

    /// Its name in messages.
    pub fn shown(&self) -> String {
        let (path, here) = (self.path(), Path::new(".").canonicalize());
        let inner = here.ok().and_then(|here| path.strip_prefix(here).ok());
        let inner = inner.filter(|_| !self.is_trusted);
        inner.unwrap_or(&path).display().to_string()
    }

    /// Where a path in it leads, unless a project's leads out of its folder.
    pub fn resolve(&self, path: &str) -> Option<PathBuf> {
        if self.is_trusted {
            Some(self.folder.join(path))
        } else {
            host::inside(&self.folder, path)
        }
    }

    /// A file that does not exist chooses nothing.
    pub fn read(&self) -> io::Result<Choices> {
        let outside = || io::Error::other("it is a link that leads to no file in the project");
        match host::read(&self.resolve(self.name).ok_or_else(outside)?) {
            Ok(text) if self.name == VSCODE => Ok(vscode::read(&text)),
            Ok(text) => Ok(native::read(&text)),
            Err(error) if is_absence(&error) => Ok(Choices::default()),
            Err(error) => Err(error),
        }
    }
}

fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}
