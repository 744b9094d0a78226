//! The failures that a project knows of and accepts, in a file that is kept with the model.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, value};

use crate::check::Status;
use crate::pog::Identity;
use crate::source::Diagnostic;

pub const FILE_NAME: &str = "vdmqc-accepted.toml";
const VERSION: i64 = 1;
const ENTRIES: &str = "accepted";
const HEADER: &str = "# Known failures, which `vdmqc check` reports without failing.\n";

#[derive(Clone, Debug, Default)]
pub struct Accepted(FxHashMap<Identity, Acceptance>);

#[derive(Clone, Debug)]
struct Acceptance {
    note: String,
    line: usize,
}

#[derive(Deserialize)]
struct Versioned {
    version: Spanned<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    accepted: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    module: String,
    definition: String,
    #[serde(default)]
    signature: String,
    kind: String,
    site: String,
    occurrence: Option<usize>,
    #[serde(default)]
    note: String,
}

impl Accepted {
    /// With no file in the project's folder, nothing is accepted.
    pub fn read(root: &Path) -> Result<Accepted, Diagnostic> {
        Ok(Accepted(entries(&text(root)?)?.into_iter().collect()))
    }

    pub fn note(&self, identity: &Identity) -> Option<&str> {
        self.0.get(identity).map(|it| it.note.as_str())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A warning for each entry whose obligation is gone or proved. One that is merely undecided
    /// may fail again with other settings.
    pub fn stale(&self, statuses: &FxHashMap<&Identity, Status>) -> Vec<Diagnostic> {
        let mut entries = Vec::from_iter(&self.0);
        entries.sort_by_key(|(_, it)| it.line);
        let warn = |(identity, Acceptance { line, .. }): (&Identity, &Acceptance)| {
            let why = match statuses.get(identity) {
                None => "no longer matches an obligation",
                Some(Status::Provable) => "is PROVABLE now",
                Some(_) => return None,
            };
            let (kind, definition) = (&identity.kind, &identity.definition);
            let message =
                format!("{FILE_NAME}:{line}: the accepted {kind} in `{definition}` {why}");
            Some(Diagnostic::warning(None, message).with_hint("remove the entry"))
        };
        entries.into_iter().filter_map(warn).collect()
    }

    /// Adds those that the file lacks.
    pub fn add<'a>(
        root: &Path,
        identities: impl IntoIterator<Item = &'a Identity>,
        note: &str,
    ) -> Result<Accepted, Diagnostic> {
        rewrite(root, |tables, present| {
            let present = FxHashMap::from_iter(present);
            let new = identities
                .into_iter()
                .filter(|it| !present.contains_key(it));
            tables.extend(new.map(|identity| table(identity, note)));
        })
    }

    /// The comment just above the entry goes with it.
    pub fn withdraw(root: &Path, identity: &Identity) -> Result<Accepted, Diagnostic> {
        rewrite(root, |tables, present| {
            let mut present = present.iter();
            tables.retain(|_| present.next().is_none_or(|(it, _)| it != identity));
        })
    }
}

fn text(root: &Path) -> Result<String, Diagnostic> {
    match crate::host::read(&root.join(FILE_NAME)) {
        Ok(text) if !text.trim().is_empty() => Ok(text),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(fault("read", error)),
        _ => Ok(format!("{HEADER}version = {VERSION}\n")),
    }
}

fn entries(text: &str) -> Result<Vec<(Identity, Acceptance)>, Diagnostic> {
    let breaks = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at));
    let line = |bytes: Range<usize>| breaks.partition_point(|at| *at < bytes.start) + 1;
    let mistake =
        |bytes, why: &str| Diagnostic::error(None, format!("{FILE_NAME}:{}: {why}", line(bytes)));
    let unreadable = |it: toml::de::Error| mistake(it.span().unwrap_or_default(), it.message());
    // The version comes first, since a later one may have any shape.
    let Versioned { version } = toml::from_str(text).map_err(unreadable)?;
    if *version.get_ref() != VERSION {
        let why = format!("this vdmqc reads version {VERSION} only");
        return Err(mistake(version.span(), &why));
    }
    let written: Written = toml::from_str(text).map_err(unreadable)?;
    let entry = |entry: Spanned<Entry>| {
        let (line, it) = (line(entry.span()), entry.into_inner());
        let identity = Identity {
            module: it.module,
            definition: it.definition,
            signature: it.signature,
            kind: it.kind,
            site: it.site,
            occurrence: it.occurrence.unwrap_or(1),
        };
        (
            identity,
            Acceptance {
                note: it.note,
                line,
            },
        )
    };
    Ok(written.accepted.into_iter().map(entry).collect())
}

fn table(identity: &Identity, note: &str) -> Table {
    let mut table = Table::new();
    table["module"] = value(&identity.module);
    table["definition"] = value(&identity.definition);
    if !identity.signature.is_empty() {
        table["signature"] = value(&identity.signature);
    }
    table["kind"] = value(&identity.kind);
    table["site"] = value(&identity.site);
    if identity.occurrence > 1 {
        table["occurrence"] = value(identity.occurrence as i64);
    }
    table["note"] = value(note);
    table
}

/// Edits the file as it is on disk now, keeping its comments. A file with a mistake is left alone.
fn rewrite(
    root: &Path,
    edit: impl FnOnce(&mut ArrayOfTables, Vec<(Identity, Acceptance)>),
) -> Result<Accepted, Diagnostic> {
    let before = text(root)?;
    let present = entries(&before)?;
    let mut document: DocumentMut = before.parse().map_err(|error| fault("read", error))?;
    let tables = document.remove(ENTRIES).map(Item::into_array_of_tables);
    let mut tables = tables.and_then(Result::ok).unwrap_or_default();
    edit(&mut tables, present);
    document[ENTRIES] = Item::ArrayOfTables(tables);
    let after = document.to_string();
    if after != before {
        replace(root, &after).map_err(|error| fault("write", error))?;
    }
    Accepted::read(root)
}

/// A reader sees the old file or the new one, never a part.
fn replace(root: &Path, text: &str) -> io::Result<()> {
    let path = root.join(FILE_NAME);
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut draft = tempfile::Builder::new().make_in(root, create)?;
    draft.write_all(text.as_bytes())?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|error| error.error)
}

fn fault(verb: &str, error: impl Display) -> Diagnostic {
    Diagnostic::error(None, format!("cannot {verb} {FILE_NAME}: {error}"))
}
