//! The analog points, one to a row.

use std::collections::HashSet;

use strum::{IntoStaticStr, VariantArray};

use super::alarm::{AlarmSetting, Priority};
use super::checker::{Checker, File};
use super::mistake::Mistake;
use super::table::{Row, Table};
use super::words::{MAX_UNIT_LENGTH, caption, tag, typable};
use crate::plant::{Degrees, Element, Sensor, Signals};
use crate::subsystems::analog_in::{
    AnalogOptions, GAINS, MAX_COUNT, MAX_POINTS, millivolts_per_count,
};
use crate::text::parse::{choice, keyword};

const COLUMNS: [&str; 17] = [
    "tag",
    "name",
    "unit",
    "quantity",
    "signal",
    "sensor",
    "min",
    "max",
    "decimals",
    "low",
    "high",
    "deadband",
    "noise",
    "integrate",
    "fast",
    "priority",
    "delay",
];
/// In the column `sensor`.
const CALCULATED: &str = "calculated";
const MAX_FAST_POINTS: usize = 64;
const DECIMALS: [u32; 7] = [0, 1, 2, 3, 4, 5, 6];
const MAX_THERMOMETER_DECIMALS: usize = 2;
/// What the column `integrate` may say, in the order of the selection word's codes.
const INTEGRATIONS: [u32; 3] = [1, 16, 256];
/// The largest value, counted in its last typed digit, that the standard program's arithmetic can
/// carry.
pub const MAX_DIGITS: f64 = 200_000.0;

/// Which legend the data display gives a point.
#[derive(Clone, Copy, PartialEq, Eq, Debug, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Quantity {
    Temperature,
    Pressure,
    Flow,
    Other,
}

/// A point's part in the fast scan.
#[derive(Clone, Copy, PartialEq, Eq, Debug, IntoStaticStr, VariantArray)]
pub enum Fast {
    #[strum(serialize = "no")]
    No,
    #[strum(serialize = "yes")]
    Scanned,
    /// Scanned, and its alarm starts the fast scan.
    #[strum(serialize = "start")]
    Starts,
}

#[derive(Clone)]
pub struct Point {
    pub tag: String,
    pub name: String,
    pub unit: String,
    pub quantity: Quantity,
    /// A calculated point has none.
    pub signal: Option<usize>,
    pub sensor: Sensor,
    pub range: (f64, f64),
    pub decimals: usize,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub deadband: f64,
    pub noise: f64,
    /// The selection word's integration code.
    pub integration: usize,
    pub fast: Fast,
    pub alarm: AlarmSetting,
}

impl Point {
    /// Whether its value comes from a 340 program, and not from a sensor.
    pub fn is_calculated(&self) -> bool {
        self.signal.is_none()
    }

    /// Which of the amplifier's gains is the highest that holds the point's range.
    pub fn gain_code(&self) -> usize {
        let (min, max) = self.range;
        let size = |value| self.sensor.millivolts(value, self.range).abs();
        let largest = size(min).max(size(max));
        let holds_range = |&gain| largest < millivolts_per_count(gain) * f64::from(MAX_COUNT);
        GAINS.iter().rposition(holds_range).unwrap_or(0)
    }

    /// How many of the last typed digit make one unit.
    pub fn scale(&self) -> f64 {
        10f64.powi(self.decimals as i32)
    }

    /// A value as the writers would type it, without its unit.
    pub fn format(&self, value: f64) -> String {
        let rounded = (value * self.scale()).round() / self.scale();
        // Adding zero turns a negative zero positive.
        format!("{:.*}", self.decimals, rounded + 0.0)
    }
}

/// A row in error still gives a point, so that what refers to it is not refused too.
pub fn read(
    file: &File,
    signals: &Signals,
    options: AnalogOptions,
    checker: &mut Checker<'_>,
) -> Vec<Point> {
    let table = Table::with_columns(file, &COLUMNS);
    let mut points = Vec::new();
    let mut tags = HashSet::new();
    let mut fast_points = 0;
    for row in table.rows() {
        let point = point(&row, signals);
        check_thermometer(&row, &point);
        check_order(&row, &point);
        check_limits(&row, &point);
        check_alarm_setting(&row, &point);
        if !point.tag.is_empty() && !tags.insert(point.tag.clone()) {
            row.refuse("tag", "an earlier point has this tag");
        }
        if point.integration > 0 && !options.integrator {
            row.refuse("integrate", needs_option("integrator"));
        }
        if point.fast != Fast::No {
            fast_points += 1;
            if point.is_calculated() {
                row.refuse(
                    "fast",
                    "the fast scan reads sensors, and this point has none",
                );
            } else if !options.high_speed {
                row.refuse("fast", needs_option("high_speed_multiplexer"));
            } else if fast_points > MAX_FAST_POINTS {
                let why = format!("the fast scan has at most {MAX_FAST_POINTS} points");
                row.refuse("fast", why);
            }
        }
        if points.len() == MAX_POINTS {
            row.refuse("tag", format!("the 340 scans at most {MAX_POINTS} points"));
            break;
        }
        points.push(point);
    }
    table.report_to(checker);
    points
}

fn needs_option(key: &str) -> String {
    format!("this needs {key} = true under [computer] in site.toml")
}

