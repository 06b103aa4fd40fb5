//! Keeps other web sites from using the server through the user's browser.
//!
//! A site can make its own name resolve to the loopback address, but then sends that name as the `Host`. It
//! can also address the server directly, but then sends its own `Origin`, and cannot post JSON without leave.

use httparse::Header;

use super::{Response, Status};

pub(super) fn admit(method: &str, headers: &[Header<'_>], port: u16) -> Result<(), Response> {
    let is_own = |authority: &str| {
        let (name, given) = authority.rsplit_once(':').unwrap_or((authority, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && given == port.to_string()
    };
    let hosts = values(headers, "Host");
    if hosts.is_empty() {
        return Err(Response::refusal(Status::BAD_REQUEST, "A request needs a `Host`."));
    }
    if !matches!(hosts[..], [host] if is_own(host)) {
        let advice = format!("Reach answers only at http://127.0.0.1:{port}/ and http://localhost:{port}/.");
        return Err(Response::refusal(Status::FORBIDDEN, advice));
    }
    if !values(headers, "Origin").iter().all(|origin| origin.strip_prefix("http://").is_some_and(is_own)) {
        return Err(Response::refusal(Status::FORBIDDEN, "Reach answers only its own page."));
    }
    let is_json = |value: &str| {
        value.split(';').next().is_some_and(|kind| kind.trim().eq_ignore_ascii_case("application/json"))
    };
    if method == "POST" && !matches!(values(headers, "Content-Type")[..], [value] if is_json(value)) {
        return Err(Response::refusal(Status::NOT_JSON, "Send application/json."));
    }
    Ok(())
}

/// Every value of a header. One that is not UTF-8 is given as empty.
pub(super) fn values<'a>(headers: &[Header<'a>], name: &str) -> Vec<&'a str> {
    let named = headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
    named.map(|header| str::from_utf8(header.value).unwrap_or_default()).collect()
}
