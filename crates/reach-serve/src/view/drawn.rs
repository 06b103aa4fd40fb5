//! A scenario as the page shows it: a drawing and tables for each state.

use reach::Scenario;
use reach_export::{Picture, Story, printable};
use serde::{Deserialize, Serialize};

use super::tables::{Chip, Tables};
use crate::problem::Problem;

/// How the user wants scenarios shown.
#[derive(Debug, Deserialize)]
pub(crate) struct Viewpoint {
    /// The signature whose atoms are states. Without one it is the usual one, and with any other text there is none.
    projection: Option<String>,
    /// Whether to mark what differs from the previous scenario. By default only where there are no states to differ.
    compare: Option<bool>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Drawn {
    index: u64,
    size: u32,
    /// What the scenario is called that it can be compared with.
    previous: Option<String>,
    compared: bool,
    /// For a contact sheet all states, and otherwise the first.
    svg: String,
    leader: Option<Chip>,
    projection: Option<String>,
    #[serde(rename = "loop")]
    loop_start: Option<usize>,
    /// This and the rest are left out of a contact sheet.
    states: Vec<State>,
    caveats: Vec<&'static str>,
}

#[derive(Debug, Serialize)]
struct State {
    name: Option<String>,
    marks: Vec<String>,
    events: Vec<String>,
    svg: String,
    tables: Tables,
}

impl Viewpoint {
    pub(crate) fn story(&self, problem: &Problem, scenario: &Scenario) -> Story {
        let story = problem.spec.story(scenario, problem.enumerator.command());
        match &self.projection {
            Some(name) => story.with_projection(problem.spec.model().sig_named(name)),
            None => story,
        }
    }

    /// A scenario in full, beside the one before it and that one's name.
    pub(crate) fn draw(
        &self,
        problem: &Problem,
        scenario: &Scenario,
        index: u64,
        previous: Option<(Scenario, String)>,
    ) -> Drawn {
        let mut story = self.story(problem, scenario);
        let has_states = scenario.is_trace() || story.projection().is_some();
        let earlier = previous.as_ref().filter(|_| self.compare.unwrap_or(!has_states));
        let compared = earlier.is_some();
        if let Some((earlier, _)) = earlier {
            story = story.compared_with(self.story(problem, earlier));
        }
        let drawings = Picture::of_story(&story).states_to_svg();
        let state = |(state, svg): (reach_export::State, &String)| State {
            tables: Tables::new(story.naming(), &state),
            name: state.name,
            marks: state.marks,
            events: state.events.iter().map(|event| printable(event)).collect(),
            svg: svg.clone(),
        };
        Drawn {
            previous: previous.map(|(_, name)| name),
            compared,
            states: story.states().into_iter().zip(&drawings).map(state).collect(),
            svg: drawings.into_iter().next().unwrap_or_default(),
            caveats: reach::wrapping_note(scenario, problem.enumerator.command()).into_iter().collect(),
            ..Drawn::blank(&story, scenario, index)
        }
    }
}

impl Drawn {
    pub(crate) fn thumbnail(story: &Story, scenario: &Scenario, index: u64) -> Self {
        Self { svg: Picture::of_story(story).to_svg(), ..Self::blank(story, scenario, index) }
    }

    fn blank(story: &Story, scenario: &Scenario, index: u64) -> Self {
        let (size, loop_start) = (scenario.size(), story.loop_start());
        let leader = scenario.leading_sig().map(|sig| Chip::of_sig(story.naming(), sig));
        let projection = story.projection().map(|sig| scenario.model()[sig].name.clone());
        Self { index, size, leader, projection, loop_start, ..Self::default() }
    }
}
