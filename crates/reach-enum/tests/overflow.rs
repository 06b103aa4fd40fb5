//! Forbidden overflow against exact arithmetic, which knows nothing of wrapping or of unknown values.
//!
//! Each random term is made twice: as a term of a model, and as a function over unbounded integers.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{
    Bound, Command, Decl, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind, IntOp, ModelBuilder,
    Overflow, Quantifier, Relational, SigDecl, Var,
};
use reach_enum::{Enumerator, Scenario};
use reach_eval::{Atom, Evaluator};
use reach_testkit::Dice;

const BITS: u32 = 3;
const INTS: std::ops::Range<i64> = -4..4;

type Exact<T> = Box<dyn Fn(&mut World) -> T>;
type Set = BTreeSet<i64>;

#[derive(Default)]
struct World {
    fields: Vec<i64>,
    variables: BTreeMap<Var, i64>,
    overflows: bool,
    /// The variables that an operator read as it overflowed.
    involved: BTreeSet<Var>,
}

impl World {
    fn each<T>(&mut self, var: Var, domain: &Exact<Set>, body: &Exact<T>) -> Vec<(i64, T)> {
        let domain = domain(self);
        let with = |value| {
            self.variables.insert(var, value);
            self.involved.remove(&var);
            (value, body(self))
        };
        domain.into_iter().map(with).collect()
    }
}

struct Terms {
    dice: Dice,
    fields: Vec<Expr>,
    variables: Vec<Var>,
}

impl Terms {
    fn int(&mut self, depth: usize) -> (IntExpr, Exact<i64>) {
        let (int, exact): (IntExpr, Exact<i64>) = match self.dice.below(if depth == 0 { 5 } else { 12 }) {
            0 => {
                let value = self.dice.pick(&[1, 1, -1, 2, 0, 3]);
                (value.into(), Box::new(move |_| value.into()))
            }
            1..4 if !self.variables.is_empty() => {
                let var = self.dice.pick(&self.variables);
                return (var.sum(), Box::new(move |world| world.variables[&var]));
            }
            1..5 => {
                let index = self.dice.below(self.fields.len());
                (self.fields[index].sum(), Box::new(move |world| world.fields[index]))
            }
            5 => {
                let ((c, holds), (a, x), (b, y)) =
                    (self.formula(depth - 1), self.int(depth - 1), self.int(0));
                (
                    IntKind::If(c, a, b).into(),
                    Box::new(move |world| if holds(world) { x(world) } else { y(world) }),
                )
            }
            6 => {
                let (set, members) = self.set(depth - 1);
                (set.count(), Box::new(move |world| members(world).len() as i64))
            }
            7 => {
                let (set, members) = self.set(depth - 1);
                let (decl, (body, term)) = self.within(set, |this| this.int(depth - 1));
                let var = decl.var;
                let total =
                    move |world: &mut World| world.each(var, &members, &term).iter().map(|it| it.1).sum();
                (IntKind::SumOver(vec![decl], body).into(), Box::new(total))
            }
            _ => {
                let (op, apply) = self.dice.pick::<(IntOp, fn(i64, i64) -> i64)>(&[
                    (IntOp::Add, |a, b| a + b),
                    (IntOp::Add, |a, b| a + b),
                    (IntOp::Subtract, |a, b| a - b),
                    (IntOp::Multiply, |a, b| a * b),
                    (IntOp::Divide, |a, b| a.checked_div(b).unwrap_or(77)),
                ]);
                let ((a, x), (b, y)) = (self.int(depth - 1), self.int(0));
                (a.apply(op, b), Box::new(move |world| apply(x(world), y(world))))
            }
        };
        let read = int.term().free_vars().to_vec();
        let watched = move |world: &mut World| {
            let value = exact(world);
            if !INTS.contains(&value) {
                world.overflows = true;
                world.involved.extend(&read);
            }
            value
        };
        (int, Box::new(watched))
    }

    /// Never `Int` itself, over which a quantifier skips values.
    fn set(&mut self, depth: usize) -> (Expr, Exact<Set>) {
        match self.dice.below(if depth == 0 { 2 } else { 6 }) {
            0 => (Expr::ints().union(Expr::none()), Box::new(|_| INTS.collect())),
            1..3 => {
                let (int, value) = self.int(depth.max(1));
                (int.atom(), Box::new(move |world| [value(world)].into()))
            }
            3 => {
                let ((c, holds), (a, x), (b, y)) = (self.formula(depth - 1), self.set(0), self.set(0));
                (c.choose(a, b), Box::new(move |world| if holds(world) { x(world) } else { y(world) }))
            }
            _ => {
                let (set, members) = self.set(depth - 1);
                let (decl, (body, holds)) = self.within(set, |this| this.formula(depth - 1));
                let var = decl.var;
                let kept = move |world: &mut World| {
                    world.each(var, &members, &holds).iter().filter(|it| it.1).map(|it| it.0).collect()
                };
                (ExprKind::Comprehension(vec![decl], body).into(), Box::new(kept))
            }
        }
    }

