//! Partial instances, held to a search over every way to lay the named atoms on every scenario of the whole command.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Command, Expr, Field, Formula, Model, ModelBuilder, Objective, Relational, Sig, SigDecl};
use reach_bounds::{Rule, Scopes, Target, TupleSet};
use reach_enum::{Branch, Enumerator, Part, Partial, Scenario, Shard, Strategy, Subject, Symmetry};
use reach_eval::{Atom, Relation, Trace};
use reach_prove::{Prover, Verdict};
use reach_sat::{Backend, Cancel, Efforts};
use reach_testkit::{Case, Dice, Key};

const MOST_SCENARIOS: u64 = 150;
const MOST_NAMED: usize = 5;

type Statement = (Part, Rule, Relation);
/// Where each named atom is in a scenario.
type Laying = BTreeMap<Atom, Atom>;

fn value(trace: &Trace, target: Target, time: usize) -> &Relation {
    match target {
        Target::Sig(sig) => trace.state(time).sig(sig),
        Target::Field(field) => trace.state(time).field(field),
        _ => unreachable!(),
    }
}

fn times(part: Part) -> impl Iterator<Item = usize> {
    (0..12).map(move |turn| (part.first + turn * part.period.unwrap_or(0)) as usize)
}

fn laid(tuples: &Relation, laying: &Laying) -> Relation {
    tuples
        .tuples()
        .map(|tuple| Vec::from_iter(tuple.iter().map(|it| laying.get(it).unwrap_or(it).clone())))
        .collect()
}

fn outside(name: &Atom) -> Atom {
    Atom::named(format!("no {name}"))
}

fn ever(trace: &Trace, sig: Sig) -> BTreeSet<&Atom> {
    trace.states().iter().flat_map(|state| state.sig(sig).atoms()).collect()
}

fn objects(relation: &Relation) -> impl Iterator<Item = &Atom> {
    relation.tuples().flatten().filter(|atom| matches!(atom, Atom::Object { .. }))
}

/// The signature that an atom would be named after without a partial instance.
fn maker(scopes: &Scopes, trace: &Trace, atom: &Atom) -> Option<Sig> {
    let makes =
        |&sig: &Sig| scopes.of(sig).is_some_and(|it| it.is_exact || scopes.model()[sig].is_top_level());
    scopes.model().sigs().filter(makes).rfind(|&sig| ever(trace, sig).contains(atom))
}

/// Statements about the atoms of one scenario, of which most are true of it.
fn statements(dice: &mut Dice, scopes: &Scopes, source: &Trace, other: &Trace) -> Vec<Statement> {
    let model = scopes.model();
    let targets: Vec<Target> =
        model.sigs().map(Target::Sig).chain(model.fields().map(Target::Field)).collect();
    let mut all: BTreeMap<(Part, Rule), Relation> = BTreeMap::new();
    for _ in 0..1 + dice.below(3) {
        let (target, time) = (dice.pick(&targets), dice.below(4));
        let changes = matches!(target, Target::Sig(sig) if scopes.can_change(sig))
            || matches!(target, Target::Field(field) if model[field].is_variable);
        let part = match dice.below(3) {
            0 if changes => Part::from(target).at(time as u32),
            1 if changes => Part::from(target).on_lasso(time as u32, 4, 2),
            _ => target.into(),
        };
        let (own, others) = (value(source, target, time), value(other, target, time));
        let mut some = |of: &Relation| {
            of.tuples().filter(|_| dice.percent(70)).map(<[Atom]>::to_vec).collect::<Relation>()
        };
        let (few, strays) = (some(own), some(others));
        match dice.below(7) {
            0 => all.extend([((part, Rule::Must), few)]),
            1 => all.extend([((part, Rule::Never), strays)]),
            2 => all.extend([(
                (part, Rule::Within),
                own.tuples().chain(strays.tuples()).map(<[Atom]>::to_vec).collect(),
            )]),
            3 => all.extend([Rule::Must, Rule::Within].map(|rule| ((part, rule), own.clone()))),
            4 | 5 => all.extend([((part, Rule::Near), few.into_iter().chain(strays).collect())]),
            _ => all.extend([((part, Rule::Differs), own.clone())]),
        }
    }
    all.into_iter().map(|((part, rule), tuples)| (part, rule, tuples)).collect()
}

struct Judge<'a> {
    scopes: &'a Scopes,
    statements: &'a [Statement],
    named: BTreeSet<&'a Atom>,
    /// The named atom that the command mentions.
    cited: Option<&'a Atom>,
}

