//! The texts that are open in the editor, and the files that their addresses name.

use std::path::{Path, PathBuf};

use lsp_types::{Range, TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use percent_encoding::percent_decode_str;

use super::position::Encoding;
use crate::source::{Dialect, SourceFile};
use crate::{project, report};

const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// Its lines end in `\n` alone.
    pub text: String,
    pub line_end: &'static str,
    /// The file's name in its real folder. `None` for a text that has no name yet.
    pub path: Option<PathBuf>,
    /// What a model knows it by: see [`key`].
    pub key: PathBuf,
    /// What the editor takes it for.
    pub dialect: Option<Dialect>,
}

impl Buffer {
    /// `None` for what is neither a file nor a new text, such as an old version in a diff.
    pub fn open(item: TextDocumentItem, encoding: Encoding) -> Option<Buffer> {
        let path = path_of(&item.uri).map(|path| match path.parent().zip(path.file_name()) {
            Some((folder, name)) => project::real_path(folder).join(name),
            None => path,
        });
        let key = match &path {
            Some(path) => project::real_path(path),
            None if item.uri.as_str().starts_with("untitled:") => item.uri.as_str().into(),
            None => return None,
        };
        let dialect = item.language_id.strip_prefix("vdm");
        let mut buffer = Buffer {
            uri: item.uri,
            version: item.version,
            text: String::new(),
            line_end: "\n",
            path,
            key,
            dialect: dialect.and_then(|it| it.parse().ok()),
        };
        buffer.replace(&item.text, encoding);
        Some(buffer)
    }

    /// The whole text is asked for, but some editors send a part all the same.
    pub fn edit(&mut self, change: TextDocumentContentChangeEvent, encoding: Encoding) {
        let Some(Range { start, end }) = change.range else {
            return self.replace(&change.text, encoding);
        };
        let file = SourceFile::new("", &*self.text);
        let [start, end] = [start, end].map(|it| encoding.offset(&file, it) as usize);
        let text = project::unify_line_ends(&change.text);
        self.text.replace_range(start..end.max(start), &text);
    }

    fn replace(&mut self, text: &str, encoding: Encoding) {
        self.line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        self.text = project::unify_line_ends(text);
        if text.starts_with(BYTE_ORDER_MARK) {
            let blanks = " ".repeat(encoding.width(BYTE_ORDER_MARK));
            self.text
                .replace_range(..BYTE_ORDER_MARK.len_utf8(), &blanks);
        }
    }
}

/// A file's real path, or else its name. The standard libraries have no key.
pub fn key(file: &SourceFile) -> Option<PathBuf> {
    let real = file.path.as_deref().map(project::real_path);
    (!file.builtin).then(|| real.unwrap_or_else(|| file.name.clone().into()))
}

pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|it| it.eq_lowercase("file"))?;
    let path = percent_decode_str(uri.path().as_str());
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path.collect());
    #[cfg(not(unix))]
    let path = path.decode_utf8().ok()?.trim_start_matches('/').to_owned();
    Some(PathBuf::from(path)).filter(|path| path.is_absolute())
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    report::uri(path).parse().ok()
}
