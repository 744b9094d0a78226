//! Settles which dialect a model's files are in.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{ModelFile, ProjectError};
use crate::source::{Dialect, SourceFile};

/// In a folder that has files of the chosen dialect, drops those of the others.
pub fn keep_chosen(files: &mut Vec<ModelFile>, chosen: Option<Dialect>) {
    if chosen.is_some() && files.iter().any(|file| file.dialect == chosen) {
        files.retain(|file| file.dialect.is_none() || file.dialect == chosen);
    }
}

/// The one dialect that the files' names give or, if none does, that their text suggests.
pub fn of_files(files: &[ModelFile], paths: &[PathBuf]) -> Result<Dialect, ProjectError> {
    let mut named = BTreeMap::new();
    for file in files {
        if let Some(dialect) = file.dialect {
            named.entry(dialect).or_insert_with(|| file.path.clone());
        }
    }
    if named.len() > 1 {
        return Err(ProjectError::MixedDialects {
            files: named.into_iter().collect(),
            folder: (paths.len() == 1).then(|| paths[0].clone()),
        });
    }
    let suggested = || files.iter().map(|file| of_text(&file.source)).max();
    let named = named.into_keys().next();
    Ok(named.or_else(suggested).unwrap_or_default())
}

pub fn of_text(file: &SourceFile) -> Dialect {
    let dialects = headings(file).map(|(dialect, _)| dialect);
    dialects.max().unwrap_or_default()
}

/// The name on each line that starts a module, class or system, and the least dialect with such.
pub fn headings(file: &SourceFile) -> impl Iterator<Item = (Dialect, &str)> {
    file.code().lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        let dialect = match words.next()? {
            "module" => Dialect::Sl,
            "class" => Dialect::Pp,
            "system" => Dialect::Rt,
            _ => return None,
        };
        let name = words.next()?;
        let is_name = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        // Rules out a sentence in a block comment, and `class` as a name in VDM-SL.
        let ends_there = words.next().is_none_or(|next| {
            ["is", "imports", "exports", "definitions", "end"].contains(&next)
                || super::literate::starts_vdm(next)
        });
        (is_name && ends_there).then_some((dialect, name))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_suggests_a_dialect() {
        let dialect = |text| of_text(&SourceFile::new("a", text));
        assert_eq!(dialect("types\n  R ::\n  class : nat"), Dialect::Sl);
        assert_eq!(dialect("/*\nclass of all things\n*/"), Dialect::Sl);
        assert_eq!(dialect("class A end A"), Dialect::Pp);
        assert_eq!(dialect("class A is subclass of B\nend A"), Dialect::Pp);
        assert_eq!(dialect("class A\nend A\nsystem S\nend S"), Dialect::Rt);
    }
}
