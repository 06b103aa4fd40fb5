//! Formulas, scopes, objectives and names that are added to a document's commands from outside its files.

use std::sync::Arc;

use bumpalo::Bump;
use reach_ast::{IntExpr, Objective, Span};

use crate::check::{self, Atoms, Checker, Place, Session};
use crate::diagnostic::Fallible;
use crate::ids::{FunctionId, ModuleId, VarId};
use crate::program::{Command, Program, Scope};
use crate::source::Origin;
use crate::syntax::{self, Name, Parser};
use crate::typed::Node;
use crate::types::Type;
use crate::{Diagnostic, Source, declare, limits};

/// Checks a text as the sort of term that is wanted.
pub(crate) type Sort = for<'s> fn(&mut Checker<'_, 's>, &syntax::Expr<'s>) -> Fallible<Node>;

const FORMULA: Sort = |it, text| it.formula(text);
const NUMBER: Sort = |it, text| it.integer(text);

pub(crate) type MakeObjective = fn(IntExpr) -> Objective;

/// A tree and its warnings.
type Checked = Fallible<(Node, Vec<Diagnostic>)>;

/// The texts are sources, after the model's own.
#[derive(Clone)]
pub(crate) struct Amendments {
    pub(crate) sources: Arc<[Source]>,
    /// The model's own, and then those of the formulas.
    pub(crate) warnings: Arc<[Diagnostic]>,
    formulas: Vec<Span>,
    objectives: Vec<(MakeObjective, Span)>,
    pub(crate) scopes: Vec<Arc<Scope>>,
    /// The predicates that are the events, if they are named.
    pub(crate) events: Option<Vec<FunctionId>>,
    pub(crate) atoms: Arc<Atoms>,
}

impl Amendments {
    pub(crate) fn none(sources: Vec<Source>, warnings: Vec<Diagnostic>) -> Self {
        let (formulas, objectives, scopes, events, atoms) = Default::default();
        Self {
            sources: sources.into(),
            warnings: warnings.into(),
            formulas,
            objectives,
            scopes,
            events,
            atoms,
        }
    }

    pub(crate) fn add_source(&mut self, name: &str, text: &str) -> Fallible<Span> {
        let (file, source) = (self.sources.len() as u32, text.replace('\r', "\n"));
        let source = Source::new(name.to_owned(), Origin::Memory, source, None);
        self.sources = self.sources.iter().cloned().chain([source]).collect();
        let span = Span { file, start: 0, end: text.len().min(limits::FILE_SIZE) as u32 };
        limits::ensure(text.len(), limits::FILE_SIZE, "bytes", span).map(|()| span)
    }

    fn code(&self, span: Span) -> &str {
        self.sources[span.file as usize].code()
    }

    fn parser<'s>(&self, arena: &'s Bump, program: &Program, span: Span) -> Parser<'s> {
        Parser::with_atoms(arena, self.code(span), span, program.dialect, !self.atoms.is_empty())
    }

    pub(crate) fn add_formula(&mut self, program: &Program, text: &str) -> Fallible<()> {
        let span = self.add_term(program, "<where>", text, FORMULA)?;
        self.formulas.push(span);
        Ok(())
    }

    pub(crate) fn add_objective(
        &mut self,
        program: &Program,
        text: &str,
        make: MakeObjective,
    ) -> Fallible<()> {
        let span = self.add_term(program, "<objective>", text, NUMBER)?;
        self.objectives.push((make, span));
        Ok(())
    }

    /// A fault in its names is left for later, since each command has parameters of its own.
    fn add_term(&mut self, program: &Program, name: &str, text: &str, sort: Sort) -> Fallible<Span> {
        let span = self.add_source(name, text)?;
        self.parser(&Bump::new(), program, span).query()?;
        let checked = program.commands.iter().flat_map(|command| self.term(program, command, span, sort));
        let mut found = check::tidy(checked.flat_map(|(_, warnings)| warnings).collect());
        found.retain(|warning| !self.warnings.contains(warning));
        self.warnings = self.warnings.iter().cloned().chain(found).collect();
        Ok(span)
    }

    pub(crate) fn add_scope(&mut self, program: &Program, text: &str) -> Fallible<()> {
        let (span, arena) = (self.add_source("<scope>", text)?, Bump::new());
        let scope = Parser::new(&arena, self.code(span), span, program.dialect).lone_scope()?;
        self.scopes.push(Arc::new(declare::scope(program, &scope)?));
        Ok(())
    }

    /// The formulas as they were given, and checked with a command's parameters in scope.
    pub(crate) fn formulas(&self, program: &Program, command: &Command) -> Fallible<Vec<(&str, Node)>> {
        self.formulas
            .iter()
            .map(|&it| Ok((self.code(it), self.term(program, command, it, FORMULA)?.0)))
            .collect()
    }

    pub(crate) fn objectives(
        &self,
        program: &Program,
        command: &Command,
    ) -> Fallible<Vec<(MakeObjective, Node)>> {
        self.objectives
            .iter()
            .map(|&(make, it)| Ok((make, self.term(program, command, it, NUMBER)?.0)))
            .collect()
    }

    fn term(&self, program: &Program, command: &Command, span: Span, sort: Sort) -> Checked {
        let parameters = command.parameters.iter().flat_map(|decl| {
            decl.variables.iter().map(|it| (&*it.name, it.id, decl.bound.ty.relation(), it.span))
        });
        self.check(program, span, &Vec::from_iter(parameters), sort)
    }

    /// Checks a text as if it stood in the root module. Each variable is the program's, or numbered next after those.
    pub(crate) fn check(
        &self,
        program: &Program,
        text: Span,
        variables: &[(&str, VarId, Type, Span)],
        sort: Sort,
    ) -> Checked {
        let arena = Bump::new();
        let mut session = Session::new(&arena, &self.sources, program.variables + variables.len() as u32);
        session.atoms = Some(&self.atoms);
        let mut checker = session.checker(program, ModuleId::ROOT, Place::Free);
        for (name, id, ty, span) in variables {
            checker.bind_variable(Name { text: name, span: *span }, *id, ty)?;
        }
        let node = sort(&mut checker, self.parser(&arena, program, text).query()?)?;
        let warnings = check::tidy(check::warnings(&checker, [&node].into_iter()));
        Ok((node, warnings))
    }
}
