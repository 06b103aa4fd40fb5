//! Whether some infinite sequence of states satisfies a propositional formula.
//!
//! A formula is progressed through a state: what is left is a choice of duties for the next one. A past operator is
//! progressed through every state whether or not it is asked for, and what is left of it is remembered. That also
//! serves where it has future operators inside. A sequence exists if a cycle can be reached that puts no `until` off
//! at every step.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;
use std::rc::Rc;

use super::budget::{Budget, Undecided};
use super::ltl::{Formulas, Ltl, Node, States};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Duty {
    /// The formula holds in the next state.
    Holds(Ltl),
    /// It is an `until` that this state does not fulfil.
    PutOff(Ltl),
}

type Duties = BTreeSet<Duty>;

/// The ways to go on: sets of duties, each with the states that may come next.
type Ways = BTreeMap<Duties, States>;

/// For each past formula, the ways in which the previous state did its part.
type Memory = BTreeMap<Ltl, Ways>;

/// A vertex of the graph that is searched. Its duties and its memory are given by number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Vertex {
    state: u32,
    duties: usize,
    memory: usize,
}

/// What is put off, and where that leads.
type Edge = (Rc<Duties>, Vertex);

pub(super) fn is_satisfiable(formulas: &Formulas, root: Ltl, budget: &Budget) -> Result<bool, Undecided> {
    let mut tableau = Tableau {
        formulas,
        budget,
        duties: Numbering::default(),
        memories: Numbering::default(),
        progressed: HashMap::new(),
        next_memories: HashMap::new(),
    };
    // Before the first state, `before` and `since` are false and their negations true.
    let blank = past_formulas(formulas, root).map(|past| (past, tableau.constant(past.is_negated))).collect();
    let memory = tableau.memories.number(blank);
    let start = tableau.edges(&tableau.next(root), memory)?;
    tableau.has_fair_cycle(start)
}

/// The past operators in a formula, each with the sign that it has once negations are pushed inwards.
fn past_formulas(formulas: &Formulas, root: Ltl) -> impl Iterator<Item = Ltl> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(formula) = pending.pop() {
        if formulas.has_past(formula) && seen.insert(formula) {
            pending.extend(formulas.operands(formula));
        }
    }
    seen.into_iter().filter(|&formula| matches!(formulas.node(formula), Node::Before(_) | Node::Since(..)))
}

#[derive(Default)]
struct Numbering<T> {
    values: Vec<Rc<T>>,
    numbers: HashMap<Rc<T>, usize>,
}

impl<T: Eq + Hash> Numbering<T> {
    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(Rc::new(value)).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

/// The vertices that are known to reach each other, from one on the path of the search onwards.
struct Component {
    first_rank: usize,
    /// What the edge into it puts off.
    entry: Rc<Duties>,
}

struct Tableau<'a> {
    formulas: &'a Formulas,
    budget: &'a Budget,
    duties: Numbering<Duties>,
    memories: Numbering<Memory>,
    progressed: HashMap<(Ltl, u32, usize), Rc<Ways>>,
    next_memories: HashMap<(u32, usize), usize>,
}