    /// The exact side reads every operand, so that it meets every overflow.
    fn formula(&mut self, depth: usize) -> (Formula, Exact<bool>) {
        match self.dice.below(if depth == 0 { 1 } else { 8 }) {
            0 | 1 => {
                let ((a, x), (b, y)) =
                    (self.int(depth.max(usize::from(self.variables.len() < 3))), self.int(0));
                (a.lt(b), Box::new(move |world| x(world) < y(world)))
            }
            2 => {
                let ((a, x), (b, y)) = (self.int(1), self.set(depth));
                (a.atom().is_in(b), Box::new(move |world| y(world).contains(&x(world))))
            }
            3 => {
                let (a, x) = self.formula(depth - 1);
                (!a, Box::new(move |world| !x(world)))
            }
            4 | 5 => {
                let ((a, x), (b, y)) = (self.formula(depth - 1), self.formula(depth - 1));
                match self.dice.below(3) {
                    0 => (a.and(b), Box::new(move |world| x(world) & y(world))),
                    1 => (a.implies(b), Box::new(move |world| !x(world) | y(world))),
                    _ => (a.iff(b), Box::new(move |world| x(world) == y(world))),
                }
            }
            _ => {
                let (domain, quantifier) =
                    (self.set(depth - 1), self.dice.pick(&[Quantifier::All, Quantifier::Some]));
                self.quantified(quantifier, domain, |this| this.formula(depth - 1))
            }
        }
    }

    /// A formula under some quantifiers over `Int`. `all` may leave out any value that takes part in an overflow.
    fn goal(&mut self, quantifiers: usize) -> (Formula, Exact<bool>) {
        let Some(rest) = quantifiers.checked_sub(1) else { return self.formula(2) };
        let quantifier = self.dice.pick(&[Quantifier::All, Quantifier::Some]);
        self.quantified(quantifier, (Expr::ints(), Box::new(|_| INTS.collect())), |this| {
            let ((body, holds), var) = (this.goal(rest), this.variables[this.variables.len() - 1]);
            let skips = quantifier == Quantifier::All;
            (body, Box::new(move |world| holds(world) || skips && world.involved.contains(&var)))
        })
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        (set, members): (Expr, Exact<Set>),
        body: impl FnOnce(&mut Self) -> (Formula, Exact<bool>),
    ) -> (Formula, Exact<bool>) {
        let (decl, (body, holds)) = self.within(set, body);
        let (var, decisive) = (decl.var, quantifier == Quantifier::Some);
        let exact = move |world: &mut World| {
            world.each(var, &members, &holds).iter().any(|it| it.1 == decisive) == decisive
        };
        (FormulaKind::Quantified(quantifier, vec![decl], body).into(), Box::new(exact))
    }

    fn within<T>(&mut self, set: Expr, body: impl FnOnce(&mut Self) -> T) -> (Decl, T) {
        let decl = Decl::new("i", set.one_of());
        self.variables.push(decl.var);
        let body = body(self);
        self.variables.pop();
        (decl, body)
    }
}

#[test]
fn no_scenario_rests_on_an_overflow_and_none_without_one_is_lost() {
    let (mut despite_overflow, mut invented_by_wrapping) = (0, 0);
    for seed in 0..400 {
        let mut builder = ModelBuilder::new();
        let owner = builder.sig(SigDecl::new("P").one());
        let free = ["x", "y"].map(|name| builder.field(owner, name, Expr::ints().one_of()));
        let fields = free.iter().map(|field| owner.join(*field)).collect();
        let mut terms = Terms { dice: Dice::from_seed(seed), fields, variables: Vec::new() };
        let (definition, defined) = terms.int(usize::from(seed % 4 == 0));
        terms.fields.push(owner.join(builder.field(owner, "defined", Bound::Exactly(definition.atom()))));
        let (goal, holds) = terms.goal(seed as usize % 3);
        let mut command = if seed % 2 == 0 { Command::run("go", &goal) } else { Command::check("go", !goal) };
        command.scope.bit_width = Some(BITS);
        let model = builder.build().unwrap();

        let list = |overflow| -> BTreeMap<Vec<Atom>, Scenario> {
            let enumerator = Enumerator::new(&model, &command.clone().with_overflow(overflow)).unwrap();
            let values = |it: &Scenario| {
                free.map(|field| it.to_instance().field(field).tuples().next().unwrap()[1].clone())
            };
            enumerator.scenarios().map(Result::unwrap).map(|it| (values(&it).to_vec(), it)).collect()
        };
        let (forbidden, wrapped) = (list(Overflow::Forbid), list(Overflow::Wrap));
        for (x, y) in INTS.flat_map(|x| INTS.map(move |y| (x, y))) {
            let mut world = World { fields: vec![x, y], ..World::default() };
            let value = defined(&mut world);
            world.fields.push(value);
            let (is_true, atoms) = (holds(&mut world), [x, y].map(|it| Atom::Int(it as i32)).to_vec());
            let (is_listed, place) = (forbidden.contains_key(&atoms), format!("seed {seed} at {x}, {y}"));
            assert!(is_true || !is_listed, "{place}: listed, but false of the integers");
            assert!(world.overflows || is_listed == is_true, "{place}: lost, though nothing overflows");
            despite_overflow += usize::from(is_listed && world.overflows);

            let Some(scenario) = wrapped.get(&atoms) else { continue };
            let is_noted =
                Evaluator::new(&scenario.to_instance()).unwrap().rests_on_wrapping(&command).unwrap();
            assert!(if is_noted { world.overflows } else { is_true }, "{place}: the note is wrong");
            invented_by_wrapping += usize::from(!is_true);
        }
    }
    assert!(
        despite_overflow > 500 && invented_by_wrapping > 300,
        "{despite_overflow}, {invented_by_wrapping}"
    );
}
