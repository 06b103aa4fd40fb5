//! A model that has been read.

use std::fmt;
use std::sync::Arc;

use bumpalo::Bump;
use reach_ast::{
    Command, CommandKind, Event, Expr, ExprKind, Formula, IntExpr, Model, Objective, Relational, Sig, Span,
    Var,
};

use crate::amend::{Amendments, Sort};
use crate::checked::Checked;
use crate::diagnostic::Fallible;
use crate::ids::{FunctionId, VarId};
use crate::lower::{Lowered, Lowerer, Query};
use crate::modules::{advice, closest, link_model};
use crate::program::{self, Module, Program};
use crate::source::Origin;
use crate::typed::Node;
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind, Error, Loader, Source, limits};

/// How many errors one reading reports.
const MOST_ERRORS: usize = 8;

/// An Alloy model with the modules that it opens, checked. Cloning it is cheap.
#[derive(Clone)]
pub struct Document(Arc<Parts>, Amendments);

struct Parts {
    program: Program,
    model: Model,
    lowered: Lowered,
    commands: Vec<CommandInfo>,
}

/// What a list of commands shows. [`Document::command`] gives the command itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandInfo {
    /// Its label, or what it names, or `run$N` or `check$N` for the Nth command. Names may repeat.
    pub name: String,
    /// `run` or `check`.
    pub kind: CommandKind,
    /// Where it is written; `None` for the `Default` command of a model that has no other.
    pub span: Option<Span>,
    /// The scope as written, on one line, such as `for 3 but 2 Node`. It may be empty.
    pub scope: String,
}

/// A term that was read from a text of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The term.
    pub term: T,
    /// The warnings that the text would get in the model.
    pub warnings: Vec<Diagnostic>,
    /// The document's sources and then the text, to [render](Diagnostic::render) the warnings with.
    pub sources: Vec<Source>,
}

impl<T> Parsed<T> {
    /// The same warnings and sources, for what has been made of the term.
    pub fn with_term<U>(self, term: U) -> Parsed<U> {
        Parsed { term, warnings: self.warnings, sources: self.sources }
    }
}

impl Document {
    pub(crate) fn read(
        loader: &dyn Loader,
        unroll: Option<u32>,
        name: String,
        origin: Origin,
        bytes: &[u8],
    ) -> Result<Self, Error> {
        let arena = Bump::with_capacity(32 * 1024);
        let Checked { program, sources, mut errors, warnings, .. } =
            Checked::new(link_model(&arena, loader, name, origin, bytes), &arena, None);
        drop(arena);
        errors.truncate(MOST_ERRORS);
        if let Some(error) = Error::of(errors, &sources) {
            return Err(error);
        }
        let lowered = Lowerer::new(&program, &sources, Lowered::default()).model(unroll);
        let (model, lowered) = lowered.map_err(|fault| Error::new(fault, &sources))?;
        let commands =
            program.commands.iter().map(|command| CommandInfo::new(command, &sources[0])).collect();
        Ok(Self(Arc::new(Parts { program, model, lowered, commands }), Amendments::none(sources, warnings)))
    }

    /// The same document, with a formula added to every command.
    ///
    /// It may name the parameters of what is run. For a `check`, it narrows the counterexamples. Its text becomes
    /// the source `<where>`, and a fault in its names or types is reported by [`command`](Self::command).
    /// [`Command::conditions`] gives it back.
    pub fn with_where(&self, formula: &str) -> Result<Self, Error> {
        self.amended(Amendments::add_formula, formula)
    }

    /// The same document, with scopes that replace those of the same names in every command.
    ///
    /// `scope` is what follows `for`, such as `exactly 2 Node, 5 Int` or `4 but 2 Node`. A command keeps its other
    /// scopes, the default ones too, and a static one takes no steps. The text becomes the source `<scope>`.
    pub fn with_scope(&self, scope: &str) -> Result<Self, Error> {
        self.amended(Amendments::add_scope, scope)
    }

    /// The same document, with an integer expression as a further objective of every command. `make` is
    /// [`Objective::Minimize`] or [`Objective::Maximize`]. The text is read as by [`with_where`](Self::with_where).
    pub fn with_objective(&self, make: fn(IntExpr) -> Objective, text: &str) -> Result<Self, Error> {
        self.amended(|amendments, program, text| amendments.add_objective(program, text, make), text)
    }

    /// The same document, in whose commands just the predicates of these names are the events.
    pub fn with_events<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<Self, Error> {
        let named = names.into_iter().map(|name| self.predicates(name)).collect::<Result<Vec<_>, _>>()?;
        let mut amendments = self.1.clone();
        amendments.events = Some(named.concat());
        Ok(Self(self.0.clone(), amendments))
    }