impl Tableau<'_> {
    /// Couvreur's depth-first search, which merges components as it closes cycles.
    fn has_fair_cycle(&mut self, start: Vec<Edge>) -> Result<bool, Undecided> {
        // A vertex has a rank, its place in `open`, until its component is known to have no fair cycle.
        let mut ranks: HashMap<Vertex, Option<usize>> = HashMap::new();
        let mut open: Vec<Vertex> = Vec::new();
        // With each, what all the edges within it put off, if it has any.
        let mut components: Vec<(Component, Option<Duties>)> = Vec::new();
        let mut path = vec![(None, start)];
        while let Some((rank, edges)) = path.last_mut() {
            let Some((put_off, target)) = edges.pop() else {
                if let Some((done, _)) = components.pop_if(|(top, _)| Some(top.first_rank) == *rank) {
                    ranks.extend(open.drain(done.first_rank..).map(|vertex| (vertex, None)));
                }
                path.pop();
                continue;
            };
            match ranks.get(&target) {
                None => {
                    ranks.insert(target, Some(open.len()));
                    components.push((Component { first_rank: open.len(), entry: put_off }, None));
                    path.push((Some(open.len()), self.successors(target)?));
                    open.push(target);
                }
                Some(&Some(rank)) => {
                    let mut always = Duties::clone(&put_off);
                    while let Some((top, within)) = components.pop() {
                        always.retain(|duty| within.as_ref().is_none_or(|within| within.contains(duty)));
                        if top.first_rank <= rank {
                            if always.is_empty() {
                                return Ok(true);
                            }
                            components.push((top, Some(always)));
                            break;
                        }
                        always.retain(|duty| top.entry.contains(duty));
                    }
                }
                Some(None) => {}
            }
        }
        Ok(false)
    }

    fn successors(&mut self, Vertex { state, duties, memory }: Vertex) -> Result<Vec<Edge>, Undecided> {
        let ways = self.discharge(&self.duties.values[duties].clone(), state, memory)?;
        if ways.is_empty() {
            return Ok(Vec::new());
        }
        let memory = self.next_memory(state, memory)?;
        self.edges(&ways, memory)
    }

    fn edges(&mut self, ways: &Ways, memory: usize) -> Result<Vec<Edge>, Undecided> {
        let mut edges = Vec::new();
        for (duties, &states) in ways {
            let (put_off, duties): (Duties, Duties) =
                duties.iter().partition(|it| matches!(it, Duty::PutOff(_)));
            let (put_off, duties) = (Rc::new(put_off), self.duties.number(duties));
            let states = (0..States::BITS).filter(|state| states >> state & 1 == 1);
            edges.extend(states.map(|state| (put_off.clone(), Vertex { state, duties, memory })));
        }
        self.budget.spend(edges.len())?;
        Ok(edges)
    }

    fn next_memory(&mut self, state: u32, memory: usize) -> Result<usize, Undecided> {
        if let Some(&next) = self.next_memories.get(&(state, memory)) {
            return Ok(next);
        }
        let mut next = Memory::new();
        for &past in self.memories.values[memory].clone().keys() {
            let is_before = matches!(self.formulas.node(past), Node::Before(_));
            let needed = if is_before { self.formulas.operands(past)[0] } else { past };
            let ways = self.progress(needed, state, memory)?;
            // An `until` counts as put off only from the state on in which the memory is drawn on.
            let holding =
                |duties: &Duties| duties.iter().copied().filter(|it| matches!(it, Duty::Holds(_))).collect();
            next.insert(past, self.least(ways.iter().map(|(duties, &states)| (holding(duties), states)))?);
        }
        let next = self.memories.number(next);
        self.next_memories.insert((state, memory), next);
        Ok(next)
    }

    /// The ways to go on from a state in which these duties are due.
    fn discharge(&mut self, duties: &Duties, state: u32, memory: usize) -> Result<Ways, Undecided> {
        let mut ways = self.constant(true);
        for &duty in duties {
            if let Duty::Holds(formula) = duty
                && !ways.is_empty()
            {
                let own = self.progress(formula, state, memory)?;
                ways = self.both(&ways, &own)?;
            }
        }
        Ok(ways)
    }

    /// The ways to go on from a state so that a formula holds in it.
    fn progress(&mut self, formula: Ltl, state: u32, memory: usize) -> Result<Rc<Ways>, Undecided> {
        self.budget.spend(1)?;
        if let Some(states) = self.formulas.states(formula) {
            return Ok(Rc::new(self.constant(states >> state & 1 == 1)));
        }
        let key = (formula, state, if self.formulas.has_past(formula) { memory } else { 0 });
        if let Some(ways) = self.progressed.get(&key) {
            return Ok(ways.clone());
        }
        let (operands, is_negated) = (self.formulas.operands(formula), formula.is_negated);
        let ways = match self.formulas.node(formula) {
            Node::In(_) => unreachable!("a proposition is settled above"),
            Node::And(_) => {
                let (mut ways, decisive) = (self.constant(!is_negated), self.constant(is_negated));
                for part in operands {
                    let part = self.progress(part, state, memory)?;
                    ways = self.connect(!is_negated, &ways, &part)?;
                    if ways == decisive {
                        break;
                    }
                }
                ways
            }
            Node::After(_) => self.next(operands[0]),
            Node::Before(_) => self.recall(formula, state, memory)?,
            // `b or (a and the same one state away)`, or the dual of that.
            node @ (Node::Until(..) | Node::Since(..)) => {
                let again = if matches!(node, Node::Since(..)) {
                    self.recall(formula, state, memory)?
                } else {
                    let duties = [Duty::Holds(formula)]
                        .into_iter()
                        .chain((!is_negated).then_some(Duty::PutOff(formula)));
                    Ways::from([(duties.collect(), self.formulas.all_states)])
                };
                let (a, b) =
                    (self.progress(operands[0], state, memory)?, self.progress(operands[1], state, memory)?);
                self.connect(is_negated, &b, &self.connect(!is_negated, &a, &again)?)?
            }
        };
        Ok(self.progressed.entry(key).or_insert(Rc::new(ways)).clone())
    }

    /// The ways to go on from a state so that the previous one did its part for a past formula.
    fn recall(&mut self, past: Ltl, state: u32, memory: usize) -> Result<Ways, Undecided> {
        let mut ways = Vec::new();
        for (duties, states) in &self.memories.values[memory].clone()[&past] {
            if states >> state & 1 == 1 {
                ways.extend(self.discharge(duties, state, memory)?);
            }
        }
        self.least(ways)
    }

    fn constant(&self, value: bool) -> Ways {
        value.then(|| (Duties::new(), self.formulas.all_states)).into_iter().collect()
    }

    /// The way to go on so that a formula holds in the next state.
    fn next(&self, formula: Ltl) -> Ways {
        match self.formulas.states(formula) {
            Some(0) => Ways::new(),
            Some(states) => Ways::from([(Duties::new(), states)]),
            None => Ways::from([(Duties::from([Duty::Holds(formula)]), self.formulas.all_states)]),
        }
    }

    fn connect(&self, is_and: bool, a: &Ways, b: &Ways) -> Result<Ways, Undecided> {
        if is_and { self.both(a, b) } else { self.least(a.clone().into_iter().chain(b.clone())) }
    }

    fn both(&self, a: &Ways, b: &Ways) -> Result<Ways, Undecided> {
        self.budget.spend(a.len() * b.len())?;
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b))).filter(|(a, b)| a.1 & b.1 != 0);
        self.least(pairs.map(|(a, b)| (a.0 | b.0, a.1 & b.1)))
    }

    /// Drops each way to a state to which another leads with only some of its duties.
    fn least(&self, ways: impl IntoIterator<Item = (Duties, States)>) -> Result<Ways, Undecided> {
        let mut merged = Ways::new();
        ways.into_iter().for_each(|(duties, states)| *merged.entry(duties).or_default() |= states);
        self.budget.spend(merged.len() * (1 + merged.len() / 8))?;
        if merged.len() < 2 {
            return Ok(merged);
        }
        let needed = |(duties, &states): (&Duties, &States)| {
            let lighter =
                merged.iter().filter(|(other, _)| other.len() < duties.len() && other.is_subset(duties));
            let states = lighter.fold(states, |states, (_, other)| states & !other);
            (states != 0).then(|| (duties.clone(), states))
        };
        Ok(merged.iter().filter_map(needed).collect())
    }
}
