//! The lenses, and where they lead.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::editor::{Editor, strings};

/// That no projective plane has order 6, which takes a solver far longer than any test.
const SLOW: &str = "sig N { on: set L } sig L {}
check { not ((all disj a, b: N | one a.on & b.on) and (all l: L | #on.l = 7)) } for exactly 43 N, exactly 43 L, 7 Int";

const NOT_DECIDED: &str = "not decided: save to decide";

fn titles(editor: &mut Editor, name: &str) -> Vec<String> {
    strings(&json!(editor.lenses(name)), "/command/title")
}

fn settled(editor: &mut Editor, name: &str) -> Vec<String> {
    let is_open = |title: &String| title.ends_with('…') || title.contains("a smaller one may exist");
    editor.wait(|editor| Some(titles(editor, name)).filter(|titles| !titles.iter().any(is_open)))
}

fn click(editor: &mut Editor, name: &str, lens: usize) -> Result<Value, String> {
    let command = editor.lenses(name)[lens]["command"].clone();
    editor.request("workspace/executeCommand", command).map_err(|error| error.message)
}

#[test]
fn each_command_has_its_verdict() {
    let model = "sig A { f: lone A }
        run { some f }
        loops: check { no f & iden }
        check { f in A -> A } for 2
        run { some A and no A } expect 1
        check { (some A and no A) implies no f }
        run {} for 3 but 40 Int";
    let mut editor = Editor::new(&[("a.als", model)]);
    editor.open("a.als");
    let titles = settled(&mut editor, "a.als");
    let expected = [
        "ok: scenario of size 1",
        "Open in the page",
        "FAILED: counterexample of size 1",
        "Open in the page",
        "ok: no counterexample within 2 A",
        "Show why",
        "FAILED: no scenario within 3 A, against `expect 1`",
        "Show why",
        "ok: no counterexample within 3 A; warning: the assertion's premise never holds in this scope, so this checks nothing",
        "Show why",
    ];
    assert_eq!(titles[..10], expected);
    assert!(titles.len() == 11 && titles[10].starts_with("UNDECIDED: "), "{titles:?}");
    let lines = Vec::from_iter(editor.lenses("a.als").iter().map(|it| it["range"]["start"]["line"].clone()));
    assert_eq!(lines, [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6]);
    assert!(
        editor
            .diagnostics("a.als")
            .iter()
            .any(|it| it.starts_with("2 [check") && it.contains("checks nothing"))
    );
}

#[test]
fn a_pass_goes_with_any_change_to_what_it_has_read() {
    let (passes, fails) = ("ok: no counterexample within 3 lib/A", "FAILED: counterexample of size 2");
    let mut editor =
        Editor::new(&[("a.als", "open lib check { lone A }"), ("lib.als", "sig A {} fact { lone A }")]);
    editor.open("a.als");
    assert_eq!(settled(&mut editor, "a.als")[0], passes);
    editor.open("lib.als");
    editor.open_with("apart.als", "sig B {}");
    editor.change("apart.als", "sig C {}");
    assert_eq!(titles(&mut editor, "a.als")[0], passes);

    editor.change("lib.als", "sig A {}");
    assert_eq!(titles(&mut editor, "a.als"), [NOT_DECIDED]);
    click(&mut editor, "a.als", 0).unwrap();
    assert_eq!(settled(&mut editor, "a.als")[0], fails);
    editor.close("lib.als");
    assert_eq!(settled(&mut editor, "a.als")[0], passes);
    editor.write("lib.als", "sig A {}");
    assert_eq!(settled(&mut editor, "a.als")[0], fails);

    editor.open("lib.als");
    editor.change("lib.als", "sig A {} fact { lone A }");
    editor.save("lib.als");
    assert_eq!(settled(&mut editor, "a.als")[0], passes);
    editor.change("a.als", "open lib check { lone A } fact { some Zebra }");
    assert_eq!(titles(&mut editor, "a.als"), [NOT_DECIDED]);
    editor.save("a.als");
    assert_eq!(settled(&mut editor, "a.als"), ["UNDECIDED: the model has an error: cannot find `Zebra`"]);
}

#[test]
fn a_slow_search_blocks_nothing_and_ends_with_the_next_edit() {
    let mut editor = Editor::new(&[("a.als", SLOW)]);
    editor.open("a.als");
    assert_eq!(titles(&mut editor, "a.als"), ["deciding…"]);
    assert_eq!(editor.at("hover", "a.als", "sig ‸N")["contents"]["value"], "sig N");
    editor.change("a.als", "sig N {} check { no N }");
    assert_eq!(titles(&mut editor, "a.als"), [NOT_DECIDED]);
    editor.save("a.als");
    assert_eq!(settled(&mut editor, "a.als")[0], "FAILED: counterexample of size 1");
    editor.open_with("b.als", SLOW);
    assert_eq!(titles(&mut editor, "b.als"), ["deciding…"]);
    assert!(!editor.leave());
}

#[test]
fn the_time_limit_leaves_a_command_undecided() {
    let capabilities = json!({ "workspace": { "codeLens": { "refreshSupport": true } } });
    let mut editor = Editor::with(&[("a.als", SLOW)], capabilities, json!({ "timeout": 0.05 }));
    editor.open("a.als");
    let titles = settled(&mut editor, "a.als");
    assert!(
        matches!(&titles[..], [only] if only.starts_with("UNDECIDED: the time limit passed; ")),
        "{titles:?}"
    );
    assert!(editor.heard("workspace/codeLens/refresh").len() >= 2);
}

#[test]
fn why_marks_the_lines_until_the_next_edit() {
    let model = "open lib\nfact { lone A }\nrun { some A }";
    let mut editor = Editor::new(&[("a.als", model), ("lib.als", "sig A {}\nfact { no A }")]);
    editor.open("a.als");
    assert_eq!(settled(&mut editor, "a.als"), ["ok: no scenario within 3 lib/A", "Show why"]);
    click(&mut editor, "a.als", 1).unwrap();
    settled(&mut editor, "a.als");
    let reason = "`run run$1` has no scenario in this scope: these 2 constraints cannot all hold";
    assert_eq!(editor.diagnostics("lib.als"), [format!("3 [no A] fact, in the reason why {reason}")]);
    let marks = [format!("3 [] {reason}"), format!("3 [some A] command, in the reason why {reason}")];
    assert_eq!(editor.diagnostics("a.als"), marks);
    editor.change("a.als", &format!("{model} "));
    assert_eq!([editor.diagnostics("a.als"), editor.diagnostics("lib.als")].concat(), [""; 0]);
}

fn overview(address: &str) -> String {
    let host = address.strip_prefix("http://").unwrap().strip_suffix("/#smallest").unwrap();
    assert!(host.starts_with("127.0.0.1:"));
    let (mut stream, mut answer) = (TcpStream::connect(host).unwrap(), String::new());
    let headers = "Content-Type: application/json\r\nContent-Length: 2\r\nConnection: close";
    write!(stream, "POST /api/overview HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n\r\n{{}}").unwrap();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

#[test]
fn a_lens_opens_the_page_of_its_command() {
    let model = "sig A {} run first {} run second { some A }";
    let capabilities = json!({ "window": { "showDocument": { "support": true } } });
    let mut editor = Editor::with(&[("a.als", model)], capabilities, Value::Null);
    editor.open("a.als");
    settled(&mut editor, "a.als");
    click(&mut editor, "a.als", 3).unwrap();
    assert_eq!(editor.heard("window/showMessage"), [Value::Null; 0]);
    editor.has_browser = false;
    click(&mut editor, "a.als", 3).unwrap();
    let addresses = strings(&json!(editor.heard("window/showDocument")), "/uri");
    assert_eq!(addresses[0], addresses[1]);
    assert_eq!(
        editor.heard("window/showMessage")[0]["message"],
        format!("open {} in a browser", addresses[0])
    );
    let overview = overview(&addresses[0]);
    assert!(overview.contains("\"second\"") && !overview.contains("\"first\""), "{overview}");

    editor.change("a.als", "sig B {} run {}");
    click(&mut editor, "a.als", 0).unwrap();
    settled(&mut editor, "a.als");
    assert!(click(&mut editor, "a.als", 1).unwrap_err().contains("save the model"));
}

#[test]
fn an_editor_without_lenses_gets_diagnostics_and_actions() {
    let mut editor = Editor::with(&[("a.als", "sig A {}\ncheck { no A }")], json!({}), Value::Null);
    editor.open("a.als");
    settled(&mut editor, "a.als");
    assert_eq!(editor.diagnostics("a.als"), ["1 [] FAILED: counterexample of size 1"]);
    let actions = editor.at("codeAction", "a.als", "no ‸A");
    editor.request("workspace/executeCommand", actions[0].clone()).unwrap();
    assert!(
        strings(&json!(editor.heard("window/showMessage")), "/message")[0]
            .starts_with("open http://127.0.0.1:")
    );
}

#[test]
fn the_options_are_heeded_or_named() {
    let model = "sig A { f: lone A } pred ends[a: A] { no a.f or ends[a.f] } run { some a: A | ends[a] }";
    let mut editor = Editor::with(&[("a.als", model)], json!({}), json!({ "unroll": 2, "timeout": -1 }));
    editor.open("a.als");
    assert_eq!(settled(&mut editor, "a.als")[0], "ok: scenario of size 1");
    let messages = strings(&json!(editor.heard("window/showMessage")), "/message");
    assert_eq!(messages, ["the option `timeout` is not used: it must be a positive number of seconds"]);
}
