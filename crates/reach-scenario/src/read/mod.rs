//! Reading a scenario into the caller's own types, with serde.

mod event;
mod value;

use std::fmt;

use reach_ast::{Bound, Expr, ExprKind, Model, Relational, SetOp, with_stack};
use reach_eval::{EvalError, Evaluator};
use serde::de::DeserializeOwned;

use self::event::Call;
use self::value::{Omissions, Value};
use crate::Scenario;

/// Why a value cannot be read into a type.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The expression has no value.
    #[error("{0}")]
    Eval(EvalError),
    /// The value does not have the shape of the type. The text says where and how.
    #[error("{0}")]
    Shape(String),
}

impl serde::de::Error for ReadError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::Shape(message.to_string())
    }

    fn missing_field(name: &'static str) -> Self {
        Self::Shape(format!("the model has no field and no signature called `{name}`"))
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
    /// | a tuple or an array | The atoms of one tuple, or the elements of a `seq` field that has just as many. |
    /// | a map | The image of each atom of the first column. |
    ///
    /// Anything else is an error, as is a struct that would contain itself for ever.
    ///
    /// A member goes by any of its `alias`es. It is missing if the model has none of its names, or if its value is
    /// empty and its type has no such value; it then gets its `default`, or `None` if it is an `Option`. Serde's
    /// `flatten`, `other`, `tag` and `untagged` cannot work, since they do not tell which names they want.
    pub fn read<T: DeserializeOwned>(&self, expr: impl Relational) -> Result<T, ReadError> {
        self.read_at(expr, 0)
    }

    /// As [`read`](Self::read), in one state of a trace.
    pub fn read_at<T: DeserializeOwned>(&self, expr: impl Relational, state: usize) -> Result<T, ReadError> {
        let (expr, trace) = (expr.expr(), self.to_trace());
        let relation =
            Evaluator::of_trace(&trace).and_then(|evaluator| evaluator.at_state(state).expr(&expr));
        let relation = relation.map_err(ReadError::Eval)?;
        attempt(|omissions| {
            let whole = Value::new(trace.state(state), omissions);
            T::deserialize(whole.with_indices(relation.clone(), indices(self.model(), &expr)))
        })
    }

    /// Reads the [events](Self::events) of each step into an enum of one's own.
    ///
    /// An event is the variant of its name, whatever the case and the underscores. A tuple variant takes the arguments in
    /// order, a struct variant by the parameters' names, and a unit variant takes none. Each is read as by
    /// [`read`](Self::read), in the state that the step starts from.
    pub fn read_events<T: DeserializeOwned>(&self) -> Result<Vec<Vec<T>>, ReadError> {
        let (steps, trace) = (self.events().map_err(ReadError::Eval)?, self.to_trace());
        let read =
            |event, state| attempt(|omissions| T::deserialize(Call(event, Value::new(state, omissions))));
        steps
            .iter()
            .zip(trace.states())
            .map(|(step, state)| step.iter().map(|event| read(event, state)).collect())
            .collect()
    }
}

/// Reads again as long as that finds more members to leave out.
fn attempt<T>(read: impl Fn(&Omissions) -> Result<T, ReadError>) -> Result<T, ReadError> {
    let omissions = Omissions::default();
    loop {
        let known = omissions.borrow().len();
        let result = read(&omissions);
        if result.is_ok() || omissions.borrow().len() == known {
            return result;
        }
    }
}

/// Which columns of an expression are the indices of a `seq`.
fn indices(model: &Model, expr: &Expr) -> Vec<bool> {
    let plain = |columns: u32| vec![false; columns as usize];
    with_stack(|| match expr.kind() {
        ExprKind::Field(field) => [plain(1), declared_indices(&model[*field].bound)].concat(),
        ExprKind::Binary(SetOp::Join, left, right) => {
            [plain(left.arity() - 1), indices(model, right).split_off(1)].concat()
        }
        ExprKind::Prime(same) | ExprKind::Binary(SetOp::Domain, _, same) => indices(model, same),
        _ => plain(expr.arity()),
    })
}

fn declared_indices(bound: &Bound) -> Vec<bool> {
    with_stack(|| match bound {
        Bound::Arrow(arrow) if arrow.is_sequence => [vec![true], declared_indices(&arrow.right)].concat(),
        Bound::Arrow(arrow) => [declared_indices(&arrow.left), declared_indices(&arrow.right)].concat(),
        _ => vec![false; bound.expr().arity() as usize],
    })
}
