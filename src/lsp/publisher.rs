//! Gathers each file's diagnostics, and tells the editor of those that have changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{Notification as _, Progress, PublishDiagnostics};
use lsp_types::request::{Request as _, WorkDoneProgressCreate};
use lsp_types::{PublishDiagnosticsParams, Range};
use serde_json::json;

use super::board::Board;
use super::buffer::{Buffer, uri_of};
use super::position::Encoding;
use super::wording;
use crate::source::{Diagnostic, Span};

/// All that there is to say at one moment.
pub struct Findings {
    pub edition: u64,
    is_busy: bool,
    /// By key: each open text, and each other file that has a diagnostic.
    files: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Findings {
    pub fn new(edition: u64, is_busy: bool, buffers: &[Buffer]) -> Findings {
        let clean = |it: &Buffer| {
            let list = PublishDiagnosticsParams::new(it.uri.clone(), Vec::new(), Some(it.version));
            (it.key.clone(), list)
        };
        Findings {
            edition,
            is_busy,
            files: buffers.iter().map(clean).collect(),
        }
    }

    /// Where two models share a file, the one that is added last speaks for it.
    pub fn add(
        &mut self,
        board: &Board,
        note: Option<&Diagnostic>,
        buffers: &[Buffer],
        encoding: Encoding,
    ) {
        let sources = &board.loaded.model.sources;
        let mut lists = vec![Vec::new(); board.keys.len()];
        let range = |span: Span| encoding.range(&sources[span.file], span);
        for diagnostic in (board.loaded.diagnostics.iter().chain(&board.complaints)).chain(note) {
            match diagnostic.span.filter(|it| !sources[it.file].builtin) {
                Some(span) => {
                    lists[span.file.0 as usize].push(wording::fault(diagnostic, range(span)))
                }
                // What has no place is put at the top of each open text.
                None => {
                    for file in buffers.iter().filter_map(|it| board.file(&it.key)) {
                        lists[file.0 as usize].push(wording::fault(diagnostic, Range::default()));
                    }
                }
            }
        }
        for (obligation, entry) in board.iter() {
            if let Some(checked) = entry
                .failure()
                .filter(|_| board.acceptance(entry).is_none())
            {
                let warning = wording::failure(obligation, checked, range(obligation.site));
                lists[obligation.site.file.0 as usize].push(warning);
            }
        }
        for (key, list) in board.keys.iter().zip(lists) {
            let Some(key) = key else { continue };
            if let Some(file) = self.files.get_mut(key) {
                file.diagnostics = list;
            } else if let Some(uri) = (!list.is_empty()).then(|| uri_of(key)).flatten() {
                let file = PublishDiagnosticsParams::new(uri, list, None);
                self.files.insert(key.clone(), file);
            }
        }
    }

    pub fn refuse(&mut self, key: &Path, why: &Diagnostic) {
        if let Some(file) = self.files.get_mut(key) {
            file.diagnostics = vec![wording::fault(why, Range::default())];
        }
    }
}

#[derive(Default)]
pub struct Publisher {
    shows_progress: bool,
    /// What the editor has been told.
    files: BTreeMap<PathBuf, PublishDiagnosticsParams>,
    /// How many spells of work there have been, and whether the last goes on.
    spells: i32,
    is_busy: bool,
}

impl Publisher {
    pub fn new(shows_progress: bool) -> Publisher {
        Publisher {
            shows_progress,
            ..Publisher::default()
        }
    }

    pub fn publish(&mut self, findings: Findings, outbox: &mut Vec<Message>) {
        let mut send = |file: &PublishDiagnosticsParams| {
            outbox.push(Notification::new(PublishDiagnostics::METHOD.into(), file).into());
        };
        for (key, old) in &self.files {
            if findings.files.get(key).is_none_or(|new| new.uri != old.uri) {
                send(&PublishDiagnosticsParams::new(
                    old.uri.clone(),
                    Vec::new(),
                    None,
                ));
            }
        }
        for (key, new) in &findings.files {
            if self.files.get(key) != Some(new) {
                send(new);
            }
        }
        self.files = findings.files;
        self.show_work(findings.is_busy, outbox);
    }

    pub fn show_work(&mut self, is_busy: bool, outbox: &mut Vec<Message>) {
        if !self.shows_progress || std::mem::replace(&mut self.is_busy, is_busy) == is_busy {
            return;
        }
        self.spells += i32::from(is_busy);
        let token = format!("vdmqc/{}", self.spells);
        let value = if is_busy {
            let method = WorkDoneProgressCreate::METHOD.into();
            outbox.push(Request::new(self.spells.into(), method, json!({"token": token})).into());
            json!({"kind": "begin", "title": "Checking"})
        } else {
            json!({"kind": "end"})
        };
        let progress = json!({"token": token, "value": value});
        outbox.push(Notification::new(Progress::METHOD.into(), progress).into());
    }
}
