//! Reads the standard program's tables in core. With the 340 halted, what it gives stands still.

use std::ops::Range;
use std::sync::Arc;

use super::{Installation, SECONDS_PER_DAY};
use crate::command::Names;
use crate::cpu340::Word;
use crate::site::{Priority, Site};
use crate::standard::{
    CONTROLLER_ALARM, CONTROLLER_TAG, DRUM_ALARM, DRUM_TAG, NO_LIMIT, cell_name,
};
use crate::subsystems::TICKS_PER_SECOND;

/// The 340's clock may be this many seconds ahead of the control room's without making its newest
/// alarm look a day old.
const CLOCK_SLACK: u64 = 60;
/// The shelf counts the program's self-checks, which are this many seconds apart.
const SHELF_STEP: u64 = 5;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Condition {
    Normal,
    High,
    Low,
    Bad,
    OffScan,
    /// A calculated point that no program has yet given a value.
    NoValue,
}

impl Condition {
    fn of_state(state: Word) -> Self {
        match state.signed() {
            0 => Self::Normal,
            -1 => Self::Low,
            -2 => Self::Bad,
            _ => Self::High,
        }
    }

    /// Empty when all is well.
    pub fn word(self) -> &'static str {
        match self {
            Self::Normal => "",
            Self::High => "HIGH",
            Self::Low => "LOW",
            Self::Bad => "BAD",
            Self::OffScan => "OFF",
            Self::NoValue => "NONE",
        }
    }

    /// Whether the 340 shows and logs the point's value.
    pub fn has_value(self) -> bool {
        matches!(self, Self::Normal | Self::High | Self::Low)
    }
}

/// A point as the 340 has it, in its own units.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub value: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub condition: Condition,
}

/// What can be in alarm.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum AlarmSource {
    Point(usize),
    Contact(usize),
    Controller,
    Drum,
}

impl AlarmSource {
    pub fn all(site: &Site) -> impl Iterator<Item = Self> {
        let points = (0..site.points.len()).map(Self::Point);
        let contacts = (0..site.contacts.len()).map(Self::Contact);
        points.chain(contacts).chain([Self::Controller, Self::Drum])
    }

    pub fn tag(self, site: &Site) -> &str {
        match self {
            Self::Point(number) => &site.points[number].tag,
            Self::Contact(number) => &site.contacts[number].tag,
            Self::Controller => CONTROLLER_TAG,
            Self::Drum => DRUM_TAG,
        }
    }

    pub fn priority(self, site: &Site) -> Priority {
        match self {
            Self::Point(number) => site.points[number].alarm.priority,
            Self::Contact(number) => site.contacts[number].alarm.priority,
            Self::Controller => CONTROLLER_ALARM.priority,
            Self::Drum => DRUM_ALARM.priority,
        }
    }

    fn name(self, site: &Site) -> &str {
        match self {
            Self::Point(number) => &site.points[number].name,
            Self::Contact(number) => &site.contacts[number].name,
            Self::Controller => "Interlock controller",
            Self::Drum => "Drum",
        }
    }
}

/// An entry that is in alarm, or has returned without being acknowledged.
pub struct Alarm {
    pub source: AlarmSource,
    pub tag: String,
    pub name: String,
    /// Such as `above 135`.
    pub detail: String,
    pub priority: Priority,
    pub is_new: bool,
    pub is_active: bool,
    pub second_of_day: u64,
}

impl Alarm {
    pub fn point(&self) -> Option<usize> {
        match self.source {
            AlarmSource::Point(number) => Some(number),
            _ => None,
        }
    }
}

/// A point whose alarms the operator has put aside for a time.
pub struct Shelved {
    pub point: usize,
    pub seconds_left: u64,
}

/// Places in core.
struct AlarmCells {
    source: AlarmSource,
    state: usize,
    /// Release 0.1's program has a cell for this. Later ones use the sign of `when`.
    new: Option<usize>,
    when: usize,
}

