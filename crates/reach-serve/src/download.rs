//! A scenario as a file.

use std::path::{self, Path};

use reach::eval::Instance;
use reach_export::{Picture, Xml};
use serde::{Deserialize, Serialize};

use crate::session::Stage;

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
pub(crate) fn file(stage: &Stage, instance: &Instance, place: &str, format: Format) -> File {
    let root =
        stage.spec.document().sources().first().and_then(|source| source.path()).unwrap_or(Path::new(""));
    let (extension, text) = match format {
        Format::Xml => {
            let root = path::absolute(root).unwrap_or_default();
            ("xml", Xml::new(instance, &stage.command).with_file(&root.to_string_lossy()).to_string())
        }
        Format::Dot => ("dot", Picture::new(instance).to_dot()),
        Format::Svg => ("svg", Picture::new(instance).to_svg()),
    };
    let stem =
        format!("{}-{}-{place}", root.file_stem().unwrap_or_default().to_string_lossy(), stage.command.name);
    let stem = stem.replace(|character: char| !character.is_alphanumeric() && character != '-', "_");
    File { name: format!("{stem}.{extension}"), text }
}
