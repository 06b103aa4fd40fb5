//! Scenarios that are shown state by state.

use reach_ast::{Command, Field, ModelBuilder, Overflow, Relational, Sig, SigDecl};
use reach_eval::{Atom, Instance, Relation, Trace};
use reach_export::{Change, Picture, State, Story, Xml};

/// Tuples written as `A0 B1, A1 B0`.
fn relation(text: &str) -> Relation {
    let atom = |word: &str| {
        let (name, number) = word.split_at(word.len() - 1);
        Atom::object(name, number.parse().unwrap())
    };
    text.split_terminator(',').map(|tuple| tuple.split_whitespace().map(atom).collect::<Vec<_>>()).collect()
}

/// The rows of a table, each after a sign if it has changed.
fn rows(state: &State, name: &str) -> Vec<String> {
    let table = state.tables.iter().find(|table| table.name == name).unwrap();
    let row = |(atoms, change): &(Vec<Atom>, Change)| {
        let sign = [(Change::Added, "+"), (Change::Removed, "-")].into_iter().find(|it| it.0 == *change);
        let atoms: Vec<String> = atoms.iter().map(Atom::to_string).collect();
        format!("{}{}", sign.map_or("", |it| it.1), atoms.join(" "))
    };
    table.rows.iter().map(row).collect()
}

/// A runner joins, gets the baton, hands it on to a newcomer, and leaves; the last two states repeat.
fn relay() -> (Trace, Field) {
    let mut builder = ModelBuilder::new();
    let runner = builder.sig(SigDecl::new("Runner").variable());
    let baton = builder.sig("Baton");
    let holder = builder.variable_field(baton, "holder", runner.lone_of());
    let model = builder.build().unwrap();
    let state = |(runners, holds): (&str, &str)| {
        let mut state = Instance::new(&model);
        state.set_sig(baton, relation("Baton0"));
        state.set_sig(runner, relation(runners));
        state.set_field(holder, relation(holds));
        state
    };
    let states = [
        ("Runner2", ""),
        ("Runner2", "Baton0 Runner2"),
        ("Runner2, Runner5", "Baton0 Runner5"),
        ("Runner5", "Baton0 Runner5"),
    ];
    (Trace::new(states.map(state).into(), 2).unwrap(), holder)
}

/// Lamps that are lit at some times, which run in the order 2, 0, 1, and a switch that is flipped at the first.
fn lamps() -> (Instance, Sig) {
    let mut builder = ModelBuilder::new();
    let [time, lamp, flip] = ["Time", "Lamp", "Flip"].map(|name| builder.sig(name));
    let mut ord = SigDecl::new("clock/Ord").one();
    ord.is_private = true;
    let ord = builder.sig(ord);
    let fields = [
        (builder.field(lamp, "lit", time.set_of()), "Lamp0 Time0, Lamp1 Time2, Lamp1 Time0"),
        (builder.field(flip, "from", time), "Flip0 Time2"),
        (builder.field(flip, "to", time), "Flip0 Time0"),
        (builder.field(flip, "of", lamp), "Flip0 Lamp0"),
        (builder.field(ord, "Next", time.product(time)), "clock/Ord0 Time2 Time0, clock/Ord0 Time0 Time1"),
    ];
    let mut instance = Instance::new(&builder.build().unwrap());
    for (sig, atoms) in
        [(time, "Time0, Time1, Time2"), (lamp, "Lamp0, Lamp1"), (flip, "Flip0"), (ord, "clock/Ord0")]
    {
        instance.set_sig(sig, relation(atoms));
    }
    fields.into_iter().for_each(|(field, tuples)| instance.set_field(field, relation(tuples)));
    (instance, lamp)
}

#[test]
fn an_atom_keeps_its_name_and_each_state_has_its_changes() {
    let states = Story::from(&relay().0).states();
    assert_eq!(rows(&states[0], "Runner"), ["Runner$0"]);
    assert_eq!(rows(&states[2], "Baton.holder"), ["-Baton$0 Runner$0", "+Baton$0 Runner$1"]);
    assert_eq!(rows(&states[3], "Runner"), ["-Runner$0", "Runner$1"]);
}

#[test]
fn an_ordered_signature_that_ends_fields_gives_the_states() {
    let states = Story::from(&lamps().0).states();
    let names: Vec<_> = states.iter().flat_map(|state| state.name.as_deref()).collect();
    assert_eq!(names, ["Time$2", "Time$0", "Time$1"]);
    assert_eq!(rows(&states[1], "Lamp.lit"), ["+Lamp$0", "Lamp$1"]);
    assert_eq!(rows(&states[2], "Lamp.lit"), ["-Lamp$0", "-Lamp$1"]);
    assert_eq!(states[0].events, ["Flip$0 (of: Lamp$0)"]);
    assert!(states[1].events.is_empty());
}

#[test]
fn any_signature_or_none_can_give_them() {
    let (instance, lamp) = lamps();
    let by_lamp = Story::from(&instance).with_projection(Some(lamp));
    assert_eq!(rows(&by_lamp.states()[1], "Lamp.lit"), ["Time$0", "+Time$2"]);
    assert_eq!(by_lamp.in_state(&relation("Time1 Lamp0, Time2 Lamp1"), 1), relation("Time2"));
    let whole = by_lamp.with_projection(None).states();
    assert_eq!((whole.len(), rows(&whole[0], "Lamp.lit").len()), (1, 3));
}

