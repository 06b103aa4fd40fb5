//! No sibling modules import each other, however indirectly. It reads other crates, so it is in an unpublished one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A path from the crate's root.
type Module = Vec<String>;

/// The code of each module in a folder, without comments.
fn read(folder: &Path, parent: &Module, modules: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let (stem, mut module) = (path.file_stem().unwrap().to_str().unwrap(), parent.clone());
        module.extend((!["lib", "main", "mod"].contains(&stem)).then(|| stem.to_owned()));
        if path.is_dir() {
            read(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(path).unwrap();
            let code = text.lines().take_while(|&line| line != "#[cfg(test)]");
            modules.insert(module, code.flat_map(|line| [line.split("//").next().unwrap(), " "]).collect());
        }
    }
}

/// Every path that some code names, with the braces of `use` multiplied out.
fn paths(code: &str) -> Vec<Module> {
    let (mut all, mut path, mut prefixes) = (Vec::new(), Module::new(), Vec::new());
    let spaced = code.replace("::{", "\0").replace("::", "\x01");
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    for piece in spaced.split_inclusive(|character| !is_word(character)) {
        let word = piece.trim_end_matches(|character| !is_word(character));
        path.extend((!word.is_empty()).then(|| word.to_owned()));
        match &piece[word.len()..] {
            "\x01" => continue,
            "\0" => prefixes.push(path.clone()),
            end => {
                all.push(path.clone());
                if end == "}" {
                    prefixes.pop();
                }
            }
        }
        path = prefixes.last().cloned().unwrap_or_default();
    }
    all.retain(|path| path.len() > 1);
    all
}

fn absolute(from: &Module, path: &[String]) -> Module {
    match path[0].as_str() {
        "crate" => path[1..].to_vec(),
        "self" => [from, &path[1..]].concat(),
        "super" if path.len() > 1 => absolute(&from[..from.len() - 1].to_vec(), &path[1..]),
        _ => [from, path].concat(),
    }
}

/// The modules that lie on a circle of imports among siblings, or lead to one.
fn circles(modules: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let named = |from: &Module| paths(&modules[from]).iter().map(|it| absolute(from, it)).collect::<Vec<_>>();
    let mut imports = BTreeSet::new();
    for from in modules.keys() {
        for to in named(from) {
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            let (Some(own), Some(name)) = (from.get(..=shared), to.get(shared)) else { continue };
            // A name that is no module may come to the parent from another of its children.
            let passed_on = named(&from[..shared].to_vec()).into_iter().find(|it| it.last() == Some(name));
            let to = passed_on.filter(|_| !modules.contains_key(&to[..=shared])).unwrap_or(to);
            let sibling = to.get(..=shared).filter(|&it| it != own && it[..shared] == own[..shared]);
            if let Some(sibling) = sibling.filter(|&it| modules.contains_key(it)) {
                imports.insert((own.to_vec(), sibling.to_vec()));
            }
        }
    }
    loop {
        let importers: BTreeSet<Module> = imports.iter().map(|(from, _)| from.clone()).collect();
        if imports.iter().all(|(_, to)| importers.contains(to)) {
            return importers;
        }
        imports.retain(|(_, to)| importers.contains(to));
    }
}

#[test]
fn no_siblings_import_each_other() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap() {
        let folder = entry.unwrap().path();
        let mut modules = BTreeMap::new();
        read(&folder.join("src"), &vec![], &mut modules);
        assert_eq!(circles(&modules), BTreeSet::new(), "in {}", folder.display());
    }
}

#[test]
fn a_circle_through_a_reexport_is_noticed() {
    let module = |name: &str| name.split_whitespace().map(str::to_owned).collect();
    let files =
        [("", "pub use a::A;"), ("a", ""), ("a deep", "use crate::{C, b::B};"), ("b", "use super::A;")];
    let modules = files.map(|(name, code)| (module(name), code.to_owned())).into();
    assert_eq!(circles(&modules), [module("a"), module("b")].into());
}
