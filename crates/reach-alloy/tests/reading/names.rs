//! What an analysis says that names mean, and what it offers. In a text, `§` marks a place.

use reach_alloy::{Analysis, Reader, Symbol, SymbolKind};

use crate::files::Memory;

const LIBRARY: &str =
    "module lib[Item]\nsig Box { holds: set Item, private key: Box }\nfun full: Box { holds.Item }";
const LISTS: &str = "sig A { next: lone A, size: Int } sig B { next: B, owner: A }\n";

fn reader(text: &str) -> Reader {
    let files = [("main.als", text.replace('§', "")), ("lib.als", LIBRARY.to_owned())];
    Reader::new().with_loader(Memory(files.map(|(name, text)| (name.to_owned(), text)).into()))
}

pub(crate) fn analyze(text: &str) -> Analysis {
    reader(text).analyze("main.als")
}

fn marks(text: &str) -> Vec<u32> {
    text.match_indices('§').zip(0..).map(|((at, mark), count)| (at - count * mark.len()) as u32).collect()
}

/// The symbol of the name after each mark.
fn symbols(text: &str) -> Vec<Option<Symbol>> {
    let analysis = analyze(text);
    let at = |mark| analysis.mentions().iter().find(|(span, _)| (span.file, span.start) == (0, mark));
    marks(text)
        .into_iter()
        .map(|mark| at(mark).map(|&(_, symbol)| analysis.symbols()[symbol].clone()))
        .collect()
}

fn details(text: &str) -> Vec<String> {
    symbols(text).into_iter().map(|symbol| symbol.map_or("?".to_owned(), |it| it.detail)).collect()
}

/// What is offered, without the functions on integers that every model has.
fn offers(text: &str) -> Vec<String> {
    let offers = reader(text).complete("main.als", marks(text)[0]);
    offers.into_iter().filter(|it| it.span.file != 1).map(|it| it.detail).collect()
}

#[test]
fn two_fields_of_one_name_are_two_things() {
    let text =
        [LISTS, "fact { all a: A, b: B | a.§next = b.§next.owner.(§next) and some A <: §next }"].concat();
    assert_eq!(details(&text), ["A.next: lone A", "B.next: B", "A.next: lone A", "A.next: lone A"]);
}

