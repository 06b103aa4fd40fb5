//! `--minimize`, `--maximize` and `--nearest`, whose order matters.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, Error, FromArgMatches, ValueHint};
use reach::{Data, Goal, Optimum};
use serde::Serialize;

#[derive(Args)]
#[command(next_help_heading = "Problem")]
struct Flags {
    /// Only the scenarios in which this integer is least, in the whole scope; an earlier objective weighs more
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    minimize: Vec<String>,
    /// Only the scenarios in which this integer is greatest
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    maximize: Vec<String>,
    /// Only the scenarios that add and remove the fewest atoms and tuples of this data
    #[arg(long, value_name = "DATA", value_hint = ValueHint::FilePath)]
    nearest: Option<PathBuf>,
}

enum Flag {
    Term(Goal),
    Nearest(PathBuf),
}

/// In the order in which they are given.
pub(crate) struct Goals(Vec<Flag>);

impl Goals {
    pub(crate) fn nearest(&self) -> Option<&PathBuf> {
        self.0.iter().find_map(|flag| if let Flag::Nearest(path) = flag { Some(path) } else { None })
    }

    pub(crate) fn read(&self) -> reach::Result<Vec<Goal>> {
        let read = |flag: &Flag| match flag {
            Flag::Term(goal) => Ok(goal.clone()),
            Flag::Nearest(path) => Data::from_file(path).map(Goal::Nearest),
        };
        self.0.iter().map(read).collect()
    }
}

/// What JSON says of objectives: the optimum, or else the best so far and its bounds.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Score {
    optimum: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best: Option<Vec<i64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound: Option<Vec<Option<i64>>>,
}

impl Score {
    pub(crate) fn of(optimum: Option<&Optimum>) -> Self {
        match optimum {
            Some(it) if !it.is_proved() => {
                Self { optimum: None, best: Some(it.values.clone()), bound: Some(it.bounds.clone()) }
            }
            _ => Self { optimum: optimum.map(|it| it.values.clone()), ..Self::default() },
        }
    }
}

impl FromArgMatches for Goals {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let (Flags { minimize, maximize, nearest }, mut all) =
            (Flags::from_arg_matches(matches)?, Vec::new());
        let places = |id| matches.indices_of(id).into_iter().flatten();
        all.extend(places("minimize").zip(minimize.into_iter().map(Goal::Minimize).map(Flag::Term)));
        all.extend(places("maximize").zip(maximize.into_iter().map(Goal::Maximize).map(Flag::Term)));
        all.extend(places("nearest").zip(nearest.map(Flag::Nearest)));
        all.sort_by_key(|(place, _)| *place);
        Ok(Self(all.into_iter().map(|(_, flag)| flag).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl Args for Goals {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}