/// The cells are read, and so their mistakes reported, in the order written here.
fn point(row: &Row<'_>, signals: &Signals) -> Point {
    let decimals = row.optional("decimals", |text| row.index_among(text, &DECIMALS));
    let decimals = decimals.unwrap_or(0);
    let largest = MAX_DIGITS / 10f64.powi(decimals as i32);
    let value = |text: &str| {
        let value = row.number(text)?;
        if value.abs() > largest {
            return Err(Mistake::TooManyDigits { decimals, largest });
        }
        Ok(value)
    };
    let size = |text: &str| value(text).and_then(not_negative);

    let unit = row.optional("unit", unit).unwrap_or_default();
    let tag = row.required("tag", tag);
    let quantity = row.optional("quantity", keyword);
    let signal = signal(row, signals);
    let sensor = row.optional("sensor", |text| sensor(text, &unit));
    let min = row.required("min", value);
    let max = row.required("max", value);
    let low = row.optional("low", value);
    let high = row.optional("high", value);
    let deadband = row.optional("deadband", size);
    let noise = row.optional("noise", size);
    let integration = row.optional("integrate", |text| row.index_among(text, &INTEGRATIONS));
    let fast = row.optional("fast", keyword);
    Point {
        tag: tag.unwrap_or_default(),
        name: caption(row.cell("name")),
        unit,
        quantity: quantity.unwrap_or(Quantity::Other),
        signal,
        sensor: sensor.unwrap_or(Sensor::Linear),
        range: (min.unwrap_or(-largest), max.unwrap_or(largest)),
        decimals,
        low,
        high,
        deadband: deadband.unwrap_or(0.0),
        noise: noise.unwrap_or(0.0),
        integration: integration.unwrap_or(0),
        fast: fast.unwrap_or(Fast::No),
        alarm: AlarmSetting::read(row, Priority::Medium),
    }
}

fn signal(row: &Row<'_>, signals: &Signals) -> Option<usize> {
    if !row.cell("sensor").eq_ignore_ascii_case(CALCULATED) {
        let signal = row.required("signal", |name| signals.named(name));
        return Some(signal.unwrap_or_default());
    }
    if !row.cell("signal").is_empty() {
        row.refuse(
            "signal",
            "a calculated point has no signal; leave this empty",
        );
    }
    None
}

fn not_negative(value: f64) -> Result<f64, Mistake> {
    if value < 0.0 {
        return Err(Mistake::Negative);
    }
    Ok(value)
}

fn unit(text: &str) -> Result<String, Mistake> {
    // The writers have no degree sign.
    typable(&text.replace('°', ""), MAX_UNIT_LENGTH)
}

fn sensor(text: &str, unit: &str) -> Result<Sensor, Mistake> {
    let thermometer = |element| Sensor::Thermometer(element, Degrees::of_unit(unit));
    let sensors = [
        ("linear", Sensor::Linear),
        ("sqrt", Sensor::SquareRoot),
        ("J", thermometer(Element::TypeJ)),
        ("K", thermometer(Element::TypeK)),
        ("T", thermometer(Element::TypeT)),
        ("RTD", thermometer(Element::Platinum)),
        (CALCULATED, Sensor::Linear),
    ];
    choice(text, &sensors).map_err(Mistake::other)
}

fn check_thermometer(row: &Row<'_>, point: &Point) {
    let Sensor::Thermometer(element, degrees) = point.sensor else {
        return;
    };
    let (coldest, hottest) = element.span();
    let least = degrees.of_celsius(coldest).round();
    let most = degrees.of_celsius(hottest).round();
    let (min, max) = point.range;
    // Sites of the first release could give type J any range.
    if row.is_valid() && element != Element::TypeJ && (min < least || max > most) {
        let why = format!(
            "this reads from {least} to {most} degrees {degrees:?}, and the range goes beyond"
        );
        row.refuse("sensor", why);
    }
    if point.decimals > MAX_THERMOMETER_DECIMALS {
        let why = format!(
            "a thermocouple or a resistance thermometer has at most {MAX_THERMOMETER_DECIMALS}"
        );
        row.refuse("decimals", why);
    }
}

fn check_order(row: &Row<'_>, point: &Point) {
    let (min, max) = point.range;
    if min >= max {
        row.refuse("max", "this must be above min");
    }
    if let Some(low) = point.low
        && let Some(high) = point.high
        && low + point.deadband >= high
    {
        row.refuse("high", "this must be above low by more than the deadband");
    }
}

fn check_limits(row: &Row<'_>, point: &Point) {
    let (min, max) = point.range;
    // Such a range has its own error.
    if min >= max {
        return;
    }
    for (column, limit) in [("low", point.low), ("high", point.high)] {
        if limit.is_some_and(|limit| limit < min || limit > max) {
            let why = format!("this limit is outside the point's range, {min} to {max}");
            row.note_flaw(column, why);
        }
    }
}

fn check_alarm_setting(row: &Row<'_>, point: &Point) {
    if point.low.is_some() || point.high.is_some() {
        return;
    }
    if point.alarm.priority != Priority::Medium {
        let why = "this point has no limits, so this ranks only its BAD SENSOR";
        row.remark("priority", why);
    }
    if point.alarm.delay > 0 {
        row.remark(
            "delay",
            "this point has no limits, so it has no alarm to delay",
        );
    }
}
