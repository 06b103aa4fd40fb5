//! The search against truth tables and against CaDiCaL.

mod sums;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reach_sat::{
    Assignment, Cadical, Cancel, ClauseSink, Cnf, Filter, KeepAll, Kind, Lit, Outcome, Search, Shrinker,
    Solver, Step, Var, Verdict,
};

const VARIABLES: usize = 10;

fn next(search: &mut Search, shown: usize) -> Option<Vec<bool>> {
    loop {
        match search.step(&mut KeepAll, &Cancel::new()) {
            Step::Solution => {
                return Some((0..shown).map(|var| search.assignment().is_true(Var::new(var))).collect());
            }
            Step::Exhausted => return None,
            _ => {}
        }
    }
}

fn rest(search: &mut Search, shown: usize) -> Vec<Vec<bool>> {
    std::iter::from_fn(|| next(search, shown)).collect()
}

fn truth_table(cnf: &Cnf, shown: usize) -> Vec<Vec<bool>> {
    let rows = (0..1_u32 << VARIABLES)
        .rev()
        .map(|row| (0..VARIABLES).rev().map(|bit| row >> bit & 1 == 1).collect());
    let holds = |row: &Vec<bool>| {
        cnf.clauses().all(|c| c.iter().any(|lit| row[lit.var().index()] == lit.is_positive()))
    };
    let mut rows: Vec<_> = rows.filter(holds).map(|row| row[..shown].to_vec()).collect();
    rows.dedup();
    rows
}

fn formula(
    variables: usize,
    width: std::ops::Range<usize>,
    clauses: std::ops::Range<usize>,
) -> impl Strategy<Value = Cnf> {
    let lit = (0..variables, any::<bool>()).prop_map(|(var, value)| Var::new(var).with_value(value));
    prop::collection::vec(prop::collection::vec(lit, width), clauses).prop_map(move |clauses| {
        let mut cnf = Cnf::new(variables);
        clauses.iter().for_each(|clause| cnf.add_clause(clause));
        cnf
    })
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..ProptestConfig::default()
    }
}

fn projected(cnf: &Cnf, shown: usize) -> Search {
    let mut search = Search::new(cnf, &[], cnf.variable_count());
    search.project(shown);
    search
}

