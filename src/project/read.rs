//! Turns one file on disk into source text with its VDM marked.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::decode::{self, Decoded};
use super::form::{Form, named_dialect};
use super::{Options, ProjectError, Unsaved, display, literate, office};
use crate::source::{Diagnostic, Dialect, SourceFile};

/// The most bytes in a file, and in the part of a document that is unpacked.
pub const MAX_FILE_SIZE: usize = 32 << 20;

/// A file that holds VDM.
pub struct ModelFile {
    pub path: PathBuf,
    pub source: SourceFile,
    /// What its name says.
    pub dialect: Option<Dialect>,
    /// A README whose VDM is only in fences. Beside other files, it quotes the model.
    pub is_illustration: bool,
    /// Text whose meaning rests on a guess at the encoding, and a warning about it.
    pub doubt: Option<(Range<usize>, String)>,
}

/// Reads a file that the user named.
pub fn named_file(
    path: &Path,
    options: &Options,
    unsaved: &Unsaved,
) -> Result<ModelFile, ProjectError> {
    let form = Form::of(path);
    let file = read(path, form.unwrap_or(Form::Vdm), options, unsaved)?;
    if form.is_none() && file.dialect.or(options.dialect).is_none() {
        return Err(ProjectError::UnknownDialect(path.into()));
    }
    Ok(file)
}

/// Reads a file found in a folder. Most documents there are no part of the model.
pub fn found_file(
    path: &Path,
    options: &Options,
    unsaved: &Unsaved,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<ModelFile>, ProjectError> {
    let form = Form::of(path).unwrap_or(Form::Vdm);
    match read(path, form, options, unsaved) {
        Ok(file) => return Ok(Some(file)),
        Err(error) if form == Form::Vdm => return Err(error),
        Err(ProjectError::NoMarkers(..)) => {}
        Err(error) => {
            let hint = "it is left out; a line in `.vscode/vdmignore` does that quietly";
            warnings.push(Diagnostic::warning(None, error.to_string()).with_hint(hint));
        }
    }
    Ok(None)
}

/// A project of one file that is not on disk. Its name gives its form and dialect.
pub fn from_text(name: &str, text: &str, options: &Options) -> super::Project {
    use super::{Project, dialect};
    use crate::source::{Language, Sources};

    let path = Path::new(name);
    let text = decode::unify_line_ends(text);
    let code = literate::code(&text, Form::of(path).unwrap_or(Form::Vdm));
    let file = SourceFile::new(name, text).with_code_in(&code.unwrap_or_default());
    let dialect = options.dialect.or(named_dialect(path));
    let language = Language {
        dialect: dialect.unwrap_or_else(|| dialect::of_text(&file)),
        release: options.release.unwrap_or_default(),
    };
    let mut sources = Sources::default();
    sources.add(file);
    Project {
        name: display(&path.with_extension("")),
        root: PathBuf::new(),
        language,
        sources,
        warnings: Vec::new(),
    }
}

fn read(
    path: &Path,
    form: Form,
    options: &Options,
    unsaved: &Unsaved,
) -> Result<ModelFile, ProjectError> {
    let Decoded { text, guess } = match form {
        Form::Docx | Form::Odt => Decoded {
            text: office::text(path, form)?,
            guess: None,
        },
        _ if let Some(text) = unsaved.text(path) => text?,
        _ => decode::text(path, &bytes(path)?, options.encoding)?,
    };
    let code = literate::code(&text, form)
        .ok_or_else(|| ProjectError::NoMarkers(path.into(), form.markers()))?;
    let stem = path.file_stem().unwrap_or_default();
    let is_illustration = stem.eq_ignore_ascii_case("readme")
        && matches!(form, Form::Markdown | Form::AsciiDoc)
        && !text.lines().any(literate::is_marker);
    let mut source = SourceFile::new(display(path), text).with_code_in(&code);
    source.path = Some(path.into());
    let doubt = guess.and_then(|encoding| {
        let message = format!("the file's encoding is unclear; this is read as {encoding}");
        Some((first_foreign_character(source.code())?, message))
    });
    Ok(ModelFile {
        path: path.into(),
        source,
        dialect: named_dialect(path),
        is_illustration,
        doubt,
    })
}

/// The decoded text of a file of any kind.
pub fn read_text(path: &Path) -> Result<String, ProjectError> {
    Ok(decode::text(path, &bytes(path)?, None)?.text)
}

fn bytes(path: &Path) -> Result<Vec<u8>, ProjectError> {
    let file = File::open(path).map_err(|error| ProjectError::io(path, &error))?;
    within_limit(path, file)
}

/// Reads to the end, whatever size the source claims to have.
pub fn within_limit(path: &Path, source: impl Read) -> Result<Vec<u8>, ProjectError> {
    let mut bytes = Vec::new();
    let read = source
        .take(MAX_FILE_SIZE as u64 + 1)
        .read_to_end(&mut bytes);
    if read.map_err(|error| ProjectError::io(path, &error))? > MAX_FILE_SIZE {
        return Err(ProjectError::FileTooLarge(path.into(), MAX_FILE_SIZE));
    }
    Ok(bytes)
}

/// The first character beyond ASCII that is not in a line comment.
fn first_foreign_character(code: &str) -> Option<Range<usize>> {
    literate::lines(code).find_map(|(start, line)| {
        let line = line.split("--").next()?;
        let (at, found) = line.char_indices().find(|(_, c)| !c.is_ascii())?;
        Some(start + at..start + at + found.len_utf8())
    })
}
