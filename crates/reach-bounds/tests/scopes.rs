//! Alloy's scope rules, one to a test.

use reach_ast::{Command, FormulaKind, Model, ModelBuilder, Relational, Sig, SigDecl, SigScope};
use reach_bounds::{Bounds, BoundsErrorKind, Scopes};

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
