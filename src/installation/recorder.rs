//! The control room's strip charts. They are wired to the sensors, so they draw whether or not the
//! 340 runs. A calculated point's chart follows its value in core.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::Installation;
use crate::text::parse::{MINUTE, SECOND};

pub const SAMPLE_TIME: u64 = 2 * SECOND;
const LOAD_TIME: u64 = MINUTE;
/// Half an hour.
const MAX_SAMPLES: usize = 900;
/// A large site's charts are shorter, so that all of them together hold no more samples than this.
const MAX_TOTAL: usize = 200_000;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct LoadSample {
    time: u64,
    /// How long the processor had been busy by then.
    busy_time: u64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Recorder {
    charts: Vec<VecDeque<f32>>,
    /// The last minute's.
    loads: VecDeque<LoadSample>,
}

impl Installation {
    pub(super) fn sample_charts(&mut self) {
        if !self.now.is_multiple_of(SAMPLE_TIME) {
            return;
        }
        let sample = |point| {
            let value = self.sound_reading(point).map(|value| value as f32);
            // Every gap is the same NaN, since a sample's bits count in the `HASH`.
            value.filter(|value| value.is_finite()).unwrap_or(f32::NAN)
        };
        let readings: Vec<f32> = (0..self.site.points.len()).map(sample).collect();
        self.recorder
            .sample(&readings, self.now, self.cpu.busy_time());
    }
}

impl Recorder {
    fn sample(&mut self, readings: &[f32], now: u64, busy_time: u64) {
        self.loads.push_back(LoadSample {
            time: now,
            busy_time,
        });
        self.loads
            .retain(|load| now.saturating_sub(load.time) <= LOAD_TIME);
        self.charts.resize_with(readings.len(), VecDeque::new);
        let length = MAX_SAMPLES.min(MAX_TOTAL / self.charts.len().max(1));
        for (chart, &reading) in self.charts.iter_mut().zip(readings) {
            if chart.len() >= length {
                chart.pop_front();
            }
            chart.push_back(reading);
        }
    }

    /// The share of the last minute for which the processor was busy.
    pub fn recent_load(&self) -> Option<f64> {
        let first = self.loads.front()?;
        let last = self.loads.back()?;
        if first.time >= last.time {
            return None;
        }
        let busy = last.busy_time.saturating_sub(first.busy_time);
        let share = busy as f64 / (last.time - first.time) as f64;
        Some(share.min(1.0))
    }

    /// When the samples that the charts still hold were taken, oldest first.
    pub fn times(&self) -> Vec<u64> {
        let count = self.charts.first().map_or(0, VecDeque::len);
        let last = self.loads.back().map_or(0, |load| load.time);
        let ages = (0..count as u64).rev();
        ages.map(|age| last.saturating_sub(age * SAMPLE_TIME))
            .collect()
    }

    /// The sample that came `age` before a point's latest.
    pub fn earlier(&self, point: usize, age: usize) -> Option<f32> {
        self.charts.get(point)?.iter().nth_back(age).copied()
    }

    /// Up to `count` of a point's latest samples, oldest first. Those of a bad sensor are NaN.
    pub fn latest(&self, point: usize, count: usize) -> Vec<f64> {
        let Some(chart) = self.charts.get(point) else {
            return Vec::new();
        };
        let first = chart.len().saturating_sub(count);
        chart.range(first..).map(|&sample| sample.into()).collect()
    }
}
