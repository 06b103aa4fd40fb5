//! The tuples that an expression could hold.
//!
//! **Invariant.** The result contains the expression's value in every state within the bounds, and every
//! renaming that keeps the bounds keeps the result.

use std::rc::Rc;

use reach_ast::{Expr, ExprKind, SetOp, TermId, Var, with_stack};
use rustc_hash::FxHashMap;

use crate::{Atom, Bounds, BoundsError, BoundsErrorKind, MAX_TUPLES, Tuple, TupleSet};

fn this_expression() -> String {
    "this expression".into()
}

impl Bounds {
    /// The tuples that an expression could hold, given the tuples that each of its free variables could.
    pub fn upper_of(&self, expr: &Expr, vars: &[(Var, &TupleSet)]) -> Result<TupleSet, BoundsError> {
        self.approximate(expr, vars, false)
    }

    /// With `by_type`, a constant stands for every tuple of its type.
    pub(crate) fn approximate(
        &self,
        expr: &Expr,
        vars: &[(Var, &TupleSet)],
        by_type: bool,
    ) -> Result<TupleSet, BoundsError> {
        self.model().check_term(expr.term(), expr.term().free_vars())?;
        let vars = vars.iter().filter(|(var, _)| expr.term().free_vars().contains(var));
        let vars = vars.map(|&(var, upper)| (var, Rc::new(upper.clone()))).collect();
        let upper = Approximation { bounds: self, by_type, vars, cache: FxHashMap::default() }.of(expr)?;
        Ok(Rc::unwrap_or_clone(upper))
    }

    /// The value of an expression that is the same in every instance, such as `Int`, a string or a named atom.
    pub fn constant(&self, expr: &Expr) -> Option<TupleSet> {
        let universe = self.universe();
        Some(match expr.kind() {
            ExprKind::None => TupleSet::empty(1),
            ExprKind::Ints => TupleSet::of_atoms(universe.ints()),
            ExprKind::Strings => TupleSet::of_atoms(universe.strings()),
            ExprKind::String(text) => TupleSet::of_atoms(universe.string(text)),
            ExprKind::Atom(name) => TupleSet::of_atoms([*self.placed.cited.get(name)?]),
            ExprKind::SeqIndices => TupleSet::of_atoms(
                (0..self.scopes().sequence_length()).filter_map(|index| universe.int(index.into())),
            ),
            ExprKind::Successor => {
                let pairs = universe.ints().zip(universe.ints().skip(1));
                TupleSet::new(2, pairs.map(|(a, b)| universe.packing().pack([a, b])))
            }
            _ => return None,
        })
    }

    /// Checks that a relation with so many columns and tuples is within the limits.
    pub fn check_size(
        &self,
        arity: u32,
        tuples: usize,
        what: impl Fn() -> String,
    ) -> Result<(), BoundsErrorKind> {
        let most = self.universe().packing().max_arity();
        if tuples > MAX_TUPLES {
            Err(BoundsErrorKind::TupleLimit(what()))
        } else if arity > most {
            Err(BoundsErrorKind::ArityLimit { what: what(), arity, most })
        } else {
            Ok(())
        }
    }

    pub(crate) fn product(
        &self,
        left: &TupleSet,
        right: &TupleSet,
        what: impl Fn() -> String,
    ) -> Result<TupleSet, BoundsErrorKind> {
        let (arity, packing) = (left.arity() + right.arity(), self.universe().packing());
        self.check_size(arity, left.len().saturating_mul(right.len()), what)?;
        Ok(TupleSet::new(
            arity,
            left.iter().flat_map(|a| right.iter().map(move |b| packing.concat(a, b, right.arity()))),
        ))
    }
}

struct Approximation<'a> {
    bounds: &'a Bounds,
    by_type: bool,
    vars: Vec<(Var, Rc<TupleSet>)>,
    /// For terms whose free variables are not being redeclared.
    cache: FxHashMap<TermId, Rc<TupleSet>>,
}

