//! What the editor can do and has asked for, and the messages that wait for it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use lsp_server::{Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use crate::protocol::{Answer, Level};
use crate::text::uri;

const TIME_LIMIT: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(crate) struct Client {
    /// The parameters of `initialize`.
    greeting: Value,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) outbox: Vec<Message>,
    requests: i32,
    /// The addresses that it was asked to show, by the request.
    showing: BTreeMap<RequestId, String>,
}

impl Client {
    pub(crate) fn greet(&mut self, greeting: Value) {
        self.folders = folders(&greeting["workspaceFolders"]);
        if self.folders.is_empty() {
            self.folders.extend(greeting["rootUri"].as_str().map(uri::to_path));
        }
        self.greeting = greeting;
        let unusable = [
            ("timeout", "a positive number of seconds", self.timeout().is_none()),
            ("unroll", "a whole number", self.unroll().is_none()),
        ];
        for (name, kind, is_unset) in unusable {
            if is_unset && !self.option(name).is_null() {
                self.tell(Level::Warning, &format!("the option `{name}` is not used: it must be {kind}"));
            }
        }
    }

    /// Follows `workspace/didChangeWorkspaceFolders`.
    pub(crate) fn change_folders(&mut self, event: &Value) {
        let removed = folders(&event["removed"]);
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(folders(&event["added"]));
    }

    fn option(&self, name: &str) -> &Value {
        &self.greeting["initializationOptions"][name]
    }

    fn timeout(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.option("timeout").as_f64()?).ok().filter(|it| !it.is_zero())
    }

    pub(crate) fn time_limit(&self) -> Duration {
        self.timeout().unwrap_or(TIME_LIMIT)
    }

    pub(crate) fn unroll(&self) -> Option<u32> {
        self.option("unroll").as_u64()?.try_into().ok()
    }

    fn capability(&self, pointer: &str) -> &Value {
        self.greeting["capabilities"].pointer(pointer).unwrap_or(&Value::Null)
    }

    pub(crate) fn has_lenses(&self) -> bool {
        self.capability("/textDocument/codeLens").is_object()
    }

    pub(crate) fn has_markdown(&self) -> bool {
        let formats = self.capability("/textDocument/hover/contentFormat").as_array();
        formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown"))
    }

    pub(crate) fn respond(&mut self, id: RequestId, response_result: Answer) {
        self.outbox.push(Response { id, response_result }.into());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification { method: method.to_owned(), params }.into());
    }

    fn request(&mut self, method: &str, params: Value) -> RequestId {
        self.requests = self.requests.wrapping_add(1);
        self.outbox.push(Request { id: self.requests.into(), method: method.to_owned(), params }.into());
        self.requests.into()
    }

    pub(crate) fn tell(&mut self, level: Level, message: &str) {
        self.notify("window/showMessage", json!({ "type": level as u8, "message": message }));
    }

    pub(crate) fn log(&mut self, level: Level, message: &str) {
        self.notify("window/logMessage", json!({ "type": level as u8, "message": message }));
    }

    pub(crate) fn refresh_lenses(&mut self) {
        if self.capability("/workspace/codeLens/refreshSupport") == true {
            self.request("workspace/codeLens/refresh", Value::Null);
        }
    }

    /// Opens a browser, or else tells the user the address.
    pub(crate) fn show(&mut self, address: &str) {
        if self.capability("/window/showDocument/support") == true {
            let id = self.request("window/showDocument", json!({ "uri": address, "external": true }));
            self.showing.insert(id, address.to_owned());
        } else {
            self.tell_address(address);
        }
    }

    pub(crate) fn hear(&mut self, response: &Response) {
        let is_shown = response.response_result.as_ref().is_ok_and(|result| result["success"] == true);
        if let Some(address) = self.showing.remove(&response.id).filter(|_| !is_shown) {
            self.tell_address(&address);
        }
    }

    fn tell_address(&mut self, address: &str) {
        self.tell(Level::Information, &format!("open {address} in a browser"));
    }
}

fn folders(list: &Value) -> Vec<PathBuf> {
    list.as_array().into_iter().flatten().filter_map(|it| it["uri"].as_str()).map(uri::to_path).collect()
}
