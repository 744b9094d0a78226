//! Walks a folder for files that may hold VDM, and tells one project from several.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::WalkDir;

use super::form::Form;
use super::settings::{self, Ignored};
use super::{ModelFile, ProjectError, dialect, real_path};
use crate::source::Diagnostic;

/// The most files and folders that are looked at under one path.
const MAX_ENTRIES: usize = 200_000;

/// Folders that tools fill, often with copies of the model.
const GENERATED: [&str; 3] = ["generated", "node_modules", "target"];

/// The files under a folder that their names allow to hold VDM: the shallowest first, then by name.
pub fn candidates(
    folder: &Path,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<PathBuf>, ProjectError> {
    let real_folder = real_path(folder);
    let ignored = Ignored::around(&real_folder, warnings);
    let mut visited = FxHashSet::default();
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let walk = walk.into_iter().filter_entry(|entry| {
        let is_folder = entry.file_type().is_dir();
        let left_out = entry.depth() > 0
            && (is_private(entry.path())
                || (is_folder && GENERATED.iter().any(|name| entry.file_name() == *name))
                || ignored.covers(&real_folder.join(entry.relative_path())));
        !left_out && (!is_folder || visited.insert(real_path(entry.path())))
    });
    let mut paths = Vec::new();
    for (count, entry) in walk.enumerate() {
        if count > MAX_ENTRIES {
            return Err(ProjectError::FolderTooLarge(folder.into(), MAX_ENTRIES));
        }
        match entry {
            Ok(entry) if entry.file_type().is_file() => paths.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                // A loop of links has no I/O error, and what it leads to is walked anyway.
                let (Some(path), Some(cause)) = (error.path(), error.io_error()) else {
                    continue;
                };
                let relative = path.strip_prefix(folder).unwrap_or(path);
                if error.depth() == 0 {
                    return Err(ProjectError::io(path, cause));
                } else if is_private(path) || ignored.covers(&real_folder.join(relative)) {
                    continue;
                } else if path.is_dir() {
                    let message = ProjectError::io(path, cause).to_string();
                    warnings.push(Diagnostic::warning(None, message));
                } else {
                    paths.push(path.into());
                }
            }
        }
    }
    paths.retain(|path| Form::of(path).is_some());
    paths.sort_by_key(|path| path.components().count());
    Ok(paths)
}

/// Hidden files, and the lock files of word processors.
fn is_private(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name.starts_with("~$")
}

/// Refuses a folder that has no VDM of its own, and whose subfolders do not belong together.
pub fn ensure_one_project(folder: &Path, files: &[ModelFile]) -> Result<(), ProjectError> {
    if files.iter().any(|file| file.path.parent() == Some(folder)) {
        return Ok(());
    }
    let homes: Vec<&Path> = files.iter().map(|file| home(folder, file)).collect();
    let projects: BTreeSet<&Path> = homes.iter().copied().collect();
    let configured = projects.iter().filter(|home| settings::is_workspace(home));
    let apart = configured.count() > 1
        || (projects.len() > 1 && !settings::is_workspace(folder) && clash(files, &homes));
    if apart {
        let projects = projects.into_iter().map(PathBuf::from).collect();
        return Err(ProjectError::SeveralProjects(folder.into(), projects));
    }
    Ok(())
}

/// The outermost subfolder around a file that has settings or, failing that, the outermost of all.
fn home<'a>(folder: &Path, file: &'a ModelFile) -> &'a Path {
    let around = || file.path.ancestors().skip(1).take_while(|a| *a != folder);
    let configured = around().filter(|a| settings::is_workspace(a)).last();
    configured.or_else(|| around().last()).unwrap_or(&file.path)
}

/// Whether files with different homes differ in dialect, or define the same module or class.
fn clash(files: &[ModelFile], homes: &[&Path]) -> bool {
    let dialects: BTreeSet<_> = files.iter().filter_map(|file| file.dialect).collect();
    let mut defined_in = FxHashMap::default();
    dialects.len() > 1
        || files.iter().zip(homes).any(|(file, home)| {
            dialect::headings(&file.source)
                .any(|(_, name)| *defined_in.entry(name).or_insert(home) != home)
        })
}
