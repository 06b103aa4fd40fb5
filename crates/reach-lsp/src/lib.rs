//! A language server for Alloy models. This is `reach lsp`.
//!
//! ```no_run
//! reach_lsp::serve(std::io::stdin(), std::io::stdout())?;
//! # Ok::<(), std::io::Error>(())
//! ```

// `transport` reads the messages, and `server` takes them on one thread. `text` has the files and their positions,
// `language` answers from their analyses, and `verdicts` searches on threads of its own.
mod client;
mod language;
mod protocol;
mod server;
mod text;
mod transport;
mod verdicts;

use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::server::{Event, Server};

/// How often an idle server looks at the files that it has read from disk.
const POLL: Duration = Duration::from_millis(500);

/// Speaks the Language Server Protocol until the client says `exit`, or the input ends. Returns whether the client
/// had asked for `shutdown`.
///
/// All searches are then cancelled. The pages that were opened are served until the process ends, and one thread reads the
/// input until it ends.
///
/// # Errors
///
/// If the output cannot be written, or the system grants no thread. No message and no model is an error.
pub fn serve(input: impl Read + Send + 'static, mut output: impl Write) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    let mut server = Server::new(sender.clone());
    thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        let messages = std::iter::from_fn(|| transport::read(&mut input)).map(Event::Message);
        messages.chain([Event::End]).try_for_each(|event| sender.send(event).ok())
    })?;
    while !server.has_ended() {
        let first = events.recv_timeout(POLL).ok();
        let answers = server.take(first.into_iter().chain(events.try_iter()).collect());
        answers.iter().try_for_each(|message| message.write(&mut output))?;
    }
    Ok(server.is_shut_down())
}
