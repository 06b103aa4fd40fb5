//! The calls that the page makes. Each is a `POST` of JSON; `page/api.js` has the same shapes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use reach::enumerate::Scenario;
use reach_export::{Naming, Picture};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::download::{self, Format};
use crate::http::{Request, Response, Status};
use crate::question::Settings;
use crate::run::{Progress, Readiness};
use crate::session::{Session, Stage};
use crate::tables::{Chip, Tables};
use crate::{assets, query};

/// The most scenarios in one answer.
const MOST_SCENARIOS: u64 = 48;

#[derive(Deserialize)]
struct Change {
    command: String,
    #[serde(flatten)]
    settings: Settings,
}

#[derive(Deserialize)]
struct Place {
    command: String,
    size: u32,
}

#[derive(Deserialize)]
struct Range {
    from: u64,
    count: u64,
    resume: bool,
}

#[derive(Deserialize)]
struct Evaluate {
    index: u64,
    text: String,
}

#[derive(Deserialize)]
struct Download {
    index: u64,
    format: Format,
}

#[derive(Serialize)]
struct Page {
    state: Readiness,
    scenarios: Vec<Drawn>,
    size: Progress,
}

#[derive(Serialize)]
struct Drawn {
    index: u64,
    svg: String,
    leader: Option<Chip>,
    /// Left out of a contact sheet.
    tables: Option<Tables>,
}

pub(crate) struct Api(pub(crate) Mutex<Session>);

impl Api {
    pub(crate) fn answer(&self, request: &Request) -> Response {
        let answer = match (request.method.as_str(), request.path.strip_prefix("/api/")) {
            ("GET" | "HEAD", _) => assets::get(&request.path).ok_or_else(not_found),
            ("POST", Some(name)) => self.call(name, &request.body),
            _ => Err(not_found()),
        };
        answer.unwrap_or_else(|refusal| refusal)
    }

    fn call(&self, name: &str, body: &[u8]) -> Result<Response, Response> {
        match name {
            "overview" => json(&self.session().overview()),
            "settings" => {
                let (Change { command, settings }, mut session) = (parse(body)?, self.session());
                session.change(&command, settings).map_err(|why| Response::refusal(Status::Conflict, why))?;
                json(&session.overview())
            }
            "scenarios" => json(&page(&self.stage(body)?, &parse(body)?)),
            "count" | "cancel" | "close" => {
                let run = self.stage(body)?.run;
                match name {
                    "count" => run.count(),
                    "cancel" => run.cancel(),
                    _ => run.close(),
                }
                json(&run.progress())
            }
            "evaluate" => {
                let (stage, Evaluate { index, text }) = (self.stage(body)?, parse(body)?);
                let naming = Naming::new(&scenario(&stage, index)?.to_instance());
                json(&query::evaluate(stage.spec.document(), &naming, stage.command.overflow, &text))
            }
            "download" => {
                let (stage, Download { index, format }) = (self.stage(body)?, parse(body)?);
                let scenario = scenario(&stage, index)?;
                let place = format!("size{}-{}", scenario.size(), index + 1);
                json(&download::file(&stage, &scenario.to_instance(), &place, format))
            }
            _ => Err(not_found()),
        }
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stage(&self, body: &[u8]) -> Result<Stage, Response> {
        let Place { command, size } = parse(body)?;
        let stage = self.session().stage(&command, size);
        stage.ok_or_else(|| Response::refusal(Status::Conflict, "That command or size is gone."))
    }
}

fn page(stage: &Stage, &Range { from, count, resume }: &Range) -> Page {
    let range = from..from.saturating_add(count.min(MOST_SCENARIOS));
    let (state, scenarios) = stage.run.fetch(range.clone(), resume);
    let draw = |(scenario, index): (&Scenario, u64)| {
        let naming = Naming::new(&scenario.to_instance());
        Drawn {
            index,
            svg: Picture::new(naming.instance()).to_svg(),
            leader: scenario.leading_sig().map(|sig| Chip::of_sig(&naming, sig)),
            tables: (count == 1).then(|| Tables::new(&naming)),
        }
    };
    Page { state, scenarios: scenarios.iter().zip(range).map(draw).collect(), size: stage.run.progress() }
}

fn scenario(stage: &Stage, index: u64) -> Result<Scenario, Response> {
    let gone =
        || Response::refusal(Status::Conflict, "That scenario is no longer at hand. Step to it again.");
    stage.run.recent(index).ok_or_else(gone)
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Response> {
    serde_json::from_slice(body).map_err(|error| Response::refusal(Status::BadRequest, error))
}

fn json(value: &impl Serialize) -> Result<Response, Response> {
    let text = serde_json::to_string(value).map_err(|error| Response::refusal(Status::Failed, error))?;
    Ok(Response::ok("application/json", text))
}

fn not_found() -> Response {
    Response::refusal(Status::NotFound, "There is nothing here.")
}
