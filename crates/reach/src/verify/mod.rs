//! Whether the user's data conforms to a model.
//!
//! Data that settles everything goes through the evaluator alone. Where it may be `open`, a solver looks for the rest, in a
//! model that `log` has made blind to all that follows the last state, and the evaluator then confirms what was found.

mod log;
mod open;
mod report;

pub use self::report::{Verification, Violation};
use crate::data::{Resolved, World, applied};
use crate::eval::{EvalError, Value};
use crate::{
    Cancel, Command, CommandKind, Data, Decl, Error, Formula, Instance, Result, Spec, StopReason, Which,
    enumerate,
};

/// Holds data to a model, with options. [`Spec::verify`] needs none.
///
/// ```
/// use reach::{Data, Spec};
///
/// let spec = Spec::from_text(
///     "sig Door {} var sig Open in Door {}
///      pred push[d: Door] { d not in Open and Open' = Open + d }
///      fact { no Open and always (Open' = Open or some d: Door | push[d]) }",
/// )?;
/// let log = ["front", "back", "front"].iter().fold(Data::new(), |log, door| log.with_state().with_event("push", [*door]));
/// let verification = spec.verifier().with_open(true).verify(&log)?;
/// assert_eq!(verification.violations()[0].state, Some(2));
/// # Ok::<(), reach::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Verifier {
    spec: Spec,
    /// The command that data is held to, or else the first, for its scope.
    command: Option<Command>,
    has_goal: bool,
    is_open: bool,
    cancel: Cancel,
}

impl Spec {
    /// Holds data to the declarations and the facts.
    ///
    /// The data is the whole world: it has no scope, and its integers do not wrap. It is an error if it leaves out a
    /// signature or a field that neither the model nor the rest of it settles.
    pub fn verify(&self, data: &Data) -> Result<Verification> {
        self.verifier().verify(data)
    }

    /// What [`verify`](Self::verify) uses, to give options or to evaluate terms.
    pub fn verifier(&self) -> Verifier {
        Verifier {
            spec: self.clone(),
            command: self.command(0).ok(),
            has_goal: false,
            is_open: false,
            cancel: Cancel::new(),
        }
    }
}

