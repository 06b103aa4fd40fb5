//! Latches that carry what one step cannot see: values from the past, and promises about the future.
//!
//! A promise is a free choice in one step, which the next step must keep. Where a value is needed on one side only, the
//! promise is made on that side only. Breaking none is then enough, and a trace never has to make one that it does not need.

use reach_ast::TermId;
use reach_bounds::{Atom, Part};
use rustc_hash::FxHashMap;

use crate::boolean::{Bit, Circuit};

/// What a monitor is for. Renaming its atoms gives the purpose of the monitor that a symmetry takes it to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Purpose {
    pub(crate) topic: Topic,
    /// The value of each free variable, and then the tuple that is meant.
    pub(crate) values: Vec<Vec<Vec<Atom>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    /// A term, which of its bits, and the value that is wanted of it.
    Term(TermId, u8, Option<bool>),
    /// That an atom is in the signature of this number at some time.
    Presence(usize),
    /// That this many steps have passed, on the clock of a part of a partial instance.
    Clock(Part, u32),
    /// That the value of this number is ruled out. Symmetries do not keep that number.
    Difference(usize),
}

/// What a monitor computes from bits of the present step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Watch {
    After(Bit),
    Until {
        hold: Bit,
        goal: Bit,
    },
    /// `always eventually`, which has one value at all times. It can only be wanted true.
    Often(Bit),
    Before(Bit),
    Since {
        hold: Bit,
        goal: Bit,
    },
}

pub(crate) struct Monitor {
    /// An input of the circuit.
    pub(crate) now: Bit,
    pub(crate) next: Bit,
    pub(crate) starts_false: bool,
    /// True in every step.
    pub(crate) rule: Bit,
    /// True in infinitely many steps.
    pub(crate) fairness: Bit,
    /// Whether its next value is an input of its own.
    pub(crate) is_promise: bool,
    /// Whether it is a promise that is kept after finitely many steps, unless it is made again.
    pub(crate) is_passing: bool,
    pub(crate) purposes: Vec<Purpose>,
}

#[derive(Default)]
pub(crate) struct Monitors {
    pub(crate) all: Vec<Monitor>,
    /// The number of each, and its value.
    known: FxHashMap<(Watch, Option<bool>), (usize, Bit)>,
    /// What must be true in the first step, beside the facts and the command.
    pub(crate) initial: Vec<Bit>,
}

impl Monitors {
    /// The value of what is watched. With a `side`, the value is right whenever it is that.
    pub(crate) fn value(
        &mut self,
        circuit: &mut Circuit,
        watch: Watch,
        side: Option<bool>,
        purpose: Purpose,
    ) -> Bit {
        let side = match watch {
            Watch::After(bit) | Watch::Often(bit) if bit.constant().is_some() => return bit,
            Watch::Until { hold, goal } | Watch::Since { hold, goal }
                if goal.constant().is_some() || hold == Bit::FALSE =>
            {
                return goal;
            }
            Watch::Before(Bit::FALSE) => return Bit::FALSE,
            Watch::Before(_) | Watch::Since { .. } => None,
            _ => side,
        };
        let (number, value) = *self.known.entry((watch, side)).or_insert_with(|| {
            let (monitor, value) = Monitor::new(circuit, watch, side);
            self.all.push(monitor);
            (self.all.len() - 1, value)
        });
        let purposes = &mut self.all[number].purposes;
        if purposes.last() != Some(&purpose) {
            purposes.push(purpose);
        }
        value
    }

    /// Whether the present step is at one of a part's times.
    pub(crate) fn clock(&mut self, circuit: &mut Circuit, part: Part) -> Bit {
        if (part.first, part.period) == (0, Some(1)) {
            return Bit::TRUE;
        }
        let purpose = |time| Purpose { topic: Topic::Clock(part, time), values: Vec::new() };
        if let Some(known) = self.all.iter().find(|it| it.purposes.contains(&purpose(part.first + 1))) {
            return known.next;
        }
        // Each latch is true one step after the one before it, and with a period the last leads back.
        let has_started = self.value(circuit, Watch::Before(Bit::TRUE), None, purpose(0));
        let (period, start) = (part.period.unwrap_or(0), self.all.len());
        let mut is_time = !has_started;
        for time in 1..=part.first + period.max(1) {
            let (mut monitor, later) = Monitor::new(circuit, Watch::Before(is_time), None);
            monitor.purposes.push(purpose(time));
            self.all.push(monitor);
            is_time = later;
        }
        let due = &mut self.all[start + part.first as usize];
        due.next = circuit.or(due.next, if period > 0 { is_time } else { Bit::FALSE });
        due.next
    }
}

impl Monitor {
    fn new(circuit: &mut Circuit, watch: Watch, side: Option<bool>) -> (Self, Bit) {
        let now = circuit.new_input();
        let mut monitor = Self {
            now,
            next: now,
            starts_false: true,
            rule: Bit::TRUE,
            fairness: Bit::TRUE,
            is_promise: false,
            is_passing: false,
            purposes: Vec::new(),
        };
        let scan = |circuit: &mut Circuit, hold, goal, onwards| {
            let goes_on = circuit.and(hold, onwards);
            circuit.or(goal, goes_on)
        };
        let is_negative = side == Some(false);
        let (promised, value) = match watch {
            Watch::Before(next) => return (Self { next, ..monitor }, now),
            Watch::Since { hold, goal } => {
                let next = scan(circuit, hold, goal, now);
                return (Self { next, ..monitor }, next);
            }
            Watch::Often(bit) => {
                return (Self { starts_false: false, fairness: circuit.implies(now, bit), ..monitor }, now);
            }
            Watch::After(bit) => {
                (monitor.next, monitor.is_passing) = (circuit.new_input(), side.is_some());
                (bit, monitor.next.negated_if(is_negative))
            }
            Watch::Until { hold, goal } => {
                (monitor.next, monitor.is_passing) = (circuit.new_input(), side == Some(true));
                monitor.fairness = if is_negative { Bit::TRUE } else { circuit.implies(monitor.next, goal) };
                let value = scan(circuit, hold, goal, monitor.next.negated_if(is_negative));
                (value, value)
            }
        };
        (monitor.is_promise, monitor.starts_false) = (true, side.is_some());
        monitor.rule = match side {
            Some(_) => circuit.implies(now, promised.negated_if(is_negative)),
            None => circuit.iff(now, promised),
        };
        (monitor, value)
    }
}