impl AlarmCells {
    fn find(names: Names<'_>, source: AlarmSource) -> Option<Self> {
        let cell = |field| names.label(&cell_name(source.tag(names.site), field));
        Some(Self {
            source,
            state: cell("STATE")?,
            new: cell("NEW"),
            when: cell("WHEN")?,
        })
    }
}

struct PointCells {
    state: usize,
    value: usize,
    low: usize,
    high: usize,
    selection: usize,
    /// For a calculated point: not zero until it has a value.
    unset: Option<usize>,
}

impl PointCells {
    fn find(names: Names<'_>, tag: &str) -> Option<Self> {
        let cell = |field| names.label(&cell_name(tag, field));
        Some(Self {
            state: cell("STATE")?,
            value: cell("VALUE")?,
            low: cell("LOW")?,
            high: cell("HIGH")?,
            selection: cell("SELECT")?,
            unset: cell("UNSET"),
        })
    }
}

/// Where the tables are. They are found by label, so an older program in a saved state still shows.
#[derive(Default)]
pub struct ProgramTables {
    alarms: Vec<AlarmCells>,
    points: Vec<Option<PointCells>>,
    /// The programs of releases 0.1 and 0.2 have no shelf, and time their alarms in ticks.
    shelf: Option<Range<usize>>,
}

impl Installation {
    pub(super) fn find_program_tables(&mut self) {
        let names = self.names();
        let alarms =
            AlarmSource::all(&self.site).filter_map(|source| AlarmCells::find(names, source));
        let points = self
            .site
            .points
            .iter()
            .map(|point| PointCells::find(names, &point.tag));
        let shelf = names.label("SHELF").zip(names.label("PATCHES"));
        self.program_tables = Arc::new(ProgramTables {
            alarms: alarms.collect(),
            points: points.collect(),
            shelf: shelf.map(|(first, end)| first..end),
        });
    }

    pub(super) fn cell(&self, place: usize) -> Word {
        self.core.examine(place).unwrap_or_default()
    }

    /// `None` where the site has no standard program, or it is not yet in core.
    pub fn scanned(&self, point: usize) -> Option<Reading> {
        if self.is_booting() {
            return None;
        }
        let cells = self.program_tables.points.get(point)?.as_ref()?;
        let scale = self.site.points[point].scale();
        let number = |place| f64::from(self.cell(place).signed());
        let limit = |place| {
            let is_set = number(place).abs() < NO_LIMIT as f64;
            is_set.then_some(number(place) / scale)
        };
        let is_unset = cells.unset.is_some_and(|unset| !self.cell(unset).is_zero());
        let condition = if is_unset {
            Condition::NoValue
        } else if self.cell(cells.selection).is_negative() {
            Condition::OffScan
        } else {
            Condition::of_state(self.cell(cells.state))
        };
        Some(Reading {
            value: number(cells.value) / scale,
            low: limit(cells.low),
            high: limit(cells.high),
            condition,
        })
    }

    /// What a point's sensor reports, or the value that a calculated point was last given. It is
    /// not a number if there is none.
    pub fn reading(&self, point: usize) -> f64 {
        if !self.site.points[point].is_calculated() {
            return self.field.reading(&self.site, point);
        }
        match self.scanned(point) {
            Some(reading) if reading.condition != Condition::NoValue => reading.value,
            _ => f64::NAN,
        }
    }

    /// The same, but none for a sensor whose circuit is open.
    pub fn sound_reading(&self, point: usize) -> Option<f64> {
        let is_open =
            !self.site.points[point].is_calculated() && self.field.is_open(&self.site, point);
        let value = self.reading(point);
        (!is_open && !value.is_nan()).then_some(value)
    }

