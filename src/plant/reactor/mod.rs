//! The reactor plant: feed tank and pumps, the vessel and its jacket, the product tank, and the
//! local controllers.
//!
//! The vessel's figures are the textbook's. Everything around it is chosen.

mod vessel;

use super::dynamics::{Dynamics, signals, when};
use vessel::{FEED_KELVIN, NORMAL_FEED, NORMAL_TRANSFER, Surroundings, Vessel};

const LITRES_PER_GALLON: f64 = 3.785_411_784;
const FEED_GPM: f64 = NORMAL_FEED / LITRES_PER_GALLON;
const NORMAL_JACKET_KELVIN: f64 = 300.0;
const COOLANT_KELVIN: f64 = 290.0;
/// J/(L K).
const WATER_HEAT_CAPACITY: f64 = 4184.0;
/// J/K. With no coolant the jacket warms by under a kelvin a minute, which gives the operator time.
const JACKET_HEAT_CAPACITY: f64 = 1.8e6;
/// Where the vessel's pressure reaches 75 PSIA, and its relief valve lifts.
const RELIEF_KELVIN: f64 = 418.93;
const TANK_GALLONS: f64 = 800.0;
const NORMAL_RPM: f64 = 128.0;
/// The percent at which the supply holds the feed tank.
const NORMAL_FEED_LEVEL: f64 = 60.0;
// PSI from each pump while it runs.
const FEED_PUMP_PRESSURE: f64 = 45.0;
const COOLANT_PUMP_PRESSURE: f64 = 50.0;
/// Seconds for the feed's block valve to open or to shut.
const BLOCK_VALVE_TRAVEL: f64 = 3.0;
// Gallons a minute through each valve when wide open.
const SUPPLY_VALVE: f64 = 40.0;
const FEED_VALVE: f64 = 45.0;
const COOLANT_VALVE: f64 = 25.0;
const PRODUCT_VALVE: f64 = 55.0;
const QUENCH_VALVE: f64 = 20.0;
/// The coolant valve has a stop, in percent, so that its pump is never dead-headed.
const LEAST_COOLANT: f64 = 8.0;

// Degrees F, GPM, PSI, percent, and 0 or 1 for what is off or on. `steady` works out those left at
// zero.
signals! {
    SupplyBlock "supply.block" = 1.0,
    SupplyFlow "supply.flow" = FEED_GPM,
    FeedLevel "feed.level" = NORMAL_FEED_LEVEL,
    FeedLeak "feed.leak" = 0.0,
    FeedTemperature "feed.temperature" = fahrenheit(FEED_KELVIN),
    PumpA "feed.pump_a" = 1.0,
    PumpAOverload "feed.pump_a.overload" = 0.0,
    PumpB "feed.pump_b" = 0.0,
    FeedPressure "feed.pressure" = FEED_PUMP_PRESSURE,
    FeedCurrent "feed.current" = 0.0,
    FeedBlock "feed.block" = 1.0,
    FeedBlockPosition "feed.block.position" = 100.0,
    FeedSetpoint "feed.setpoint" = FEED_GPM,
    FeedValve "feed.valve" = 100.0 * FEED_GPM / FEED_VALVE,
    FeedFlow "feed.flow" = FEED_GPM,
    Concentration "reactor.concentration" = 0.0,
    Temperature "reactor.temperature" = 0.0,
    Pressure "reactor.pressure" = 0.0,
    Setpoint "reactor.setpoint" = 0.0,
    Reset "reactor.controller.reset" = 0.0,
    AgitatorDemand "agitator.demand" = NORMAL_RPM,
    AgitatorSpeed "agitator.speed" = NORMAL_RPM,
    QuenchValve "quench.valve" = 0.0,
    QuenchFlow "quench.flow" = 0.0,
    JacketTemperature "jacket.temperature" = fahrenheit(NORMAL_JACKET_KELVIN),
    JacketHeat "jacket.heat" = 0.0,
    CoolantPump "coolant.pump" = 1.0,
    CoolantLost "coolant.lost" = 0.0,
    CoolantTemperature "coolant.temperature" = fahrenheit(COOLANT_KELVIN),
    CoolantPressure "coolant.pressure" = COOLANT_PUMP_PRESSURE,
    CoolantCurrent "coolant.current" = 0.0,
    CoolantValve "coolant.valve" = 0.0,
    CoolantValveStuck "coolant.valve.stuck" = 0.0,
    CoolantFlow "coolant.flow" = 0.0,
    ProductPump "product.pump" = 1.0,
    ProductSetpoint "product.setpoint" = 50.0,
    ProductLevel "product.level" = 50.0,
    ProductReset "product.controller.reset" = 100.0 * FEED_GPM / PRODUCT_VALVE,
    ProductFlow "product.flow" = FEED_GPM,
    ProductTemperature "product.temperature" = 0.0,
    AirPressure "air.pressure" = 90.0,
    // From 0 to 1, as far as whatever takes the product lets it through.
    ProductOutlet "product.outlet" = 1.0,
    // Gallons in all, as is what has been vented.
    ProductSpilled "product.spilled" = 0.0,
    Relief "reactor.relief" = 0.0,
    Vented "reactor.vented" = 0.0,
}
use Signal::*;