#[test]
fn a_function_with_a_prime_tells_what_happens_next() {
    let (trace, holder) = relay();
    let story = Story::from(&trace).with_function("gets", &holder.prime().difference(holder), Overflow::Wrap);
    let events: Vec<String> = story.states().iter().map(|state| state.events.concat()).collect();
    assert_eq!(events, ["$gets: Baton$0->Runner$0", "$gets: Baton$0->Runner$1", "", ""]);
}

#[test]
fn a_row_of_a_projection_leads_back_to_its_tuple() {
    let states = Story::from(&lamps().0).states();
    let table = states[1].tables.iter().find(|table| table.name == "Lamp.lit").unwrap();
    assert_eq!(Relation::from_iter([table.tuple(&table.rows[0].0)]), relation("Lamp0 Time0"));
}

#[test]
fn changes_can_be_told_against_another_scenario() {
    let trace = relay().0;
    let (later, earlier) = (Story::from(trace.state(1)), Story::from(trace.state(2)));
    let story = later.compared_with(earlier);
    assert_eq!(rows(&story.states()[0], "Baton.holder"), ["+Baton$0 Runner$0", "-Baton$0 Runner$1"]);
    assert!(Picture::of_story(&story).to_dot().contains("−Runner$1"));

    let stuck = Trace::new(trace.states()[..2].to_vec(), 1).unwrap();
    let states = Story::from(&trace).compared_with(Story::from(&stuck)).states();
    assert_eq!(rows(&states[1], "Baton.holder"), ["Baton$0 Runner$0"]);
    assert_eq!(rows(&states[3], "Runner"), ["-Runner$0", "+Runner$1"]);
}

#[test]
fn dot_has_the_states_in_order() {
    insta::assert_snapshot!(Picture::of_story(&Story::from(&relay().0)).to_dot());
}

#[test]
fn xml_has_an_instance_for_each_state_with_the_functions() {
    let (trace, holder) = relay();
    let story = Story::from(&trace).with_function("next", &holder.prime(), Overflow::Wrap);
    let xml = Xml::of_story(story, &Command::run("race", true).with_steps(6)).to_string();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let states: Vec<_> =
        document.root_element().children().filter(|it| it.has_tag_name("instance")).collect();
    let atoms = |state: usize, label: &str| -> Vec<&str> {
        let relation = states[state].children().find(|it| it.attribute("label") == Some(label)).unwrap();
        assert_eq!(relation.attribute("var").is_some(), ["holder", "this/Runner"].contains(&label));
        relation
            .descendants()
            .filter(|it| it.has_tag_name("atom"))
            .flat_map(|it| it.attribute("label"))
            .collect()
    };
    assert_eq!(states.len(), 4);
    assert_eq!(
        ["maxtrace", "tracelength", "looplength"].map(|it| states[3].attribute(it).unwrap()),
        ["6", "4", "2"]
    );
    assert_eq!(atoms(3, "this/Runner"), ["Runner$1"]);
    assert_eq!((atoms(0, "holder"), atoms(0, "$this/next")), (vec![], vec!["Baton$0", "Runner$0"]));
}

#[test]
fn a_function_with_no_value_or_too_many_tuples_is_named() {
    let (instance, _) = lamps();
    let (unbound, all) = (reach_ast::Var::fresh(1), reach_ast::Expr::ints());
    let story = Story::from(&instance).with_function("lost", &unbound.expr(), Overflow::Wrap);
    let dot = Picture::of_story(&story.with_function("all", &all.product(&all), Overflow::Wrap)).to_dot();
    assert!(dot.contains("$lost has no value") && dot.contains("Too many tuples to draw: $all"), "{dot}");
}

#[cfg(feature = "svg")]
#[test]
fn atoms_keep_their_places_and_changes_stand_out() {
    let drawings = Picture::of_story(&Story::from(&relay().0)).states_to_svg();
    let documents: Vec<_> = drawings.iter().map(|svg| roxmltree::Document::parse(svg).unwrap()).collect();
    let place = |state: usize, name: &str| -> Vec<String> {
        let text = documents[state].descendants().find(|it| it.text() == Some(name)).unwrap();
        let places =
            text.ancestors().flat_map(|it| ["x", "y", "transform", "viewBox"].map(|key| it.attribute(key)));
        places.flatten().map(str::to_owned).collect()
    };
    let marked = |state: usize, class: &str| -> Vec<&str> {
        let own = documents[state].descendants().filter(|it| it.attribute("class") == Some(class));
        own.flat_map(|it| it.text()).collect()
    };
    for name in ["Baton$0", "Runner$0", "Runner$1"] {
        assert!((1..4).all(|state| place(state, name) == place(0, name)), "{name}");
    }
    assert_eq!((marked(0, "absent"), marked(0, "added")), (vec!["Runner$1"], vec![]));
    assert_eq!((marked(2, "added"), marked(2, "removed")), (vec!["holder", "Runner$1"], vec!["holder"]));
    assert_eq!(marked(3, "removed"), ["Runner$0"]);
}

#[test]
fn a_trace_is_unrolled_round_its_loop() {
    let story = Story::from(&relay().0).unrolled(5);
    let states = story.states();
    assert_eq!((states.len(), story.loop_start()), (5, Some(3)));
    assert_eq!(rows(&states[4], "Runner"), ["+Runner$0", "Runner$1"]);
    assert_eq!(Story::from(&relay().0).unrolled(2).states().len(), 4);
}
