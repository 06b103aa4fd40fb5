//! How many tuples an expression can hold, judged by declarations and scopes alone.
//!
//! It serves a warning, so where it cannot tell, as with `univ` and `iden`, it takes a relation to be empty.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::ast::{Bound, ExprKind, Multiplicity, SetOp, Term, TermId, Var, with_stack};
use crate::bounds::Scopes;
use crate::{Enumerator, Expr, Relational, Sig};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Atoms {
    Of(Sig),
    Ints,
    Indices,
    Strings,
}

/// The kinds of atoms in a column, and the most that differ.
type Column = (BTreeSet<Atoms>, u64);

#[derive(Clone)]
struct Shape {
    columns: Vec<Column>,
    /// `fans[k]` is the most tuples that agree in their first `k` columns. The last is 1.
    fans: Vec<u64>,
}

pub(super) struct Estimator<'a> {
    scopes: &'a Scopes,
    variables: HashMap<Var, Bound>,
    known: HashMap<TermId, Shape>,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(enumerator: &'a Enumerator) -> Self {
        let (model, command) = (enumerator.model(), enumerator.command());
        let decls = Term::descendants(model.terms().chain(command.terms())).flat_map(Term::decls);
        let declared = decls.chain(&command.parameters).map(|decl| (decl.var, decl.bound.clone()));
        let owners = model.fields().map(|field| (model[field].this, model[field].owner.one_of()));
        Self {
            scopes: enumerator.scopes(),
            variables: declared.chain(owners).collect(),
            known: HashMap::new(),
        }
    }

    /// The expression must be a sub-term of the enumerator's model or command.
    pub(super) fn tuples(&mut self, expr: &Expr) -> u64 {
        self.shape(expr).fans[0]
    }

    /// The tuples that a variable ranges over, if it takes one at a time.
    pub(super) fn domain(&self, var: Var) -> Option<Expr> {
        let Bound::Of(Multiplicity::One, expr) = self.variables.get(&var)? else { return None };
        Some(expr.clone())
    }

    fn shape(&mut self, expr: &Expr) -> Shape {
        if let Some(shape) = self.known.get(&expr.term().id()) {
            return shape.clone();
        }
        // A variable that is declared twice may occur in its own bound.
        self.known.insert(expr.term().id(), Shape::empty(expr.arity()));
        let shape = with_stack(|| self.derive(expr)).unwrap_or_else(|| Shape::empty(expr.arity()));
        let shape = self.capped(shape);
        self.known.insert(expr.term().id(), shape.clone());
        shape
    }

    fn derive(&mut self, expr: &Expr) -> Option<Shape> {
        let model = self.scopes.model();
        Some(match expr.kind() {
            ExprKind::Sig(sig) => self.sig(*sig),
            ExprKind::Field(field) => self.sig(model[*field].owner).each(self.bound(&model[*field].bound)),
            ExprKind::Var(var) => self.bound(&self.variables.get(var)?.clone()),
            ExprKind::Ints => Shape::set(Atoms::Ints),
            ExprKind::SeqIndices => Shape::set(Atoms::Indices),
            ExprKind::Strings => Shape::set(Atoms::Strings),
            ExprKind::Int(_) => Shape::set(Atoms::Ints).limited(Multiplicity::One),
            ExprKind::String(_) => Shape::set(Atoms::Strings).limited(Multiplicity::One),
            ExprKind::Transpose(inner) => {
                let Shape { columns, fans } = self.shape(inner);
                Shape { columns: columns.into_iter().rev().collect(), fans: vec![fans[0], fans[0], 1] }
            }
            ExprKind::Closure(inner) => Shape { fans: vec![u64::MAX, u64::MAX, 1], ..self.shape(inner) },
            ExprKind::Union(parts) => {
                parts.iter().map(|part| self.shape(part)).reduce(|a, b| a.merge(b, u64::saturating_add))?
            }
            ExprKind::If(_, a, b) => self.shape(a).merge(self.shape(b), u64::max),
            ExprKind::Comprehension(decls, _) => {
                decls.iter().map(|decl| self.shape(decl.bound.expr())).reduce(Shape::each)?
            }
            ExprKind::Binary(op, left, right) => Shape::apply(*op, self.shape(left), self.shape(right))?,
            _ => return None,
        })
    }

    fn sig(&mut self, sig: Sig) -> Shape {
        let decl = &self.scopes.model()[sig];
        let shape = decl.superset().map_or(Shape::set(Atoms::Of(sig)), |parents| self.shape(parents));
        self.capped(shape.limited(decl.multiplicity))
    }

    fn bound(&mut self, bound: &Bound) -> Shape {
        match bound {
            Bound::Of(multiplicity, expr) => self.shape(expr).limited(*multiplicity),
            Bound::Exactly(expr) => self.shape(expr),
            Bound::Arrow(arrow) => with_stack(|| {
                let (left, right) = (self.bound(&arrow.left), self.bound(&arrow.right));
                let most =
                    left.clone().limited(arrow.left_multiplicity).fans[0].saturating_mul(right.fans[0]);
                left.product(right.limited(arrow.right_multiplicity)).at_most(most)
            }),
        }
    }

    /// No fan is wider than the columns that it leaves open allow.
    fn capped(&self, mut shape: Shape) -> Shape {
        shape.fans[shape.columns.len()] = 1;
        let tuples = shape.fans[0];
        for (index, (kinds, most)) in shape.columns.iter_mut().enumerate().rev() {
            *most = self.atoms(kinds).min(*most).min(tuples);
            shape.fans[index] = shape.fans[index].min(most.saturating_mul(shape.fans[index + 1]));
        }
        shape
    }

    fn atoms(&self, column: &BTreeSet<Atoms>) -> u64 {
        let model = self.scopes.model();
        let size = |atoms: Atoms| match atoms {
            Atoms::Of(sig) => self.scopes.of(sig).map_or(0, |scope| scope.atoms.into()),
            Atoms::Ints => 1 << self.scopes.bit_width(),
            Atoms::Indices => self.scopes.sequence_length().into(),
            Atoms::Strings => self.scopes.strings().len() as u64,
        };
        let mut by_root: BTreeMap<Atoms, u64> = BTreeMap::new();
        for &atoms in column {
            let root = match atoms {
                Atoms::Of(sig) if model.lineage(sig).skip(1).any(|up| column.contains(&Atoms::Of(up))) => {
                    continue;
                }
                Atoms::Of(sig) => Atoms::Of(model.lineage(sig).last().unwrap_or(sig)),
                Atoms::Indices => Atoms::Ints,
                other => other,
            };
            *by_root.entry(root).or_default() += size(atoms);
        }
        by_root.into_iter().map(|(root, sum)| sum.min(size(root))).sum()
    }
}

