//! Integers, each kept in the form that suits where it came from.
//!
//! Most integers in a model are the value of a field or a cardinality, and are only compared. Unit propagation
//! sees through a comparison of values that are listed one by one, but not through adders. So an integer becomes
//! a two's-complement word only when arithmetic calls for it.

use std::rc::Rc;

use reach_ast::{IntComparison, IntOp};

use super::word::{self, Word};
use super::{Bit, Circuit};
use crate::TranslateErrorKind;
use crate::error::{Fallible, fail};

/// The most gates that a cardinality may take in unary.
const UNARY_GATES: usize = 2048;

#[derive(Clone, Debug)]
pub(crate) enum Integer {
    Constant(i64),
    /// The possible values, ascending. Exactly one holds.
    Ladder(Rc<[Rung]>),
    /// A number and how many of these bits are set, wrapped.
    Count(i64, Rc<[Bit]>),
    Word(Word),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rung {
    value: i64,
    is: Bit,
    /// Each other's negation, but each built so that the setting of `is` bits propagates through it.
    at_least: Bit,
    below: Bit,
}

impl From<Word> for Integer {
    fn from(word: Word) -> Self {
        word::value(&word).map_or(Self::Word(word), Self::Constant)
    }
}

impl Circuit {
    /// Whether the bits say that one integer has different values, so that at most one is true.
    pub(crate) fn are_cases(&self, bits: impl Iterator<Item = Bit>) -> bool {
        let mut bits = Vec::from_iter(bits);
        bits.sort_unstable();
        bits.windows(2).all(|pair| {
            pair[0] != pair[1]
                && self.cases.get(&pair[0]).is_some_and(|it| self.cases.get(&pair[1]) == Some(it))
        })
    }
}

impl Integer {
    /// The value whose bit is set, given that exactly one is.
    pub(crate) fn one_of(circuit: &mut Circuit, mut cases: Vec<(i64, Bit)>) -> Self {
        cases.retain(|&(_, bit)| bit != Bit::FALSE);
        cases.sort_unstable();
        let (mut rungs, mut below) = (Vec::with_capacity(cases.len()), Bit::FALSE);
        for same in cases.chunk_by(|a, b| a.0 == b.0) {
            let is = circuit.any(same.iter().map(|&(_, bit)| bit));
            rungs.push(Rung { value: same[0].0, is, at_least: Bit::TRUE, below });
            below = circuit.or(below, is);
        }
        if rungs.iter().all(|rung| !circuit.cases.contains_key(&rung.is)) {
            circuit.cases.extend(rungs.iter().map(|rung| (rung.is, rungs[0].is)));
        }
        let mut at_least = Bit::FALSE;
        for rung in rungs.iter_mut().skip(1).rev() {
            at_least = circuit.or(at_least, rung.is);
            rung.at_least = at_least;
        }
        if rungs.len() > 1 {
            Self::Ladder(rungs.into())
        } else {
            Self::Constant(rungs.first().map_or(0, |rung| rung.value))
        }
    }

