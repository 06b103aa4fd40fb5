//! Holds the log of a running cache to its model, and finds the first state that the model cannot explain.

mod cache;

use cache::{Cache, Call};
use reach::{Data, Spec};

fn record(log: Data, cache: &Cache) -> reach::Result<Data> {
    log.with_state()
        .with_value("cached", &cache.cached)?
        .with_value("stored", &cache.stored)?
        .with_value("Dirty", &cache.dirty)
}

fn main() -> reach::Result<()> {
    let (key, mut cache) = (|| "/etc/motd".to_owned(), Cache::default());
    let mut log = record(Data::new(), &cache)?;
    for call in
        [Call::Write(key(), "hello".into()), Call::Flush(key()), Call::Write(key(), "bye".into()), Call::Idle]
    {
        cache.apply(&call);
        log = record(log, &cache)?;
    }
    let verification = Spec::from_text(include_str!("models/cache.als"))?.verify(&log)?;
    println!("{verification}");

    // The second write leaves the line clean.
    assert_eq!(verification.violations()[0].state, Some(3));
    Ok(())
}
