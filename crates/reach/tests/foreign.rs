//! The handles, terms and scenarios of one model, given to another.

use reach::export::{Naming, Picture, Story};
use reach::{Enumerator, Format, Partial, Relational, Spec, Writer};

#[test]
fn a_handle_of_another_model_is_no_panic() {
    let ours = Spec::from_text("sig A { f: A } run { some A }").unwrap();
    let theirs = Spec::from_text("sig X, Y { g: X } fun h: set Y { Y } run { some Y } for 2 X, 2 Y").unwrap();
    let (model, enumerator) = (ours.model(), ours.enumerator(0).unwrap());
    let [scenario, other] = [&ours, &theirs].map(|it| it.enumerator(0).unwrap().smallest().unwrap().unwrap());
    assert_eq!(model.get_sig(ours.sig("A").unwrap()).unwrap().name, "A");
    assert_eq!(model.get_field(ours.field("f").unwrap()).unwrap().name, "f");

    // The first of each has an index that our model has too, and the second has not.
    for (sig, field) in theirs.model().sigs().zip(theirs.model().fields()) {
        assert!(model.get_sig(sig).is_none() && model.get_field(field).is_none());
        assert_eq!((&*model.field_name(field), model.lineage(sig).count()), ("?", 0));
        assert!(scenario.sig(sig).is_empty() && scenario.field(field).is_empty());
        assert!(scenario.read::<Vec<String>>(sig.join(field)).is_err());
        assert!(enumerator.clone().with_ignored([sig]).count().is_err());
        assert!(enumerator.clone().with_distinct_on([field]).count().is_err());
        assert!(enumerator.clone().with_partial(&Partial::new().keep(&other, field)).is_err());
        let naming = Naming::new(&scenario.to_instance());
        assert!(!naming.is_machinery(sig) && !naming.is_ordering(field));
        assert_eq!(Story::from(&scenario).with_projection(Some(sig)).projection(), None);
        Writer::new(Format::Text, Vec::new()).with_projection(Some(sig)).write(&scenario).unwrap();
    }
    let command = theirs.command(0).unwrap();
    assert!(Enumerator::new(model, &command).is_err());
    assert!(theirs.xml(&scenario, &command).to_string().contains("A$0"));
    let story = theirs.story(&scenario, &command).compared_with((&other).into());
    assert!(Picture::of_story(&story).to_dot().contains("$h has no value"));
}

#[test]
#[should_panic = "the signature is of another model"]
fn indexing_with_one_panics() {
    let [ours, theirs] = ["sig A {}", "sig B {}"].map(|text| Spec::from_text(text).unwrap());
    let _ = &ours.model()[theirs.sig("B").unwrap()];
}