impl Judge<'_> {
    fn sig_named(&self, atom: &Atom) -> Option<Sig> {
        self.scopes.model().sig_named(atom.to_string().rsplit_once('$')?.0)
    }

    fn is_optional(&self, atom: &Atom) -> bool {
        let mut said = self.statements.iter().filter(|it| !matches!(it.1, Rule::Differs | Rule::Near));
        self.cited != Some(atom)
            && said.all(|it| objects(&it.2).all(|other| other != atom))
            && !self.scopes.of(self.sig_named(atom).unwrap()).unwrap().is_exact
    }

    /// An optional atom may lie outside the scenario.
    fn layings(&self, trace: &Trace) -> Vec<Laying> {
        self.named.iter().fold(vec![Laying::new()], |layings, &name| {
            let sig = self.sig_named(name).unwrap();
            let mut places = self.made(trace, sig);
            places.extend(self.is_optional(name).then(|| outside(name)));
            let extend =
                |laying: &Laying| {
                    let free = places.iter().filter(|&place| !laying.values().any(|taken| taken == place));
                    Vec::from_iter(free.map(|place| {
                        laying.clone().into_iter().chain([(name.clone(), place.clone())]).collect()
                    }))
                };
            layings.iter().flat_map(extend).collect()
        })
    }

    /// Whether no signature has an atom without a name while it lacks an optional one.
    fn is_thrifty(&self, trace: &Trace, laying: &Laying) -> bool {
        let lacking = laying.iter().filter(|(name, place)| **place == outside(name));
        let mut made = lacking.flat_map(|(name, _)| self.made(trace, self.sig_named(name).unwrap()));
        made.all(|atom| laying.values().any(|place| *place == atom))
    }

    fn distance(&self, trace: &Trace, laying: &Laying) -> i64 {
        let differences = |(part, _, tuples): &Statement| {
            let laid = laid(tuples, laying);
            let values = times(*part).map(|time| value(trace, part.target, time));
            let either = values.flat_map(|value| {
                value.tuples().chain(laid.tuples()).filter(|it| value.contains(it) != laid.contains(it))
            });
            BTreeSet::from_iter(either).len() as i64
        };
        self.statements.iter().filter(|it| it.1 == Rule::Near).map(differences).sum()
    }

    fn made(&self, trace: &Trace, sig: Sig) -> Vec<Atom> {
        ever(trace, sig)
            .into_iter()
            .filter(|it| maker(self.scopes, trace, it) == Some(sig))
            .cloned()
            .collect()
    }

    /// What a renaming must keep: the statements, and the named atoms by their most specific known signature.
    fn marks(&self, laying: &Laying) -> Vec<Relation> {
        let place = |atom: &Atom| laying.get(atom).unwrap_or(atom).clone();
        let holder = |(part, rule, _): &Statement| match (part.target, rule) {
            (Target::Sig(sig), Rule::Must) => self.scopes.of(sig).map(|_| sig),
            _ => None,
        };
        let home = |atom: &Atom| {
            let holders = self.statements.iter().filter(|it| it.2.contains(std::slice::from_ref(atom)));
            holders.filter_map(holder).chain(self.sig_named(atom)).max()
        };
        let homes = self
            .scopes
            .model()
            .sigs()
            .map(|sig| laying.keys().filter(|it| home(it) == Some(sig)).map(place).collect());
        let said = self
            .statements
            .iter()
            .filter(|it| it.1 != Rule::Differs && holder(it).is_none_or(|sig| self.scopes.can_change(sig)));
        let laid = said.map(|it| laid(&it.2, laying));
        let optional = laying.keys().filter(|it| self.is_optional(it)).map(place).collect();
        homes.chain(laid).chain([optional, self.cited.into_iter().map(place).collect()]).collect()
    }

    fn agrees(&self, trace: &Trace, laying: &Laying) -> bool {
        let unmoved: Laying = self.named.iter().map(|&atom| (atom.clone(), atom.clone())).collect();
        let shape = |value: &Relation, laying: &Laying, maker: &dyn Fn(&Atom) -> Option<Sig>| {
            let made = self
                .scopes
                .model()
                .sigs()
                .map(|sig| objects(value).filter(|it| maker(it) == Some(sig)).cloned().collect());
            let all: Vec<Relation> = self.marks(laying).into_iter().chain(made).collect();
            Key::of_relations(&[all.iter().chain([value]).collect()], 0)
        };
        self.statements.iter().all(|(part, rule, tuples)| {
            let values: Vec<&Relation> = times(*part).map(|time| value(trace, part.target, time)).collect();
            let laid = laid(tuples, laying);
            match rule {
                Rule::Must => values.iter().all(|value| laid.tuples().all(|tuple| value.contains(tuple))),
                Rule::Never => values.iter().all(|value| !laid.tuples().any(|tuple| value.contains(tuple))),
                Rule::Near => true,
                Rule::Within => values.iter().all(|value| value.tuples().all(|tuple| laid.contains(tuple))),
                _ => {
                    values.iter().any(|value| *value != values[0])
                        || shape(values[0], laying, &|it| maker(self.scopes, trace, it))
                            != shape(tuples, &unmoved, &|it| self.sig_named(it))
                }
            }
        })
    }

    fn key(&self, trace: &Trace, laying: &Laying) -> Key {
        let (model, marks) = (self.scopes.model(), self.marks(laying));
        let parameters = trace.first().bindings.iter().filter(|it| it.is_parameter).map(|it| &it.value);
        let mut states: Vec<Vec<&Relation>> = (trace.states().iter())
            .map(|state| {
                model.sigs().map(|it| state.sig(it)).chain(model.fields().map(|it| state.field(it))).collect()
            })
            .collect();
        states[0].extend(parameters.chain(&marks));
        Key::of_relations(&states, trace.loop_start())
    }
}

