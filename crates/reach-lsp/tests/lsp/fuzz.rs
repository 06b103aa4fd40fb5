//! Seeded edits of the sample models, each followed by every request. The editor fails if the server has caught a panic,
//! or names a position that is not in the text.

use std::path::Path;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use crate::editor::Editor;

const PIECES: [&str; 36] = [
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ".",
    ",",
    ":",
    "|",
    "'",
    "\"",
    "/*",
    "--",
    "/",
    "@",
    "$",
    " sig ",
    " run ",
    " let ",
    " all x: ",
    " fun ",
    " open lib ",
    " open main ",
    " module ",
    " open util/ordering[",
    "é",
    "ß名",
    "😀",
    "𝒳",
    "\r\n",
    "\r",
    "\n",
    "\0",
    "\u{feff}",
    "---\n```alloy\n",
];

const METHODS: [&str; 9] = [
    "hover",
    "definition",
    "references",
    "prepareRename",
    "rename",
    "completion",
    "codeAction",
    "documentSymbol",
    "codeLens",
];

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % end
    }

    fn edit(&mut self, text: &str) -> String {
        let mut characters = Vec::from_iter(text.chars());
        let start = self.below(characters.len() + 1);
        let range = start..characters.len().min(start + self.below(30));
        match self.below(12) {
            0 => characters.truncate(start),
            1 => return text.replace('\n', "\r\n"),
            2 | 3 => drop(characters.drain(range)),
            4 | 5 => {
                let (copy, at) = (characters[range].to_vec(), self.below(characters.len() + 1));
                characters.splice(at..at, copy);
            }
            _ => drop(characters.splice(start..start, PIECES[self.below(PIECES.len())].chars())),
        }
        String::from_iter(characters)
    }

    fn position(&mut self, text: &str) -> Value {
        let lines = Vec::from_iter(text.split('\n'));
        let line = self.below(lines.len() + 1);
        let character = self.below(lines.get(line).map_or(0, |line| line.len()) + 3);
        match self.below(20) {
            0 => json!({ "line": u32::MAX, "character": character }),
            1 => json!({ "line": line, "character": u32::MAX }),
            _ => json!({ "line": line, "character": character }),
        }
    }
}

/// Quotes every range of an answer, and gives their number.
fn ranges(editor: &Editor, name: &str, answer: &Value) -> usize {
    let named = |uri: &str| uri.strip_prefix(&editor.uri("")).map(str::to_owned);
    match answer {
        Value::Array(items) => items.iter().map(|item| ranges(editor, name, item)).sum(),
        Value::Object(fields) if fields.contains_key("start") => {
            editor.quote(name, answer);
            1
        }
        Value::Object(fields) => {
            let name = answer["uri"].as_str().and_then(named).unwrap_or(name.to_owned());
            fields.iter().map(|(key, value)| ranges(editor, &named(key).unwrap_or(name.clone()), value)).sum()
        }
        _ => 0,
    }
}

fn fuzz(seeds: std::ops::Range<u64>, edits: usize) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/models");
    let mut paths = Vec::from_iter(folder.read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|it| it == "als"));
    paths.sort();
    let mut checked = 0;
    for seed in seeds {
        let model = std::fs::read_to_string(&paths[seed as usize % paths.len()]).unwrap();
        let files =
            [("lib.als", model.as_str()), ("main.als", "open lib\nsig Own { own: univ }\nrun { some own }")];
        let (mut editor, mut random) =
            (Editor::with(&files, json!({}), json!({ "timeout": 0.05 })), Random(seed));
        files.iter().for_each(|(name, _)| editor.open(name));
        for _ in 0..edits {
            let (name, original) = files[usize::from(random.below(5) == 0)];
            let base = if random.below(4) == 0 { original.to_owned() } else { editor.text(name) };
            let text = random.edit(&base);
            println!("seed {seed}, {name}: {text:?}");
            editor.change(name, &text);
            if random.below(4) == 0 {
                editor.save(name);
            }
            for method in METHODS {
                let range = json!({ "start": random.position(&text), "end": random.position(&text) });
                let new_name = ["fresh", "Own", PIECES[random.below(PIECES.len())]][random.below(3)];
                let params = json!({ "position": range["start"], "range": range, "newName": new_name });
                match editor.ask(method, name, params) {
                    Ok(answer) => checked += ranges(&editor, name, &answer),
                    Err(error) => {
                        assert_eq!(error.code, ErrorCode::RequestFailed as i32, "{method}: {error:?}")
                    }
                }
            }
            let why = json!({ "command": "reach.why", "arguments": [editor.uri(name), random.below(4)] });
            let refusal = editor.request("workspace/executeCommand", why).err();
            assert!(refusal.is_none_or(|error| error.code == ErrorCode::RequestFailed as i32));
            checked += files.iter().map(|(name, _)| editor.diagnostics(name).len()).sum::<usize>();
        }
        editor.request("shutdown", Value::Null).unwrap();
        assert!(editor.exit());
    }
    assert!(checked > 100);
}

#[test]
fn no_edit_ends_the_server() {
    fuzz(0..6, 5);
}

#[test]
#[ignore = "slow"]
fn no_edit_of_many_ends_the_server() {
    fuzz(6..30, 20);
}
