//! A page for exploring a model's scenarios by size, and the server behind it. This is `reach serve`.
//!
//! ```
//! use reach_serve::{Options, Server};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("list.als");
//! std::fs::write(&path, "sig Node { link: lone Node }")?;
//! let server = Server::bind(Options::new(&path).with_scope(4))?;
//! println!("open http://{}/", server.address());
//! std::thread::spawn(move || server.run());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The server listens on `127.0.0.1` only, refuses requests from other sites, and reads no file but the model, the
//! modules that it opens, its theme and the data that the options name. The JSON that it exchanges with the page is not a stable interface.

mod api;
mod http;
mod options;
mod problem;
mod session;
mod tabs;
mod view;
mod work;

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io, thread};

pub use reach::{Overflow, Preference, Symmetry};

use crate::api::Api;
pub use crate::options::Options;
use crate::session::Session;

/// Why a server cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no such file, or an option names a command or a signature that the model lacks. An error
    /// inside the model is shown in the page instead.
    #[error(transparent)]
    Model(#[from] reach::Error),
    /// The port is taken, or not allowed.
    #[error("cannot listen on 127.0.0.1:{port}: {reason}")]
    #[non_exhaustive]
    Listen {
        /// The port that was asked for.
        port: u16,
        /// What the system said.
        reason: io::Error,
    },
}

/// A server that has its port. Connections wait until it is [`run`](Self::run).
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    session: Session,
}

impl Server {
    /// Reads the model, and takes the port.
    pub fn bind(options: Options) -> Result<Self, Error> {
        let port = options.port;
        let session = Session::new(options)?;
        let failure = |reason| Error::Listen { port, reason };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failure)?;
        Ok(Self { address: listener.local_addr().map_err(failure)?, listener, session })
    }

    /// Where the page is.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Answers requests until the process ends.
    pub fn run(self) -> ! {
        let api = Arc::new(Api::new(self.session));
        let sweeper = Arc::clone(&api);
        // Without this thread, the searches of a tab that has left go on.
        drop(thread::Builder::new().spawn(move || sweeper.sweep()));
        http::serve(&self.listener, self.address.port(), move |request| api.answer(request))
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("address", &self.address).finish_non_exhaustive()
    }
}

/// Goes on after a panic under the lock, which has failed only its own request or search.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
