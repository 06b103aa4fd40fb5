use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpStream};

use reach_serve::{Error, Options, Server};

use crate::{RELATIONS, Site};

#[test]
fn the_page_is_on_loopback_and_confined() {
    let site = Site::new(RELATIONS);
    assert_eq!(site.address.ip(), Ipv4Addr::LOCALHOST);
    let (status, page) = site.send("GET /?any HTTP/1.1\nHost: OWN", "");
    assert_eq!(status, 200);
    assert!(page.contains("Content-Security-Policy: default-src 'none'"));
}

#[test]
fn only_its_own_host_and_origin_are_admitted() {
    let site = Site::new(RELATIONS);
    for (headers, expected) in [
        ("Host: localhost:PORT", 200),
        ("Host: OWN\nOrigin: http://OWN", 200),
        ("Accept: */*", 400),
        ("Host: other.test:PORT", 403),
        ("Host: 127.0.0.1.other.test:PORT", 403),
        ("Host: 127.0.0.1", 403),
        ("Host: OWN\nHost: other.test", 403),
        ("Host: OWN\nOrigin: http://other.test:PORT", 403),
        ("Host: OWN\nOrigin: http://127.0.0.1:1", 403),
        ("Host: OWN\nOrigin: https://OWN", 403),
        ("Host: OWN\nOrigin: null", 403),
    ] {
        let headers = headers.replace("PORT", &site.address.port().to_string());
        for start in ["GET / HTTP/1.1", "POST /api/overview HTTP/1.1\nContent-Type: application/json"] {
            assert_eq!(site.send(&format!("{start}\n{headers}"), "").0, expected, "{start} {headers}");
        }
    }
}

#[test]
fn head_is_get_without_the_body() {
    let site = Site::new(RELATIONS);
    for (rest, status) in [
        ("/ HTTP/1.1\nHost: OWN", 200),
        ("/nothing HTTP/1.1\nHost: OWN", 404),
        ("/ HTTP/1.1\nHost: other.test", 403),
    ] {
        let undated = |method| {
            let (own, answer) = site.send(&format!("{method} {rest}"), "");
            let date = answer.lines().find_map(|line| line.strip_prefix("Date: ")).unwrap();
            assert!(own == status && date.ends_with(" GMT"), "{answer}");
            answer.replace(date, "")
        };
        let whole = undated("GET");
        let (headers, body) = whole.split_once("\r\n\r\n").unwrap();
        assert!(!body.is_empty());
        assert_eq!(undated("HEAD"), format!("{headers}\r\n\r\n"));
    }
}

#[test]
fn a_client_that_waits_is_told_to_send_its_body() {
    let site = Site::new(RELATIONS);
    let headers = "Content-Type: application/json\r\nContent-Length: 2\r\nExpect: 100-continue";
    let mut stream = &TcpStream::connect(site.address).unwrap();
    write!(stream, "POST /api/overview HTTP/1.1\r\nHost: {}\r\n{headers}\r\n\r\n", site.address).unwrap();
    let mut lines = BufReader::new(stream).lines().map(Result::unwrap).filter(|line| !line.is_empty());
    assert_eq!(lines.next().unwrap(), "HTTP/1.1 100 Continue");
    stream.write_all(b"{}").unwrap();
    assert_eq!(lines.next().unwrap(), "HTTP/1.1 200 OK");
}

#[test]
fn no_file_is_served() {
    let site = Site::new(RELATIONS);
    let model = site.folder.path().join("model.als").display().to_string();
    for path in ["/model.als", "/Cargo.toml", "/../Cargo.toml", "/%2e%2e/model.als", "/api/overview", &model]
    {
        assert_eq!(site.send(&format!("GET {path} HTTP/1.1\nHost: OWN"), "").0, 404, "{path}");
    }
}

#[test]
fn large_and_malformed_requests_are_refused() {
    let site = Site::new(RELATIONS);
    let post = |headers: &str| site.send(&format!("POST /api/overview HTTP/1.1\nHost: OWN\n{headers}"), "").0;
    let json = |header: &str| post(&format!("Content-Type: application/json\n{header}"));
    assert_eq!(site.post("overview", &" ".repeat(65_536)).0, 200);
    assert_eq!(site.post("overview", &" ".repeat(65_537)).0, 413);
    assert_eq!(json("Content-Length: 99999999999999999999999"), 413);
    assert_eq!(json("Content-Length: -1"), 400);
    assert_eq!(json("Transfer-Encoding: chunked"), 411);
    assert_eq!(json(&format!("Cookie: {}", "a".repeat(40_000))), 431);
    assert_eq!(post("Content-Type: text/plain"), 415);
    assert_eq!(post("Content-Type: Application/JSON; Charset=UTF-8"), 200);
    assert_eq!(site.send("not a request", "").0, 400);
    assert_eq!(site.post("scenarios", "{").0, 400);
    assert_eq!(site.post("count", r#"{"command": "relations 1", "size": 9}"#).0, 409);
    assert_eq!(site.post("settings", r#"{"command": "relations 1", "order": ["Piont"]}"#).0, 409);
}

#[test]
fn a_silent_connection_holds_up_no_other() {
    let site = Site::new(RELATIONS);
    let _silent = TcpStream::connect(site.address).unwrap();
    assert_eq!(site.send("GET /main.js HTTP/1.1\nHost: OWN", "").0, 200);
}

#[test]
fn a_bad_call_does_not_start() {
    let site = Site::new(RELATIONS);
    let options = |name| Options::new(site.folder.path().join(name));
    let refusal = |options| Server::bind(options).unwrap_err().to_string();
    assert!(refusal(options("missing.als")).contains("missing.als"));
    assert!(refusal(options("model.als").with_ignored(["Piont"])).contains("did you mean `Point`?"));
    assert!(refusal(options("model.als").with_command("1")).contains("cannot find the command `1`"));
    let taken = options("model.als").with_port(site.address.port());
    assert!(matches!(Server::bind(taken), Err(Error::Listen { .. })));
}
