//! Answers, and the headers that confine the page.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};
use std::time::SystemTime;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
    img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// The code and the phrase of a status line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Status(&'static str);

impl Status {
    pub(crate) const OK: Self = Self("200 OK");
    pub(crate) const BAD_REQUEST: Self = Self("400 Bad Request");
    pub(crate) const FORBIDDEN: Self = Self("403 Forbidden");
    pub(crate) const NOT_FOUND: Self = Self("404 Not Found");
    pub(crate) const CONFLICT: Self = Self("409 Conflict");
    pub(crate) const LENGTH_REQUIRED: Self = Self("411 Length Required");
    pub(crate) const BODY_TOO_LARGE: Self = Self("413 Content Too Large");
    pub(crate) const NOT_JSON: Self = Self("415 Unsupported Media Type");
    pub(crate) const HEAD_TOO_LARGE: Self = Self("431 Request Header Fields Too Large");
    pub(crate) const FAILED: Self = Self("500 Internal Server Error");
}

#[derive(Debug)]
pub(crate) struct Response {
    status: Status,
    media_type: &'static str,
    body: Cow<'static, str>,
}

impl Response {
    pub(crate) fn ok(media_type: &'static str, body: impl Into<Cow<'static, str>>) -> Self {
        Self { status: Status::OK, media_type, body: body.into() }
    }

    pub(crate) fn refusal(status: Status, reason: impl Display) -> Self {
        Self { status, media_type: "text/plain", body: reason.to_string().into() }
    }

    /// The answer to `HEAD` states the length of a body that it leaves out.
    pub(super) fn write_to(&self, mut stream: impl Write, has_body: bool) -> io::Result<()> {
        let Self { status, media_type, body } = self;
        let message = format!(
            "HTTP/1.1 {}\r\n\
             Date: {}\r\n\
             Content-Type: {media_type}; charset=utf-8\r\n\
             Content-Length: {}\r\n\
             Content-Security-Policy: {POLICY}\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\n\
             X-Content-Type-Options: nosniff\r\n\
             Cache-Control: no-store\r\n\
             Connection: close\r\n\r\n{}",
            status.0,
            httpdate::fmt_http_date(SystemTime::now()),
            body.len(),
            if has_body { body } else { "" },
        );
        stream.write_all(message.as_bytes())
    }
}
