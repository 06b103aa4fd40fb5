//! Takes each message to what answers it.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::client::Client;
use crate::language::diagnostics::{self, Sheet};
use crate::language::uses::Uses;
use crate::language::{describe, rename};
use crate::protocol::{Answer, Level, Parameters, error, refusal};
use crate::text::{Model, Workspace};
use crate::verdicts::{self, DECIDE, Finding, Pages, Report, Rounds, SHOW, WHY};

const PANIC: &str = "the server has met a fault in Reach, and goes on";

pub(crate) enum Event {
    Message(serde_json::Result<Message>),
    Report(Report),
    /// Of the input.
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

pub(crate) struct Server {
    phase: Phase,
    has_ended: bool,
    client: Client,
    workspace: Workspace,
    rounds: Rounds,
    pages: Pages,
    /// The files that were opened or saved since the last edit, and whose verdicts are yet to be started.
    due: BTreeSet<PathBuf>,
    published: Sheet,
    /// Whether an analysis has come or gone since then.
    has_news: bool,
}

type Handler = fn(&mut Server, &Arc<Model>, Parameters) -> Answer;

impl Server {
    pub(crate) fn new(events: Sender<Event>) -> Self {
        let (client, workspace, pages, due, published, has_news, has_ended) = Default::default();
        let rounds = Rounds::new(move |report| drop(events.send(Event::Report(report))));
        Self { phase: Phase::New, has_ended, client, workspace, rounds, pages, due, published, has_news }
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    /// Takes all the events that have queued up, and gives what is to be sent. Edits with no request between them cost one
    /// analysis.
    pub(crate) fn take(&mut self, events: Vec<Event>) -> Vec<Message> {
        let cancelled = BTreeSet::from_iter(events.iter().filter_map(cancelled));
        for event in events {
            match event {
                Event::End => self.has_ended = true,
                _ if self.has_ended => {}
                Event::Report(report) => self.hear(report),
                Event::Message(Err(cause)) => {
                    self.client.log(Level::Warning, &format!("a message cannot be read: {cause}"));
                }
                Event::Message(Ok(Message::Response(response))) => self.client.hear(&response),
                Event::Message(Ok(Message::Notification(it))) => drop(self.guard(|server| server.note(it))),
                Event::Message(Ok(Message::Request(Request { id, method, params }))) => {
                    let answer = if cancelled.contains(&id) {
                        Err(error(ErrorCode::RequestCanceled, "the request was cancelled"))
                    } else {
                        self.guard(|server| server.answer(&method, params)).and_then(|answer| answer)
                    };
                    self.client.respond(id, answer);
                }
            }
        }
        if self.phase == Phase::Running && !self.has_ended {
            self.catch_up();
            drop(self.guard(Self::publish));
        }
        std::mem::take(&mut self.client.outbox)
    }

    fn guard<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).map_err(|_| {
            self.client.log(Level::Error, PANIC);
            error(ErrorCode::InternalError, PANIC)
        })
    }

    fn hear(&mut self, report: Report) {
        if matches!(report.finding, Finding::Panic) {
            self.client.log(Level::Error, PANIC);
        }
        self.rounds.hear(report, &mut self.client);
    }

    /// Brings the analyses up to date, and the verdicts into line with them.
    fn catch_up(&mut self) {
        let mut rewritten = BTreeSet::new();
        for (path, is_on_disk) in self.workspace.stale() {
            self.has_news = true;
            if self.guard(|server| server.workspace.analyze(&path)).is_err() {
                // It would fail again at every turn. Its next edit opens it anew.
                self.workspace.close(&path);
            }
            let has_round = self.rounds.hold_to(&path, self.workspace.model_at(&path).map(Arc::as_ref));
            rewritten.extend((is_on_disk && !has_round).then_some(path));
        }
        let due = std::mem::take(&mut self.due);
        for model in self.workspace.models() {
            if rewritten.contains(&model.path) || due.contains(&model.path) {
                self.rounds.start(model, &self.workspace.buffers, &self.client);
            }
        }
    }

    fn publish(&mut self) {
        let has_new_verdicts = self.rounds.take_news();
        if std::mem::take(&mut self.has_news) || has_new_verdicts {
            let mut sheet = Sheet::of(&self.workspace);
            for model in self.workspace.models() {
                verdicts::annotate(&mut sheet, model, &self.rounds, self.client.has_lenses());
            }
            sheet.publish(&self.published, &mut self.client);
            self.published = sheet;
        }
        if has_new_verdicts {
            self.client.refresh_lenses();
        }
    }

    fn note(&mut self, Notification { method, params }: Notification) {
        match method.as_str() {
            "exit" => self.has_ended = true,
            _ if self.phase != Phase::Running => {}
            "workspace/didChangeWorkspaceFolders" => self.client.change_folders(&params["event"]),
            method => match method.strip_prefix("textDocument/").map(|event| (event, parse(params))) {
                Some((event, Ok(parameters))) => self.follow(event, parameters),
                Some((_, Err(cause))) => {
                    self.client.log(Level::Warning, &format!("{method}: {}", cause.message))
                }
                None => {}
            },
        }
    }

