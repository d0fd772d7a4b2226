//! What the operator and the checker know of a site, read from its files.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::Path;

use crate::site_files::{Kind, STRUCK_CELLS, STRUCK_LABELS};
use crate::time::SECOND;

/// The trip of every site that has a PDP-14.
pub const TRIP: &str = "UZ101";
/// Enough to outrun any queue of lines.
const MOST_HELD_POINTS: usize = 130;
const FAVOURITES: usize = 5;

type Row = HashMap<String, String>;

/// A point or a contact.
pub struct Source {
    pub tag: String,
    pub priority: u64,
    pub delay: u64,
    pub sensor: Sensor,
}

pub enum Sensor {
    Point(Scale),
    Contact(Words),
}

/// A point's figures, counted in its last typed digit.
pub struct Scale {
    pub decimals: i32,
    pub low: i64,
    pub high: i64,
    /// How far beyond both limits the point can be driven. Zero if it lacks one.
    pub margin: i64,
    /// How far a reading may be from the truth, for the converter's coarseness and for rounding.
    pub error: f64,
}

pub struct Words {
    pub alarm: String,
    pub normal: String,
    pub alarms_when_closed: bool,
}

pub struct Site {
    pub kind: Kind,
    /// The points in order, and then the 340's own contacts that are alarms.
    pub sources: Vec<Source>,
    pub points: usize,
    /// The sources that the operator keeps forced, so that their true state is always known.
    pub held: Vec<usize>,
    numbers: HashMap<String, usize>,
}

/// Values and entered limits keep to separate bands, so that no alarm is a matter of rounding.
impl Scale {
    pub fn normal_values(&self) -> RangeInclusive<i64> {
        let inset = (self.high - self.low) / 4;
        self.low + inset..=self.high - inset
    }

    pub fn limit_shifts(&self) -> RangeInclusive<u64> {
        0..=self.margin as u64 / 3
    }

    pub fn alarm_excesses(&self) -> RangeInclusive<u64> {
        2 * self.margin as u64 / 3..=self.margin as u64 - 1
    }

    fn read(row: &Row) -> Self {
        let decimals = number(row, "decimals").unwrap_or(0.0) as i32;
        let digits = |column| Some((number(row, column)? * 10f64.powi(decimals)).round() as i64);
        let (min, max) = (digits("min").unwrap(), digits("max").unwrap());
        let (low, high) = (digits("low").unwrap_or(min), digits("high").unwrap_or(max));
        let counts = match cell(row, "sensor") {
            "" | "linear" => 1.0,
            _ => 4.0,
        };
        Self {
            decimals,
            low,
            high,
            margin: ((high - low) / 2).min(max - high).min(low - min),
            error: 1.0 + counts * (max - min) as f64 / 2621.0,
        }
    }
}

impl Source {
    fn read(row: &Row, sensor: Sensor) -> Self {
        Self {
            tag: cell(row, "tag").into(),
            priority: number(row, "priority").map_or(2, |priority| priority as u64),
            delay: number(row, "delay").map_or(0, |seconds| seconds as u64 * SECOND),
            sensor,
        }
    }

    fn read_contact(row: &Row) -> Option<Self> {
        let (alarm, normal) = match cell(row, "alarm") {
            "on" => ("on", "off"),
            "off" => ("off", "on"),
            _ => return None,
        };
        let words = Words {
            alarm: cell(row, alarm).into(),
            normal: cell(row, normal).into(),
            alarms_when_closed: alarm == "on",
        };
        let is_the_340s = cell(row, "address").starts_with('I');
        is_the_340s.then(|| Self::read(row, Sensor::Contact(words)))
    }
}

impl Site {
    pub fn read(folder: &Path, kind: Kind) -> Self {
        let point = |row: &Row| Source::read(row, Sensor::Point(Scale::read(row)));
        let mut sources: Vec<Source> = rows(folder, "points.csv").iter().map(point).collect();
        let points = sources.len();
        let contacts = rows(folder, "contacts.csv");
        sources.extend(contacts.iter().filter_map(Source::read_contact));
        let tags = sources.iter().map(|source| source.tag.clone());
        let mut site = Self {
            kind,
            numbers: tags.zip(0..).collect(),
            sources,
            points,
            held: Vec::new(),
        };
        site.held = site.points_to_hold();
        site.held.extend(points..site.sources.len());
        site
    }

    /// Points with room beyond both limits, from all over the table. Its two ends come first.
    fn points_to_hold(&self) -> Vec<usize> {
        let has_room = |&point: &usize| {
            let scale = self.scale(point);
            scale.margin as f64 > 6.0 * scale.error
        };
        let roomy: Vec<usize> = (0..self.points).filter(has_room).collect();
        let step = roomy.len().div_ceil(MOST_HELD_POINTS);
        let mut held: Vec<usize> = roomy.iter().copied().step_by(step).collect();
        held.pop();
        held.insert(1, roomy[roomy.len() - 1]);
        held
    }

    pub fn held_points(&self) -> &[usize] {
        &self.held[..self.held.partition_point(|&source| source < self.points)]
    }

    /// The few points that get most of the operator's attention, so that deeds collide.
    pub fn favourites(&self) -> &[usize] {
        &self.held[..FAVOURITES]
    }

    pub fn scale(&self, point: usize) -> &Scale {
        match &self.sources[point].sensor {
            Sensor::Point(scale) => scale,
            Sensor::Contact(_) => panic!("{} is not a point", self.tag(point)),
        }
    }

    pub fn tag(&self, source: usize) -> &str {
        &self.sources[source].tag
    }

    pub fn source(&self, tag: &str) -> Option<usize> {
        self.numbers.get(tag).copied()
    }

    pub fn has_pdp14(&self) -> bool {
        self.kind != Kind::Logger
    }

    /// Whether it has set point stations, a divider, the programmer's station and free core.
    pub fn is_reactor(&self) -> bool {
        matches!(self.kind, Kind::Reactor | Kind::ClosedLoop)
    }

    /// The longest that a change may go unread: the scan in progress, the next, and a tick or two.
    pub fn reading_time(&self) -> u64 {
        2 * self.kind.scan() + SECOND
    }

    pub fn struck_labels(&self) -> Vec<String> {
        let mut labels = STRUCK_LABELS.map(String::from).to_vec();
        for &point in self.favourites() {
            labels.extend(STRUCK_CELLS.map(|cell| format!("{}.{cell}", self.tag(point))));
        }
        labels
    }
}

fn rows(folder: &Path, file: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(folder.join(file)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn cell<'a>(row: &'a Row, column: &str) -> &'a str {
    row.get(column).map_or("", String::as_str)
}

fn number(row: &Row, column: &str) -> Option<f64> {
    let text = cell(row, column);
    let parse = || text.parse().expect("a plain number");
    (!text.is_empty()).then(parse)
}
