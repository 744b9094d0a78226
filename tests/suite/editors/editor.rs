//! Plays an editor, over the server's pipes.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::thread;
use std::time::Duration;

use crossbeam_channel::Receiver;
use serde_json::{Value, json};

use crate::program::{Folder, command};
use crate::strategies::search_path;

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Editor {
    pub folder: Folder,
    server: Child,
    messages: Receiver<Value>,
    /// Each list of diagnostics that has been published, in order.
    pub published: Vec<Value>,
    is_busy: bool,
    versions: BTreeMap<String, i32>,
    last_id: i32,
}

/// Anything but a well-framed message on standard output ends the stream.
fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse();
    output.read_line(&mut header).ok()?;
    let mut body = vec![0; length.ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Editor {
    pub fn launch(folder: Folder, flags: &[&str]) -> Editor {
        let mut server = command(&folder.path(""));
        server.env("PATH", search_path(&folder));
        server.args(["lsp", "--stdio"]).args(flags);
        let piped = server.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = piped.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = crossbeam_channel::unbounded();
        thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        Editor {
            folder,
            server,
            messages,
            published: Vec::new(),
            is_busy: false,
            versions: BTreeMap::new(),
            last_id: 0,
        }
    }

    /// Gives the server's capabilities.
    pub fn initialize(&mut self, mut capabilities: Value) -> Value {
        capabilities["window"] = json!({"workDoneProgress": true});
        let parameters = json!({"rootUri": self.uri(""), "capabilities": capabilities});
        let mut response = self.request("initialize", parameters);
        self.notify("initialized", json!({}));
        response["result"]["capabilities"].take()
    }

    pub fn start(folder: Folder, flags: &[&str]) -> Editor {
        let mut editor = Editor::launch(folder, flags);
        editor.initialize(json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let root = self.folder.path("").canonicalize().unwrap();
        match name.starts_with("untitled:") {
            true => name.to_owned(),
            false => format!("file://{}/{name}", root.display()),
        }
    }

    pub fn write(&mut self, text: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(text.as_bytes()).unwrap();
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({"method": method, "params": parameters}));
    }

    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).unwrap();
        let parameters = &message["params"];
        match message["method"].as_str() {
            Some("textDocument/publishDiagnostics") => self.published.push(parameters.clone()),
            Some("$/progress") => self.is_busy = parameters["value"]["kind"] != "end",
            _ => {}
        }
        message
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": parameters}));
        loop {
            let message = self.receive();
            if message["id"] == self.last_id && message["method"].is_null() {
                return message;
            }
        }
    }

    pub fn until(&mut self, is_so: impl Fn(&Editor) -> bool) {
        while !is_so(self) {
            self.receive();
        }
    }

    /// Waits until all that has been sent is checked.
    pub fn settle(&mut self) -> &mut Editor {
        self.request("ping", json!({}));
        self.until(|editor| !editor.is_busy);
        self
    }

    /// Opens a text, or changes one that is open.
    pub fn show(&mut self, name: &str, text: &str) -> &mut Editor {
        let version = *self
            .versions
            .entry(name.into())
            .and_modify(|it| *it += 1)
            .or_insert(1);
        let mut document = json!({"uri": self.uri(name), "version": version});
        if version == 1 {
            (document["text"], document["languageId"]) = (text.into(), "vdm".into());
            self.notify("textDocument/didOpen", json!({"textDocument": document}));
        } else {
            let change = json!({"textDocument": document, "contentChanges": [{"text": text}]});
            self.notify("textDocument/didChange", change);
        }
        self
    }

    pub fn close(&mut self, name: &str) -> &mut Editor {
        self.versions.remove(name);
        let document = json!({"textDocument": {"uri": self.uri(name)}});
        self.notify("textDocument/didClose", document);
        self
    }

    /// The range, severity and first line of each diagnostic that a file has now.
    pub fn marks(&self, name: &str) -> Vec<String> {
        let uri = self.uri(name);
        let last = self.published.iter().rfind(|it| it["uri"] == *uri);
        let mark = |it: &Value| {
            let place = |end: &Value| format!("{}:{}", end["line"], end["character"]);
            let (start, end) = (place(&it["range"]["start"]), place(&it["range"]["end"]));
            let severity = if it["severity"] == 1 {
                "error"
            } else {
                "warning"
            };
            let first = it["message"].as_str().unwrap().lines().next().unwrap();
            format!("{start}-{end} {severity} {first}")
        };
        let all = last
            .into_iter()
            .flat_map(|it| it["diagnostics"].as_array().unwrap());
        all.map(mark).collect()
    }

    pub fn hover(&mut self, name: &str, line: u32, character: u32) -> String {
        let position = json!({"line": line, "character": character});
        let place = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        let hover = self.request("textDocument/hover", place);
        let text = hover["result"]["contents"]["value"].as_str();
        text.unwrap_or_default().to_owned()
    }

    pub fn fixes(&mut self, name: &str, line: u32) -> Value {
        let start = json!({"line": line, "character": 0});
        let parameters = json!({
            "textDocument": {"uri": self.uri(name)},
            "range": {"start": start, "end": start},
            "context": {"diagnostics": []},
        });
        self.request("textDocument/codeAction", parameters)["result"].take()
    }

    /// Closes the server's input, and gives its exit code.
    pub fn hang_up(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
