//! Alloy's scope rules, one to a test.

use reach_ast::{
    Bound, Command, Expr, FormulaKind, Model, ModelBuilder, Objective, Relational, Sig, SigDecl, SigScope,
};
use reach_bounds::{Bounds, BoundsErrorKind, Partial, Scopes};
use reach_eval::Atom;

fn any() -> Command {
    Command::run("any", true)
}

/// `abstract sig Pet {} sig Cat, Dog extends Pet {}`
fn pets() -> (Model, [Sig; 3]) {
    let mut builder = ModelBuilder::new();
    let pet = builder.sig(SigDecl::new("Pet").abstracted());
    let [cat, dog] = ["Cat", "Dog"].map(|name| builder.sig(SigDecl::new(name).extends(pet)));
    (builder.build().unwrap(), [pet, cat, dog])
}

fn atoms<const N: usize>(model: &Model, command: &Command, sigs: [Sig; N]) -> [u32; N] {
    let scopes = Scopes::derive(model, command).unwrap();
    sigs.map(|sig| scopes.of(sig).unwrap().atoms)
}

#[test]
fn extensions_inherit_the_default_scope() {
    let (model, sigs) = pets();
    assert_eq!(atoms(&model, &any(), sigs), [3, 3, 3]);
}

#[test]
fn an_abstract_signature_is_the_sum_of_its_extensions() {
    let (model, sigs @ [_, cat, dog]) = pets();
    let command = any().with_scope(1).but(SigScope::at_most(2, cat)).but(SigScope::at_most(3, dog));
    assert_eq!(atoms(&model, &command, sigs), [5, 2, 3]);
}

#[test]
fn the_last_extension_gets_the_rest() {
    let (model, sigs @ [_, cat, _]) = pets();
    assert_eq!(atoms(&model, &any().with_scope(5).but(SigScope::at_most(2, cat)), sigs), [5, 2, 3]);
}

#[test]
fn exact_extensions_raise_a_scope_and_rule_out_small_sizes() {
    let (model, [pet, cat, _]) = pets();
    let scopes = Scopes::derive(&model, &any().with_scope(2).but(SigScope::exactly(4, cat))).unwrap();
    let scope = scopes.of(pet).unwrap();
    assert_eq!((scope.atoms, scope.raised_from), (4, Some(2)));
    assert!(Bounds::of_size(&scopes, 3, &[pet]).unwrap().is_none());
    assert_eq!(Bounds::of_size(&scopes, 3, &[]).unwrap().unwrap().sig(cat).lower.len(), 4);
}

#[test]
fn a_partial_scope_without_a_number_is_refused() {
    let (model, [_, cat, _]) = pets();
    let error = Scopes::derive(&model, &any().but(SigScope::at_most(2, cat))).unwrap_err();
    assert_eq!(error.kind, BoundsErrorKind::MissingScope("Pet".into()));
}

#[test]
fn the_sequence_length_follows_the_scope_up_to_the_largest_integer() {
    let length = |command| Scopes::derive(&pets().0, &command).unwrap().sequence_length();
    assert_eq!([length(any()), length(any().with_scope(2)), length(any().with_scope(20))], [4, 2, 7]);
}

#[test]
fn an_order_is_pinned() {
    let mut builder = ModelBuilder::new();
    let day = builder.sig("Day");
    let order = builder.sig(SigDecl::new("Order").one());
    let first = builder.field(order, "first", day.set_of());
    let next = builder.field(order, "next", day.product(day));
    builder.fact(
        FormulaKind::TotalOrder { set: day.expr(), first: order.join(first), next: order.join(next) }.into(),
    );
    let bounds =
        Bounds::whole(&Scopes::derive(&builder.build().unwrap(), &any().with_scope(4)).unwrap()).unwrap();
    assert_eq!((bounds.field(next).lower.len(), bounds.field(next).upper.len()), (3, 3));
    assert!(bounds.universe().classes().iter().all(|class| !class.is_symmetric()));
}

#[test]
fn alloy_bounds_a_field_by_its_type() {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    let field = builder.field(a, "same", a.join(reach_ast::Expr::iden()).set_of());
    let scopes = Scopes::derive(&builder.build().unwrap(), &any()).unwrap();
    let tuples = |scopes: &Scopes| Bounds::whole(scopes).unwrap().field(field).upper.len();
    assert_eq!(tuples(&scopes), 3 * 3);
    assert_eq!(tuples(&scopes.as_loose_as_alloy()), 3 * (3 + 16));
}

#[test]
fn an_order_on_plain_relations_fills_its_signature() {
    let mut builder = ModelBuilder::new();
    let day = builder.sig("Day");
    let first = builder.sig(SigDecl::new("First").subset_of(day)).expr();
    let next = builder.field(day, "next", day.lone_of()).expr();
    builder.fact(FormulaKind::TotalOrder { set: day.expr(), first, next }.into());
    assert!(Scopes::derive(&builder.build().unwrap(), &any()).unwrap().of(day).unwrap().was_made_exact);
}

#[test]
fn an_ill_formed_expression_has_no_upper_bound() {
    let (model, [pet, cat, _]) = pets();
    let bounds = Bounds::whole(&Scopes::derive(&model, &any()).unwrap()).unwrap();
    let error = bounds.upper_of(&pet.join(pet.join(cat)), &[]).unwrap_err();
    assert!(matches!(error.kind, BoundsErrorKind::Model(_)), "{error}");
}

#[test]
fn a_field_with_too_many_tuples_is_named() {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    builder.field(a, "r", a.product(a).product(a));
    let scopes = Scopes::derive(&builder.build().unwrap(), &any().with_scope(1000)).unwrap();
    assert_eq!(
        Bounds::whole(&scopes).unwrap_err().kind,
        BoundsErrorKind::TupleLimit("the field `A.r`".into())
    );
}

