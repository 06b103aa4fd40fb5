//! Alloy's util modules, as names and callables.

use super::{Callable, Generator, Name, Sig, Sort};

impl Generator {
    /// Declares functions by shape: a word to a parameter, a letter to a column, and any result after a colon.
    /// `i` is an integer, and `a` and `b` are the given sorts.
    fn import(&mut self, prefix: &str, [a, b]: [Sort; 2], shapes: &[(&str, &str)]) {
        let sort = |letter| match letter {
            'a' => a,
            'b' => b,
            _ => Sort::Int,
        };
        let columns = |word: &str| word.chars().map(sort).collect::<Vec<_>>();
        for (names, shape) in shapes {
            let (parameters, result) = shape.split_once(':').unwrap_or((shape, ""));
            for name in names.split(' ').map(|name| format!("{prefix}{name}")) {
                let parameters: Vec<_> = parameters.split_whitespace().map(columns).collect();
                let result = (!result.is_empty()).then(|| columns(result));
                match &result {
                    Some(columns) if parameters.is_empty() => self.names.push(Name::global(name, columns)),
                    _ => self.callables.push(Callable { name, parameters, result }),
                }
            }
        }
    }

    /// Opens a module, and returns the prefix that its names are written with.
    fn open(&mut self, module: &str, alias_chance: usize) -> String {
        if self.dice.percent(alias_chance) {
            let alias = self.fresh("m");
            self.opens.push(format!("open util/{module} as {alias}"));
            return format!("{alias}/");
        }
        self.opens.push(format!("open util/{module}"));
        String::new()
    }

    /// A sort for the top-level signature of a module.
    fn add_sort(&mut self, offset: usize, names: &[&str]) -> Sort {
        let sort = Sort::Object(self.sigs.len() + offset);
        self.names.extend(names.iter().map(|name| Name::global(name, &[sort])));
        self.sorts.extend([sort; 3]);
        sort
    }

    pub(super) fn open_modules(&mut self) {
        if self.sorts.contains(&Sort::Int) {
            self.import("", [Sort::Int; 2], INTEGER);
            let prefix = self.dice.pick(&["integer/", "integer/", ""]);
            self.import(prefix, [Sort::Int; 2], INTEGER_ORDER);
        }
        for _ in 0..self.dice.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2]) {
            let may_be_ordered = |sig: &&Sig| !sig.is_subset && !sig.is_enum && self.may_be_exact(sig);
            let fit: Vec<&Sig> = self.sigs.iter().filter(may_be_ordered).collect();
            if let Some(sig) = self.dice.any(fit) {
                let prefix = self.open(&format!("ordering[{}]", sig.name), 75);
                self.import(&prefix, [sig.sort; 2], ORDERING);
            }
        }
        let (sig, other) = (self.dice.pick(&self.sigs), self.sort());
        let (module, sorts, shapes) = match self.dice.below(40) {
            0..3 => ("relation".to_owned(), [sig.sort, other], RELATION),
            3..6 => (format!("graph[{}]", sig.name), [sig.sort; 2], GRAPH),
            6 => ("ternary".to_owned(), [sig.sort, other], TERNARY),
            7 | 8 => ("boolean".to_owned(), [self.add_sort(1, &["Bool", "True", "False"]); 2], BOOLEAN),
            9 => ("natural".to_owned(), [self.add_sort(1, &["Natural", "Zero", "One"]); 2], NATURAL),
            10 => (format!("seqrel[{}]", sig.name), [sig.sort, self.add_sort(1, &["SeqIdx"])], SEQUENCE),
            11 => {
                let (index, sequence) = (self.add_sort(1, &["SeqIdx"]), self.add_sort(2, &["Seq"]));
                let prefix = self.open(&format!("sequence[{}]", sig.name), 50);
                self.import(&prefix, [sequence, index], SEQUENCE_ATOMS);
                return self.import(&prefix, [sequence, sig.sort], SEQUENCE_ELEMENTS);
            }
            _ => return,
        };
        let prefix = self.open(&module, if shapes == NATURAL { 90 } else { 30 });
        self.import(&prefix, sorts, shapes);
    }

    pub(super) fn add_sequence_functions(&mut self) {
        let sequences = self.names.iter().filter(|name| name.owner.is_some());
        let sequence = self.dice.any(sequences.filter(|name| matches!(name.columns[..], [_, Sort::Int, _])));
        if let Some(sequence) = sequence {
            let prefix = self.dice.perhaps(30, "seq/");
            self.import(prefix, [sequence.columns[2], Sort::Int], SEQUENCE);
            self.names.push(Name::global("seq/Int", &[Sort::Int]));
        }
    }
}

