//! How a plant stands, for `br340 status` and for the teacher's board.

use super::Server;
use super::seating::Place;
use crate::command::{DrillMode, Speed};
use crate::drill::Judge;
use crate::host::{Lifetime, Runtime};
use crate::site::Site;
use crate::text::counted;
use crate::text::parse::show_clock;
use crate::ui::view::{Companion, View};

#[derive(Clone)]
pub struct Report {
    site: String,
    pub second_of_day: u64,
    /// `None` while the clock is stopped.
    pub speed: Option<Speed>,
    pub alarms: usize,
    /// Those that have not been acknowledged.
    pub new_alarms: usize,
    seats: Vec<Companion>,
    /// Whether somebody is there who can work the plant.
    pub is_attended: bool,
    keeps_running: bool,
    pub drill: Option<DrillReport>,
    pub drills_passed: usize,
}

#[derive(Clone)]
pub struct DrillReport {
    pub name: String,
    pub mode: DrillMode,
    pub steps_done: usize,
    pub steps: usize,
    /// The first step that is not done.
    pub task: Option<String>,
    /// What it would be if the drill ended now.
    pub score: u32,
    /// `None` until it is over.
    pub has_passed: Option<bool>,
}

impl DrillReport {
    fn of(judge: &Judge, site: &Site) -> Self {
        let debrief = judge.debrief(site);
        let steps = &judge.drill.steps;
        Self {
            name: judge.drill.name.clone(),
            mode: judge.mode,
            steps_done: judge.steps_done(),
            steps: steps.len(),
            task: judge.next_step().map(|step| steps[step].task.clone()),
            score: debrief.score,
            has_passed: judge.ended.map(|_| debrief.passed),
        }
    }
}

impl Report {
    /// Leaves out the seats, which only the server knows.
    pub(in crate::ui) fn of(runtime: &Runtime, view: &View) -> Self {
        let installation = &runtime.installation;
        let alarms = installation.alarms();
        let is_stopped = runtime.is_paused() || runtime.is_held;
        Self {
            site: installation.site.name.clone(),
            second_of_day: installation.second_of_day(),
            speed: (!is_stopped).then(|| runtime.speed()),
            alarms: alarms.len(),
            new_alarms: alarms.iter().filter(|alarm| alarm.is_new).count(),
            seats: Vec::new(),
            is_attended: false,
            keeps_running: runtime.lifetime == Lifetime::Lasting,
            drill: runtime
                .judge()
                .map(|judge| DrillReport::of(judge, &installation.site)),
            drills_passed: view
                .drills
                .iter()
                .filter(|drill| drill.progress.is_passed())
                .count(),
        }
    }

    fn alarm_summary(&self) -> String {
        match (self.alarms, self.new_alarms) {
            (0, _) => "no alarms".into(),
            (all, 0) => counted(all, "alarm"),
            (all, new) => format!("{}, {new} new", counted(all, "alarm")),
        }
    }

    pub fn speed_summary(&self) -> String {
        match self.speed {
            None => "paused".into(),
            Some(Speed::Times(times)) => format!("{times}x"),
            Some(Speed::Max) => "max".into(),
        }
    }

    pub fn line(&self) -> String {
        let mut seats = counted(self.seats.len(), "seat");
        if !self.seats.is_empty() {
            let names: Vec<_> = self.seats.iter().map(Companion::description).collect();
            seats += &format!(" ({})", names.join(", "));
        }
        let mut items = vec![
            self.site.clone(),
            show_clock(self.second_of_day),
            self.speed_summary(),
            self.alarm_summary(),
            seats,
        ];
        if let Some(drill) = &self.drill {
            items.push(format!("in the drill {}", drill.name));
        }
        if self.keeps_running {
            items.push("keeps running".into());
        }
        items.join("  ")
    }
}

impl Server {
    pub(super) fn report(&self) -> Report {
        Report {
            seats: self.places.iter().filter_map(Place::companion).collect(),
            is_attended: self.is_attended(),
            ..Report::of(&self.runtime, &self.places[0].console.view)
        }
    }
}
