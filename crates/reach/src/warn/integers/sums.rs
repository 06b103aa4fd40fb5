//! How far a sum can grow, judged by scopes, declarations, the data that the bounds settle, and limits such as
//! `a.weight < 5` and `#chosen <= 2`.
//!
//! It serves a warning, so it gives no answer where it cannot tell: for a field of integers that the model constrains
//! in any other way, and for a sum over atoms that a condition picks.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{
    Cardinality, ExprKind, FormulaKind, IntComparison, IntKind, IntOp, Quantifier, SetOp, Term, Var,
    with_stack,
};
use crate::bounds::{Bounds, TupleRange, TupleSet};
use crate::warn::estimate::Estimator;
use crate::{CommandKind, Enumerator, Expr, Field, Formula, IntExpr, Sig};

/// How many tuples are looked at for one command.
const FUEL: usize = 4_000_000;

/// The least and the greatest value.
type Range = (i64, i64);

/// The atoms that variables stand for.
type Values = Vec<(Var, TupleSet)>;

/// What an expression is about: its fields, or else its signatures.
type Topic = (Vec<Field>, Vec<Sig>);

pub(super) struct Sums<'a> {
    estimator: Estimator<'a>,
    bounds: Bounds,
    /// The integers that each field may hold. `None` if there is no telling.
    limits: FxHashMap<Field, Option<Range>>,
    /// The most tuples that some formula allows an expression.
    caps: FxHashMap<Topic, u64>,
    fuel: usize,
}

/// Whether a term is meant to add several integers. The sum of a set is also how any one atom becomes an integer.
pub(super) fn is_sum(int: &IntExpr, estimator: &mut Estimator<'_>) -> bool {
    match int.kind() {
        IntKind::SumOver(..) => true,
        IntKind::Sum(set) => set.term().free_vars().is_empty() && estimator.tuples(set) > 1,
        _ => false,
    }
}

impl<'a> Sums<'a> {
    pub(super) fn new(enumerator: &'a Enumerator) -> Option<Self> {
        let (model, command) = (enumerator.model(), enumerator.command());
        let bounds = Bounds::whole(&enumerator.scopes().clone().settled(command)).ok()?;
        let (limits, caps) = Default::default();
        let mut sums = Self { estimator: Estimator::new(enumerator), bounds, limits, caps, fuel: FUEL };
        let roots = || model.terms().chain(command.terms());
        for (expr, most) in Term::descendants(roots()).filter_map(cap) {
            let known = sums.caps.entry(topic(expr)).or_insert(most);
            *known = most.min(*known);
        }

        let goal = (command.kind == CommandKind::Run).then_some(&command.formula);
        let conditions = command.conditions.iter().map(|condition| &condition.formula);
        let mut asserted: Vec<&Formula> = model.facts().iter().chain(goal).chain(conditions).collect();
        let (mut seen, mut understood) = (FxHashSet::default(), FxHashSet::default());
        while let Some(formula) = asserted.pop() {
            match formula.kind() {
                _ if !seen.insert(formula.term().id()) => {}
                FormulaKind::And(parts) => asserted.extend(parts),
                FormulaKind::Quantified(Quantifier::All, _, body) => asserted.push(body),
                FormulaKind::Compare(op, a, b) if sums.limit(*op, a, b).is_some() => {
                    understood.insert(formula.term().id());
                }
                _ => {}
            }
        }
        let mut pending: Vec<Term<'_>> = roots().collect();
        while let Some(term) = pending.pop() {
            match term {
                _ if !understood.insert(term.id()) => {}
                Term::Int(int) if is_sum(int, &mut sums.estimator) => {}
                Term::Expr(expr) if matches!(expr.kind(), ExprKind::Field(_)) => {
                    sums.limits.extend(last_field(expr).map(|field| (field, None)));
                }
                _ => term.for_each_child(|child| pending.push(child)),
            }
        }
        Some(sums)
    }

    /// Takes note of a comparison of a literal with `x.field`.
    fn limit(&mut self, op: IntComparison, a: &IntExpr, b: &IntExpr) -> Option<()> {
        let gap = i64::from(op == IntComparison::Less);
        let (value, (least, most)) = match (literal(a), literal(b)) {
            (Some(n), _) if op == IntComparison::Equal => (b, (n, n)),
            (_, Some(n)) if op == IntComparison::Equal => (a, (n, n)),
            (Some(n), _) => (b, (n + gap, i64::MAX)),
            (_, Some(n)) => (a, (i64::MIN, n - gap)),
            _ => return None,
        };
        let IntKind::Sum(set) = value.kind() else { return None };
        let field = last_field(set).filter(|_| self.estimator.tuples(set) <= 1)?;
        let known = self.limits.entry(field).or_insert(Some((least, most))).as_mut()?;
        *known = (least.max(known.0), most.min(known.1));
        Some(())
    }

