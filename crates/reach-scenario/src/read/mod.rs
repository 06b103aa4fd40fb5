//! Reading a scenario into the caller's own types, with serde.

mod atom;
mod value;

use std::fmt;

use reach_ast::{Bound, ExprKind, Field, Model, Relational, SetOp};
use reach_eval::{EvalError, Evaluator};
use serde::de::DeserializeOwned;

use self::value::Value;
use crate::Scenario;

/// Why a value cannot be read into a type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadError {
    /// The expression has no value.
    Eval(EvalError),
    /// The value does not have the shape of the type. The text says where and how.
    Shape(String),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Eval(error) => error.fmt(f),
            Self::Shape(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for ReadError {}

impl serde::de::Error for ReadError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::Shape(message.to_string())
    }
}

impl Scenario {
    /// Reads the value of a signature, a field or any other expression into a type of one's own.
    ///
    /// | The type asks for | It gets |
    /// | --- | --- |
    /// | a struct | One atom. Each member is the atom's image under the field of that name. A member that names a signature tells whether the atom is in it, and `this` is the atom. |
    /// | an enum | One atom, as the variant that names its most specific signature. |
    /// | a number | One integer. |
    /// | a `String` | One string's text, or the name of another atom, such as `Node$0`. |
    /// | a `bool` | One atom of a signature called `True` or `False`. |
    /// | an `Option` | `None` if the value is empty. |
    /// | a `Vec` or a set | Each tuple in ascending order, or the elements of a `seq` field. |
    /// | a tuple | The atoms of one tuple. |
    /// | a map | The image of each atom of the first column. |
    ///
    /// Anything else is an error, as is a struct that would contain itself for ever.
    pub fn read<T: DeserializeOwned>(&self, expr: impl Relational) -> Result<T, ReadError> {
        self.read_at(expr, 0)
    }

    /// As [`read`](Self::read), in one state of a trace.
    pub fn read_at<T: DeserializeOwned>(&self, expr: impl Relational, state: usize) -> Result<T, ReadError> {
        let (expr, trace) = (expr.expr(), self.to_trace());
        let relation =
            Evaluator::of_trace(&trace).and_then(|evaluator| evaluator.at_state(state).expr(&expr));
        let mut value = Value::new(trace.state(state), relation.map_err(ReadError::Eval)?);
        if let ExprKind::Binary(SetOp::Join, owner, field) = expr.kind()
            && let ExprKind::Field(field) = field.kind()
        {
            value.is_sequence = owner.arity() == 1 && is_sequence(self.model(), *field);
        }
        T::deserialize(value)
    }
}

fn is_sequence(model: &Model, field: Field) -> bool {
    matches!(&model[field].bound, Bound::Arrow(arrow) if arrow.is_sequence)
}
