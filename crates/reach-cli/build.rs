//! Links the C++ library statically where it can, since loading it is a large part of a small model's run.

use std::path::{Path, PathBuf};
use std::{env, fs};

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The linker takes the archive, and not the shared library, from an earlier folder that has only the archive.
    if let Some(folder) = folder_with_archive() {
        println!("cargo::rustc-link-search=native={}", folder.display());
    }
}

fn folder_with_archive() -> Option<PathBuf> {
    let target = env::var("TARGET").ok()?;
    if target != env::var("HOST").ok()? || !target.ends_with("-linux-gnu") {
        return None;
    }
    let mut compiler = cc::Build::new().cpp(true).try_get_compiler().ok()?.to_command();
    let answer = compiler.arg(format!("-print-file-name={ARCHIVE}")).output().ok()?.stdout;
    // A compiler that lacks the archive only repeats its name.
    let archive = Some(Path::new(str::from_utf8(&answer).ok()?.trim())).filter(|path| path.is_absolute())?;
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    fs::write(folder.join(ARCHIVE), fs::read(archive).ok()?).ok()?;
    Some(folder)
}
