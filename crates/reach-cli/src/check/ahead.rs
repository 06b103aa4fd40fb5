//! Working on several threads, ahead of a reader who takes the results in order.

use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

/// Gives `read` the outcome of `work` on each item. Items that are not started when it returns are left out.
pub(super) fn in_order<T: Sync, R: Send, Out>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    read: impl FnOnce(&mut dyn Iterator<Item = R>) -> Out,
) -> Out {
    let (senders, receivers): (Vec<_>, Vec<_>) = items.iter().map(|_| mpsc::channel()).unzip();
    let queue = Mutex::new(items.iter().zip(senders));
    let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let serve = || while take().is_some_and(|(item, sender)| sender.send(work(item)).is_ok()) {};
    thread::scope(|scope| {
        let started = (0..threads.min(items.len()))
            .filter(|_| thread::Builder::new().spawn_scoped(scope, serve).is_ok());
        let out = if started.count() == 0 {
            read(&mut items.iter().map(&work))
        } else {
            read(&mut receivers.into_iter().map_while(|receiver| receiver.recv().ok()))
        };
        while take().is_some() {}
        out
    })
}
