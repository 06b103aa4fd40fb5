//! `a.b` and `b[a]`, which join, or give a function or a macro its next argument.

use reach_ast::Span;
use rustc_hash::FxHashMap;

use super::{Checker, Place};
use crate::diagnostic::Fallible;
use crate::ids::{MacroId, SigId, VarId};
use crate::syntax::{self, BinaryOp, Binder, Expr, ListOp, Parser, UnaryOp};
use crate::typed::{Call, Choice, Decl, Kind, Node};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind, limits};

impl<'s> Checker<'_, 's> {
    pub(super) fn application(&mut self, left: &Expr<'s>, right: &Expr<'s>, span: Span) -> Fallible<Node> {
        let (argument, callee) = match (self.check(left), self.check(right)) {
            (Ok(argument), callee) => (argument, callee?),
            (Err(error), Ok(callee)) if matches!(callee.kind, Kind::Macro(..)) => {
                (self.node(Kind::Failed(error), Type::default(), left.span)?, callee)
            }
            (Err(error), _) => return Err(error),
        };
        if left.span.start < right.span.start {
            self.offer(Some(&argument), right);
        }
        match &callee.kind {
            Kind::Macro(id, earlier) => self.apply_macro(*id, [&earlier[..], &[argument]].concat(), span),
            // `Int[e]` is `e`.
            Kind::Sig(sig) if argument.ty.is_int() && self.is_ints(*sig) => Ok(argument),
            Kind::Choice(choice) => self.apply_choice(choice, argument, &callee, span),
            _ => self.binary(BinaryOp::Join, argument, callee, span),
        }
    }

    fn is_ints(&self, mut sig: SigId) -> bool {
        while let (true, &[only]) = (self.program[sig].equals_supersets, &self.program[sig].supersets[..]) {
            sig = only;
        }
        sig == SigId::INT
    }

    fn apply_choice(&self, choice: &Choice, argument: Node, callee: &Node, span: Span) -> Fallible<Node> {
        self.expect_plain(&argument)?;
        self.expect_relation(&argument)?;
        let mut applied = Choice { is_overloaded: choice.is_overloaded, ..Choice::default() };
        for meaning in &choice.meanings {
            if meaning.ty.is_relation() && meaning.ty.longest_row() + argument.ty.longest_row() > 2 {
                let join = self.binary(BinaryOp::Join, argument.clone(), meaning.clone(), span)?;
                applied.meanings.push(join);
            }
        }
        for call in &choice.pending {
            if call.arguments.len() < self.program[call.function].parameter_count() {
                let arguments = [&call.arguments[..], std::slice::from_ref(&argument)].concat();
                self.add_call(&mut applied, Call { arguments, ..*call }, span)?;
            }
        }
        if applied.meanings.is_empty() && applied.pending.is_empty() {
            return self.binary(BinaryOp::Join, argument, callee.clone(), span);
        }
        self.choice(applied, span)
    }

    /// The position of the first argument that cannot be a value of its parameter.
    pub(super) fn misfit(&self, call: &Call) -> Option<usize> {
        let parameters = self.program[call.function].typed_parameters();
        parameters.zip(&call.arguments).position(|((_, wanted), argument)| {
            let are_inhabited = wanted.has_tuples() && argument.ty.has_tuples();
            !wanted.shares_arity(&argument.ty) || are_inhabited && !self.types.overlap(wanted, &argument.ty)
        })
    }

    pub(super) fn add_call(&self, choice: &mut Choice, call: Call, span: Span) -> Fallible<()> {
        if call.arguments.len() == self.program[call.function].parameter_count()
            && self.misfit(&call).is_none()
        {
            choice.meanings.push(self.call(call, span)?);
        } else {
            choice.pending.push(call);
        }
        Ok(())
    }

    pub(super) fn call(&self, call: Call, span: Span) -> Fallible<Node> {
        let function = &self.program[call.function];
        for ((_, wanted), argument) in function.typed_parameters().zip(&call.arguments) {
            self.expect_arity(argument, wanted.longest_row())?;
        }
        let ty = match &function.result {
            None => Type::formula(),
            Some(result) if !result.has_variable => result.ty.relation(),
            Some(result) => {
                let given = function.typed_parameters().zip(&call.arguments);
                let given = given
                    .map(|((parameter, wanted), argument)| (parameter.id, argument.ty.with_arity_of(wanted)));
                let deduced = self.deduce(result, &mut given.collect())?;
                if deduced.is_int() || deduced.arity() != result.ty.arity() {
                    result.ty.relation()
                } else {
                    deduced
                }
            }
        };
        let penalty = call.is_implicit.into();
        self.weighed(Kind::Call(call), ty, span, penalty)
    }

    /// The type of a function's declared result, given the types of the arguments.
    fn deduce(&self, node: &Node, given: &mut FxHashMap<VarId, Type>) -> Fallible<Type> {
        if !node.has_variable || node.ty.is_formula {
            return Ok(node.ty.clone());
        }
        self.spend(1, node.span)?;
        reach_ast::with_stack(|| {
            Ok(match &node.kind {
                Kind::Var(id) => given.get(id).unwrap_or(&node.ty).clone(),
                Kind::Unary(UnaryOp::Of(_) | UnaryOp::Exactly | UnaryOp::Group, a) => {
                    self.deduce(a, given)?
                }
                Kind::Unary(UnaryOp::Transpose, a) => self.deduce(a, given)?.transpose(),
                Kind::Unary(UnaryOp::Closure, a) => self.types.closure(&self.deduce(a, given)?),
                Kind::Binary(op, a, b) => {
                    self.binary_type(*op, &self.deduce(a, given)?, &self.deduce(b, given)?)
                }
                Kind::If(_, a, b) => self.types.union([&self.deduce(a, given)?, &self.deduce(b, given)?]),
                Kind::List(ListOp::Union, parts) => {
                    let types =
                        parts.iter().map(|part| self.deduce(part, given)).collect::<Fallible<Vec<_>>>()?;
                    self.types.union(&types)
                }
                Kind::Let(id, value, body) => {
                    let ty = self.deduce(value, given)?;
                    given.insert(*id, ty);
                    self.deduce(body, given)?
                }
                Kind::Bind(Binder::Comprehension, decls, _) => {
                    let mut columns = Vec::new();
                    for (variable, bound) in Decl::each(decls) {
                        let ty = self.deduce(bound, given)?;
                        given.insert(variable.id, ty.clone());
                        columns.push(ty);
                    }
                    columns.into_iter().reduce(|a, b| self.types.product(&a, &b)).unwrap_or_default()
                }
                _ => node.ty.clone(),
            })
        })
    }

    /// Expands a macro if it has all its arguments. Its body sees its parameters and its own module.
    pub(super) fn apply_macro(&self, id: MacroId, arguments: Vec<Node>, span: Span) -> Fallible<Node> {
        let definition = &self.program[id];
        if arguments.len() < definition.parameter_count {
            return self.node(Kind::Macro(id, arguments), Type::default(), span);
        }
        limits::ensure(self.macro_depth + 1, limits::MACRO_DEPTH, "macros inside one another", span)
            .map_err(|error| error.with_help("a macro cannot use itself"))?;
        let tree = self.parse_macro(id)?;
        let mut inner = self.session.checker(self.program, definition.module, Place::Free);
        inner.macro_depth = self.macro_depth + 1;
        for (parameter, argument) in tree.parameters.iter().zip(arguments) {
            let resolved =
                if argument.ty.is_nothing() { Ok(argument) } else { self.settle(&argument, &argument.ty) };
            inner.bind(
                *parameter,
                resolved.or_else(|error| self.node(Kind::Failed(error), Type::default(), span))?,
            );
        }
        let is_here = |fault: Span| fault.file == span.file && syntax::cover(span, fault) == span;
        let body = inner.check(tree.body).and_then(|body| match &body.kind {
            Kind::Failed(error) => Err(error.clone()),
            _ => Ok(body),
        });
        let body = body.map_err(|error| {
            let needs_label = self.macro_depth == 0 && !error.span().is_some_and(is_here);
            if needs_label { error.with_label(span, "in this use of a macro") } else { error }
        })?;
        self.group(body, span)
    }

    fn parse_macro(&self, id: MacroId) -> Fallible<syntax::Macro<'s>> {
        if let Some(&tree) = self.session.macros.borrow().get(&id) {
            return Ok(tree);
        }
        let span = self.program[id].span;
        let code = self.session.sources[span.file as usize].code_at(span);
        let tree = Parser::new(self.session.arena, code, span, self.program.dialect).lone_macro()?;
        self.session.macros.borrow_mut().insert(id, tree);
        Ok(tree)
    }

    /// Why a node has no type.
    pub(super) fn incomplete(&self, node: &Node) -> Diagnostic {
        let error = |message| Diagnostic::error(DiagnosticKind::Type, node.span, message);
        let miscount = |name: &str, wanted: usize, given: usize| {
            let plural = if wanted == 1 { "" } else { "s" };
            error(format!("`{name}` takes {wanted} argument{plural}, but is given {given}"))
        };
        let pending = match &node.ungrouped().kind {
            Kind::Macro(id, given) => {
                return miscount(&self.program[*id].name, self.program[*id].parameter_count, given.len());
            }
            Kind::Failed(error) => return error.clone(),
            Kind::Choice(choice) => &choice.pending[..],
            _ => &[],
        };
        // The likeliest one has its arguments written out, and is the user's own.
        let Some(call) = pending.iter().min_by_key(|call| call.is_implicit) else {
            return self.spend(0, node.span).err().unwrap_or_else(|| error("this has no type".to_owned()));
        };
        let function = &self.program[call.function];
        let misfit =
            self.misfit(call).and_then(|index| function.typed_parameters().zip(&call.arguments).nth(index));
        let Some(((parameter, wanted), argument)) = misfit else {
            return miscount(&function.name, function.parameter_count(), call.arguments.len())
                .with_help("arguments go in square brackets, as in `f[a, b]`");
        };
        let (wanted, found) = (self.program.describe(wanted), self.program.describe(&argument.ty));
        error(format!("`{}` expects {wanted} for `{}`, but is given {found}", function.name, parameter.name))
            .with_label(argument.span, format!("this is {found}"))
    }
}
