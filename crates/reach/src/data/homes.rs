//! Which atom each word of the data is, and which signature holds it.
//!
//! A *home* is the most specific signature, subsets aside, that the data shows an atom to be in: by its name, by a list, or
//! by a column that it stands in. A signature is *closed* if the data lists all of it, or the model leaves it no room.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::given::{Cell, Data, Says, Word};
use crate::ast::{Column, Multiplicity};
use crate::{Atom, DataError, Model, Sig, names};

#[derive(Clone, Default)]
struct Meaning {
    /// The signature that it is named after, and its number.
    numbered: Option<(Sig, u32)>,
    /// Whether that is so only as the bare name of the signature.
    is_bare: bool,
    /// The signatures that it may have for a home. One, once a name or a list says so.
    homes: Vec<Sig>,
    is_listed: bool,
    /// Where it first stands for an atom of a signature.
    at: Option<u32>,
}

pub(super) struct Homes<'a> {
    model: &'a Model,
    data: &'a Data,
    meanings: Vec<Meaning>,
    /// By signature: the words that its lists have, in order.
    pub(super) listed: Vec<Vec<u32>>,
    /// By signature: whether the data lists all of it.
    pub(super) is_closed: Vec<bool>,
    /// By signature: whether each of its atoms must start a tuple of a field that the data gives.
    pub(super) is_marked: Vec<bool>,
}

/// What a word is in a column, unless it is an atom of a signature.
pub(super) fn literal(word: &Word, column: &BTreeSet<Column>) -> Option<Atom> {
    let text = match word {
        Word::Int(value) => return Some(Atom::Int(*value)),
        Word::Text(text) => text,
    };
    let is_only = |test: fn(&Column) -> bool| !column.is_empty() && column.iter().all(test);
    match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(quoted) => Some(Atom::String(quoted.into())),
        None if is_only(|it| *it == Column::String) => Some(Atom::String(text.clone())),
        None if is_only(|it| matches!(it, Column::Int | Column::SeqIndex)) => {
            text.parse().ok().map(Atom::Int)
        }
        None => None,
    }
}

impl<'a> Homes<'a> {
    pub(super) fn new(model: &'a Model, data: &'a Data) -> Self {
        let sigs = names::sigs_by_name(model);
        let own = |name: &str| {
            sigs.get(name.strip_prefix("this/").unwrap_or(name))
                .copied()
                .filter(|&it| model[it].superset().is_none())
        };
        let meaning = |word: &Word| {
            let Word::Text(text) = word else { return Meaning::default() };
            let numbered =
                text.rsplit_once('$').and_then(|(name, number)| own(name).zip(number.parse().ok()));
            let numbered = numbered.filter(|&(_, number)| number < u32::MAX);
            let meant = numbered.or_else(|| own(text).map(|sig| (sig, 0)));
            let homes = Vec::from_iter(meant.map(|(sig, _)| sig));
            Meaning { numbered: meant, is_bare: numbered.is_none(), homes, ..Meaning::default() }
        };
        let (count, meanings) = (model.sigs().len(), data.words.iter().map(meaning).collect());
        let (is_closed, is_marked) = (vec![false; count], vec![false; count]);
        Self { model, data, meanings, listed: vec![Vec::new(); count], is_closed, is_marked }
    }

    fn text(&self, word: u32) -> Arc<str> {
        match &self.data.words[word as usize] {
            Word::Text(text) => text.clone(),
            Word::Int(value) => value.to_string().into(),
        }
    }

    fn is_within(&self, low: Sig, high: Sig) -> bool {
        self.model.lineage(low).any(|above| above == high)
    }

    /// The lower of two signatures in one line.
    fn meet(&self, a: Sig, b: Sig) -> Option<Sig> {
        [(a, b), (b, a)].into_iter().find(|&(low, high)| self.is_within(low, high)).map(|(low, _)| low)
    }

