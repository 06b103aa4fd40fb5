//! Scenarios as values: read into other types, and compared.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use reach::{Atom, Relation, Relational, Scenario, Sig, Spec, Symmetry};
use serde::Deserialize;

fn only(text: &str) -> (Spec, Scenario) {
    let spec = Spec::from_text(text).unwrap();
    let scenario = spec.enumerator(0).unwrap().smallest().unwrap().unwrap();
    (spec, scenario)
}

const SHOP: &str = r#"
    open util/boolean
    enum Size { Small, Large }
    abstract sig Item { price: Int }
    one sig Tea extends Item { cup: Size }
    one sig Cake extends Item {}
    one sig Order { lines: seq Item, note: lone String, paid: Bool, counts: Item -> Int, next: lone Order }
    sig Urgent in Order {}
    run {
        Tea.price = 2 and Cake.price = -3 and Tea.cup = Large and some Urgent and Order.next = Order
        Order.lines = 0 -> Cake + 1 -> Tea + 2 -> Cake and Order.note = "to go" and Order.paid = False
        Order.counts = Tea -> 1 + Cake -> 2
    }"#;

#[derive(Debug, PartialEq, Deserialize)]
enum Size {
    Small,
    Large,
}

#[derive(Debug, PartialEq, Deserialize)]
enum Item {
    Tea { cup: Size, price: u8 },
    Cake,
}

#[test]
fn every_shape_is_read() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Order {
        this: String,
        lines: Vec<Item>,
        note: Option<String>,
        paid: bool,
        counts: BTreeMap<String, i64>,
        price: Option<i32>,
        #[serde(rename = "Urgent")]
        is_urgent: bool,
    }
    let (spec, scenario) = only(SHOP);
    let (order, lines) = (spec.sig("Order").unwrap(), || {
        vec![Item::Cake, Item::Tea { cup: Size::Large, price: 2 }, Item::Cake]
    });
    let expected = Order {
        this: "Order$0".into(),
        lines: lines(),
        note: Some("to go".into()),
        paid: false,
        counts: [("Tea$0".into(), 1), ("Cake$0".into(), 2)].into(),
        price: None,
        is_urgent: true,
    };
    assert_eq!(scenario.read(order), Ok(expected));
    assert_eq!(scenario.read(order.join(spec.field("lines").unwrap())), Ok(lines()));
    let prices: BTreeSet<(String, i8)> = scenario.read(spec.field("price").unwrap()).unwrap();
    assert_eq!(prices, [("Cake$0".into(), -3), ("Tea$0".into(), 2)].into());
}

