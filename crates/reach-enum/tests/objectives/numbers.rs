//! Random objectives, each with its value worked out in 128 bits. The evaluator only reads their sets.

use std::collections::BTreeSet;
use std::rc::Rc;

use reach_ast::{Decl, Expr, ExprKind, IntExpr, IntKind, IntOp, Model, Relational};
use reach_eval::{Atom, Evaluator, Relation};
use reach_testkit::Dice;

type Value = dyn Fn(&mut Evaluator) -> i128;
type Fold = fn(BTreeSet<i128>) -> Option<i128>;

#[derive(Clone)]
pub(super) struct Number {
    pub(super) term: IntExpr,
    pub(super) value: Rc<Value>,
}

fn number(term: impl Into<IntExpr>, value: impl Fn(&mut Evaluator) -> i128 + 'static) -> Number {
    Number { term: term.into(), value: Rc::new(value) }
}

pub(super) struct Numbers<'a> {
    pub(super) model: &'a Model,
    pub(super) dice: &'a mut Dice,
    pub(super) is_temporal: bool,
    /// The parameters and variables in force that are sets.
    pub(super) vars: Vec<Expr>,
}

impl Numbers<'_> {
    pub(super) fn number(&mut self, depth: u32) -> Number {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        match self.dice.below(8) {
            0 | 1 => self.binary(IntOp::Add, depth),
            2 => self.binary(IntOp::Subtract, depth),
            3 => self.binary(IntOp::Multiply, depth),
            4 => {
                let op =
                    self.dice.pick(&[IntOp::Divide, IntOp::Remainder, IntOp::ShiftLeft, IntOp::ShiftRight]);
                self.binary(op, depth)
            }
            5 => self.choice(depth),
            _ => self.sum_over(depth),
        }
    }

    fn literal(&mut self) -> i32 {
        self.dice.pick(&[0, 1, 2, 3, -1, -2, 9, 1099, 2599, -1299, 100_003])
    }

    fn set(&mut self) -> Expr {
        let sigs = Vec::from_iter(self.model.sigs().map(|sig| sig.expr()));
        let set = self.dice.any(&self.vars).filter(|_| !self.dice.one_in(3)).unwrap_or(self.dice.pick(&sigs));
        let pairs = Vec::from_iter(self.model.fields().map(|it| it.expr()).filter(|it| it.arity() == 2));
        let set = match self.dice.any(&pairs).filter(|_| !self.dice.one_in(3)) {
            Some(field) if self.dice.one_in(3) => field.join(set),
            Some(field) => set.join(field),
            None => set,
        };
        if self.is_temporal && self.dice.one_in(3) { set.prime() } else { set }
    }

    fn leaf(&mut self) -> Number {
        let (set, fields) = (self.set(), Vec::from_iter(self.model.fields().map(|it| it.expr())));
        let count = |relation: Expr| move |it: &mut Evaluator| it.expr(&relation).unwrap().len() as i128;
        match self.dice.below(8) {
            0 | 1 => {
                let value = self.literal();
                number(value, move |_| value.into())
            }
            2 => number(set.sum(), move |it| {
                it.expr(&set).unwrap().atoms().filter_map(Atom::as_int).map(i128::from).sum()
            }),
            3 => self.prices(set),
            4 if self.is_temporal => number(set.count().prime(), count(set.prime())),
            _ => {
                let relation = self.dice.any(&fields).filter(|_| self.dice.one_in(2)).unwrap_or(set);
                number(relation.count(), count(relation))
            }
        }
    }

    /// The sum, the least or the greatest of a set's image in a table of literals.
    fn prices(&mut self, set: Expr) -> Number {
        let rows = Vec::from_iter((0..3).map(|_| (self.set(), self.literal())));
        let table =
            Expr::union_of(rows.iter().map(|(keys, price)| keys.product(IntExpr::from(*price).atom())));
        let (image, order) = (set.join(&table), Expr::from(ExprKind::Successor).closure());
        let (term, fold): (_, Fold) = match self.dice.below(4) {
            0 => (image.difference(image.join(order)), |all| all.first().copied()),
            1 => (image.difference(order.join(&image)), |all| all.last().copied()),
            2 => (Expr::univ().join(table.restrict_domain(&set)), |all| Some(all.iter().sum())),
            _ => (image, |all| Some(all.iter().sum())),
        };
        number(term.sum(), move |it| {
            let met = rows.iter().filter(|(keys, _)| it.formula(&keys.intersection(&set).some()).unwrap());
            fold(met.map(|row| row.1.into()).collect()).unwrap_or(0)
        })
    }

    fn binary(&mut self, op: IntOp, depth: u32) -> Number {
        let (a, mut b) = (self.number(depth), self.number(if op == IntOp::Multiply { 0 } else { depth }));
        if matches!(op, IntOp::ShiftLeft | IntOp::ShiftRight) {
            let set = self.model.sigs().next().unwrap().expr();
            b = number(set.count(), move |it| it.expr(&set).unwrap().len() as i128);
        }
        number(a.term.apply(op, b.term.clone()), move |it| match (op, (a.value)(it), (b.value)(it)) {
            (IntOp::Add, a, b) => a + b,
            (IntOp::Subtract, a, b) => a - b,
            (IntOp::Multiply, a, b) => a * b,
            (IntOp::Divide, a, b) => a.checked_div(b).unwrap_or(-a.signum()),
            (IntOp::Remainder, a, b) => a.checked_rem(b).unwrap_or(a),
            (IntOp::ShiftLeft, a, b) => a << b,
            (_, a, b) => a >> b,
        })
    }

    fn choice(&mut self, depth: u32) -> Number {
        let ([a, b, then], otherwise) = ([(); 3].map(|()| self.number(depth)), self.leaf());
        let (condition, holds): (_, fn(&i128, &i128) -> bool) = match self.dice.below(4) {
            0 => (a.term.lt(b.term.clone()), i128::lt),
            1 => (a.term.le(b.term.clone()), i128::le),
            2 => (a.term.equals(b.term.clone()), i128::eq),
            _ => (a.term.atom().equals(b.term.atom()), i128::eq),
        };
        let term = match self.dice.one_in(2) {
            true => condition.choose(then.term.atom(), otherwise.term.atom()).sum(),
            false => IntKind::If(condition, then.term.clone(), otherwise.term.clone()).into(),
        };
        number(term, move |it| {
            (if holds(&(a.value)(it), &(b.value)(it)) { &then } else { &otherwise }.value)(it)
        })
    }

    fn sum_over(&mut self, depth: u32) -> Number {
        let domain = self.set();
        let decl = Decl::new("x", domain.one_of());
        self.vars.push(decl.var.expr());
        let (var, body) = (decl.var, self.number(depth));
        self.vars.pop();
        number(IntKind::SumOver(vec![decl], body.term.clone()), move |it| {
            let atoms = it.expr(&domain).unwrap();
            let at = |atom: &Atom| {
                it.bind(var, &Relation::from_iter([atom.clone()])).unwrap();
                (body.value)(it)
            };
            atoms.atoms().map(at).sum()
        })
    }
}
