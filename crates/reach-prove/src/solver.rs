//! A solver for the queries of IC3, which are many, alike and easy.
//!
//! A general solver spends most of such a query on setting up and on finishing its solution. This one takes a clause for one
//! query without a new variable, and stops as soon as the inputs have values. Its answers only steer the search: the check
//! of a proof does not use it.
//!
//! **Invariant.** Between queries there is no decision, and no clause mentions the switch of the passing clause.

use reach_sat::{Cancel, Lit, Var};

use crate::Error;

const NONE: u32 = u32::MAX;
const CONFLICTS_PER_RESTART: u64 = 100;
/// With more learnt clauses than this, and a share of the given ones, half are forgotten.
const FEWEST_LEARNT: usize = 1000;

#[inline]
fn slot(lit: Lit) -> usize {
    2 * lit.var().index() + usize::from(!lit.is_positive())
}

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    end: u32,
    /// The decision levels that it spanned when it was learnt. 0 if it was given.
    glue: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// If this is true, so is the clause.
    blocker: Lit,
    is_binary: bool,
}

#[derive(Clone, Copy)]
struct Variable {
    level: u32,
    reason: u32,
    /// Its neighbours in the queue of decisions, and when it came to the front.
    earlier: u32,
    later: u32,
    stamp: u64,
    phase: bool,
    is_seen: bool,
}

#[derive(Clone)]
pub(crate) struct Solver {
    /// The first variables. Once they have values, propagation has found any conflict.
    inputs: usize,
    switch: Lit,
    lits: Vec<Lit>,
    clauses: Vec<Clause>,
    learnt: usize,
    /// The clauses that mention the switch.
    passing: Vec<u32>,
    watches: Vec<Vec<Watch>>,
    /// By literal.
    values: Vec<Option<bool>>,
    vars: Vec<Variable>,
    trail: Vec<Lit>,
    /// Where each decision stands on the trail.
    decisions: Vec<usize>,
    propagated: usize,
    open_inputs: usize,
    front: u32,
    /// No variable nearer the front is open.
    cursor: u32,
    is_void: bool,
    /// The watches that it has visited.
    pub(crate) ticks: u64,
}

