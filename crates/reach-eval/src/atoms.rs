//! Numbers for atoms. The integers near 0 come first, in ascending order; other atoms are numbered as they are met.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::Evaluated;
use crate::table::{Cells, Table};
use crate::{Atom, EvalError, Relation};

/// The number of the integer 0. Every integer of 30 bits has its place around it.
pub(crate) const ZERO: u32 = 1 << 29;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Other {
    Atom(Atom),
    Int(i64),
}

#[derive(Debug)]
pub(crate) struct Atoms {
    /// How many integers of the bit width are negative.
    pub(crate) half: u32,
    /// Whether every integer exists, and the bit width only says which of them `Int` lists.
    pub(crate) is_unbounded: bool,
    /// The bits that the integers of the instance need.
    pub(crate) most_bits: u32,
    others: Vec<Other>,
    numbers: FxHashMap<Other, u32>,
}

impl Atoms {
    /// The bit width is at most 30.
    pub(crate) fn new(bit_width: u32, is_unbounded: bool) -> Self {
        Self {
            half: (1 << bit_width) / 2,
            is_unbounded,
            most_bits: 0,
            others: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// The numbers of the integers of the bit width.
    pub(crate) fn ints(&self) -> Range<u32> {
        ZERO - self.half..ZERO + self.half
    }

    /// `None` if the integer does not exist.
    pub(crate) fn number_of_int(&mut self, value: i64) -> Option<u32> {
        match u32::try_from(value.saturating_add(ZERO.into())) {
            Ok(number) if self.ints().contains(&number) || self.is_unbounded && number < 2 * ZERO => {
                Some(number)
            }
            _ => self.is_unbounded.then(|| self.intern(Other::Int(value))),
        }
    }

    pub(crate) fn int_value(&self, number: u32) -> Option<i64> {
        match self.other(number) {
            None => Some(i64::from(number) - i64::from(ZERO)),
            Some(&Other::Int(value)) => Some(value),
            Some(Other::Atom(_)) => None,
        }
    }

    pub(crate) fn is_object(&self, number: u32) -> bool {
        matches!(self.other(number), Some(Other::Atom(Atom::Object { .. })))
    }

    fn other(&self, number: u32) -> Option<&Other> {
        number.checked_sub(2 * ZERO).map(|index| &self.others[index as usize])
    }

    pub(crate) fn number(&mut self, atom: &Atom) -> Evaluated<u32> {
        match *atom {
            Atom::Int(value) => {
                self.most_bits = self.most_bits.max(i32::BITS + 1 - value.max(!value).leading_zeros());
                self.number_of_int(value.into()).ok_or(EvalError::IntOutOfRange(value))
            }
            _ => Ok(self.intern(Other::Atom(atom.clone()))),
        }
    }

    fn intern(&mut self, other: Other) -> u32 {
        *self.numbers.entry(other).or_insert_with_key(|other| {
            self.others.push(other.clone());
            2 * ZERO + self.others.len() as u32 - 1
        })
    }

    /// The known atom that is written so.
    pub(crate) fn written(&self, text: &str) -> Evaluated<u32> {
        let numbered =
            text.rsplit_once('$').and_then(|(name, it)| Some(Atom::object(name, it.parse().ok()?)));
        let mut meanings = [Atom::named(text)].into_iter().chain(numbered);
        let number = meanings.find_map(|atom| self.numbers.get(&Other::Atom(atom)));
        number.copied().ok_or_else(|| EvalError::UnknownAtom(text.to_owned()))
    }

    pub(crate) fn atom(&self, number: u32) -> Evaluated<Atom> {
        if let Some(Other::Atom(atom)) = self.other(number) {
            return Ok(atom.clone());
        }
        self.int_value(number).and_then(|it| it.try_into().ok()).map(Atom::Int).ok_or(EvalError::IntLimit(32))
    }

    pub(crate) fn table(&mut self, relation: &Relation, arity: u32) -> Evaluated<Table> {
        let mut cells = Cells::with_capacity(relation.len());
        for tuple in relation.tuples() {
            if tuple.len() != arity as usize || tuple.is_empty() {
                return Err(EvalError::Arity { expected: arity, found: tuple.len() });
            }
            for atom in tuple {
                cells.push(self.number(atom)?);
            }
        }
        Ok(Table::new(arity.max(1) as usize, cells))
    }

    pub(crate) fn relation(&self, table: &Table) -> Evaluated<Relation> {
        table.rows().map(|row| row.iter().map(|&it| self.atom(it)).collect::<Evaluated<Vec<_>>>()).collect()
    }
}
