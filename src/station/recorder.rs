//! The control room's strip charts. They are wired to the sensors, so they draw whether or not the 340 runs.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::Site;
use super::field::Field;

pub const SAMPLE_TIME: u64 = 2_000_000;
const LOAD_TIME: u64 = 60_000_000;
/// Half an hour.
const MAX_SAMPLES: usize = 900;
/// A large site's charts are shorter, so that all of them together hold no more samples than this.
const MAX_TOTAL: usize = 200_000;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Recorder {
    charts: Vec<VecDeque<f32>>,
    /// The processor's busy time at each of the last minute's samples.
    busy: VecDeque<(u64, u64)>,
}

impl Recorder {
    pub(super) fn sample(&mut self, site: &Site, field: &Field, now: u64, busy_time: u64) {
        if !now.is_multiple_of(SAMPLE_TIME) {
            return;
        }
        self.busy.push_back((now, busy_time));
        self.busy.retain(|&(time, _)| now.saturating_sub(time) <= LOAD_TIME);
        self.charts.resize_with(site.points.len(), VecDeque::new);
        let length = MAX_SAMPLES.min(MAX_TOTAL / self.charts.len().max(1));
        for (point, chart) in self.charts.iter_mut().enumerate() {
            if chart.len() >= length {
                chart.pop_front();
            }
            // An open circuit lets the pen fall to the foot of its scale.
            let value =
                if field.is_open(site, point) { site.points[point].range.0 } else { field.reading(site, point) };
            chart.push_back(value as f32);
        }
    }

    /// The share of the last minute for which the processor was busy.
    pub fn recent_load(&self) -> Option<f64> {
        let (first, last) = self.busy.front().zip(self.busy.back()).filter(|(first, last)| first.0 < last.0)?;
        Some((last.1.saturating_sub(first.1) as f64 / (last.0 - first.0) as f64).min(1.0))
    }

    /// Up to `count` of a point's latest samples, oldest first.
    pub fn latest(&self, point: usize, count: usize) -> Vec<f64> {
        let samples = self.charts.get(point).map(|chart| chart.iter().skip(chart.len().saturating_sub(count)));
        samples.into_iter().flatten().map(|&sample| sample.into()).collect()
    }
}