    fn follow(&mut self, event: &str, Parameters { text_document, content_changes, .. }: Parameters) {
        match (event, self.workspace.path(&text_document.uri)) {
            ("didOpen", _) => drop(self.due.insert(self.workspace.edit(text_document, Vec::new()))),
            ("didChange", _) => drop(self.due.remove(&self.workspace.edit(text_document, content_changes))),
            ("didSave", Some(path)) => {
                self.catch_up();
                let readers = self.workspace.models().filter(|model| model.reads(&path));
                self.due.extend(readers.map(|model| model.path.clone()));
            }
            ("didClose", Some(path)) => {
                self.workspace.close(&path);
                self.rounds.hold_to(&path, None);
                self.has_news = true;
            }
            _ => {}
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Answer {
        match (self.phase, method) {
            (Phase::New, "initialize") => {
                self.client.greet(params);
                (self.phase, self.workspace.buffers.unroll) = (Phase::Running, self.client.unroll());
                Ok(capabilities())
            }
            (Phase::New, _) => Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Phase::ShutDown, _) => Err(error(ErrorCode::InvalidRequest, "the server is shut down")),
            (_, "initialize") => Err(error(ErrorCode::InvalidRequest, "the server is initialized already")),
            (_, "shutdown") => {
                self.rounds.stop();
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") => {
                self.execute(params["command"].as_str(), parse(params["arguments"].clone())?)
            }
            _ => {
                let unknown = || error(ErrorCode::MethodNotFound, format!("there is no method `{method}`"));
                let (handler, parameters) =
                    (handler(method).ok_or_else(unknown)?, parse::<Parameters>(params)?);
                self.catch_up();
                let model = self.workspace.model(&parameters.text_document.uri).cloned();
                model.map_or(Ok(Value::Null), |model| handler(self, &model, parameters))
            }
        }
    }

    fn execute(&mut self, command: Option<&str>, (uri, index): (String, usize)) -> Answer {
        self.catch_up();
        let model = self.workspace.model(&uri).ok_or_else(|| refusal("the model is not open"))?;
        let key =
            self.rounds.key(model, index).ok_or_else(|| refusal("the command has no verdict: save first"));
        match command {
            Some(DECIDE) => self.rounds.start(model, &self.workspace.buffers, &self.client),
            Some(SHOW) => {
                let address = self.pages.address(model, key?, self.client.unroll())?;
                self.client.show(address);
            }
            Some(WHY) => {
                key?;
                self.rounds.ask_why(model, index, &self.client);
            }
            _ => return Err(error(ErrorCode::InvalidParams, "there is no such command")),
        }
        Ok(Value::Null)
    }

    fn references(&mut self, model: &Arc<Model>, parameters: Parameters) -> Answer {
        let Some((_, index)) = model.mention(needed(parameters.position)?) else { return Ok(Value::Null) };
        let uses = Uses::find(&self.workspace, &self.client.folders, model, index, None);
        if !uses.is_complete {
            self.client.tell(Level::Warning, "the workspace has too many files, so some uses may be missing");
        }
        Ok(json!(uses.locations(parameters.context.include_declaration)))
    }

    fn actions(&mut self, model: &Arc<Model>, parameters: Parameters) -> Answer {
        let (range, fixes) =
            needed(parameters.range).map(|range| (range, diagnostics::fixes(model, range)))?;
        Ok(match parameters.context.only {
            None => json!([fixes, verdicts::actions(model, &self.rounds, range)].concat()),
            Some(kinds) if kinds.iter().any(|kind| kind == "quickfix") => json!(fixes),
            Some(_) => json!([]),
        })
    }
}

fn handler(method: &str) -> Option<Handler> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => |server, model, it| {
            Ok(json!(describe::hover(model, needed(it.position)?, server.client.has_markdown())))
        },
        "definition" => |_, model, it| Ok(json!(describe::definition(model, needed(it.position)?))),
        "documentSymbol" => |_, model, _| Ok(describe::outline(model)),
        "completion" => |server, model, it| {
            Ok(json!(describe::completion(model, &server.workspace.buffers, needed(it.position)?)))
        },
        "references" => Server::references,
        "prepareRename" => |_, model, it| Ok(json!(rename::target(model, needed(it.position)?)?.0)),
        "rename" => |server, model, it| {
            let (position, name) = (needed(it.position)?, needed(it.new_name)?);
            rename::rename(&server.workspace, &server.client.folders, model, position, &name)
        },
        "codeAction" => Server::actions,
        "codeLens" => |server, model, _| Ok(verdicts::lenses(model, &server.rounds)),
        _ => return None,
    })
}

fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "serverInfo": { "name": "reach", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": { "triggerCharacters": ["."] },
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "codeActionProvider": true,
            "codeLensProvider": { "resolveProvider": false },
            "executeCommandProvider": { "commands": [DECIDE, SHOW, WHY] },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        },
    })
}

fn cancelled(event: &Event) -> Option<RequestId> {
    match event {
        Event::Message(Ok(Message::Notification(it))) if it.method == "$/cancelRequest" => {
            parse(it.params["id"].clone()).ok()
        }
        _ => None,
    }
}

fn parse<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params).map_err(|cause| error(ErrorCode::InvalidParams, cause))
}

fn needed<T>(parameter: Option<T>) -> Answer<T> {
    parameter.ok_or_else(|| error(ErrorCode::InvalidParams, "a parameter is missing"))
}