impl Verifier {
    /// Holds data to a command too: to the predicate of a `run`, for some values of the parameters that the data leaves
    /// out, or to the assertion of a `check`.
    pub fn with_command<'a>(self, which: impl Into<Which<'a>>) -> Result<Self> {
        Ok(Self { command: Some(self.spec.command(which)?), has_goal: true, ..self })
    }

    /// Lets what the data leaves out have any value, which a solver looks for within the command's scope.
    pub fn with_open(self, is_open: bool) -> Self {
        Self { is_open, ..self }
    }

    /// Makes a call fail once the token is cancelled.
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Every constraint that the data breaks. If a solver has had to look, it is the first step that has no explanation.
    pub fn verify(&self, data: &Data) -> Result<Verification> {
        let resolved = Resolved::new(self.spec.document(), data, true)?;
        let goal = self.goal(&resolved);
        let claims = Vec::from_iter(goal.iter().map(|goal| (0, goal.clone())).chain(resolved.claims()));
        let judge = |world: World| {
            let World { mut evaluator, bit_width, .. } = world;
            let found = evaluator.violations(&claims).map_err(|error| self.failure(error))?;
            let listed = evaluator.has_listed_ints().then_some(bit_width);
            Ok(Verification::new(
                &self.spec,
                &resolved,
                self.command.as_ref().filter(|_| self.has_goal),
                found,
                listed,
            ))
        };
        let world =
            resolved.world(self.command.as_ref(), &self.cancel).map_err(|error| self.failure(error))?;
        match world.map(|world| (world.is_inferred, judge(world))) {
            Err(error) if !self.is_open => return Err(error.into()),
            // More atoms may mend it, and a solver can find the sets that are too many to try.
            Ok((true, Ok(verification))) if self.is_open && !verification.conforms() => {}
            Ok((_, Err(Error::Eval(EvalError::SubsetLimit(_))))) if self.is_open => {}
            Ok((_, verified)) => return verified,
            Err(_) => {}
        }
        open::complete(&self.spec, &resolved, self.command.as_ref(), goal, &self.cancel)
            .map_err(|it| self.failure(it))
    }

    /// The value of an expression, an integer or a formula in each state of the data, or in the one state of an instance.
    /// The text may name the data's atoms, with backticks around any that is no Alloy name.
    ///
    /// ```
    /// let spec = reach::Spec::from_text("sig File { size: one Int }")?;
    /// let data = reach::Data::new().with_field("size", [[reach::Atom::from("/a"), 70_000.into()]]);
    /// assert_eq!(spec.verifier().evaluate(&data, "mul[`/a`.size, 1024]")?.term[0].to_string(), "71680000");
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn evaluate(&self, data: &Data, text: &str) -> Result<crate::Parsed<Vec<Value>>> {
        let resolved = Resolved::new(self.spec.document(), data, true)?;
        let parsed = Resolved::names(&[&resolved], self.spec.document()).query(text, &[])?;
        let mut world = resolved
            .world_for(parsed.term.term(), self.command.as_ref(), &self.cancel)
            .map_err(|it| self.failure(it))?;
        let values = world.evaluator.history(parsed.term.term()).map_err(|error| self.failure(error))?;
        let mut parsed = parsed.with_term(values);
        parsed
            .warnings
            .extend(world.evaluator.has_listed_ints().then(|| report::listed_ints(world.bit_width)));
        Ok(parsed)
    }

    /// The states that data is read as, with all that the model settles, and the state that follows the last. A log has
    /// none, and an instance is one state that follows itself. [`Evaluator::of_data`](crate::Evaluator::of_data) takes the two.
    ///
    /// Open data has those of its [completion](Verification::completion), if there is one.
    pub fn states(&self, data: &Data) -> Result<(Vec<Instance>, Option<usize>)> {
        if self.is_open
            && let Some(trace) = self.verify(data)?.completion().map(crate::Scenario::to_trace)
        {
            let is_log = data.is_log(self.spec.model());
            let length = if is_log { data.length.unwrap_or(1) as usize } else { trace.states().len() };
            let states = (0..length).map(|time| trace.state(time).clone()).collect();
            return Ok((states, (!is_log).then_some(trace.loop_start())));
        }
        let resolved = Resolved::new(self.spec.document(), data, true)?;
        resolved.states(self.command.as_ref(), &self.cancel).map_err(|error| self.failure(error))
    }

    /// What the command asks of data.
    fn goal(&self, data: &Resolved<'_>) -> Option<Formula> {
        let command = self.command.as_ref().filter(|_| self.has_goal)?;
        let given = |decl: &Decl| {
            let whole = format!("${}_{}", decl.owner.as_deref().unwrap_or(&command.name), decl.name);
            data.parameters
                .iter()
                .find(|(name, _)| **name == whole || *name == decl.name)
                .map(|(_, value)| value)
        };
        let values = Vec::from_iter(command.parameters.iter().map(given));
        let formula = match command.kind {
            CommandKind::Run => applied(&command.parameters, &values, &command.formula),
            CommandKind::Check => !applied(&command.parameters, &values, &!&command.formula),
        };
        Some(if command.parameters.is_empty() { command.formula.clone() } else { formula })
    }

    /// A stop is the same error as in a search.
    fn failure(&self, error: impl Into<Error>) -> Error {
        let reason = if self.cancel.is_overdue() { StopReason::TimeLimit } else { StopReason::Cancelled };
        match error.into() {
            Error::Eval(EvalError::Stopped) => enumerate::Error::Stopped(reason).into(),
            error => error,
        }
    }
}