impl Approximation<'_> {
    fn of(&mut self, expr: &Expr) -> Result<Rc<TupleSet>, BoundsError> {
        if let Some(known) = self.cache.get(&expr.term().id()) {
            return Ok(known.clone());
        }
        let upper = Rc::new(with_stack(|| self.compute(expr))?);
        self.bounds
            .check_size(expr.arity(), upper.len(), this_expression)
            .map_err(|kind| kind.at(expr.span()))?;
        if expr.term().is_shared() {
            self.cache.insert(expr.term().id(), upper.clone());
        }
        Ok(upper)
    }

    fn compute(&mut self, expr: &Expr) -> Result<TupleSet, BoundsError> {
        let (bounds, packing) = (self.bounds, self.bounds.universe().packing());
        let atoms = (0..bounds.universe().atom_count()).map(Atom::new);
        let product =
            |a: &TupleSet, b: &TupleSet| bounds.product(a, b, this_expression).map_err(|e| e.at(expr.span()));
        let anything = || {
            (1..expr.arity()).try_fold(TupleSet::of_atoms(atoms.clone()), |all, _| {
                product(&all, &TupleSet::of_atoms(atoms.clone()))
            })
        };
        Ok(match expr.kind() {
            ExprKind::Sig(sig) => bounds.sig(*sig).upper.clone(),
            ExprKind::Field(field) => bounds.field(*field).upper.clone(),
            ExprKind::Var(var) => match self.vars.iter().rfind(|(bound, _)| bound == var) {
                Some((_, upper)) => TupleSet::clone(upper),
                None => anything()?,
            },
            ExprKind::Iden if self.by_type => anything()?,
            ExprKind::String(_) if self.by_type => TupleSet::of_atoms(bounds.universe().strings()),
            ExprKind::Successor if self.by_type => {
                let ints = TupleSet::of_atoms(bounds.universe().ints());
                product(&ints, &ints)?
            }
            ExprKind::Iden => TupleSet::new(2, atoms.clone().map(|atom| packing.pack([atom, atom]))),
            ExprKind::Int(_) => TupleSet::of_atoms(bounds.universe().ints()),
            ExprKind::Transpose(a) => {
                TupleSet::new(2, self.of(a)?.iter().map(|t| packing.pack(packing.atoms(t, 2).rev())))
            }
            ExprKind::Closure(a) => {
                let pairs = self.of(a)?;
                let (from, to): (Vec<Tuple>, Vec<Tuple>) =
                    pairs.iter().map(|pair| packing.split(pair, 1)).unzip();
                product(&TupleSet::new(1, from), &TupleSet::new(1, to))?
            }
            ExprKind::Union(parts) => {
                let empty = TupleSet::empty(expr.arity());
                parts.iter().try_fold(empty, |all, part| self.of(part).map(|part| all.union(&part)))?
            }
            ExprKind::If(_, a, b) => self.of(a)?.union(&*self.of(b)?),
            ExprKind::Binary(SetOp::Difference, a, _) | ExprKind::Prime(a) => {
                Rc::unwrap_or_clone(self.of(a)?)
            }
            ExprKind::Binary(op, a, b) => {
                let (a, b) = (self.of(a)?, self.of(b)?);
                match op {
                    SetOp::Intersection => a.filter(|tuple| b.contains(tuple)),
                    SetOp::Override => a.union(&b),
                    SetOp::Domain => b.filter(|tuple| a.contains(packing.split(tuple, b.arity() - 1).0)),
                    SetOp::Range => a.filter(|tuple| b.contains(packing.last(tuple).into())),
                    SetOp::Product => product(&a, &b)?,
                    SetOp::Join => self.join(&a, &b).map_err(|kind| kind.at(expr.span()))?,
                    _ => anything()?,
                }
            }
            ExprKind::Comprehension(decls, _) => {
                let (outer, mut all) = (self.vars.len(), TupleSet::new(0, [Tuple::EMPTY]));
                let cache = std::mem::take(&mut self.cache);
                for decl in decls {
                    let domain = self.of(decl.bound.expr())?;
                    all = product(&all, &domain)?;
                    self.vars.push((decl.var, domain));
                    self.cache.clear();
                }
                self.vars.truncate(outer);
                self.cache = cache;
                all
            }
            _ => bounds.constant(expr).map_or_else(anything, Ok)?,
        })
    }

    fn join(&self, left: &TupleSet, right: &TupleSet) -> Result<TupleSet, BoundsErrorKind> {
        let (packing, tail_arity) = (self.bounds.universe().packing(), right.arity() - 1);
        let arity = left.arity() - 1 + tail_arity;
        let (mut joined, mut tails) = (Vec::new(), Vec::new());
        for row in left.as_slice().chunk_by(|&a, &b| packing.split(a, 1).0 == packing.split(b, 1).0) {
            tails.extend(row.iter().flat_map(|&tuple| right.after(packing.last(tuple).into(), packing)));
            let head = packing.split(row[0], 1).0;
            let distinct = TupleSet::new(tail_arity, tails.drain(..));
            joined.extend(distinct.iter().map(|tail| packing.concat(head, tail, tail_arity)));
            self.bounds.check_size(arity, joined.len(), this_expression)?;
        }
        Ok(TupleSet::new(arity, joined))
    }
}
