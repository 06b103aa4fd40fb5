//! The warning that a sum can outgrow the bit width.

use reach::{Spec, Symmetry};

const SHOP: &str = "
    abstract sig Item { price: Int, count: Int } one sig A, B, C, D extends Item {} sig Bag in Item {}
    fact { price = A->60 + B->50 + C->30 + D->5 and count = A->1 + B->1 + C->1 + D->20 }
    fun cost: Int { sum i: Bag | i.price }";

/// The value that the warning about a sum names, if there is one.
fn reaches(spec: &Spec) -> Option<i64> {
    let [exact, alloy] = [Symmetry::Exact, Symmetry::Alloy].map(|symmetry| {
        let warnings = spec.warnings(&spec.enumerator(0).unwrap().with_symmetry(symmetry));
        let rest = warnings.iter().find_map(|it| it.message().strip_prefix("this sum can reach "))?;
        Some(rest.split(',').next().unwrap().parse().unwrap())
    });
    assert_eq!(exact, alloy);
    exact
}

#[test]
fn a_sum_of_data_is_judged_by_the_data() {
    let spec = Spec::from_text(&format!("{SHOP} sig Spare {{}} run {{}} for 2 but 8 Int")).unwrap();
    assert_eq!(reaches(&spec), None);
    for (condition, most) in [
        ("cost < 75", Some(145)),
        ("cost < 75 and #Bag <= 3", Some(140)),
        ("cost < 75 and #Bag < 3", None),
        ("cost < 75 and lone Bag", None),
        ("(sum Bag.price) < 75", Some(145)),
        ("(sum i: Bag | mul[i.price, i.count]) < 75", Some(240)),
        ("(sum i: Bag | minus[0, i.price]) < 75", Some(-145)),
        ("(sum i: Item | minus[i.price, 40]) < 75", None),
        ("(sum i: Bag | i.count) < 75", None),
        ("(sum i: Item - A | i.price) < 99", None),
        ("(sum i: { j: Item | j.price < 55 } | i.price) < 99", None),
        ("all i: Item | (sum j: i + D | j.price) < 99", None),
        ("all i: Item | (sum j: i + A + B | j.price) > 0", Some(140)),
    ] {
        assert_eq!(reaches(&spec.with_where(condition).unwrap()), most, "{condition}");
    }
    let costly = spec.with_where("cost < 75").unwrap();
    assert_eq!(reaches(&costly.with_scope("9 Int").unwrap()), None);
    assert!(costly.warnings(&costly.enumerator(0).unwrap())[0].help()[0].contains("`9 Int`"));
}

#[test]
fn a_sum_of_free_integers_is_judged_by_their_limits() {
    for (declared, facts, most) in [
        ("Int", "", Some(21)),
        ("Int", "all a: A | a.w >= 0 and a.w < 4", Some(9)),
        ("Int", "all a: A | a.w >= 0 and a.w < 3", None),
        ("Int", "A.w in 0 + 1", None),
        ("Int", "#A <= 1", None),
        ("0 + 1 + 2", "", None),
        ("{ i: Int | i >= 0 and i < 3 }", "", None),
        ("0 + 1 + 3", "", Some(9)),
    ] {
        let text = format!("sig A {{ w: {declared} }} fact {{ {facts} }} run {{ (sum a: A | a.w) = 2 }}");
        assert_eq!(reaches(&Spec::from_text(&text).unwrap()), most, "{text}");
    }
    let casts = "open util/ordering[A] sig A { w: Int } run { first.w > 0 and all a: A | a.w < 5 }";
    assert_eq!(reaches(&Spec::from_text(casts).unwrap()), None);
}
