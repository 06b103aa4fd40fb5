//! From Alloy text to an enumerator, by names.

use std::path::Path;
use std::sync::Arc;

use crate::alloy::{Document, Parsed, Severity};
use crate::bounds::Target;
use crate::settings::Applied;
use crate::{
    Command, Diagnostic, Enumerator, Error, Expr, Field, Formula, Model, NameError, Reason, Result, Settings,
    Sig, Subject, enumerate, names,
};

/// An Alloy model whose commands, signatures and fields can be asked for by name. Cloning it is cheap.
///
/// For another source of files, read a [`Document`] with a [`Reader`](crate::alloy::Reader) and convert it.
#[derive(Clone, Debug)]
pub struct Spec(Document, Arc<Applied>);

/// A command, by index or by name. It converts from `usize` and from `&str`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which<'a> {
    /// The command at this place in the file, from 0.
    Index(usize),
    /// The first command of this name. Digits stand for an index, since no name starts with one.
    Name(&'a str),
}

impl From<usize> for Which<'_> {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl<'a> From<&'a str> for Which<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name)
    }
}

impl From<Document> for Spec {
    fn from(document: Document) -> Self {
        Self(document, Arc::default())
    }
}

impl Spec {
    /// Reads a file, and the modules that it opens from disk.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Document::from_file(path)?.into())
    }

    /// Reads a model that opens only built-in modules. It touches no file.
    pub fn from_text(text: &str) -> Result<Self> {
        Ok(Document::from_text(text)?.into())
    }

    /// The same model, with a formula added to every command: see [`Document::with_where`].
    ///
    /// ```
    /// let spec = reach::Spec::from_text("sig Node { link: lone Node } run {} for 2")?;
    /// let rings = spec.with_where("Node in Node.link")?.with_scope("exactly 3 Node")?;
    /// assert_eq!(rings.enumerator(0)?.count()?.total(), 3);
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn with_where(&self, formula: &str) -> Result<Self> {
        Ok(Self(self.0.with_where(formula)?, self.1.clone()))
    }

    /// The same model, with scopes such as `2 Node, 5 Int` in every command: see [`Document::with_scope`].
    pub fn with_scope(&self, scope: &str) -> Result<Self> {
        Ok(Self(self.0.with_scope(scope)?, self.1.clone()))
    }

    /// The same model, with settings for every [command](Self::command) and [enumerator](Self::enumerator). It checks
    /// their names. They replace any earlier ones, but the conditions, the objectives, the events and the single scopes
    /// of those stay.
    pub fn with_settings(&self, settings: Settings) -> Result<Self> {
        let (document, applied) = settings.apply(&self.0)?;
        let spec = Self(document, Arc::new(applied));
        spec.top_level(&spec.1.settings.ignore)
            .and(spec.top_level(&spec.1.settings.order))
            .and(spec.distinct_on())?;
        Ok(spec)
    }

    /// The document, with its sources, its list of commands and its own warnings.
    pub fn document(&self) -> &Document {
        &self.0
    }

    /// The model.
    pub fn model(&self) -> &Model {
        self.0.model()
    }

    /// An enumerator for a command, as it is written but for the [settings](Self::with_settings).
    pub fn enumerator<'a>(&self, which: impl Into<Which<'a>>) -> Result<Enumerator> {
        let enumerator = self.1.settings.steer(self.model(), &self.command(which)?)?;
        let fixed = enumerator.fixed().into_iter().filter(|_| self.1.settings.ignore_fixed);
        let ignored = self.top_level(&self.1.settings.ignore)?.into_iter().chain(fixed);
        let enumerator = enumerator.with_ignored(ignored).with_order(self.top_level(&self.1.settings.order)?);
        let subjects = self.distinct_on()?;
        Ok(if subjects.is_empty() { enumerator } else { enumerator.with_distinct_on(subjects) })
    }

    fn top_level(&self, names: &[String]) -> Result<Vec<Sig>> {
        let find = |name: &String| {
            let (sig, model) = (self.sig(name.trim())?, self.model());
            let other = || enumerate::Error::NotTopLevel(model[sig].name.clone()).into();
            model[sig].is_top_level().then_some(sig).ok_or_else(other)
        };
        names.iter().map(find).collect()
    }

    fn distinct_on(&self) -> Result<Vec<Subject>> {
        self.1.settings.distinct_on.iter().map(|name| Ok(self.subject(name.trim())?)).collect()
    }

    /// A command, to change before it goes to [`Enumerator::new`].
    pub fn command<'a>(&self, which: impl Into<Which<'a>>) -> Result<Command> {
        Ok(self.1.rescope(self.model(), self.0.command(self.command_index(which)?)?))
    }

    /// The place of a command in [`Document::commands`].
    pub fn command_index<'a>(&self, which: impl Into<Which<'a>>) -> Result<usize, NameError> {
        let names = || self.0.commands().iter().map(|command| command.name.as_str());
        let name = match which.into() {
            Which::Index(index) => &index.to_string(),
            Which::Name(name) => name,
        };
        let index = name.parse().ok().or_else(|| names().position(|known| known == name));
        index.filter(|&index| index < names().len()).ok_or_else(|| names::unknown("command", name, names()))
    }

    /// What saved progress calls a command: its name, and a number if an earlier command has that name too.
    ///
    /// ```
    /// let spec = reach::Spec::from_text("sig A {} run show {} run show { some A }")?;
    /// assert_eq!([spec.label(0)?, spec.label(1)?], ["show", "show (2)"]);
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn label<'a>(&self, which: impl Into<Which<'a>>) -> Result<String, NameError> {
        let (commands, index) = (self.0.commands(), self.command_index(which)?);
        let name = &commands[index].name;
        Ok(match commands[..index].iter().filter(|earlier| earlier.name == *name).count() {
            0 => name.clone(),
            earlier => format!("{name} ({})", earlier + 1),
        })
    }

    /// A signature. The `alias/` of one from an opened module may be left out, if no other has its name.
    pub fn sig(&self, name: &str) -> Result<Sig, NameError> {
        names::sig(self.model(), name)
    }

    /// A field, as `Owner.name`, or as `name` if no other has that name.
    pub fn field(&self, name: &str) -> Result<Field, NameError> {
        names::field(self.model(), name)
    }

    /// A signature or a field, named as for [`sig`](Self::sig) and [`field`](Self::field).
    pub fn subject(&self, name: &str) -> Result<Subject, NameError> {
        match names::target(self.model(), name)? {
            Target::Field(field) => Ok(field.into()),
            _ => Ok(self.sig(name)?.into()),
        }
    }

    /// Reads a partial instance from JSON or XML, as [`Data::from_text`](crate::Data::from_text) does. Anything may be
    /// left out.
    ///
    /// A [`Partial`](crate::Partial) has no formulas, so data that has events in place of states goes into [`Settings::data`].
    ///
    /// ```
    /// let spec = reach::Spec::from_text("sig Node { link: lone Node } run {} for 2")?;
    /// let partial = spec.partial(r#"{"fields": {"link": {"must": [["head", "tail"]]}}}"#)?;
    /// assert_eq!(spec.enumerator(0)?.with_partial(&partial)?.count()?.total(), 3);
    /// # Ok::<(), reach::Error>(())
    /// ```
    #[cfg(feature = "serde")]
    pub fn partial(&self, json: &str) -> Result<crate::Partial> {
        let read = || {
            crate::data::Resolved::partial(&self.0, &crate::Data::from_text(json)?)?
                .to_partial()
                .map_err(Error::from)
        };
        read().map_err(|error| match error {
            Error::Data(crate::DataError { name: Some(name), .. }) => Error::Name(*name),
            error => crate::bounds::BoundsErrorKind::BadPartial(error.to_string()).at(None).into(),
        })
    }

    /// Reads a formula over the model, with its warnings: see [`Document::formula`](crate::alloy::Document::formula).
    pub fn formula(&self, text: &str) -> Result<Parsed<Formula>> {
        Ok(self.document().formula(text)?)
    }

    /// As [`formula`](Self::formula), for a set or a relation. An integer stands for its atom.
    pub fn expr(&self, text: &str) -> Result<Parsed<Expr>> {
        Ok(self.document().expr(text)?)
    }

    /// What may surprise in a command at its scope: [`warnings`](crate::warnings), for the user's own files.
    pub fn warnings(&self, enumerator: &Enumerator) -> Vec<Diagnostic> {
        crate::warn::find(enumerator, self.0.sources())
    }

    /// Where the [settings](Self::with_settings) do not mean what they seem to, for a command's verdict or else for its
    /// listing: a scope that data has raised, and sizes, lengths or steps that the command does not have.
    ///
    /// ```
    /// let spec = reach::Spec::from_text("sig A {} run {} for 3")?;
    /// assert!(spec.notes(&spec.enumerator(0)?.with_sizes(4..), false)[0].contains("no size above 3"));
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn notes(&self, enumerator: &Enumerator, is_verdict: bool) -> Vec<String> {
        self.1.settings.notes(enumerator, is_verdict)
    }

    /// Why a command has no scenario: [`why`](crate::why()), taking the built-in modules as given.
    pub fn why(&self, enumerator: &Enumerator) -> Result<Option<Reason>> {
        crate::why::find(enumerator, self.0.sources())
    }

    /// An error of any stage as a diagnostic, to [render](Diagnostic::render) with [`Document::sources`].
    ///
    /// A fault of a command's run that has no place of its own is put at the command.
    pub fn diagnose(&self, error: &Error, command: Option<&Command>) -> Diagnostic {
        let at_command = command.and_then(|command| command.span);
        let span = match error {
            Error::Read(error) => return error.first().clone(),
            Error::Model(error) => error.span.or(at_command),
            Error::Enumerate(error) => error.span().or(at_command),
            _ => None,
        };
        let diagnostic = Diagnostic::new(Severity::Error, error.to_string(), span);
        let source = span.and_then(|span| self.0.sources().get(span.file as usize));
        match at_command {
            Some(span) if source.is_some_and(|source| source.is_built_in()) => {
                diagnostic.with_label(span, "in this command")
            }
            _ => diagnostic,
        }
    }
}
