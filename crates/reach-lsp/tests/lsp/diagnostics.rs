//! Errors, warnings and quick fixes.

use serde_json::json;

use crate::editor::{Editor, strings};

#[test]
fn several_errors_show_at_once_and_go_when_mended() {
    let mut editor = Editor::new(&[("a.als", "sig Node {}\nfact { some }\nfact { some Nod }\n")]);
    editor.open("a.als");
    assert_eq!(
        editor.diagnostics("a.als"),
        ["1 [}] expected an expression, found `}`", "1 [Nod] cannot find `Nod`\nhelp: did you mean `Node`?"]
    );
    editor.change("a.als", "sig A, B {}\nfact { no A & B }\n");
    let warnings = editor.diagnostics("a.als");
    assert!(matches!(&warnings[..], [only] if only.starts_with("2 [")), "{warnings:?}");
    editor.change("a.als", "sig A {}");
    assert_eq!(editor.diagnostics("a.als"), [""; 0]);
}

#[test]
fn a_suggestion_is_a_quick_fix_after_any_characters_and_line_ends() {
    for (start, end) in [("", "\n"), ("", "\r\n"), ("\u{feff}", "\r\n"), ("\u{feff}", " ")] {
        let text = format!("{start}sig Größe {{}} /* \0 */{end}{end}/* 😀 é */ fact {{ some Größ }}{end}");
        let mut editor = Editor::new(&[]);
        editor.open_with("a.als", &text);
        assert!(editor.diagnostics("a.als")[0].starts_with("1 [Größ] "));
        let actions = editor.at("codeAction", "a.als", "some Gr‸öß");
        assert_eq!(strings(&actions, "/title"), ["Replace `Größ` with `Größe`"]);
        assert_eq!(editor.applied(&actions[0]["edit"])["a.als"], text.replace("some Größ", "some Größe"));
        assert_eq!(editor.at("codeAction", "a.als", "s‸ig"), json!([]));
    }
}

#[test]
fn an_error_in_a_module_shows_there_and_where_it_is_opened() {
    let main = "module main\nopen fine\nopen lib\nfact { some A }";
    let mut editor = Editor::new(&[("main.als", main), ("fine.als", ""), ("lib.als", "sig A {} { Zebra }")]);
    editor.open("main.als");
    assert_eq!(editor.diagnostics("lib.als"), ["1 [Zebra] cannot find `Zebra`"]);
    let root = editor.diagnostics("main.als");
    assert!(
        root[0].starts_with("1 [lib] ") && root[0].ends_with("lib.als:1:12: cannot find `Zebra`"),
        "{root:?}"
    );

    editor.open("lib.als");
    assert_eq!(editor.diagnostics("lib.als").len(), 1);
    editor.change("lib.als", "sig Other {}");
    assert_eq!(editor.diagnostics("lib.als"), [""; 0]);
    assert!(editor.diagnostics("main.als")[0].starts_with("1 [A] cannot find `A`"));

    editor.close("lib.als");
    assert_eq!(editor.diagnostics("lib.als").len(), 1);
    editor.close("main.als");
    assert_eq!([editor.diagnostics("main.als"), editor.diagnostics("lib.als")].concat(), [""; 0]);
}

#[test]
fn a_missing_module_is_found_once_it_is_in_a_buffer_or_on_disk() {
    let mut editor = Editor::new(&[("main.als", "open lib")]);
    editor.open("main.als");
    assert!(editor.diagnostics("main.als")[0].contains("cannot find the module"));
    editor.open_with("lib.als", "sig A {}");
    assert_eq!(editor.diagnostics("main.als"), [""; 0]);
    editor.close("lib.als");
    assert_eq!(editor.diagnostics("main.als").len(), 1);
    editor.write("lib.als", "sig A {}");
    assert_eq!(editor.diagnostics("main.als"), [""; 0]);
}

#[test]
fn markdown_and_documents_in_no_file_are_read() {
    let mut editor = Editor::new(&[]);
    editor.open_with("a.md", "# Ünï 😀\r\n```alloy\r\nfact { some Zebra }\r\n```\r\n");
    editor.open_with("untitled:Untitled-1", "fact { some Zebra }");
    for name in ["a.md", "untitled:Untitled-1"] {
        assert_eq!(editor.diagnostics(name), ["1 [Zebra] cannot find `Zebra`"]);
    }
}

#[test]
fn edits_that_queue_up_are_not_all_analysed() {
    let mut editor = Editor::new(&[("a.als", "")]);
    editor.open("a.als");
    let edit = |version| {
        let document = json!({ "uri": editor.uri("a.als"), "version": version });
        let changes = json!([{ "text": format!("open util/natural fact {{ some Zebra{version} }}") }]);
        crate::protocol::framed(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        )
    };
    let edits = String::from_iter((1..=300).map(edit));
    editor.send_bytes(edits.as_bytes());
    let published = editor.heard("textDocument/publishDiagnostics");
    assert!(published.len() < 300);
    assert_eq!(published.last().unwrap()["version"], 300);
    assert_eq!(strings(&published.last().unwrap()["diagnostics"], "/message"), ["cannot find `Zebra300`"]);
}
