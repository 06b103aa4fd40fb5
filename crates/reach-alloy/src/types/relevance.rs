//! The part of each operand's type that can contribute to the relevant part of a result.
//!
//! This is what tells the meanings of an overloaded name apart. Where no part contributes, the rules fall back
//! on the rows of a fitting length, so that a name can still be resolved by its arity.

use super::{Algebra, Row, Type, is_empty};
use crate::ids::SigId;

type Sides = (Type, Type);

impl Algebra<'_> {
    /// Splits each tuple that is both made by a pair of rows and relevant. `None` if there is no such tuple.
    fn contributions(
        self,
        (a, b): (&Type, &Type),
        relevant: &Type,
        combine: impl Fn(&Row, &Row) -> Option<Row>,
        split: impl Fn(&Row, &Row, Row) -> (Row, Row),
    ) -> Option<Sides> {
        let mut sides = Sides::default();
        self.each_pair(a, b, |a, b| {
            let Some(made) = combine(a, b).filter(|made| !is_empty(made)) else { return };
            if !self.spend(relevant.rows.len() * (4 + made.len())) {
                return;
            }
            let wanted = relevant.rows.iter().filter_map(|row| self.meet_rows(row, &made));
            for (left, right) in wanted.filter(|row| !is_empty(row)).map(|row| split(a, b, row)) {
                self.add(&mut sides.0, left);
                self.add(&mut sides.1, right);
            }
        });
        sides.0.is_relation().then_some(sides)
    }

    /// The rows that are in a pair that passes a test. `None` if no pair does.
    fn pairs_where(self, a: &Type, b: &Type, fits: impl Fn(&Row, &Row) -> bool) -> Option<Sides> {
        let mut sides = Sides::default();
        self.each_pair(a, b, |a, b| {
            if fits(a, b) {
                self.add(&mut sides.0, a.clone());
                self.add(&mut sides.1, b.clone());
            }
        });
        sides.0.is_relation().then_some(sides)
    }

    pub(crate) fn relevant_to_join(self, a: &Type, b: &Type, relevant: &Type) -> Sides {
        let middle = |a: &Row, b: &Row| self.hierarchy.meet(a[a.len() - 1], b[0]);
        let fits = |a: &Row, b: &Row| relevant.has_arity(a.len() + b.len() - 2);
        let split = |a: &Row, b: &Row, mut row: Row| {
            row.insert(a.len() - 1, middle(a, b));
            (row[..a.len()].into(), row[a.len() - 1..].into())
        };
        self.contributions((a, b), relevant, |a, b| self.join_rows(a, b), split)
            .or_else(|| self.pairs_where(a, b, |a, b| fits(a, b) && middle(a, b) != SigId::NONE))
            .or_else(|| self.pairs_where(a, b, fits))
            .unwrap_or_default()
    }

    pub(crate) fn relevant_to_product(self, a: &Type, b: &Type, relevant: &Type) -> Sides {
        let split = |a: &Row, _: &Row, row: Row| (row[..a.len()].into(), row[a.len()..].into());
        self.contributions((a, b), relevant, |a, b| Some(Self::multiply_rows(a, b)), split)
            .unwrap_or_else(|| (a.clone(), b.clone()))
    }

    pub(crate) fn relevant_to_domain(self, set: &Type, relation: &Type, relevant: &Type) -> Sides {
        let split = |_: &Row, _: &Row, row: Row| (row[..1].into(), row);
        self.contributions((set, relation), relevant, |set, row| self.restrict_row(row, 0, set), split)
            .unwrap_or_else(|| (set.with_arity(1), relation.with_arity_of(relevant)))
    }

    pub(crate) fn relevant_to_range(self, relation: &Type, set: &Type, relevant: &Type) -> Sides {
        let combine = |row: &Row, set: &Row| self.restrict_row(row, row.len() - 1, set);
        let split = |_: &Row, _: &Row, row: Row| (row.clone(), row[row.len() - 1..].into());
        self.contributions((relation, set), relevant, combine, split)
            .unwrap_or_else(|| (relation.with_arity_of(relevant), set.with_arity(1)))
    }

    /// The pairs that lie on a path from the start of a relevant pair to its end.
    pub(crate) fn relevant_to_closure(self, relation: &Type, relevant: &Type) -> Type {
        let (steps, wanted) = (relation.with_arity(2), relevant.with_arity(2));
        let mut sigs: Vec<SigId> = steps.rows.iter().chain(&wanted.rows).flatten().copied().collect();
        sigs.sort_unstable();
        sigs.dedup();
        let (backwards, mut result) = (steps.transpose(), Type::default());
        for pair in &wanted.rows {
            let (after, before) =
                (self.reach(pair[0], &steps, &sigs), self.reach(pair[1], &backwards, &sigs));
            for step in steps.rows.iter().filter(|step| after.contains(&step[0]) && before.contains(&step[1]))
            {
                self.add(&mut result, step.clone());
            }
        }
        result
    }

    /// The signatures that steps, and moves between overlapping signatures, lead to.
    fn reach(self, start: SigId, steps: &Type, sigs: &[SigId]) -> Vec<SigId> {
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&from) = reached.get(next).filter(|_| self.spend(sigs.len() + steps.rows.len())) {
            let stepped = steps.rows.iter().filter(|step| step[0] == from).map(|step| step[1]);
            for sig in stepped.chain(sigs.iter().copied().filter(|&sig| self.hierarchy.overlap(from, sig))) {
                if self.spend(reached.len()) && !reached.contains(&sig) {
                    reached.push(sig);
                }
            }
            next += 1;
        }
        reached
    }
}
