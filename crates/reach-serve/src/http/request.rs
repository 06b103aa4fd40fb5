//! Reads one request, within limits on its size and on the time that it takes to arrive.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use super::{Response, Status, guard};

const MOST_HEAD_BYTES: usize = 32 << 10;
const MOST_BODY_BYTES: usize = 64 << 10;
const MOST_HEADERS: usize = 100;
const TIME_TO_ARRIVE: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(crate) struct Request {
    pub(crate) method: String,
    /// Without the query string.
    pub(crate) path: String,
    pub(crate) body: Vec<u8>,
}

/// The error is the refusal to send, or `None` if the other side stopped sending. `bytes` is left with the start
/// of the request, however that ends.
pub(super) fn read(stream: &TcpStream, port: u16, bytes: &mut Vec<u8>) -> Result<Request, Option<Response>> {
    let mut stream = Deadline::after(stream, TIME_TO_ARRIVE);
    loop {
        let mut chunk = [0; 4096];
        let length = stream.read(&mut chunk).ok().filter(|&length| length > 0).ok_or(None)?;
        bytes.extend(&chunk[..length]);

        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let head_length = match head.parse(bytes) {
            Ok(httparse::Status::Complete(length)) => length,
            Ok(httparse::Status::Partial) if bytes.len() < MOST_HEAD_BYTES => continue,
            Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => {
                return Err(Some(Response::refusal(Status::HEAD_TOO_LARGE, "The headers are too large.")));
            }
            Err(error) => return Err(Some(Response::refusal(Status::BAD_REQUEST, error))),
        };
        let method = head.method.unwrap_or_default().to_owned();
        let path = head.path.and_then(|target| target.split('?').next()).unwrap_or_default().to_owned();
        guard::admit(&method, head.headers, port)?;

        let mut body = vec![0; body_length(head.headers)?];
        let expectations = guard::values(head.headers, "Expect");
        if head.version == Some(1) && expectations.iter().any(|it| it.eq_ignore_ascii_case("100-continue")) {
            stream.0.write_all(b"HTTP/1.1 100 Continue\r\n\r\n").map_err(|_| None)?;
        }
        bytes[head_length..].chain(stream).read_exact(&mut body).map_err(|_| None)?;
        return Ok(Request { method, path, body });
    }
}

fn body_length(headers: &[httparse::Header<'_>]) -> Result<usize, Response> {
    if !guard::values(headers, "Transfer-Encoding").is_empty() {
        return Err(Response::refusal(Status::LENGTH_REQUIRED, "Give the body's length."));
    }
    match guard::values(headers, "Content-Length")[..] {
        [] => Ok(0),
        [digits] if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            let length = digits.parse().ok().filter(|&length| length <= MOST_BODY_BYTES);
            let limit = format!("A request may have at most {MOST_BODY_BYTES} bytes.");
            length.ok_or_else(|| Response::refusal(Status::BODY_TOO_LARGE, limit))
        }
        _ => Err(Response::refusal(Status::BAD_REQUEST, "The body's length is not one number.")),
    }
}

/// A stream whose reads fail after a moment, however the bytes trickle in.
pub(super) struct Deadline<'a>(&'a TcpStream, Instant);

impl<'a> Deadline<'a> {
    pub(super) fn after(stream: &'a TcpStream, time: Duration) -> Self {
        Self(stream, Instant::now() + time)
    }
}

impl Read for Deadline<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A timeout of zero is an error, which is what is wanted.
        self.0.set_read_timeout(Some(self.1.saturating_duration_since(Instant::now())))?;
        self.0.read(buffer)
    }
}
