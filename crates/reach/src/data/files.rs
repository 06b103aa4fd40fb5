//! From a file to the pieces of data in it.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::given::{Data, File};
use super::{json, xml};
use crate::{DataError, Result};

impl Data {
    /// The most bytes in a file.
    pub const MAX_BYTES: usize = 256 << 20;

    /// Reads a file that has one piece of data.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        only(Self::all_from_file(path)?)
    }

    /// Reads one piece of data from JSON or from Alloy's XML.
    ///
    /// The JSON has the shape of a listing's line. A relation has a list of just its tuples or, where the data may be
    /// partial, an object with lists under any of `must`, `may`, `never` and `differs`.
    pub fn from_text(text: &str) -> Result<Self> {
        only(Self::read("", text.as_bytes())?)
    }

    /// Reads a file that has any number of pieces, at least one.
    pub fn all_from_file(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let name = path.as_ref().display().to_string();
        Self::read(&name, std::fs::File::open(path).map_err(|error| whole(&name, error))?)
    }

    /// Reads JSON, JSON lines, a JSON list or XML documents, in any encoding that a model may have. Messages give it this
    /// name.
    pub fn read(name: &str, input: impl Read) -> Result<Vec<Self>> {
        let mut bytes = Vec::new();
        input.take(Self::MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| whole(name, error))?;
        if bytes.len() > Self::MAX_BYTES {
            let error = whole(name, format!("it is past the limit of {} MiB", Self::MAX_BYTES >> 20));
            return Err(DataError { is_limit: true, ..error }.into());
        }
        let file = Arc::new(File { name: name.to_owned(), text: crate::alloy::decode(&bytes) });
        drop(bytes);
        let mut pieces =
            if file.text.trim_start().starts_with('<') { xml::read(&file) } else { json::read(&file) }?;
        let (mut lines, mut counted) = (0, 0);
        for piece in &mut pieces {
            lines +=
                file.text.as_bytes()[counted..piece.start as usize].iter().filter(|&&it| it == b'\n').count();
            (piece.lines, counted) = (lines, piece.start as usize);
        }
        if pieces.is_empty() { Err(whole(name, "it holds no data").into()) } else { Ok(pieces) }
    }
}

fn whole(name: &str, message: impl ToString) -> DataError {
    DataError {
        file: Some(name.to_owned()).filter(|it| !it.is_empty()),
        ..Data::new().fault(0, message.to_string())
    }
}

fn only(mut pieces: Vec<Data>) -> Result<Data> {
    match &pieces[..] {
        [_, second, ..] => Err(second
            .fault(second.start, format!("it holds {} pieces of data, where one belongs", pieces.len()))
            .into()),
        _ => Ok(pieces.pop().unwrap_or_default()),
    }
}
