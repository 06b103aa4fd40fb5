//! Lean first: the order within a phase, the smallest scenario, and the leader test's two searches.

use std::collections::BTreeSet;

use reach_ast::{Command, Expr, Formula, ModelBuilder, Relational, SigScope};
use reach_enum::{Enumerator, Preference, Scenario, Strategy, Symmetry};
use reach_eval::Atom;
use reach_sat::{Outcome, Search, Var};
use reach_testkit::{Case, Dice, Key, wide_model};
use reach_translate::Subject;

fn list(enumerator: &Enumerator) -> Vec<Scenario> {
    enumerator.scenarios().map(Result::unwrap).collect()
}

fn atoms(scenario: &Scenario) -> usize {
    let model = scenario.model();
    model.sigs().filter(|&sig| model[sig].is_top_level()).map(|sig| scenario.sig(sig).len()).sum()
}

/// The atoms and tuples of the signatures and fields.
fn tuples(scenario: &Scenario) -> BTreeSet<(usize, Vec<Atom>)> {
    let model = scenario.model();
    let relations =
        model.sigs().map(|sig| scenario.sig(sig)).chain(model.fields().map(|field| scenario.field(field)));
    let mut all = BTreeSet::new();
    for (index, relation) in relations.enumerate() {
        all.extend(relation.tuples().map(|tuple| (index, tuple.to_vec())));
    }
    all
}

fn small_cases() -> impl Iterator<Item = (u64, Enumerator)> {
    let enumerator = |case: Case| Enumerator::new(&case.model, &case.command).unwrap();
    (0..250).map(move |seed| (seed, enumerator(Case::from_seed(seed))))
}

#[test]
fn within_a_phase_atoms_ascend_and_no_scenario_follows_one_that_holds_it() {
    for (seed, enumerator) in small_cases() {
        for mode in [Symmetry::Exact, Symmetry::Alloy, Symmetry::Off] {
            let listing = list(&enumerator.clone().with_symmetry(mode).with_limit(150));
            for phase in listing.chunk_by(|a, b| (a.size(), a.leading_sig()) == (b.size(), b.leading_sig())) {
                assert!(phase.iter().map(atoms).is_sorted(), "seed {seed}, {mode:?}");
                // Alloy's remainders, and the parameters, are no signatures' tuples but take part in the order.
                if mode != Symmetry::Alloy && enumerator.command().parameters.is_empty() {
                    let sets: Vec<_> = phase.iter().map(tuples).collect();
                    let follows =
                        |later: usize| sets[..later].iter().any(|earlier| sets[later].is_subset(earlier));
                    assert!(!(0..sets.len()).any(follows), "seed {seed}, {mode:?}");
                }
            }
        }
    }
}

#[test]
fn both_preferences_list_the_same_classes() {
    for (seed, enumerator) in small_cases() {
        let keys = |preference| {
            let listing = list(&enumerator.clone().with_preference(preference));
            let mut keys: Vec<_> = listing.iter().map(|it| (it.size(), Key::of(&it.to_instance()))).collect();
            keys.sort();
            keys
        };
        assert!(keys(Preference::Lean) == keys(Preference::Full), "seed {seed}");
    }
}

#[test]
fn the_smallest_has_the_fewest_atoms_and_no_tuple_to_spare() {
    for (seed, enumerator) in small_cases() {
        let decision = enumerator.decide().unwrap();
        let Some(smallest) = decision.scenario else { continue };
        let size = smallest.size();
        let all = list(&enumerator.with_symmetry(Symmetry::Off).with_sizes(size..=size));
        assert!(!decision.may_shrink);
        assert_eq!(all.iter().map(atoms).min(), Some(atoms(&smallest)), "seed {seed}");
        let own = tuples(&smallest);
        assert!(all.iter().map(tuples).all(|other| other == own || !other.is_subset(&own)), "seed {seed}");
    }
}

