//! Talks HTTP to servers of the tests' own.

mod exploring;
mod guards;

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::{fs, thread};

use reach_serve::{Options, Server};
use serde_json::Value;
use tempfile::TempDir;

/// There are 1, 2, 10, 104 and 3,044 binary relations on 0 to 4 unlabelled points.
const RELATIONS: &str = "sig Point { to: set Point }\nrun relations {} for 3\n";

struct Site {
    address: SocketAddr,
    folder: TempDir,
}

impl Site {
    fn new(model: &str) -> Self {
        Self::with_options(model, |options| options)
    }

    fn with_options(model: &str, set: impl FnOnce(Options) -> Options) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("model.als"), model).unwrap();
        let server = Server::bind(set(Options::new(folder.path().join("model.als")))).unwrap();
        let address = server.address();
        thread::spawn(move || server.run());
        Self { address, folder }
    }

    fn save(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// Sends a request line and headers, in which `OWN` stands for the address. Gives the status and the answer.
    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let head = head.replace("OWN", &self.address.to_string()).replace('\n', "\r\n");
        let (mut stream, mut answer) = (TcpStream::connect(self.address).unwrap(), String::new());
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer["HTTP/1.1 ".len()..][..3].parse().unwrap(), answer)
    }

    fn post(&self, name: &str, body: &str) -> (u16, String) {
        let headers = format!("Host: OWN\nContent-Type: application/json\nContent-Length: {}", body.len());
        self.send(&format!("POST /api/{name} HTTP/1.1\n{headers}"), body)
    }

    fn call(&self, name: &str, request: &Value) -> Value {
        let (status, answer) = self.post(name, &request.to_string());
        assert_eq!(status, 200, "{answer}");
        serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap()
    }
}