impl Shape {
    fn empty(arity: u32) -> Self {
        Self { columns: vec![Column::default(); arity as usize], fans: vec![0; arity as usize + 1] }
    }

    fn set(atoms: Atoms) -> Self {
        Self { columns: vec![([atoms].into(), u64::MAX)], fans: vec![u64::MAX, 1] }
    }

    fn at_most(mut self, tuples: u64) -> Self {
        self.fans.iter_mut().for_each(|fan| *fan = tuples.min(*fan));
        self
    }

    fn limited(self, multiplicity: Multiplicity) -> Self {
        if matches!(multiplicity, Multiplicity::One | Multiplicity::Lone) { self.at_most(1) } else { self }
    }

    fn merge(mut self, other: Self, fan: fn(u64, u64) -> u64) -> Self {
        for (mine, theirs) in self.columns.iter_mut().zip(other.columns) {
            mine.0.extend(theirs.0);
            mine.1 = mine.1.saturating_add(theirs.1);
        }
        self.fans.iter_mut().zip(other.fans).for_each(|(mine, theirs)| *mine = fan(*mine, theirs));
        self
    }

    /// A product in which each tuple may have another right side.
    fn each(self, mut right: Self) -> Self {
        right.columns.iter_mut().for_each(|column| column.1 = u64::MAX);
        self.product(right)
    }

    fn product(mut self, right: Self) -> Self {
        let last = self.fans.pop().unwrap_or(1);
        self.fans.iter_mut().for_each(|fan| *fan = fan.saturating_mul(right.fans[0]));
        self.fans.extend(right.fans.iter().map(|fan| fan.saturating_mul(last)));
        self.columns.extend(right.columns);
        self
    }

    fn apply(op: SetOp, mut left: Self, mut right: Self) -> Option<Self> {
        Some(match op {
            SetOp::Difference | SetOp::Range => left,
            SetOp::Domain => right.clone().at_most(left.fans[0].saturating_mul(right.fans[1])),
            SetOp::Intersection => std::cmp::min_by_key(left, right, |shape| shape.fans[0]),
            SetOp::Override => left.merge(right, u64::max),
            SetOp::Product => left.product(right),
            SetOp::Join => {
                // Without the joined columns, this is a product.
                left.columns.pop();
                left.fans.pop();
                right.columns.remove(0);
                right.fans.remove(0);
                left.product(right)
            }
            _ => return None,
        })
    }
}