fn traces(enumerator: &Enumerator) -> Vec<Trace> {
    enumerator.scenarios().map(|scenario| scenario.unwrap().to_trace()).collect()
}

fn relations(scenario: &Scenario) -> Vec<TupleSet> {
    let all = (0..scenario.length()).flat_map(|state| scenario.catalog().layout().relations_at(state));
    let telling = all.filter(|it| !matches!(it.subject, Subject::Witness(_)));
    telling.map(|it| TupleSet::new(it.arity, it.tuples(|var| scenario.value(var)))).collect()
}

/// Tells whether the case was small enough to try, and had a scenario left.
fn agrees_with_brute_force(case: &Case, seed: u64) -> bool {
    let whole = Enumerator::new(&case.model, &case.command).unwrap();
    let all = traces(&whole.clone().with_limit(MOST_SCENARIOS));
    let bounds = reach_bounds::Bounds::whole(whole.scopes()).unwrap();
    if !(2..MOST_SCENARIOS as usize).contains(&all.len())
        || bounds.universe().classes().iter().any(|it| it.is_ordered)
    {
        return false;
    }
    let mut dice = Dice::from_seed(seed);
    let [source, other] = [(); 2].map(|()| &all[dice.below(all.len()).max(dice.below(all.len()))]);
    let statements = statements(&mut dice, whole.scopes(), source, other);
    let named: BTreeSet<&Atom> =
        statements.iter().filter(|it| it.1 != Rule::Differs).flat_map(|it| objects(&it.2)).collect();
    let cited = named.first().copied().filter(|_| dice.percent(20));
    let judge = Judge { scopes: whole.scopes(), statements: &statements, named, cited };
    if judge.named.len() > MOST_NAMED {
        return false;
    }
    // Some of the atoms go by names of their own.
    let mut call = |atom: &Atom| {
        if dice.percent(50) { Atom::named(atom.to_string().replace('$', " ")) } else { atom.clone() }
    };
    let called: Laying = judge.named.iter().map(|&atom| (atom.clone(), call(atom))).collect();
    let partial = called.iter().fold(Partial::new(), |partial, (atom, name)| {
        partial.naming(judge.sig_named(atom).unwrap(), [name.clone()])
    });
    let partial = statements.iter().fold(partial, |partial, (part, rule, tuples)| {
        let tuples = laid(tuples, &called);
        match rule {
            Rule::Must => partial.must(*part, tuples),
            Rule::Never => partial.never(*part, tuples),
            Rule::Within => partial.within(*part, tuples),
            Rule::Near => partial.near(*part, tuples),
            _ => partial.differs(*part, tuples),
        }
    });
    let command = cited.into_iter().fold(case.command.clone(), |command, atom| {
        command.with_condition("it is one atom", Expr::atom(called[atom].to_string()).one())
    });
    let has_change = statements.iter().any(|it| it.1 == Rule::Differs);
    let (mut expected, mut least) = (BTreeMap::new(), None::<i64>);
    for trace in &all {
        for laying in judge.layings(trace).iter().filter(|it| judge.agrees(trace, it)) {
            let (distance, is_thrifty) = (judge.distance(trace, laying), judge.is_thrifty(trace, laying));
            // Thrift loses no optimum, but for those that differ only by having a new atom in place of a named one.
            if is_thrifty || !has_change {
                least = Some(least.map_or(distance, |least| least.min(distance)));
            }
            expected.extend(is_thrifty.then(|| (judge.key(trace, laying), distance)));
        }
    }

    let narrowed = match Enumerator::new(&case.model, &command).unwrap().with_partial(&partial) {
        Ok(narrowed) => narrowed,
        Err(error) => {
            assert!(expected.is_empty() && !error.is_limit(), "seed {seed}: {error}");
            return false;
        }
    };
    if !narrowed.scopes().raised().is_empty() {
        return false;
    }
    let keys = |of: Enumerator| {
        let listed = traces(&of);
        assert!(listed.iter().all(|trace| judge.agrees(trace, &called)), "seed {seed}: {partial:?}");
        let mut keys = Vec::from_iter(listed.iter().map(|trace| judge.key(trace, &called)));
        keys.sort();
        keys
    };
    if statements.iter().any(|it| it.1 == Rule::Near) {
        let nearest = narrowed.clone().with_objective(Objective::Nearest).unwrap();
        assert_eq!(nearest.optimum().unwrap().map(|it| it.values[0]), least, "seed {seed}: {partial:?}");
        let best = expected.iter().filter(|it| Some(*it.1) == least).map(|it| it.0);
        assert!(keys(nearest).iter().eq(best), "seed {seed}: {partial:?}");
    }
    let expected = Vec::from_iter(expected.into_keys());
    let listed = keys(narrowed.clone().with_jobs(1 + seed as usize % 2));
    assert!(listed == expected, "seed {seed}: {} for {}: {partial:?}", listed.len(), expected.len());
    assert_eq!(narrowed.smallest().unwrap().is_some(), !expected.is_empty(), "seed {seed}");
    if has_change {
        // With no effort to spare, the solutions that do not differ are refuted as they come.
        let mut efforts = Efforts::default();
        efforts.glance = 0;
        let found = narrowed.clone().with_efforts(efforts).smallest().unwrap();
        assert_eq!(found.as_ref().map(Scenario::size), narrowed.smallest().unwrap().map(|it| it.size()));
        assert!(found.is_none_or(|it| judge.agrees(&it.to_trace(), &called)), "seed {seed}: {partial:?}");
    }
    let labelled = narrowed.clone().with_symmetry(Symmetry::Off).with_limit(100);
    let labelled = Vec::from_iter(labelled.scenarios().map(Result::unwrap));
    let shown = |it: &Scenario| {
        ((it.size(), it.length(), it.loop_start()), relations(it), judge.key(&it.to_trace(), &called))
    };
    if let Some(last) = labelled.last() {
        let (own, universe) = (shown(last), last.catalog().bounds().universe());
        for other in labelled.iter().rev().take(12).map(shown).filter(|other| other.0 == own.0) {
            assert_eq!(universe.are_isomorphic(&own.1, &other.1, || false), own.2 == other.2, "seed {seed}");
        }
    }
    if let Ok(system) = narrowed.system() {
        let verdict =
            Prover::new(system, &Backend::default()).unwrap().advance(u64::MAX, &Cancel::new()).unwrap();
        let open = narrowed.clone().with_command(&case.model, &command.clone().with_steps(1..)).unwrap();
        let found = open.smallest().unwrap().map(|trace| trace.to_trace());
        assert_eq!(matches!(verdict, Some(Verdict::Path(_))), found.is_some(), "seed {seed}: {partial:?}");
        assert!(found.map_or(expected.is_empty(), |trace| judge.agrees(&trace, &called)), "seed {seed}");
    }
    let mut other_way = match seed % 3 {
        0 => keys(narrowed.with_strategy(Strategy::Blocking)),
        1 => [0, 1].map(|index| keys(narrowed.clone().with_shard(Shard::new(index, 2).unwrap()))).concat(),
        _ => Vec::from_iter(BTreeSet::from_iter(keys(narrowed.with_symmetry(Symmetry::Alloy)))),
    };
    other_way.sort();
    assert!(other_way == expected, "seed {seed}: {partial:?}");
    !expected.is_empty()
}

