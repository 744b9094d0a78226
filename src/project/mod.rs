//! Finds, decodes and unwraps a model's files, and reads the project's settings.

mod decode;
mod dialect;
mod discover;
mod error;
mod form;
pub mod library;
mod literate;
mod office;
mod read;
mod settings;
mod unsaved;

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

pub use decode::unify_line_ends;
pub use error::ProjectError;
pub use form::named_dialect;
pub use read::from_text;
pub use read::read_text;
pub use settings::workspace;
pub use unsaved::Unsaved;

use crate::source::{Diagnostic, Dialect, Language, Release, Sources, Span};
use read::ModelFile;
use settings::Settings;

/// The most text in all of a model's files together, in bytes.
const MAX_MODEL_SIZE: usize = 256 << 20;

/// What the user says about the files, over what their names and the project's settings say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub dialect: Option<Dialect>,
    pub release: Option<Release>,
    pub encoding: Option<&'static Encoding>,
}

/// The files of one model.
#[derive(Debug)]
pub struct Project {
    /// The name of its folder, or of its only file.
    pub name: String,
    /// The absolute path of the folder in which the model may read files.
    pub root: PathBuf,
    pub language: Language,
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
}

/// Reads these files and folders as one model. No path at all means the current folder.
pub fn open(paths: &[PathBuf], options: &Options) -> Result<Project, ProjectError> {
    open_with(paths, options, &Unsaved::default())
}

pub fn open_with(
    paths: &[PathBuf],
    options: &Options,
    unsaved: &Unsaved,
) -> Result<Project, ProjectError> {
    let here = [PathBuf::from(".")];
    let paths = if paths.is_empty() { &here } else { paths };
    let mut reader = Reader {
        options,
        unsaved,
        files: Vec::new(),
        seen: FxHashSet::default(),
        size: 0,
        warnings: Vec::new(),
    };
    for path in paths {
        reader.add(path)?;
    }
    reader.finish(paths)
}

/// The files that opening a path may read, whether or not they exist.
pub fn inputs(path: &Path) -> Vec<PathBuf> {
    let mut files = if path.is_dir() {
        discover::candidates(path, &mut Vec::new()).unwrap_or_default()
    } else {
        vec![path.into()]
    };
    files.extend(settings::workspace(&real_path(path)).map(|it| it.join(settings::SETTINGS)));
    files
}

struct Reader<'a> {
    options: &'a Options,
    unsaved: &'a Unsaved<'a>,
    files: Vec<ModelFile>,
    /// The real paths of the files, as two paths or links may lead to one file.
    seen: FxHashSet<PathBuf>,
    size: usize,
    warnings: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn add(&mut self, path: &Path) -> Result<(), ProjectError> {
        if !self.unsaved.0.contains_key(path) {
            path.metadata().map_err(|e| ProjectError::io(path, &e))?;
        }
        let files = if path.is_dir() {
            self.read_folder(path)?
        } else {
            let file = read::named_file(path, self.options, self.unsaved)?;
            vec![self.count(file)?]
        };
        let is_new = |file: &ModelFile| self.seen.insert(real_path(&file.path));
        self.files.extend(files.into_iter().filter(is_new));
        Ok(())
    }

    fn read_folder(&mut self, folder: &Path) -> Result<Vec<ModelFile>, ProjectError> {
        let mut files = Vec::new();
        let saved = discover::candidates(folder, &mut self.warnings)?;
        for path in saved.into_iter().chain(self.unsaved.new_in(folder)) {
            if let Some(file) =
                read::found_file(&path, self.options, self.unsaved, &mut self.warnings)?
            {
                files.push(self.count(file)?);
            }
        }
        if files.iter().any(|file| !file.is_illustration) {
            files.retain(|file| !file.is_illustration);
        }
        if files.is_empty() {
            return Err(ProjectError::NoFiles(folder.into()));
        }
        dialect::keep_chosen(&mut files, self.options.dialect);
        discover::ensure_one_project(folder, &files)?;
        Ok(files)
    }

    fn count(&mut self, file: ModelFile) -> Result<ModelFile, ProjectError> {
        self.size += file.source.text().len();
        if self.size > MAX_MODEL_SIZE {
            return Err(ProjectError::ModelTooLarge(MAX_MODEL_SIZE));
        }
        Ok(file)
    }

    fn finish(mut self, paths: &[PathBuf]) -> Result<Project, ProjectError> {
        let dialect = match self.options.dialect {
            Some(dialect) => dialect,
            None => dialect::of_files(&self.files, paths)?,
        };
        let first = real_path(&paths[0]);
        let workspace = settings::workspace(&common_folder(&self.files));
        let settings = match &workspace {
            Some(folder) if self.options.release.is_none() => {
                Settings::read(folder, &mut self.warnings)
            }
            _ => Settings::default(),
        };
        let root = match workspace {
            Some(folder) if !first.is_dir() || folder.starts_with(&first) => folder,
            _ if first.is_dir() => first.clone(),
            _ => first.parent().unwrap_or(&first).into(),
        };
        let name = match paths {
            [file] if !first.is_dir() => file.file_stem(),
            _ => root.file_name(),
        };
        let mut sources = Sources::default();
        for file in self.files {
            let id = sources.add(file.source);
            self.warnings.extend(file.doubt.map(|(bytes, message)| {
                Diagnostic::warning(Span::new(id, bytes), message)
                    .with_hint("name the right one with `--encoding`, or save the file as UTF-8")
            }));
        }
        let release = self.options.release.or(settings.release);
        Ok(Project {
            name: name.unwrap_or_default().to_string_lossy().into_owned(),
            root,
            language: Language {
                dialect,
                release: release.unwrap_or_default(),
            },
            sources,
            warnings: self.warnings,
        })
    }
}

/// The path without links or `..`, as far as the file system can tell.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// The deepest folder that holds all the files. A link to a file counts where the link is.
fn common_folder(files: &[ModelFile]) -> PathBuf {
    let mut folders = files.iter().map(|file| {
        let path = Path::new(".").join(&file.path);
        real_path(path.parent().unwrap_or(&path))
    });
    let mut common = folders.next().unwrap_or_default();
    for folder in folders {
        while !folder.starts_with(&common) && common.pop() {}
    }
    common
}

/// A path as messages show it.
fn display(path: &Path) -> String {
    let short = path.strip_prefix(".").ok();
    let short = short.filter(|rest| !rest.as_os_str().is_empty());
    short.unwrap_or(path).display().to_string()
}
