//! Reasons of random models, held to brute force: a reason has no scenario, and without any one part it has one.

use reach::Spec;
use reach_testkit::Oracle;

/// A model with one constraint on each line, and for each line what stands there when it is dropped.
struct Lines {
    lines: Vec<(String, &'static str)>,
    random: u64,
}

impl Lines {
    fn new(seed: u64) -> Self {
        Self { lines: Vec::new(), random: seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) }
    }

    /// Adds one of some lines, which have `;` between them.
    fn any(&mut self, choices: &str, dropped: &'static str) -> &mut Self {
        self.random =
            self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let choices: Vec<&str> = choices.split(';').collect();
        self.lines.push((choices[(self.random >> 33) as usize % choices.len()].to_owned(), dropped));
        self
    }

    fn fixed(&mut self, line: &'static str) -> &mut Self {
        self.any(line, line)
    }

    fn formulas(&mut self, count: usize, choices: &str) -> &mut Self {
        (0..count).fold(self, |lines, _| lines.any(choices, ""))
    }

    fn spec(&self, is_kept: impl Fn(usize) -> bool) -> Spec {
        let kept =
            self.lines.iter().zip(1..).map(|((line, dropped), at)| if is_kept(at) { line } else { *dropped });
        Spec::from_text(&kept.collect::<Vec<_>>().join("\n")).unwrap()
    }

    /// Checks the reason, and tells whether there is one.
    fn has_sound_reason(&self) -> bool {
        let has_scenario =
            |spec: &Spec| !Oracle::new(spec.model(), &spec.command(0).unwrap()).unwrap().classes.is_empty();
        let spec = self.spec(|_| true);
        let source = &spec.document().sources()[0];
        let Some(reason) = spec.why(&spec.enumerator(0).unwrap()).unwrap() else {
            assert!(has_scenario(&spec), "{}", source.text());
            return false;
        };
        let kept: Vec<usize> =
            reason.constraints.iter().map(|it| source.location(it.span.unwrap().start).line).collect();
        assert!(!has_scenario(&self.spec(|at| kept.contains(&at))), "{kept:?} of\n{}", source.text());
        for &dropped in &kept {
            let rest = self.spec(|at| kept.contains(&at) && at != dropped);
            assert!(has_scenario(&rest), "{dropped} in {kept:?} of\n{}", source.text());
        }
        true
    }
}

#[test]
fn static_models() {
    const FORMULAS: &str = "some A;no A;one A;#A = 2;some B;no B;some f;no f;one f;f = ~f;no iden & f;no iden & ^f;\
        A in A.f;A in f.A;some g;no g;B.g = A;lone B.g;all a: A | some a.f;some a: A | a in a.f;A.f in B.g;\
        some B implies no f;A.f !in A;some a: A | no a.f;no f or no g;all a: A | a !in B.g;some s: set A | s.f !in s";
    let has_reason = |&seed: &u64| {
        let mut model = Lines::new(seed);
        // One integer stands for every atom outside the type.
        model.any("sig A {;sig A {;some sig A {", "sig A {");
        model.any("f: set A;f: one A;f: lone A;f: some A", "f: set A + 0").fixed("}");
        model.any("sig B {;some sig B {", "sig B {");
        model.any("g: set A;g: one A;g: lone A;g: some A", "g: set A + 0");
        model.fixed("} fact {").formulas(3, FORMULAS).fixed("} run {").formulas(2, FORMULAS);
        model.fixed("} for 2 A, 1 B, 3 Int").has_sound_reason()
    };
    assert!((0..30).filter(has_reason).count() >= 15);
}

#[test]
fn temporal_checks() {
    const FORMULAS: &str = "no A;some A;always lone A;eventually #A = 2;always A in A';always A' in A;after no A;\
        always eventually no A;eventually always some A;some A until no A;always (some A implies once no A);\
        some a: A | eventually a !in A;always all a: A | after a !in A;eventually some a: A | before a in A";
    let has_reason = |&seed: &u64| {
        let mut model = Lines::new(seed);
        model.any("var sig A {};var sig A {};var some sig A {}", "var sig A {}");
        model.fixed("fact {").formulas(4, FORMULAS).fixed("} check {").any(FORMULAS, "some none");
        model.fixed("} for 2 but 3 steps").has_sound_reason()
    };
    assert!((0..60).filter(has_reason).count() >= 30);
}