    /// The predicates of a name as events, each for all values of its parameters. There is at least one.
    pub fn events_named(&self, name: &str) -> Result<Vec<Event>, Error> {
        let events = self.predicates(name)?.into_iter().map(|id| self.lowerer().event_of(id));
        events.collect::<Fallible<_>>().map_err(|fault| Error::new(fault, self.sources()))
    }

    /// Those in the user's own files. The `alias/` of a module may be left out.
    fn predicates(&self, name: &str) -> Result<Vec<FunctionId>, Error> {
        let (program, name) = (&self.0.program, name.strip_prefix("this/").unwrap_or(name));
        let modules = program.reachable.iter().map(|&module| &program[module]);
        let all = modules
            .flat_map(|it| it.names.values().flat_map(|entry| &entry.functions).map(move |&id| (it, id)));
        let own = all.filter(|&(_, id)| {
            program[id].result.is_none() && !self.sources()[program[id].span.file as usize].is_built_in()
        });
        let is_meant = |(module, id): &(&Module, FunctionId)| {
            *program[*id].name == *name.strip_prefix(&*module.prefix).unwrap_or(name)
        };
        let found = Vec::from_iter(own.clone().filter(is_meant).map(|(_, id)| id));
        if found.is_empty() {
            let fault = Diagnostic::error(
                DiagnosticKind::UnknownName,
                None,
                format!("cannot find the predicate `{name}`"),
            );
            let help = closest(name, own.map(|(_, id)| &*program[id].name)).map(advice);
            return Err(Error::new(help.into_iter().fold(fault, Diagnostic::with_help), self.sources()));
        }
        Ok(found)
    }

    /// The same document, in whose added formulas, objectives and queries these atoms can be named too.
    /// Each comes with a signature that holds it, and becomes an [`Expr::atom`].
    ///
    /// A name of the model goes first. Between backticks, any text is the name of an atom.
    pub fn with_atoms(&self, atoms: impl IntoIterator<Item = (Arc<str>, Sig)>) -> Self {
        let known = atoms.into_iter().filter(|(_, sig)| self.model().has_sig(*sig));
        let mut amendments = self.1.clone();
        Arc::make_mut(&mut amendments.atoms)
            .extend(known.map(|(name, sig)| (name, self.0.lowered.sig_ids[sig.index()])));
        Self(self.0.clone(), amendments)
    }

    fn amended(
        &self,
        add: impl FnOnce(&mut Amendments, &Program, &str) -> Fallible<()>,
        text: &str,
    ) -> Result<Self, Error> {
        let mut amendments = self.1.clone();
        add(&mut amendments, &self.0.program, text)
            .map_err(|fault| Error::new(fault, &amendments.sources))?;
        Ok(Self(self.0.clone(), amendments))
    }

    /// The signatures, fields and facts of every module.
    pub fn model(&self) -> &Model {
        &self.0.model
    }

    /// The commands of the root module, in the order written. There is always at least one.
    pub fn commands(&self) -> &[CommandInfo] {
        &self.0.commands
    }

    /// The command at an index of [`commands`](Self::commands). One may fail, say by a recursive call, while the
    /// others are sound.
    pub fn command(&self, index: usize) -> Result<Command, Error> {
        let commands = &self.0.program.commands;
        let missing = || {
            let message = format!("there is no command {index}: they run from 0 to {}", commands.len() - 1);
            Diagnostic::error(DiagnosticKind::Command, None, message)
        };
        let lowered = commands
            .get(index)
            .ok_or_else(missing)
            .and_then(|command| self.lowerer().command(command, &self.1, self.model()));
        lowered.map_err(|diagnostic| Error::new(diagnostic, self.sources()))
    }

    /// The names and values of the functions with no parameters in the user's own files, which is how models give
    /// derived relations. One from an opened module is `alias/name`. Private ones are left out, and so is any that
    /// cannot be expanded, say because it calls itself.
    pub fn functions(&self) -> Vec<(String, Expr)> {
        let (program, mut functions) = (&self.0.program, Vec::new());
        for module in program.reachable.iter().map(|&module| &program[module]) {
            for function in module.names.values().flat_map(|entry| &entry.functions).map(|&id| &program[id]) {
                let is_own =
                    !function.is_private && !self.sources()[function.span.file as usize].is_built_in();
                if is_own && function.result.is_some() && function.parameters.is_empty() {
                    let value = self.lowerer().set(&function.body).ok();
                    functions
                        .extend(value.map(|value| (format!("{}{}", module.prefix, function.name), value)));
                }
            }
        }
        functions
    }