fn cases() -> u64 {
    std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(200)
}

#[test]
fn random_static_models_agree_with_brute_force() {
    let tried = (0..cases()).filter(|&seed| agrees_with_brute_force(&Case::from_seed(seed), seed)).count();
    assert!(tried as u64 > cases() / 8, "{tried}");
}

#[test]
fn random_temporal_models_agree_with_brute_force() {
    let tried =
        (0..cases()).filter(|&seed| agrees_with_brute_force(&Case::temporal_from_seed(seed), seed)).count();
    assert!(tried as u64 > cases() / 8, "{tried}");
}

/// Beads that may be threaded and may be black.
fn beads(scope: u32) -> (Enumerator, Sig, Sig, Field) {
    let mut builder = ModelBuilder::new();
    let bead = builder.sig("Bead");
    let black = builder.sig(SigDecl::new("Black").subset_of(bead));
    let next = builder.field(bead, "next", bead.lone_of());
    let command = Command::run("any", true).with_scope(scope);
    (Enumerator::new(&builder.build().unwrap(), &command).unwrap(), bead, black, next)
}

fn ring(count: u32) -> impl Iterator<Item = [Atom; 2]> {
    (0..count).map(move |number| [number, (number + 1) % count].map(|it| Atom::object("Bead", it)))
}

