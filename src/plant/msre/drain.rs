//! The fuel's freeze valve, and draining and filling the loop. Only the times are recorded.

use super::Signal::*;
use super::heat::FUEL_MEAN;
use super::{FREEZING, Plant, REFERENCE_TEMPERATURE};
use crate::plant::dynamics::{Dynamics, when};
use crate::plant::share;

/// Degrees F, while air cools it.
pub const FROZEN_VALVE: f64 = 407.0;
/// Without air the plug melts in twelve minutes.
const THAWING_SECONDS: f64 = 880.0;
const FREEZING_SECONDS: f64 = 300.0;
const DRAINING_SECONDS: f64 = 2400.0;
/// The inventories at which the core is still full, and is empty.
const CORE_EMPTIES: (f64, f64) = (0.8, 0.1);
/// Percent.
const EMPTY_CORE: f64 = -40.0;
/// Inches in the pump bowl: in the snapshot, for each degree, and for the whole inventory.
const NORMAL_LEVEL: f64 = 6.1;
const LEVEL_PER_DEGREE: f64 = 0.015;
const LEVEL_PER_INVENTORY: f64 = 150.0;

impl Plant<'_> {
    pub(super) fn step_drain(&mut self) {
        let mut is_flowing = false;
        if self[FreezeValve] > FREEZING {
            let inventory = when(self.is_on(Fill), 1.0);
            self.ramp(Inventory, inventory, 1.0 / DRAINING_SECONDS);
            is_flowing = self[Inventory] != inventory;
        }
        // Air cannot freeze salt that is running through the valve.
        if self.is_on(Thaw) || self.is_on(ValveAirLost) || is_flowing {
            self.lag(FreezeValve, REFERENCE_TEMPERATURE, THAWING_SECONDS);
        } else {
            self.lag(FreezeValve, FROZEN_VALVE, FREEZING_SECONDS);
        }
    }

    pub(super) fn drained_reactivity(&self) -> f64 {
        EMPTY_CORE * share(CORE_EMPTIES, self[Inventory])
    }

    pub(super) fn bowl_level(&self) -> f64 {
        let swell = LEVEL_PER_DEGREE * (self.mean_fuel() - FUEL_MEAN);
        let drained = LEVEL_PER_INVENTORY * (1.0 - self[Inventory]);
        (NORMAL_LEVEL + swell - drained).max(0.0)
    }
}