    /// Notes a word in the list of a signature that is no subset. All lists come before all columns.
    pub(super) fn list(&mut self, sig: Sig, says: Says, Cell { word, at }: Cell) {
        let (model, mut meaning) = (self.model, std::mem::take(&mut self.meanings[word as usize]));
        let top = |sig| model.lineage(sig).last();
        // A role may be called `User`.
        if meaning.is_bare && meaning.numbered.is_some_and(|(own, _)| top(own) != top(sig)) {
            meaning = Meaning::default();
        }
        let holder = if matches!(says, Says::Exactly | Says::Must) { sig } else { top(sig).unwrap_or(sig) };
        meaning.homes =
            vec![meaning.homes.first().map_or(holder, |&home| self.meet(home, holder).unwrap_or(home))];
        (meaning.is_listed, meaning.at) = (true, meaning.at.or(Some(at)));
        self.meanings[word as usize] = meaning;
        self.listed[sig.index()].extend((!matches!(says, Says::Never | Says::Differs)).then_some(word));
    }

    /// Whether a signature has room for an atom that the data does not list in it, and that is in `above` if that is given.
    fn has_room(&self, sig: Sig, above: Option<Sig>) -> bool {
        let (model, mut pending) = (self.model, vec![sig]);
        let is_full = |sig: Sig| self.is_closed[sig.index()] || model[sig].multiplicity == Multiplicity::One;
        if model.lineage(sig).take_while(|&it| Some(it) != above).any(is_full) {
            return false;
        }
        while let Some(sig) = pending.pop() {
            if !model[sig].is_abstract || model.extensions(sig).is_empty() {
                return true;
            }
            pending.extend(model.extensions(sig).iter().filter(|&&it| !is_full(it)));
        }
        false
    }

    /// Notes a word in a column. Only a tuple that `is_held` shows more than its top-level signature.
    pub(super) fn stand(
        &mut self,
        Cell { word, at }: Cell,
        column: &BTreeSet<Column>,
        is_held: bool,
    ) -> Result<(), DataError> {
        let (model, meaning) = (self.model, &self.meanings[word as usize]);
        let sigs = column.iter().filter_map(|it| if let Column::Sig(sig) = it { Some(*sig) } else { None });
        let homes = if column.contains(&Column::Univ) {
            None
        } else if meaning.is_listed || meaning.numbered.is_some() {
            let home = meaning.homes[0];
            let mut related = sigs.filter_map(|sig| self.meet(home, sig));
            let only = related.next().filter(|&it| it != home && is_held && related.next().is_none());
            only.filter(|&sig| self.has_room(sig, Some(home))).map(|sig| vec![sig])
        } else {
            let open = sigs.clone().filter(|&sig| self.has_room(sig, None));
            let open =
                Vec::from_iter(open.map(|sig| model.lineage(sig).last().filter(|_| !is_held).unwrap_or(sig)));
            let met = meaning.homes.iter().flat_map(|&home| open.iter().map(move |&sig| (home, sig)));
            let met = BTreeSet::from_iter(met.filter_map(|(home, sig)| self.meet(home, sig)));
            Some(match meaning.homes.first() {
                _ if open.is_empty() => return Err(self.stranger(word, at, sigs)),
                None => open,
                Some(&home) if met.is_empty() => {
                    let (text, now, before) = (self.text(word), &model[open[0]].name, &model[home].name);
                    return Err(self.data.fault(
                        at,
                        format!("`{text}` stands for an atom of `{now}` here, and of `{before}` before"),
                    ));
                }
                Some(_) => Vec::from_iter(met),
            })
        };
        let meaning = &mut self.meanings[word as usize];
        meaning.at.get_or_insert(at);
        homes.into_iter().for_each(|homes| meaning.homes = homes);
        Ok(())
    }