impl Solver {
    pub(crate) fn new(variables: usize, inputs: usize) -> Self {
        let count = variables as u32 + 1;
        let variable = |at: u32| Variable {
            level: 0,
            reason: NONE,
            earlier: if at + 1 < count { at + 1 } else { NONE },
            later: at.wrapping_sub(1),
            stamp: u64::from(count - at),
            phase: false,
            is_seen: false,
        };
        Self {
            inputs,
            switch: Var::new(variables).positive(),
            lits: Vec::new(),
            clauses: Vec::new(),
            learnt: 0,
            passing: Vec::new(),
            watches: vec![Vec::new(); 2 * count as usize],
            values: vec![None; 2 * count as usize],
            vars: (0..count).map(variable).collect(),
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            open_inputs: inputs,
            front: 0,
            cursor: 0,
            is_void: false,
            ticks: 0,
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.lits.len() + self.vars.len()
    }

    /// The value of an input in the last solution.
    pub(crate) fn value(&self, var: Var) -> bool {
        self.vars[var.index()].phase
    }

    pub(crate) fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let mut clause =
            Vec::from_iter(clause.into_iter().filter(|&lit| self.values[slot(lit)] != Some(false)));
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            _ if clause.iter().any(|&lit| self.values[slot(lit)].is_some()) => {}
            [] => self.is_void = true,
            [unit] => {
                self.assign(unit, NONE);
                self.is_void |= self.propagate().is_some();
            }
            _ => drop(self.attach(&clause, 0)),
        }
    }

    /// `None` if there is a solution with these literals and one more clause. Otherwise, the literals that rule it out.
    pub(crate) fn solve(
        &mut self,
        given: &[Lit],
        passing: Option<impl Iterator<Item = Lit>>,
        cancel: &Cancel,
    ) -> Result<Option<Vec<Lit>>, Error> {
        if !self.is_void && self.learnt > FEWEST_LEARNT + self.clauses.len() / 3 {
            self.forget();
        }
        let switch = self.switch;
        passing.into_iter().for_each(|clause| self.add_clause(clause.chain([!switch])));
        let mut blamed = self.search(&[&[switch], given].concat(), cancel);
        self.undo(0);
        blamed.iter_mut().flatten().for_each(|blamed| blamed.retain(|&lit| lit != switch));
        for number in std::mem::take(&mut self.passing).into_iter().rev() {
            let start = self.clauses[number as usize].start as usize;
            for watched in [self.lits[start], self.lits[start + 1]] {
                let watches = &mut self.watches[slot(watched)];
                watches.iter().rposition(|it| it.clause == number).into_iter().for_each(|at| {
                    watches.swap_remove(at);
                });
            }
            self.clauses[number as usize].end = start as u32;
        }
        if self.values[slot(switch)].is_some() {
            self.trail.retain(|&lit| lit != !switch);
            self.propagated = self.trail.len();
            (self.values[slot(switch)], self.values[slot(!switch)]) = (None, None);
        }
        blamed
    }

    fn search(&mut self, given: &[Lit], cancel: &Cancel) -> Result<Option<Vec<Lit>>, Error> {
        let (mut conflicts, mut most_learnt) = (0_u64, self.learnt + 4 * FEWEST_LEARNT);
        while !self.is_void {
            if let Some(conflict) = self.propagate() {
                self.is_void = self.decisions.is_empty();
                conflicts += 1;
                if !self.is_void {
                    self.learn(conflict);
                }
            } else if conflicts >= CONFLICTS_PER_RESTART {
                conflicts = 0;
                self.undo(0);
                if cancel.is_cancelled() {
                    return Err(Error::Cancelled);
                } else if self.learnt > most_learnt {
                    self.forget();
                    most_learnt += most_learnt / 10;
                }
            } else if let Some(&lit) = given.get(self.decisions.len()) {
                match self.values[slot(lit)] {
                    Some(false) => return Ok(Some(self.blame(lit))),
                    Some(true) => self.decisions.push(self.trail.len()),
                    None => self.decide(lit),
                }
            } else if self.open_inputs == 0 {
                return Ok(None);
            } else {
                while self.values[2 * self.cursor as usize].is_some() {
                    self.cursor = self.vars[self.cursor as usize].earlier;
                }
                self.decide(Var::new(self.cursor as usize).with_value(self.vars[self.cursor as usize].phase));
            }
        }
        Ok(Some(Vec::new()))
    }

    fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.trail.len());
        self.assign(lit, NONE);
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: u32) {
        (self.values[slot(lit)], self.values[slot(!lit)]) = (Some(true), Some(false));
        let var = &mut self.vars[lit.var().index()];
        (var.level, var.reason, var.phase) = (self.decisions.len() as u32, reason, lit.is_positive());
        self.open_inputs -= usize::from(lit.var().index() < self.inputs);
        self.trail.push(lit);
    }

    fn undo(&mut self, level: usize) {
        let Some(&length) = self.decisions.get(level) else { return };
        for lit in self.trail.drain(length..) {
            let var = lit.var().index();
            (self.values[2 * var], self.values[2 * var + 1]) = (None, None);
            self.open_inputs += usize::from(var < self.inputs);
            if self.vars[var].stamp > self.vars[self.cursor as usize].stamp {
                self.cursor = var as u32;
            }
        }
        self.decisions.truncate(level);
        self.propagated = length;
    }

    fn attach(&mut self, clause: &[Lit], glue: u32) -> u32 {
        let (number, start) = (self.clauses.len() as u32, self.lits.len() as u32);
        self.lits.extend_from_slice(clause);
        self.clauses.push(Clause { start, end: self.lits.len() as u32, glue });
        for [watched, blocker] in [[clause[0], clause[1]], [clause[1], clause[0]]] {
            self.watches[slot(watched)].push(Watch { clause: number, blocker, is_binary: clause.len() == 2 });
        }
        let is_passing = clause.contains(&!self.switch);
        self.passing.extend(is_passing.then_some(number));
        self.learnt += usize::from(glue > 0 || is_passing);
        number
    }

    /// The clause that is false, if one is.
    fn propagate(&mut self) -> Option<u32> {
        let mut conflict = None;
        while let Some(falsified) =
            self.trail.get(self.propagated).filter(|_| conflict.is_none()).map(|&it| !it)
        {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[slot(falsified)]);
            self.ticks += 1 + watches.len() as u64;
            let mut at = 0;
            while let Some(watch) = watches.get_mut(at) {
                at += 1;
                if self.values[slot(watch.blocker)] == Some(true) {
                    continue;
                } else if !watch.is_binary {
                    let Clause { start, end, .. } = self.clauses[watch.clause as usize];
                    let clause = &mut self.lits[start as usize..end as usize];
                    watch.blocker = if clause[0] == falsified { clause[1] } else { clause[0] };
                    if self.values[slot(watch.blocker)] == Some(true) {
                        continue;
                    } else if let Some(open) =
                        clause[2..].iter().position(|&it| self.values[slot(it)] != Some(false))
                    {
                        (clause[0], clause[1], clause[open + 2]) =
                            (watch.blocker, clause[open + 2], falsified);
                        at -= 1;
                        self.watches[slot(clause[1])].push(watches.swap_remove(at));
                        continue;
                    }
                }
                if self.values[slot(watch.blocker)].is_some() {
                    conflict = Some(watch.clause);
                    break;
                }
                self.assign(watch.blocker, watch.clause);
            }
            self.watches[slot(falsified)] = watches;
        }
        conflict
    }

    fn clause(&self, number: u32) -> std::ops::Range<usize> {
        self.clauses.get(number as usize).map_or(0..0, |it| it.start as usize..it.end as usize)
    }

    /// Learns the clause of the first unique implication point, and jumps back to where it propagates.
    fn learn(&mut self, mut reason: u32) {
        let (level, mut clause, mut seen) = (self.decisions.len() as u32, vec![self.switch], Vec::new());
        let (mut open, mut place) = (0, self.trail.len());
        loop {
            for &lit in &self.lits[self.clause(reason)] {
                let var = &mut self.vars[lit.var().index()];
                if var.level > 0 && !std::mem::replace(&mut var.is_seen, true) {
                    seen.push(lit.var().index());
                    if var.level == level { open += 1 } else { clause.push(lit) }
                }
            }
            place =
                self.trail[..place].iter().rposition(|it| self.vars[it.var().index()].is_seen).unwrap_or(0);
            (clause[0], reason) = (!self.trail[place], self.vars[self.trail[place].var().index()].reason);
            open -= 1;
            if open == 0 {
                break;
            }
        }
        let (asserted, var) = (clause[0], |lit: &Lit| &self.vars[lit.var().index()]);
        let is_implied = |lit: &Lit| {
            let causes = &self.lits[self.clause(var(lit).reason)];
            !causes.is_empty() && causes.iter().all(|it| var(it).is_seen || var(it).level == 0)
        };
        clause.retain(|lit| *lit == asserted || !is_implied(lit));
        clause.sort_unstable_by_key(|lit| std::cmp::Reverse(var(lit).level));
        let glue = clause.chunk_by(|a, b| var(a).level == var(b).level).count() as u32;
        let back = clause.get(1).map_or(0, |lit| var(lit).level);
        self.ticks += 10 * seen.len() as u64;
        seen.sort_unstable_by_key(|&var| self.vars[var].stamp);
        seen.into_iter().for_each(|var| self.bump(var));
        self.undo(back as usize);
        let reason = if clause.len() > 1 { self.attach(&clause, glue) } else { NONE };
        self.assign(asserted, reason);
    }

    /// Moves a variable that has a value to the front of the queue.
    fn bump(&mut self, var: usize) {
        self.vars[var].is_seen = false;
        let Variable { earlier, later, .. } = self.vars[var];
        if later != NONE {
            self.vars[later as usize].earlier = earlier;
            self.vars.get_mut(earlier as usize).into_iter().for_each(|it| it.later = later);
            self.vars[self.front as usize].later = var as u32;
            let stamp = self.vars[self.front as usize].stamp + 1;
            self.vars[var] = Variable { earlier: self.front, later: NONE, stamp, ..self.vars[var] };
            self.front = var as u32;
        }
    }

    /// A given literal that is false, and the decisions that made it so.
    fn blame(&mut self, failed: Lit) -> Vec<Lit> {
        let (mut blamed, mut seen) = (vec![failed], vec![failed]);
        for at in 0.. {
            let Some(&lit) = seen.get(at) else { break };
            let Variable { level, reason, .. } = self.vars[lit.var().index()];
            blamed.extend((level > 0 && reason == NONE).then_some(!lit));
            for &cause in &self.lits[self.clause(if level > 0 { reason } else { NONE })] {
                let is_new = !std::mem::replace(&mut self.vars[cause.var().index()].is_seen, true);
                seen.extend(is_new.then_some(cause));
            }
        }
        seen.iter().for_each(|lit| self.vars[lit.var().index()].is_seen = false);
        blamed
    }

    /// Drops the clauses that are true, and the worse half of the learnt ones. There must be no decision.
    fn forget(&mut self) {
        let (lits, mut clauses) = (std::mem::take(&mut self.lits), std::mem::take(&mut self.clauses));
        clauses.retain(|it| it.start < it.end);
        clauses.reverse();
        clauses.sort_by_key(|it| it.glue.min(8));
        let given = clauses.partition_point(|it| it.glue == 0);
        clauses.truncate(given + (clauses.len() - given) / 2);
        self.watches.iter_mut().for_each(Vec::clear);
        (self.learnt, self.passing) = (0, Vec::new());
        self.ticks += lits.len() as u64;
        let mut open = Vec::new();
        for Clause { start, end, glue } in clauses.into_iter().rev() {
            let clause = &lits[start as usize..end as usize];
            if !clause.iter().any(|&lit| self.values[slot(lit)] == Some(true)) {
                open.clear();
                open.extend(clause.iter().filter(|&&lit| self.values[slot(lit)].is_none()));
                self.attach(&open, glue);
            }
        }
    }
}
