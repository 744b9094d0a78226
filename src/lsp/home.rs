//! Finds the model that an open text is a part of.

use std::path::{Path, PathBuf};

use super::Setup;
use super::buffer::{self, Buffer};
use crate::config;
use crate::live::contain;
use crate::load::{self, LoadError, Loaded, Options};
use crate::project::{self, Unsaved};
use crate::source::Diagnostic;

/// What to load in order to get a model.
pub struct Home {
    /// Empty for a text that has no file.
    pub paths: Vec<PathBuf>,
    options: Options,
    /// The text that it was found for.
    key: PathBuf,
    /// That text's [`mark`] at the time.
    pub mark: Option<PathBuf>,
    /// Whether the command line names it.
    is_named: bool,
    /// Why a file is checked without the others in its folder.
    pub note: Option<Diagnostic>,
}

impl Home {
    /// The first of these that loads and holds the text: the paths on the command line; the
    /// nearest folder with settings; the editor's folder, and each from there down to the file's
    /// own; the files of its dialect there; the file alone. `None` if it holds no VDM.
    pub fn find(
        buffer: &Buffer,
        buffers: &[Buffer],
        setup: &Setup,
        folders: &[PathBuf],
    ) -> Result<Option<(Home, Loaded)>, Diagnostic> {
        let mark = mark(buffer);
        let home = |paths: &[PathBuf], dialect| Home {
            paths: paths.iter().map(|it| project::real_path(it)).collect(),
            options: Options {
                dialect: setup.options.dialect.or(dialect),
                ..setup.options
            },
            key: buffer.key.clone(),
            mark: mark.clone(),
            is_named: false,
            note: None,
        };
        let Some(path) = &buffer.path else {
            let home = home(&[], buffer.dialect);
            return home.load(buffers).map(|loaded| Some((home, loaded)));
        };
        let (folder, dialect) = (path.parent().unwrap_or(path), project::named_dialect(path));
        let mut alone = home(std::slice::from_ref(path), dialect.or(buffer.dialect));
        let opened = project::open_with(&alone.paths, &alone.options, &unsaved(buffers));
        if let Err(LoadError::NoMarkers(..)) = opened {
            return Ok(None);
        }

        let holding = folders.iter().filter(|it| folder.starts_with(it));
        let top = holding.max().map_or(folder, PathBuf::as_path);
        let mut around = Vec::from_iter(folder.ancestors().take_while(|it| it.starts_with(top)));
        around.extend(mark.as_deref());
        let named = (!setup.paths.is_empty()).then(|| Home {
            is_named: true,
            ..home(&setup.paths, None)
        });
        let around = around.iter().rev().map(|it| home(&[it.into()], None));
        let unmixed = dialect.map(|_| home(&[folder.into()], dialect));
        for home in named.into_iter().chain(around).chain(unmixed) {
            alone.note = match home.load(buffers) {
                Ok(loaded) if holds(&loaded, &buffer.key) => return Ok(Some((home, loaded))),
                Ok(_) => None,
                Err(error) => {
                    let message = format!("this file is checked alone: {}", error.message);
                    Some(Diagnostic::warning(None, message))
                }
            };
        }
        alone.load(buffers).map(|loaded| Some((alone, loaded)))
    }

    pub fn load(&self, buffers: &[Buffer]) -> Result<Loaded, Diagnostic> {
        let unsaved = unsaved(buffers);
        let loaded = contain(|| match unsaved.0.get(&*self.key) {
            _ if !self.paths.is_empty() => load::with_unsaved(&self.paths, &self.options, &unsaved),
            Some(text) => Ok(load::from_text_with(
                &self.key.to_string_lossy(),
                text,
                &self.options,
            )),
            None => Err(LoadError::NoSuchPath(self.key.clone())),
        });
        let loaded = loaded.map_err(|fault| Diagnostic::error(None, fault))?;
        loaded.map_err(|error| error.diagnostic())
    }

    /// Whether a text that the model holds is to be checked here. Other settings, such as a new
    /// `vdmqc.toml`, give it another home.
    pub fn suits(&self, buffer: &Buffer) -> bool {
        self.is_named || self.mark == mark(buffer)
    }

    /// Whether a file there could become a part of the model.
    pub fn surrounds(&self, path: &Path) -> bool {
        self.paths.iter().any(|it| path.starts_with(it))
    }
}

/// The nearest folder with settings, at or above a text's own.
fn mark(buffer: &Buffer) -> Option<PathBuf> {
    let folder = buffer.path.as_ref()?.parent()?;
    let configured = config::project_files(folder).map(|(folder, _)| folder);
    configured.chain(project::workspace(folder)).max()
}

fn unsaved(buffers: &[Buffer]) -> Unsaved<'_> {
    Unsaved(buffers.iter().map(|it| (&*it.key, &*it.text)).collect())
}

fn holds(loaded: &Loaded, key: &Path) -> bool {
    let mut files = loaded.model.sources.iter();
    files.any(|(_, file)| buffer::key(file).is_some_and(|it| it == key))
}
