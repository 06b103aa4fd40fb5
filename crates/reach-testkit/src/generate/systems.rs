//! Small transition systems, with questions whose answers depend on traces of every length.
//!
//! A system has a first state and a choice of guarded steps, each taken by one node. A configuration has at most 128
//! states, which is what the explicit search takes.

use reach_ast::{
    Command, Decl, Expr, Formula, FormulaKind, IntExpr, Model, ModelBuilder, Quantifier, Relational, Sig,
    SigDecl, SigScope, Var,
};

use crate::Dice;

const MOST_STATES: usize = 128;

/// The limit on the states times the values of the static relations.
const MOST_CANDIDATES: usize = 600;

/// A step, as formulas on the variable that stands for the node which takes it.
#[derive(Clone)]
struct Step {
    guard: Formula,
    effect: Formula,
}

struct System {
    dice: Dice,
    node: Sig,
    /// The node that a step or a property speaks of. Quantifiers over it never nest.
    actor: Decl,
    /// The sets of nodes that change.
    sets: Vec<Expr>,
    /// The sets of nodes that do not.
    constants: Vec<Expr>,
    /// A static relation between nodes.
    link: Option<Expr>,
    /// One that changes.
    pointer: Option<Expr>,
    /// An integer of four bits that changes, and its first value.
    counter: Option<(IntExpr, i32)>,
    nodes_change: bool,
}

/// A model and a command whose steps are open.
pub(super) fn draw(mut dice: Dice) -> (Model, Command) {
    let (scope, has_counter) = (dice.pick(&[2, 2, 3]), dice.one_in(3));
    let mut builder = ModelBuilder::new();
    let mut system = System::declare(dice, &mut builder, scope, has_counter);

    builder.fact(system.init());
    let count = system.dice.pick(&[1, 2, 2, 3, 3]);
    let steps: Vec<Step> = (0..count).map(|number| system.step(number == 0)).collect();
    let mut choices: Vec<Formula> =
        steps.iter().map(|step| system.some(step.guard.and(&step.effect))).collect();
    match system.dice.below(5) {
        0 | 1 => {}
        2 => choices
            .push(system.stutter() & !system.some(Formula::any_of(steps.iter().map(|it| it.guard.clone())))),
        _ => choices.push(system.stutter()),
    }
    builder.fact(Formula::any_of(choices).always());

    let mut command = system.command(&steps).with_scope(scope).with_steps(1..);
    command = command.with_bit_width(if has_counter { 4 } else { 3 });
    if !system.nodes_change && system.dice.one_in(3) {
        command = command.but(SigScope::exactly(scope, system.node));
    }
    (builder.build().expect("the generator makes well-formed models"), command)
}

impl System {
    fn declare(mut dice: Dice, builder: &mut ModelBuilder, scope: u32, has_counter: bool) -> Self {
        let nodes_change = !has_counter && dice.one_in(6);
        let node =
            builder.sig(if nodes_change { SigDecl::new("Node").variable() } else { SigDecl::new("Node") });
        let world = builder.sig(SigDecl::new("World").one());
        let (subsets, lone) = (1_usize << scope, scope as usize + 1);
        let mut states = subsets * if nodes_change { subsets } else { 1 } * if has_counter { 16 } else { 1 };
        let mut afford =
            |values: usize, most: usize| (states * values <= most).then(|| states *= values).is_some();

        let mut sets = vec![builder.sig(SigDecl::new("Busy").subset_of(node).variable()).expr()];
        if dice.one_in(3) && afford(lone, MOST_STATES) {
            sets.push(world.join(builder.variable_field(world, "token", node.lone_of())));
        }
        if dice.one_in(2) && afford(subsets, MOST_STATES) {
            sets.push(builder.sig(SigDecl::new("Done").subset_of(node).variable()).expr());
        }
        let pointer = (dice.one_in(4) && afford(lone.pow(scope), MOST_STATES))
            .then(|| builder.variable_field(node, "waits", node.lone_of()).expr());
        let counter = has_counter.then(|| {
            (
                world.join(builder.variable_field(world, "count", Expr::ints().one_of())).sum(),
                dice.pick(&[-8, -8, -6, 0]),
            )
        });
        let link = (!nodes_change && dice.one_in(2) && afford(lone.pow(scope), MOST_CANDIDATES))
            .then(|| builder.field(node, "link", node.lone_of()).expr());
        let mut constants = vec![node.expr()];
        if dice.one_in(3) && afford(subsets, MOST_CANDIDATES) {
            constants.push(builder.sig(SigDecl::new("Chosen").subset_of(node)).expr());
        }
        Self {
            dice,
            node,
            actor: Decl::new("n", node),
            sets,
            constants,
            link,
            pointer,
            counter,
            nodes_change,
        }
    }

