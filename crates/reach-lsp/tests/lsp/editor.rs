//! A client, with a server on a thread and a folder of its own.

use std::collections::BTreeMap;
use std::io::{self, BufReader, PipeWriter, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request, Response, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a test that fails waits so long.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Editor {
    pub(crate) folder: TempDir,
    input: PipeWriter,
    output: Receiver<Message>,
    server: JoinHandle<io::Result<bool>>,
    count: i32,
    texts: BTreeMap<String, String>,
    published: BTreeMap<String, Value>,
    /// Every notification and request of the server.
    heard: Vec<(String, Value)>,
    /// What it answers to `window/showDocument`.
    pub(crate) has_browser: bool,
}

impl Editor {
    /// One that has lenses, with these files on disk.
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        Self::with(files, json!({ "textDocument": { "codeLens": {} } }), json!({ "timeout": 600 }))
    }

    pub(crate) fn with(files: &[(&str, &str)], capabilities: Value, options: Value) -> Self {
        let mut editor = Self::uninitialized();
        files.iter().for_each(|(name, text)| editor.write(name, text));
        let greeting = json!({ "rootUri": editor.uri(""), "capabilities": capabilities, "initializationOptions": options });
        editor.request("initialize", greeting).unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    pub(crate) fn uninitialized() -> Self {
        let ((from_editor, input), (from_server, to_editor)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let server = thread::spawn(move || reach_lsp::serve(from_editor, to_editor));
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            let mut from_server = BufReader::new(from_server);
            std::iter::from_fn(|| Message::read(&mut from_server).unwrap()).try_for_each(|it| sender.send(it))
        });
        let (folder, (count, texts, published, heard)) = (tempfile::tempdir().unwrap(), Default::default());
        Self { folder, input, output, server, count, texts, published, heard, has_browser: true }
    }

    /// Closes the server's input, and gives what it returns.
    pub(crate) fn leave(self) -> bool {
        drop(self.input);
        self.server.join().unwrap().unwrap()
    }

    /// The same, but the input stays open.
    pub(crate) fn exit(mut self) -> bool {
        self.notify("exit", Value::Null);
        self.server.join().unwrap().unwrap()
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        match name {
            _ if name.starts_with("untitled:") => name.to_owned(),
            _ => format!("file://{}/{name}", self.folder.path().canonicalize().unwrap().display()),
        }
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    /// The buffer, or else the file.
    pub(crate) fn text(&self, name: &str) -> String {
        let on_disk = || std::fs::read_to_string(self.folder.path().join(name)).unwrap();
        self.texts.get(name).cloned().unwrap_or_else(on_disk)
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification { method: method.to_owned(), params }).write(&mut self.input).unwrap();
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.count += 1;
        let request = Request { id: self.count.into(), method: method.to_owned(), params };
        Message::from(request).write(&mut self.input).unwrap();
        loop {
            let (method, params) = match self.output.recv_timeout(PATIENCE).expect("the server is silent") {
                Message::Response(it) if it.id == self.count.into() => return it.response_result,
                Message::Response(it) => panic!("nobody asked for {it:?}"),
                Message::Notification(it) => (it.method, it.params),
                Message::Request(it) => {
                    let answer = Response::new_ok(it.id, json!({ "success": self.has_browser }));
                    Message::from(answer).write(&mut self.input).unwrap();
                    (it.method, it.params)
                }
            };
            assert!(!(method == "window/logMessage" && params["type"] == 1), "a panic was caught");
            if method == "textDocument/publishDiagnostics" {
                self.published
                    .insert(params["uri"].as_str().unwrap().to_owned(), params["diagnostics"].clone());
            }
            self.heard.push((method, params));
        }
    }

    /// Hears all that the earlier messages have led to. The server publishes after it has answered.
    fn catch_up(&mut self) {
        (0..2).for_each(|_| drop(self.request("ping", Value::Null)));
    }

    pub(crate) fn heard(&mut self, method: &str) -> Vec<Value> {
        self.catch_up();
        self.heard.iter().filter(|it| it.0 == method).map(|it| it.1.clone()).collect()
    }

    pub(crate) fn wait<T>(&mut self, mut look: impl FnMut(&mut Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = look(self) {
                return found;
            }
            assert!(start.elapsed() < PATIENCE, "it has not come about: {:#?}", self.heard);
            thread::sleep(Duration::from_millis(2));
        }
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.open_with(name, &self.text(name));
    }

    pub(crate) fn open_with(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let document = json!({ "uri": self.uri(name), "languageId": "alloy", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub(crate) fn change(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        self.count += 1;
        let document = json!({ "uri": self.uri(name), "version": self.count });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    pub(crate) fn save(&mut self, name: &str) {
        self.write(name, &self.text(name));
        self.notify("textDocument/didSave", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// A request about a document.
    pub(crate) fn ask(
        &mut self,
        method: &str,
        name: &str,
        mut params: Value,
    ) -> Result<Value, ResponseError> {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// A request at the `‸` of a piece of the text, with whatever else any method needs.
    pub(crate) fn at(&mut self, method: &str, name: &str, piece: &str) -> Value {
        let at = self.position(name, piece);
        let context = json!({ "includeDeclaration": true });
        let params = json!({ "position": at, "range": { "start": at, "end": at }, "context": context });
        self.ask(method, name, params).unwrap()
    }

    pub(crate) fn position(&self, name: &str, piece: &str) -> Value {
        let text = self.text(name);
        let before = &text[..text.find(&piece.replace('‸', "")).expect(piece) + piece.find('‸').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({ "line": before.matches('\n').count(), "character": character })
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).to_owned()
    }

    /// The text in a range.
    pub(crate) fn quote(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[offset(&text, &range["start"])..offset(&text, &range["end"])].to_owned()
    }

    /// Locations, each as `file:line:text` with lines from 1.
    pub(crate) fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, range) = (self.name(location["uri"].as_str().unwrap()), &location["range"]);
            format!("{name}:{}:{}", range["start"]["line"].as_u64().unwrap() + 1, self.quote(&name, range))
        };
        locations.as_array().unwrap().iter().map(place).collect()
    }

    /// Each as `severity [text] message`.
    pub(crate) fn diagnostics(&mut self, name: &str) -> Vec<String> {
        self.catch_up();
        let list = self.published.get(&self.uri(name)).and_then(Value::as_array).into_iter().flatten();
        let line = |it: &Value| {
            format!(
                "{} [{}] {}",
                it["severity"],
                self.quote(name, &it["range"]),
                it["message"].as_str().unwrap()
            )
        };
        list.map(line).collect()
    }

    /// The texts that a workspace edit leads to, by file.
    pub(crate) fn applied(&self, edit: &Value) -> BTreeMap<String, String> {
        let apply = |(uri, edits): (&String, &Value)| {
            let (name, mut text) = (self.name(uri), self.text(&self.name(uri)));
            for edit in edits.as_array().unwrap().iter().rev() {
                let range = offset(&text, &edit["range"]["start"])..offset(&text, &edit["range"]["end"]);
                text.replace_range(range, edit["newText"].as_str().unwrap());
            }
            (name, text)
        };
        edit["changes"].as_object().unwrap().iter().map(apply).collect()
    }

    pub(crate) fn lenses(&mut self, name: &str) -> Vec<Value> {
        self.ask("codeLens", name, json!({})).unwrap().as_array().unwrap().clone()
    }
}

/// It fails on a position that is not in the text.
fn offset(text: &str, position: &Value) -> usize {
    let [line, character] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let ends = text.match_indices(['\r', '\n']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
    let start = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).nth(line).expect("there is no such line");
    let units = Vec::from_iter(text[start..].split(['\r', '\n']).next().unwrap().encode_utf16());
    start + String::from_utf16(&units[..character]).expect("this is within a character").len()
}

pub(crate) fn strings(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it.pointer(key).unwrap().as_str().unwrap().to_owned()).collect()
}
