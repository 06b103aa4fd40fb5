//! Signatures and fields by the names that users give them.

use rustc_hash::FxHashMap;

use crate::bounds::Target;
use crate::{Expr, Field, Model, NameError, Relational, Sig};

pub(crate) fn sig(model: &Model, name: &str) -> Result<Sig, NameError> {
    find("signature", name, '/', model.sigs().map(|sig| (model[sig].name.clone(), sig)).collect())
}

pub(crate) fn field(model: &Model, name: &str) -> Result<Field, NameError> {
    find("field", name, '.', model.fields().map(|field| (model.field_name(field), field)).collect())
}

pub(crate) fn target(model: &Model, name: &str) -> Result<Target, NameError> {
    let all = model.sigs().map(Target::Sig).chain(model.fields().map(Target::Field));
    let any = |_| find("signature or field", name, '.', all.map(|it| (of(model, it), it)).collect());
    sig(model, name).map(Target::Sig).or_else(any)
}

/// Every name by which [`sig`] finds a signature, without `this/`.
pub(crate) fn sigs_by_name(model: &Model) -> FxHashMap<&str, Sig> {
    let mut short = FxHashMap::default();
    for sig in model.sigs() {
        let name = model[sig].name.as_str();
        for (at, _) in name.match_indices('/') {
            short.entry(&name[at + 1..]).and_modify(|only| *only = None).or_insert(Some(sig));
        }
    }
    let whole = model.sigs().map(|sig| (model[sig].name.as_str(), sig));
    short.into_iter().filter_map(|(name, sig)| Some((name, sig?))).chain(whole).collect()
}

pub(crate) fn of(model: &Model, target: Target) -> String {
    match target {
        Target::Sig(sig) => model[sig].name.clone(),
        Target::Field(field) => model.field_name(field),
        _ => String::new(),
    }
}

pub(crate) fn expr(target: Target) -> Expr {
    match target {
        Target::Sig(sig) => sig.expr(),
        Target::Field(field) => field.expr(),
        _ => Expr::none(),
    }
}

/// The thing with this whole name, or else the only one whose name ends with it after the separator.
fn find<T: Copy>(
    kind: &'static str,
    name: &str,
    separator: char,
    known: Vec<(String, T)>,
) -> Result<T, NameError> {
    let name = name.strip_prefix("this/").unwrap_or(name);
    if let Some((_, found)) = known.iter().find(|(whole, _)| whole == name) {
        return Ok(*found);
    }
    let ending = format!("{separator}{name}");
    match &known.iter().filter(|(whole, _)| whole.ends_with(&ending)).collect::<Vec<_>>()[..] {
        [(_, found)] => Ok(*found),
        [] => {
            let forms = known.iter().flat_map(|(whole, _)| whole.rsplit(separator).take(1).chain([&**whole]));
            Err(unknown(kind, name, forms))
        }
        several => {
            let suggestions = several.iter().map(|(whole, _)| whole.clone()).collect();
            Err(NameError { kind, name: name.to_owned(), suggestions })
        }
    }
}

pub(crate) fn unknown<'a>(kind: &'static str, name: &str, known: impl Iterator<Item = &'a str>) -> NameError {
    NameError {
        kind,
        name: name.to_owned(),
        suggestions: closest(name, known).map(str::to_owned).into_iter().collect(),
    }
}

/// The first of the closest names, if any is close.
pub(crate) fn closest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (wanted, length) = (name.to_lowercase(), name.chars().count());
    let near = known.filter(|known| length <= 1000 && known.chars().count().abs_diff(length) <= length / 3);
    let distances = near.map(|known| (strsim::osa_distance(&wanted, &known.to_lowercase()), known));
    distances
        .filter(|&(distance, _)| distance <= length / 3)
        .min_by_key(|&(distance, _)| distance)
        .map(|it| it.1)
}