fn total(all: &Enumerator, partial: &Partial) -> u64 {
    all.clone().with_partial(partial).unwrap().count().unwrap().total()
}

#[test]
fn the_colourings_of_a_fixed_ring_are_the_necklaces() {
    let necklaces = (1..=10).map(|count| {
        let (all, _, _, next) = beads(count);
        total(&all, &Partial::new().exactly(next, ring(count)))
    });
    assert_eq!(necklaces.collect::<Vec<_>>(), [2, 3, 4, 6, 8, 14, 20, 36, 60, 108]);

    // Two spare beads with no thread have three colourings, whichever way the ring is turned.
    let (all, _, _, next) = beads(8);
    assert_eq!(total(&all.with_sizes(8..), &Partial::new().exactly(next, ring(6))), 14 * 3);
}

#[test]
fn a_change_gives_each_other_result_once() {
    let (all, bead, black, next) = beads(5);
    let start = Partial::new().exactly(next, ring(3)).exactly(black, [[Atom::object("Bead", 1)]]);
    let old: Scenario = all.clone().with_partial(&start).unwrap().smallest().unwrap().unwrap();
    let partial = Partial::new().keep(&old, bead).keep(&old, next).change(&old, black);
    let results: Vec<Scenario> =
        all.with_partial(&partial).unwrap().scenarios().map(Result::unwrap).collect();
    assert!(results.iter().all(|new| new.field(next) == old.field(next)));
    assert_eq!(results.iter().map(|new| new.sig(black).len()).collect::<Vec<_>>(), [0, 2, 3]);
}

#[test]
fn a_whole_timeline_is_kept_or_changed() {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig(SigDecl::new("Lamp").one());
    let on = builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true).with_steps(4)).unwrap();
    for trace in all.scenarios().map(Result::unwrap) {
        let counts =
            [Partial::new().keep(&trace, on), Partial::new().change(&trace, on)].map(|it| total(&all, &it));
        assert_eq!(counts, [1, 2 + 4 + 12 + 30 - 1], "{trace}");
    }
}

#[test]
fn a_large_fixed_relation_leaves_no_variables() {
    let mut builder = ModelBuilder::new();
    let bead = builder.sig("Bead");
    let next = builder.field(bead, "next", bead.set_of());
    let model: Model = builder.build().unwrap();
    let looped =
        Command::check("straight", Formula::no("b", bead, |b| b.is_in(b.join(next)))).with_scope(3000);
    // Without the partial instance, the field would be past the limit on tuples.
    let partial = Partial::new()
        .exactly(next, ring(2000).take(5))
        .exactly(bead, (0..2000).map(|it| [Atom::object("Bead", it)]));
    let narrowed = Enumerator::new(&model, &looped).unwrap().with_partial(&partial).unwrap();
    let stage = narrowed.stage(2000).unwrap().unwrap();
    assert_eq!((narrowed.sizes().into_inner().1, stage.translation().layout().projection().len()), (2000, 0));
}

