//! Turns facts and a goal into a propositional formula over the states of one configuration.
//!
//! The evaluator works out each term that is not temporal, state by state. Any other relation or integer is a list of
//! its values, each with the formula under which it has that value: a prime puts `after` before those formulas, and
//! an operator is applied to each choice of its operands' values. Where a term rests on a forbidden overflow, none of
//! its formulas holds.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use reach_ast::{
    BinaryTemporal, Command, CommandKind, Decl, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind,
    Overflow, Quantifier, Relational, Term, TermId, UnaryTemporal, Var,
};
use reach_eval::{Atom, EvalError, Evaluator, Relation};

use super::budget::{Budget, Undecided};
use super::ltl::{Formulas, Ltl, Node, States};
use super::operands::{bound_on, children, expr_on, formula_on, int_on, leaves};

/// What a call of the evaluator costs.
const EVALUATION: usize = 20;

/// Values, each with the formula under which it is taken. An integer is the set of its atom.
type Cases<T> = Vec<(T, Ltl)>;

/// A term, and the values of its free variables.
type Closure = (TermId, Vec<Relation>);

/// There is an evaluator for each state.
pub(super) fn ground(
    evaluators: Vec<Evaluator>,
    facts: &[Formula],
    command: &Command,
    budget: &Budget,
) -> Result<(Formulas, Ltl), Undecided> {
    let mut grounder = Grounder {
        out: Formulas::new(evaluators.len()),
        evaluators,
        budget,
        forbids_overflow: command.overflow == Overflow::Forbid,
        variables: HashMap::new(),
        stand_ins: HashMap::new(),
        truths: HashMap::new(),
        values: HashMap::new(),
    };
    let mut parts = facts.iter().map(|fact| grounder.truth(fact, true)).collect::<Result<Vec<_>, _>>()?;
    parts.push(grounder.exists(
        &command.parameters,
        &command.formula,
        command.kind == CommandKind::Run,
        true,
    )?);
    let root = grounder.out.all(parts);
    Ok((grounder.out, root))
}

struct Grounder<'a> {
    out: Formulas,
    evaluators: Vec<Evaluator>,
    budget: &'a Budget,
    forbids_overflow: bool,
    variables: HashMap<Var, Relation>,
    /// The variables that take the place of operands, by position and arity.
    stand_ins: HashMap<(usize, u32), Var>,
    truths: HashMap<(Closure, bool), Ltl>,
    values: HashMap<Closure, Rc<Cases<Relation>>>,
}