#[test]
fn names_of_every_kind_are_found() {
    let text = "open §lib[§Thing] as §store
        enum Colour { Red }
        sig Thing { colour: §Colour } { §colour = §Red }
        sig Part in §Thing {}
        let twice[r] = §r.r
        let unused[x] = x.§colour
        pred §Thing.ok[n: Int] { let c = this.colour | §n > #§c }
        assert fine { all t: Thing | §t.§ok[1] and some §store/§full.§holds and no §twice[iden] }
        named: check §fine for 2 §Thing";
    let expected = [
        "module lib[Item]",
        "sig Thing",
        "open lib[Thing] as store",
        "enum Colour { Red }",
        "Thing.colour: Colour",
        "enum Colour { Red }",
        "sig Thing",
        "r: univ -> univ",
        "Thing.colour: Colour",
        "sig Thing",
        "n: Int",
        "c: Colour",
        "t: Thing",
        "pred Thing.ok[n: Int]",
        "open lib[Thing] as store",
        "fun full: Box",
        "Box.holds: set Item",
        "let twice[r]",
        "assert fine",
        "sig Thing",
    ];
    assert_eq!(details(text), expected);
}

#[test]
fn a_parameter_of_a_module_is_not_its_argument() {
    let analysis = analyze("open lib[Item] sig Item {}");
    let is_item = |&&(_, symbol): &&(_, usize)| analysis.symbols()[symbol].name == "Item";
    let items = Vec::from_iter(analysis.mentions().iter().filter(is_item));
    assert_eq!(items.len(), 5);
    assert!(items.iter().all(|(span, symbol)| analysis.symbols()[*symbol].span.file == span.file));
}

#[test]
fn a_variable_hides_a_field() {
    assert_eq!(
        details(&[LISTS, "fact { (all size: B | some §size) and some §size }"].concat()),
        ["size: B", "A.size: Int"]
    );
}

#[test]
fn names_are_found_around_errors() {
    for broken in ["some Nowhere", "A.A = A", "some a.)", "a in ) a", "some { x: A | }", "a ∪ a"] {
        let text = format!(
            "{LISTS} pred p[a: A] {{ some a.§next\n {broken}\n\n some B.§next }} fact {{ some A.§next }}"
        );
        assert_eq!(details(&text), ["A.next: lone A", "B.next: B", "A.next: lone A"], "{broken}");
    }
    let text = [LISTS, "pred p[a: A, z: Nowhere] { some a.§next and some §z.§next } fact { §p }"].concat();
    assert_eq!(details(&text), ["A.next: lone A", "z", "?", "pred p[a: A, z: Nowhere]"]);
}

#[test]
fn a_name_whose_rival_is_broken_is_not_guessed() {
    assert_eq!(details("sig A { f: Nowhere } sig B { f: B } fact { some A.§f }"), ["?"]);
}

#[test]
fn a_symbol_has_the_comment_above_it() {
    let text = "-- Apart.\n\n// A list.\n// Of nodes.\nsig §A {\n  /** The\n   * next. */\n  §f: A, -- Beside.\n  §g: A\n}";
    let comments = Vec::from_iter(symbols(text).into_iter().map(|symbol| symbol.unwrap().comment));
    assert_eq!(comments, ["A list.\nOf nodes.", "The\nnext.", ""]);
}

#[test]
fn the_symbols_make_an_outline() {
    let analysis =
        analyze("sig A, B { f: A } enum E { X } fact { all a: A | some a } pred p {} run p go: run {}");
    let own = analysis.symbols().iter().filter(|it| it.span.file == 0);
    let parent = |symbol: &Symbol| symbol.parent.map_or("", |parent| &analysis.symbols()[parent].name);
    use SymbolKind::*;
    let expected = [
        (Module, "main.als", "", false),
        (Signature, "A", "", true),
        (Signature, "B", "", true),
        (Field, "f", "A", true),
        (Signature, "E", "", true),
        (Signature, "X", "E", true),
        (Fact, "fact", "", false),
        (Variable, "a", "fact", true),
        (Predicate, "p", "", true),
        (Command, "p", "", false),
        (Command, "go", "", true),
    ];
    assert_eq!(Vec::from_iter(own.map(|it| (it.kind, &*it.name, parent(it), it.is_named))), expected);
}

#[test]
fn after_a_dot_only_what_joins_is_offered() {
    let model =
        [LISTS, "pred odd[a: A] {} pred even[b: B] {} fun links: A -> A { next } let peer[b] = b.owner\n"]
            .concat();
    let of_a = ["A.next: lone A", "A.size: Int", "pred odd[a: A]", "fun links: A -> A"];
    for rest in [
        "fact { all a: A | a.§ }",
        "fact { all a: A | some a.si§ze }",
        "fact { some B.owner.§",
        "pred p[a: A] {\na.§\nsome A }",
    ] {
        let found = offers(&[&model, rest].concat());
        assert_eq!(Vec::from_iter(found.iter().filter(|it| *it != "pred p[a: A]")), of_a, "{rest}");
    }
    assert_eq!(
        offers(&[&model, "fact { B.§ }"].concat()),
        ["B.next: B", "B.owner: A", "pred even[b: B]", "let peer[b]"]
    );
    assert_eq!(offers(&[&model, "fact { B.*§ }"].concat()), ["B.next: B", "B.owner: A"]);
    assert_eq!(
        offers(&[&model, "fact { A.~§ }"].concat()),
        ["A.next: lone A", "B.owner: A", "fun links: A -> A"]
    );
    assert_eq!(offers(&[&model, "fact { Nowhere.§ }"].concat()), [""; 0]);
}

#[test]
fn elsewhere_what_is_visible_is_offered() {
    let model = "open lib[A] sig A {} pred p {} assert q {} ";
    let all = ["y: A", "x: A", "sig A", "pred p", "sig Box", "Box.holds: set Item", "fun full: Box"];
    assert_eq!(offers(&[model, "fact { (some gone: A | p) and all x, y: A | § }"].concat()), all);
    assert_eq!(offers(&[model, "fact { some lib/§ }"].concat()), ["sig Box", "fun full: Box"]);
    assert_eq!(offers(&[model, "sig C extends § {}"].concat()), ["sig A", "sig C extends", "sig Box"]);
    assert_eq!(offers(&[model, "run §"].concat()), ["pred p", "fun full: Box"]);
    assert_eq!(offers(&[model, "check §"].concat()), ["assert q"]);
    assert_eq!(offers(&[model, "fact { // A.§\n }"].concat()), [""; 0]);
}

#[test]
fn a_renaming_must_keep_every_meaning() {
    let text = "sig A { §: A, g: A } fact { all x: A | some x.§ }";
    let is_kept = |text: &str, name| {
        analyze(&text.replace('§', name)).is_renaming_of(&analyze(&text.replace('§', "f")))
    };
    assert!(is_kept(text, "link"));
    for name in ["g", "x", "sig", "a b", "", "1f", "after.x"] {
        assert!(!is_kept(text, name), "{name}");
    }
    assert!(is_kept(&[text, " fact { some }"].concat(), "link"));
    assert!(is_kept(&[text, " fact { ) A.§ }"].concat(), "link"));
    assert!(!is_kept(&[text, " sig B { f: B } fact { ) A.f }"].concat(), "link"));
}
