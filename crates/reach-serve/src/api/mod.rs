//! The calls that the page makes. Each is a `POST` of JSON; `page/api.js` has the same shapes.

mod asks;
mod assets;

use std::fmt::Display;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use reach::bounds::MAX_STEPS;
use reach::enumerate::{Branch, Scenario};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::asks::{Download, Evaluate, Fork, Guide, Marking, Place, Range};
use crate::http::{Request, Response, Status};
use crate::lock;
use crate::problem::Problem;
use crate::session::{Change, Question, Session};
use crate::tabs::{Caller, Tabs, may_cancel};
use crate::view::drawn::{Drawn, Viewpoint};
use crate::view::{data, download, guide, query};
use crate::work::errand::{Errand, Finding, Report};
use crate::work::findings;
use crate::work::run::{PATIENCE, Progress, Readiness, Run};
use crate::work::slice::{Detour, Mark, Slice};

/// The most scenarios in one answer.
const MOST_SCENARIOS: u64 = 48;

const SWEEP_PAUSE: Duration = Duration::from_millis(500);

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

pub(crate) struct Api {
    session: Mutex<Session>,
    tabs: Mutex<Tabs>,
}

impl Api {
    pub(crate) fn new(session: Session) -> Self {
        Self { session: Mutex::new(session), tabs: Mutex::default() }
    }