type Shapes = &'static [(&'static str, &'static str)];

const INTEGER: Shapes = &[
    ("plus minus add sub mul div rem plus minus", "i i:i"),
    ("negate signum", "i:i"),
    ("zero pos neg nonpos nonneg", "i"),
    ("eq", "i i"),
];
const INTEGER_ORDER: Shapes = &[
    ("next prev", ":ii"),
    ("min max nexts prevs", "i:i"),
    ("smaller larger", "i i:i"),
    ("lt lte gt gte", "i i"),
];
const ORDERING: Shapes = &[
    ("first last", ":a"),
    ("next prev", ":aa"),
    ("min max nexts prevs", "a:a"),
    ("smaller larger", "a a:a"),
    ("lt lte gt gte", "a a"),
];
const RELATION: Shapes = &[
    ("dom", "ab:a"),
    ("ran", "ab:b"),
    ("total functional function", "ab a"),
    ("injective surjective bijective", "ab b"),
    ("bijection", "ab a b"),
    ("irreflexive symmetric antisymmetric transitive", "aa"),
    ("reflexive acyclic complete preorder equivalence partialOrder totalOrder", "aa a"),
];
const GRAPH: Shapes = &[
    ("roots leaves innerNodes", "aa:a"),
    ("undirected noSelfLoops stronglyConnected weaklyConnected ring dag forest tree", "aa"),
    ("rootedAt treeRootedAt", "aa a"),
];
const TERNARY: Shapes = &[
    ("dom", "abb:a"),
    ("mid ran", "abb:b"),
    ("select12 select13", "abb:ab"),
    ("select23", "abb:bb"),
    ("flip12", "abb:bab"),
    ("flip13", "abb:bba"),
    ("flip23", "abb:abb"),
];
const BOOLEAN: Shapes = &[("isTrue isFalse", "a"), ("Not", "a:a"), ("And Or Xor Nand Nor", "a a:a")];
const NATURAL: Shapes = &[("inc dec min max", "a:a"), ("add sub mul div", "a a:a"), ("lt lte gt gte", "a a")];
const SEQUENCE: Shapes = &[
    ("inds lastIdx afterLastIdx", "ba:b"),
    ("elems first last", "ba:a"),
    ("indsOf idxOf lastIdxOf", "ba a:b"),
    ("isEmpty hasDups isSeq", "ba"),
    ("rest butlast", "ba:ba"),
    ("add", "ba a:ba"),
    ("setAt insert", "ba b a:ba"),
    ("delete", "ba b:ba"),
    ("append", "ba ba:ba"),
    ("subseq", "ba b b:ba"),
];
const SEQUENCE_ATOMS: Shapes = &[
    ("inds lastIdx afterLastIdx", "a:b"),
    ("isEmpty hasDups", "a"),
    ("noDuplicates allExist allExistNoDuplicates", ""),
    ("startsWith rest", "a a"),
    ("append", "a a a"),
    ("copy", "a a b"),
    ("subseq", "a a b b"),
];
const SEQUENCE_ELEMENTS: Shapes = &[("elems first last", "a:b"), ("add", "a b a")];
