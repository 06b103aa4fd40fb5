//! Numbers for atoms. The integers come first, in ascending order; other atoms are numbered as they are met.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::Evaluated;
use crate::table::Table;
use crate::{Atom, EvalError, Relation};

#[derive(Debug)]
pub(crate) struct Atoms {
    int_count: u32,
    others: Vec<Atom>,
    numbers: FxHashMap<Atom, u32>,
}

impl Atoms {
    /// The bit width is at most 30.
    pub(crate) fn new(bit_width: u32) -> Self {
        let int_count = if bit_width == 0 { 0 } else { 1 << bit_width };
        Self { int_count, others: Vec::new(), numbers: FxHashMap::default() }
    }

    /// The numbers of the integers.
    pub(crate) fn ints(&self) -> Range<u32> {
        0..self.int_count
    }

    /// The number of the integer 0, which is also how many integers are negative.
    pub(crate) fn zero(&self) -> u32 {
        self.int_count / 2
    }

    pub(crate) fn number_of_int(&self, value: i32) -> Option<u32> {
        self.zero().checked_add_signed(value).filter(|&number| number < self.int_count)
    }

    pub(crate) fn int_value(&self, number: u32) -> Option<i32> {
        (number < self.int_count).then(|| number as i32 - self.zero() as i32)
    }

    pub(crate) fn number(&mut self, atom: &Atom) -> Evaluated<u32> {
        if let Atom::Int(value) = *atom {
            return self.number_of_int(value).ok_or(EvalError::IntOutOfRange(value));
        }
        if let Some(&number) = self.numbers.get(atom) {
            return Ok(number);
        }
        let number = self.int_count + self.others.len() as u32;
        self.others.push(atom.clone());
        self.numbers.insert(atom.clone(), number);
        Ok(number)
    }

    pub(crate) fn atom(&self, number: u32) -> Atom {
        match self.int_value(number) {
            Some(value) => Atom::Int(value),
            None => self.others[(number - self.int_count) as usize].clone(),
        }
    }

    pub(crate) fn table(&mut self, relation: &Relation, arity: u32) -> Evaluated<Table> {
        let mut cells = Vec::with_capacity(relation.len());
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

    pub(crate) fn relation(&self, table: &Table) -> Relation {
        table.rows().map(|row| row.iter().map(|&number| self.atom(number)).collect::<Vec<_>>()).collect()
    }
}
