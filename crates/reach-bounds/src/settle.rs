//! What the facts settle about the fields, read off before any field has bounds.
//!
//! A fact counts if it compares a field, perhaps joined with some atoms, to an expression without fields, as in
//! `Paris.roads = Lyon + Lille`, `no Root.parent` and `all s: Sealed | s.state in Open + Shut`.
//!
//! **Invariant.** Every scenario lies within the result, and every renaming that keeps the signatures' bounds keeps
//! the result. The facts stay in the formula, so whatever is not understood here is only left open.
//!
//! Saved positions depend on the variables that are left, so to settle more needs a new stage key.

use std::rc::Rc;

use reach_ast::{
    Cardinality, Decl, Expr, ExprKind, Field, Formula, FormulaKind, IntKind, Quantifier, SetOp, TermId, Var,
    with_stack,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Bounds, Packing, Tuple, TupleRange, TupleSet};

/// The most values that the quantifiers around one fact may take together.
const MOST_BINDINGS: usize = 1 << 16;

/// What is known of one field.
#[derive(Debug, Default)]
pub(crate) struct Settled {
    /// By the number of first columns and their atoms: all that may follow them.
    caps: FxHashMap<(u32, Tuple), TupleSet>,
    /// Tuples that it holds.
    pub(crate) held: Vec<Tuple>,
}

impl Settled {
    /// Adds that a field whose first column is among `owners` holds no other tuples than these.
    pub(crate) fn limit(&mut self, tuples: &TupleSet, owners: &TupleSet, packing: Packing) {
        rows(tuples, owners, packing).for_each(|(key, row)| self.narrow(key, row));
    }

    fn narrow(&mut self, key: (u32, Tuple), cap: TupleSet) {
        self.caps.entry(key).and_modify(|old| *old = old.filter(|tuple| cap.contains(tuple))).or_insert(cap);
    }

    /// All that may follow these first columns, if the facts say.
    pub(crate) fn cap(&self, columns: u32, head: Tuple) -> Option<&TupleSet> {
        self.caps.get(&(columns, head))
    }
}

/// `c.(b.(a.field))` is in `at_most` and holds `at_least`.
#[derive(Clone)]
struct Claim<'a> {
    field: Field,
    /// `a`, `b` and `c`.
    keys: Vec<&'a Expr>,
    at_most: Option<&'a Expr>,
    at_least: Option<&'a Expr>,
}

/// By field. The bounds must have their signatures.
pub(crate) fn settle(bounds: &Bounds, facts: &[Formula]) -> FxHashMap<Field, Settled> {
    let (mut settled, mut seen) = (FxHashMap::<Field, Settled>::default(), FxHashSet::default());
    let mut pending: Vec<(&Formula, Rc<[&Decl]>)> = facts.iter().map(|fact| (fact, Rc::default())).collect();
    let nothing = Expr::none();
    while let Some((formula, decls)) = pending.pop() {
        let claims = match formula.kind() {
            _ if !seen.insert(formula.term().id()) => continue,
            FormulaKind::And(parts) => {
                pending.extend(parts.iter().map(|part| (part, decls.clone())));
                continue;
            }
            FormulaKind::Quantified(Quantifier::All, inner, body)
                if inner.iter().all(Decl::is_first_order) =>
            {
                pending.push((body, decls.iter().copied().chain(inner).collect()));
                continue;
            }
            FormulaKind::Equal(a, b) => [(a, Some(b), Some(b)), (b, Some(a), Some(a))].to_vec(),
            FormulaKind::Within(a, b) => [(a, Some(b.expr()), None), (b.expr(), None, Some(a))].to_vec(),
            FormulaKind::Cardinality(Cardinality::No, a) => [(a, Some(&nothing), None)].to_vec(),
            _ => continue,
        };
        for (access, at_most, at_least) in claims {
            let Some((field, keys)) = field_of(access).filter(|&(field, _)| is_free(bounds, field)) else {
                continue;
            };
            let mut reader = Reader { bounds, vars: Vec::new(), cache: FxHashMap::default() };
            let mut found = Findings::default();
            // All or nothing, so that no atom is treated otherwise than its like.
            if reader
                .for_all(&decls, MOST_BINDINGS, &Claim { field, keys, at_most, at_least }, &mut found)
                .is_some()
            {
                let known = settled.entry(field).or_default();
                known.held.extend(found.held);
                found.caps.into_iter().for_each(|(key, cap)| known.narrow(key, cap));
            }
        }
    }
    settled
}

/// A fact speaks only of a mutable field's first state, and an order's fields are fixed in another way.
fn is_free(bounds: &Bounds, field: Field) -> bool {
    let mut ordering = bounds.scopes().orders.iter().filter_map(|order| order.fields);
    !bounds.model()[field].is_variable
        && field.arity() <= bounds.universe().packing().max_arity()
        && ordering.all(|(first, next)| field != first && field != next)
}

/// What follows each owner in some tuples, as caps.
fn rows(
    tuples: &TupleSet,
    owners: &TupleSet,
    packing: Packing,
) -> impl Iterator<Item = ((u32, Tuple), TupleSet)> {
    owners
        .iter()
        .map(move |owner| ((1, owner), TupleSet::new(tuples.arity() - 1, tuples.after(owner, packing))))
}