    /// The bits or rungs that it holds.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Constant(_) => 0,
            Self::Ladder(rungs) => rungs.len(),
            Self::Count(_, bits) => bits.len(),
            Self::Word(word) => word.len(),
        }
    }

    pub(crate) fn count(bits: impl Iterator<Item = Bit> + Clone, width: u32) -> Self {
        let certain = bits.clone().filter(|&bit| bit == Bit::TRUE).count() as i64;
        let open: Rc<[Bit]> = bits.filter(|bit| bit.constant().is_none()).collect();
        if open.is_empty() { Self::Constant(word::wrap(certain, width)) } else { Self::Count(certain, open) }
    }

    /// The integer in `width` bits. Only a count can be asked for more bits than it was made with.
    pub(crate) fn word(&self, circuit: &mut Circuit, width: u32) -> Fallible<Word> {
        Ok(match self {
            Self::Constant(value) => word::constant(*value, width),
            Self::Word(word) => word.clone(),
            Self::Ladder(rungs) => {
                let set_in =
                    |place| rungs.iter().filter(move |rung| rung.value >> place & 1 == 1).map(|rung| rung.is);
                (0..width).map(|place| circuit.any(set_in(place))).collect()
            }
            Self::Count(certain, bits) => {
                let one = word::constant(1, width);
                let mut terms: Vec<Word> = bits.iter().map(|&bit| word::gated(circuit, bit, &one)).collect();
                terms.push(word::constant(*certain, width));
                word::sum(circuit, &terms, width)?
            }
        })
    }

    fn rungs(&self, circuit: &mut Circuit, width: u32) -> Fallible<Option<Rc<[Rung]>>> {
        Ok(match *self {
            Self::Constant(value) => {
                Some([Rung { value, is: Bit::TRUE, at_least: Bit::TRUE, below: Bit::FALSE }].into())
            }
            Self::Ladder(ref rungs) => Some(rungs.clone()),
            Self::Count(certain, ref bits)
                if bits.len().pow(2) <= UNARY_GATES && certain + (bits.len() as i64) < 1 << (width - 1) =>
            {
                let reached = circuit.at_least(bits, bits.len() + 1)?;
                let rung = |(value, pair): (i64, &[Bit])| Rung {
                    value,
                    is: circuit.and(pair[0], !pair[1]),
                    at_least: pair[0],
                    below: !pair[0],
                };
                Some((certain..).zip(reached.windows(2)).map(rung).collect())
            }
            Self::Count(..) | Self::Word(_) => None,
        })
    }

    /// A small count as a ladder, so that adding a constant needs no adder.
    fn listed(&self, circuit: &mut Circuit, width: u32) -> Fallible<Self> {
        let rungs = if matches!(self, Self::Count(..)) { self.rungs(circuit, width)? } else { None };
        Ok(rungs.map_or_else(|| self.clone(), Self::Ladder))
    }

    /// Each value that the integer can take, ascending, with the bit that says it does.
    pub(crate) fn cases(&self, circuit: &mut Circuit, width: u32) -> Fallible<Vec<(i64, Bit)>> {
        if let Some(rungs) = self.rungs(circuit, width)? {
            return Ok(rungs.iter().map(|rung| (rung.value, rung.is)).collect());
        }
        let (word, half) = (self.word(circuit, width)?, 1 << (width - 1));
        circuit.spend((width as usize) << width)?;
        Ok((-half..half)
            .map(|value| (value, word::equal(circuit, &word, &word::constant(value, width))))
            .collect())
    }

    pub(crate) fn apply(circuit: &mut Circuit, op: IntOp, a: &Self, b: &Self, width: u32) -> Fallible<Self> {
        let on_words = |circuit: &mut Circuit, a: &Self, b: &Self| {
            let (a, b) = (a.word(circuit, width)?, b.word(circuit, width)?);
            word::apply(circuit, op, &a, &b, width).map_or_else(|| fail(TranslateErrorKind::Unsupported), Ok)
        };
        let (a, b) = (&a.listed(circuit, width)?, &b.listed(circuit, width)?);
        let (rungs, is_left) = match (a, b) {
            (Self::Ladder(rungs), Self::Constant(_)) => (rungs, true),
            (Self::Constant(_), Self::Ladder(rungs)) => (rungs, false),
            _ => {
                let result = Self::from(on_words(circuit, a, b)?);
                circuit.groups.has_arithmetic |= matches!(result, Self::Word(_));
                return Ok(result);
            }
        };
        let mut cases = Vec::with_capacity(rungs.len());
        for rung in rungs.iter() {
            let value = &Self::Constant(rung.value);
            let result = if is_left { on_words(circuit, value, b) } else { on_words(circuit, a, value) }?;
            cases.extend(word::value(&result).map(|result| (result, rung.is)));
            circuit.spend(width as usize)?;
        }
        Ok(Self::one_of(circuit, cases))
    }

    /// Compares two integers. `wanted` is the outcome that the circuit is likely to ask for: it picks the form
    /// of the result that propagates better, and does not change its meaning.
    pub(crate) fn compare(
        circuit: &mut Circuit,
        how: IntComparison,
        a: &Self,
        b: &Self,
        width: u32,
        wanted: bool,
    ) -> Fallible<Bit> {
        let holds = |a: i64, b: i64| match how {
            IntComparison::Equal => a == b,
            IntComparison::Less => a < b,
            IntComparison::LessOrEqual => a <= b,
        };
        let direct = match (a, b) {
            (&Self::Constant(a), &Self::Constant(b)) => Some(holds(a, b).into()),
            (Self::Count(certain, bits), &Self::Constant(b)) => {
                count_is(circuit, bits, |n| holds(word::wrap(certain + n, width), b))?
            }
            (&Self::Constant(a), Self::Count(certain, bits)) => {
                count_is(circuit, bits, |n| holds(a, word::wrap(certain + n, width)))?
            }
            (Self::Word(_), _) | (_, Self::Word(_)) => None,
            _ => a
                .rungs(circuit, width)?
                .zip(b.rungs(circuit, width)?)
                .map(|(a, b)| compare_rungs(circuit, how, &a, &b, wanted)),
        };
        if let Some(bit) = direct {
            return Ok(bit);
        }
        let (a, b) = (a.word(circuit, width)?, b.word(circuit, width)?);
        Ok(match how {
            IntComparison::Equal => word::equal(circuit, &a, &b),
            IntComparison::Less | IntComparison::LessOrEqual => word::less(circuit, &a, &b, holds(0, 0)),
        })
    }
}

