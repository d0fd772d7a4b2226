//! The salt pumps, and the radiator's doors, damper and blowers. The motions are chosen.

use super::Signal::{self, *};
use super::heat::{FULL_LOAD, SNAPSHOT_AIR};
use super::{DOOR_TRAVEL, Plant};
use crate::plant::dynamics::{Dynamics, when};

pub const COOLANT_PUMP_KW: f64 = 31.8;
/// The share of the normal flow that goes on by itself when a pump stops.
pub const CONVECTION: f64 = 0.02;
const PUMP_STARTING_SECONDS: f64 = 1.5;
const PUMP_COASTING_SECONDS: f64 = 4.0;
const BLOWER_SECONDS: f64 = 10.0;
/// Inches a second.
const DOOR_SPEED: f64 = 1.0;
const DOOR_FALL: f64 = 30.0;
/// Percent a second.
const DAMPER_SPEED: f64 = 1.0;
/// Shares of the air that both blowers give.
const ONE_BLOWER: f64 = 0.62;
const STACK_DRAFT: f64 = 0.02;
/// The share of the air that the open damper takes past the radiator.
const BYPASSED: f64 = 0.45;
/// The share of the stack's flow that leaks past shut doors and a shut damper.
const LEAKAGE: f64 = 0.1;
// The air in the snapshot.
const FULL_AIR_FLOW: f64 = 195.0;
const FULL_AIR_DROP: f64 = 9.1;
const FULL_AIR_RISE: f64 = 178.0 - SNAPSHOT_AIR;

struct Pump {
    starter: Signal,
    overload: Signal,
    speed: Signal,
    power: Signal,
    flow: Signal,
    rpm: f64,
    kilowatts: f64,
}

const FUEL_PUMP: Pump = Pump {
    starter: FuelPump,
    overload: FuelPumpOverload,
    speed: FuelPumpSpeed,
    power: FuelPumpPower,
    flow: FuelFlow,
    rpm: 1190.0,
    kilowatts: 34.8,
};
const COOLANT_PUMP: Pump = Pump {
    starter: CoolantPump,
    overload: CoolantPumpOverload,
    speed: CoolantPumpSpeed,
    power: CoolantPumpPower,
    flow: CoolantFlow,
    rpm: 1775.0,
    kilowatts: COOLANT_PUMP_KW,
};

impl Plant<'_> {
    pub(super) fn step_machinery(&mut self) {
        self.step_pump(&FUEL_PUMP);
        self.step_pump(&COOLANT_PUMP);
        if self.is_on(RadiatorFrozen) {
            self[CoolantFlow] = 0.0;
        }
        let blower_3_runs = self.is_on(Blower3) && !self.is_on(Blower3Overload);
        self.lag(Blower1Speed, when(self.is_on(Blower1), 1.0), BLOWER_SECONDS);
        self.lag(Blower3Speed, when(blower_3_runs, 1.0), BLOWER_SECONDS);
        self.step_doors();
        let damper = self.dial(DamperTarget, (0.0, 100.0), self[Damper]);
        self.ramp(Damper, damper, DAMPER_SPEED);
    }

    fn step_pump(&mut self, pump: &Pump) {
        let runs = self.is_on(pump.starter) && !self.is_on(pump.overload);
        let seconds = if runs {
            PUMP_STARTING_SECONDS
        } else {
            PUMP_COASTING_SECONDS
        };
        self.lag(pump.speed, when(runs, pump.rpm), seconds);
        self[pump.flow] = (self[pump.speed] / pump.rpm).clamp(CONVECTION, 1.0);
        self[pump.power] = when(runs, pump.kilowatts);
    }

    fn step_doors(&mut self) {
        let mut speed = DOOR_SPEED;
        if self.is_on(LoadScram) {
            self[DoorsTarget] = 0.0;
            speed = DOOR_FALL;
        }
        let target = self.dial(DoorsTarget, (0.0, DOOR_TRAVEL), self[Doors]);
        self.ramp(Doors, target, when(!self.is_on(DoorsStuck), speed));
    }

    /// The share of the full air flow that the blowers could give.
    fn blast(&self) -> f64 {
        let faster = self[Blower1Speed].max(self[Blower3Speed]);
        let slower = self[Blower1Speed].min(self[Blower3Speed]);
        (ONE_BLOWER * faster + (1.0 - ONE_BLOWER) * slower).max(STACK_DRAFT)
    }

    /// The same, less what the damper takes.
    fn air_at_radiator(&self) -> f64 {
        self.blast() * (1.0 - BYPASSED * self[Damper] / 100.0)
    }

    /// From 0 to 1. The doors' last feet do little.
    fn exposure(&self) -> f64 {
        let covered = 1.0 - self[Doors] / DOOR_TRAVEL;
        1.0 - covered * covered
    }

    /// The radiator's conductance to the air, as a share of that at full power.
    pub(super) fn cooling(&self) -> f64 {
        self.exposure() * libm::pow(self.air_at_radiator(), 0.6)
    }

    /// What the instruments in the stack show.
    pub(super) fn measure_air(&mut self) {
        let opening = LEAKAGE + self.exposure() + self[Damper] / 100.0;
        let stack = self.blast() * opening.min(1.0);
        let rise = FULL_AIR_RISE * self[RadiatorPower] / FULL_LOAD / stack;
        self[AirFlow] = FULL_AIR_FLOW * stack;
        self[AirOutlet] = (self[AirInlet] + rise).min(self[RadiatorTubes]);
        self[AirDrop] = FULL_AIR_DROP * self.air_at_radiator() * self.air_at_radiator();
    }
}
