//! The pages of `reach serve` that the user has opened.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::thread;

use reach::alloy::Reader;
use reach_serve::{Options, Server};

use crate::protocol::{Answer, refusal};
use crate::text::Model;

/// The address for each file and command. A page follows its file as it is saved, so one is enough.
#[derive(Default)]
pub(crate) struct Pages(BTreeMap<(PathBuf, String), String>);

impl Pages {
    pub(crate) fn address(&mut self, model: &Model, command: &str, unroll: Option<u32>) -> Answer<&str> {
        let saved = unroll.into_iter().fold(Reader::new(), Reader::with_unroll).read_file(&model.path);
        if !saved.is_ok_and(|document| model.has_sources(document.sources())) {
            return Err(refusal("the page reads the files on disk: save the model and its modules first"));
        }
        let key = (model.path.clone(), command.to_owned());
        if !self.0.contains_key(&key) {
            let options = Options::new(&model.path).with_command(command);
            let server =
                Server::bind(unroll.into_iter().fold(options, Options::with_unroll)).map_err(refusal)?;
            let address = format!("http://{}/#smallest", server.address());
            thread::Builder::new().spawn(move || server.run()).map_err(refusal)?;
            self.0.insert(key.clone(), address);
        }
        Ok(&self.0[&key])
    }
}
