//! Finds the steady state that the dials and switches describe.

use super::Signal::*;
use super::kinetics::{SOURCE, XENON_PER_MW};
use super::{FREEZING, Plant, ROD_TRAVEL};
use crate::plant::dynamics::Dynamics;

/// A step so long that every motor and lag gets to its end.
const LONG_MINUTES: f64 = 1e6;
/// The reactor outlet temperatures that are searched.
const OUTLETS: (f64, f64) = (FREEZING, 1500.0);
const HALVINGS: u32 = 50;

/// The place in a range at which `is_too_low` ends.
fn bisect((mut low, mut high): (f64, f64), mut is_too_low: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = (low + high) / 2.0;
        if is_too_low(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The temperatures are those of circulating salt, so a plant with a pump stopped moves on from them.
pub fn settle(signals: &mut [f64]) {
    let mut plant = Plant {
        signals,
        minutes: LONG_MINUTES,
    };
    plant.step_machinery();
    plant.settle_rods();
    let outlet = plant.steady_outlet();
    plant.settle_power(outlet);
    if plant.is_on(Servo) {
        plant[Rod1Target] = bisect((0.0, ROD_TRAVEL), |position| {
            plant[Rod1] = position;
            !plant.is_power_rising()
        });
        plant.settle_rods();
    }
    plant[Reactivity] = plant.reactivity();
    plant.settle_precursors();
    plant.match_setpoint();
    plant.step_instruments(plant[Power]);
}

impl Plant<'_> {
    /// The servo holds the temperature or the power. Without it, the rods decide.
    fn steady_outlet(&mut self) -> f64 {
        if !self.is_on(Servo) {
            bisect(OUTLETS, |outlet| {
                self.settle_power(outlet);
                self.is_power_rising()
            })
        } else if self.is_on(RunMode) {
            self.temperature_demand()
        } else {
            let demand = self.flux_demand();
            bisect(OUTLETS, |outlet| self.settle_heat(outlet) < demand)
        }
    }

    fn settle_power(&mut self, outlet: f64) {
        self[Power] = self.settle_heat(outlet).max(SOURCE);
        self.settle_decay_heat();
        self[Iodine] = self[Power];
        self[Xenon] = XENON_PER_MW * self[Power];
    }

    fn is_power_rising(&self) -> bool {
        self.above_critical() * self[Power] + SOURCE > 0.0
    }
}
