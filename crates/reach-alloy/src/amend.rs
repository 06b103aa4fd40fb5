//! Formulas and scopes that are added to a document's commands from outside its files.

use std::sync::Arc;

use bumpalo::Bump;
use reach_ast::Span;

use crate::check::{Place, Session};
use crate::diagnostic::Fallible;
use crate::ids::ModuleId;
use crate::program::{Command, Program, Scope};
use crate::source::Origin;
use crate::typed::Node;
use crate::{Source, declare, limits, syntax};

/// The texts are sources, after the model's own.
#[derive(Clone)]
pub(crate) struct Amendments {
    pub(crate) sources: Arc<[Source]>,
    formulas: Vec<Span>,
    scopes: Vec<Arc<Scope>>,
}

impl Amendments {
    pub(crate) fn none(sources: Vec<Source>) -> Self {
        Self { sources: sources.into(), formulas: Vec::new(), scopes: Vec::new() }
    }

    fn add_source(&mut self, name: &str, text: &str) -> Fallible<Span> {
        let (file, source) = (self.sources.len() as u32, text.replace('\r', "\n"));
        let source = Source::new(name.to_owned(), Origin::Memory, source, None);
        self.sources = self.sources.iter().cloned().chain([source]).collect();
        let span = Span { file, start: 0, end: text.len().min(limits::FILE_SIZE) as u32 };
        limits::ensure(text.len(), limits::FILE_SIZE, "bytes", span).map(|()| span)
    }

    fn code(&self, span: Span) -> &str {
        self.sources[span.file as usize].code()
    }

    /// Its names are looked up later, since each command has parameters of its own.
    pub(crate) fn add_formula(&mut self, program: &Program, text: &str) -> Fallible<()> {
        let span = self.add_source("<where>", text)?;
        syntax::parse_query(&Bump::new(), self.code(span), span, program.dialect)?;
        self.formulas.push(span);
        Ok(())
    }

    pub(crate) fn add_scope(&mut self, program: &Program, text: &str) -> Fallible<()> {
        let (span, arena) = (self.add_source("<scope>", text)?, Bump::new());
        let scope = syntax::parse_scope(&arena, self.code(span), span, program.dialect)?;
        self.scopes.push(Arc::new(declare::scope(program, &scope)?));
        Ok(())
    }

    pub(crate) fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.scopes.iter().map(|scope| &**scope)
    }

    /// The formulas, checked with a command's parameters in scope.
    pub(crate) fn formulas(&self, program: &Program, command: &Command) -> Fallible<Vec<Node>> {
        let arena = Bump::new();
        let session = Session::new(&arena, &self.sources, program.variables);
        let mut checker = session.checker(program, ModuleId::ROOT, Place::Free);
        for decl in command.parameters.iter().filter(|_| !self.formulas.is_empty()) {
            for variable in &decl.variables {
                checker.bind_variable(
                    &variable.name,
                    variable.id,
                    &decl.bound.ty.relation(),
                    variable.span,
                )?;
            }
        }
        let check = |&span: &Span| {
            checker.formula(syntax::parse_query(&arena, self.code(span), span, program.dialect)?)
        };
        self.formulas.iter().map(check).collect()
    }
}
