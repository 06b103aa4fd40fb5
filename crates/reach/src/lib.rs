//! An [Alloy](https://alloytools.org) model's scenarios, smallest first and each exactly once.
//!
//! ```
//! use reach::Spec;
//!
//! let spec = Spec::from_text(
//!     "sig Vertex { edge: set Vertex }
//!      run simple { edge = ~edge and no edge & iden } for 4",
//! )?;
//! let graphs = spec.enumerator("simple")?;
//!
//! let counts: Vec<u64> = graphs.count()?.sizes.iter().map(|size| size.count).collect();
//! assert_eq!(counts, [1, 1, 2, 4, 11]);
//!
//! let vertex = spec.sig("Vertex")?;
//! for scenario in graphs.with_sizes(3..=3).scenarios() {
//!     assert_eq!(scenario?.sig(vertex).len(), 3);
//! }
//! # Ok::<(), reach::Error>(())
//! ```
//!
//! | To | Start from |
//! | --- | --- |
//! | read Alloy text | [`Spec`] |
//! | build a model in Rust | [`ModelBuilder`], with the operators of [`Relational`] |
//! | take a user's options by names | [`Settings`] |
//! | count, list or sample | [`Enumerator`] |
//! | get a verdict | [`Spec::decide`] |
//! | prove a temporal command for every length | `1.. steps`, then [`Spec::invariant`] or [`Enumerator::system`] |
//! | hold the user's own [`Data`] to a model | [`Spec::verify`] |
//! | find the best scenario, or a repair | [`Goal`], then [`Enumerator::optimum`] |
//! | learn what happens in a trace | [`Scenario::events`] |
//! | learn why there is no scenario | [`why()`] |
//! | write text or JSON lines | [`Writer`] |
//! | write Alloy's XML or Graphviz DOT | [`Spec::xml`], [`Spec::story`] and [`export`] |
//! | evaluate a term in a scenario | [`Evaluator`] |
//! | draw inputs for property tests | `ScenarioStrategy`, with the feature `proptest` |
//! | write an enumerator of your own | [`bounds`], [`translate`] and [`sat`] |
//!
//! The feature `serde` implements `Serialize` for [`Scenario`], adds `Scenario::read`, and reads [`Data`] from JSON,
//! XML and values of one's own, and Alloy's themes. The default feature `state` adds `State`, which saves progress to resume and to deepen from.

mod data;
mod error;
mod invariant;
mod names;
mod outcome;
mod settings;
mod show;
mod spec;
#[cfg(feature = "serde")]
mod theme;
mod verify;
mod warn;
pub mod why;
mod words;

pub use data::Data;
pub use error::{DataError, Error, NameError, Result};
pub use outcome::Outcome;
pub use reach_alloy::{Diagnostic, Parsed, Style};
pub use reach_ast::{
    Command, CommandKind, Decl, Expr, Field, Formula, IntExpr, Model, ModelBuilder, Overflow, Relational,
    Sig, SigDecl, SigScope,
};
#[cfg(feature = "proptest")]
pub use reach_enum::ScenarioStrategy;
pub use reach_enum::{
    Cancel, Counter, Decision, Enumerator, LengthReport, Optimum, Part, Partial, Position, Preference,
    Report, Samples, Scenario, Scenarios, Shard, SizeReport, StopReason, Strategy, Subject, Symmetry,
};
pub use reach_eval::{Atom, Evaluator, Instance, Occurrence, Relation, Trace};
pub use reach_export::Format;
/// ```
/// use reach::{Format, Spec, Writer};
///
/// let mut scenarios = Spec::from_text("sig A {} run { some A } for 1")?.enumerator(0)?.scenarios();
/// let mut bytes = Vec::new();
/// let mut writer = Writer::new(Format::JsonLines, &mut bytes);
/// while let Some(scenario) = scenarios.next() {
///     writer.write(&scenario?)?;
///     if scenarios.will_wait() {
///         writer.flush()?;
///     }
/// }
/// writer.flush()?;
/// drop(writer);
/// assert!(bytes.starts_with(br#"{"size":1,"sigs":{"A":["A$0"]},"fields":{}"#));
/// # Ok::<(), reach::Error>(())
/// ```
#[doc(inline)]
pub use reach_export::Writer;
#[cfg(feature = "state")]
pub use reach_state::{self as state, State};
pub use settings::{Goal, Settings};
pub use spec::{Spec, Which};
pub use verify::{Verification, Verifier, Violation};
pub use warn::warnings;
pub use why::{Reason, vacuity, why};
pub use words::{narrowing, searched, wrapping_note};
pub use {
    reach_alloy as alloy, reach_ast as ast, reach_bounds as bounds, reach_enum as enumerate,
    reach_eval as eval, reach_export as export, reach_prove as prove, reach_sat as sat,
    reach_translate as translate,
};