#[test]
fn a_value_of_another_shape_is_an_error() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Endless {
        next: Option<Box<Endless>>,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Misspelt {
        nxt: Vec<String>,
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Cupful {
        cup: Size,
    }
    fn error<T: serde::de::DeserializeOwned + std::fmt::Debug>(scenario: &Scenario, sig: Sig) -> String {
        scenario.read::<T>(sig).unwrap_err().to_string()
    }
    let (spec, it) = only(SHOP);
    let [order, item] = ["Order", "Item"].map(|name| spec.sig(name).unwrap());
    assert_eq!(error::<Endless>(&it, order), "Order$0 is on a cycle, so its `Endless` would contain itself");
    assert_eq!(error::<Misspelt>(&it, order), "the model has no field and no signature called `nxt`");
    assert_eq!(error::<Vec<Cupful>>(&it, item), "expected one atom in `cup` of Cake$0, found {}");
    assert_eq!(error::<Item>(&it, item), "expected one atom, found {Cake$0, Tea$0}");
    assert_eq!(error::<bool>(&it, order), "expected an atom of True or False, found {Order$0}");
    assert!(error::<i32>(&it, order).contains("expected i32"));
    assert!(error::<BTreeMap<String, String>>(&it, order).contains("two or more columns"));
    assert!(error::<String>(&it, only("sig Other {}").0.sig("Other").unwrap()).contains("model"));
}

#[test]
fn a_trace_is_read_state_by_state() {
    let (spec, scenario) =
        only("one sig C { var n: Int } run { C.n = 0 and always C.n' = rem[plus[C.n, 1], 3] }");
    let n = spec.sig("C").unwrap().join(spec.field("n").unwrap());
    assert_eq!([0, 1, 2, 3, 4].map(|state| scenario.read_at::<u8>(&n, state).unwrap()), [0, 1, 2, 0, 1]);
}

#[test]
fn a_relation_gives_images_and_iterates() {
    let (spec, scenario) = only(SHOP);
    let (price, tea) = (scenario.field(spec.field("price").unwrap()), Atom::object("Tea", 0));
    assert_eq!(price.image(&tea).single().and_then(Atom::as_int), Some(2));
    assert_eq!((price.single(), price.image(&Atom::Int(2))), (None, Relation::new()));
    assert_eq!((&price).into_iter().map(<[Atom]>::to_vec).collect::<Relation>(), price);
    assert_eq!(price.into_iter().next_back(), Some(vec![tea, Atom::Int(2)]));
}

#[test]
fn scenarios_and_instances_are_equal_by_value() {
    let text = "sig A { var f: lone A } pred p[a: A] { some b: A | b != a } run p for 2 but 2 steps";
    let list = |scope, symmetry| -> Vec<Scenario> {
        let enumerator = Spec::from_text(&text.replace("for 2", scope)).unwrap().enumerator(0).unwrap();
        enumerator.with_sizes(..=2).with_symmetry(symmetry).scenarios().map(Result::unwrap).collect()
    };
    let (all, leaders) = (list("for 2", Symmetry::Off), list("for 3", Symmetry::Exact));
    let distinct: HashSet<&Scenario> = all.iter().collect();
    assert_eq!((distinct.len(), 2 * leaders.len()), (all.len(), all.len()));
    assert!(leaders.iter().all(|leader| distinct.contains(leader)));
    assert!(all[1..].iter().all(|other| *other != all[0]));

    let again = list("for 2", Symmetry::Off);
    assert_eq!(all.iter().chain(&again).map(Scenario::to_trace).collect::<HashSet<_>>().len(), all.len());
    assert_eq!(all.iter().map(Scenario::to_instance).collect::<HashSet<_>>().len(), 18);
}

#[test]
fn a_sequence_is_read_as_its_elements_wherever_it_stands() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Holder {
        two: (i8, i8),
        rows: BTreeMap<String, [i8; 2]>,
    }
    let (spec, it) = only(
        "one sig H { single, two: seq Int, rows: H -> (seq Int), pair: Int -> Int }
         run { H.single = 0->7 and H.two = 0->5 + 1->3 and H.rows = H->H.two and H.pair = 0->7 }",
    );
    let expr = |text| spec.expr(text).unwrap().term;
    let error = it.read::<[i8; 2]>(expr("H.single")).unwrap_err();
    assert_eq!(error.to_string(), "expected a sequence of length 2, found {0->7}");
    assert!(it.read::<BTreeMap<String, (i8, i8)>>(expr("single")).is_err());
    assert_eq!(it.read(expr("H.single")), Ok([7]));
    assert_eq!(it.read(expr("H.single")), Ok(BTreeMap::from([(0, 7)])));
    assert_eq!(it.read(expr("H.pair")), Ok([0, 7]));
    assert_eq!(it.read(expr("H.rows[H]")), Ok([5, 3]));
    assert_eq!(it.read(expr("two")), Ok(BTreeMap::from([("H$0".to_owned(), vec![5, 3])])));
    assert_eq!(it.read(expr("H")), Ok(Holder { two: (5, 3), rows: [("H$0".into(), [5, 3])].into() }));
}

#[test]
fn aliases_and_defaults_mean_what_serde_says() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Thing {
        #[serde(alias = "n")]
        number: i8,
        #[serde(alias = "a", alias = "b")]
        either: Vec<i8>,
        #[serde(default = "nine")]
        maybe: i8,
        #[serde(default)]
        unknown: u8,
        absent: Option<u8>,
    }
    fn nine() -> i8 {
        9
    }
    #[derive(Debug, PartialEq, Deserialize)]
    enum Kind {
        #[serde(alias = "A")]
        First,
    }
    let (spec, it) = only(
        "abstract sig T { n: Int, maybe: lone Int } one sig A extends T { a: Int } one sig B extends T { b: Int }
         one sig C extends T {} run { n = T->1 and A.a = 2 and B.b = 3 and maybe = B->4 }",
    );
    let thing =
        |either: &[i8], maybe| Thing { number: 1, either: either.into(), maybe, unknown: 0, absent: None };
    assert_eq!(it.read(spec.sig("T").unwrap()), Ok(vec![thing(&[2], 9), thing(&[3], 4), thing(&[], 9)]));
    assert_eq!(it.read(spec.sig("A").unwrap()), Ok(Kind::First));
}
