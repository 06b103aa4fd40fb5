//! Definition, references, rename, hover, the outline and completion.

use serde_json::{Value, json};

use crate::editor::{Editor, strings};

const LIB: &str =
    "-- A cell of a list.\r\nsig Node { /* 😀 */ next: lone Node }\r\nsig Day { next: Day, hours: Int }\r\n";
const MAIN: &str = "open lib\nfact { some Node.next }\nfact { some Day.next }\n";

fn project() -> Editor {
    Editor::new(&[
        ("lib.als", LIB),
        ("main.als", MAIN),
        ("deep/other.als", "module deep/other\nopen lib\npred p[n: Node] { some n.next }"),
        ("notes.md", "The next one:\n```alloy\nopen lib\nrun { no Node.next }\n```\n"),
        ("apart.als", "sig Node { next: Node }"),
    ])
}

fn rename(editor: &mut Editor, name: &str, piece: &str, new: &str) -> Result<Value, String> {
    let params = json!({ "position": editor.position(name, piece), "newName": new });
    editor.ask("rename", name, params).map_err(|error| error.message)
}

#[test]
fn two_fields_of_one_name_are_two_things_beside_a_broken_paragraph() {
    let mut editor = project();
    editor
        .open_with("main.als", &MAIN.replace("\nfact { some Node", "\npred broken { ( }\nfact { some Node"));
    for (piece, place) in [("Node.‸next", "lib.als:2:next"), ("Day.next‸", "lib.als:3:next")] {
        let found = editor.at("definition", "main.als", piece);
        assert_eq!(editor.places(&found), [place]);
    }
    editor.open_with("lib.als", &format!("\n\n{LIB}"));
    let found = editor.at("references", "main.als", "Day.n‸ext");
    assert_eq!(editor.places(&found), ["lib.als:5:next", "main.als:4:next"]);
    let params = json!({ "position": editor.position("main.als", "Day.n‸ext"), "context": {} });
    let found = editor.ask("references", "main.als", params).unwrap();
    assert_eq!(editor.places(&found), ["main.als:4:next"]);
}

#[test]
fn a_rename_reaches_the_same_files_from_either_end() {
    for (name, piece) in [("lib.als", "‸next: lone"), ("main.als", "Node.‸next")] {
        let mut editor = project();
        editor.open(name);
        editor.open_with("unsaved.als", "open lib fact { lone Node.next }");
        let edit = rename(&mut editor, name, piece, "größer").unwrap();
        let texts = editor.applied(&edit);
        assert_eq!(
            Vec::from_iter(texts.keys()),
            ["deep/other.als", "lib.als", "main.als", "notes.md", "unsaved.als"]
        );
        assert_eq!(texts["lib.als"], LIB.replace("next: lone", "größer: lone"));
        assert_eq!(texts["main.als"], MAIN.replace("Node.next", "Node.größer"));
        assert_eq!(texts["notes.md"], editor.text("notes.md").replace("Node.next", "Node.größer"));
    }
}

#[test]
fn a_rename_that_would_do_harm_is_refused() {
    let mut editor = project();
    editor.write("clash.als", "open lib sig Week {} fact { some Week }");
    editor.open("lib.als");
    editor.open_with("own.als", "open util/ordering[A] sig A {} fact { all a, b: A | a = b or a = first }");
    for (name, piece, new, cause) in [
        ("lib.als", "sig ‸Day", "Node", "would have an error"),
        ("lib.als", "sig ‸Day", "Week", "clash.als would have an error"),
        ("lib.als", "sig ‸Day", "all", "cannot rename `Day` to `all`"),
        ("lib.als", "sig ‸Day", "two words", "cannot rename"),
        ("lib.als", "sig ‸Day", "", "cannot rename"),
        ("lib.als", "sig ‸Day", "Era ", "cannot rename"),
        ("lib.als", "sig ‸Day", "Era/**/", "cannot rename"),
        ("own.als", "a, ‸b", "first", "a name in own.als would change its meaning"),
        ("own.als", "= ‸first", "start", "`first` is built in"),
        ("own.als", "f‸act", "start", "there is no name here"),
    ] {
        let message = rename(&mut editor, name, piece, new).expect_err(new);
        assert!(message.contains(cause), "{new}: {message}");
    }
    assert_eq!(editor.at("definition", "own.als", "= ‸first"), json!([]));
    let found = editor.at("references", "own.als", "= ‸first");
    assert_eq!(editor.places(&found), ["own.als:1:first"]);
    let range = editor.at("prepareRename", "lib.als", "sig D‸ay");
    assert_eq!(editor.quote("lib.als", &range), "Day");
}

#[test]
#[ignore = "slow"]
fn too_many_models_stop_a_rename_and_qualify_the_references() {
    let mut editor = Editor::new(&[("a.als", "sig Node {}")]);
    (0..1001).for_each(|index| editor.write(&format!("many/{index}.als"), "sig Node {}"));
    editor.open("a.als");
    assert!(rename(&mut editor, "a.als", "‸Node", "Cell").unwrap_err().contains("too many files"));
    let found = editor.at("references", "a.als", "‸Node");
    assert_eq!(editor.places(&found), ["a.als:1:Node"]);
    assert!(strings(&json!(editor.heard("window/showMessage")), "/message")[0].contains("may be missing"));
}

#[test]
fn a_hover_has_the_type_and_the_comment_as_text() {
    let mut editor = project();
    editor.open("main.als");
    let hover = editor.at("hover", "main.als", "some No‸de");
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "sig Node\n\nA cell of a list." }));
    assert_eq!(editor.at("hover", "main.als", "Node.‸next")["contents"]["value"], "Node.next: lone Node");

    let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut editor = Editor::with(&[], capabilities, Value::Null);
    editor.open_with("a.als", "-- ```\n-- ![x](y)\nsig A {}");
    let hover = editor.at("hover", "a.als", "sig ‸A");
    assert_eq!(hover["contents"]["value"], "```alloy\nsig A\n```\n\n````text\n```\n![x](y)\n````");
}

#[test]
fn the_outline_has_the_paragraphs_and_their_fields() {
    let mut editor = project();
    editor.open_with("a.als", "open lib\nsig A { f, g: A }\nfact { some x: A | x in A }\npred p {}\nrun p");
    let outline = editor.ask("documentSymbol", "a.als", json!({})).unwrap();
    assert_eq!(strings(&outline, "/name"), ["A", "fact", "p", "p"]);
    assert_eq!(strings(&outline[0]["children"], "/name"), ["f", "g"]);
    assert_eq!(editor.quote("a.als", &outline[0]["range"]), "sig A { f, g: A }");
}

#[test]
fn completion_after_a_dot_offers_what_joins() {
    let mut editor = project();
    editor
        .open_with("a.als", "open lib\nfact { /* 😀 */ some Node. }\nfact { some Day.ho }\nfact { some No }");
    let has = |items: &Value, label: &str| strings(items, "/label").iter().any(|it| it == label);
    let items = editor.at("completion", "a.als", "Node.‸");
    assert!(has(&items, "next") && !has(&items, "hours") && !has(&items, "Day"), "{items}");
    let items = editor.at("completion", "a.als", "Day.ho‸");
    assert!(has(&items, "hours"));
    assert_eq!(editor.quote("a.als", &items[0]["textEdit"]["range"]), "ho");
    assert!(has(&editor.at("completion", "a.als", "some No‸ "), "Node"));
}
