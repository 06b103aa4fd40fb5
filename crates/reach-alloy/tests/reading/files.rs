//! Encodings, Markdown and modules.

use std::path::{Path, PathBuf};
use std::{fs, io};

use reach_alloy::{DiagnosticKind, Document, Error, Loader, Reader};

use crate::sig_names;

pub(crate) struct Memory(pub(crate) Vec<(String, String)>);

impl Loader for Memory {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(self.0.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text.clone().into_bytes()))
    }
}

/// Reads the first of some files.
fn read_files(files: &[(&str, &str)]) -> Result<Document, Error> {
    let loader = Memory(files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect());
    Reader::new().with_loader(loader).read_file(files[0].0)
}

#[test]
fn every_encoding_gives_the_same_model() {
    let text = "-- a “comment”\nsig\u{a0}Café {}\nsig Œuf {}";
    let marked = format!("\u{feff}{text}");
    let variants: [Vec<u8>; 9] = [
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        b"-- a \x93comment\x94\nsig\xa0Caf\xe9 {}\nsig \x8cuf {}".to_vec(),
    ];
    for bytes in variants {
        let document = Reader::new().read_bytes("<stdin>", &bytes).unwrap();
        assert_eq!(sig_names(&document), ["Café", "Œuf"]);
        assert_eq!(document.sources()[0].text(), text);
    }
}

#[test]
fn an_empty_file_gets_a_warning() {
    assert_eq!(Document::from_text("\n").unwrap().warnings()[0].message(), "the model is empty");
}

#[test]
fn names_may_be_in_any_script() {
    assert_eq!(sig_names(&Document::from_text("sig 節点, Узел, नोड {}").unwrap()), ["節点", "Узел", "नोड"]);
}

#[test]
fn markdown_holds_a_model_in_its_alloy_blocks() {
    let text = "---\ntitle: é\n---\nsig No {}\n```alloy\nsig A {}\n```\n``` alloy\nsig B {}\n```\n```alloy\nsig C {}\n```";
    for name in ["notes.md", "notes.als"] {
        let document = read_files(&[(name, text)]).unwrap();
        assert_eq!((sig_names(&document), document.warnings().len()), (vec!["A", "C"], 1));
    }
    let error = read_files(&[("a.md", "é\n```alloy\nsig A extends B {}\n```")]).unwrap_err();
    assert_eq!(error.to_string(), "a.md:3:15: cannot find the signature `B`");
    assert_eq!(read_files(&[("a.md", "sig A {}")]).unwrap_err().first().kind(), DiagnosticKind::File);
}

#[test]
fn a_modules_own_name_locates_the_others() {
    let document = read_files(&[
        ("x/a/b/main.als", "module a/b/main open a/near open far open a/b/doc"),
        ("x/a/near.als", "sig N {}"),
        ("x/far.als", "sig F {}"),
        ("x/a/b/doc.md", "```alloy\nsig D {}\n```"),
    ]);
    assert_eq!(sig_names(&document.unwrap()), ["near/N", "far/F", "doc/D"]);
}

#[test]
fn equal_arguments_share_a_module() {
    let document = read_files(&[
        (
            "main.als",
            "open wrap[A] open box[A] as a open box[B] as b sig A, B {} fact { wrap/box/Box = a/Box }",
        ),
        ("wrap.als", "module wrap[T] open box[T]"),
        ("box.als", "module box[T] sig Box { item: T }"),
    ]);
    assert_eq!(sig_names(&document.unwrap()), ["A", "B", "a/Box", "b/Box"]);
}

#[test]
fn faulty_modules_are_refused() {
    for root in ["open missing", "open main", "open lib[Int]", "open lib as x open util/boolean as x"] {
        let error = read_files(&[("main.als", root), ("lib.als", "")]).unwrap_err();
        assert_eq!(error.first().kind(), DiagnosticKind::Module, "{root}");
    }
}

#[test]
fn a_copy_of_an_alloy_example_is_found_nearby_with_a_warning() {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("examples nearby");
    for (name, text) in [
        ("a/main.als", "open examples/clock"),
        ("b/clock.als", "module examples/clock sig Tick {}"),
        ("c/clock.als", "module other sig Tock {}"),
    ] {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    let document = Document::from_file(folder.join("a/main.als")).unwrap();
    assert_eq!(sig_names(&document), ["clock/Tick"]);
    assert_eq!(document.warnings()[0].kind(), DiagnosticKind::Module);
}

#[test]
fn a_module_that_differs_in_case_is_named() {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("module case");
    fs::create_dir_all(folder.join("Lib")).unwrap();
    fs::write(folder.join("Lib/mailbox.als"), "sig Letter {}").unwrap();
    fs::write(folder.join("main.als"), "open lib/mailBox").unwrap();
    match Document::from_file(folder.join("main.als")) {
        Err(error) => {
            assert!(error.first().help()[0].ends_with("Lib/mailbox.als, whose name differs in case"))
        }
        Ok(_) => assert!(folder.join("lib/mailBox.als").exists()),
    }
}

#[test]
fn one_module_in_alloy_5_makes_the_whole_model_so() {
    let document =
        read_files(&[("main.als", "open old fact { r' != r }"), ("old.als", "sig A { r, r': A }")]);
    assert!(!document.unwrap().model().facts()[0].term().is_temporal());
}
