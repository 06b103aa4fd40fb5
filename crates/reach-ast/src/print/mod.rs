//! Models, commands and terms as Alloy 6 text.

mod bounds;
mod display;
mod formulas;
mod inline;
mod names;
mod orders;
mod paragraphs;
mod relations;
mod text;

pub use self::display::is_unprintable;
use self::names::Names;
use self::orders::OpenedOrder;
use self::text::{Place, Text};
use crate::{Command, Model, ModelError, Term, Var};

/// Why something cannot be printed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PrintError {
    /// The term or the command does not fit the model.
    #[error(transparent)]
    IllFormed(#[from] ModelError),
    /// Alloy has no way to write this.
    #[error("Alloy cannot express {0}")]
    Inexpressible(&'static str),
    /// The text is longer than [`Printer::MAX_LENGTH`]. A shared term is written out wherever it is used.
    #[error("the text is longer than the limit of {} bytes", Printer::MAX_LENGTH)]
    TooLong,
}

type Printed<T = ()> = Result<T, PrintError>;

/// Writes a model, its commands and its terms as text that Alloy 6 reads with the same meaning.
///
/// ```
/// use reach_ast::{Command, ModelBuilder, Printer, Relational};
///
/// let mut builder = ModelBuilder::new();
/// let node = builder.sig("Node");
/// let link = builder.field(node, "link", node.lone_of());
/// let model = builder.build()?;
///
/// let printer = Printer::new(&model);
/// assert_eq!(printer.term(node.difference(node.join(link)).one().term())?, "one Node - Node.link");
/// assert_eq!(
///     printer.file(&[Command::run("linked", link.some()).with_scope(4)])?,
///     "sig Node {\n  link: lone Node\n}\n\nrun linked { some link } for 4\n",
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A name that Alloy would refuse or confuse is changed. A bound that Alloy would refuse in a declaration moves
/// to a formula. Three things are lost, since the text has no place for them: a command's overflow mode, which
/// becomes a comment; the mark on meta signatures; and, at bit width 0, that the atom of an integer is empty.
/// Alloy reads, but will not solve, a quantifier over sets below a disjunction or a universal quantifier.
/// It may call `(Sig <: field)` ambiguous where the types show that the field has no bearing on the result.
#[derive(Clone, Debug)]
pub struct Printer<'a> {
    model: &'a Model,
    /// The orders that `util/ordering` stands in for.
    orders: Vec<OpenedOrder>,
    names: Names,
    variables: Vec<(Var, String)>,
}

impl<'a> Printer<'a> {
    /// The most bytes that one call writes.
    pub const MAX_LENGTH: usize = 64 << 20;

    /// Chooses a name for everything in a model.
    pub fn new(model: &'a Model) -> Self {
        let orders = orders::openable(model);
        Self { model, names: Names::new(model, &orders), orders, variables: Vec::new() }
    }

    /// Names a variable that may be free in the terms given to [`term`](Self::term).
    #[must_use]
    pub fn with_variable(mut self, var: Var, name: &str) -> Self {
        self.variables.push((var, name.to_owned()));
        self
    }

    /// The model, followed by any number of commands.
    pub fn file(&self, commands: &[Command]) -> Result<String, PrintError> {
        let mut text = Text::new(self);
        text.model()?;
        commands.iter().try_for_each(|command| text.command(command))?;
        Ok(text.out)
    }

    /// A command, to follow the text of the model. One with parameters brings a predicate with it.
    pub fn command(&self, command: &Command) -> Result<String, PrintError> {
        let mut text = Text::new(self);
        text.command(command)?;
        Ok(text.out)
    }

    /// An expression, an integer or a formula, on one line.
    pub fn term(&self, term: Term<'_>) -> Result<String, PrintError> {
        let declared: Vec<Var> = self.variables.iter().map(|(var, _)| *var).collect();
        self.model.check_term(term, &declared)?;
        self.unchecked(term, self.variables.iter().map(|(var, name)| (*var, name.as_str())))
    }

    fn unchecked<'n>(&self, term: Term<'_>, free: impl Iterator<Item = (Var, &'n str)>) -> Printed<String> {
        let mut text = Text::new(self);
        for (var, name) in free {
            text.declare(var, name);
        }
        text.term(term, Place::FREE)?;
        Ok(text.out)
    }
}