    /// The error for a word that none of these signatures has, or has room for.
    fn stranger(&self, word: u32, at: u32, sigs: impl Iterator<Item = Sig> + Clone) -> DataError {
        let (model, text) = (self.model, self.text(word));
        let Some(first) = sigs.clone().next() else {
            return self.data.fault(at, format!("`{text}` is no integer"));
        };
        let members = model.sigs().filter(|&it| sigs.clone().any(|sig| self.meet(it, sig).is_some()));
        let known = members.flat_map(|sig| {
            let own = (model[sig].multiplicity == Multiplicity::One).then(|| model[sig].name.as_str().into());
            self.listed[sig.index()].iter().filter(|&&it| it != word).map(|&it| self.text(it)).chain(own)
        });
        let known = Vec::from_iter(known);
        let advice =
            names::closest(&text, known.iter().map(|it| &**it)).map(|it| format!("; did you mean `{it}`?"));
        self.data.fault(
            at,
            format!("`{text}` is no atom of `{}`{}", model[first].name, advice.unwrap_or_default()),
        )
    }

    /// Each word's atom and home, if it stands for an atom of a signature.
    ///
    /// The name of a signature is its atom `Name$0`. That `keeps_bare` the name if the data never spells it out.
    pub(super) fn atoms(&self, keeps_bare: bool) -> Result<Vec<Option<(Atom, Sig)>>, DataError> {
        let model = self.model;
        let lists = |sig: Sig| BTreeSet::from_iter(self.listed[sig.index()].iter().copied());
        let lists = Vec::from_iter(model.sigs().map(lists));
        // The first spelling of each numbered atom, and the name that the data gives that of a `one` signature.
        let mut spellings = FxHashMap::default();
        for sig in model
            .sigs()
            .filter(|&sig| model[sig].multiplicity == Multiplicity::One && !model[sig].is_variable)
        {
            let only = lists[sig.index()].first().filter(|_| lists[sig.index()].len() == 1);
            let own = only.filter(|&&word| self.meanings[word as usize].numbered.is_none());
            spellings.extend(own.map(|&word| ((sig, 0), Atom::named(self.text(word)))));
        }
        for Meaning { numbered, .. } in
            self.meanings.iter().filter(|it| it.at.is_some() && !(keeps_bare && it.is_bare))
        {
            numbered.iter().for_each(|&(sig, it)| {
                _ = spellings.entry((sig, it)).or_insert_with(|| Atom::object(&*model[sig].name, it))
            });
        }
        let resolve = |(word, meaning): (u32, &Meaning)| {
            let Some(at) = meaning.at else { return Ok(None) };
            let home = self.home(word, at, meaning)?;
            if let Some(numbered) = meaning.numbered {
                return Ok(Some((
                    spellings.entry(numbered).or_insert_with(|| Atom::named(self.text(word))).clone(),
                    home,
                )));
            }
            let lacks = |&sig: &Sig| self.is_closed[sig.index()] && !lists[sig.index()].contains(&word);
            let is_single = |sig: Sig| model[sig].multiplicity == Multiplicity::One;
            let is_spent = model[home].is_abstract
                && !model.extensions(home).is_empty()
                && model.extensions(home).iter().all(|&it| is_single(it));
            match model.lineage(home).find(lacks).or(is_spent.then_some(home)) {
                Some(sig) => Err(self.stranger(word, at, [sig].into_iter())),
                None => Ok(Some((Atom::named(self.text(word)), home))),
            }
        };
        (0..).zip(&self.meanings).map(resolve).collect()
    }

    /// The least signature that has all that may be its home, or the only extension of that one that can take it.
    fn home(&self, word: u32, at: u32, meaning: &Meaning) -> Result<Sig, DataError> {
        let model = self.model;
        let mut above = meaning.homes.first().into_iter().flat_map(|&first| model.lineage(first));
        let Some(mut home) = above.find(|&sig| meaning.homes.iter().all(|&it| self.is_within(it, sig)))
        else {
            let message = format!(
                "the fields do not tell the signature of `{}`: list it under `sigs`",
                self.text(word)
            );
            return Err(self.data.fault(at, message));
        };
        while model[home].is_abstract {
            let can_take = |&&it: &&Sig| !self.is_marked[it.index()] && self.has_room(it, Some(home));
            let [&only] = Vec::from_iter(model.extensions(home).iter().filter(can_take))[..] else { break };
            home = only;
        }
        Ok(home)
    }
}
