//! The readings that an attempt's chart shows, and the time that it spends outside its band.

use serde::{Deserialize, Serialize};

use super::judge::LOOK_TIME;
use super::rules::Rules;
use crate::installation::Installation;
use crate::text::parse::SECOND;

pub const SAMPLE_TIME: u64 = 2 * SECOND;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Trends {
    /// For each point of the chart. A bad sensor gives no reading.
    pub readings: Vec<Vec<Option<f32>>>,
    pub time_outside_band: u64,
    /// What release 0.2 saved in place of `readings`.
    #[serde(skip_serializing)]
    trend: Vec<Option<f32>>,
}

impl Trends {
    /// For each of the judge's looks.
    pub fn sample(&mut self, rules: &Rules, installation: &Installation, elapsed: u64) {
        let reading = |point| installation.reading(point);
        self.readings.resize(rules.charted.len(), Vec::new());
        if let Some(first) = self.readings.first_mut() {
            first.append(&mut self.trend);
        }
        for (&point, readings) in rules.charted.iter().zip(&mut self.readings) {
            if elapsed >= readings.len() as u64 * SAMPLE_TIME {
                let value = reading(point) as f32;
                readings.push(value.is_finite().then_some(value));
            }
        }
        if let Some((point, band)) = &rules.band {
            let value = reading(*point);
            if value < *band.start() || value > *band.end() {
                self.time_outside_band += LOOK_TIME;
            }
        }
    }
}
