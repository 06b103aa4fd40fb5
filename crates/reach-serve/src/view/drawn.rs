//! A scenario as the page shows it: a drawing and tables for each state.

use std::collections::BTreeMap;

use reach::Scenario;
use reach_export::{Look, Naming, Picture, Role, Story, Theme, printable};
use serde::{Deserialize, Serialize};

use super::tables::{Chip, Tables};
use super::tangle::untangled;
use crate::problem::Problem;

const LOOKS: [(&str, Look); 4] =
    [("usual", Look::Usual), ("connected", Look::Connected), ("line", Look::Line), ("hidden", Look::Hidden)];

/// How the user wants scenarios shown.
#[derive(Debug, Deserialize)]
pub(crate) struct Viewpoint {
    /// The signature whose atoms are states. Without one it is the usual one, and with any other text there is none.
    projection: Option<String>,
    /// Whether to mark what differs from the previous scenario. By default only where there are no states to differ.
    compare: Option<bool>,
    /// The page's choices, which go before those of the file.
    #[serde(default)]
    looks: BTreeMap<String, String>,
    #[serde(skip)]
    pub(crate) file: Theme,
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
    pub(super) states: Vec<State>,
    /// The first state of the loop, as the last one leads to it.
    closing: Option<State>,
    /// The first state that a branch does not keep.
    branch: Option<usize>,
    caveats: Vec<String>,
    looks: Vec<Styled>,
    /// Whether it has only some of the atoms.
    partial: bool,
}

#[derive(Debug, Serialize)]
pub(super) struct State {
    pub(super) name: Option<String>,
    marks: Vec<String>,
    pub(super) events: Vec<String>,
    svg: String,
    tables: Tables,
}

/// Something that a theme can name, and how it looks.
#[derive(Debug, Serialize)]
struct Styled {
    name: String,
    kind: &'static str,
    look: &'static str,
}

impl Viewpoint {
    pub(crate) fn story(&self, problem: &Problem, scenario: &Scenario) -> Story {
        let story = problem.spec.story(scenario, problem.enumerator.command());
        match &self.projection {
            Some(name) => story.with_projection(problem.spec.model().sig_named(name)),
            None => story,
        }
    }

    pub(super) fn picture(&self, story: Story) -> Picture {
        let theme = self.theme(story.naming(), &story.states());
        Picture::of_story(&story.with_theme(theme))
    }

    fn theme(&self, naming: &Naming, states: &[reach_export::State]) -> Theme {
        let chosen = self
            .looks
            .iter()
            .filter_map(|(name, word)| Some((name, LOOKS.iter().find(|it| it.0 == word)?.1)));
        chosen
            .fold(untangled(naming, states, self.file.clone()), |theme, (name, look)| theme.with(name, look))
    }

    pub(crate) fn thumbnail(&self, problem: &Problem, (scenario, index): (&Scenario, u64)) -> Drawn {
        let story = self.story(problem, scenario);
        let drawn = Drawn::labelled(&story, scenario, index);
        Drawn { svg: self.picture(story).to_svg(), ..drawn }
    }

    /// A scenario in full, beside the one before it and that one's name. A `branch` is shown up to its new state at least.
    pub(crate) fn draw(
        &self,
        problem: &Problem,
        (scenario, index): (&Scenario, u64),
        previous: Option<(Scenario, String)>,
        branch: Option<usize>,
    ) -> Drawn {
        let mut story = self.story(problem, scenario);
        let has_states = scenario.is_trace() || story.projection().is_some();
        let earlier = previous.as_ref().filter(|_| self.compare.unwrap_or(!has_states));
        let compared = earlier.is_some();
        if let Some((earlier, _)) = earlier {
            story = story.compared_with(self.story(problem, earlier));
        }
        let length = scenario.is_trace().then(|| scenario.length().max(branch.map_or(0, |it| it + 1)));
        let edits = scenario.edits().into_iter().flat_map(|edit| {
            let state = edit.state.map(|state| format!(" in state {state}")).unwrap_or_default();
            let ways = [("Removes", edit.removed, "from"), ("Adds", edit.added, "to")].into_iter();
            let ways = ways.filter(|(_, tuples, _)| !tuples.is_empty());
            ways.map(move |(verb, tuples, to)| {
                printable(&format!("{verb} {tuples} {to} {}{state}.", edit.name))
            })
        });
        let note = reach::wrapping_note(scenario, problem.enumerator.command()).map(str::to_owned);
        let drawn = Drawn::labelled(&story, scenario, index);
        Drawn {
            previous: previous.map(|(_, name)| name),
            compared,
            branch,
            caveats: note.into_iter().chain(edits).collect(),
            ..self.tell(drawn, story, length)
        }
    }

    /// Fills in the states. A lasso has a `length`, and is also told of the step that closes its loop.
    pub(super) fn tell(&self, drawn: Drawn, story: Story, length: Option<usize>) -> Drawn {
        let story = story.unrolled(length.map_or(0, |length| length + 1));
        let told = story.states();
        let theme = self.theme(story.naming(), &told);
        let looks = told[0].tables.iter().map(|table| Styled::new(&story, table, &theme)).collect();
        let story = story.with_theme(theme);
        let drawings = Picture::of_story(&story).states_to_svg();
        let state = |(state, svg): (reach_export::State, &String)| State {
            tables: Tables::new(story.naming(), &state),
            name: state.name,
            marks: state.marks,
            events: state.events.iter().map(|event| printable(event)).collect(),
            svg: svg.clone(),
        };
        let mut states: Vec<State> = told.into_iter().zip(&drawings).map(state).collect();
        let loop_start = length.and(story.loop_start()).map(|start| start - 1);
        let closing =
            loop_start.and_then(|start| Some(State { name: states[start].name.clone(), ..states.pop()? }));
        Drawn {
            svg: drawings.into_iter().next().unwrap_or_default(),
            loop_start,
            states,
            closing,
            looks,
            ..drawn
        }
    }
}

impl Styled {
    fn new(story: &Story, table: &reach_export::Table, theme: &Theme) -> Self {
        let (model, own) = (story.naming().instance().model(), theme.look(&table.name));
        let (kind, look) = match table.role {
            Role::Sig(sig) if model[sig].superset().is_none() => {
                ("sig", model.lineage(sig).find_map(|it| theme.look(&model[it].name)))
            }
            Role::Sig(_) => ("set", own),
            _ if table.rows.first().is_some_and(|(row, _)| row.len() == 1) => ("set", own),
            _ => ("relation", own),
        };
        let look = LOOKS.iter().find(|it| Some(it.1) == look).unwrap_or(&LOOKS[0]).0;
        Self { name: table.name.clone(), kind, look }
    }
}

impl Drawn {
    pub(super) fn of_data(caveats: Vec<String>, partial: bool) -> Self {
        Self { caveats, partial, ..Self::default() }
    }

    fn labelled(story: &Story, scenario: &Scenario, index: u64) -> Self {
        let (size, loop_start) = (scenario.size(), story.loop_start());
        let leader = scenario.leading_sig().map(|sig| Chip::of_sig(story.naming(), sig));
        let projection = story.projection().map(|sig| scenario.model()[sig].name.clone());
        Self { index, size, leader, projection, loop_start, ..Self::default() }
    }
}