    /// Ends the work of each tab that leaves, for ever.
    pub(crate) fn sweep(&self) -> ! {
        loop {
            std::thread::sleep(SWEEP_PAUSE);
            let session = lock(&self.session);
            lock(&self.tabs).sweep().into_iter().for_each(|tab| session.leave(tab));
        }
    }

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
        let viewpoint = || {
            let mut viewpoint = parse::<Viewpoint>(body)?;
            viewpoint.file = lock(&self.session).theme();
            Answer::Ok(viewpoint)
        };
        let caller = parse::<Caller>(body).unwrap_or_default();
        lock(&self.tabs).renew(&caller);
        match name {
            "stay" => json(&()),
            "overview" => json(&lock(&self.session).overview()),
            "settings" => {
                let (settings, mut session) = (parse::<Change>(body)?, lock(&self.session));
                session.change(&place()?.command, settings).map_err(conflict)?;
                json(&session.overview())
            }
            "source" => {
                let errand = parse::<Marking>(body)?.reason.and_then(|place| self.errand(&place).ok());
                let finding = errand.and_then(|errand| errand.finding());
                json(
                    &lock(&self.session).marked(finding.as_ref().and_then(|finding| finding.reason.as_ref())),
                )
            }
            "scenarios" => json(&self.page(&place()?, &parse(body)?, &viewpoint()?)?),
            "count" | "cancel" | "close" => {
                let (place, run) = (place()?, self.run(&place()?)?);
                match name {
                    "count" => run.count(place.tab),
                    "cancel" => run.cancel(place.tab, false),
                    _ if place.detour.is_none() => run.cancel(place.tab, true),
                    _ => self.question(&place, |question| question.runs.remove(&place.slice()?))?.retire(),
                }
                json(&run.progress())
            }
            "evaluate" => {
                let (place, Evaluate { text, time }) = (place()?, parse(body)?);
                let (problem, scenario) = (self.problem(&place)?, self.scenario(&place)?);
                let story = viewpoint()?.story(&problem, &scenario);
                json(&query::evaluate(&problem, &story, time, &text))
            }
            "download" => {
                let (place, Download { format }) = (place()?, parse(body)?);
                let (problem, scenario) = (self.problem(&place)?, self.scenario(&place)?);
                let steps = place.steps.map(|steps| format!("-steps{steps}")).unwrap_or_default();
                let number = place
                    .errand
                    .map_or(format!("{steps}-{}", place.index.saturating_add(1)), |_| String::new());
                let label = format!("size{}{number}", scenario.size());
                json(&download::file(&problem, &scenario, &viewpoint()?, &label, format))
            }
            "sample" => json(&self.sample(&place()?)?.progress()),
            "guide" => json(&self.guide(&place()?, parse::<Guide>(body)?.marks, &viewpoint()?)?.progress()),
            "decide" => {
                json(&self.question(&place()?, |question| Some(question.decide(None, caller.tab)))?.report())
            }
            "branch" => json(&self.branch(&place()?, &parse(body)?)?.report()),
            "why" => {
                let place = place()?;
                let (problem, slice) = (self.problem(&place)?, place.slice());
                json(&self.start(&place, problem, move |it| findings::reason(it, slice))?.report())
            }
            "errand" => json(&self.found(&place()?, &viewpoint()?)?),
            "abandon" => {
                let errand = self.errand(&place()?)?;
                if may_cancel(caller.tab, errand.tab) {
                    errand.cancel();
                }
                json(&errand.report())
            }
            "data" | "evaluateData" | "abandonData" => {
                let errand = lock(&self.session).data().ok_or_else(not_found)?;
                match (name, errand.finding().as_ref().and_then(|finding| finding.judged.as_ref())) {
                    ("abandonData", None) => json(&errand.cancel()),
                    ("data", Some(judged)) => json(&data::sight(judged, &parse(body)?, &viewpoint()?)),
                    ("evaluateData", Some(judged)) => {
                        let Evaluate { text, time } = parse(body)?;
                        json(&query::evaluate_data(judged, time, &text))
                    }
                    _ => Err(conflict("The data has no verdict that this applies to.")),
                }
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
        let (problem, run) = (self.problem(place)?, self.run(place)?);
        let range = from..from.saturating_add(count.min(MOST_SCENARIOS));
        // The scenario before a single one comes with it, to be compared.
        let earlier = u64::from(count == 1 && from > 0 && run.detour.is_none());
        let (state, mut scenarios) = run.fetch(from - earlier..range.end, resume, place.tab);
        let previous = match (&run.detour, scenarios.drain(..scenarios.len().min(earlier as usize)).next()) {
            (Some(Detour::Guided(origin, _)), _) => Some((origin.clone(), "the marked one".to_owned())),
            (_, previous) => previous.map(|previous| (previous, format!("number {from}"))),
        };
        let draw = |(scenario, index): (&Scenario, u64)| match count {
            1 => viewpoint.draw(&problem, (scenario, index), previous.clone(), None),
            _ => viewpoint.thumbnail(&problem, (scenario, index)),
        };
        Ok(Page { state, scenarios: scenarios.iter().zip(range).map(draw).collect(), size: run.progress() })
    }

    /// Waits a little for an errand, and draws what it has found.
    fn found(&self, place: &Place, viewpoint: &Viewpoint) -> Answer<Found> {
        let (problem, errand) = (self.problem(place)?, self.errand(place)?);
        errand.wait(PATIENCE);
        // The report comes first, so that one that is final has its scenario.
        let (report, finding) = (errand.report(), errand.finding());
        let branch = finding.as_ref().and_then(|finding| finding.new_state());
        let draw = |scenario| viewpoint.draw(&problem, (scenario, 0), None, branch);
        Ok(Found {
            report,
            scenario: finding.as_ref().and_then(|finding| finding.scenario.as_ref()).map(draw),
        })
    }

    fn sample(&self, place: &Place) -> Answer<Arc<Run>> {
        let (slice, whole) = (place.slice(), Slice { detour: None, size: 0, steps: None });
        let problem =
            self.problem(place)?.with(|all| slice.into_iter().fold(all, |all, slice| slice.of(all)));
        let detour = Detour::Samples { is_whole: slice.is_none() };
        self.question(place, |question| Some(question.detour(problem, slice.unwrap_or(whole), detour)))
    }

    /// The scenarios of every size that keep and change what is marked.
    fn guide(&self, place: &Place, marks: Vec<Mark>, viewpoint: &Viewpoint) -> Answer<Arc<Run>> {
        let (mut problem, scenario) =
            (self.question(place, |it| Some(it.problem.clone()))?, self.scenario(place)?);
        // A branch is shown in more states than it may have.
        let states = marks.iter().map(|mark| mark.state.min(MAX_STEPS as usize) + 1).max().unwrap_or(0);
        let story = viewpoint.story(&problem, &scenario).unrolled(states);
        let partial =
            guide::partial(problem.enumerator.partial().cloned().unwrap_or_default(), &story, &marks)
                .ok_or_else(|| conflict("The scenario has no such tuple."))?;
        let guided = problem.enumerator.clone().with_partial(&partial);
        problem.enumerator = guided.map_err(|error| conflict(problem.render(error)))?;
        self.question(place, |question| {
            Some(question.detour(problem, place.slice()?, Detour::Guided(scenario, marks)))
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
        self.start(place, self.problem(place)?, move |it| findings::branch(it, siblings, at))
    }

    fn start(
        &self,
        place: &Place,
        problem: Problem,
        work: impl FnOnce(&Problem) -> Finding + Send + 'static,
    ) -> Answer<Arc<Errand>> {
        self.question(place, |question| Some(question.start(problem, place.tab, work)))
    }

    /// Takes something from a command, so that a request can work on it without holding the session.
    fn question<T>(&self, place: &Place, take: impl FnOnce(&mut Question) -> Option<T>) -> Answer<T> {
        let gone = || conflict("That is gone, since the model or a setting has changed.");
        lock(&self.session).question(&place.command).and_then(take).ok_or_else(gone)
    }

    /// In a guided run, it has the marks.
    fn problem(&self, place: &Place) -> Answer<Problem> {
        let run = place.detour.map(|_| self.run(place)).transpose()?;
        let guided = run.filter(|run| matches!(run.detour, Some(Detour::Guided(..))));
        self.question(place, |question| {
            Some(question.problem.with(|whole| guided.map_or(whole, |run| run.problem.enumerator.clone())))
        })
    }

    fn run(&self, place: &Place) -> Answer<Arc<Run>> {
        self.question(place, |question| question.runs.get(&place.slice()?).cloned())
    }

    fn errand(&self, place: &Place) -> Answer<Arc<Errand>> {
        self.question(place, |question| question.errands().find(|it| Some(it.id) == place.errand).cloned())
    }

    fn scenario(&self, place: &Place) -> Answer<Scenario> {
        let scenario = match place.errand {
            Some(_) => self.errand(place)?.finding().and_then(|finding| finding.scenario.clone()),
            None => self.run(place)?.recent(place.index),
        };
        scenario.ok_or_else(|| conflict("That scenario is no longer at hand. Step to it again."))
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Answer<T> {
    serde_json::from_slice(body).map_err(|error| Response::refusal(Status::BAD_REQUEST, error))
}

fn json(value: &impl Serialize) -> Answer<Response> {
    let text = serde_json::to_string(value).map_err(|error| Response::refusal(Status::FAILED, error))?;
    Ok(Response::ok("application/json", text))
}

fn conflict(why: impl Display) -> Response {
    Response::refusal(Status::CONFLICT, why)
}

fn not_found() -> Response {
    Response::refusal(Status::NOT_FOUND, "There is nothing here.")
}