/// `is_leader` runs the quick search first, and `improve` only the one by layers.
#[test]
fn the_two_searches_for_a_better_renaming_agree() {
    let mut renamings = 0;
    for (seed, preference) in (0..60).zip([Preference::Lean, Preference::Full].into_iter().cycle()) {
        let (wide, _) = wide_model(seed);
        let (sigs, mut builder) = (Vec::from_iter(wide.sigs()), ModelBuilder::from(&wide));
        let column = |digit: u32| sigs[seed as usize / 3_usize.pow(digit) % 3];
        builder.field(column(0), "triple", column(1).product(column(2)));
        let model = builder.build().unwrap();
        let command = Command::run("any", true).with_scope(4).with_bit_width(2);
        let options = Enumerator::new(&model, &command).unwrap().with_preference(preference);
        let stages = [Symmetry::Exact, Symmetry::Off].map(|it| options.clone().with_symmetry(it).stage(4));
        let [exact, unbroken] = stages.map(|stage| stage.unwrap().unwrap().translation().clone());
        let (mut test, mut dice, layout) =
            (exact.leader_test().unwrap(), Dice::from_seed(seed), exact.layout());
        let mut search = Search::lean(unbroken.cnf(), &[], layout.input_count(), &[]);
        for odds in [2, 3, 10, 40] {
            let wish = |var: Var| {
                var.with_value(matches!(layout.meaning(var), Some((Subject::Sig(_), _))) || dice.one_in(odds))
            };
            if search.draw(&[], &Vec::from_iter(layout.projection().map(wish)), 1000) != Outcome::Satisfiable
            {
                continue;
            }
            let mut words = Vec::new();
            search.assignment().pack(layout.primary_count(), &mut words);
            let holds = |words: &[u64], clause: &[reach_sat::Lit]| {
                clause.iter().any(|lit| {
                    (words[lit.var().index() / 64] >> (lit.var().index() % 64) & 1 == 1) == lit.is_positive()
                })
            };
            let mut clauses = Vec::new();
            loop {
                let (before, is_leader) = (words.clone(), test.is_leader(&words));
                let clause = test.improve(&mut words);
                assert_eq!(clause.is_none(), is_leader, "seed {seed}");
                let Some(clause) = clause else { break };
                assert!(!holds(&before, &clause));
                clauses.push(clause);
            }
            assert!(clauses.iter().all(|clause| holds(&words, clause)), "seed {seed}");
            renamings += clauses.len();
        }
    }
    assert!(renamings > 500, "{renamings}");
}

/// Three matchings in a ring make a permutation, so the classes are the partitions of 8. The first alone has
/// 40,320 automorphisms.
#[test]
fn rings_of_matchings_are_counted_by_both_strategies() {
    let mut builder = ModelBuilder::new();
    let sigs = ["A", "B", "C"].map(|name| builder.sig(name));
    for (index, &sig) in sigs.iter().enumerate() {
        let next = sigs[(index + 1) % 3];
        let field = builder.field(sig, &format!("f{index}"), next.one_of());
        builder.fact(Formula::all("x", next, |x| field.join(x).one()));
    }
    let model = builder.build().unwrap();
    for (atoms, partitions, strategy) in [(8, 22, Strategy::Search), (5, 7, Strategy::Blocking)] {
        let command =
            sigs.iter().fold(Command::run("any", true), |it, &sig| it.but(SigScope::exactly(atoms, sig)));
        let report = Enumerator::new(&model, &command).unwrap().with_strategy(strategy).count().unwrap();
        assert_eq!(report.total(), partitions);
    }
}

/// Ramsey's R(3, 4) is 9. R(4, 4) is 18.
#[test]
fn a_hard_decision_is_the_same_on_any_threads() {
    let mut builder = ModelBuilder::new();
    let vertex = builder.sig("Vertex");
    let edge = builder.field(vertex, "edge", vertex.set_of());
    builder.fact(edge.equals(edge.transpose()).and(edge.intersection(Expr::iden()).no()));
    fn has_clique(size: usize, among: Expr, edges: &Expr) -> Formula {
        let larger =
            |v: reach_ast::Var| has_clique(size - 1, among.intersection(v.join(edges)).difference(v), edges);
        if size == 0 { true.into() } else { Formula::some("v", &among, larger) }
    }
    let (model, gaps) = (builder.build().unwrap(), vertex.product(vertex).difference(edge));
    for (vertices, clique, independent, exists) in [(9, 3, 4, false), (14, 4, 4, true)] {
        let avoids = !has_clique(clique, vertex.expr(), &edge.expr()).or(has_clique(
            independent,
            vertex.expr(),
            &gaps,
        ));
        let command = Command::run("avoids", avoids).but(SigScope::exactly(vertices, vertex));
        let decide = |jobs| {
            Enumerator::new(&model, &command)
                .unwrap()
                .with_jobs(jobs)
                .smallest()
                .unwrap()
                .map(|it| it.to_string())
        };
        assert_eq!(decide(1).is_some(), exists);
        assert_eq!(decide(1), decide(8));
    }
}
