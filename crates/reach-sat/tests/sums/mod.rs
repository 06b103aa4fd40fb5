//! The minimizer, and the clauses that it leaves, against truth tables.

use proptest::prelude::*;
use reach_sat::{Backend, Cancel, ClauseSink, Efforts, Lit, Minimizer, Outcome, Search, Solver, Sum, Var};

use super::{VARIABLES, formula, rest, seeded, truth_table};

type Terms = Vec<(Lit, i64)>;

fn terms() -> impl Strategy<Value = Terms> {
    prop::sample::select(&[1_i64, 3, 20, 10_000, 1 << 56][..]).prop_flat_map(|most| {
        let term = |(var, value, weight)| (Var::new(var).with_value(value), weight);
        prop::collection::vec((0..VARIABLES, any::<bool>(), -most..=most).prop_map(term), 0..24)
    })
}

fn value(terms: &Terms, row: &[bool]) -> i64 {
    terms.iter().filter(|(lit, _)| row[lit.var().index()] == lit.is_positive()).map(|term| term.1).sum()
}

/// Without a glance, every bound is in binary.
fn efforts() -> impl Strategy<Value = Efforts> {
    prop::sample::select(vec![Efforts::default(), Efforts::uniform(1), Efforts::uniform(0)])
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_least_sum_is_found(cnf in formula(VARIABLES, 2..5, 0..30), terms in terms(), efforts in efforts()) {
        let (sum, cancel) = (Sum::new(0, terms.clone()).unwrap(), Cancel::new());
        let least = truth_table(&cnf, VARIABLES).iter().map(|row| value(&terms, row)).min();
        let mut solver = Backend::default().load(&cnf, &cancel).unwrap();
        prop_assume!(solver.solve(&[], &cancel) == Outcome::Satisfiable);
        let mut shown = vec![value(&terms, &solver.values(VARIABLES))];
        let mut minimizer = Minimizer::new(&sum, shown[0], efforts, &cancel);
        while !minimizer.advance(&mut solver, |found| shown.push(value(&terms, &found.values(VARIABLES)))) {
            prop_assert!(Some(minimizer.lower()) <= least);
        }
        prop_assert!(shown.is_sorted_by(|a, b| a > b));
        prop_assert_eq!((shown.pop(), Some(minimizer.lower())), (least, least));
    }

    #[test]
    fn a_limit_leaves_the_solutions_within_it(
        mut cnf in formula(VARIABLES, 2..5, 0..30),
        terms in terms(),
        efforts in efforts(),
        (row, slack) in (prop::collection::vec(any::<bool>(), VARIABLES), -1..=1_i64),
        conflicts in prop::sample::select(&[0, 3, 10, 1000][..]),
    ) {
        let (most, cancel) = (value(&terms, &row) + slack, Cancel::new());
        let mut expected = truth_table(&cnf, VARIABLES);
        expected.retain(|row| value(&terms, row) <= most);
        let mut solver = Backend::default().load(&cnf, &cancel).unwrap();
        let mut minimizer = Minimizer::new(&Sum::new(0, terms).unwrap(), most, efforts, &cancel);
        minimizer.raise(&mut solver, conflicts);
        minimizer.finish(&mut solver).clauses().for_each(|clause| cnf.add_clause(clause));
        prop_assert_eq!(rest(&mut Search::new(&cnf, &[], VARIABLES), VARIABLES), expected);
    }
}

#[test]
fn a_sum_must_fit_62_bits() {
    let lit = Var::new(0).positive();
    assert!(Sum::new(1 << 61, [(lit, 1 - (1 << 61))]).is_some());
    assert_eq!(Sum::new(1 << 61, [(lit, -1 << 61)]), None);
    assert_eq!(Sum::new(i64::MIN, []), None);
}