    /// The extremes of a sum, over all values of its free variables.
    pub(super) fn range(&mut self, sum: &IntExpr) -> Option<Range> {
        let choices = self.choices(sum.term().free_vars(), Vec::new())?;
        let ranges = choices.iter().map(|values| self.of(sum, values)).collect::<Option<Vec<_>>>()?;
        ranges.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// Each way to give an atom to these variables, and to those that their declarations use.
    fn choices(&mut self, vars: &[Var], given: Values) -> Option<Vec<Values>> {
        let is_open = |var: &&Var| given.iter().all(|(known, _)| known != *var);
        let Some(mut var) = vars.iter().find(is_open).copied() else { return Some(vec![given]) };
        let mut domain = self.estimator.domain(var)?;
        while let Some(&earlier) = domain.term().free_vars().iter().find(is_open) {
            self.fuel = self.fuel.checked_sub(1)?;
            (var, domain) = (earlier, self.estimator.domain(earlier)?);
        }
        let mut all = Vec::new();
        for tuple in self.upper(&domain, &given)?.iter() {
            self.fuel = self.fuel.checked_sub(16 * (given.len() + 1))?;
            let given = [&given[..], &[(var, TupleSet::new(var.arity(), [tuple]))]].concat();
            all.extend(with_stack(|| self.choices(vars, given))?);
        }
        Some(all)
    }

    fn of(&mut self, int: &IntExpr, values: &Values) -> Option<Range> {
        self.fuel = self.fuel.checked_sub(16)?;
        with_stack(|| match int.kind() {
            IntKind::Literal(_) => literal(int).map(|value| (value, value)),
            IntKind::Sum(set) => {
                let parts: Vec<Range> = self.integers(set, values)?.into_iter().map(|n| (n, n)).collect();
                if is_sum(int, &mut self.estimator) {
                    return Some(self.total(&parts, &[set]));
                }
                Some(parts.first().zip(parts.last()).map_or((0, 0), |(first, last)| (first.0, last.1)))
            }
            IntKind::SumOver(decls, body) => {
                let mut parts = Vec::new();
                for values in self.choices(&Vec::from_iter(decls.iter().map(|it| it.var)), values.clone())? {
                    parts.push(self.of(body, &values)?);
                }
                Some(self.total(&parts, &Vec::from_iter(decls.iter().map(|it| it.bound.expr()))))
            }
            IntKind::Binary(op, a, b) => {
                let apply = match op {
                    IntOp::Add => i64::saturating_add,
                    IntOp::Subtract => i64::saturating_sub,
                    IntOp::Multiply => i64::saturating_mul,
                    _ => return None,
                };
                let (a, b) = (self.of(a, values)?, self.of(b, values)?);
                let corners = [apply(a.0, b.0), apply(a.0, b.1), apply(a.1, b.0), apply(a.1, b.1)];
                // Two operands that both vary may depend on each other.
                corners.into_iter().min().zip(corners.into_iter().max()).filter(|_| a.0 == a.1 || b.0 == b.1)
            }
            _ => None,
        })
    }

    /// The extremes of a sum of as many of the parts as these domains can hold.
    fn total(&mut self, parts: &[Range], domains: &[&Expr]) -> Range {
        let is_fixed = domains.iter().all(|domain| self.ranges(domain).all(|it| it.lower == it.upper));
        let room = domains.iter().map(|domain| {
            self.estimator.tuples(domain).min(self.caps.get(&topic(domain)).copied().unwrap_or(u64::MAX))
        });
        let room = room.fold(1, u64::saturating_mul).try_into().unwrap_or(usize::MAX);
        let greatest = |mut parts: Vec<i64>| {
            parts.sort_unstable_by(|a, b| b.cmp(a));
            parts.into_iter().take(room).filter(|&part| is_fixed || part > 0).fold(0, i64::saturating_add)
        };
        let (negated, most) = parts.iter().map(|part| (part.0.saturating_neg(), part.1)).unzip();
        (greatest(negated).saturating_neg(), greatest(most))
    }

    /// The integers that `x.field` can hold, ascending.
    fn integers(&mut self, set: &Expr, values: &Values) -> Option<Vec<i64>> {
        let (field, upper) = (last_field(set)?, self.upper(set, values)?);
        let universe = self.bounds.universe();
        let integers = upper.iter().filter_map(|tuple| universe.int_value(universe.packing().last(tuple)));
        let mut integers: Vec<i64> = integers.map(i64::from).collect();
        integers.sort_unstable();
        if integers.len() > 1 && self.bounds.field(field).lower != self.bounds.field(field).upper {
            // The estimate does not see that an ordering's `first` and `next` give one atom.
            if topic(set).0.iter().any(|&field| self.bounds.model()[field].is_private) {
                return None;
            }
            let (least, most) = self.limits.get(&field).copied().unwrap_or(Some((i64::MIN, i64::MAX)))?;
            let listed = self.declared(field, &integers)?;
            integers.retain(|value| (least..=most).contains(value) && listed.contains(value));
        }
        Some(integers)
    }

    /// The integers in a field's last column, if that is `Int`, which has `all`, or a union such as `1 + 2`.
    fn declared(&self, field: Field, all: &[i64]) -> Option<FxHashSet<i64>> {
        let (mut listed, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![self.bounds.model()[field].bound.expr()];
        while let Some(expr) = pending.pop() {
            match expr.kind() {
                _ if !seen.insert(expr.term().id()) => {}
                ExprKind::Binary(SetOp::Product, _, last) => pending.push(last),
                ExprKind::Union(parts) => pending.extend(parts),
                ExprKind::Int(int) => listed.extend([literal(int)?]),
                ExprKind::Ints => listed.extend(all),
                _ => return None,
            }
        }
        Some(listed)
    }

    /// The tuples that an expression can hold. There is no answer if the bounds would be generous.
    fn upper(&mut self, expr: &Expr, values: &Values) -> Option<TupleSet> {
        let picks = |kind: &ExprKind| {
            matches!(kind, ExprKind::Comprehension(..) | ExprKind::If(..) | ExprKind::Int(_))
                || matches!(kind, ExprKind::Binary(SetOp::Difference | SetOp::Override, ..))
        };
        let cost = self.ranges(expr).map(|range| range.upper.len()).sum::<usize>() + kinds(expr).count();
        self.fuel = self.fuel.checked_sub(cost).filter(|_| !kinds(expr).any(picks))?;
        self.bounds.upper_of(expr, &Vec::from_iter(values.iter().map(|(var, atom)| (*var, atom)))).ok()
    }

    /// The bounds of the signatures and fields in an expression.
    fn ranges(&self, expr: &Expr) -> impl Iterator<Item = &TupleRange> {
        kinds(expr).filter_map(|kind| match kind {
            ExprKind::Sig(sig) => Some(self.bounds.sig(*sig)),
            ExprKind::Field(field) => Some(self.bounds.field(*field)),
            _ => None,
        })
    }
}

fn kinds(expr: &Expr) -> impl Iterator<Item = &ExprKind> {
    Term::descendants([expr.term()]).filter_map(Term::expr_kind)
}

fn topic(expr: &Expr) -> Topic {
    let (mut fields, mut sigs) = Topic::default();
    for kind in kinds(expr) {
        match kind {
            ExprKind::Field(field) => fields.push(*field),
            ExprKind::Sig(sig) => sigs.push(*sig),
            _ => {}
        }
    }
    if fields.is_empty() { (fields, sigs) } else { (fields, Vec::new()) }
}

/// The expression and the number in `#e <= n`, `lone e` and their kin.
fn cap(term: Term<'_>) -> Option<(&Expr, u64)> {
    let Term::Formula(formula) = term else { return None };
    let (count, most) = match formula.kind() {
        FormulaKind::Cardinality(Cardinality::Lone | Cardinality::One, expr) => return Some((expr, 1)),
        FormulaKind::Compare(IntComparison::Equal, a, b) if literal(a).is_some() => (b, literal(a)?),
        FormulaKind::Compare(op, a, b) => (a, literal(b)? - i64::from(*op == IntComparison::Less)),
        _ => return None,
    };
    if let IntKind::Count(expr) = count.kind() { Some((expr, most.try_into().ok()?)) } else { None }
}

fn literal(int: &IntExpr) -> Option<i64> {
    if let IntKind::Literal(value) = int.kind() { Some(i64::from(*value)) } else { None }
}

/// The field that gives the last column of a chain of joins.
fn last_field(mut expr: &Expr) -> Option<Field> {
    while let ExprKind::Binary(SetOp::Join, _, right) = expr.kind() {
        expr = Some(right).filter(|right| right.arity() > 1)?;
    }
    if let ExprKind::Field(field) = expr.kind() { Some(*field) } else { None }
}
