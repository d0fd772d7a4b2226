//! The analog points, one to a row.

use super::table::{Row, choice, rows};
use super::{caption, signal_named, tag, typable};
use crate::lang::Diagnostic;
use crate::plant::{Model, Sensor};
use crate::station::parse;
use crate::subsystems::analog_in::{GAINS, MAX_COUNT, MAX_POINTS, millivolts_per_count};

const COLUMNS: [&str; 14] = [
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
];
/// The largest value, counted in its last typed digit, that the standard program's arithmetic can carry.
const MAX_DIGITS: f64 = 200_000.0;

/// Which legend the data display gives a point.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quantity {
    Temperature,
    Pressure,
    Flow,
    Other,
}

pub struct Point {
    pub tag: String,
    pub name: String,
    pub unit: String,
    pub quantity: Quantity,
    pub signal: usize,
    pub sensor: Sensor,
    pub range: (f64, f64),
    pub decimals: usize,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub deadband: f64,
    pub noise: f64,
    /// The selection word's integration code.
    pub integration: usize,
}

impl Point {
    /// Which of the amplifier's gains is the highest that holds the point's range.
    pub fn gain_code(&self) -> usize {
        let size = |value| self.sensor.millivolts(value, self.range).abs();
        let largest = size(self.range.0).max(size(self.range.1));
        GAINS.iter().rposition(|&gain| largest < millivolts_per_count(gain) * f64::from(MAX_COUNT)).unwrap_or(0)
    }

    /// How many of the last typed digit make one unit.
    pub fn scale(&self) -> f64 {
        10f64.powi(self.decimals as i32)
    }

    /// A value as the writers would type it, without its unit.
    pub fn format(&self, value: f64) -> String {
        // Adding zero turns a negative zero positive.
        format!("{:.*}", self.decimals, (value * self.scale()).round() / self.scale() + 0.0)
    }
}

pub fn read(file: (&str, &str), model: Model, has_integrator: bool, errors: &mut Vec<Diagnostic>) -> Vec<Point> {
    rows(file, &COLUMNS, errors, |row, earlier: &[Point]| {
        let point = point(row, model)?;
        if earlier.iter().any(|other| other.tag == point.tag) {
            return Err(row.error("tag", "an earlier point has this tag"));
        } else if point.integration > 0 && !has_integrator {
            return Err(row.error("integrate", "this needs integrator = true under [computer] in site.toml"));
        } else if earlier.len() >= MAX_POINTS {
            return Err(row.error("tag", format!("the 340 scans at most {MAX_POINTS} points")));
        }
        Ok(point)
    })
}

fn point(row: &Row<'_>, model: Model) -> Result<Point, Diagnostic> {
    let quantities = [
        ("temperature", Quantity::Temperature),
        ("pressure", Quantity::Pressure),
        ("flow", Quantity::Flow),
        ("other", Quantity::Other),
    ];
    let decimals = row
        .optional("decimals", |text| choice(text.trim_end_matches(".0"), &[("0", 0), ("1", 1), ("2", 2), ("3", 3)]))?
        .unwrap_or(0);
    let largest = MAX_DIGITS / 10f64.powi(decimals as i32);
    let value = |text: &str| match parse::number(text)? {
        value if value.abs() <= largest => Ok(value),
        _ => Err(format!("with {decimals} decimals a value lies within {largest} of zero")),
    };
    let size = |text: &str| {
        value(text).and_then(|size| if size >= 0.0 { Ok(size) } else { Err("this cannot be negative".into()) })
    };
    let point = Point {
        tag: row.required("tag", tag)?,
        name: caption(row.cell("name")),
        unit: row.optional("unit", |text| typable(text, 12))?.unwrap_or_default(),
        quantity: row.optional("quantity", |text| choice(text, &quantities))?.unwrap_or(Quantity::Other),
        signal: row.required("signal", |name| signal_named(model, name))?,
        sensor: row
            .optional("sensor", |text| choice(text, &[("linear", Sensor::Linear), ("J", Sensor::TypeJ)]))?
            .unwrap_or(Sensor::Linear),
        range: (row.required("min", value)?, row.required("max", value)?),
        decimals,
        low: row.optional("low", value)?,
        high: row.optional("high", value)?,
        deadband: row.optional("deadband", size)?.unwrap_or(0.0),
        noise: row.optional("noise", size)?.unwrap_or(0.0),
        integration: row
            .optional("integrate", |text| choice(text.trim_end_matches(".0"), &[("1", 0), ("16", 1), ("256", 2)]))?
            .unwrap_or(0),
    };
    if point.range.0 >= point.range.1 {
        return Err(row.error("max", "this must be above min"));
    } else if !point.sensor.is_linear() && decimals > 2 {
        return Err(row.error("decimals", "a thermocouple has at most 2"));
    } else if point.low.zip(point.high).is_some_and(|(low, high)| low + point.deadband >= high) {
        return Err(row.error("high", "this must be above low by more than the deadband"));
    }
    Ok(point)
}
