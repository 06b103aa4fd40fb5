//! Mutable relations, temporal operators and steps.

use reach_ast::{
    Command, Field, Formula, Model, ModelBuilder, ModelErrorKind, Printer, Relational, Sig, SigDecl, Steps,
};

fn lamps(is_variable: bool) -> (Model, Sig, Field) {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig("Lamp");
    let wire = if is_variable { ModelBuilder::variable_field } else { ModelBuilder::field };
    let wire = wire(&mut builder, lamp, "wire", lamp.set_of());
    (builder.build().unwrap(), lamp, wire)
}

#[test]
fn a_command_is_temporal_through_a_declaration_or_an_operator_at_any_depth() {
    let (model, lamp, wire) = lamps(false);
    let steps = |formula: Formula| model.max_steps(&Command::run("c", formula));
    assert_eq!(steps(wire.some()), None);
    assert_eq!(steps(!wire.some().once()), Some(10));
    assert_eq!(steps(Formula::all("x", lamp.prime(), |x| x.some())), Some(10));
    assert_eq!(steps((wire.count().prime() + 1).gt(0)), Some(10));

    let (model, ..) = lamps(true);
    assert_eq!(model.max_steps(&Command::run("c", true).with_steps(2..=4)), Some(4));
    assert_eq!(model.max_steps(&Command::run("c", true).with_steps(1..)), Some(10));
}

#[test]
fn steps_need_time_and_a_sound_range() {
    let fault = |is_variable, steps: Steps| {
        let command = Command::run("c", true).with_steps(steps);
        lamps(is_variable).0.check_command(&command).err().map(|error| error.kind)
    };
    assert_eq!(fault(false, 3.into()), Some(ModelErrorKind::StepsWithoutTime));
    for steps in [0.into(), (0..=3).into(), (2..).into(), std::ops::RangeInclusive::new(3, 2).into()] {
        assert_eq!(fault(true, steps), Some(ModelErrorKind::BadSteps), "{steps}");
    }
    for steps in [1.into(), (1..).into(), Steps::exactly(4)] {
        assert_eq!(fault(true, steps), None, "{steps}");
    }
}

#[test]
fn the_structure_has_var_but_not_steps() {
    let structure = |is_variable, command: Command| {
        let mut bytes = Vec::new();
        lamps(is_variable).0.write_structure(&command, &mut bytes).unwrap();
        bytes
    };
    let command = || Command::run("c", true);
    assert_ne!(structure(true, command()), structure(false, command()));
    assert_eq!(structure(true, command()), structure(true, command().with_steps(3)));
}

#[test]
fn time_prints_with_the_parentheses_that_it_needs() {
    let (model, lamp, wire) = lamps(true);
    let (p, q) = (lamp.some(), wire.no());
    for (formula, text) in [
        (lamp.join(wire.prime()).some(), "some Lamp.wire'"),
        (lamp.join(wire).prime().some(), "some (Lamp.wire)'"),
        (wire.closure().prime().equals(wire.prime().closure()), "^wire' = ^(wire')"),
        (p.always().until(&q), "always some Lamp until no wire"),
        (p.until(&q).always(), "always (some Lamp until no wire)"),
        (p.since(q.releases(&p)), "some Lamp since (no wire releases some Lamp)"),
        (p.and(&q).triggered(&p), "(some Lamp and no wire) triggered some Lamp"),
        (p.followed_by(&q), "some Lamp and after no wire"),
    ] {
        assert_eq!(Printer::new(&model).term(formula.term()).unwrap(), text);
    }
    let mut builder = ModelBuilder::from(&model);
    builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    let model = builder.build().unwrap();
    assert_eq!(
        Printer::new(&model).file(&[Command::run("c", p).with_scope(2).with_steps(2..=5)]).unwrap(),
        "sig Lamp {\n  var wire: set Lamp\n}\n\nvar sig On in Lamp {}\n\nrun c { some Lamp } for 2 but 2..5 steps\n"
    );
}
