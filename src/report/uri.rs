//! Names files as a CI server needs them: relative to the current folder, wherever they are in it.

use std::path::{Component, Path, PathBuf, Prefix};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

/// All but what RFC 3986 calls unreserved.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// A path with no `.` or `..` in it. It is absolute only if it leads out of the current folder.
pub fn shortest(path: &Path) -> PathBuf {
    let steps = path.components().filter(|it| *it != Component::CurDir);
    if steps.clone().all(|it| matches!(it, Component::Normal(_))) {
        return steps.collect();
    }
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
    let path = real(path);
    let inner = path.strip_prefix(real(Path::new(".")));
    inner.unwrap_or(&path).into()
}

/// A `file:` URI for an absolute path, and a relative reference for any other.
pub fn uri(path: &Path) -> String {
    let escaped =
        |name: &std::ffi::OsStr| percent_encode(name.as_encoded_bytes(), ESCAPED).collect();
    let mut host = String::new();
    let mut steps: Vec<String> = Vec::new();
    for step in path.components() {
        match step {
            Component::RootDir => {}
            Component::Prefix(prefix) => match prefix.kind() {
                Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => {
                    steps.push(format!("{}:", char::from(letter)));
                }
                Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
                    host = escaped(server);
                    steps.push(escaped(share));
                }
                _ => steps.push(escaped(prefix.as_os_str())),
            },
            _ => steps.push(escaped(step.as_os_str())),
        }
    }
    if path.is_absolute() {
        format!("file://{host}/{}", steps.join("/"))
    } else {
        steps.join("/")
    }
}
