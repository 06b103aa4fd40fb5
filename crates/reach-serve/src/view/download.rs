//! A scenario as a file.

use std::path::Path;

use reach::Scenario;
use serde::{Deserialize, Serialize};

use super::drawn::Viewpoint;
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    Xml,
    Dot,
    Svg,
}

#[derive(Debug, Serialize)]
pub(crate) struct File {
    name: String,
    text: String,
}

/// `place` tells the scenario from the others of its command.
pub(crate) fn file(
    problem: &Problem,
    scenario: &Scenario,
    viewpoint: &Viewpoint,
    place: &str,
    format: Format,
) -> File {
    let (spec, command) = (&problem.spec, problem.enumerator.command());
    let picture = || viewpoint.picture(viewpoint.story(problem, scenario));
    let (extension, text) = match format {
        Format::Xml => ("xml", spec.xml(scenario, command).to_string()),
        Format::Dot => ("dot", picture().to_dot()),
        Format::Svg => ("svg", picture().to_svg()),
    };
    let root = spec.document().sources().first().and_then(|source| source.path()).unwrap_or(Path::new(""));
    let stem = format!("{}-{}-{place}", root.file_stem().unwrap_or_default().to_string_lossy(), command.name);
    let stem = stem.replace(|character: char| !character.is_alphanumeric() && character != '-', "_");
    File { name: format!("{stem}.{extension}"), text }
}
