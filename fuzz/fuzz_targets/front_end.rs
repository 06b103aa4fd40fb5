//! Any bytes give a well-formed model or an error that can be drawn, and an analysis that agrees.
//!
//! ```sh
//! mkdir -p fuzz/corpus/front_end
//! cargo fuzz run -s none front_end fuzz/corpus/front_end fuzz/seeds/front_end -- -dict=fuzz/alloy.dict
//! ```

#![no_main]

use std::io;
use std::path::Path;

use libfuzzer_sys::fuzz_target;
use reach_alloy::{Diagnostic, Error, Loader, Reader, Severity, Source, Style};

/// Holds a model and one module, `lib`.
struct Library([Vec<u8>; 2]);

impl Loader for Library {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(["main.als", "lib.als"]
            .iter()
            .position(|name| path == Path::new(name))
            .map(|file| self.0[file].clone()))
    }
}

fn examine(diagnostic: &Diagnostic, sources: &[Source]) {
    for span in diagnostic.span().iter().chain(diagnostic.fixes().iter().map(|(span, _)| span)) {
        assert!(sources[span.file as usize].text().get(span.start as usize..span.end as usize).is_some());
    }
    assert!(diagnostic.render(sources, Style::Plain).len() < 50_000);
}

fn examine_error(error: &Error) {
    error.diagnostics().iter().for_each(|diagnostic| examine(diagnostic, error.sources()));
}

// The input is a model, the module `lib` and a query, with `%` between them.
fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(3, |&byte| byte == b'%');
    let [root, library, query] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let reader = Reader::new().with_loader(Library([root.to_vec(), library.to_vec()]));
    let analysis = reader.analyze("main.als");
    analysis.diagnostics().iter().for_each(|diagnostic| examine(diagnostic, analysis.sources()));
    assert!(analysis.is_renaming_of(&analysis));
    reader.complete("main.als", (query.len() * 7 % (root.len() + 1)) as u32);
    let read = reader.read_file("main.als");
    assert_eq!(read.is_err(), analysis.diagnostics().iter().any(|it| it.severity() == Severity::Error));
    let document = match read {
        Ok(document) => document,
        Err(error) => return examine_error(&error),
    };
    document.warnings().iter().for_each(|warning| examine(warning, document.sources()));
    for index in 0..document.commands().len() {
        match document.command(index) {
            Ok(command) => document.model().check_command(&command).unwrap(),
            Err(error) => examine_error(&error),
        }
    }
    match document.parse_query(&String::from_utf8_lossy(query), &[]) {
        Ok(query) => document.model().check_term(query.term(), &[]).unwrap(),
        Err(error) => examine_error(&error),
    }
});