#[test]
fn what_does_not_fit_is_refused_and_what_differs_has_its_own_key() {
    let (all, bead, _, next) = beads(16);
    let refusal = |partial: Partial| {
        all.clone().with_partial(&partial).and_then(|it| it.count()).unwrap_err().to_string()
    };
    assert!(refusal(Partial::new().must(bead, ring(1))).contains("tuples of 1 atoms, not 2"));
    assert!(
        refusal(Partial::new().must(bead, [[Atom::object("Black", 0)]]))
            .contains("`Black$0` is not named after")
    );
    assert!(refusal(Partial::new().must(bead, [[Atom::Int(8)]])).contains("8 is not of the type of `Bead`"));
    let mistyped = Partial::new().must(next, [[Atom::object("Bead", 0), Atom::Int(1)]]);
    assert!(refusal(mistyped).contains("Bead$0->1 is not of the type of `Bead.next`"));
    assert!(
        refusal(Partial::new().exactly(next, ring(16).step_by(2)))
            .contains("ask for one scenario or for samples")
    );

    let key = |partial: Partial| all.clone().with_partial(&partial).unwrap().stage_key(4).unwrap();
    assert_ne!(key(Partial::new().must(next, ring(3))), key(Partial::new().never(next, ring(3))));
}

fn own<const N: usize>(names: [&str; N]) -> [Atom; N] {
    names.map(Atom::named)
}

#[test]
fn own_names_keep_their_signatures_and_their_order() {
    let mut builder = ModelBuilder::new();
    let (day, boss) = (builder.sig("Day"), builder.sig(SigDecl::new("Boss").one()));
    let order = builder.ordering(day);
    let [busy, last] = ["busy", "last"].map(|name| builder.field(boss, name, day.set_of()));
    builder.fact(boss.join(last).equals(order.last()));
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap();
    let solved =
        |partial: Partial| all.clone().with_partial(&partial).map(|it| it.smallest().unwrap().unwrap());
    let rule = Partial::new().exactly(busy, [own(["ann", "wed"])]);

    let old = solved(rule.clone().naming(boss, own(["ann"])).naming(day, own(["wed", "thu", "fri", "sat"])))
        .unwrap();
    assert_eq!([busy, last].map(|it| old.field(it).to_string()), ["{ann->wed}", "{ann->sat}"]);
    let new = solved(Partial::new().keep(&old, last).change(&old, busy)).unwrap();
    assert_eq!(new.sig(day).to_string(), "{Day$1, Day$2, sat, wed}");

    let refusal = |partial: Partial| solved(partial).unwrap_err().to_string();
    assert!(refusal(rule.clone()).contains("`ann` is of no known signature"));
    let unordered = rule.must(boss, [own(["ann"])]).must(day, [own(["wed"])]);
    assert!(refusal(unordered).contains("`wed` has no place of its own in the order of `Day`"));
    assert!(refusal(Partial::new().must(boss, [own(["Day$0"])])).contains("is a numbered atom"));
}

#[test]
fn a_formula_tells_an_atom_from_its_like() {
    let (all, bead, black, _) = beads(3);
    let partial = Partial::new().exactly(bead, [own(["a"]), own(["b"]), own(["c"])]);
    let with = |name: &str| {
        let command = Command::run("black", Expr::atom(name).is_in(black));
        Enumerator::new(all.model(), &command).unwrap().with_distinct_on([black])
    };
    assert_eq!(total(&with("c"), &partial), 3);
    assert!(with("d").with_partial(&partial).unwrap_err().to_string().contains("there is no atom `d`"));
    assert!(with("c").smallest().unwrap_err().to_string().contains("there is no atom `c`"));
}

#[test]
fn digests_stay_as_released_and_tell_own_names_from_their_likes() {
    let (_, _, black, next) = beads(3);
    let partial = Partial::new().exactly(next, ring(2)).differs(black, [[Atom::object("Bead", 0)]]);
    let text = "mustfield 0 from 0 every 1 {Bead$0->Bead$1, Bead$1->Bead$0};\
                withinfield 0 from 0 every 1 {Bead$0->Bead$1, Bead$1->Bead$0};differssig 1 from 0 every 1 {Bead$0};";
    let fnv = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b);
    assert_eq!(
        partial.lasting(5).digest(),
        text.bytes().fold(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d, fnv)
    );
    let digest = |atom: Atom| Partial::new().must(black, [[atom]]).digest();
    assert_ne!(digest(Atom::named("1")), digest(Atom::Int(1)));
}

#[test]
fn a_long_ring_is_listed() {
    let (all, _, black, next) = beads(3);
    let command = Command::run("few", black.lone());
    let few = Enumerator::new(all.model(), &command).unwrap();
    assert_eq!(total(&few, &Partial::new().exactly(next, ring(280))), 2);
}

