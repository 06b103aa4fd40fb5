//! Scenarios together with what only the model's text knows: its functions and its files.

use crate::export::{Story, Xml};
use crate::{Command, Scenario, Spec};

/// The path under which XML embeds a model that is in no file. Alloy looks for an absolute one.
const UNSAVED: &str = "/model.als";

impl Spec {
    /// A scenario of a command, with the values of the model's [functions](crate::alloy::Document::functions).
    ///
    /// ```
    /// use reach::{Spec, export::Picture};
    ///
    /// let spec = Spec::from_text("sig A { f: lone A } fun roots: set A { A - A.f } run { some roots }")?;
    /// let enumerator = spec.enumerator(0)?;
    /// let scenario = enumerator.smallest()?.expect("one atom is a root");
    /// assert!(Picture::of_story(&spec.story(&scenario, enumerator.command())).to_dot().contains("$roots"));
    /// assert!(spec.xml(&scenario, enumerator.command()).to_string().contains("<source "));
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn story(&self, scenario: &Scenario, command: &Command) -> Story {
        let functions = self.document().functions().into_iter();
        functions
            .fold(scenario.into(), |story, (name, expr)| story.with_function(&name, &expr, command.overflow))
    }

    /// The [story](Self::story) as XML that embeds the model's own files, so that Alloy's evaluator works on it
    /// wherever they go and however they change.
    pub fn xml<'a>(&'a self, scenario: &Scenario, command: &'a Command) -> Xml<'a> {
        let sources = self.document().sources().iter().filter(|source| !source.is_built_in());
        let mut xml = Xml::of_story(self.story(scenario, command), command);
        for (index, source) in sources.enumerate() {
            let path = source.path().and_then(|path| path.to_str());
            xml = match (index, path) {
                (0, _) => {
                    // Alloy cannot read a file with a shorter name.
                    let path = path
                        .filter(|path| path.rsplit('/').next().is_some_and(|name| name.chars().count() >= 4));
                    xml.with_file(path.unwrap_or(UNSAVED)).with_source(path.unwrap_or(UNSAVED), source.text())
                }
                // An added formula or scope is no file of the model.
                _ if source.path().is_none() => xml,
                (_, path) => xml.with_source(path.unwrap_or(source.name()), source.text()),
            };
        }
        xml
    }
}