    fn all(&self, body: Formula) -> Formula {
        FormulaKind::Quantified(Quantifier::All, vec![self.actor.clone()], body).into()
    }

    fn some(&self, body: Formula) -> Formula {
        FormulaKind::Quantified(Quantifier::Some, vec![self.actor.clone()], body).into()
    }

    fn set(&mut self) -> Expr {
        self.dice.pick(&self.sets)
    }

    /// Nodes that the actor leads to.
    fn neighbours(&mut self) -> Expr {
        let actor = self.actor.var;
        match self.dice.any(self.link.iter().chain(&self.pointer)) {
            Some(edges) if self.dice.one_in(4) => actor.join(edges.closure()),
            Some(edges) => actor.join(edges),
            None => self.node.difference(actor),
        }
    }

    fn init(&mut self) -> Formula {
        let mut parts = Vec::new();
        for set in self.sets.iter().chain(&self.pointer) {
            parts.push(self.dice.pick(&[set.no(), set.no(), set.no(), set.no(), set.lone(), set.one()]));
        }
        parts.extend(self.counter.iter().map(|(count, first)| count.equals(*first)));
        Formula::all_of(parts)
    }

    /// A test of the state that does not name the actor.
    fn global_test(&mut self) -> Formula {
        if let Some((count, first)) = &self.counter
            && self.dice.one_in(2)
        {
            let far = (first + self.dice.pick(&[3, 9, 10, 11, 12, 13]) + 8) % 16 - 8;
            return self.dice.pick(&[count.equals(far), count.equals(far), count.ge(far)]);
        }
        let (set, other) = (self.set(), self.set());
        match self.dice.below(7) {
            0 => set.no(),
            1 => set.some(),
            2 => !set.lone(),
            3 => set.some() & set.equals(self.dice.pick(&self.constants)),
            4 => set.intersection(other).some(),
            5 => set.count().ge(self.dice.pick(&[2, 3])),
            _ => set.difference(self.dice.pick(&self.constants)).some() | set.one(),
        }
    }

    fn local_test(&mut self) -> Formula {
        let (actor, set) = (self.actor.var, self.set());
        match self.dice.below(10) {
            0..3 => actor.is_in(set),
            3..6 => !actor.is_in(set),
            6 => self.neighbours().intersection(set).no(),
            7 => self.neighbours().intersection(set).some(),
            8 if self.constants.len() > 1 => actor.is_in(&self.constants[1]),
            _ => self.global_test(),
        }
    }

    /// A test of the actor, which now and then looks back or ahead.
    fn test(&mut self) -> Formula {
        let (test, actor, set) = (self.local_test(), self.actor.var, self.set());
        match self.dice.below(24) {
            0 => test.once(),
            1 => !test.once().before(),
            2 => test.historically(),
            3 => !test.before(),
            4 => test.since(self.local_test()),
            5 => test.triggered(self.local_test()),
            6 => test.before().before() | self.local_test(),
            7 => actor.is_in(set.prime().prime()),
            8 => set.prime().difference(set).prime().no(),
            9 => {
                let was_in = |other: Var| other.is_in(&set).once();
                Expr::filter("m", self.node, was_in).difference(actor).some()
            }
            _ => test,
        }
    }