/// Whether the number of set bits passes a test, unless that takes too many gates.
fn count_is(circuit: &mut Circuit, bits: &[Bit], passes: impl Fn(i64) -> bool) -> Fallible<Option<Bit>> {
    let changes: Vec<usize> =
        (1..=bits.len()).filter(|&n| passes(n as i64) != passes(n as i64 - 1)).collect();
    let most = changes.last().copied().unwrap_or(0);
    if most > 4 && most * bits.len() > UNARY_GATES {
        return Ok(None);
    }
    let reached = circuit.at_least(bits, most)?;
    let from = |rest, &n: &usize| {
        if passes(n as i64) { circuit.and(reached[n], rest) } else { circuit.or(!reached[n], rest) }
    };
    // Before each change, the verdict is the opposite of the one that the change brings.
    Ok(Some(changes.iter().rev().fold(passes(most as i64).into(), from)))
}

fn compare_rungs(circuit: &mut Circuit, how: IntComparison, a: &[Rung], b: &[Rung], wanted: bool) -> Bit {
    let is_strict = how == IntComparison::Less;
    match how {
        IntComparison::Equal => {
            let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            let cases: Vec<Bit> = a
                .iter()
                .map(|rung| {
                    let same = b
                        .binary_search_by_key(&rung.value, |other| other.value)
                        .map_or(Bit::FALSE, |found| b[found].is);
                    circuit.and(rung.is, same.negated_if(wanted))
                })
                .collect();
            circuit.any(cases).negated_if(wanted)
        }
        _ if wanted => !exceeds(circuit, a, b, is_strict),
        _ => exceeds(circuit, b, a, !is_strict),
    }
}

/// Whether `a > b`; or `a >= b`, if `or_equal`.
fn exceeds(circuit: &mut Circuit, a: &[Rung], b: &[Rung], or_equal: bool) -> Bit {
    let (mut cases, mut last) = (Vec::new(), 0);
    for rung in a {
        let passed = b.partition_point(|other| other.value < rung.value + i64::from(or_equal));
        if std::mem::replace(&mut last, passed) < passed {
            cases.push(circuit.and(rung.at_least, b.get(passed).map_or(Bit::TRUE, |next| next.below)));
        }
    }
    circuit.any(cases)
}
