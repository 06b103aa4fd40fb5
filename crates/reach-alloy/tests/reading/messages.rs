//! How errors and warnings look.

use reach_alloy::{Diagnostic, Document, Severity, Style};

use crate::read;

#[test]
fn errors() {
    let long = format!("sig A {{}} fact {{ {0} some B {0} }}", "some A ".repeat(1000));
    let texts = [
        "sig Node {}\nfact { some node }\nfact { no Nodes }",
        "sig A { f: A }\nfact { A = f }",
        "sig A { f: A }\nsig B { f: B }\nfact { some f }",
        "sig A, B {}\npred p[a: A] {}\nfact { p[B] }",
        "pred p[a: Int] {}\nfact { p(1) }",
        "let m[x] = some x.x\nfact { m[univ] }",
        "sig A {}\nfact {\n  some A\nrun {}",
        "fact { some “text” }",
        "pred p[s, s': Int] {}\nsig A { var f: A }",
        "var sig A {}\npred p[s, s': A] {}",
        "open util/orderng[Int]",
        "pred p { p }\nrun p",
        &long,
    ];
    insta::assert_snapshot!(texts.map(|text| read(text).unwrap_err().render(Style::Plain)).join("\n\n"));
}

#[test]
fn common_slips_get_advice() {
    let advice = |text: &str| {
        let error = read(text).unwrap_err();
        format!("{}; {}", error.first(), error.first().help().join("; "))
    };
    for text in [
        "sig P { age: int }",
        "sig P { a: set int, b: P }",
        "sig P { a: P -> int }",
        "sig P { a: int -> P }",
        "sig P in int {}",
        "pred p[n: int] {}",
        "fun f: int { 1 }",
        "run { all i: int | i > 0 }",
        "sig P { age: Integer }",
    ] {
        assert!(advice(text).ends_with("did you mean `Int`?"), "{text}: {}", advice(text));
    }
    for (text, part) in [
        ("open ../base", "cannot have `..`; start this file with `module folder/name`"),
        ("open lib/../base", "cannot have `..`"),
        ("open ./base", "names with `/` between them"),
        ("open base.als", "no extension"),
        ("open \"base.als\"", "no quotes"),
        ("sig A {};", "need no `;`"),
    ] {
        assert!(advice(text).contains(part), "{text}: {}", advice(text));
    }
}

#[test]
fn warnings() {
    let text = "let pairs[x] = x -> one x
sig A { f: A, g: pairs[A] }
sig B {}
fact { some B.f.f }
fact { no A & B }
fact { A = B or A != none }";
    let document = Document::from_text(text).unwrap();
    let drawn = document.warnings().iter().map(|warning| warning.render(document.sources(), Style::Plain));
    insta::assert_snapshot!(drawn.collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn a_later_stage_can_draw_its_own() {
    let document = Document::from_text("sig A {}").unwrap();
    let span = document.model().sigs().next().and_then(|sig| document.model()[sig].span);
    let draw =
        |span, style| Diagnostic::new(Severity::Warning, "odd", span).render(document.sources(), style);
    assert!(draw(span, Style::Plain).contains("<text>:1:5"));
    assert!(draw(None, Style::Plain).contains("<text>"));
    assert!(draw(span, Style::Colour).contains('\u{1b}'));
}