    /// The main step always counts, so that the counter's far values tend to be within reach.
    fn step(&mut self, is_main: bool) -> Step {
        let tests = self.dice.pick(if is_main { &[0, 0, 1] } else { &[1, 1, 2] });
        let mut guard: Vec<Formula> = (0..tests).map(|_| self.test()).collect();
        let (actor, mut effect) = (self.actor.var, Vec::new());
        for set in self.sets.clone() {
            let next = match self.dice.below(14) {
                0..4 => set.union(actor),
                4 | 5 => set.difference(actor),
                6 => actor.expr(),
                7 => actor.is_in(&set).choose(set.difference(actor), set.union(actor)),
                8 => set.difference(actor).union(self.neighbours()),
                9 => self.set(),
                10 if self.dice.one_in(2) => continue,
                _ => set.clone(),
            };
            effect.push(set.prime().equals(next));
        }
        if let Some(pointer) = self.pointer.clone() {
            let next = match self.dice.below(4) {
                0 => pointer.difference(actor.product(self.node)),
                1 => pointer.clone(),
                _ => pointer.overridden_by(actor.product(self.set())),
            };
            effect.push(pointer.prime().equals(next));
        }
        if let Some((count, first)) = self.counter.clone() {
            if is_main && self.dice.one_in(3) {
                guard.push(count.lt(self.dice.pick(&[5, 7])));
            }
            let next = if is_main {
                count.clone() + 1
            } else {
                self.dice.pick(&[count.clone(), count.clone(), first.into()])
            };
            effect.push(count.prime().equals(next));
        }
        if self.nodes_change {
            let (now, next) = (self.node, self.node.prime());
            let grows = now.is_in(&next) & next.difference(now).one();
            let is_replaced = now.difference(&next).equals(actor) & next.difference(now).one();
            effect.push(self.dice.pick(&[
                next.equals(now),
                next.equals(now.difference(actor)),
                grows,
                is_replaced,
            ]));
        }
        Step { guard: Formula::all_of(guard), effect: Formula::all_of(effect) }
    }

    fn stutter(&self) -> Formula {
        let nodes = self.nodes_change.then(|| self.node.expr());
        let count = self.counter.as_ref().map(|(count, _)| count.atom());
        let parts = self.sets.iter().chain(&self.pointer).chain(&nodes).chain(&count);
        Formula::all_of(parts.map(|part| part.prime().equals(part)))
    }

    /// Unconditional, weak or strong fairness of a step: for each node, or for any.
    fn fairness(&mut self, Step { guard, effect }: Step) -> Formula {
        let (taken, is_for_each) = (guard.and(effect), self.dice.one_in(2));
        let (enabled, taken) =
            if is_for_each { (guard, taken) } else { (self.some(guard), self.some(taken)) };
        let recurs = taken.eventually().always();
        let fair = match self.dice.below(4) {
            0 => recurs,
            1 => enabled.eventually().always().implies(recurs),
            _ => enabled.always().eventually().implies(recurs),
        };
        if is_for_each { self.all(fair) } else { fair }
    }

    /// A safety or liveness property, which may name the actor.
    fn property(&mut self) -> Formula {
        let (a, b, whole) = (self.test(), self.test(), self.global_test());
        match self.dice.below(14) {
            0..3 => (!whole).always(),
            3 => (!(whole & a)).always(),
            4 => a.implies(b.once()).always(),
            5 => a.implies(a.after()).always(),
            6 | 7 => a.implies(b.eventually()).always(),
            8 => whole.eventually(),
            9 => a.eventually().always(),
            10 => a.always().eventually(),
            11 => a.until(b),
            12 => a.releases(!whole),
            _ => whole.implies(a.eventually().historically()).always(),
        }
    }

    fn command(&mut self, steps: &[Step]) -> Command {
        let mut premises = Vec::new();
        for _ in 0..self.dice.pick(&[0, 0, 1, 1, 2]) {
            let step = self.dice.pick(steps);
            premises.push(self.fairness(step));
        }
        let (premises, property) = (Formula::all_of(premises), self.property());
        match self.dice.below(6) {
            0 => {
                let parameter = Decl::new("p", self.node);
                let goal = premises & self.some(self.actor.var.equals(parameter.var) & !property);
                Command::run("goal", goal).with_parameter(parameter)
            }
            1 => Command::run("goal", premises & self.all(property) & self.global_test().eventually()),
            _ => Command::check("goal", premises.implies(self.all(property))),
        }
    }
}
