//! Readings that follow the plant and do not act on it, except through the controls.

use super::Plant;
use super::Signal::*;
use crate::plant::dynamics::{Dynamics, when};

/// The chambers read 8.6 MW in the snapshot. Their error is taken to grow slowly with the power.
const CHAMBER_ERROR_PER_MW: f64 = (8.6 / 7.5 - 1.0) / 7.5;
const CHAMBER_SECONDS: f64 = 1800.0;
const COUNTING_SECONDS: f64 = 5.0;
const SAFETY_SECONDS: f64 = 0.5;
/// Seconds at the end of the period meter's scale, where it rests.
const LONGEST_PERIOD: f64 = 300.0;
const MOTOR_SECONDS: f64 = 600.0;
// Degrees F: the idle motor, and then what running or failing adds.
const IDLE_MOTOR: f64 = 90.0;
const MOTOR_RISE: f64 = 27.0;
const BEARING_1_RISE: f64 = 19.0;
const BEARING_3_RISE: f64 = 26.0;
const FAILING_BEARING_RISE: f64 = 120.0;

impl Plant<'_> {
    pub(super) fn step_instruments(&mut self, power_before: f64) {
        let rate = libm::log(self[Power] / power_before) / self.seconds();
        self.lag(CountingRate, rate, COUNTING_SECONDS);
        self.lag(SafetyRate, rate, SAFETY_SECONDS);
        let is_on_scale = self[CountingRate].abs() * LONGEST_PERIOD > 1.0;
        self[Period] = if is_on_scale {
            1.0 / self[CountingRate]
        } else {
            -LONGEST_PERIOD
        };
        self[Decades] = libm::log10(1e6 * self[Power]);
        let gain = 1.0 + CHAMBER_ERROR_PER_MW * self[Power];
        self.lag(ChamberGain, gain, CHAMBER_SECONDS);

        self[FuelLevel] = self.bowl_level();
        self.measure_air();
        let motor = IDLE_MOTOR + when(self.is_on(FuelPumpPower), MOTOR_RISE);
        self.lag(FuelPumpMotor, motor, MOTOR_SECONDS);
        let rise_1 = BEARING_1_RISE * self[Blower1Speed];
        let failing = when(self.is_on(BearingFails), FAILING_BEARING_RISE);
        let rise_3 = (BEARING_3_RISE + failing) * self[Blower3Speed];
        self.lag(Blower1Bearing, self[AirInlet] + rise_1, MOTOR_SECONDS);
        self.lag(Blower3Bearing, self[AirInlet] + rise_3, MOTOR_SECONDS);
    }
}
