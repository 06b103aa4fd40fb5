//! Alloy's theme beside a model steers DOT.

use crate::Project;

const SHOP: &str = "\
sig Shelf { holds: one Item, lit: one Lamp, next: one Shelf }
abstract sig Item { next: one Item }
sig Jar, Tin extends Item {}
sig Lamp {}
sig Sold in Item {}
run { Shelf.holds = Jar and Sold = Jar and all i: Item | i.next = Jar } for exactly 1 Shelf, exactly 1 Jar, exactly 1 Tin, exactly 2 Lamp
";

/// Which of some words the first scenario's graph has under a theme, and its number of arrows.
fn drawn(project: &Project, view: &str) -> (Vec<&'static str>, usize) {
    project.write("model.thm", &format!("<?xml version='1.0'?><alloy><view>{view}</view></alloy>"));
    let dot = project.out("list model.als --format dot --limit 1");
    let words = ["Jar$0", "Tin$0", "Lamp$1", "Sold", "holds: Jar$0", "Hidden: Item", "Hidden: Item.next"];
    (words.into_iter().filter(|word| dot.contains(word)).collect(), dot.matches(" -> ").count())
}

#[test]
fn a_theme_hides_and_writes_into_boxes() {
    let project = Project::new(SHOP);
    let usual = vec!["Jar$0", "Tin$0", "Lamp$1", "Sold"];
    assert_eq!(drawn(&project, "<node visible='no'><type name='Gone'/></node>"), (usual, 5));
    for (view, words, arrows) in [
        ("<node visible='no'><type name='Item'/></node>", &["Lamp$1", "Hidden: Item"][..], 2),
        (
            "<node visible='no'><type name='Item'/></node><node visible='yes'><type name='Jar'/></node>",
            &["Jar$0", "Lamp$1", "Sold", "Hidden: Item"],
            4,
        ),
        ("<node hideunconnected='yes'><type name='Lamp'/></node>", &["Jar$0", "Tin$0", "Sold"], 5),
        (
            "<edge attribute='yes' visible='no'><relation name='holds'><type name='Shelf'/><type name='Item'/></relation></edge>",
            &["Jar$0", "Tin$0", "Lamp$1", "Sold", "holds: Jar$0"],
            4,
        ),
        (
            "<edge visible='no'><relation name='next'><type name='Item'/><type name='Item'/></relation></edge>",
            &["Jar$0", "Tin$0", "Lamp$1", "Sold", "Hidden: Item", "Hidden: Item.next"],
            3,
        ),
    ] {
        assert_eq!(drawn(&project, view), (words.to_vec(), arrows), "{view}");
    }
}

#[test]
fn a_broken_theme_is_told_and_passed_over() {
    let project = Project::new(SHOP);
    let plain = project.out("list model.als --format dot --limit 1");
    for text in ["", "<alloy><view>", "<alloy></view>", "<svg/>"] {
        project.write("model.thm", text);
        let outcome = project.run("list model.als --format dot --limit 1");
        assert_eq!((outcome.status, &outcome.stdout), (Some(0), &plain));
        assert!(outcome.stderr.contains("model.thm"), "{}", outcome.stderr);
        project.out("list model.als --limit 1");
    }
}
