//! The life of a server, and messages that break the rules.

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use crate::editor::{Editor, strings};

pub(crate) fn framed(method: &str, params: Value) -> String {
    let body = json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn send_body(editor: &mut Editor, body: &[u8]) {
    editor.send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
}

#[test]
fn it_starts_and_ends_as_the_protocol_says() {
    let mut editor = Editor::uninitialized();
    let mut code = |method| editor.request(method, Value::Null).err().map(|error| error.code);
    assert_eq!(code("shutdown"), Some(ErrorCode::ServerNotInitialized as i32));
    assert_eq!(code("initialize"), None);
    assert_eq!(code("initialize"), Some(ErrorCode::InvalidRequest as i32));
    assert_eq!(code("textDocument/moniker"), Some(ErrorCode::MethodNotFound as i32));
    assert_eq!(code("textDocument/hover"), Some(ErrorCode::InvalidParams as i32));
    assert_eq!(code("workspace/executeCommand"), Some(ErrorCode::InvalidParams as i32));
    assert_eq!(code("shutdown"), None);
    assert_eq!(code("textDocument/hover"), Some(ErrorCode::InvalidRequest as i32));
    assert!(editor.exit());
    assert!(!Editor::new(&[]).exit());
}

#[test]
fn it_goes_on_after_broken_messages() {
    let mut editor = Editor::new(&[("a.als", "sig A {}")]);
    editor.open("a.als");
    editor.send_bytes(b"hello\n\xff\xfe\r\n\r\nContent-Length: many\r\n\r\nno end of line");
    let deep = "[".repeat(100_000);
    for body in ["", "{", "[]", "7", "{\"id\":[]}", "\"\\", "\"\\u12", "\"\\é", &deep] {
        send_body(&mut editor, body.as_bytes());
    }
    for method in ["didOpen", "didChange", "didSave", "didClose"] {
        for params in
            [Value::Null, json!({ "textDocument": 1 }), json!({ "textDocument": { "uri": "file:" } })]
        {
            editor.notify(&format!("textDocument/{method}"), params);
        }
    }
    assert_eq!(editor.at("hover", "a.als", "‸A")["contents"]["value"], "sig A");
    assert_eq!(editor.ask("documentSymbol", "closed.als", json!({})).unwrap(), Value::Null);
    editor.send_bytes(format!("Content-Length: {}\r\n\r\n{{", u64::MAX).as_bytes());
    assert!(!editor.leave());
}

#[test]
fn an_edit_with_half_a_character_is_not_lost() {
    let mut editor = Editor::new(&[]);
    let start = format!(
        r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{}","#,
        editor.uri("a.als")
    );
    let text = br#""text":"/* \ud83d \ud83d\ude00 \\ud83d \udc00 "#;
    send_body(&mut editor, &[start.as_bytes(), text, b"\xff */ sig A {}\"}}}"].concat());
    let outline = editor.ask("documentSymbol", "a.als", json!({})).unwrap();
    let before = "/* ? 😀 \\ud83d ? ? */ sig ";
    assert_eq!(outline[0]["selectionRange"]["start"]["character"], before.encode_utf16().count());
}

#[test]
fn an_edit_may_have_a_range() {
    let mut editor = Editor::new(&[("a.als", "\r\n/*😀*/sig A {}\r\n")]);
    editor.open("a.als");
    let change = |line: u32, from: u32, to: u32, text| {
        let [start, end] = [from, to].map(|character| json!({ "line": line, "character": character }));
        json!({ "range": { "start": start, "end": end }, "text": text })
    };
    let changes = [change(1, 10, 11, "B"), change(0, 50, 60, "sig C {}"), change(99, 0, 0, "sig D {}")];
    let document = json!({ "uri": editor.uri("a.als") });
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    assert_eq!(strings(&editor.ask("documentSymbol", "a.als", json!({})).unwrap(), "/name"), ["C", "B", "D"]);
}

#[cfg(unix)]
#[test]
fn a_buffer_stands_for_its_file_under_any_name() {
    let mut editor =
        Editor::new(&[("ä b/main.als", "open lib fact { some B }"), ("ä b/lib.als", "sig A {}")]);
    std::os::unix::fs::symlink("ä b", editor.folder.path().join("link")).unwrap();
    editor.open("link/main.als");
    editor.open_with("%c3%a4%20b/lib.als", "sig B {}");
    assert_eq!(editor.at("definition", "link/main.als", "‸B")[0]["uri"], editor.uri("%c3%a4%20b/lib.als"));
    editor.close("%c3%a4%20b/lib.als");
    assert_eq!(editor.at("definition", "link/main.als", "‸lib")[0]["uri"], editor.uri("%C3%A4%20b/lib.als"));
}