#[test]
fn verdicts_and_samples_need_no_list_of_renamings() {
    // Eight pairs, whose second beads may be black.
    let (all, _, black, next) = beads(3);
    let command = Command::run("second", black.is_in(Expr::univ().join(next)));
    let all = Enumerator::new(all.model(), &command).unwrap();
    let pairs = Partial::new().exactly(next, ring(16).step_by(2));
    let blacks = |partial: &Partial| {
        let narrowed = all.clone().with_partial(partial).unwrap();
        let mut drawn = Vec::from_iter(narrowed.samples(1).map(|it| it.unwrap().sig(black).len()));
        drawn.sort_unstable();
        (narrowed.smallest().unwrap().map(|it| it.sig(black).len()), drawn)
    };
    assert_eq!(blacks(&pairs), (Some(0), Vec::from_iter(0..=8)));
    let others = (0..3).fold(pairs, |partial, count| {
        partial.differs(black, ring(16).step_by(2).take(count).map(|[_, second]| [second]))
    });
    assert_eq!(blacks(&others), (Some(3), Vec::from_iter(3..=8)));
}

#[test]
fn a_field_on_twelve_alike_atoms_can_be_changed() {
    let (all, bead, black, next) = beads(12);
    // Two rings of six look like one of twelve to each of their beads.
    let threaded = Command::run("threaded", bead.join(next).equals(bead).and(black.no())).with_scope(12);
    let all = Enumerator::new(all.model(), &threaded).unwrap();
    let old = all
        .clone()
        .with_partial(&Partial::new().exactly(next, ring(12)))
        .unwrap()
        .smallest()
        .unwrap()
        .unwrap();
    let others = all.with_partial(&Partial::new().keep(&old, bead).change(&old, next)).unwrap();
    let cycles = |scenario: Scenario| {
        let next = scenario.field(next);
        let after = |atom: &Atom| next.image(atom).single().cloned();
        let length =
            |atom: &Atom| std::iter::successors(after(atom), after).position(|it| it == *atom).unwrap() + 1;
        let mut lengths = Vec::from_iter(next.atoms().map(length));
        lengths.sort_unstable();
        lengths
    };
    assert_ne!(cycles(others.smallest().unwrap().unwrap()), [12; 12]);
    let drawn = BTreeSet::from_iter(others.samples(1).take(20).map(|it| cycles(it.unwrap())));
    assert!(drawn.len() == 20 && !drawn.contains(&vec![12; 12]), "{drawn:?}");
    assert!(others.count().unwrap_err().to_string().contains("ask for one scenario or for samples"));
}

#[test]
fn a_tuple_of_the_wrong_type_or_under_opposite_rules_is_refused_at_once() {
    let mut builder = ModelBuilder::new();
    let (pet, toy) = (builder.sig("Pet"), builder.sig("Toy"));
    let [cat, dog] = ["Cat", "Dog"].map(|name| builder.sig(SigDecl::new(name).extends(pet)));
    let owns = builder.variable_field(dog, "owns", toy.set_of());
    let chases = builder.field(dog, "chases", pet.difference(dog).set_of());
    let buries = builder.variable_field(dog, "buries", dog.join(owns).set_of());
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap();
    let new =
        || Partial::new().naming(cat, own(["tom"])).naming(dog, own(["rex"])).naming(toy, own(["ball"]));
    let refusal = |partial: Partial| {
        all.clone().with_partial(&partial).err().map_or(String::new(), |it| it.to_string())
    };
    let (right, reversed) = ([own(["rex", "ball"])], [own(["ball", "rex"])]);
    for partial in [
        new().never(owns, reversed.clone()),
        new().within(owns, reversed.clone()),
        new().differs(owns, reversed.clone()),
        new().must(owns, [own(["tom", "ball"])]),
        new().must(dog, [own(["tom"])]),
        new().must(chases, right.clone()),
        new().must(buries, [own(["rex", "tom"])]),
    ] {
        assert!(refusal(partial.clone()).contains("is not of the type of"), "{partial:?}");
    }
    assert_eq!(refusal(new().near(owns, reversed).must(buries, right.clone())), "");

    let (at, every) = (
        |time| Part::from(owns).at(time),
        |time, period: u32| Part::from(owns).on_lasso(time, 6, 6 - period),
    );
    let clash = |(a, b): (Part, Part)| refusal(new().must(a, right.clone()).never(b, right.clone()));
    for parts in [(owns.into(), at(3)), (at(9), every(5, 2)), (every(4, 2), every(5, 3))] {
        assert!(clash(parts).ends_with("rex->ball must be in `Dog.owns`, and must never be"));
    }
    assert_eq!([(at(2), at(3)), (at(3), every(5, 2)), (every(4, 2), every(5, 4))].map(clash), ["", "", ""]);
    let owned = || new().must(owns, right.clone());
    assert!(
        refusal(owned().within(at(1), right.iter().take(0).cloned()))
            .contains("rex->ball must be in `Dog.owns`, and is not")
    );
    assert!(refusal(owned().exactly(pet, [own(["tom"])])).contains("`rex` is mentioned, but is not among"));
}

