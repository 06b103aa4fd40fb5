//! What a piece of data says, in its own words and before any model is known.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Atom, DataError, Model, NameError};

/// The user's own instance, trace or log: signatures and fields by name, with atoms of any names.
///
/// It is read from JSON, JSON lines or Alloy's XML, or built here. Its names are looked up when it meets a model, in
/// [`Spec::verify`](crate::Spec::verify) or through [`Settings`](crate::Settings).
///
/// ```
/// use reach::{Data, Spec};
///
/// let spec = Spec::from_text("sig Role {} sig User { roles: some Role }")?;
/// let data = Data::new().with_sig("User", ["ann", "bo"]).with_field("roles", [["ann", "admin"]]);
/// let verification = spec.verify(&data)?;
/// assert_eq!(verification.violations()[0].cases[0][0].1.to_string(), "{bo}");
/// # Ok::<(), reach::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Data {
    pub(super) file: Option<Arc<File>>,
    /// Where it starts in its file.
    pub(super) start: u32,
    /// The lines before that.
    pub(super) lines: usize,
    pub(super) words: Vec<Word>,
    numbers: FxHashMap<Word, u32>,
    pub(super) statements: Vec<Statement>,
    /// `None` if it has no states.
    pub(crate) length: Option<u32>,
    pub(crate) loop_start: Option<u32>,
}

pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) text: String,
}

/// An atom as it is written. A text between two `"` is a string.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Word {
    Int(i32),
    Text(Arc<str>),
}

/// The number of a word, and its place in the file.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) word: u32,
    pub(super) at: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only files say some of these"))]
pub(crate) enum Says {
    Exactly,
    Must,
    /// These and those that it must.
    Within,
    Never,
    Differs,
}

#[derive(Clone)]
#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only files say some of these"))]
pub(super) enum Topic {
    Sig(Says),
    Field(Says),
    /// A parameter or a witness.
    Parameter,
    /// It has the rows of each argument in turn, up to these numbers of rows.
    Event(Vec<usize>),
    /// A signature or a field, and the rows are still to be made.
    #[cfg(feature = "serde")]
    Value(serde_json::Value),
}

#[derive(Clone)]
pub(super) struct Statement {
    pub(super) topic: Topic,
    pub(super) name: Arc<str>,
    pub(super) at: u32,
    /// `None` outside the states.
    pub(super) state: Option<u32>,
    pub(super) cells: Vec<Cell>,
    /// Where each row ends among the cells.
    pub(super) ends: Vec<u32>,
}

impl Statement {
    pub(super) fn new(topic: Topic, name: &str, at: u32, state: Option<u32>) -> Self {
        Self { topic, name: name.into(), at, state, cells: Vec::new(), ends: Vec::new() }
    }

    pub(super) fn end_row(&mut self) {
        self.ends.push(self.cells.len() as u32);
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[Cell]> + Clone {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.cells[start as usize..end as usize])
    }
}

impl Data {
    /// Whether it is the start of a trace, with nothing known of what follows.
    pub(crate) fn is_log(&self, model: &Model) -> bool {
        self.loop_start.is_none() && (self.length.is_some() || model.has_variables())
    }

    /// Data that says nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a signature just these atoms, in the latest state if there is any.
    ///
    /// An atom is a name, a number or an [`Atom`]. An ordered signature has them in this order.
    pub fn with_sig(self, name: &str, atoms: impl IntoIterator<Item = impl Into<Atom>>) -> Self {
        self.with(Topic::Sig(Says::Exactly), name, atoms.into_iter().map(|atom| [atom]))
    }

    /// Gives a field just these tuples, each with its owner first, in the latest state if there is any.
    pub fn with_field(
        self,
        name: &str,
        tuples: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Atom>>>,
    ) -> Self {
        self.with(Topic::Field(Says::Exactly), name, tuples)
    }

    /// Starts a further state. Without a [loop](Self::with_loop), the states are a finite log.
    pub fn with_state(mut self) -> Self {
        self.length = Some(self.length.map_or(1, |length| length.saturating_add(1)));
        self
    }

    /// Says that a predicate holds of the step from the latest state, or from a first one, for these atoms.
    pub fn with_event(mut self, name: &str, arguments: impl IntoIterator<Item = impl Into<Atom>>) -> Self {
        let arguments = Vec::from_iter(arguments);
        self.length.get_or_insert(1);
        self.with(Topic::Event((1..=arguments.len()).collect()), name, arguments.into_iter().map(|it| [it]))
    }

    /// Says that this state follows the last.
    pub fn with_loop(mut self, state: u32) -> Self {
        self.loop_start = Some(state);
        self
    }

    /// The line of its file on which it starts, from 1.
    pub fn line(&self) -> Option<usize> {
        self.file.as_ref().map(|_| self.lines + 1)
    }

    pub(super) fn with(
        mut self,
        topic: Topic,
        name: &str,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Atom>>>,
    ) -> Self {
        let mut statement = Statement::new(topic, name, self.start, self.length.map(|length| length - 1));
        for row in rows {
            for atom in row {
                let word = match atom.into() {
                    Atom::Int(value) => Word::Int(value),
                    Atom::String(text) => Word::Text(format!("\"{text}\"").into()),
                    object => Word::Text(object.to_string().into()),
                };
                statement.cells.push(self.cell(word, self.start));
            }
            statement.end_row();
        }
        self.statements.push(statement);
        self
    }

    pub(super) fn cell(&mut self, word: Word, at: u32) -> Cell {
        let word = *self.numbers.entry(word).or_insert_with_key(|word| {
            self.words.push(word.clone());
            self.words.len() as u32 - 1
        });
        Cell { word, at }
    }

    pub(super) fn fault(&self, at: u32, message: impl fmt::Display) -> DataError {
        match &self.file {
            Some(file) => file.fault(at as usize, message),
            None => DataError {
                file: None,
                place: None,
                message: message.to_string(),
                name: None,
                is_limit: false,
            },
        }
    }

    pub(super) fn misnamed(&self, at: u32, error: NameError) -> DataError {
        DataError { name: Some(Box::new(error.clone())), ..self.fault(at, error) }
    }
}

impl File {
    pub(crate) fn fault(&self, offset: usize, message: impl fmt::Display) -> DataError {
        let end = (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        let (before, file) = (&self.text[..end], Some(self.name.clone()).filter(|name| !name.is_empty()));
        let column = before.rsplit('\n').next().map_or(0, |line| line.chars().count()) + 1;
        let place = Some(crate::alloy::Location { line: before.matches('\n').count() + 1, column });
        DataError { file, place, message: message.to_string(), name: None, is_limit: false }
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.as_ref().map(|file| &file.name);
        f.debug_struct("Data").field("file", &file).field("states", &self.length).finish_non_exhaustive()
    }
}
