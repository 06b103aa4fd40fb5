//! Between URIs and paths.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The one name of a document. One that is in no file, such as `untitled:1`, gets a relative path that no file has.
pub(crate) fn to_path(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else {
        return format!("<{}>", utf8_percent_encode(uri, NON_ALPHANUMERIC)).into();
    };
    let local = rest.strip_prefix("//localhost").or(rest.strip_prefix("//"));
    let path = percent_decode_str(local.filter(|it| it.starts_with('/')).unwrap_or(rest)).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.starts_with('/') && path.get(2..3) == Some(":");
    canonical(Path::new(&path[usize::from(has_drive)..]))
}

pub(crate) fn of_path(path: &Path) -> String {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", utf8_percent_encode(&path, ESCAPED))
}

/// With its links followed, also if the file is yet to be saved.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
