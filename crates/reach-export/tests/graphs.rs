//! Drawings of arbitrary graphs.

use reach_ast::{ModelBuilder, Relational, SigDecl};
use reach_eval::{Atom, Instance};
use reach_export::Picture;

fn graph(nodes: u32, edges: &[(u32, u32)], others: &[(u32, u32)]) -> Picture {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("N");
    let edge = builder.field(node, "e", node.set_of());
    let other = builder.field(node, "other", node.set_of());
    let mut instance = Instance::new(&builder.build().unwrap());
    let atom = |number| Atom::object("N", number % nodes);
    instance.set_sig(node, (0..nodes).map(atom).collect());
    let relation =
        |edges: &[(u32, u32)]| edges.iter().map(|&(from, to)| vec![atom(from), atom(to)]).collect();
    instance.set_field(edge, relation(edges));
    instance.set_field(other, relation(others));
    Picture::new(&instance)
}

#[test]
fn an_edge_and_its_reverse_share_an_arrow() {
    let dot = graph(2, &[(0, 1), (1, 0)], &[]).to_dot();
    assert_eq!((dot.matches("->").count(), dot.matches("dir=both").count()), (1, 1));
}

#[test]
fn an_empty_instance_says_so() {
    assert!(graph(0, &[], &[]).to_dot().contains("No atoms"));
}

#[test]
fn a_huge_instance_says_what_is_left_out() {
    let chain: Vec<_> = (1..1500).map(|node| (node - 1, node)).collect();
    assert!(graph(1500, &chain, &[]).to_dot().contains("showing 1000 of 1500 atoms and 999 of 1499 arrows"));
}

#[test]
fn a_crowded_ordering_reads_as_a_chain_of_states() {
    let mut builder = ModelBuilder::new();
    let (state, lamp) = (builder.sig("State"), builder.sig("Lamp"));
    let mut ord = SigDecl::new("states/Ord").one();
    ord.is_private = true;
    let ord = builder.sig(ord);
    let (lit, next) =
        (builder.field(state, "lit", lamp.set_of()), builder.field(ord, "Next", state.product(state)));
    let model = builder.build().unwrap();
    let dot = |length: u32| {
        let (mut instance, at) = (Instance::new(&model), |number| Atom::object("State", number));
        let (bulb, holder) = (Atom::object("Lamp", 0), Atom::object("states/Ord", 0));
        instance.set_sig(state, (0..length).map(at).collect());
        instance.set_sig(lamp, [bulb.clone()].into_iter().collect());
        instance.set_sig(ord, [holder.clone()].into_iter().collect());
        instance.set_field(lit, (0..length).map(|step| vec![at(step), bulb.clone()]).collect());
        instance
            .set_field(next, (1..length).map(|step| vec![holder.clone(), at(step - 1), at(step)]).collect());
        let dot = Picture::new(&instance).to_dot();
        (dot.matches("->").count(), dot.matches("lit: Lamp$0").count())
    };
    assert_eq!([dot(3), dot(12)], [(5, 0), (11, 12)]);
}

#[cfg(feature = "svg")]
mod svg {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::graph;

    /// The left, top, right and bottom of each atom's box and each arrow's label.
    fn boxes(document: &roxmltree::Document) -> Vec<[f64; 4]> {
        let corners = |rect: roxmltree::Node| {
            let shifts = rect.ancestors().filter_map(|group| group.attribute("transform")).map(|shift| {
                let (dx, dy) = shift["translate(".len()..shift.len() - 1].split_once(' ').unwrap();
                (dx.parse::<f64>().unwrap(), dy.parse::<f64>().unwrap())
            });
            let (dx, dy) = shifts.reduce(|a, b| (a.0 + b.0, a.1 + b.1))?;
            let number = |name| rect.attribute(name).unwrap().parse::<f64>().unwrap();
            let (x, y) = (number("x") + dx, number("y") + dy);
            Some([x, y, x + number("width"), y + number("height")])
        };
        document.descendants().filter(|node| node.has_tag_name("rect")).filter_map(corners).collect()
    }

    #[test]
    fn a_dense_graph_is_cut() {
        let all: Vec<_> = (0..20).flat_map(|from| (0..from).map(move |to| (from, to))).collect();
        assert!(graph(20, &all, &[]).to_svg().contains("of 190 arrows"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        #[ignore = "slow"]
        fn everything_is_drawn_apart_and_always_alike(
            nodes in 1..12u32,
            edges in prop::collection::vec((0..12u32, 0..12u32), 0..14),
            others in prop::collection::vec((0..12u32, 0..12u32), 0..8),
        ) {
            let picture = graph(nodes, &edges, &others);
            let svg = picture.to_svg();
            prop_assert_eq!(&svg, &picture.to_svg());
            prop_assert!(!svg.contains("NaN"));
            let arrows = picture.to_dot().matches("->").count();
            prop_assert_eq!(svg.matches(r#"class="arrow""#).count(), arrows);

            let document = roxmltree::Document::parse(&svg).unwrap();
            let extent = |name| document.root_element().attribute(name).unwrap().parse::<f64>().unwrap();
            let boxes = boxes(&document);
            prop_assert_eq!(boxes.len(), nodes as usize + arrows);
            for (index, a) in boxes.iter().enumerate() {
                prop_assert!(a[0] >= 0.0 && a[1] >= 0.0 && a[2] <= extent("width") && a[3] <= extent("height"));
                for b in &boxes[..index] {
                    prop_assert!(a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1]);
                }
            }
        }
    }
}