fn field_of(mut expr: &Expr) -> Option<(Field, Vec<&Expr>)> {
    let mut keys = Vec::new();
    loop {
        match expr.kind() {
            ExprKind::Field(field) => return Some((*field, keys.into_iter().rev().collect())),
            ExprKind::Binary(SetOp::Join, key, rest) if key.arity() == 1 => {
                keys.push(key);
                expr = rest;
            }
            _ => return None,
        }
    }
}

#[derive(Default)]
struct Findings {
    caps: Vec<((u32, Tuple), TupleSet)>,
    held: Vec<Tuple>,
    /// The caps and their tuples.
    size: usize,
}

/// Works out expressions without fields. `None` stands for any other.
struct Reader<'a> {
    bounds: &'a Bounds,
    vars: Vec<(Var, Tuple)>,
    cache: FxHashMap<TermId, TupleRange>,
}

impl Reader<'_> {
    fn for_all(
        &mut self,
        decls: &[&Decl],
        most: usize,
        claim: &Claim<'_>,
        found: &mut Findings,
    ) -> Option<()> {
        self.cache.clear();
        let Some((decl, rest)) = decls.split_first() else { return self.read(claim, found) };
        let certain = self.range(decl.bound.expr())?.lower;
        let most = Some(most / certain.len().max(1)).filter(|&most| most > 0)?;
        certain.iter().try_for_each(|tuple| {
            self.vars.push((decl.var, tuple));
            with_stack(|| self.for_all(rest, most, claim, found))?;
            self.vars.pop().map(drop)
        })
    }

    fn read(&mut self, claim: &Claim<'_>, found: &mut Findings) -> Option<()> {
        let (bounds, packing) = (self.bounds, self.bounds.universe().packing());
        let mut heads = TupleRange::new(TupleSet::new(0, [Tuple::EMPTY]), &TupleSet::empty(0));
        for key in &claim.keys {
            heads = product(bounds, &heads, &self.range(key)?)?;
        }
        let (columns, rest) = (heads.lower.arity(), claim.field.arity() - heads.lower.arity());
        if let (Some(at_least), &[head]) = (claim.at_least, heads.upper.as_slice()) {
            found
                .held
                .extend(self.range(at_least)?.lower.iter().map(|tail| packing.concat(head, tail, rest)));
        }
        let Some(at_most) = claim.at_most else { return Some(()) };
        let cap = TupleSet::new(rest, self.range(at_most)?.upper.iter());
        found.size += heads.lower.len() * (1 + cap.len());
        bounds.check_size(1, found.size, String::new).ok()?;
        if columns > 0 {
            found.caps.extend(heads.lower.iter().map(|head| ((columns, head), cap.clone())));
            return Some(());
        }
        found.caps.extend(rows(&cap, &bounds.sig(bounds.model()[claim.field].owner).upper, packing));
        Some(())
    }

    fn range(&mut self, expr: &Expr) -> Option<TupleRange> {
        if let Some(known) = self.cache.get(&expr.term().id()) {
            return Some(known.clone());
        }
        let range = with_stack(|| self.compute(expr))?;
        self.bounds.check_size(expr.arity(), range.upper.len(), String::new).ok()?;
        if expr.term().is_shared() {
            self.cache.insert(expr.term().id(), range.clone());
        }
        Some(range)
    }

    fn compute(&mut self, expr: &Expr) -> Option<TupleRange> {
        let bounds = self.bounds;
        let exactly = |tuples: TupleSet| TupleRange { lower: tuples.clone(), upper: tuples };
        Some(match expr.kind() {
            &ExprKind::Sig(sig) if bounds.model()[sig].is_variable => {
                TupleRange::up_to(bounds.sig(sig).upper.clone())
            }
            &ExprKind::Sig(sig) => bounds.sig(sig).clone(),
            ExprKind::Var(var) => {
                exactly(TupleSet::new(var.arity(), [self.vars.iter().rfind(|own| own.0 == *var)?.1]))
            }
            ExprKind::Int(value) => {
                let &IntKind::Literal(value) = value.kind() else { return None };
                exactly(TupleSet::of_atoms([bounds.universe().int(value.into())?]))
            }
            ExprKind::Union(parts) => {
                let (mut lower, mut upper) = (Vec::new(), Vec::new());
                for part in parts {
                    let range = self.range(part)?;
                    lower.extend(range.lower.iter());
                    upper.extend(range.upper.iter());
                    bounds.check_size(1, upper.len(), String::new).ok()?;
                }
                TupleRange {
                    lower: TupleSet::new(expr.arity(), lower),
                    upper: TupleSet::new(expr.arity(), upper),
                }
            }
            ExprKind::Binary(SetOp::Product, a, b) => product(bounds, &self.range(a)?, &self.range(b)?)?,
            ExprKind::Binary(SetOp::Difference, a, b) => {
                let (a, b) = (self.range(a)?, self.range(b)?);
                TupleRange { lower: a.lower.difference(&b.upper), upper: a.upper.difference(&b.lower) }
            }
            _ => exactly(bounds.constant(expr)?),
        })
    }
}

fn product(bounds: &Bounds, a: &TupleRange, b: &TupleRange) -> Option<TupleRange> {
    let upper = bounds.product(&a.upper, &b.upper, String::new).ok()?;
    Some(TupleRange { lower: bounds.product(&a.lower, &b.lower, String::new).ok()?, upper })
}
