//! The figures with which the 340's `CONVERT` turns a point's count into its value.

use super::source::word;
use crate::plant::Sensor;
use crate::site::Point;
use crate::subsystems::analog_in::{GAINS, MAX_COUNT, millivolts_per_count};

/// The limit of a point that has none.
pub const NO_LIMIT: i64 = 1 << 26;
/// Scales and curves are in 64ths of the last typed digit.
pub const FINE: f64 = 64.0;
/// `CONVERT` takes a count as a fraction of this.
const COUNT_RANGE: f64 = 8192.0;
/// The counts to each straight piece of a curve.
const PIECE: i32 = 128;
/// Degrees C. There are few, so that points can share their curves.
const COLD_ENDS: [f64; 4] = [-50.0, -100.0, -150.0, -200.0];

fn millivolts_in_count(point: &Point) -> f64 {
    millivolts_per_count(GAINS[point.gain_code()])
}

/// A value in units of its point's last typed digit.
pub fn digits(point: &Point, value: f64) -> i64 {
    (value * point.scale()).round() as i64
}

/// The value at a count, as `CONVERT` gives it.
fn fine_value(point: &Point, count: f64) -> i64 {
    let millivolts = count * millivolts_in_count(point);
    let value = point.sensor.value(millivolts, point.range);
    digits(point, value * FINE).clamp(1 - NO_LIMIT, NO_LIMIT - 1)
}

/// The count of a transmitter at the foot of its range.
fn live_zero() -> f64 {
    Sensor::Linear.millivolts(0.0, (0.0, 1.0)) / millivolts_per_count(GAINS[0])
}

/// `LIVE_ZERO`: that count, as a fraction in a word.
pub fn live_zero_fraction() -> f64 {
    (live_zero() / COUNT_RANGE * f64::from(1 << 27)).round()
}

/// The count below which a point's sensor is broken.
pub fn least_credible_count(point: &Point) -> f64 {
    if point.is_calculated() {
        return -COUNT_RANGE;
    }
    let count = point.sensor.least_credible() / millivolts_in_count(point);
    // At a high gain, a broken sensor can do no more than take the converter to its end.
    count.round().max(f64::from(1 - MAX_COUNT))
}

/// `P_ZERO` and `P_SLOPE`.
pub struct Scale {
    pub zero: i64,
    pub slope: i64,
}

impl Scale {
    pub fn of(point: &Point) -> Self {
        let first_count = match point.sensor {
            Sensor::Linear => 0.0,
            Sensor::SquareRoot => live_zero(),
            // It has a curve instead.
            Sensor::Thermometer(..) => return Self { zero: 0, slope: 0 },
        };
        let zero = fine_value(point, first_count);
        let slope = fine_value(point, first_count + COUNT_RANGE) - zero;
        Self { zero, slope }
    }
}

/// For a curve on the widest range, the count below which its point need not read, if that is below
/// zero.
///
/// A piece is then so long that it runs off the thermocouple's cold end, and has to be fitted to
/// the part in use.
pub fn cold_end(point: &Point) -> Option<i32> {
    let Sensor::Thermometer(element, _) = point.sensor else {
        return None;
    };
    let (least_value, _) = point.range;
    let foot = point.sensor.millivolts(least_value, point.range);
    let ends = COLD_ENDS.map(|celsius| element.millivolts(celsius));
    let end = ends.into_iter().find(|&end| end <= foot)?;
    let count = (end / millivolts_in_count(point)).floor() as i32;
    (point.gain_code() == 0 && foot < 0.0).then_some(count)
}

/// The value at the count that starts a piece.
fn knot(point: &Point, count: i32, cold_end: Option<i32>) -> i64 {
    let value_at = |count: i32| fine_value(point, count.into());
    let next = count + PIECE;
    match cold_end {
        Some(end) if count < end && end < next => {
            let fall = value_at(end) - value_at(next);
            value_at(next) + fall * i64::from(PIECE) / i64::from(next - end)
        }
        _ => value_at(count),
    }
}

/// A thermometer's curve over the converter's whole range, as 340 source.
pub fn curve(point: &Point) -> String {
    let cold_end = cold_end(point);
    let knots: Vec<_> = (-4096..=4096)
        .step_by(PIECE as usize)
        .map(|count| format!("{}.", knot(point, count, cold_end)))
        .collect();
    let rows: Vec<_> = knots.chunks(8).map(|row| word(row.join(", "))).collect();
    rows.join("\n")
}