impl Grounder<'_> {
    fn closure(&self, term: Term<'_>) -> Closure {
        (term.id(), term.free_vars().iter().map(|var| self.variables[var].clone()).collect())
    }

    fn with_variable<T>(&mut self, var: Var, value: Relation, body: impl FnOnce(&mut Self) -> T) -> T {
        let shadowed = self.variables.insert(var, value);
        let result = body(self);
        self.variables.extend(shadowed.map(|value| (var, value)));
        result
    }

    /// When a formula holds. What a forbidden overflow leaves unknown counts as the opposite of `wanted`.
    fn truth(&mut self, formula: &Formula, wanted: bool) -> Result<Ltl, Undecided> {
        let wanted = wanted || !self.forbids_overflow;
        let key = (self.closure(formula.term()), wanted);
        if let Some(&truth) = self.truths.get(&key) {
            return Ok(truth);
        }
        let truth = self.fresh_truth(formula, wanted)?;
        self.truths.insert(key, truth);
        Ok(truth)
    }

    /// The [truth](Self::truth) of a formula if `sign` is true, and otherwise that of its negation.
    fn signed(&mut self, formula: &Formula, sign: bool, wanted: bool) -> Result<Ltl, Undecided> {
        let truth = self.truth(formula, wanted == sign)?;
        Ok(self.with_sign(truth, sign))
    }

    fn with_sign(&mut self, formula: Ltl, sign: bool) -> Ltl {
        if sign { formula } else { self.out.not(formula) }
    }

    fn implies(&mut self, a: &Formula, b: &Formula, wanted: bool) -> Result<Ltl, Undecided> {
        let parts = vec![self.signed(a, false, wanted)?, self.truth(b, wanted)?];
        Ok(self.out.any(parts))
    }

    fn fresh_truth(&mut self, formula: &Formula, wanted: bool) -> Result<Ltl, Undecided> {
        if !formula.term().is_temporal() {
            let asked = if wanted { formula.clone() } else { !formula };
            let cases = self.in_each_state(formula.term(), |it| Ok(it.formula(&asked)?.then_some(())))?;
            return Ok(self.with_sign(cases.first().map_or(Ltl::FALSE, |case| case.1), wanted));
        }
        Ok(match formula.kind() {
            FormulaKind::Not(a) => self.signed(a, false, wanted)?,
            kind @ (FormulaKind::And(parts) | FormulaKind::Or(parts)) => {
                let parts = parts.iter().map(|part| self.truth(part, wanted)).collect::<Result<_, _>>()?;
                if matches!(kind, FormulaKind::And(_)) { self.out.all(parts) } else { self.out.any(parts) }
            }
            FormulaKind::Implies(a, b) => self.implies(a, b, wanted)?,
            FormulaKind::Iff(a, b) => {
                let parts = vec![self.implies(a, b, wanted)?, self.implies(b, a, wanted)?];
                self.out.all(parts)
            }
            FormulaKind::Quantified(quantifier, decls, body) => {
                let sign = *quantifier == Quantifier::Some;
                let exists = self.exists(decls, body, sign, wanted == sign)?;
                self.with_sign(exists, sign)
            }
            FormulaKind::UnaryTemporal(op, a) => {
                let sign = !matches!(op, UnaryTemporal::Always | UnaryTemporal::Historically);
                let a = self.signed(a, sign, wanted == sign)?;
                let whole = self.out.add(match op {
                    UnaryTemporal::After => Node::After(a),
                    UnaryTemporal::Before => Node::Before(a),
                    UnaryTemporal::Eventually | UnaryTemporal::Always => Node::Until(Ltl::TRUE, a),
                    UnaryTemporal::Once | UnaryTemporal::Historically => Node::Since(Ltl::TRUE, a),
                });
                self.with_sign(whole, sign)
            }
            FormulaKind::BinaryTemporal(op, a, b) => {
                let sign = matches!(op, BinaryTemporal::Until | BinaryTemporal::Since);
                let (a, b) = (self.signed(a, sign, wanted == sign)?, self.signed(b, sign, wanted == sign)?);
                let whole = self.out.add(if op.is_past() { Node::Since(a, b) } else { Node::Until(a, b) });
                self.with_sign(whole, sign)
            }
            kind => {
                let operands = match kind {
                    FormulaKind::Within(relation, bound) => [vec![relation.term()], leaves(bound)].concat(),
                    _ => children(formula.term()),
                };
                let cases = self.apply(&operands, |evaluator, new| {
                    Ok((evaluator.formula(&formula_on(kind, new)?)? == wanted).then_some(()))
                })?;
                self.with_sign(cases.first().map_or(Ltl::FALSE, |case| case.1), wanted)
            }
        })
    }

    /// When some values of the variables give the body the truth `sign`.
    fn exists(&mut self, decls: &[Decl], body: &Formula, sign: bool, wanted: bool) -> Result<Ltl, Undecided> {
        let Some((decl, rest)) = decls.split_first() else { return self.signed(body, sign, wanted) };
        if self.forbids_overflow && !wanted && matches!(decl.bound.expr().kind(), ExprKind::Ints) {
            let roots = rest.iter().map(|decl| decl.bound.expr().term()).chain([body.term()]);
            if Term::descendants(roots)
                .any(|it| matches!(it, Term::Int(_)) && it.free_vars().contains(&decl.var))
            {
                return Err(Undecided::Unsupported);
            }
        }
        // `None` stands for the domain being known.
        let choices = self.apply(&leaves(&decl.bound), |evaluator, new| {
            Ok(evaluator.values(&bound_on(&decl.bound, &mut new.iter()))?.into_iter().map(Some).chain([None]))
        })?;
        let (mut parts, mut is_known) = (Vec::new(), Ltl::FALSE);
        for (value, guard) in choices {
            let Some(value) = value else {
                is_known = guard;
                continue;
            };
            let inner = self.with_variable(decl.var, value, |it| it.exists(rest, body, sign, wanted))?;
            parts.push(self.out.all(vec![guard, inner]));
        }
        if self.forbids_overflow && !wanted {
            parts.push(self.out.not(is_known));
        }
        Ok(self.out.any(parts))
    }

    /// The values of a relation or an integer.
    fn values(&mut self, term: Term<'_>) -> Result<Rc<Cases<Relation>>, Undecided> {
        let key = self.closure(term);
        if let Some(cases) = self.values.get(&key) {
            return Ok(cases.clone());
        }
        let cases = Rc::new(self.fresh_values(term)?);
        self.values.insert(key, cases.clone());
        Ok(cases)
    }

    fn fresh_values(&mut self, term: Term<'_>) -> Result<Cases<Relation>, Undecided> {
        let (expr, int) = match term {
            Term::Expr(expr) => (expr.clone(), None),
            Term::Int(int) => (int.atom(), Some(int.kind())),
            Term::Formula(_) => unreachable!("a formula has a truth, and no value"),
        };
        let forbids_overflow = self.forbids_overflow;
        let known = |evaluator: &mut Evaluator, expr: &Expr| {
            // Nothing that rests on a forbidden overflow equals itself.
            let is_known = !forbids_overflow || evaluator.formula(&expr.equals(expr))?;
            is_known.then(|| evaluator.expr(expr)).transpose()
        };
        if !term.is_temporal() {
            return self.in_each_state(term, |evaluator| known(evaluator, &expr));
        }
        match (int, expr.kind()) {
            (Some(IntKind::If(condition, a, b)), _) => self.conditional(condition, a.term(), b.term()),
            (_, ExprKind::If(condition, a, b)) => self.conditional(condition, a.term(), b.term()),
            (Some(IntKind::SumOver(decls, body)), _) => {
                let mut cases = Vec::new();
                for (summands, guard) in self.gather(decls, &[], body.term())? {
                    let total =
                        IntExpr::from(summands.iter().flatten().filter_map(Atom::as_int).sum::<i32>());
                    cases.extend(known(&mut self.evaluators[0], &total.atom())?.map(|total| (total, guard)));
                }
                self.merge(cases)
            }
            (_, ExprKind::Comprehension(decls, body)) => {
                let cases = self.gather(decls, &[], body.term())?.into_iter();
                Ok(cases.map(|(rows, guard)| (rows.into_iter().collect(), guard)).collect())
            }
            (_, ExprKind::Prime(a)) => {
                let cases = self.values(a.term())?;
                Ok(cases
                    .iter()
                    .map(|(value, guard)| (value.clone(), self.out.add(Node::After(*guard))))
                    .collect())
            }
            (Some(kind), _) => self.apply(&children(term), |it, new| known(it, &int_on(kind, new)?.atom())),
            (None, kind) => self.apply(&children(term), |it, new| known(it, &expr_on(kind, new)?)),
        }
    }

    fn conditional(
        &mut self,
        condition: &Formula,
        a: Term<'_>,
        b: Term<'_>,
    ) -> Result<Cases<Relation>, Undecided> {
        let mut cases = Vec::new();
        for (sign, branch) in [(true, a), (false, b)] {
            let is_taken = self.signed(condition, sign, true)?;
            for (value, guard) in self.values(branch)?.iter() {
                cases.push((value.clone(), self.out.all(vec![is_taken, *guard])));
            }
        }
        self.merge(cases)
    }

    /// The rows for which a formula holds, or the values of an integer at all rows, as a sorted list. Each row is
    /// `row` and then the variables.
    fn gather(
        &mut self,
        decls: &[Decl],
        row: &[Atom],
        body: Term<'_>,
    ) -> Result<Cases<Vec<Vec<Atom>>>, Undecided> {
        let Some((decl, rest)) = decls.split_first() else {
            if let Term::Formula(body) = body {
                return Ok(vec![
                    (vec![row.to_vec()], self.signed(body, true, true)?),
                    (vec![], self.signed(body, false, true)?),
                ]);
            }
            return Ok(self
                .values(body)?
                .iter()
                .map(|(int, guard)| (int.clone().into_iter().collect(), *guard))
                .collect());
        };
        let mut all = Vec::new();
        for (domain, guard) in self.values(decl.bound.expr().term())?.iter() {
            let mut cases = vec![(Vec::new(), *guard)];
            for tuple in domain.tuples() {
                let (value, row) = ([tuple.to_vec()].into_iter().collect(), [row, tuple].concat());
                let more = self.with_variable(decl.var, value, |it| it.gather(rest, &row, body))?;
                cases = self.product(&cases, &more, |a, b| {
                    let mut rows = [a, &b[..]].concat();
                    rows.sort();
                    rows
                })?;
            }
            all.extend(cases);
        }
        self.merge(all)
    }

    /// Evaluates a term that is not temporal.
    fn in_each_state<T: Ord>(
        &mut self,
        term: Term<'_>,
        evaluate: impl Fn(&mut Evaluator) -> Result<Option<T>, EvalError>,
    ) -> Result<Cases<T>, Undecided> {
        self.budget.spend(EVALUATION * self.evaluators.len())?;
        let mut cases: BTreeMap<T, States> = BTreeMap::new();
        for (state, evaluator) in self.evaluators.iter_mut().enumerate() {
            term.free_vars().iter().try_for_each(|var| evaluator.bind(*var, &self.variables[var]))?;
            if let Some(value) = evaluate(evaluator)? {
                *cases.entry(value).or_default() |= 1 << state;
            }
        }
        Ok(cases.into_iter().map(|(value, states)| (value, self.out.add(Node::In(states)))).collect())
    }

    /// Evaluates an operator at each choice of values for its operands. It is given variables in their place.
    fn apply<T: Ord, I: IntoIterator<Item = T>>(
        &mut self,
        operands: &[Term<'_>],
        evaluate: impl Fn(&mut Evaluator, &[Expr]) -> Result<I, EvalError>,
    ) -> Result<Cases<T>, Undecided> {
        let (mut choices, mut vars, mut values) = (vec![(Vec::new(), Ltl::TRUE)], Vec::new(), Vec::new());
        for (position, &operand) in operands.iter().enumerate() {
            let arity = if let Term::Expr(expr) = operand { expr.arity() } else { 1 };
            vars.push(*self.stand_ins.entry((position, arity)).or_insert_with(|| Var::fresh(arity)));
            values.push(self.values(operand)?);
            let numbered: Cases<usize> = values[position].iter().map(|case| case.1).enumerate().collect();
            choices = self.product(&choices, &numbered, |earlier, &number| [earlier, &[number]].concat())?;
        }
        self.budget.spend(EVALUATION * choices.len())?;
        let (new, mut cases) = (Vec::from_iter(vars.iter().map(Var::expr)), Vec::new());
        for (choice, guard) in choices {
            let evaluator = &mut self.evaluators[0];
            for (position, number) in choice.into_iter().enumerate() {
                evaluator.bind(vars[position], &values[position][number].0)?;
            }
            cases.extend(evaluate(evaluator, &new)?.into_iter().map(|value| (value, guard)));
        }
        self.merge(cases)
    }

    fn product<T: Ord, U>(
        &mut self,
        lists: &Cases<Vec<T>>,
        items: &Cases<U>,
        join: impl Fn(&[T], &U) -> Vec<T>,
    ) -> Result<Cases<Vec<T>>, Undecided> {
        self.budget.spend(2 * lists.len() * items.len())?;
        let mut cases = Vec::new();
        for (list, a) in lists {
            for (item, b) in items {
                let guard = self.out.all(vec![*a, *b]);
                cases.extend((guard != Ltl::FALSE).then(|| (join(list, item), guard)));
            }
        }
        self.merge(cases)
    }

    /// Makes one case of those with the same value.
    fn merge<T: Ord>(&mut self, cases: Cases<T>) -> Result<Cases<T>, Undecided> {
        self.budget.spend(4 * cases.len())?;
        let mut guards: BTreeMap<T, Vec<Ltl>> = BTreeMap::new();
        for (value, guard) in cases.into_iter().filter(|case| case.1 != Ltl::FALSE) {
            guards.entry(value).or_default().push(guard);
        }
        Ok(guards.into_iter().map(|(value, guards)| (value, self.out.any(guards))).collect())
    }
}
