//! Compiles and runs the Rust blocks of the manual, as doc tests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../../README.md",
    architecture: "../../docs/architecture.md",
    data: "../../docs/data.md",
    embedding: "../../docs/embedding.md",
    own_enumerator: "../../docs/own-enumerator.md",
    questions: "../../docs/questions.md",
    traces: "../../docs/traces.md",
    tutorial: "../../docs/tutorial.md",
}
