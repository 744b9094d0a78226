//! Suggested preconditions as quick fixes. Each takes a load of the model, so they have a thread
//! of their own, and are worked out only when the editor asks.

use std::collections::HashMap;
use std::io;
use std::sync::{Arc, OnceLock};

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, RequestId, Response};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::board::Board;
use super::buffer::Buffer;
use super::client::Client;
use super::position::Encoding;
use super::{Edition, Event, spawn, wording};
use crate::check::{self, Mend};
use crate::host::QuietHost;
use crate::live::contain;
use crate::pog::Obligations;
use crate::source::FileId;

/// The most failures that one request gets fixes for.
const MAX_FIXES: usize = 8;

/// One request, with all that its answer needs.
pub struct Errand {
    id: RequestId,
    edition: u64,
    obligations: Arc<Obligations>,
    host: QuietHost,
    failures: Vec<Failure>,
    uri: Uri,
    /// Of the text, if the editor can check it.
    version: Option<i32>,
    line_end: &'static str,
    encoding: Encoding,
}

struct Failure {
    index: usize,
    warning: lsp_types::Diagnostic,
    mend: Arc<OnceLock<Option<Mend>>>,
}

pub fn start(edition: Edition, events: Sender<Event>) -> io::Result<Sender<Errand>> {
    let (sender, errands) = crossbeam_channel::unbounded::<Errand>();
    spawn(move || {
        for errand in errands {
            _ = events.send(Event::Response(errand.answer(&edition)));
        }
    })?;
    Ok(sender)
}

impl Errand {
    /// It takes in the failures on the lines asked about, as a cursor is seldom on the very site.
    pub fn new(
        id: RequestId,
        edition: u64,
        request: &CodeActionParams,
        (buffer, board, file): (&Buffer, &Board, FileId),
        client: &Client,
    ) -> Errand {
        let kinds = request.context.only.as_ref();
        let is_wanted = kinds.is_none_or(|it| it.contains(&CodeActionKind::QUICKFIX));
        let here = board
            .iter()
            .filter(|(it, _)| is_wanted && it.site.file == file);
        let failures = here.filter_map(|(obligation, entry)| {
            let checked = entry.failure()?;
            let range = client
                .encoding
                .range(&board.loaded.model.sources[file], obligation.site);
            let asked = request.range;
            (range.start.line <= asked.end.line && asked.start.line <= range.end.line).then(|| {
                Failure {
                    index: obligation.index,
                    warning: wording::failure(obligation, checked, range),
                    mend: entry.mend.clone(),
                }
            })
        });
        Errand {
            id,
            edition,
            obligations: board.obligations.clone(),
            host: QuietHost::new(&board.loaded.root),
            failures: failures.take(MAX_FIXES).collect(),
            uri: buffer.uri.clone(),
            version: client.takes_versions.then_some(buffer.version),
            line_end: buffer.line_end,
            encoding: client.encoding,
        }
    }

    fn answer(self, edition: &Edition) -> Response {
        let is_current = || edition.get() == self.edition;
        let failures = self.failures.iter().take_while(|_| is_current());
        let mut actions = Vec::from_iter(failures.filter_map(|it| self.action(it)));
        actions.dedup_by(|one, other| one.edit == other.edit);
        if is_current() {
            return Response::new_ok(self.id, actions);
        }
        let why = "the text has changed".to_owned();
        Response::new_err(self.id, ErrorCode::ContentModified as i32, why)
    }

    fn action(&self, failure: &Failure) -> Option<CodeAction> {
        let obligation = &self.obligations[failure.index];
        let find = || check::mend(&self.obligations, obligation, &self.host);
        let mend = failure
            .mend
            .get_or_init(|| contain(find).ok().flatten())
            .as_ref()?;
        let file = &self.obligations.model.sources[obligation.site.file];
        let edits = mend.insertions.iter().map(|(place, text)| {
            TextEdit::new(
                self.encoding.range(file, *place),
                text.replace('\n', self.line_end),
            )
        });
        let uri = self.uri.clone();
        let edit = match self.version {
            Some(version) => WorkspaceEdit {
                document_changes: Some(DocumentChanges::Edits(vec![TextDocumentEdit {
                    text_document: OptionalVersionedTextDocumentIdentifier::new(uri, version),
                    edits: edits.map(OneOf::Left).collect(),
                }])),
                ..Default::default()
            },
            None => WorkspaceEdit::new(HashMap::from([(uri, edits.collect())])),
        };
        Some(CodeAction {
            title: wording::tamed(&format!("Add {mend}")),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![failure.warning.clone()]),
            edit: Some(edit),
            ..Default::default()
        })
    }
}
