//! Drills: their files, the judging of an attempt, and its debrief (docs/drills.md).

mod answer;
mod chart;
mod condition;
mod conduct;
mod debrief;
mod defeat;
mod error;
mod file;
mod holding;
mod html;
mod judge;
mod report;
mod rules;
mod section;
mod steps;
mod strip;
mod timeline;
mod trends;
mod written_condition;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub use debrief::Debrief;
pub use error::RuleError;
pub use judge::{Circumstances, Judge, Origin};
pub use section::{Form, Ink, Section};
pub use strip::Grain;
pub use timeline::Timeline;

use crate::command::WrittenAction;
use crate::text::parse::SECOND;
use written_condition::WrittenCondition;

/// How long a demonstration lets each action of the model answer be seen.
pub const DWELL: u64 = 3 * SECOND;

/// A drill as one seed makes it, in the words of its file.
///
/// A console that is closed in the middle of a drill saves this as JSON, so its fields keep their
/// names. The judge works from [`rules::Rules`], in which the names have been looked up.
#[derive(Clone, Serialize, Deserialize)]
pub struct Drill {
    /// The file, for errors.
    pub file: String,
    pub name: String,
    pub title: String,
    pub level: u8,
    pub briefing: String,
    pub seed: u64,
    /// The site's starting state that the setup begins from, if not its first.
    #[serde(default)]
    pub start: Option<String>,
    pub setup: Lines,
    pub answer: Lines,
    pub steps: Vec<Step>,
    /// The tag of the point whose trend the debrief shows.
    key: Option<String>,
    /// The tags of up to three more.
    #[serde(default)]
    chart: Vec<String>,
    #[serde(default)]
    band: Option<Band>,
    pub limit: u64,
    /// The buttons and commands that belong to the task.
    uses: BTreeSet<String>,
    events: Vec<Event>,
    nevers: Vec<Never>,
}

impl Drill {
    /// The steps that must be done before this one counts.
    fn steps_before(&self, number: usize) -> impl Iterator<Item = usize> {
        let listed = self.steps[number].after.as_deref();
        let previous = number.checked_sub(1).filter(|_| listed.is_none());
        listed.unwrap_or_default().iter().copied().chain(previous)
    }
}

/// Commands, and how many lines of the file come before them.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lines {
    pub before: usize,
    pub text: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Step {
    pub task: String,
    pub hint: String,
    /// Where it is done, and the commands of the controls to mark there.
    pub page: Option<String>,
    pub controls: Vec<String>,
    why: String,
    done: WrittenCondition,
    hold: u64,
    within: Option<u64>,
    /// The earlier steps that it needs, counted from zero. With no list it needs the one before.
    #[serde(default)]
    after: Option<Vec<usize>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Band {
    point: String,
    low: f64,
    high: f64,
    /// For each minute outside it.
    cost: u32,
    why: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Event {
    trigger: Option<WrittenCondition>,
    delay: u64,
    actions: Vec<WrittenAction>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Never {
    what: String,
    why: String,
    when: WrittenCondition,
    hold: u64,
    /// None if it fails the drill outright.
    cost: Option<u32>,
}
