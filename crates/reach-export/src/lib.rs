//! Every format of a [`Scenario`]: text and JSON lines by [`Writer`], Alloy's [`Xml`], and Graphviz DOT and SVG by
//! [`Picture`].
//!
//! ```
//! use reach_ast::{Command, ModelBuilder, Relational};
//! use reach_eval::{Atom, Instance};
//! use reach_export::{Picture, Xml};
//!
//! let mut builder = ModelBuilder::new();
//! let node = builder.sig("Node");
//! let link = builder.field(node, "link", node.lone_of());
//! let model = builder.build()?;
//!
//! let (first, second) = (Atom::object("Node", 0), Atom::object("Node", 1));
//! let mut instance = Instance::new(&model);
//! instance.set_sig(node, [first.clone(), second.clone()].into_iter().collect());
//! instance.set_field(link, [vec![first, second]].into_iter().collect());
//!
//! let command = Command::run("linked", link.some());
//! let xml = Xml::new(&instance, &command).with_file("list.als").to_string();
//! assert!(xml.contains(r#"<sig label="this/Node""#));
//!
//! let dot = Picture::new(&instance).with_title("Two nodes").to_dot();
//! assert!(dot.contains("n0 -> n1"));
//! # Ok::<(), reach_ast::ModelError>(())
//! ```
//!
//! Every format but JSON calls atoms what [`Naming`] calls them. A [`Story`] adds states and functions.
//! The feature `svg` adds `Picture::to_svg`, and `serde` implements `Serialize` for `Scenario`.

mod colour;
mod columns;
mod dot;
mod drawing;
mod escape;
mod naming;
mod order;
mod picture;
mod projection;
mod story;
#[cfg(feature = "svg")]
mod svg;
mod theme;
mod write;
mod xml;

pub use escape::printable;
pub use naming::Naming;
pub use picture::Picture;
#[cfg(feature = "serde")]
pub use reach_scenario::ReadError;
pub use reach_scenario::{Catalog, Edit, Scenario};
pub use story::{Change, Role, State, Story, Table};
pub use theme::{Look, Theme};
pub use write::{Format, Writer};
pub use xml::Xml;