    /// What stands for a point's reading while it has none.
    pub(super) fn lack_of_reading(&self, point: usize) -> &'static str {
        if self.site.points[point].is_calculated() {
            "none"
        } else {
            "open"
        }
    }

    /// A point's low and high limits: those in core, or the site's if no program has them.
    pub fn limits(&self, point: usize) -> (Option<f64>, Option<f64>) {
        let listed = &self.site.points[point];
        match self.scanned(point) {
            Some(reading) => (reading.low, reading.high),
            None => (listed.low, listed.high),
        }
    }

    pub fn shelved(&self) -> Vec<Shelved> {
        let mut shelved = Vec::new();
        if self.is_booting() {
            return shelved;
        }
        let points = self.site.points.len();
        for place in self.program_tables.shelf.clone().unwrap_or_default() {
            let word = self.cell(place);
            // Entries count down from the first point.
            let entry = word.lower().index();
            if (1..=points).contains(&entry) {
                let checks_left = word.upper().index().saturating_sub(1);
                shelved.push(Shelved {
                    point: points - entry,
                    seconds_left: checks_left as u64 * SHELF_STEP,
                });
            }
        }
        shelved
    }

    /// By priority. Within one, the unacknowledged come first; then contacts, before the points
    /// that follow from them; and then the newest. A shelved point is left out.
    pub fn alarms(&self) -> Vec<Alarm> {
        let listed = self.program_tables.alarms.iter();
        let mut alarms: Vec<Alarm> = listed.filter_map(|cells| self.alarm(cells)).collect();
        for shelved in self.shelved() {
            alarms.retain(|alarm| alarm.point() != Some(shelved.point));
        }
        let now = self.second_of_day() + CLOCK_SLACK;
        alarms.sort_by_key(|alarm| {
            let is_cause = alarm.is_active && alarm.point().is_none();
            let age = (now + SECONDS_PER_DAY - alarm.second_of_day) % SECONDS_PER_DAY;
            (alarm.priority, !alarm.is_new, !is_cause, age)
        });
        alarms
    }

    fn alarm_second(&self, when: Word) -> u64 {
        let second = match self.program_tables.shelf {
            Some(_) => u64::from(when.field(17, 1)),
            None => u64::from(when.field(27, 1)) / TICKS_PER_SECOND,
        };
        second % SECONDS_PER_DAY
    }

    fn alarm(&self, cells: &AlarmCells) -> Option<Alarm> {
        let condition = Condition::of_state(self.cell(cells.state));
        let is_active = condition != Condition::Normal;
        let when = self.cell(cells.when);
        let is_new = match cells.new {
            Some(new) => !self.cell(new).is_zero(),
            None => when.is_negative(),
        };
        if !is_new && !is_active {
            return None;
        }
        let trouble = self.trouble(cells.source, condition)?;
        Some(Alarm {
            source: cells.source,
            tag: cells.source.tag(&self.site).into(),
            name: cells.source.name(&self.site).into(),
            detail: if is_active {
                trouble
            } else {
                "returned".into()
            },
            priority: cells.source.priority(&self.site),
            is_new,
            is_active,
            second_of_day: self.alarm_second(when),
        })
    }

    /// What is wrong, in a few words. `None` for a point that is not yet scanned.
    fn trouble(&self, source: AlarmSource, condition: Condition) -> Option<String> {
        Some(match source {
            AlarmSource::Point(number) => {
                let reading = self.scanned(number)?;
                let shown =
                    |limit: Option<f64>| self.site.points[number].format(limit.unwrap_or_default());
                match condition {
                    Condition::High => format!("above {}", shown(reading.high)),
                    Condition::Low => format!("below {}", shown(reading.low)),
                    _ => "bad sensor".into(),
                }
            }
            AlarmSource::Contact(number) => match &self.site.contacts[number].report {
                Some(report) if report.alarm == Some(true) => report.on.to_lowercase(),
                Some(report) => report.off.to_lowercase(),
                None => "not as expected".into(),
            },
            AlarmSource::Controller => "stopped".into(),
            AlarmSource::Drum => "parity error".into(),
        })
    }
}
