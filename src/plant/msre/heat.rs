//! The heat's way through the exchanger to the radiator's air.
//!
//! Heat is in MW, conductances and flows in MW/F, and heat capacities in MW s/F.

use super::Signal::{self, *};
use super::machinery::{CONVECTION, COOLANT_PUMP_KW};
use super::pipes::Pipe;
use super::{FREEZING, FULL_OUTLET, Plant};
use crate::plant::along;
use crate::plant::dynamics::{Dynamics, when};

// The snapshot, to which the flows and conductances are fitted.
pub const SNAPSHOT_AIR: f64 = 67.0;
/// What is left for the radiator of 7.5 MW.
pub const FULL_LOAD: f64 = 7.378;
const FULL_EXCHANGE: f64 = FULL_LOAD - COOLANT_PUMP_KW / 1000.0;
const FUEL_RISE: f64 = 41.5;
pub const FUEL_MEAN: f64 = FULL_OUTLET - FUEL_RISE / 2.0;
const COOLANT_DROP: f64 = 57.5;
const COOLANT_MEAN: f64 = 1068.0 - COOLANT_DROP / 2.0;

pub const FUEL_STREAM: f64 = FULL_EXCHANGE / FUEL_RISE;
const COOLANT_STREAM: f64 = FULL_LOAD / COOLANT_DROP;
const EXCHANGER: f64 = FULL_EXCHANGE / (FUEL_MEAN - COOLANT_MEAN);
/// The share of the exchanger's resistance that is on the fuel's side.
const FUEL_FILM: f64 = 0.17 / (0.36 + 0.17);
const RADIATOR_SALT: f64 = 0.8803 * COOLANT_STREAM;
const RADIATOR_AIR: f64 = FULL_LOAD / (COOLANT_MEAN - FULL_LOAD / RADIATOR_SALT - SNAPSHOT_AIR);

const EXCHANGER_CAPACITY: f64 = 0.11;
const RADIATOR_CAPACITY: f64 = 2.35 * RADIATOR_SALT;
const BOWL_SECONDS: f64 = 2.0;

/// What the cell takes from the fuel loop in the snapshot, and the part that misses the water.
const FULL_LOSS: f64 = 0.371;
const DRY_LOSS: f64 = 0.030;
const CELL_AIR: f64 = 143.0;
const SPACE_COOLERS: f64 = 0.007;
/// The heaters give this at their set point, and more for each degree below it.
const HOLDING_HEAT: f64 = 0.3016;
const HEATERS_GAIN: f64 = 0.0158;
const MOST_HEAT: f64 = 0.6;
const THAWING_HEAT: f64 = 0.05;
const THAWED: f64 = FREEZING + 50.0;
/// The model knows nothing of boiling or melting, and stops at these.
const TEMPERATURES: (f64, f64) = (-100.0, 2500.0);

/// Salt that passes a wall, as two stirred lumps in a row.
pub struct Passage {
    pub inlet: Signal,
    pub middle: Signal,
    pub outlet: Signal,
    pub wall: Signal,
    pub flow: Signal,
    /// These are at the normal flow. Each lump has its own transit time, in seconds.
    pub stream: f64,
    pub conductance: f64,
    pub transits: [f64; 2],
}

const SHELL: Passage = Passage {
    inlet: PumpBowl,
    middle: ExchangerFuelMiddle,
    outlet: ExchangerFuelOutlet,
    wall: ExchangerTubes,
    flow: FuelFlow,
    stream: FUEL_STREAM,
    conductance: EXCHANGER / FUEL_FILM,
    transits: [2.29 / 2.0; 2],
};
const TUBES: Passage = Passage {
    inlet: ExchangerCoolantInlet,
    middle: ExchangerCoolantMiddle,
    outlet: ExchangerCoolantOutlet,
    wall: ExchangerTubes,
    flow: CoolantFlow,
    stream: COOLANT_STREAM,
    conductance: EXCHANGER / (1.0 - FUEL_FILM),
    transits: [2.01 / 2.0; 2],
};
const RADIATOR: Passage = Passage {
    inlet: RadiatorInlet,
    middle: RadiatorMiddle,
    outlet: RadiatorOutlet,
    wall: RadiatorTubes,
    flow: CoolantFlow,
    stream: COOLANT_STREAM,
    conductance: RADIATOR_SALT,
    transits: [6.52 / 2.0; 2],
};

