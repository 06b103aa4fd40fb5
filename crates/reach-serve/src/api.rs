//! The calls that the page makes. Each is a `POST` of JSON; `page/api.js` has the same shapes.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use reach::enumerate::{Branch, Scenario};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::download::{self, Format};
use crate::drawn::{Drawn, Viewpoint};
use crate::errand::{Errand, Finding, Report};
use crate::http::{Request, Response, Status};
use crate::question::Question;
use crate::run::{PATIENCE, Progress, Readiness, Run, Slice};
use crate::session::Session;
use crate::settings::Settings;
use crate::subject::Subject;
use crate::{assets, inquiry, query};

/// The most scenarios in one answer.
const MOST_SCENARIOS: u64 = 48;

/// What a call is about. Each call takes the parts that it needs.
#[derive(Deserialize)]
struct Place {
    command: String,
    size: Option<u32>,
    steps: Option<u32>,
    /// A scenario of the listing, unless there is an errand that has found one.
    #[serde(default)]
    index: u64,
    errand: Option<u64>,
}

#[derive(Deserialize)]
struct Range {
    from: u64,
    count: u64,
    resume: bool,
}

#[derive(Deserialize)]
struct Evaluate {
    text: String,
    /// The steps from the first state.
    #[serde(default)]
    time: usize,
}

#[derive(Deserialize)]
struct Download {
    format: Format,
}

#[derive(Deserialize)]
#[serde(tag = "branch", rename_all = "lowercase")]
enum Fork {
    Configuration,
    First,
    Onward { state: usize },
}

#[derive(Deserialize)]
struct Marking {
    reason: Option<Place>,
}

#[derive(Serialize)]
struct Page {
    state: Readiness,
    scenarios: Vec<Drawn>,
    size: Progress,
}

#[derive(Serialize)]
struct Found {
    #[serde(flatten)]
    report: Report,
    scenario: Option<Drawn>,
}

