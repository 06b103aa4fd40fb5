//! The folder of `--out`, where no file is ever replaced.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Status};

pub(crate) struct Folder {
    path: PathBuf,
    prefix: String,
    extension: &'static str,
    resumes: bool,
}

impl Folder {
    /// Makes the folder if need be, for files called `PREFIXsize….EXTENSION`.
    ///
    /// It refuses one that has such files already, so that two runs do not mix, unless this run `resumes` another.
    pub(crate) fn open(
        path: &Path,
        prefix: String,
        extension: &'static str,
        resumes: bool,
    ) -> Result<Self, Failure> {
        let (start, end) = (format!("{prefix}size"), format!(".{extension}"));
        let entries = fs::create_dir_all(path).and_then(|()| fs::read_dir(path));
        let mut names = entries.map_err(|error| failure(path, &error))?.flatten().map(|it| it.file_name());
        let is_ours = |name: &str| name.starts_with(&start) && name.ends_with(&end);
        match names.find(|name| !resumes && name.to_str().is_some_and(is_ours)) {
            Some(name) => Err(failure(&path.join(name), &ErrorKind::AlreadyExists.into())),
            None => Ok(Self { path: path.to_owned(), prefix, extension, resumes }),
        }
    }

    /// Writes the file of a size, or of one of its scenarios.
    pub(crate) fn write(&self, size: u32, number: Option<u64>, bytes: &[u8]) -> Result<(), Failure> {
        let number = number.map(|number| format!("-{number:06}")).unwrap_or_default();
        let path = self.path.join(format!("{}size{size:02}{number}.{}", self.prefix, self.extension));
        let written = match File::create_new(&path) {
            Err(error) if self.resumes && error.kind() == ErrorKind::AlreadyExists => complete(&path, bytes),
            file => file.and_then(|mut file| file.write_all(bytes)),
        };
        written.map_err(|error| failure(&path, &error))
    }
}

/// A run that was killed may have written all of this file, or the start of it, since it last saved its state.
fn complete(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let rest = bytes.strip_prefix(&fs::read(path)?[..]).ok_or(ErrorKind::AlreadyExists)?;
    File::options().append(true).open(path)?.write_all(rest)
}

fn failure(path: &Path, error: &io::Error) -> Failure {
    let path = path.display();
    let message = match error.kind() {
        ErrorKind::AlreadyExists => {
            format!("{path} already exists, and --out overwrites nothing: remove it or choose another folder")
        }
        _ => format!("cannot write {path}: {error}"),
    };
    Failure::new(Status::of_io(error), message)
}
