//! The analog scan: relay multiplexer, amplifier and converter (System Manual, section IX).
//!
//! Table words (chosen). Selection: input in bits 11-1, gain in bits 14-13. Compare: high limit in the upper half
//! and low in the lower, each signed. Store: the signed count.

use serde::{Deserialize, Serialize};

use super::NEVER;
use super::interrupts::Line;
use super::master_io::{Access, OUT_OF_LIMITS_VALUE, ScanMode, code};
use crate::cpu340::Word;

pub const MAX_POINTS: usize = 2048;
/// A hundred points a second.
pub const POINT_TIME: u64 = 10_000;
pub const GAINS: [u32; 4] = [50, 200, 500, 1000];
/// Twelve bits and sign.
pub const MAX_COUNT: i32 = 4095;
/// Every gain brings its range to ten volts.
const FULL_SCALE_MILLIVOLTS: f64 = 10_000.0;

pub fn millivolts_per_count(gain: u32) -> f64 {
    FULL_SCALE_MILLIVOLTS / f64::from(gain) / f64::from(MAX_COUNT + 1)
}

pub fn convert(millivolts: f64, gain: u32) -> i32 {
    ((millivolts / millivolts_per_count(gain)).round() as i32).clamp(-MAX_COUNT, MAX_COUNT)
}

#[derive(Clone, Serialize, Deserialize)]
pub struct AnalogInputs {
    mode: ScanMode,
    pub(super) due: u64,
}

impl Default for AnalogInputs {
    fn default() -> Self {
        Self { mode: ScanMode::default(), due: NEVER }
    }
}

impl AnalogInputs {
    pub fn is_busy(&self) -> bool {
        self.due != NEVER
    }

    pub(super) fn enable(&mut self, device: u8, now: u64) {
        self.mode = ScanMode::from_offset(device - code::ANALOG_SELECT);
        self.due = now + POINT_TIME;
    }

    /// An alarm leaves the control words just past its point, so another `ENA` carries on from there.
    pub(super) fn convert(&mut self, access: &mut Access<'_>, millivolts: impl Fn(usize) -> f64) {
        self.due = NEVER;
        if let Some(address) = access.count_off(code::ANALOG_SELECT) {
            let selection = access.read(address);
            let gain = GAINS[selection.field(14, 13) as usize];
            let count = convert(millivolts(selection.field(11, 1) as usize), gain);
            let value = Word::wrapping(count.into());
            if self.mode != ScanMode::Compare {
                let address = access.follow(code::ANALOG_STORE);
                access.write(address, value);
            }
            if self.mode != ScanMode::Store {
                let address = access.follow(code::ANALOG_COMPARE);
                let limits = access.read(address);
                if count > limits.upper().signed() || count < limits.lower().signed() {
                    access.write_dedicated(OUT_OF_LIMITS_VALUE, value);
                    return access.raise(Line::OutOfLimits);
                }
            }
        }
        if access.is_exhausted(code::ANALOG_SELECT) {
            access.finish(code::ANALOG_SELECT + self.mode as u8);
        } else {
            self.due = access.now + POINT_TIME;
        }
    }
}
