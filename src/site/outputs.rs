//! The analog outputs of `site.toml`: set point stations and resistance dividers.

use serde::Deserialize;
use toml::Spanned;

use super::Site;
use super::checker::{Checker, Text};
use super::mistake::Mistake;
use super::words::caption;
use crate::subsystems::analog_out::MAX_ANALOG_OUTPUTS;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenStation {
    tag: Text,
    #[serde(default)]
    name: String,
    signal: Text,
    feedback: Text,
    stops: Option<Spanned<(f64, f64)>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenDivider {
    tag: Text,
    #[serde(default)]
    name: String,
    #[serde(default)]
    unit: String,
    signal: Text,
    range: Spanned<(f64, f64)>,
}

/// A set point station. Its dial has the range and the unit of its feedback point.
pub struct StationSetting {
    pub tag: String,
    pub name: String,
    pub signal: usize,
    pub feedback: usize,
    pub stops: (f64, f64),
}

/// A resistance divider. Its range runs from the output at 4 mA to that at 20 mA.
pub struct Divider {
    pub tag: String,
    pub name: String,
    pub unit: String,
    pub signal: usize,
    pub range: (f64, f64),
}

impl WrittenStation {
    pub fn checked(&self, site: &Site, checker: &mut Checker<'_>) -> Option<StationSetting> {
        let tag = checker.check(&self.tag, |text| new_output_tag(text, site));
        let signal = checker.check(&self.signal, |name| site.signals.drivable(name));
        let feedback = checker.check(&self.feedback, |tag| site.sensed_point(tag))?;
        let range = site.points[feedback].range;
        let stops = match &self.stops {
            Some(stops) => checker.check(stops, |&stops| stops_within(stops, range))?,
            None => range,
        };
        Some(StationSetting {
            tag: tag?,
            name: caption(&self.name),
            signal: signal?,
            feedback,
            stops,
        })
    }
}

impl WrittenDivider {
    pub fn checked(&self, site: &Site, checker: &mut Checker<'_>) -> Option<Divider> {
        let tag = checker.check(&self.tag, |text| new_output_tag(text, site));
        let signal = checker.check(&self.signal, |name| site.signals.drivable(name));
        let range = checker.check(&self.range, divider_range)?;
        Some(Divider {
            tag: tag?,
            name: caption(&self.name),
            unit: caption(&self.unit),
            signal: signal?,
            range,
        })
    }
}

fn stops_within((low, high): (f64, f64), (min, max): (f64, f64)) -> Result<(f64, f64), Mistake> {
    if min <= low && low < high && high <= max {
        Ok((low, high))
    } else {
        Err(Mistake::StopsOutOfRange { min, max })
    }
}

fn divider_range(&(low, high): &(f64, f64)) -> Result<(f64, f64), Mistake> {
    if low < high && (high - low).is_finite() {
        Ok((low, high))
    } else {
        Err(Mistake::DividerRange)
    }
}

fn new_output_tag(text: &str, site: &Site) -> Result<String, Mistake> {
    let tag = site.new_tag(text)?;
    if let Some(signal) = site.signals.find(&tag)
        && !site.signals.belongs_to_model(signal)
    {
        return Err(Mistake::TagIsSignal);
    }
    if site.stations.len().max(site.dividers.len()) >= MAX_ANALOG_OUTPUTS {
        return Err(Mistake::TooManyOutputs(MAX_ANALOG_OUTPUTS));
    }
    Ok(tag)
}
