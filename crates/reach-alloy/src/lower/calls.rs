//! Calls.
//!
//! A call with the very same argument terms as an earlier one shares its result, so a chain of functions that each
//! call the next twice stays small. Alloy gives each call of a predicate its own witnesses, so a
//! result with quantifiers is shared only once the expansion has grown large.

use reach_ast::{Expr, Span, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lowerer, Value};
use crate::diagnostic::Fallible;
use crate::program::FunctionId;
use crate::typed::Call;
use crate::{Diagnostic, DiagnosticKind};

/// How many terms make an expansion large.
const LARGE: usize = 100_000;

#[derive(Default)]
pub(super) struct Calls {
    /// Each result with its arguments, which keep their identities from being used again.
    results: FxHashMap<(FunctionId, Vec<TermId>), (Value, Vec<Expr>)>,
    active: FxHashSet<FunctionId>,
}

impl Lowerer<'_> {
    pub(super) fn call(&mut self, call: &Call, span: Span) -> Fallible<Value> {
        let (id, function) = (call.function, &self.program[call.function]);
        let arguments =
            call.arguments.iter().map(|argument| self.set(argument)).collect::<Fallible<Vec<_>>>()?;
        let key = (id, arguments.iter().map(|argument| argument.term().id()).collect());
        if let Some(value) =
            self.state.constants.get(&id).or(self.calls.results.get(&key).map(|(value, _)| value))
        {
            return Ok(value.clone());
        }
        if !self.calls.active.insert(id) {
            let message = format!("`{}` calls itself", function.name);
            return Err(Diagnostic::error(DiagnosticKind::Recursion, span, message).with_help(
                "calls are expanded in place, so they cannot recur; `^` follows a relation to any depth",
            ));
        }
        for ((parameter, _), argument) in function.typed_parameters().zip(&arguments) {
            self.bind(parameter.id, argument.clone());
        }
        let (outer, quantifiers) = (self.owner.replace(function.name.clone()), self.quantifiers);
        let value = if function.body.ty.is_number {
            Value::Set(self.set(&function.body)?)
        } else {
            self.value(&function.body)?
        };
        self.owner = outer;
        self.calls.active.remove(&id);

        let has_witnesses = matches!(value, Value::Formula(_)) && self.quantifiers > quantifiers;
        if self.looks_ahead || has_witnesses && self.terms <= LARGE {
            return Ok(value);
        }
        if arguments.is_empty() {
            self.state.constants.insert(id, value.clone());
        } else {
            self.calls.results.insert(key, (value.clone(), arguments));
        }
        Ok(value)
    }
}
