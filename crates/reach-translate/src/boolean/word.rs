//! Two's-complement arithmetic on vectors of bits, lowest first. Operands and results have one width.

use reach_ast::IntOp;

use super::{Bit, Circuit};

pub(crate) type Word = smallvec::SmallVec<[Bit; 8]>;

pub(crate) fn constant(value: i64, width: u32) -> Word {
    (0..width).map(|place| Bit::from(value >> place.min(63) & 1 == 1)).collect()
}

/// The value of a word of constants.
pub(crate) fn value(word: &[Bit]) -> Option<i64> {
    word.iter().rev().try_fold(-i64::from(sign(word) == Bit::TRUE), |high, bit| {
        Some(high << 1 | i64::from(bit.constant()?))
    })
}

/// What is left of a value in so many bits.
pub(crate) fn wrap(value: i64, width: u32) -> i64 {
    value << (64 - width) >> (64 - width)
}

fn sign(word: &[Bit]) -> Bit {
    word.last().copied().unwrap_or(Bit::FALSE)
}

pub(crate) fn widen(word: &[Bit], width: u32) -> Word {
    word.iter().copied().chain(std::iter::repeat(sign(word))).take(width as usize).collect()
}

pub(crate) fn choose(circuit: &mut Circuit, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Word {
    then.iter().zip(otherwise).map(|(&a, &b)| circuit.choose(condition, a, b)).collect()
}

/// The word if the condition holds, and zero otherwise.
pub(crate) fn gated(circuit: &mut Circuit, condition: Bit, word: &[Bit]) -> Word {
    word.iter().map(|&bit| circuit.and(condition, bit)).collect()
}

/// The sum, and the carry out of it.
fn add(circuit: &mut Circuit, a: &[Bit], b: impl IntoIterator<Item = Bit>, mut carry: Bit) -> (Word, Bit) {
    let column = |(&a, b): (&Bit, Bit)| {
        let differ = circuit.xor(a, b);
        let sum = circuit.xor(differ, carry);
        carry = match (carry, a.min(b).constant()) {
            (Bit::FALSE, _) => circuit.and(a, b),
            (Bit::TRUE, _) => circuit.or(a, b),
            (_, Some(false)) => circuit.and(a.max(b), carry),
            (_, Some(true)) => circuit.or(a.max(b), carry),
            _ => circuit.choose(differ, carry, a),
        };
        sum
    };
    (a.iter().zip(b).map(column).collect(), carry)
}

/// The difference, and whether `a >= b` unsigned.
fn subtract(circuit: &mut Circuit, a: &[Bit], b: &[Bit]) -> (Word, Bit) {
    add(circuit, a, b.iter().map(|&bit| !bit), Bit::TRUE)
}

fn negate_if(circuit: &mut Circuit, condition: Bit, word: &[Bit]) -> Word {
    let flipped: Word = word.iter().map(|&bit| circuit.xor(bit, condition)).collect();
    add(circuit, &flipped, std::iter::repeat(Bit::FALSE), condition).0
}

pub(crate) fn sum(circuit: &mut Circuit, terms: &[Word], width: u32) -> crate::error::Fallible<Word> {
    circuit.spend(1)?;
    Ok(match terms {
        [] => constant(0, width),
        [only] => only.clone(),
        _ => {
            let (left, right) = terms.split_at(terms.len() / 2);
            let (left, right) = (sum(circuit, left, width)?, sum(circuit, right, width)?);
            add(circuit, &left, right, Bit::FALSE).0
        }
    })
}

fn multiply(circuit: &mut Circuit, a: &[Bit], b: &[Bit]) -> Word {
    a.iter().enumerate().fold(constant(0, a.len() as u32), |total, (place, &bit)| {
        let row = gated(circuit, bit, &b[..b.len() - place]);
        add(circuit, &total, std::iter::repeat_n(Bit::FALSE, place).chain(row), Bit::FALSE).0
    })
}

/// Long division of the magnitudes. Dividing by zero leaves the dividend as the remainder.
fn divide(circuit: &mut Circuit, a: &[Bit], b: &[Bit]) -> (Word, Word) {
    let (dividend, divisor) = (negate_if(circuit, sign(a), a), negate_if(circuit, sign(b), b));
    let (mut quotient, mut rest) = (dividend.clone(), constant(0, a.len() as u32));
    for place in (0..a.len()).rev() {
        rest.pop();
        rest.insert(0, dividend[place]);
        let (smaller, fits) = subtract(circuit, &rest, &divisor);
        rest = choose(circuit, fits, &smaller, &rest);
        quotient[place] = fits;
    }
    // Dividing by zero sets every bit, which is -1 before the sign is applied. Only 0 / 0 needs a correction.
    let is_nonzero = circuit.any(a.iter().copied());
    let (quotient, signs_differ) = (gated(circuit, is_nonzero, &quotient), circuit.xor(sign(a), sign(b)));
    (negate_if(circuit, signs_differ, &quotient), negate_if(circuit, sign(a), &rest))
}

/// A barrel shifter. `source` gives the place that a bit comes from, if any.
fn shift(
    circuit: &mut Circuit,
    word: &[Bit],
    amount: &[Bit],
    fill: Bit,
    source: fn(usize, usize) -> Option<usize>,
) -> Word {
    amount.iter().enumerate().fold(word.into(), |word: Word, (stage, &bit)| {
        let moved =
            |place| source(place, 1 << stage).and_then(|from| word.get(from).copied()).unwrap_or(fill);
        choose(circuit, bit, &(0..word.len()).map(moved).collect::<Word>(), &word)
    })
}

/// `a op b`, computed in `width` bits, which is at least the operands' width. `None` for an unknown operator.
pub(crate) fn apply(circuit: &mut Circuit, op: IntOp, a: &[Bit], b: &[Bit], width: u32) -> Option<Word> {
    let amount = &b[..b.len().next_power_of_two().ilog2() as usize];
    let (a, b) = (&widen(a, width), &widen(b, width));
    Some(match op {
        IntOp::Add => add(circuit, a, b.iter().copied(), Bit::FALSE).0,
        IntOp::Subtract => subtract(circuit, a, b).0,
        IntOp::Multiply => multiply(circuit, a, b),
        IntOp::Divide => divide(circuit, a, b).0,
        IntOp::Remainder => divide(circuit, a, b).1,
        IntOp::ShiftLeft => shift(circuit, a, amount, Bit::FALSE, usize::checked_sub),
        IntOp::ShiftRight => shift(circuit, a, amount, sign(a), usize::checked_add),
        IntOp::ShiftRightUnsigned => shift(circuit, a, amount, Bit::FALSE, usize::checked_add),
        _ => return None,
    })
}

pub(crate) fn equal(circuit: &mut Circuit, a: &[Bit], b: &[Bit]) -> Bit {
    let same: Word = a.iter().zip(b).map(|(&a, &b)| circuit.iff(a, b)).collect();
    circuit.all(same)
}

/// Whether `a < b`, signed; or `a <= b`, if `or_equal`.
pub(crate) fn less(circuit: &mut Circuit, a: &[Bit], b: &[Bit], or_equal: bool) -> Bit {
    let is_sign = |place| place + 1 == a.len();
    let pairs =
        a.iter().zip(b).enumerate().map(|(place, (&a, &b))| if is_sign(place) { (a, b) } else { (b, a) });
    is_greater(circuit, pairs, or_equal)
}

/// Whether the first of the pairs, read as a binary number lowest bit first, exceed the second; or `on_tie`.
pub(crate) fn is_greater(
    circuit: &mut Circuit,
    pairs: impl Iterator<Item = (Bit, Bit)>,
    on_tie: bool,
) -> Bit {
    pairs.fold(on_tie.into(), |below, (a, b)| match below {
        Bit::TRUE => circuit.or(a, !b),
        Bit::FALSE => circuit.and(a, !b),
        _ => {
            let majority = [circuit.or(a, !b), circuit.or(a, below), circuit.or(!b, below)];
            circuit.all(majority)
        }
    })
}
