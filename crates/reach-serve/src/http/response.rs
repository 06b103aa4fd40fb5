//! Answers, and the headers that confine the page.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
    img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(Clone, Copy, Debug)]
pub(crate) enum Status {
    Ok,
    BadRequest,
    Forbidden,
    NotFound,
    Conflict,
    LengthRequired,
    BodyTooLarge,
    NotJson,
    HeadTooLarge,
    Failed,
}

impl Status {
    fn line(self) -> &'static str {
        match self {
            Self::Ok => "200 OK",
            Self::BadRequest => "400 Bad Request",
            Self::Forbidden => "403 Forbidden",
            Self::NotFound => "404 Not Found",
            Self::Conflict => "409 Conflict",
            Self::LengthRequired => "411 Length Required",
            Self::BodyTooLarge => "413 Content Too Large",
            Self::NotJson => "415 Unsupported Media Type",
            Self::HeadTooLarge => "431 Request Header Fields Too Large",
            Self::Failed => "500 Internal Server Error",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Response {
    status: Status,
    media_type: &'static str,
    body: Cow<'static, str>,
}

impl Response {
    pub(crate) fn ok(media_type: &'static str, body: impl Into<Cow<'static, str>>) -> Self {
        Self { status: Status::Ok, media_type, body: body.into() }
    }

    pub(crate) fn refusal(status: Status, reason: impl Display) -> Self {
        Self { status, media_type: "text/plain", body: reason.to_string().into() }
    }

    /// The answer to `HEAD` states the length of a body that it leaves out.
    pub(super) fn write_to(&self, mut stream: impl Write, has_body: bool) -> io::Result<()> {
        let Self { status, media_type, body } = self;
        let message = format!(
            "HTTP/1.1 {}\r\n\
             Content-Type: {media_type}; charset=utf-8\r\n\
             Content-Length: {}\r\n\
             Content-Security-Policy: {POLICY}\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\n\
             X-Content-Type-Options: nosniff\r\n\
             Cache-Control: no-store\r\n\
             Connection: close\r\n\r\n{}",
            status.line(),
            body.len(),
            if has_body { body } else { "" },
        );
        stream.write_all(message.as_bytes())
    }
}
