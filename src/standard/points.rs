//! The points as 340 source: the scan's tables, their records, and the kinds and curves that those
//! share.

use std::collections::HashMap;

use super::alarms::rank_bits;
use super::conversion::{self, FINE, NO_LIMIT, Scale, digits};
use super::layout::{Bank, Layout};
use super::source::{Source, label, labelled, octal_word, word};
use crate::plant::Sensor;
use crate::site::{Fast, Point, Quantity, Site};

/// As much of a deadband as a record's half word holds. The rest is in the point's kind.
const HALF_WORD: i64 = 0o37777;
/// In a selection word: the point starts a fast scan.
const STARTS_FAST: usize = 1 << 11;

/// Pieces of source that points share, numbered in the order in which they were first met.
#[derive(Default)]
struct Shared {
    texts: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Shared {
    fn number_of(&mut self, key: String, text: impl FnOnce() -> String) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.texts.push(text());
            self.texts.len() - 1
        })
    }
}

pub struct Points<'a> {
    points: &'a [Point],
    /// The number of each point's kind.
    kind_of: Vec<usize>,
    kinds: Shared,
    curves: Shared,
}

/// With the space that parts it from the value.
pub fn typed_unit(unit: &str) -> String {
    format!(" {unit}").trim_end().into()
}

/// A kind's first two words: the routine that converts, and its curve if it has one.
fn law(point: &Point, curves: &mut Shared) -> String {
    match point.sensor {
        _ if point.is_calculated() => "CALCULATED_LAW, 0".into(),
        Sensor::Linear => "LINEAR_LAW, 0".into(),
        Sensor::SquareRoot => "ROOT_LAW, 0".into(),
        Sensor::Thermometer(..) => {
            let cold_end = conversion::cold_end(point);
            let key = (point.sensor, point.gain_code(), point.decimals, cold_end);
            let number = curves.number_of(format!("{key:?}"), || conversion::curve(point));
            format!("CURVE_LAW, CURVE_{number}")
        }
    }
}

/// The source of a point's kind, whose cells `record.s340` names.
fn kind(point: &Point, curves: &mut Shared, layout: Layout) -> String {
    let law = law(point, curves);
    let least = conversion::least_credible_count(point);
    let deadband = digits(point, point.deadband) & !HALF_WORD;
    let format = point.decimals << 12 | (point.decimals + 1) << 6 | 5;
    let whole_unit = FINE * point.scale();
    let legend = match point.quantity {
        Quantity::Temperature => "TEMPERATURE",
        Quantity::Pressure => "PRESSURE",
        Quantity::Flow => "FLOW",
        Quantity::Other => "INSTRUMENT",
    };
    let mut text =
        format!("WORD {law}, {least}., {deadband}., {format:o}, {whole_unit}., {legend}");
    if layout.has_texts_in_core() {
        text += &format!(", .unit\n.unit:  TEXT \"{}\"", typed_unit(&point.unit));
    }
    text
}

/// What the fast scan gives the converter: the input and its gain.
fn fast_selection(input: usize, point: &Point) -> usize {
    point.gain_code() << 12 | input
}

/// What the ordinary scan gives it.
fn selection(input: usize, point: &Point) -> usize {
    let mut selection =
        rank_bits(point.alarm) | point.integration << 14 | fast_selection(input, point);
    if point.fast == Fast::Starts {
        selection |= STARTS_FAST;
    }
    selection
}

impl<'a> Points<'a> {
    pub fn new(site: &'a Site, layout: Layout) -> Self {
        let mut kinds = Shared::default();
        let mut curves = Shared::default();
        let mut kind_of = Vec::new();
        for point in &site.points {
            let text = kind(point, &mut curves, layout);
            kind_of.push(kinds.number_of(text.clone(), || text));
        }
        Self {
            points: &site.points,
            kind_of,
            kinds,
            curves,
        }
    }

    /// Each point, with the number of its analog input.
    fn inputs(&self) -> impl Iterator<Item = (usize, &Point)> {
        self.points.iter().enumerate()
    }

    pub fn write_selections(&self, source: &mut Source) {
        let selections = self
            .inputs()
            .map(|(input, point)| labelled(&point.tag, "SELECT", selection(input, point) as i64));
        source.table("P_SELECT", selections);

        let fast: Vec<usize> = self
            .inputs()
            .filter(|(_, point)| point.fast != Fast::No)
            .map(|(input, point)| fast_selection(input, point))
            .collect();
        source.table("F_SELECT", fast.iter().map(octal_word));
        source.table("F_RAW", fast.iter().map(|_| word(0)));
        source.constant("FAST_POINTS", fast.len());
    }

    pub fn write_readings(&self, source: &mut Source, layout: Layout) {
        let raw_cell = |point: &Point| labelled(&point.tag, "RAW", 0);
        source.table("P_RAW", self.points.iter().map(raw_cell));

        let windowed = match layout {
            Layout::Far => &[],
            _ => self.points,
        };
        let window_cell = |point: &Point| format!("{}: HALVES 0, 1", label(&point.tag, "WINDOW"));
        source.line("; An empty window makes the first scan report every point.");
        source.table("P_WINDOW", windowed.iter().map(window_cell));
    }

    pub fn write_records(&self, source: &mut Source, bank: &Bank) {
        for entry in bank.entries.clone().rev() {
            let number = self.points.len() - entry;
            write_record(source, &self.points[number], self.kind_of[number]);
        }
    }

    pub fn write_kinds(&self, source: &mut Source) {
        source.line(format!("LIVE_ZERO = {}.", conversion::live_zero_fraction()));
        for (number, kind) in self.kinds.texts.iter().enumerate() {
            source.line(format!("KIND_{number}: {kind}"));
        }
        for (number, curve) in self.curves.texts.iter().enumerate() {
            source.line(format!("CURVE_{number}:\n{curve}"));
        }
    }
}

/// The ten words that `record.s340` names.
fn write_record(source: &mut Source, point: &Point, kind: usize) {
    let high = point.high.map_or(NO_LIMIT, |limit| digits(point, limit));
    let low = point.low.map_or(-NO_LIMIT, |limit| digits(point, limit));
    for field in ["STATE", "WHEN", "VALUE"] {
        source.line(labelled(&point.tag, field, 0));
    }
    source.line(labelled(&point.tag, "HIGH", high));
    source.line(labelled(&point.tag, "LOW", low));

    if point.is_calculated() {
        source.line(word(0));
        source.line(format!("{}: WORD HAS_NO_VALUE", label(&point.tag, "UNSET")));
    } else {
        let Scale { zero, slope } = Scale::of(point);
        source.line(word(format!("{zero}., {slope}.")));
    }
    let deadband = digits(point, point.deadband) & HALF_WORD;
    source.line(word(format!("{deadband}.<<14.|-KIND_{kind}&37777, 0, 0")));
}