/// How many signals the model was first released with.
pub const FIRST_SIGNALS: usize = ProductOutlet as usize;

const fn fahrenheit(kelvin: f64) -> f64 {
    kelvin * 1.8 - 459.67
}

const fn kelvin(fahrenheit: f64) -> f64 {
    (fahrenheit + 459.67) / 1.8
}

/// Every signal in the normal state.
pub fn steady() -> Vec<f64> {
    let mut signals = NORMAL.to_vec();
    let mut plant = Plant {
        signals: &mut signals,
        minutes: 0.0,
    };
    let vessel = Vessel::steady(NORMAL_JACKET_KELVIN);
    let heat = NORMAL_TRANSFER * (vessel.kelvin - NORMAL_JACKET_KELVIN);
    let coolant =
        heat / WATER_HEAT_CAPACITY / (NORMAL_JACKET_KELVIN - COOLANT_KELVIN) / LITRES_PER_GALLON;
    plant[Concentration] = 1000.0 * vessel.concentration;
    for signal in [Temperature, Setpoint, ProductTemperature] {
        plant[signal] = fahrenheit(vessel.kelvin);
    }
    for signal in [CoolantValve, Reset] {
        plant[signal] = 100.0 * coolant / COOLANT_VALVE;
    }
    step(&mut signals, 0.0);
    signals
}

pub fn step(signals: &mut [f64], minutes: f64) {
    let mut plant = Plant { signals, minutes };
    plant.step_feed();
    plant.step_supply();
    plant.step_coolant();
    let vented = plant.step_reaction();
    plant.step_product(vented);
}

