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
//! The server listens on `127.0.0.1` only, refuses requests from other sites, and reads no file but the model
//! and the modules that it opens. The JSON that it exchanges with the page is not a stable interface.

mod api;
mod asks;
mod assets;
mod download;
mod drawn;
mod errand;
mod guide;
mod http;
mod inquiry;
mod marked;
mod query;
mod question;
mod run;
mod session;
mod settings;
mod slice;
mod source;
mod subject;
mod summary;
mod tables;
mod window;

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Mutex;
use std::{fmt, io};

pub use reach::{Overflow, Preference, Symmetry};

use crate::api::Api;
use crate::session::Session;
use crate::settings::Settings;

/// What to serve. The scope, the order and the ignored signatures are where each command starts: the page can
/// change them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    model: PathBuf,
    port: u16,
    command: Option<String>,
    settings: Settings,
    symmetry: Symmetry,
    preference: Preference,
    overflow: Overflow,
    unroll: Option<u32>,
}

impl Options {
    /// Serves this Alloy file on any free port.
    pub fn new(model: impl Into<PathBuf>) -> Self {
        let (preference, (port, command, settings, symmetry, overflow, unroll)) =
            (Preference::Lean, Default::default());
        Self { model: model.into(), port, command, settings, symmetry, preference, overflow, unroll }
    }

    /// Sets the port; 0 takes any free one.
    pub fn with_port(self, port: u16) -> Self {
        Self { port, ..self }
    }

    /// Shows only the command of this name or index, for as long as the model has it.
    pub fn with_command(self, command: impl Into<String>) -> Self {
        Self { command: Some(command.into()), ..self }
    }

    /// Replaces the `N` of each command's `for N`.
    pub fn with_scope(mut self, scope: u32) -> Self {
        self.settings.scope = Some(scope);
        self
    }

    /// Replaces the steps of each temporal command with `1..steps`.
    pub fn with_steps(mut self, steps: u32) -> Self {
        self.settings.steps = Some(steps);
        self
    }

    /// Puts the top-level signatures of these names first within each size.
    pub fn with_order(mut self, sigs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.order = Some(sigs.into_iter().map(Into::into).collect());
        self
    }

    /// Leaves the top-level signatures of these names out of the size.
    pub fn with_ignored(mut self, sigs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.ignore = Some(sigs.into_iter().map(Into::into).collect());
        self
    }

    /// Sets which of the isomorphic scenarios are shown. The default is one of each class.
    pub fn with_symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry, ..self }
    }

    /// Sets whether each command starts with its signatures of fixed size left out of the size too.
    pub fn with_fixed_ignored(mut self, ignores_fixed: bool) -> Self {
        self.settings.ignores_fixed = ignores_fixed;
        self
    }

    /// Sets which scenarios of a size come first. The default is the lean ones.
    pub fn with_preference(self, preference: Preference) -> Self {
        Self { preference, ..self }
    }

    /// Adds an Alloy formula to each command, as `Spec::with_where` does.
    pub fn with_where(mut self, formula: impl Into<String>) -> Self {
        self.settings.condition = Some(formula.into());
        self
    }

    /// Replaces some scopes of each command, written as after `but`: `exactly 2 Node, 5 Int`.
    pub fn with_but(mut self, scopes: impl Into<String>) -> Self {
        self.settings.but = Some(scopes.into());
        self
    }

    /// Shows one scenario for each class of the signatures and fields of these names.
    pub fn with_distinct_on(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.distinct = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Sets whether only the minimal scenarios are shown.
    pub fn with_minimal(mut self, is_minimal: bool) -> Self {
        self.settings.minimal = Some(is_minimal);
        self
    }

    /// Lets a predicate or a function call itself this many times, as `Reader::with_unroll` does.
    pub fn with_unroll(self, depth: u32) -> Self {
        Self { unroll: Some(depth), ..self }
    }

    /// Sets what becomes of integers that do not fit. By default they wrap.
    pub fn with_overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }
}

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
        let api = Api(Mutex::new(self.session));
        http::serve(&self.listener, self.address.port(), move |request| api.answer(request))
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("address", &self.address).finish_non_exhaustive()
    }
}