/// Lists by splitting after every solution, as a thread pool does at its most eager.
fn by_splitting(search: &mut Search, shown: usize) -> Vec<Vec<bool>> {
    let (mut cubes, mut found) = (vec![Vec::new()], Vec::new());
    while let Some(cube) = cubes.pop() {
        search.restart(&cube);
        found.extend(next(search, shown));
        cubes.extend(search.split().into_iter().flatten().rev());
    }
    found
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn lists_the_truth_table_in_order(cnf in formula(VARIABLES, 2..6, 0..60), shown in 0..=VARIABLES, at in 0..50_usize, preferred in prop::collection::vec(any::<bool>(), 0..VARIABLES)) {
        let mut expected = truth_table(&cnf, shown);
        expected.sort_by_key(|row| row.iter().enumerate().map(|(var, value)| value != preferred.get(var).unwrap_or(&true)).collect::<Vec<_>>());
        let mut search = projected(&cnf, shown);
        search.prefer(preferred.into());
        prop_assert_eq!(&rest(&mut search, shown), &expected);
        prop_assert_eq!(&by_splitting(&mut search, shown), &expected);
        if let Some(row) = expected.get(at) {
            search.skip_past(|var| row[var.index()]).unwrap();
            prop_assert_eq!(rest(&mut search, shown), &expected[at + 1..]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// These formulas are hard enough for the search to forget clauses and to ask CaDiCaL.
    #[test]
    #[ignore = "slow"]
    fn agrees_with_a_blocking_loop(cnf in formula(150, 3..4, 560..640)) {
        let (mut solver, mut expected) = (Cadical::from(&cnf), Vec::new());
        while solver.solve(&[], &Cancel::new()) == Outcome::Satisfiable {
            let row: Vec<bool> = (0..9).map(|var| solver.value(Var::new(var).positive())).collect();
            let block: Vec<Lit> = row.iter().enumerate().map(|(var, value)| Var::new(var).with_value(!value)).collect();
            solver.add_clause(&block);
            expected.push(row);
        }
        expected.sort_by(|a, b| b.cmp(a));
        prop_assert_eq!(&rest(&mut projected(&cnf, 9), 9), &expected);
        prop_assert_eq!(&by_splitting(&mut projected(&cnf, 9), 9), &expected);
    }
}

#[test]
fn long_clauses_find_their_last_free_literal() {
    let lits: Vec<Lit> = (0..50).map(|var| Var::new(var).positive()).collect();
    let mut cnf = Cnf::new(lits.len());
    for (index, &a) in lits.iter().enumerate() {
        lits[..index].iter().for_each(|&b| cnf.add_clause(&[!a, !b]));
    }
    cnf.add_clause(&lits[..45]);
    cnf.add_clause(&lits[5..]);
    let expected: Vec<Vec<bool>> = (5..45).map(|set| (0..50).map(|var| var == set).collect()).collect();
    assert_eq!(rest(&mut projected(&cnf, 50), 50), expected);
    assert_eq!(by_splitting(&mut projected(&cnf, 50), 50), expected);
}

#[test]
fn probing_finds_an_input_that_no_clause_alone_rules_out() {
    let ([a, b, c], mut cnf) = ([0, 1, 2].map(|var| Var::new(var).positive()), Cnf::new(3));
    [[!a, b], [!a, c], [!b, !c]].iter().for_each(|clause| cnf.add_clause(clause));
    let probed = cnf.probed(3, &[], &Cancel::new()).unwrap();
    assert_eq!(Vec::from_iter(probed.clauses()), [&[!a][..], &[!b, !c]]);
}

#[test]
fn packs_values_into_words() {
    let given: Vec<Lit> = (0..70).map(|var| Var::new(var).with_value(var % 3 == 0)).collect();
    let mut search = Search::new(&Cnf::new(70), &given, 70);
    assert!(next(&mut search, 0).is_some());
    let mut words = Vec::new();
    search.assignment().pack(70, &mut words);
    assert_eq!(words, [0x9249_2492_4924_9249, 0b10_0100]);
    search.assignment().pack_false(6, &mut words);
    assert_eq!(words[2..], [0b11_0110]);
    let pairs = [0, 2, 3].map(|index| search.assignment().pairs(index));
    assert_eq!(pairs, [0x6596_5965_9659_6596, 0b1001_0110_0101, 0]);
}

#[test]
fn a_cancelled_solver_gives_no_answer_and_can_go_on() {
    let (mut solver, cancel) = (Cadical::new(), Cancel::new());
    solver.add_clause(&[Var::new(0).positive()]);
    let child = cancel.child(None);
    cancel.cancel();
    assert_eq!(solver.solve(&[], &child), Outcome::Unknown);
    assert_eq!(solver.solve(&[Var::new(0).negative()], &Cancel::new()), Outcome::Unsatisfiable);
    assert!(solver.is_to_blame(Var::new(0).negative()));
}

#[test]
fn dimacs_names_the_projection() {
    let (mut cnf, mut text) = (Cnf::new(3), Vec::new());
    cnf.add_clause(&[Var::new(0).positive(), Var::new(2).negative()]);
    cnf.write_dimacs([Var::new(0), Var::new(1)], &mut text).unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), "p cnf 3 1\nc t pmc\nc p show 1 2 0\nc ind 1 2 0\n1 -3 0\n");
}

fn count(row: &[bool], things: &[Kind]) -> usize {
    things.iter().flatten().filter(|vars| vars.iter().any(|var| row[var.index()])).count()
}

fn things() -> impl Strategy<Value = Vec<Kind>> {
    let thing = prop::collection::vec((0..VARIABLES).prop_map(Var::new), 1..3);
    prop::collection::vec(prop::collection::vec(thing, 0..6), 0..4)
}

/// Rejects the solutions that break a formula, which the search does not see.
struct Hidden(Cnf, Option<Vec<Lit>>);

impl Filter for Hidden {
    fn judge(&mut self, assignment: Assignment<'_>, _: usize, _: usize) -> Verdict {
        let is_false = |lit: &Lit| assignment.get(lit.var()) == Some(!lit.is_positive());
        self.1 = self.0.clauses().find(|clause| clause.iter().all(is_false)).map(<[Lit]>::to_vec);
        if self.1.is_some() { Verdict::Reject } else { Verdict::AskAgainAt(VARIABLES) }
    }

    fn explain(&mut self, _: Assignment<'_>) -> Option<Vec<Lit>> {
        self.1.take()
    }

    fn is_worth_explaining(&self) -> bool {
        true
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_lean_search_ascends_by_its_count(cnf in formula(VARIABLES, 1..6, 0..30), things in things(), at in 0..50_usize) {
        let mut expected = truth_table(&cnf, VARIABLES);
        expected.sort_by_key(|row| (count(row, &things), row.clone()));
        let mut search = Search::lean(&cnf, &[], VARIABLES, &things);
        prop_assert_eq!(&rest(&mut search, VARIABLES), &expected);
        prop_assert_eq!(&by_splitting(&mut search, VARIABLES), &expected);
        if let Some(row) = expected.get(at) {
            search.skip_past(|var| row[var.index()]).unwrap();
            prop_assert_eq!(rest(&mut search, VARIABLES), &expected[at + 1..]);
            search.prefer(row[..].into());
            let around = rest(&mut search, VARIABLES);
            prop_assert_eq!((&around[0], around.len()), (row, expected.len()));
        }
    }

    #[test]
    fn explanations_skip_no_wanted_solution(cnf in formula(VARIABLES, 2..6, 0..25), hidden in formula(VARIABLES, 1..6, 0..25)) {
        let mut both = cnf.clone();
        hidden.clauses().for_each(|clause| both.add_clause(clause));
        let (mut search, mut filter, mut found) = (projected(&cnf, VARIABLES), Hidden(hidden, None), Vec::new());
        loop {
            match search.step(&mut filter, &Cancel::new()) {
                Step::Solution => found.push(Vec::from_iter((0..VARIABLES).map(|var| search.assignment().is_true(Var::new(var))))),
                Step::Exhausted => break,
                _ => {}
            }
        }
        prop_assert_eq!(found, truth_table(&both, VARIABLES));
    }

    #[test]
    fn probing_keeps_the_values_of_inputs_and_kept_variables(cnf in formula(VARIABLES, 2..4, 0..30), inputs in 0..6_usize) {
        let probed = cnf.probed(inputs, &Vec::from_iter((inputs..6).map(Var::new)), &Cancel::new()).unwrap();
        prop_assert_eq!(truth_table(&probed, 6), truth_table(&cnf, 6));
    }

    #[test]
    fn a_draw_grants_the_earliest_wishes(cnf in formula(VARIABLES, 2..5, 0..50), order in Just(Vec::from_iter(0..VARIABLES)).prop_shuffle(), values: [bool; VARIABLES]) {
        let wishes: Vec<Lit> = order.iter().map(|&var| Var::new(var).with_value(values[var])).collect();
        let denied = |row: &Vec<bool>| Vec::from_iter(order.iter().map(|&var| row[var] != values[var]));
        let mut search = projected(&cnf, VARIABLES);
        let is_found = search.draw(&[], &wishes, u32::MAX) == Outcome::Satisfiable;
        let drawn = is_found.then(|| Vec::from_iter((0..VARIABLES).map(|var| search.assignment().is_true(Var::new(var)))));
        prop_assert_eq!(drawn, truth_table(&cnf, VARIABLES).into_iter().min_by_key(denied));
    }

    #[test]
    fn shrinking_ends_at_a_minimal_solution_with_the_fewest_things(cnf in formula(VARIABLES, 2..5, 0..40), things in things()) {
        let (rows, mut solver, cancel) = (truth_table(&cnf, VARIABLES), Cadical::from(&cnf), Cancel::new());
        prop_assume!(solver.solve(&[], &cancel) == Outcome::Satisfiable);
        let mut shrinker = Shrinker::new(solver, VARIABLES, &cancel);
        prop_assert!(shrinker.fewest(&things, 1000) && shrinker.minimal(&Vec::from_iter((0..VARIABLES).map(Var::new)), 1000));
        let values = shrinker.values();
        prop_assert_eq!(Some(count(values, &things)), rows.iter().map(|row| count(row, &things)).min());
        let within: Vec<_> = rows.iter().filter(|row| row.iter().zip(values).all(|(own, other)| own <= other)).collect();
        prop_assert_eq!(within, [values]);
    }
}

/// Without the note, twenty pigeons would outlast the machine.
#[test]
fn a_noted_function_is_counted() {
    for (pigeons, holes, solutions) in [(20, 19, 0), (7, 7, 5040)] {
        let var = |pigeon: usize, hole: usize| Var::new(pigeon * holes + hole);
        let mut cnf = Cnf::new(pigeons * holes);
        for (a, b) in (0..pigeons * holes).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if a / holes == b / holes || a % holes == b % holes {
                cnf.add_clause(&[a, b].map(|index| Var::new(index).negative()));
            }
        }
        let rows: Vec<Vec<_>> =
            (0..pigeons).map(|pigeon| (0..holes).map(|hole| (hole, var(pigeon, hole))).collect()).collect();
        rows.iter()
            .for_each(|row| cnf.add_clause(&Vec::from_iter(row.iter().map(|(_, var)| var.positive()))));
        cnf.note_function(rows);
        let mut search = projected(&cnf, pigeons * holes);
        assert_eq!(search.any_solution(&Cancel::new()).unwrap().is_some(), solutions > 0);
        search.restart(&[]);
        assert_eq!(rest(&mut search, 0).len(), solutions);
    }
}
