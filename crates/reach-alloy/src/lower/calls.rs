//! Calls.
//!
//! A call with the very same argument terms as an earlier one shares its result, so a chain of functions that each
//! call the next twice stays small. Alloy gives each call of a predicate its own witnesses, so a
//! result with quantifiers is shared only once the expansion has grown large.

use reach_ast::{Expr, Span, TermId};
use rustc_hash::FxHashMap;

use super::terms::empty;
use super::{Lowerer, Value};
use crate::diagnostic::Fallible;
use crate::ids::FunctionId;
use crate::program::Function;
use crate::typed::Call;
use crate::{Diagnostic, DiagnosticKind};

/// How many terms make an expansion large.
const LARGE: usize = 100_000;

#[derive(Default)]
pub(super) struct Calls {
    /// Each result with its arguments, which keep their identities from being used again.
    results: FxHashMap<(FunctionId, Vec<TermId>), (Value, Vec<Expr>)>,
    /// How many calls of each function are being expanded.
    active: FxHashMap<FunctionId, u32>,
    /// How many calls have been cut off. A result that holds one depends on the calls around it.
    cuts: usize,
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
        let depth = self.calls.active.get(&id).copied().unwrap_or(0);
        if depth > self.state.unroll.unwrap_or(0) {
            return self.cut_off(function, span);
        }
        self.calls.active.insert(id, depth + 1);
        let (caller, cuts) = (std::mem::take(&mut self.values), self.calls.cuts);
        for ((parameter, _), argument) in function.typed_parameters().zip(&arguments) {
            self.bind(parameter.id, argument.clone());
        }
        let (outer, quantifiers) = (self.owner.replace(function.name.clone()), self.quantifiers);
        let value = if function.body.ty.is_number {
            Value::Expr(self.set(&function.body)?)
        } else {
            self.value(&function.body)?
        };
        self.owner = outer;
        self.values = caller;
        self.calls.active.insert(id, depth);

        let has_witnesses = matches!(value, Value::Formula(_)) && self.quantifiers > quantifiers;
        if self.looks_ahead || has_witnesses && self.terms <= LARGE {
            return Ok(value);
        }
        if arguments.is_empty() {
            self.state.constants.insert(id, value.clone());
        } else if self.calls.cuts == cuts {
            self.calls.results.insert(key, (value.clone(), arguments));
        }
        Ok(value)
    }

    /// What stands for a call that recurs too deep: as in Alloy, false, 0 or the empty relation.
    fn cut_off(&mut self, function: &Function, span: Span) -> Fallible<Value> {
        if self.state.unroll.is_none() {
            let message = format!("`{}` calls itself", function.name);
            return Err(Diagnostic::error(DiagnosticKind::Recursion, span, message)
                .with_help("calls are expanded in place; `--unroll N` lets them recur N times")
                .with_help("`^` follows a relation to any depth"));
        }
        self.calls.cuts += 1;
        Ok(match &function.result {
            None => Value::Formula(false.into()),
            Some(result) if result.ty.is_int() => Value::Int(0.into()),
            Some(result) => Value::Expr(empty(result.ty.longest_row())),
        })
    }
}