impl Plant<'_> {
    pub(super) fn warm(&mut self, lump: Signal, heat: f64, capacity: f64) {
        let (least, most) = TEMPERATURES;
        self[lump] = (self[lump] + heat * self.seconds() / capacity).clamp(least, most);
    }

    /// Steps a passage whose two lumps are `heated` from within. Gives the heat that its wall takes.
    pub(super) fn pass(&mut self, passage: &Passage, heated: [f64; 2]) -> f64 {
        let flow = self[passage.flow];
        let (middle, outlet) = (self[passage.middle], self[passage.outlet]);
        let film = passage.conductance / 2.0 * flow.max(CONVECTION).sqrt();
        let first_loss = film * (middle - self[passage.wall]);
        // The published model drives both halves from the middle, which holds only while salt flows.
        let second_loss = film * (along((outlet, middle), flow) - self[passage.wall]);
        let stream = passage.stream * flow;
        let first = stream * (self[passage.inlet] - middle) + heated[0] - first_loss;
        let second = stream * (middle - outlet) + heated[1] - second_loss;
        let capacities = passage.transits.map(|seconds| passage.stream * seconds);
        self.warm(passage.middle, first, capacities[0]);
        self.warm(passage.outlet, second, capacities[1]);
        first_loss + second_loss
    }

    pub(super) fn mean_fuel(&self) -> f64 {
        (self[CoreInlet] + self[CoreOutlet]) / 2.0
    }

    fn has_heaters(&self) -> bool {
        self.is_on(Heaters) && !self.is_on(HeatersOverload)
    }

    /// What the fuel loop gains from its heaters and pump, less what it loses to the cell.
    pub(super) fn exchange_with_cell(&mut self) -> f64 {
        let setpoint = self.dial(HeatersSetpoint, TEMPERATURES, FULL_OUTLET);
        let wanted = HOLDING_HEAT + HEATERS_GAIN * (setpoint - self[CoreOutlet]);
        let heating = when(self.has_heaters(), wanted.clamp(0.0, MOST_HEAT));
        let loss = FULL_LOSS * (self.mean_fuel() - CELL_AIR) / (FUEL_MEAN - CELL_AIR);
        self[HeatersPower] = 1000.0 * heating;
        self[WaterHeat] = 1000.0 * (loss - DRY_LOSS);
        heating + self[FuelPumpPower] / 1000.0 + SPACE_COOLERS - loss
    }

    pub(super) fn step_loops(&mut self) {
        let (fuel, coolant) = (self[FuelFlow], self[CoolantFlow]);
        let arriving = self.carry(Pipe::FuelHot, self[CoreOutlet], fuel);
        self.lag(PumpBowl, arriving, BOWL_SECONDS / fuel);
        let from_fuel = self.pass(&SHELL, [0.0; 2]);
        self[CoreInlet] = self.carry(Pipe::FuelCold, self[ExchangerFuelOutlet], fuel);

        let from_coolant = self.pass(&TUBES, [self[CoolantPumpPower] / 2000.0; 2]);
        self.warm(ExchangerTubes, from_fuel + from_coolant, EXCHANGER_CAPACITY);
        self[RadiatorInlet] = self.carry(Pipe::CoolantHot, self[ExchangerCoolantOutlet], coolant);
        self.step_radiator();
        self[ExchangerCoolantInlet] = self.carry(Pipe::CoolantCold, self[RadiatorOutlet], coolant);
    }

    fn step_radiator(&mut self) {
        let from_salt = self.pass(&RADIATOR, [0.0; 2]);
        let to_air = RADIATOR_AIR * self.cooling() * (self[RadiatorTubes] - self[AirInlet]);
        let is_frozen = self.is_on(RadiatorFrozen);
        let thawing = when(is_frozen && self.has_heaters(), THAWING_HEAT);
        self.warm(
            RadiatorTubes,
            from_salt + thawing - to_air,
            RADIATOR_CAPACITY,
        );
        self[RadiatorPower] = to_air;
        let coldest = self[RadiatorMiddle].min(self[RadiatorOutlet]);
        let melts_at = if is_frozen { THAWED } else { FREEZING };
        self[RadiatorFrozen] = when(coldest < melts_at, 1.0);
    }

    /// Gives a passage the steady temperatures at which its salt gains so much heat.
    fn settle_passage(&mut self, passage: &Passage, middle: f64, gained: f64) {
        let half_rise = gained / passage.stream / 2.0;
        self[passage.inlet] = middle - half_rise;
        self[passage.middle] = middle;
        self[passage.outlet] = middle + half_rise;
    }

    /// Gives everything its steady temperature at the normal flows and this reactor outlet. Gives
    /// the power that would hold it there, which is below zero if the heaters do more than that.
    pub(super) fn settle_heat(&mut self, outlet: f64) -> f64 {
        let air_side = RADIATOR_AIR * self.cooling();
        let radiator = air_side * RADIATOR_SALT / (air_side + RADIATOR_SALT);
        let resistance = 0.5 / FUEL_STREAM + 1.0 / EXCHANGER;
        let pumped = self[CoolantPumpPower] / 1000.0;
        let driving = outlet - self[AirInlet] + pumped * resistance;
        let load = radiator * driving / (1.0 + radiator * resistance);
        let exchanged = load - pumped;

        let fuel = outlet - exchanged / FUEL_STREAM / 2.0;
        let coolant = fuel - exchanged / EXCHANGER;
        self.settle_passage(&SHELL, fuel, -exchanged);
        self.settle_passage(&TUBES, coolant, load);
        self.settle_passage(&RADIATOR, coolant, -load);
        self[ExchangerTubes] = along((fuel, coolant), FUEL_FILM);
        self[RadiatorTubes] = coolant - load / RADIATOR_SALT;
        self[RadiatorPower] = load;
        self[CoreInlet] = self[ExchangerFuelOutlet];
        self.settle_regions(exchanged);
        self.fill_pipe(Pipe::FuelHot, outlet);
        self.fill_pipe(Pipe::FuelCold, self[CoreInlet]);
        self.fill_pipe(Pipe::CoolantHot, self[RadiatorInlet]);
        self.fill_pipe(Pipe::CoolantCold, self[RadiatorOutlet]);
        exchanged - self.exchange_with_cell()
    }
}
