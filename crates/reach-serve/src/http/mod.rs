//! As much of HTTP as the page needs: one request to a connection, and a thread to a request.

mod guard;
mod request;
mod response;

use std::io::{self, Read};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

pub(crate) use self::request::Request;
pub(crate) use self::response::{Response, Status};

const MOST_CONNECTIONS: usize = 128;
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
/// Reading a model and laying out a drawing recurse.
const STACK_BYTES: usize = 16 << 20;

/// Answers requests for ever.
pub(crate) fn serve<H>(listener: &TcpListener, port: u16, handler: H) -> !
where
    H: Fn(&Request) -> Response + Send + Sync + 'static,
{
    let handler = Arc::new(handler);
    loop {
        // Each connection holds a clone of the handler. Further ones wait in the listener's queue.
        let accepted = (Arc::strong_count(&handler) <= MOST_CONNECTIONS).then(|| listener.accept());
        let Some(Ok((stream, _))) = accepted else {
            thread::sleep(Duration::from_millis(20));
            continue;
        };
        let handler = Arc::clone(&handler);
        // If there is no thread to be had, or the browser has gone, closing the connection is all there is to do.
        drop(thread::Builder::new().stack_size(STACK_BYTES).spawn(move || answer(&stream, port, &*handler)));
    }
}

fn answer(stream: &TcpStream, port: u16, handler: impl Fn(&Request) -> Response) -> io::Result<()> {
    let mut bytes = Vec::new();
    let response = match request::read(stream, port, &mut bytes) {
        Ok(request) => catch_unwind(AssertUnwindSafe(|| handler(&request)))
            .unwrap_or_else(|_| Response::refusal(Status::FAILED, "Reach failed on this request.")),
        // Browsers open spare connections, and would take a refusal on one for the answer to their next request.
        Err(None) => return Ok(()),
        Err(Some(refusal)) => refusal,
    };
    stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
    response.write_to(stream, !bytes.starts_with(b"HEAD "))?;
    // Closing with unread input would reset the connection before the answer is read.
    stream.shutdown(Shutdown::Write)?;
    let mut rest = request::Deadline::after(stream, Duration::from_secs(1)).take(16 << 20);
    io::copy(&mut rest, &mut io::sink()).map(drop)
}
