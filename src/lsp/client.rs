//! What the editor can do, and what it is offered.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CodeActionProviderCapability, InitializeResult, OneOf,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde_json::Value;

use super::position::Encoding;

pub struct Client {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub shows_progress: bool,
    /// Whether an edit can name the version of the text that it is for.
    pub takes_versions: bool,
    pub folders: Vec<Uri>,
}

impl Client {
    /// Reads only what is needed, so that a slip elsewhere in the parameters does no harm.
    pub fn of(parameters: &Value) -> Client {
        let capability = |path: &str| parameters["capabilities"].pointer(path);
        let has = |path| capability(path).is_some_and(|it| it == true);
        let list = |path| {
            capability(path)
                .and_then(Value::as_array)
                .into_iter()
                .flatten()
        };
        let folders = parameters["workspaceFolders"]
            .as_array()
            .into_iter()
            .flatten();
        let folders = folders.map(|it| &it["uri"]).chain([&parameters["rootUri"]]);
        Client {
            encoding: list("/general/positionEncodings")
                .find_map(|it| Encoding::named(it.as_str()?))
                .unwrap_or(Encoding::Utf16),
            reads_markdown: list("/textDocument/hover/contentFormat").any(|it| it == "markdown"),
            shows_progress: has("/window/workDoneProgress"),
            takes_versions: has("/workspace/workspaceEdit/documentChanges"),
            folders: folders.filter_map(|it| it.as_str()?.parse().ok()).collect(),
        }
    }

    pub fn offer(&self) -> InitializeResult {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::FULL),
            save: Some(true.into()),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        InitializeResult {
            capabilities: ServerCapabilities {
                position_encoding: Some(self.encoding.name().into()),
                text_document_sync: Some(sync.into()),
                hover_provider: Some(true.into()),
                code_action_provider: Some(CodeActionProviderCapability::Options(actions)),
                workspace: Some(WorkspaceServerCapabilities {
                    workspace_folders: Some(folders),
                    file_operations: None,
                }),
                ..Default::default()
            },
            server_info: Some(ServerInfo {
                name: "vdmqc".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        }
    }
}
