//! Each kind of violation, made by one change to a sound instance.

use reach_ast::{Command, Decl, Formula, ModelBuilder, Relational, Sig, SigDecl, SigKind, Span};
use reach_eval::{Atom, Binding, Evaluator, Instance, Relation, ViolationKind};

fn atom(number: u32) -> Atom {
    Atom::object("A", number)
}

fn atoms(numbers: &[u32]) -> Relation {
    numbers.iter().copied().map(atom).collect()
}

#[test]
fn each_constraint_is_checked() {
    let mut builder = ModelBuilder::new();
    let entry = builder.sig(SigDecl::new("Entry").abstracted());
    let file = builder.sig(SigDecl::new("File").extends(entry));
    let root = builder.sig(SigDecl::new("Root").extends(entry).one());
    let user = builder.sig("User");
    let mut everyone = SigDecl::new("Everyone");
    everyone.kind = SigKind::Equals(user.expr());
    let everyone = builder.sig(everyone);
    let parent = builder.field(file, "parent", entry);
    let span = Span { file: 0, start: 5, end: 9 };
    builder.fact(entry.some().and(file.is_in(parent.join(root)).at(span)));
    let parameter = Decl::new("f", file);
    let command = Command::run("go", user.some()).with_parameter(parameter.clone());

    let mut sound = Instance::new(&builder.build().unwrap());
    for (sig, numbers) in [(entry, &[0, 1][..]), (file, &[0]), (root, &[1]), (user, &[2]), (everyone, &[2])] {
        sound.set_sig(sig, atoms(numbers));
    }
    let pair = |from, to| [vec![atom(from), atom(to)]].into_iter().collect();
    sound.set_field(parent, pair(0, 1));
    sound.bindings.push(Binding::parameter(parameter.var, "$go_f", atoms(&[0])));

    let violation = |change: &dyn Fn(&mut Instance)| {
        let mut instance = sound.clone();
        change(&mut instance);
        Evaluator::new(&instance).unwrap().first_violation(&command).unwrap()
    };
    let kind = |change: &dyn Fn(&mut Instance)| violation(change).unwrap().kind;
    let with = |values: &[(Sig, &[u32])]| {
        kind(&|it| values.iter().for_each(|(sig, numbers)| it.set_sig(*sig, atoms(numbers))))
    };
    use ViolationKind::*;
    assert_eq!(violation(&|_| ()), None);
    assert_eq!(with(&[(user, &[0])]), Overlap(user));
    assert_eq!(with(&[(root, &[0])]), Overlap(root));
    assert_eq!(with(&[(file, &[7])]), StrayAtom(file));
    assert_eq!(with(&[(everyone, &[0])]), StrayAtom(everyone));
    assert_eq!(kind(&|it| it.set_sig(user, [Atom::Int(1)].into_iter().collect())), StrayAtom(user));
    assert_eq!(with(&[(everyone, &[])]), MissingAtom(everyone));
    assert_eq!(with(&[(file, &[])]), Abstract(entry));
    assert_eq!(with(&[(file, &[0, 1]), (root, &[])]), Multiplicity(root));
    assert_eq!(kind(&|it| it.set_field(parent, pair(1, 1))), StrayTuple(parent));
    assert_eq!(kind(&|it| it.set_field(parent, pair(0, 2))), FieldBound(parent, atom(0)));
    assert_eq!(kind(&|it| it.bindings.clear()), MissingParameter(0));
    assert_eq!(kind(&|it| it.bindings[0].value = atoms(&[1])), ParameterBound(0));
    assert_eq!(with(&[(user, &[]), (everyone, &[])]), Goal);
    let false_fact = violation(&|it| it.set_field(parent, pair(0, 0))).unwrap();
    assert_eq!((false_fact.kind, false_fact.span), (Fact(0), Some(span)));
}

#[test]
fn a_witness_must_do_the_work() {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    let marked = builder.sig(SigDecl::new("Marked").subset_of(node));
    let assertion = Formula::all("n", node, |n| n.is_in(marked));
    let var = assertion.term().decls()[0].var;
    let command = Command::check("all_marked", assertion);
    let mut instance = Instance::new(&builder.build().unwrap());
    instance.set_sig(node, atoms(&[0, 1]));
    instance.set_sig(marked, atoms(&[0]));
    for (witness, is_one) in [(&[1][..], true), (&[0], false), (&[7], false), (&[0, 1], false)] {
        instance.bindings = vec![Binding::witness(var, "$n", atoms(witness))];
        let mut evaluator = Evaluator::new(&instance).unwrap();
        assert_eq!(evaluator.first_violation(&command), Ok(None));
        assert_eq!(evaluator.first_violation_with_witnesses(&command).unwrap().is_none(), is_one);
    }
}
