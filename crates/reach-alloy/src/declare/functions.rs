//! Functions and predicates. All get their signatures before any gets its body.

use super::{Declarer, FunctionText, ensure_distinct, error};
use crate::check::Place;
use crate::diagnostic::Fallible;
use crate::ids::{FunctionId, ModuleId};
use crate::program::Function;
use crate::syntax::{self, Constant};
use crate::typed::Node;
use crate::{Diagnostic, DiagnosticKind, limits};

impl<'s> Declarer<'_, 's> {
    pub(super) fn signatures(&mut self) -> Fallible<Vec<FunctionText<'s>>> {
        let mut declared = Vec::new();
        for (module, tree) in self.modules() {
            for text in tree.functions {
                let function = self.attempt([text.name.text], |declarer| declarer.signature(module, text))?;
                let id = function.map(|function| function.add_to(&mut self.program));
                self.program[module].entry(text.name.text).functions.extend(id);
                declared.push((module, id, text));
            }
        }
        Ok(declared)
    }

    fn signature(&self, module: ModuleId, text: &syntax::Function<'s>) -> Fallible<Function> {
        let (names, span) =
            (text.parameters.iter().flat_map(|decl| decl.names.iter().copied()), text.name.span);
        limits::ensure_variables(names.clone().count(), span)?;
        ensure_distinct(names)?;
        let mut checker = self.checker(module, Place::Signature);
        let mut parameters = Vec::with_capacity(text.parameters.len());
        for decl in text.parameters {
            if decl.is_private || decl.has_disjoint_images {
                return Err(error(
                    decl.names[0].span,
                    "only a field can be `private`, or have `disj` after its colon",
                ));
            }
            let bound = checker.relation(decl.bound)?;
            parameters.push(checker.declare(decl, bound)?);
        }
        let result = text.result.map(|result| checker.relation(result)).transpose()?;
        let bounds = || parameters.iter().map(|decl| &decl.bound).chain(&result);
        if let Some(bound) = bounds().find(|bound| bound.has_call) {
            return Err(error(bound.span, "a parameter or a result cannot be declared with a call"));
        }
        if let Some(node) = bounds().flat_map(Node::descendants).find(|node| node.kind.is_temporal()) {
            return Err(error(
                node.span,
                "a parameter or a result cannot be declared with a temporal operator",
            ));
        }
        let body = checker.constant(Constant::True, span)?;
        Ok(Function {
            name: text.name.text.into(),
            span,
            is_private: text.is_private,
            parameters,
            result,
            body,
        })
    }

    pub(super) fn function_body(
        &mut self,
        module: ModuleId,
        id: FunctionId,
        text: &syntax::Function<'s>,
    ) -> Fallible<()> {
        let (function, mut checker) = (&self.program[id], self.checker(module, Place::Free));
        let names = text.parameters.iter().flat_map(|decl| decl.names);
        for (name, (parameter, ty)) in names.zip(function.typed_parameters()) {
            checker.bind_variable(*name, parameter.id, &ty.relation())?;
        }
        let body = if function.result.is_some() {
            checker.relation(text.body)?
        } else {
            checker.formula(text.body)?
        };
        if let Some(result) = function.result.as_ref().filter(|result| result.ty.arity() != body.ty.arity()) {
            let (wanted, found) = (self.program.describe(&result.ty), self.program.describe(&body.ty));
            let message = format!("`{}` must return {wanted}, but its body is {found}", function.name);
            return Err(Diagnostic::error(DiagnosticKind::Type, body.span, message)
                .with_label(result.span, "declared here"));
        }
        self.program[id].body = body;
        Ok(())
    }
}
