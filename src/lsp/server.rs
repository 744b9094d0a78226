//! The protocol's life cycle, and which message goes where.

use std::io;

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{LogMessageParams, MessageType};
use serde_json::from_value;

use super::analyst::{self, Change, Order};
use super::client::Client;
use super::publisher::Publisher;
use super::{Edition, Event, Setup};

enum Phase {
    Starting(Setup),
    Serving(Sender<Order>, Publisher),
    ShutDown,
}

pub struct Server {
    phase: Phase,
    edition: Edition,
    events: Sender<Event>,
    /// How many requests the analyst has yet to answer.
    owed: usize,
    is_dismissed: bool,
    /// What is to be written.
    pub outbox: Vec<Message>,
}

impl Server {
    pub fn new(setup: Setup, events: Sender<Event>) -> Server {
        Server {
            phase: Phase::Starting(setup),
            edition: Edition::default(),
            events,
            owed: 0,
            is_dismissed: false,
            outbox: Vec::new(),
        }
    }

    pub fn is_shut_down(&self) -> bool {
        matches!(self.phase, Phase::ShutDown)
    }

    /// A client may send `exit` without waiting for the answer to `shutdown`.
    pub fn has_ended(&self) -> bool {
        self.is_dismissed && (self.owed == 0 || !self.is_shut_down())
    }

    pub fn handle(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Message(read) => match read? {
                None => self.is_dismissed = true,
                Some(Message::Notification(it)) if it.method == notice::Exit::METHOD => {
                    self.is_dismissed = true;
                }
                Some(Message::Notification(it)) => self.notified(it),
                Some(Message::Request(it)) => self.asked(it)?,
                Some(Message::Response(_)) => {}
            },
            Event::Findings(findings) => {
                if let Phase::Serving(_, publisher) = &mut self.phase
                    && findings.edition == self.edition.get()
                {
                    publisher.publish(findings, &mut self.outbox);
                }
            }
            Event::Response(response) => {
                self.owed -= 1;
                self.outbox.push(response.into());
            }
            Event::Fault(message) => return Err(io::Error::other(message)),
        }
        Ok(())
    }

    fn asked(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let (code, why) = match (&self.phase, &*method) {
            (Phase::Starting(_), request::Initialize::METHOD) => {
                return self.initialize(id, Client::of(&params));
            }
            (Phase::Starting(_), _) => (
                ErrorCode::ServerNotInitialized,
                "comes before `initialize`".into(),
            ),
            (Phase::ShutDown, _) => (ErrorCode::InvalidRequest, "comes after `shutdown`".into()),
            (_, request::Initialize::METHOD) => (ErrorCode::InvalidRequest, "comes twice".into()),
            (Phase::Serving(analyst, _), request::Shutdown::METHOD) => {
                _ = analyst.send(Order::Stop(id));
                self.owed += 1;
                self.edition.advance();
                self.phase = Phase::ShutDown;
                return Ok(());
            }
            (Phase::Serving(analyst, _), _) => {
                let order = match &*method {
                    request::HoverRequest::METHOD => {
                        Some(from_value(params).map(|it| Order::Hover(id.clone(), it)))
                    }
                    request::CodeActionRequest::METHOD => {
                        Some(from_value(params).map(|it| Order::Fix(id.clone(), it)))
                    }
                    _ => None,
                };
                match order {
                    Some(Ok(order)) => {
                        // An analyst that has gone reports a fault, which ends the loop.
                        _ = analyst.send(order);
                        self.owed += 1;
                        return Ok(());
                    }
                    Some(Err(error)) => {
                        (ErrorCode::InvalidParams, format!("is malformed: {error}"))
                    }
                    None => (ErrorCode::MethodNotFound, "is not supported".to_owned()),
                }
            }
        };
        let refusal = Response::new_err(id, code as i32, format!("`{method}` {why}"));
        self.outbox.push(refusal.into());
        Ok(())
    }

    fn initialize(&mut self, id: RequestId, client: Client) -> io::Result<()> {
        self.outbox
            .push(Response::new_ok(id, client.offer()).into());
        if let Phase::Starting(setup) = std::mem::replace(&mut self.phase, Phase::ShutDown) {
            let publisher = Publisher::new(client.shows_progress);
            let analyst = analyst::start(setup, client, self.edition.clone(), self.events.clone())?;
            self.phase = Phase::Serving(analyst, publisher);
        }
        Ok(())
    }

    fn notified(&mut self, Notification { method, params }: Notification) {
        let Phase::Serving(analyst, publisher) = &mut self.phase else {
            return;
        };
        let change = match &*method {
            notice::DidOpenTextDocument::METHOD => from_value(params).map(Change::Opened),
            notice::DidChangeTextDocument::METHOD => from_value(params).map(Change::Edited),
            notice::DidCloseTextDocument::METHOD => from_value(params).map(Change::Closed),
            notice::DidChangeWorkspaceFolders::METHOD => from_value(params).map(Change::Folders),
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {
                Ok(Change::Saved)
            }
            _ => return,
        };
        match change {
            Ok(change) => {
                _ = analyst.send(Order::Follow(self.edition.advance(), change));
                publisher.show_work(true, &mut self.outbox);
            }
            Err(error) => {
                let complaint = LogMessageParams {
                    typ: MessageType::ERROR,
                    message: format!("`{method}` is malformed: {error}"),
                };
                let method = notice::LogMessage::METHOD.into();
                self.outbox
                    .push(Notification::new(method, complaint).into());
            }
        }
    }
}