type Answer<T> = Result<T, Response>;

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

    fn call(&self, name: &str, body: &[u8]) -> Answer<Response> {
        let place = || parse::<Place>(body);
        match name {
            "overview" => json(&self.session().overview()),
            "settings" => {
                let (settings, mut session) = (parse::<Settings>(body)?, self.session());
                session
                    .change(&place()?.command, settings)
                    .map_err(|why| Response::refusal(Status::Conflict, why))?;
                json(&session.overview())
            }
            "source" => {
                let errand = parse::<Marking>(body)?.reason.and_then(|place| self.errand(&place).ok());
                let finding = errand.and_then(|errand| errand.finding());
                json(&self.session().marked(finding.as_ref().and_then(|finding| finding.reason.as_ref())))
            }
            "scenarios" => json(&self.page(&place()?, &parse(body)?, &parse(body)?)?),
            "count" | "cancel" | "close" => {
                let run = self.run(&place()?)?;
                match name {
                    "count" => run.count(),
                    "cancel" => run.cancel(),
                    _ => run.close(),
                }
                json(&run.progress())
            }
            "evaluate" => {
                let (place, Evaluate { text, time }) = (place()?, parse(body)?);
                let (subject, scenario) = (self.subject(&place)?, self.scenario(&place)?);
                json(&query::evaluate(
                    &subject,
                    &parse::<Viewpoint>(body)?.story(&subject, &scenario),
                    time,
                    &text,
                ))
            }
            "download" => {
                let (place, Download { format }) = (place()?, parse(body)?);
                let (subject, scenario) = (self.subject(&place)?, self.scenario(&place)?);
                let steps = place.steps.map(|steps| format!("-steps{steps}")).unwrap_or_default();
                let number = place
                    .errand
                    .map_or(format!("{steps}-{}", place.index.saturating_add(1)), |_| String::new());
                let label = format!("size{}{number}", scenario.size());
                json(&download::file(&subject, &scenario, &parse(body)?, &label, format))
            }
            "decide" => json(&self.question(&place()?, |question| question.decide(None))?.report()),
            "branch" => json(&self.branch(&place()?, &parse(body)?)?.report()),
            "why" => json(&self.why(&place()?)?.report()),
            "errand" => json(&self.found(&place()?, &parse(body)?)?),
            "abandon" => {
                let errand = self.errand(&place()?)?;
                errand.cancel();
                json(&errand.report())
            }
            _ => Err(not_found()),
        }
    }

    fn page(
        &self,
        place: &Place,
        &Range { from, count, resume }: &Range,
        viewpoint: &Viewpoint,
    ) -> Answer<Page> {
        let (subject, run) = (self.subject(place)?, self.run(place)?);
        let range = from..from.saturating_add(count.min(MOST_SCENARIOS));
        let (state, scenarios) = run.fetch(range.clone(), resume);
        let draw = |(scenario, index): (&Scenario, u64)| match (count, viewpoint.story(&subject, scenario)) {
            (1, story) => Drawn::in_full(&story, scenario, index, &subject),
            (_, story) => Drawn::thumbnail(&story, scenario, index),
        };
        Ok(Page { state, scenarios: scenarios.iter().zip(range).map(draw).collect(), size: run.progress() })
    }

    /// Waits a little for an errand, and draws what it has found.
    fn found(&self, place: &Place, viewpoint: &Viewpoint) -> Answer<Found> {
        let (subject, errand) = (self.subject(place)?, self.errand(place)?);
        errand.wait(PATIENCE);
        // The report comes first, so that one that is final has its scenario.
        let (report, finding) = (errand.report(), errand.finding());
        let draw = |scenario| Drawn::in_full(&viewpoint.story(&subject, scenario), scenario, 0, &subject);
        Ok(Found {
            report,
            scenario: finding.as_ref().and_then(|finding| finding.scenario.as_ref()).map(draw),
        })
    }

    /// Asking again at the same branch, from the answer, passes over all that were shown.
    fn branch(&self, place: &Place, fork: &Fork) -> Answer<Arc<Errand>> {
        let at = match *fork {
            Fork::Configuration => Branch::Configuration,
            Fork::First => Branch::FirstState,
            Fork::Onward { state } => Branch::After(state),
        };
        let earlier = self.errand(place).ok().and_then(|errand| errand.finding()?.siblings.clone());
        let mut siblings =
            earlier.filter(|&(own, _)| own == at).map(|(_, siblings)| siblings).unwrap_or_default();
        siblings.push(self.scenario(place)?);
        self.start(place, move |subject| inquiry::branch(subject, siblings, at))
    }

    fn why(&self, place: &Place) -> Answer<Arc<Errand>> {
        let slice = place.size.map(|size| Slice { size, steps: place.steps });
        self.start(place, move |subject| inquiry::reason(subject, slice))
    }

    fn start(
        &self,
        place: &Place,
        work: impl FnOnce(&Subject) -> Finding + Send + 'static,
    ) -> Answer<Arc<Errand>> {
        self.question(place, |question| question.start(work))
    }

    fn session(&self) -> MutexGuard<'_, Session> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes something from a command, so that a request can work on it without holding the session.
    fn question<T>(&self, place: &Place, take: impl FnOnce(&mut Question) -> Option<T>) -> Answer<T> {
        let gone =
            || Response::refusal(Status::Conflict, "That is gone, since the model or a setting has changed.");
        self.session().question(&place.command).and_then(take).ok_or_else(gone)
    }

    fn subject(&self, place: &Place) -> Answer<Subject> {
        self.question(place, |question| question.subject())
    }

    fn run(&self, place: &Place) -> Answer<Arc<Run>> {
        self.question(place, |question| {
            question.runs.get(&Slice { size: place.size?, steps: place.steps }).cloned()
        })
    }

    fn errand(&self, place: &Place) -> Answer<Arc<Errand>> {
        self.question(place, |question| question.errand(place.errand?))
    }

    fn scenario(&self, place: &Place) -> Answer<Scenario> {
        let scenario = match place.errand {
            Some(_) => self.errand(place)?.finding().and_then(|finding| finding.scenario.clone()),
            None => self.run(place)?.recent(place.index),
        };
        scenario.ok_or_else(|| {
            Response::refusal(Status::Conflict, "That scenario is no longer at hand. Step to it again.")
        })
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Answer<T> {
    serde_json::from_slice(body).map_err(|error| Response::refusal(Status::BadRequest, error))
}

fn json(value: &impl Serialize) -> Answer<Response> {
    let text = serde_json::to_string(value).map_err(|error| Response::refusal(Status::Failed, error))?;
    Ok(Response::ok("application/json", text))
}

fn not_found() -> Response {
    Response::refusal(Status::NotFound, "There is nothing here.")
}
