//! Why a project cannot be read at all.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::display;
use crate::source::{Diagnostic, Dialect};

/// The most projects that a message lists.
const MAX_LISTED: usize = 5;

#[derive(Clone, Debug)]
pub enum ProjectError {
    NoSuchPath(PathBuf),
    /// With the system's reason.
    Unreadable(PathBuf, String),
    NoFiles(PathBuf),
    /// A folder with more entries than this limit.
    FolderTooLarge(PathBuf, usize),
    FileTooLarge(PathBuf, usize),
    ModelTooLarge(usize),
    Binary(PathBuf),
    /// A `.docx` or `.odt` file that is none.
    BrokenDocument(PathBuf, String),
    /// A document without VDM, and how VDM is marked in such documents.
    NoMarkers(PathBuf, &'static str),
    WrongEncoding {
        path: PathBuf,
        encoding: &'static str,
        line: usize,
    },
    UnknownDialect(PathBuf),
    MixedDialects {
        /// A file of each dialect.
        files: Vec<(Dialect, PathBuf)>,
        /// The folder that holds them, if that is all that the user named.
        folder: Option<PathBuf>,
    },
    SeveralProjects(PathBuf, Vec<PathBuf>),
}

impl ProjectError {
    pub(super) fn io(path: &Path, error: &io::Error) -> ProjectError {
        if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() {
            return ProjectError::NoSuchPath(path.into());
        }
        let reason = error.to_string().to_lowercase();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        ProjectError::Unreadable(path.into(), reason.into())
    }

    /// The message, and what to do about it.
    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic {
            hint: self.hint(),
            ..Diagnostic::error(None, self.to_string())
        }
    }

    fn hint(&self) -> Option<String> {
        Some(match self {
            Self::NoFiles(_) => "name a `.vdmsl`, `.vdmpp` or `.vdmrt` file, or its folder".into(),
            Self::FolderTooLarge(..) => "name the folder of one project".into(),
            Self::NoMarkers(_, markers) => format!("put the model between {markers}"),
            Self::WrongEncoding { .. } => "leave out `--encoding`, or name another".into(),
            Self::UnknownDialect(_) => "add `--dialect sl`, `pp` or `rt`".into(),
            Self::MixedDialects { folder: None, .. } => "name the files of one dialect".into(),
            Self::MixedDialects {
                files,
                folder: Some(folder),
            } => {
                let command = |(dialect, _): &(Dialect, _)| {
                    format!("`vdmqc --dialect {} {}`", dialect.flag(), word(folder))
                };
                let commands: Vec<_> = files.iter().map(command).collect();
                format!("run {}", commands.join(" or "))
            }
            Self::SeveralProjects(_, projects) => {
                let mut hint = String::from("run one at a time:");
                for project in projects.iter().take(MAX_LISTED) {
                    hint += &format!("\n  vdmqc {}", word(project));
                }
                if projects.len() > MAX_LISTED {
                    hint += &format!("\n  and {} more", projects.len() - MAX_LISTED);
                }
                hint
            }
            _ => return None,
        })
    }
}

/// A path as one word of a shell command.
fn word(path: &Path) -> String {
    let text = display(path);
    let is_plain = |c: char| c.is_alphanumeric() || "/._+-".contains(c);
    if text.chars().all(is_plain) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

impl fmt::Display for ProjectError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |path: &Path| match display(path).as_str() {
            "." => "this folder".into(),
            path => format!("`{path}`"),
        };
        f.write_str(&match self {
            Self::NoSuchPath(path) => format!("there is no file or folder {}", name(path)),
            Self::Unreadable(path, reason) => format!("cannot read {}: {reason}", name(path)),
            Self::NoFiles(path) => format!("there are no VDM files in {}", name(path)),
            Self::FolderTooLarge(path, limit) => {
                format!("{} holds more than {limit} files", name(path))
            }
            Self::FileTooLarge(path, limit) => {
                format!("{} is over the limit of {} MB", name(path), limit >> 20)
            }
            Self::ModelTooLarge(limit) => {
                format!("the model is over the limit of {} MB", limit >> 20)
            }
            Self::Binary(path) => format!("{} is a binary file, not text", name(path)),
            Self::BrokenDocument(path, reason) => {
                format!("cannot unpack the document {}: {reason}", name(path))
            }
            Self::NoMarkers(path, _) => format!("no part of {} is marked as VDM", name(path)),
            Self::WrongEncoding {
                path,
                encoding,
                line,
            } => format!("line {line} of {} is not valid {encoding}", name(path)),
            Self::UnknownDialect(path) => {
                format!("the name of {} does not tell its dialect", name(path))
            }
            Self::MixedDialects { files, .. } => {
                let says = |(dialect, path): &(_, PathBuf)| format!("{} is {dialect}", name(path));
                let files: Vec<_> = files.iter().map(says).collect();
                format!("the files are of mixed dialects: {}", files.join(", "))
            }
            Self::SeveralProjects(path, projects) => {
                format!("{} holds {} projects", name(path), projects.len())
            }
        })
    }
}

impl std::error::Error for ProjectError {}
