//! One instance with every kind of thing in it, in each format.

use reach_ast::{Bound, Command, Expr, Formula, ModelBuilder, Relational, SigDecl, SigScope, Var};
use reach_eval::{Atom, Binding, Instance, Relation};
use reach_export::{Naming, Picture, Xml};

const AWKWARD: &str = "<b>&amp;\"\\N' é";

fn tuples<const N: usize>(rows: &[[&Atom; N]]) -> Relation {
    rows.iter().map(|row| row.map(Atom::clone).to_vec()).collect()
}

fn garage() -> (Instance, Command) {
    let mut builder = ModelBuilder::new();
    let thing = builder.sig(SigDecl::new("Thing").abstracted());
    let car = builder.sig(SigDecl::new("Car").extends(thing));
    let person = builder.sig(SigDecl::new("Person").extends(thing));
    let busy = builder.sig(SigDecl::new("Busy").subset_of(car.union(person)));
    let paint = builder.sig(SigDecl::new("Paint").abstracted());
    let [red, blue] = ["Red", "Blue"].map(|name| builder.sig(SigDecl::new(name).extends(paint).one()));
    let mut ord = SigDecl::new("people/Ord").one();
    ord.is_private = true;
    let ord = builder.sig(ord);
    let colour = builder.field(car, "colour", paint);
    let plate = builder.field(car, "plate", Expr::strings());
    let knows = builder.field(person, "knows", person.set_of());
    let owns = builder.field(person, "owns", car.set_of());
    let trips = builder.field(person, "trips", Bound::sequence(car.set_of()));
    let next = builder.field(ord, "Next", person.product(person));
    let model = builder.build().unwrap();

    let [ann, van, bob] = [0, 3, 4].map(|number| Atom::object("Thing", number));
    let [red_atom, blue_atom, ord_atom] = ["Red", "Blue", "people/Ord"].map(|name| Atom::object(name, 0));
    let mut instance = Instance::new(&model);
    instance.strings.push(AWKWARD.into());
    instance.set_sig(thing, tuples(&[[&ann], [&van], [&bob]]));
    instance.set_sig(car, tuples(&[[&van]]));
    instance.set_sig(person, tuples(&[[&ann], [&bob]]));
    instance.set_sig(busy, tuples(&[[&bob]]));
    instance.set_sig(paint, tuples(&[[&red_atom], [&blue_atom]]));
    instance.set_sig(red, tuples(&[[&red_atom]]));
    instance.set_sig(blue, tuples(&[[&blue_atom]]));
    instance.set_sig(ord, tuples(&[[&ord_atom]]));
    instance.set_field(colour, tuples(&[[&van, &red_atom]]));
    instance.set_field(plate, tuples(&[[&van, &Atom::String(AWKWARD.into())]]));
    instance.set_field(knows, tuples(&[[&ann, &ann]]));
    instance.set_field(owns, tuples(&[[&bob, &van]]));
    instance.set_field(trips, tuples(&[[&bob, &Atom::Int(0), &van]]));
    instance.set_field(next, tuples(&[[&ord_atom, &ann, &bob]]));
    instance.bindings.push(Binding::parameter(Var::fresh(1), "$go_p", tuples(&[[&ann]])));
    instance.bindings.push(Binding::witness(Var::fresh(1), "$go_n", tuples(&[[&Atom::Int(-2)]])));
    instance.bindings.push(Binding::witness(Var::fresh(2), "$go_r", Relation::new()));
    let command = Command::run("go", Formula::from(true)).with_scope(5).but(SigScope::exactly(1, car));
    (instance, command)
}

#[test]
fn atoms_are_named_after_their_most_specific_signature() {
    let naming = Naming::new(&garage().0);
    let (instance, model) = (naming.instance(), naming.instance().model());
    let owns = model.field_named("Person.owns").unwrap();
    assert_eq!(instance.field(owns).to_string(), "{Person$1->Car$0}");
    assert_eq!(naming.label(&Atom::object("Red", 0)), "Red");
    assert_eq!(Naming::new(instance).instance().field(owns), instance.field(owns));
}

#[test]
fn xml() {
    let (instance, command) = garage();
    insta::assert_snapshot!(Xml::new(&instance, &command).with_file("garage.als").to_string());
}

#[test]
fn xml_keeps_text_as_text() {
    let (instance, command) = garage();
    let source = "sig A {}\r\n\t-- </source> \u{1f697} \u{c}";
    let xml = Xml::new(&instance, &command).with_source("a&b.als", source).to_string();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let has = |name, value: &str| document.descendants().any(|node| node.attribute(name) == Some(value));
    assert!(has("label", &format!("\"{AWKWARD}\"")));
    assert!(has("filename", "a&b.als"));
    assert!(has("content", &source.replace('\u{c}', "␌")));
}

#[test]
fn xml_leaves_out_a_file_name_that_alloy_cannot_read() {
    let (instance, command) = garage();
    assert!(Xml::new(&instance, &command).with_file("models/m").to_string().contains(r#"filename="""#));
}

#[test]
fn dot() {
    insta::assert_snapshot!(Picture::new(&garage().0).with_title("A \"garage\"").to_dot());
}

#[cfg(feature = "svg")]
#[test]
fn svg_keeps_text_as_text() {
    let svg = Picture::new(&garage().0).with_title("</text><script/>").to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<&str> =
        document.descendants().filter(|node| node.is_text()).flat_map(|node| node.text()).collect();
    let plate = format!("plate: {}", Atom::String(AWKWARD.into()));
    for expected in ["</text><script/>", &plate, "Car$0", "Busy", "$go_p", "trips[0]", "Also present: Blue"] {
        assert!(texts.contains(&expected), "{expected} is not among {texts:?}");
    }
}

#[cfg(feature = "svg")]
#[test]
fn svg_shows_a_character_that_would_steer_its_text() {
    let svg = Picture::new(&garage().0).with_title("a\u{202e}b\u{2028}\0").to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some(r"a\u{202e}b\u{2028}␀")));
}