fn some(name: &str, count: u32) -> impl Iterator<Item = [Atom; 1]> {
    (0..count).map(move |number| [Atom::named(format!("{name}{number}"))])
}

/// Also checks that the raised command has no need to rise again.
fn raised(model: &Model, command: &Command, partial: &Partial) -> (Vec<String>, Scopes) {
    let scopes = Scopes::derive_within(model, command, partial).unwrap();
    let again = Scopes::derive_within(model, scopes.command(), partial).unwrap();
    assert!(again.raised().is_empty() || again.has_open_steps(), "{:?}", again.raised());
    (scopes.raised().to_vec(), Scopes::derive(model, scopes.command()).unwrap())
}

#[test]
fn signatures_rise_to_hold_a_partial_instance() {
    let (model, sigs @ [pet, cat, dog]) = pets();
    let rise = |command: Command, partial: Partial| {
        let (words, scopes) = raised(&model, &command, &partial);
        (words.join(", "), sigs.map(|sig| scopes.of(sig).unwrap().atoms))
    };
    let cats = |count| Partial::new().must(cat, some("cat", count));
    let few = || any().but(SigScope::at_most(2, cat)).but(SigScope::at_most(1, dog));
    assert_eq!(rise(any(), cats(3)), (String::new(), [3, 3, 3]));
    assert_eq!(rise(any(), cats(5)), ("Pet to 5".into(), [5, 5, 5]));
    assert_eq!(rise(few(), cats(5)), ("Cat to 5".into(), [6, 5, 1]));
    assert_eq!(rise(few(), Partial::new().near(cat, some("cat", 5))), ("Cat to 5".into(), [6, 5, 1]));
    // The dogs had the rest, and keep it.
    let exact = any().with_scope(3).but(SigScope::exactly(2, cat));
    assert_eq!(rise(exact, cats(5)), ("Cat to 5".into(), [6, 5, 1]));
    // Either extension may take the two pets that are too many.
    let pets = Partial::new().must(pet, some("pet", 5));
    assert_eq!(rise(few(), pets), ("Pet to 5, Cat to 4, Dog to 3".into(), [5, 4, 3]));
}

#[test]
fn a_missing_scope_rises_only_if_the_partial_instance_speaks_of_it() {
    let mut builder = ModelBuilder::new();
    let [user, role] = ["User", "Role"].map(|name| builder.sig(name));
    let (model, command) = (builder.build().unwrap(), any().but(SigScope::at_most(2, user)));
    assert_eq!(raised(&model, &command, &Partial::new().must(role, some("role", 4))).0, ["Role to 4"]);
    let error = Scopes::derive_within(&model, &command, &Partial::new().must(user, some("user", 4)));
    assert_eq!(error.unwrap_err().kind, BoundsErrorKind::MissingScope("Role".into()));
}

#[test]
fn single_signatures_and_enums_do_not_rise() {
    let mut builder = ModelBuilder::new();
    let (root, (colour, _)) =
        (builder.sig(SigDecl::new("Root").one()), builder.enumeration("Colour", ["Red"]));
    let model = builder.build().unwrap();
    for sig in [root, colour] {
        let error = Scopes::derive_within(&model, &any(), &Partial::new().must(sig, some("it", 2)));
        assert!(error.unwrap_err().to_string().contains("atoms, but the scope allows 1"));
    }
}

#[test]
fn integers_sequences_strings_and_steps_rise() {
    let mut builder = ModelBuilder::new();
    let log = builder.sig("Log");
    let age = builder.variable_field(log, "age", Expr::ints().set_of());
    let lines = builder.field(log, "lines", Bound::sequence(Expr::strings().into()));
    let (model, it) = (builder.build().unwrap(), Atom::object("Log", 0));
    let aged = |years| Partial::new().must(age, [[it.clone(), Atom::Int(years)]]);
    let words = |command: Command, partial: Partial| raised(&model, &command, &partial).0.join(", ");
    let widths = [-8, 7, 8, -128, 128].map(|years| words(any().with_scope(20), aged(years)));
    assert_eq!(widths, ["", "", "Int to 5 bits", "Int to 8 bits", "Int to 9 bits"]);
    let line = Partial::new().must(lines, [[it.clone(), Atom::Int(7), Atom::String("up".into())]]);
    assert_eq!(words(any(), line), "Int to 5 bits, seq to 8, String to 1");
    assert_eq!(words(any(), Partial::new().must(log, some("log", 4))), "Log to 4");
    assert_eq!(words(any(), Partial::new().lasting(10)), "");
    assert_eq!(words(any().with_steps(4), Partial::new().lasting(30)), "steps to 30");

    let within = |command: Command, partial: Partial| Scopes::derive_within(&model, &command, &partial);
    let open = within(any().with_steps(1..), Partial::new().lasting(30)).unwrap();
    assert_eq!((open.has_open_steps(), open.max_steps()), (true, Some(30)));
    assert_eq!(within(any(), aged(i32::MIN)).unwrap_err().kind, BoundsErrorKind::BitWidthLimit(32));
    for command in [any(), any().with_steps(1..)] {
        let error = within(command, Partial::new().lasting(1001)).unwrap_err();
        assert_eq!(error.kind, BoundsErrorKind::LengthLimit(1001));
    }
}

#[test]
fn tuples_have_room_for_the_literals_of_objectives() {
    let model = ModelBuilder::new().build().unwrap();
    let columns = |command: Command| {
        Bounds::whole(&Scopes::derive(&model, &command).unwrap()).unwrap().universe().packing().max_arity()
    };
    assert_eq!([any(), any().with_objective(Objective::Minimize(100.into()))].map(columns), [15, 12]);
}
