//! The thread that holds the editor's texts and their models, and keeps them checked.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use lsp_server::{RequestId, Response};
use lsp_types::{
    CodeActionParams, DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, Hover, HoverParams, Uri,
};

use super::board::Board;
use super::buffer::{self, Buffer};
use super::client::Client;
use super::fixes::{self, Errand};
use super::home::Home;
use super::publisher::Findings;
use super::{Edition, Event, Setup, spawn, wording};
use crate::load::Loaded;
use crate::source::{Diagnostic, FileId};
use crate::{check, live, project};

/// How long after a change the model is loaded, so that a burst of keys makes one load.
const SETTLING_TIME: Duration = Duration::from_millis(30);
/// How often the editor hears from a check that is under way.
const REPORTING_TIME: Duration = Duration::from_millis(100);

pub enum Change {
    Opened(DidOpenTextDocumentParams),
    Edited(DidChangeTextDocumentParams),
    Closed(DidCloseTextDocumentParams),
    Saved,
    Folders(DidChangeWorkspaceFoldersParams),
}

pub enum Order {
    /// With the edition that it makes.
    Follow(u64, Change),
    FilesChanged,
    Hear(check::Event),
    Hover(RequestId, HoverParams),
    Fix(RequestId, CodeActionParams),
    Stop(RequestId),
}

impl From<check::Event> for Order {
    fn from(event: check::Event) -> Order {
        Order::Hear(event)
    }
}

struct Project {
    home: Home,
    board: Board,
    is_outdated: bool,
    /// Its files are watched until this is dropped.
    _watch: Sender<()>,
}

impl Project {
    fn houses(&self, buffer: &Buffer) -> bool {
        self.board.file(&buffer.key).is_some() && self.home.suits(buffer)
    }
}

struct Analyst {
    setup: Setup,
    client: Client,
    buffers: Vec<Buffer>,
    projects: Vec<Project>,
    /// The open texts that cannot be loaded, each with why.
    refusals: BTreeMap<PathBuf, Diagnostic>,
    edition: u64,
    last_run: u64,
    load_due: Option<Instant>,
    report_due: Option<Instant>,
    orders: Sender<Order>,
    errands: Sender<Errand>,
    events: Sender<Event>,
}

pub fn start(
    setup: Setup,
    client: Client,
    edition: Edition,
    events: Sender<Event>,
) -> io::Result<Sender<Order>> {
    let (orders, inbox) = crossbeam_channel::unbounded();
    let mut analyst = Analyst {
        setup,
        client,
        buffers: Vec::new(),
        projects: Vec::new(),
        refusals: BTreeMap::new(),
        edition: 0,
        last_run: 0,
        load_due: None,
        report_due: None,
        orders: orders.clone(),
        errands: fixes::start(edition, events.clone())?,
        events: events.clone(),
    };
    let mut work = move || {
        loop {
            let order = match analyst.load_due.or(analyst.report_due) {
                // Edits that are waiting make a load pointless, but news does not delay a report.
                Some(due) if analyst.load_due.is_none() && due <= Instant::now() => None,
                Some(due) => inbox.recv_deadline(due).ok(),
                None => inbox.recv().ok(),
            };
            match order {
                Some(order) => analyst.obey(order),
                None if analyst.load_due.is_some() => analyst.refresh(),
                None => analyst.report(),
            }
        }
    };
    spawn(move || {
        let Err(fault) = live::contain::<std::convert::Infallible>(&mut work);
        _ = events.send(Event::Fault(fault));
    })?;
    Ok(orders)
}

impl Analyst {
    fn obey(&mut self, order: Order) {
        match order {
            Order::Follow(edition, change) => {
                self.edition = edition;
                self.follow(change);
                self.load_due = Some(Instant::now() + SETTLING_TIME);
            }
            Order::FilesChanged => {
                self.projects
                    .iter_mut()
                    .for_each(|it| it.is_outdated = true);
                self.load_due.get_or_insert_with(Instant::now);
            }
            Order::Hear(event) => {
                self.projects
                    .iter_mut()
                    .for_each(|it| it.board.hear(&event));
                self.plan_report();
            }
            Order::Hover(id, parameters) => {
                self.refresh();
                self.respond(Response::new_ok(id, self.hover(&parameters)));
            }
            Order::Fix(id, parameters) => {
                self.refresh();
                match self.locate(&parameters.text_document.uri) {
                    Some(place) => {
                        let errand =
                            Errand::new(id, self.edition, &parameters, place, &self.client);
                        _ = self.errands.send(errand);
                    }
                    None => self.respond(Response::new_ok(id, ())),
                }
            }
            Order::Stop(id) => {
                self.buffers.clear();
                self.projects.clear();
                self.respond(Response::new_ok(id, ()));
            }
        }
    }

    /// Once the loop has ended, nobody listens.
    fn respond(&self, response: Response) {
        _ = self.events.send(Event::Response(response));
    }

