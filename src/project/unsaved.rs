//! The texts that an editor holds, which go before the files on disk.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::decode::{Decoded, unify_line_ends};
use super::form::Form;
use super::read::MAX_FILE_SIZE;
use super::{ProjectError, real_path};

/// Each text is under its file's real path. The file need not exist yet.
#[derive(Debug, Default)]
pub struct Unsaved<'a>(pub BTreeMap<&'a Path, &'a str>);

impl Unsaved<'_> {
    pub(super) fn text(&self, path: &Path) -> Option<Result<Decoded, ProjectError>> {
        let text = (!self.0.is_empty()).then(|| self.0.get(&*real_path(path)))??;
        Some(match text.len() > MAX_FILE_SIZE {
            true => Err(ProjectError::FileTooLarge(path.into(), MAX_FILE_SIZE)),
            false => Ok(Decoded {
                text: unify_line_ends(text),
                guess: None,
            }),
        })
    }

    /// Those under a real folder that have never been saved.
    pub(super) fn new_in(&self, folder: &Path) -> impl Iterator<Item = PathBuf> {
        let is_new = move |path: &&&Path| {
            path.starts_with(folder) && Form::of(path).is_some() && !path.exists()
        };
        self.0.keys().filter(is_new).map(PathBuf::from)
    }
}