impl Plant<'_> {
    /// A proportional and reset controller's output in percent. Reset follows the limited output,
    /// so it cannot wind up.
    fn control(&mut self, reset: Signal, proportional: f64, reset_seconds: f64, least: f64) -> f64 {
        let output = (self[reset] + proportional).clamp(least, 100.0);
        self.lag(reset, output, reset_seconds);
        output
    }

    fn add_percent(&mut self, signal: Signal, change: f64) {
        self[signal] = (self[signal] + change).clamp(0.0, 100.0);
    }

    fn fill(&mut self, level: Signal, gallons: f64) {
        self.add_percent(level, 100.0 * gallons / TANK_GALLONS);
    }

    /// The pumps, the block valve and the flow controller between the feed tank and the vessel.
    fn step_feed(&mut self) {
        let pump_a_runs = self.is_on(PumpA) && !self.is_on(PumpAOverload);
        let pumping = pump_a_runs || self.is_on(PumpB);
        let primed = pumping && self[FeedLevel] > 0.0;
        self.lag(FeedPressure, when(primed, FEED_PUMP_PRESSURE), 1.0);

        let travel = 100.0 * 60.0 * self.minutes / BLOCK_VALVE_TRAVEL;
        let opening = if self.is_on(FeedBlock) {
            travel
        } else {
            -travel
        };
        self.add_percent(FeedBlockPosition, opening);

        // FIC101 holds its valve still while there is nothing to control.
        if self[FeedPressure] > 30.0 {
            let error = 100.0 * (self[FeedSetpoint] - self[FeedFlow]) / FEED_VALVE;
            self.lag(FeedValve, (self[FeedValve] + error).clamp(0.0, 100.0), 6.0);
        }
        let capacity = FEED_VALVE * self[FeedValve] / 100.0 * self[FeedBlockPosition] / 100.0;
        self[FeedFlow] = capacity * self[FeedPressure] / FEED_PUMP_PRESSURE;
        self[FeedCurrent] = when(pumping, 8.0 + 0.2 * self[FeedFlow]);
    }

    /// The supply makes up what leaves the feed tank, and more while its level is low.
    fn step_supply(&mut self) {
        let shortfall = NORMAL_FEED_LEVEL - self[FeedLevel];
        let wanted = (self[FeedFlow] + 2.0 * shortfall).clamp(0.0, SUPPLY_VALVE);
        self.lag(SupplyFlow, when(self.is_on(SupplyBlock), wanted), 5.0);
        let net_flow = self[SupplyFlow] - self[FeedFlow] - self[FeedLeak];
        self.fill(FeedLevel, net_flow * self.minutes);
    }

    fn step_coolant(&mut self) {
        let pumping = self.is_on(CoolantPump);
        let primed = pumping && !self.is_on(CoolantLost);
        self.lag(CoolantPressure, when(primed, COOLANT_PUMP_PRESSURE), 2.0);

        let error = self[Temperature] - self[Setpoint];
        let demand = self.control(Reset, 7.0 * error, 360.0, LEAST_COOLANT);
        let position = if self.is_on(CoolantValveStuck) {
            LEAST_COOLANT
        } else if self[AirPressure] > 30.0 {
            demand
        } else {
            // Air holds this valve shut against a spring, so without air it opens.
            100.0
        };
        self.lag(CoolantValve, position, 4.0);

        let capacity = COOLANT_VALVE * self[CoolantValve] / 100.0;
        self[CoolantFlow] = capacity * self[CoolantPressure] / COOLANT_PUMP_PRESSURE;
        self[CoolantCurrent] = when(pumping, 5.0 + 0.4 * self[CoolantFlow]);
    }

    /// The vessel and its jacket. Gives the gallons that left by the relief valve.
    fn step_reaction(&mut self) -> f64 {
        self.lag(AgitatorSpeed, self[AgitatorDemand], 5.0);
        self.lag(QuenchFlow, when(self.is_on(QuenchValve), QUENCH_VALVE), 1.0);

        let jacket = kelvin(self[JacketTemperature]);
        let stirring = (self[AgitatorSpeed].max(0.0) / NORMAL_RPM).sqrt();
        let around = Surroundings {
            feed: self[FeedFlow] * LITRES_PER_GALLON,
            feed_kelvin: kelvin(self[FeedTemperature]),
            quench: self[QuenchFlow] * LITRES_PER_GALLON,
            quench_kelvin: COOLANT_KELVIN,
            jacket_kelvin: jacket,
            transfer: NORMAL_TRANSFER * (0.6 + 0.4 * stirring),
            relief_kelvin: RELIEF_KELVIN,
        };
        let mut vessel = Vessel {
            concentration: self[Concentration] / 1000.0,
            kelvin: kelvin(self[Temperature]),
        };
        let vented = vessel.advance(around, self.minutes) / LITRES_PER_GALLON;
        self[Relief] = when(vented > 0.0, 1.0);
        self[Vented] += vented;
        self[Concentration] = 1000.0 * vessel.concentration;
        self[Temperature] = fahrenheit(vessel.kelvin);
        // A nitrogen blanket, and water's vapour pressure by Antoine's equation.
        self[Pressure] = 14.7 + libm::exp(14.435 - 3885.7 / (vessel.kelvin - 42.98));

        // The jacket's heat balance, in joules a minute.
        let taken = around.transfer * (vessel.kelvin - jacket);
        let coolant_rise = jacket - kelvin(self[CoolantTemperature]);
        let carried_off =
            self[CoolantFlow] * LITRES_PER_GALLON * WATER_HEAT_CAPACITY * coolant_rise;
        let warming = (taken - carried_off) / JACKET_HEAT_CAPACITY * self.minutes;
        self[JacketTemperature] = fahrenheit(jacket + warming);
        self[JacketHeat] = taken / 60_000.0;
        vented
    }

    /// The product tank and its level controller. The `vented` gallons never reach it.
    fn step_product(&mut self, vented: f64) {
        let error = self[ProductLevel] - self[ProductSetpoint];
        let valve = self.control(ProductReset, 4.0 * error, 600.0, 0.0);
        let pumping = self.is_on(ProductPump) && self[ProductLevel] > 0.0;
        let outlet = self[ProductOutlet].clamp(0.0, 1.0);
        let outflow = when(pumping, PRODUCT_VALVE * valve / 100.0 * outlet);
        self.lag(ProductFlow, outflow, 3.0);

        let inflow = self[FeedFlow] + self[QuenchFlow];
        let gained = (inflow - self[ProductFlow]) * self.minutes - vented;
        let room = TANK_GALLONS * (100.0 - self[ProductLevel]) / 100.0;
        self[ProductSpilled] += (gained - room).max(0.0);
        self.fill(ProductLevel, gained);
        let gallons = TANK_GALLONS * self[ProductLevel].max(1.0) / 100.0;
        let residence_seconds = 60.0 * gallons / inflow.max(0.01);
        self.lag(ProductTemperature, self[Temperature], residence_seconds);
    }
}
