//! Integers that never wrap: a constant, plus the weight of each bit that is set.
//!
//! **Invariant.** The magnitudes of the constant and the weights add up to less than 2<sup>62</sup>, so a product of two
//! such numbers fits 128 bits. Wherever the roots hold, the value lies within the range.

use std::rc::Rc;

use reach_ast::{IntComparison, IntOp};

use super::word::{self, Word};
use super::{Bit, Circuit, Integer};
use crate::TranslateErrorKind;
use crate::error::{Fallible, fail};

const MOST_BITS: u32 = 62;
/// A product with more terms is that of its operands' binary digits.
const MOST_PAIRS: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub(crate) constant: i128,
    /// No bit is constant or negated, and none comes twice.
    pub(crate) terms: Rc<[(Bit, i128)]>,
    /// The least and the greatest value.
    pub(crate) range: [i128; 2],
    /// Where it is one of a few constants: each with the bit that says so.
    cases: Option<Rc<[(i64, Bit)]>>,
}

impl From<i64> for Linear {
    fn from(value: i64) -> Self {
        Self { constant: value.into(), terms: Rc::default(), range: [value.into(); 2], cases: None }
    }
}

impl Linear {
    /// The terms may hold constants and repeats. What they show of the range narrows the given one.
    fn new(circuit: &mut Circuit, mut terms: Vec<(Bit, i128)>, [least, most]: [i128; 2]) -> Fallible<Self> {
        circuit.spend(terms.len())?;
        let mut constant = 0;
        for (bit, weight) in &mut terms {
            *bit = circuit.resolved(*bit);
            if bit.is_negated() {
                (constant, *bit, *weight) = (constant + *weight, !*bit, -*weight);
            }
        }
        terms.sort_unstable();
        let merged =
            terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|it| it.1).sum()));
        let mut terms: Vec<(Bit, i128)> = merged.filter(|term| term.1 != 0).collect();
        constant += terms.extract_if(.., |term| term.0 == Bit::TRUE).map(|term| term.1).sum::<i128>();
        let [below, above] =
            [i128::min, i128::max].map(|side| terms.iter().map(|it| side(it.1, 0)).sum::<i128>());
        if (constant.abs() + above - below) >> MOST_BITS > 0 {
            return fail(TranslateErrorKind::ObjectiveLimit);
        }
        let range = [least, most].map(|end| end.clamp(constant + below, constant + above));
        Ok(Self { constant, terms: terms.into(), range, cases: None })
    }

    /// The terms, and the constant as one more.
    fn parts(&self) -> impl Iterator<Item = (Bit, i128)> {
        self.terms.iter().copied().chain([(Bit::TRUE, self.constant)]).filter(|term| term.1 != 0)
    }

    /// The sum of the values whose bits are set. `is_exclusive` says that the roots allow at most one to be.
    pub(crate) fn total(
        circuit: &mut Circuit,
        mut values: Vec<(Bit, Self)>,
        is_exclusive: bool,
    ) -> Fallible<Self> {
        values.iter_mut().for_each(|(bit, _)| *bit = circuit.resolved(*bit));
        values.retain(|(bit, _)| *bit != Bit::FALSE);
        let any = if is_exclusive { circuit.any(values.iter().map(|it| it.0)) } else { Bit::TRUE };
        if is_exclusive {
            values.extend((any != Bit::TRUE).then(|| (!any, 0.into())));
            if values.iter().all(|(_, value)| value.terms.is_empty()) {
                return Self::one_of(
                    circuit,
                    values.iter().map(|(bit, it)| (it.constant as i64, *bit)).collect(),
                );
            }
        }
        let mut terms = Vec::new();
        for (gate, value) in &values {
            circuit.spend(value.terms.len())?;
            // A term that adds to the least value stays a term of its own.
            let mut least = value.constant;
            for &(bit, weight) in value.terms.iter() {
                least += weight.min(0);
                terms.push((circuit.and(*gate, bit.negated_if(weight < 0)), weight.abs()));
            }
            terms.push((*gate, least));
        }
        let ends = |side: usize| values.iter().map(move |(bit, value)| (*bit, value.range[side]));
        let range =
            [(0, i128::min as fn(_, _) -> _), (1, i128::max)].map(|(side, further)| match is_exclusive {
                true => ends(side).map(|it| it.1).reduce(further).unwrap_or(0),
                false => {
                    ends(side).map(|(bit, end)| if bit == Bit::TRUE { end } else { further(end, 0) }).sum()
                }
            });
        Self::new(circuit, terms, range)
    }

    /// The value whose bit is set, given that exactly one is. Each step up is a term, so that one core covers all above it.
    fn one_of(circuit: &mut Circuit, mut cases: Vec<(i64, Bit)>) -> Fallible<Self> {
        cases.sort_unstable();
        let (mut terms, mut at_least) =
            (Vec::from_iter(cases.first().map(|it| (Bit::TRUE, it.0.into()))), Bit::FALSE);
        for pair in cases.windows(2).rev() {
            at_least = circuit.or(at_least, pair[1].1);
            terms.push((at_least, (pair[1].0 - pair[0].0).into()));
        }
        Ok(Self { cases: Some(cases.into()), ..Self::new(circuit, terms, [i128::MIN, i128::MAX])? })
    }

    /// As in Alloy, `x / 0` is minus the sign of `x`, and `x % 0` is `x`.
    pub(crate) fn apply(circuit: &mut Circuit, op: IntOp, a: &Self, b: &Self) -> Fallible<Self> {
        let ([low, high], [least, most]) = (a.range, b.range);
        let (largest, places) = (high.max(-low), most.clamp(0, 64) as u32);
        let (range, width) = match op {
            IntOp::Add => {
                return Self::new(circuit, a.parts().chain(b.parts()).collect(), [low + least, high + most]);
            }
            IntOp::Subtract => {
                let terms = a.parts().chain(b.parts().map(|(bit, weight)| (bit, -weight)));
                return Self::new(circuit, terms.collect(), [low - most, high - least]);
            }
            IntOp::Multiply => return Self::product(circuit, a, b),
            IntOp::Divide if low >= 0 && least > 0 => ([low / most, high / least], a.width()),
            IntOp::Divide => ([-largest, largest], a.width() + 1),
            IntOp::Remainder if least > 0 => ([low.clamp(1 - most, 0), high.clamp(0, most - 1)], a.width()),
            IntOp::Remainder => ([low.min(0), high.max(0)], a.width()),
            _ if least < 0 || op == IntOp::ShiftRightUnsigned && low < 0 => {
                return fail(TranslateErrorKind::Inexact(
                    "it shifts a number, or by a number, that may be negative",
                ));
            }
            IntOp::ShiftLeft => ([low.min(low << places), high.max(high << places)], a.width() + places),
            _ => ([low.min(0), high.max(0)], a.width().max(places + 1)),
        };
        let width = width.max(b.width());
        if width > i64::BITS {
            return fail(TranslateErrorKind::ObjectiveLimit);
        }
        let (a, b) = (a.word(circuit, width)?, b.word(circuit, width)?);
        let Some(result) = word::apply(circuit, op, &a, &b, width) else {
            return fail(TranslateErrorKind::Unsupported);
        };
        Self::of_word(circuit, &result, range)
    }

    fn product(circuit: &mut Circuit, a: &Self, b: &Self) -> Fallible<Self> {
        let corners = a.range.map(|a| b.range.map(|b| a * b));
        let range =
            corners.as_flattened().iter().fold([i128::MAX, i128::MIN], |it, &x| [it[0].min(x), it[1].max(x)]);
        let is_large = a.terms.len().min(b.terms.len()) > 1 && a.terms.len() * b.terms.len() > MOST_PAIRS;
        let mut operand = |it: &Self| {
            let digits = is_large.then(|| it.word(circuit, it.width())).transpose()?;
            digits.map_or(Ok(it.clone()), |digits| Self::of_word(circuit, &digits, it.range))
        };
        let (a, b, mut terms) = (operand(a)?, operand(b)?, Vec::new());
        for (left, factor) in a.parts() {
            terms.extend(b.parts().map(|(right, weight)| (circuit.and(left, right), factor * weight)));
        }
        Self::new(circuit, terms, range)
    }

    pub(crate) fn compare(
        circuit: &mut Circuit,
        how: IntComparison,
        a: &Self,
        b: &Self,
        wanted: bool,
    ) -> Fallible<Bit> {
        let width = a.width().max(b.width());
        let (a, b) = (a.integer(circuit, width)?, b.integer(circuit, width)?);
        Integer::compare(circuit, how, &a, &b, width, wanted)
    }

    /// The bits that its values take in two's complement.
    pub(crate) fn width(&self) -> u32 {
        width(self.range)
    }

    /// The same number, in a width that holds it.
    pub(crate) fn integer(&self, circuit: &mut Circuit, width: u32) -> Fallible<Integer> {
        Ok(match &self.cases {
            Some(cases) => Integer::one_of(circuit, cases.to_vec()),
            None if self.terms.is_empty() => Integer::Constant(self.constant as i64),
            None if self.terms.iter().all(|term| term.1.abs() == 1) => {
                let least = self.constant + self.terms.iter().map(|term| term.1.min(0)).sum::<i128>();
                Integer::Count(least as i64, self.terms.iter().map(|it| it.0.negated_if(it.1 < 0)).collect())
            }
            None => self.word(circuit, width)?.into(),
        })
    }

    fn word(&self, circuit: &mut Circuit, width: u32) -> Fallible<Word> {
        circuit.spend(self.terms.len() * width as usize)?;
        let gated =
            |(bit, weight): (Bit, i128)| word::gated(circuit, bit, &word::constant(weight as i64, width));
        let terms = Vec::from_iter(self.parts().map(gated));
        word::sum(circuit, &terms, width)
    }

    fn of_word(circuit: &mut Circuit, word: &[Bit], range: [i128; 2]) -> Fallible<Self> {
        let sign = width(range) as usize - 1;
        let digits = word.iter().take(sign).enumerate().map(|(place, &bit)| (bit, 1 << place));
        let negative = word.get(sign).filter(|_| range[0] < 0).map(|&bit| (bit, -1 << sign));
        Self::new(circuit, digits.chain(negative).collect(), range)
    }
}

fn width([least, most]: [i128; 2]) -> u32 {
    (i128::BITS + 1 - most.max(!least).max(1).leading_zeros()).min(i128::BITS - 1)
}