    /// What is legal but probably not meant, in the user's own files and in the [added formulas](Self::with_where).
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.1.warnings
    }

    /// Every file that was read, the root first. [`Span::file`] is an index into this.
    pub fn sources(&self) -> &[Source] {
        &self.1.sources
    }

    /// Reads one expression, integer or formula as if it stood in the root module.
    ///
    /// `names` are further variables that it may use, such as the atoms of a scenario. Each may come with a
    /// signature that holds all its atoms, which tells overloaded fields apart. The spans of the query's own text
    /// have the file number `self.sources().len()`.
    ///
    /// ```
    /// use reach_alloy::{Document, Query};
    /// use reach_ast::Var;
    ///
    /// let document = Document::from_text("sig Node { link: Node } sig Edge { link: Edge }")?;
    /// let names = [("Node$0", Var::fresh(1), document.model().sig_named("Node"))];
    /// assert!(matches!(document.parse_query("#Node$0.link", &names)?, Query::Int(_)));
    /// # Ok::<(), reach_alloy::Error>(())
    /// ```
    pub fn parse_query(&self, text: &str, names: &[(&str, Var, Option<Sig>)]) -> Result<Query, Error> {
        Ok(self.query(text, names)?.term)
    }

    /// As [`parse_query`](Self::parse_query), with the text's warnings.
    pub fn query(&self, text: &str, names: &[(&str, Var, Option<Sig>)]) -> Result<Parsed<Query>, Error> {
        self.parse(
            text,
            names,
            |it, text| it.value(text),
            |it, node| {
                Ok(match it.value(node)? {
                    Query::Expr(set) if matches!(set.kind(), ExprKind::Int(_)) => Query::Int(set.sum()),
                    query => query,
                })
            },
        )
    }

    /// Reads a formula as if it stood in the root module. Any other sort is a [`DiagnosticKind::Type`] error.
    pub fn formula(&self, text: &str) -> Result<Parsed<Formula>, Error> {
        self.parse(text, &[], |it, text| it.formula(text), Lowerer::formula)
    }

    /// As [`formula`](Self::formula), for a set or a relation. An integer stands for its atom.
    pub fn expr(&self, text: &str) -> Result<Parsed<Expr>, Error> {
        self.parse(text, &[], |it, text| it.value(text), Lowerer::set)
    }

    fn parse<'a, T>(
        &'a self,
        text: &str,
        names: &[(&str, Var, Option<Sig>)],
        sort: Sort,
        lower: fn(&mut Lowerer<'a>, &Node) -> Fallible<T>,
    ) -> Result<Parsed<T>, Error> {
        let (program, mut added, mut lowerer) = (&self.0.program, self.1.clone(), self.lowerer());
        let parsed = added.add_source("<query>", text).and_then(|span| {
            let mut variables = Vec::new();
            for &(name, var, sig) in names.iter().filter(|(_, var, _)| var.arity() > 0) {
                let (arity, id) = (var.arity() as usize, VarId(program.variables + variables.len() as u32));
                limits::ensure(arity, limits::ARITY, "columns in a relation", span)?;
                let sig = sig.filter(|&sig| arity == 1 && self.model().has_sig(sig));
                let sig = sig.and_then(|sig| self.0.lowered.sig_ids.get(sig.index()));
                let ty = sig.map_or(Type::unknown(arity), |&sig| program[sig].ty.clone());
                variables.push((name, id, ty, span));
                lowerer.bind(id, var.expr());
            }
            let (node, warnings) = added.check(program, span, &variables, sort)?;
            Ok(Parsed { term: lower(&mut lowerer, &node)?, warnings, sources: added.sources.to_vec() })
        });
        parsed.map_err(|fault| Error::new(fault, &added.sources))
    }

    fn lowerer(&self) -> Lowerer<'_> {
        Lowerer::new(&self.0.program, self.sources(), self.0.lowered.clone())
    }
}

impl CommandInfo {
    fn new(command: &program::Command, root: &Source) -> Self {
        let words: Vec<&str> =
            command.scope.span.map_or("", |span| root.code_at(span)).split_whitespace().collect();
        Self { name: command.name.clone(), kind: command.kind, span: command.span, scope: words.join(" ") }
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.sources()[0].name();
        f.debug_struct("Document")
            .field("name", &name)
            .field("commands", &self.commands())
            .finish_non_exhaustive()
    }
}
