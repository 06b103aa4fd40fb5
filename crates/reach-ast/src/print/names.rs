//! Names that Alloy accepts, and that can mean only one thing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::orders::OpenedOrder;
use crate::{Field, Model, Sig};

const KEYWORDS: &str = "abstract after all always and as assert before but check disj disjoint else enum \
    eventually exactly exh exhaustive expect extends fact for fun historically iden iff implies in Int int let lone \
    module no none not once one open or part partition pred private releases run seq set sig since some steps \
    String sum this triggered univ until var";

/// The functions and predicates of the modules that a printed model can open, by itself or through `seq`.
const LIBRARY: &str = "add afterLastIdx append butlast delete div elem2int elems eq first gt gte hasDups idxOf inds \
    indsOf insert int2elem isEmpty isSeq larger last lastIdx lastIdxOf lt lte max min minus mul neg negate next \
    nexts nonneg nonpos plus pos prev prevs rem rest setAt signum smaller sub subseq zero";

/// The functions of `util/ordering` that take no arguments, which a domain does not tell from a field.
const ORDERING: &str = "first last next prev";

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// The nearest name to `name` that Alloy's lexer takes for an identifier.
pub(super) fn legal(name: &str) -> String {
    let is_letter = |c: char| c.is_alphabetic() && matches!(c, ..'\u{2000}' | '\u{3041}'..'\u{d7a4}');
    let mut name: String =
        name.chars().map(|c| if is_letter(c) || c.is_ascii_digit() { c } else { '_' }).collect();
    if !name.starts_with(is_letter) {
        name.insert(0, 'x');
    }
    if is_among(KEYWORDS, &name) {
        name.push('_');
    }
    name
}

/// The first of `name`, `name_2`, `name_3` and so on that is free.
pub(super) fn numbered(name: &str, from: usize, is_free: impl Fn(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut number = from.max(2);
    while !is_free(&candidate) {
        candidate = format!("{name}_{number}");
        number += 1;
    }
    candidate
}

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub(super) sigs: Vec<String>,
    pub(super) fields: Vec<String>,
    /// The alias of each opened order.
    pub(super) orders: Vec<String>,
    pub(super) taken: FxHashSet<String>,
    owners: FxHashMap<String, Vec<Sig>>,
}

impl Names {
    pub(super) fn new(model: &Model, orders: &[OpenedOrder]) -> Self {
        let mut names = Self::default();
        for sig in model.sigs() {
            let name = names.fresh(&legal(&model[sig].name));
            names.sigs.push(name);
        }
        for order in orders {
            let alias = names.fresh(&format!("{}_order", names.sigs[order.set.index()]));
            names.orders.push(alias);
        }
        for decl in model.fields().map(|field| &model[field]) {
            let is_free = |name: &str| {
                let is_apart = |&other| are_disjoint(model, decl.owner, other);
                let may_hold_ints = model[decl.owner].superset().is_some();
                !names.taken.contains(name)
                    && names.owners.get(name).is_none_or(|owners| owners.iter().all(is_apart))
                    && !is_among(if may_hold_ints { LIBRARY } else { "" }, name)
                    && (orders.is_empty() || !is_among(ORDERING, name))
            };
            let name = numbered(&legal(&decl.name), 2, is_free);
            names.owners.entry(name.clone()).or_default().push(decl.owner);
            names.fields.push(name);
        }
        names.taken.extend(names.fields.iter().cloned());
        names
    }

    fn fresh(&mut self, name: &str) -> String {
        let name = numbered(name, 2, |name| self.is_free(name));
        self.taken.insert(name.clone());
        name
    }

    /// Whether a new signature or predicate can have this name.
    pub(super) fn is_free(&self, name: &str) -> bool {
        !self.taken.contains(name) && !is_among(LIBRARY, name)
    }

    /// Whether the field must be written `Owner <: name`.
    pub(super) fn is_overloaded(&self, field: Field) -> bool {
        let name = &self.fields[field.index()];
        self.owners[name].len() > 1 || is_among(LIBRARY, name)
    }
}

/// Whether `sig` is `ancestor`, or extends it at any remove.
pub(super) fn descends(model: &Model, sig: Sig, ancestor: Sig) -> bool {
    model.lineage(sig).any(|sig| sig == ancestor)
}

fn are_disjoint(model: &Model, a: Sig, b: Sig) -> bool {
    [(a, b), (b, a)].into_iter().all(|(a, b)| model[a].superset().is_none() && !descends(model, a, b))
}