    fn follow(&mut self, change: Change) {
        let encoding = self.client.encoding;
        match change {
            Change::Opened(it) => {
                let uri = it.text_document.uri.clone();
                self.buffers.retain(|it| it.uri != uri);
                self.buffers
                    .extend(Buffer::open(it.text_document, encoding));
                self.outdate(&uri, false);
            }
            Change::Edited(it) => {
                let uri = &it.text_document.uri;
                if let Some(buffer) = self.buffers.iter_mut().find(|it| it.uri == *uri) {
                    buffer.version = it.text_document.version;
                    for change in it.content_changes {
                        buffer.edit(change, encoding);
                    }
                }
                self.outdate(uri, true);
            }
            Change::Closed(it) => {
                self.outdate(&it.text_document.uri, false);
                self.buffers
                    .retain(|buffer| buffer.uri != it.text_document.uri);
            }
            Change::Saved => {
                // What kept a file from its folder may have been mended.
                self.projects.retain(|it| it.home.note.is_none());
                self.obey(Order::FilesChanged);
            }
            Change::Folders(DidChangeWorkspaceFoldersParams { event }) => {
                let folders = &mut self.client.folders;
                folders.retain(|uri| event.removed.iter().all(|it| it.uri != *uri));
                folders.extend(event.added.into_iter().map(|it| it.uri));
                self.projects.clear();
            }
        }
    }

    fn outdate(&mut self, uri: &Uri, is_edited: bool) {
        let Some(buffer) = self.buffers.iter().find(|it| it.uri == *uri) else {
            return;
        };
        for project in &mut self.projects {
            let holds = project.board.file(&buffer.key).is_some();
            project.is_outdated |= holds || project.home.surrounds(&buffer.key);
            if holds && is_edited {
                project.board.cancel();
            }
        }
    }

    /// Loads what is outdated, and finds each open text a model.
    fn refresh(&mut self) {
        if self.load_due.take().is_none() {
            return;
        }
        for mut project in std::mem::take(&mut self.projects) {
            if std::mem::take(&mut project.is_outdated) {
                let values = project.board.file_of_values();
                let loaded = project.home.load(&self.buffers);
                match loaded.and_then(|it| self.board(&project.home, it, Some(project.board))) {
                    Ok(board) => project.board = board,
                    // Its texts look for another model, or are told why there is none.
                    Err(_) => continue,
                }
                if project.board.file_of_values() != values {
                    project._watch = self.watch(&project.home, &project.board);
                }
            }
            if self.buffers.iter().any(|it| project.houses(it)) {
                self.projects.push(project);
            }
        }
        self.refusals.clear();
        for buffer in &self.buffers {
            if !self.projects.iter().any(|it| it.houses(buffer)) {
                match self.project(buffer) {
                    Ok(project) => self.projects.extend(project),
                    Err(why) => _ = self.refusals.insert(buffer.key.clone(), why),
                }
            }
        }
        // The first to hold a file speaks for it, which should be the innermost.
        self.projects.sort_by(|a, b| b.home.mark.cmp(&a.home.mark));
        for project in &mut self.projects {
            self.last_run += 1;
            project.board.check(self.last_run, &self.orders);
        }
        self.plan_report();
    }

    fn board(
        &self,
        home: &Home,
        loaded: Loaded,
        earlier: Option<Board>,
    ) -> Result<Board, Diagnostic> {
        let config = (self.setup.configure)(&home.paths);
        live::contain(|| Board::new(loaded, config, earlier))
            .map_err(|fault| Diagnostic::error(None, fault))
    }

    /// `None` if the text holds no VDM.
    fn project(&self, buffer: &Buffer) -> Result<Option<Project>, Diagnostic> {
        let folders = self.client.folders.iter().filter_map(buffer::path_of);
        let folders = Vec::from_iter(folders.map(|it| project::real_path(&it)));
        let Some((home, loaded)) = Home::find(buffer, &self.buffers, &self.setup, &folders)? else {
            return Ok(None);
        };
        let board = self.board(&home, loaded, None)?;
        Ok(Some(Project {
            _watch: self.watch(&home, &board),
            is_outdated: false,
            home,
            board,
        }))
    }

    fn watch(&self, home: &Home, board: &Board) -> Sender<()> {
        let (watch, until) = crossbeam_channel::bounded(0);
        let (paths, values, orders) = (
            home.paths.clone(),
            board.file_of_values(),
            self.orders.clone(),
        );
        let changed = move || _ = orders.send(Order::FilesChanged);
        if !paths.is_empty() {
            // Without the thread, a change on disk is seen at the next edit.
            _ = std::thread::Builder::new()
                .spawn(move || live::watch(&paths, values.as_deref(), false, &until, changed));
        }
        watch
    }

    fn locate(&self, uri: &Uri) -> Option<(&Buffer, &Board, FileId)> {
        let buffer = self.buffers.iter().find(|it| it.uri == *uri)?;
        let mut boards = self.projects.iter().map(|it| &it.board);
        boards.find_map(|board| Some((buffer, board, board.file(&buffer.key)?)))
    }

    fn hover(&self, parameters: &HoverParams) -> Option<Hover> {
        let place = &parameters.text_document_position_params;
        let (_, board, file) = self.locate(&place.text_document.uri)?;
        wording::hover(board, file, place.position, &self.client)
    }

    fn is_busy(&self) -> bool {
        self.projects.iter().any(|it| it.board.is_busy())
    }

    fn plan_report(&mut self) {
        self.report_due = Some(match self.is_busy() {
            true => self.report_due.unwrap_or(Instant::now() + REPORTING_TIME),
            false => Instant::now(),
        });
    }

    fn report(&mut self) {
        self.report_due = None;
        let mut findings = Findings::new(self.edition, self.is_busy(), &self.buffers);
        for project in self.projects.iter().rev() {
            let note = project.home.note.as_ref();
            findings.add(&project.board, note, &self.buffers, self.client.encoding);
        }
        for (key, why) in &self.refusals {
            findings.refuse(key, why);
        }
        _ = self.events.send(Event::Findings(findings));
    }
}
