//! Names, formats, and what data need not give.

use std::collections::BTreeMap;

use reach::{Atom, Command, Data, Evaluator, Format, Instance, Settings, Spec, Writer};
use reach_testkit::Dice;
use serde::{Deserialize, Serialize};

use crate::{OK, any_bytes, data, spec, verdict};

fn steered(model: &str, json: &str, condition: &str) -> Spec {
    let mut settings = Settings::default();
    settings.data = Some(data(json));
    settings.conditions.extend((!condition.is_empty()).then(|| condition.to_owned()));
    spec(model).with_settings(settings).unwrap()
}

#[test]
fn signatures_follow_from_fields_and_from_the_model() {
    let model = "enum Kind { Plain, Rich } abstract sig Node { kind: one Kind } sig File extends Node { size: one Int }
        sig Dir extends Node {} one sig Root extends Dir {} fact { #Dir = 2 and #File = 1 and #Node = 3 }";
    let kinds = "'kind': [['a', 'Plain'], ['/', 'Rich'], ['Root', 'Rich']]";
    assert_eq!(verdict(model, &format!("{{'fields': {{{kinds}, 'size': [['a', 7]]}}}}")), OK);
    assert_eq!(
        verdict(model, &format!("{{'sigs': {{'Dir': ['/']}}, 'fields': {{{kinds}, 'size': [['a', '7']]}}}}")),
        OK
    );
}

#[test]
fn nothing_is_invented() {
    let model = "sig User { boss: lone User } sig Admin extends User {} sig Away in User {} sig Site {}";
    assert_eq!(
        verdict(model, "{'sigs': {'User': ['ann']}}"),
        [
            "1:1: the data leaves out `Admin`, `Away`, `Site`, `User.boss`: give them, if only as [], or use --open"
        ]
    );
    assert_eq!(verdict(model, "{'sigs': {'User': [], 'Site': []}}"), OK);
    let log = "{'states': [{'sigs': {'On': []}}, {}]}";
    assert_eq!(
        verdict("var sig On {}", log),
        ["1:1: state 1 leaves out `On`: give it, if only as [], or use --open"]
    );
}

#[test]
fn facts_and_definitions_settle_what_is_left_out() {
    let model = "abstract sig Host { price: one Int, twice = plus[price, price], peers: set Host } one sig A, B extends Host {}
        sig All = A + B {} fact { A.price = 700 and B.price = 2 and no peers and #All = 2 } fact { all h: Host | h.twice < 1000 }";
    assert_eq!(verdict(model, "{}"), ["all h: Host | h.twice < 1000 h={A}"]);
    assert!(verdict(&model.replace("B.price = 2", "B.price > 2"), "{}")[0].contains("`Host.price`"));
}

#[test]
fn a_misspelt_atom_has_a_place_and_a_suggestion() {
    let model = "enum Action { Read, Write } sig User { may: set Action } sig Guest in User {}";
    for (json, message) in [
        (
            "{'fields': {'may': [['ann', 'Wirte']]}}",
            "1:29: `Wirte` is no atom of `Action`; did you mean `Write`?",
        ),
        ("{'sigs': {'Action': ['Raed']}}", "1:22: `Raed` is no atom of `Action`; did you mean `Read`?"),
        (
            "{'sigs': {'Guest': ['anm'],\n'User': ['ann']}}",
            "1:21: `anm` is no atom of `User`; did you mean `ann`?",
        ),
        ("{'fields': {\n 'mai': []}}", "2:2: cannot find the field `mai`; did you mean `may`?"),
    ] {
        assert_eq!(verdict(model, json), [message]);
    }
}

#[test]
fn an_order_is_that_of_the_list() {
    let model = "open util/ordering[Level] sig Level {} sig Top in Level {} fact { Top = last } run {} for 5";
    let json = "{'sigs': {'Level': ['low', 'mid', 'high'], 'Top': ['high']}}";
    assert_eq!(verdict(model, json), OK);
    assert_eq!(verdict(model, &json.replace("'low', 'mid', 'high'", "'high', 'low'")), ["Top = last"]);
    assert_eq!(steered(model, json, "mid in first.next").enumerator(0).unwrap().count().unwrap().total(), 1);

    let fixed = "open util/ordering[Level] abstract sig Level {} one sig Low, High extends Level {} run { first = High }";
    let count = |json| steered(fixed, json, "").enumerator(0).unwrap().count().unwrap().total();
    assert_eq!(
        verdict(fixed, "{}"),
        ["1:1: the data leaves out `Level`: give it, if only as [], or use --open"]
    );
    // As in every release, a partial instance with no name of its own tells no order.
    assert_eq!(count("{'sigs': {'Level': ['Low', 'High']}}"), 1);
    assert_eq!(count("{'fields': {'ordering/Ord.First': [['ordering/Ord', 'Low']]}}"), 0);
    let near = |json| {
        let mut settings = Settings::default();
        settings.goals.push(reach::Goal::Nearest(data(json)));
        let near = spec(fixed).with_settings(settings).unwrap();
        near.enumerator(0).unwrap().count().unwrap().total()
    };
    assert_eq!(
        [near("{'sigs': {'Level': ['High', 'Low']}}"), near("{'sigs': {'Level': ['Low', 'High']}}")],
        [1, 0]
    );
}

#[test]
fn the_length_of_an_order_leaves_the_other_scopes_as_they_are() {
    let model =
        "open util/ordering[Level] sig Level {} one sig Queue { held: seq Level } check { #Queue.held < 4 }";
    for levels in ["'a', 'b'", "'a', 'b', 'c'", "'a', 'b', 'c', 'd', 'e'"] {
        let spec = steered(model, &format!("{{'sigs': {{'Level': [{levels}]}}}}"), "");
        let enumerator = spec.enumerator(0).unwrap();
        assert_eq!(enumerator.scopes().sequence_length(), 4, "{levels}");
        assert!(enumerator.smallest().unwrap().is_some(), "{levels}");
    }
}

#[test]
fn names_stay_in_every_output_and_formulas_can_use_them() {
    let json = r"{'sigs': {'Page': ['<a>', 'b`\n', 'c', 'd']}, 'fields': {'link': [], 'mode': {'must': [['c', 'On']]}}}";
    let model =
        "enum Mode { On, Off } sig Page { link: set Page, mode: one Mode } sig Home in Page {} run {} for 2";
    let spec = steered(model, json, "Home = `<a>` + d and `b``\n`.mode = Off");
    let enumerator = spec.enumerator(0).unwrap();
    assert_eq!(
        (enumerator.scopes().raised(), enumerator.count().unwrap().total()),
        (&["Page to 4".to_owned()][..], 4)
    );
    let (scenario, mut text) = (enumerator.smallest().unwrap().unwrap(), Vec::new());
    Writer::new(Format::Text, &mut text).write(&scenario).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("Home = {<a>, d}") && text.contains("c->On") && !text.contains("b`\n"), "{text}");
    let xml = spec.xml(&scenario, enumerator.command()).to_string();
    for written in [xml, serde_json::to_string(&scenario).unwrap()] {
        let home = spec
            .verifier()
            .evaluate(&Data::from_text(&written).unwrap(), "Home + mode.Off & `b``\n`")
            .unwrap();
        assert_eq!(home.term[0].to_string(), "{<a>, b`\n, d}");
    }
}

#[test]
fn files_come_in_any_encoding_and_with_many_pieces() {
    let json = "\u{feff}{\"sigs\": {\"A\": [\"é\"]}}\r\n\r\n[{}, {}]";
    let wide = Vec::from_iter(json.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [json.as_bytes(), &wide] {
        let pieces = Data::read("d", bytes).unwrap();
        assert_eq!(Vec::from_iter(pieces.iter().flat_map(Data::line)), [1, 3, 3]);
        assert_eq!(spec("sig A {}").verifier().evaluate(&pieces[0], "A").unwrap().term[0].to_string(), "{é}");
    }
}

#[test]
fn a_repeated_key_gives_both_rules() {
    let spec = spec("sig A { f: set A } run {} for 2");
    let json = r#"{"fields": {"f": {"must": [["A$0", "A$1"]]}, "f": {"never": [["A$1", "A$0"]]}}}"#;
    assert_eq!(
        spec.enumerator(0)
            .unwrap()
            .with_partial(&spec.partial(json).unwrap())
            .unwrap()
            .count()
            .unwrap()
            .total(),
        4
    );
}

#[test]
fn values_are_the_mirror_of_reading() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Shape {
        Dot,
        Line { width: i32 },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Sheet {
        this: String,
        title: Option<String>,
        shapes: Vec<Shape>,
        marks: BTreeMap<i32, bool>,
        #[serde(rename = "Draft")]
        is_draft: bool,
    }
    let spec = spec(
        "open util/boolean abstract sig Shape {} one sig Dot extends Shape {} sig Line extends Shape { width: one Int }
         sig Sheet { title: lone String, shapes: seq Shape, marks: Int -> lone Bool } sig Draft in Sheet {}",
    );
    let shapes = vec![Shape::Line { width: 20 }, Shape::Dot, Shape::Line { width: 1 }];
    let sheets = [
        Sheet {
            this: "one".into(),
            title: Some("\"x\"".into()),
            shapes,
            marks: [(-3, true)].into(),
            is_draft: true,
        },
        Sheet {
            this: "two".into(),
            title: None,
            shapes: Vec::new(),
            marks: BTreeMap::new(),
            is_draft: false,
        },
    ];
    let mut settings = Settings::default();
    settings.data = Some(Data::new().with_value("Sheet", &sheets).unwrap());
    assert!(spec.verify(settings.data.as_ref().unwrap()).unwrap().conforms());
    let scenario = spec.with_settings(settings).unwrap().enumerator(0).unwrap().smallest().unwrap().unwrap();
    assert_eq!(scenario.read::<Vec<Sheet>>(spec.sig("Sheet").unwrap()).unwrap(), sheets);
}

#[test]
fn a_new_instance_has_what_the_model_settles_and_the_width_of_the_command() {
    let spec = spec(
        "open util/ordering[Kid] enum Form { Low, High } abstract sig Person {} sig Kid extends Person { age: one Int }
         fact { all k: Kid | k.age < 18 } run {} for 2 but 8 Int",
    );
    let (mut instance, kids) =
        (Instance::new(spec.model()), [0, 1].map(|number| Atom::object("Kid", number)));
    instance.set_sig(spec.sig("Kid").unwrap(), kids.iter().cloned().collect());
    instance.set_field(
        spec.field("age").unwrap(),
        kids.iter().map(|kid| vec![kid.clone(), Atom::Int(5)]).collect(),
    );
    assert_eq!(instance.sig(spec.sig("Form").unwrap()).to_string(), "{High$0, Low$0}");
    let mut evaluator = Evaluator::new(&instance).unwrap();
    assert_eq!(evaluator.first_violation(&spec.command(0).unwrap()), Ok(None));
    assert!(evaluator.first_violation(&Command::run("narrow", true)).unwrap().is_some());
}

#[test]
fn no_edit_of_a_file_panics() {
    let seeds = [
        include_str!("../../../../fuzz/seeds/data/log.json"),
        include_str!("../../../../fuzz/seeds/data/rules.json"),
        include_str!("../../../../fuzz/seeds/data/trace.xml"),
    ];
    assert!(any_bytes::try_all(seeds[0].as_bytes()));
    for seed in 0..300 {
        let mut dice = Dice::from_seed(seed);
        let mut words = Vec::from_iter(dice.pick(&seeds).split_inclusive('"'));
        for _ in 0..=dice.below(3) {
            let (to, from) = (dice.below(words.len()), dice.below(words.len() / 2));
            // Names mostly take the place of names, so that most edits get past the syntax.
            words[to] = words[2 * from + to % 2];
        }
        any_bytes::try_all(words.concat().as_bytes());
    }
    for deep in ["[".repeat(100_000), "<alloy>".repeat(100_000)] {
        assert!(Data::from_text(&deep).is_err());
    }
}

#[test]
fn the_states_of_data_have_what_the_model_settles() {
    let spec = crate::spec("one sig Lamp {} var sig On in Lamp {} fact { always On' != On } run {}");
    let read = |json, is_open| {
        let (states, loop_start) = spec.verifier().with_open(is_open).states(&crate::data(json)).unwrap();
        let sizes = |state: &reach::Instance| ["Lamp", "On"].map(|it| state.sig(spec.sig(it).unwrap()).len());
        (Vec::from_iter(states.iter().map(sizes)), loop_start)
    };
    let lasso = "{'states': [{'sigs': {'On': []}}, {'sigs': {'On': ['Lamp']}}], 'loop': 0}";
    assert_eq!(read(lasso, false), (vec![[1, 0], [1, 1]], Some(0)));
    let log = "{'states': [{'sigs': {'On': ['Lamp']}}, {}, {}]}";
    assert_eq!(read(log, true), (vec![[1, 1], [1, 0], [1, 1]], None));
}