#[test]
fn branches_tell_apart_just_the_atoms_that_the_partial_instance_does() {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig("Lamp");
    let on = builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true).with_steps(2)).unwrap();
    let first_states = |partial: &Partial| {
        let narrowed = all.clone().with_partial(partial).unwrap();
        let mut seen = Vec::from_iter(narrowed.smallest().unwrap());
        while let Some(other) = narrowed.branch(&seen, Branch::FirstState).unwrap() {
            seen.push(other);
        }
        seen.len()
    };
    let alike = Partial::new().exactly(lamp, [own(["hall"]), own(["porch"])]);
    assert_eq!(first_states(&alike), 3);
    assert_eq!(first_states(&alike.must(Part::from(on).at(1), [own(["hall"])])), 4);
}

#[test]
fn a_log_of_the_most_states_is_completed() {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig("Lamp");
    let on = builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    builder.fact(on.prime().equals(lamp.difference(on)).always());
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap();
    let start = Partial::new().exactly(lamp, [own(["hall"])]).lasting(1000);
    let log = |broken: u32| {
        let lit = |time: u32| (time.is_multiple_of(2) != (time == broken)).then(|| own(["hall"]));
        let times = (0..1000).filter(|time| time % 7 > 0);
        let partial =
            times.fold(start.clone(), |partial, time| partial.exactly(Part::from(on).at(time), lit(time)));
        all.clone().with_partial(&partial).unwrap().smallest().unwrap().map(|trace| trace.length())
    };
    assert_eq!([log(0), log(998)], [Some(2), None]);
}

#[test]
fn a_repair_may_drop_a_named_atom_or_add_one() {
    let (all, bead, black, next) = beads(4);
    let data = Partial::new().near(bead, [own(["a"]), own(["b"]), own(["c"])]).near(next, [own(["a", "b"])]);
    let repairs = |formula: Formula, partial: &Partial| {
        let command =
            Command::run("sound", formula.and(black.no())).with_scope(4).with_objective(Objective::Nearest);
        let all = Enumerator::new(all.model(), &command).unwrap().with_partial(partial).unwrap();
        let shown =
            all.scenarios().map(Result::unwrap).map(|it| format!("{} {}", it.sig(bead), it.field(next)));
        (
            all.optimum().unwrap().unwrap().values[0],
            BTreeSet::from_iter(shown).into_iter().collect::<Vec<_>>().join("; "),
        )
    };
    let threaded =
        || bead.is_in(bead.join(next.union(next.transpose()))).and(next.intersection(Expr::iden()).no());
    let ways = "{a, b, c} {a->b, b->c}; {a, b, c} {a->b, c->a}; {a, b, c} {a->b, c->b}; {a, b} {a->b}";
    assert_eq!(repairs(threaded(), &data), (1, ways.into()));
    assert_eq!(
        repairs(threaded(), &data.clone().within(next, [own(["a", "b"])])),
        (1, "{a, b} {a->b}".into())
    );
    assert_eq!(repairs(bead.count().equals(4), &data), (1, "{Bead$3, a, b, c} {a->b}".into()));
}

#[test]
fn a_long_log_fits_a_shortest_lasso_of_its_length_unless_it_repeats() {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig("Lamp");
    let on = builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    let all = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap();
    let lamps = || (0..25).map(|number| [Atom::object("Lamp", number)]);
    let has_trace = |period: u32| {
        let log = (0..400).fold(Partial::new().exactly(lamp, lamps()).lasting(400), |partial, time| {
            partial.exactly(Part::from(on).at(time), lamps().take(usize::from(time % period == 0)))
        });
        let log = log.must(Part::from(on).at(400), lamps().take(1));
        all.clone().with_partial(&log).unwrap().with_lengths(400..=400).smallest().unwrap().is_some()
    };
    assert_eq!([400, 2].map(has_trace), [true, false]);
}
