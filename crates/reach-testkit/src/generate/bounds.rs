//! Bounds, each with an upper estimate of how many values lie within it.

use reach_ast::{Bound, Expr, Multiplicity, Relational};

use super::{Column, Domain, Generator};

/// The evaluator tries every subset of an arrow's product, so that may have only this many tuples.
const MOST_ARROW_TUPLES: usize = 9;

pub(super) struct Drawn {
    pub(super) bound: Bound,
    pub(super) columns: Vec<Column>,
    pub(super) most_tuples: usize,
    pub(super) values: f64,
}

pub(super) fn subsets(multiplicity: Multiplicity, tuples: usize) -> f64 {
    match multiplicity {
        Multiplicity::One => tuples as f64,
        Multiplicity::Lone => tuples as f64 + 1.0,
        Multiplicity::Set | Multiplicity::Some => (tuples as f64).exp2(),
    }
}

impl Drawn {
    fn of(multiplicity: Multiplicity, expr: Expr, columns: Vec<Column>, most_tuples: usize) -> Self {
        Self {
            bound: Bound::Of(multiplicity, expr),
            columns,
            most_tuples,
            values: subsets(multiplicity, most_tuples),
        }
    }

    fn arrow(left: Self, m: Multiplicity, n: Multiplicity, right: Self) -> Self {
        let forwards = subsets(n, right.most_tuples).min(right.values).powi(left.most_tuples as i32);
        let backwards = subsets(m, left.most_tuples).min(left.values).powi(right.most_tuples as i32);
        let most_tuples = left.most_tuples * right.most_tuples;
        Self {
            bound: Bound::arrow(left.bound, m, n, right.bound),
            columns: [left.columns, right.columns].concat(),
            most_tuples,
            values: if most_tuples > MOST_ARROW_TUPLES { f64::INFINITY } else { forwards.min(backwards) },
        }
    }
}

impl Generator {
    /// Mostly a signature, and at times a set that is built in.
    pub(super) fn domain(&mut self) -> Domain {
        if self.dice.one_in(3) {
            let domain = self.dice.pick(&self.domains);
            if domain.most_atoms > 0 {
                return domain;
            }
        }
        self.domains[self.dice.pick(&self.owners).1].clone()
    }

    pub(super) fn most_atoms(&self, column: Column) -> usize {
        let alike = self.domains.iter().filter(|domain| domain.column == column);
        alike.map(|domain| domain.most_atoms).max().unwrap_or(0)
    }

    /// A set with a multiplicity. At times it depends on fields and variables.
    pub(super) fn unary_bound(&mut self, multiplicity: Multiplicity) -> Drawn {
        let Domain { expr, column, most_atoms } = self.domain();
        let (expr, most_atoms) = match self.dice.below(7) {
            0..5 => (expr, most_atoms),
            5 => (expr.difference(self.relation(&[column], 1)), most_atoms),
            _ => (self.relation(&[column], 2), self.most_atoms(column)),
        };
        Drawn::of(multiplicity, expr, vec![column], most_atoms)
    }

    /// The bound of a field, a parameter or a variable.
    pub(super) fn declared_bound(&mut self) -> Drawn {
        let multiplicity = self.dice.multiplicity();
        match self.dice.below(12) {
            0..8 => self.unary_bound(multiplicity),
            8 => {
                let [a, b] = [self.domain(), self.domain()];
                Drawn::of(
                    multiplicity,
                    a.expr.product(b.expr),
                    vec![a.column, b.column],
                    a.most_atoms * b.most_atoms,
                )
            }
            9 => {
                let element = self.unary_bound(Multiplicity::Set);
                let bound = Bound::sequence(element.bound.clone());
                let length = self.domains.iter().filter(|domain| domain.column == Column::Int).nth(1);
                let length = length.map_or(0, |domain| domain.most_atoms);
                let indices = Drawn::of(Multiplicity::Set, Expr::seq_indices(), vec![Column::Int], length);
                Drawn { bound, ..Drawn::arrow(indices, Multiplicity::Set, Multiplicity::Lone, element) }
            }
            _ => self.arrow_bound(true),
        }
    }

    fn arrow_bound(&mut self, may_nest: bool) -> Drawn {
        let [left, right] = [(); 2].map(|()| {
            if may_nest && self.dice.one_in(6) {
                self.arrow_bound(false)
            } else {
                self.unary_bound(Multiplicity::Set)
            }
        });
        let m = if self.dice.one_in(2) { self.dice.multiplicity() } else { Multiplicity::Set };
        Drawn::arrow(left, m, self.dice.multiplicity(), right)
    }

    pub(super) fn defined_bound(&mut self) -> Drawn {
        let columns = self.columns();
        let most_tuples = columns.iter().map(|&column| self.most_atoms(column)).product();
        Drawn { bound: Bound::Exactly(self.relation(&columns, 2)), columns, most_tuples, values: 1.0 }
    }

    /// A bound to test a relation against, which may have any number of values.
    pub(super) fn bound_on(&mut self, columns: &[Column], depth: usize) -> Bound {
        match self.dice.below(8) {
            0..3 => self.relation(columns, depth).set_of(),
            3 => Bound::Exactly(self.relation(columns, depth)),
            4..7 if columns.len() > 1 => self.arrow_on(columns),
            _ => Bound::Of(self.dice.multiplicity(), self.relation(columns, depth)),
        }
    }

    fn arrow_on(&mut self, columns: &[Column]) -> Bound {
        if columns.len() == 1 {
            return self.relation(columns, 1).set_of();
        }
        if columns[0] == Column::Int && self.dice.one_in(2) {
            return Bound::sequence(self.arrow_on(&columns[1..]));
        }
        let (left, right) = columns.split_at(1 + self.dice.below(columns.len() - 1));
        let (m, n) = (self.dice.multiplicity(), self.dice.multiplicity());
        Bound::arrow(self.arrow_on(left), m, n, self.arrow_on(right))
    }
}
