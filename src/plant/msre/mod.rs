//! The Molten-Salt Reactor Experiment on 12 October 1969: the lumped model of ORNL-TM-1070, fitted
//! to the snapshot in ORNL-TM-3039, table 4.23.
//!
//! This is a historical reconstruction. `docs/msre.md` gives the source of each figure.

mod drain;
mod heat;
mod instruments;
mod kinetics;
mod machinery;
mod pipes;
mod regions;
mod rods;
mod steady;

use std::sync::LazyLock;

use super::dynamics::signals;

pub use steady::settle;

/// Degrees F at the reactor's outlet in the snapshot.
const FULL_OUTLET: f64 = 1208.0;
/// Degrees F at which the reactivity balance has no temperature term.
const REFERENCE_TEMPERATURE: f64 = 1200.0;
/// Degrees F at which the salts freeze.
const FREEZING: f64 = 850.0;
/// Inches.
const ROD_TRAVEL: f64 = 51.0;
const DOOR_TRAVEL: f64 = 89.0;

// Degrees F, MW, inches, reactivity in percent, and 0 or 1 for what is off or on, unless a comment
// says otherwise. The values describe full power, and `settle` works out the rest from them.
signals! {
    Power "core.power" = 0.0,
    Reactivity "core.reactivity" = 0.0,
    TestReactivity "core.test" = 0.0,
    Anomaly "core.anomaly" = 0.0,
    AnomalyGrows "core.anomaly.grows" = 0.0,
    // As the power that would keep so much of it.
    Iodine "core.iodine" = 0.0,
    Xenon "core.xenon" = 0.0,
    DecayHeat "core.decay_heat" = 0.0,
    // The delayed neutrons that each group gives in the core, as a power.
    Delayed1 "core.delayed.1" = 0.0,
    Delayed2 "core.delayed.2" = 0.0,
    Delayed3 "core.delayed.3" = 0.0,
    Delayed4 "core.delayed.4" = 0.0,
    Delayed5 "core.delayed.5" = 0.0,
    Delayed6 "core.delayed.6" = 0.0,
    CoreInlet "core.inlet" = 0.0,
    CoreOutlet "core.outlet" = 0.0,
    // Means over the regions, weighted by their importance.
    CoreFuel "core.fuel" = 0.0,
    Graphite "core.graphite" = 0.0,

    Rod1 "rod1.position" = 0.0,
    Rod2 "rod2.position" = 0.0,
    Rod3 "rod3.position" = 0.0,
    Rod1Target "rod1.target" = 36.0,
    Rod2Target "rod2.target" = 44.0,
    Rod3Target "rod3.target" = 44.0,
    TestWithdraw "rod1.test.out" = 0.0,
    TestInsert "rod1.test.in" = 0.0,
    RodRunaway "rod1.runaway" = 0.0,
    GroupRunaway "rods.runaway" = 0.0,
    RodStuck "rod1.stuck" = 0.0,
    Scram "rods.scram" = 0.0,
    Reverse "rods.reverse" = 0.0,
    Inhibit "rods.inhibit" = 0.0,
    Servo "servo.on" = 1.0,
    RunMode "servo.run" = 1.0,
    FluxDemand "servo.flux" = 1.0,
    TemperatureDemand "servo.temperature" = FULL_OUTLET,
    ServoSetpoint "servo.setpoint" = 0.0,
    ServoReset "servo.reset" = 0.0,
    ServoErratic "servo.erratic" = 0.0,
    // Radians.
    ServoHunt "servo.hunt" = 0.0,

    FuelPump "fuel.pump" = 1.0,
    FuelPumpOverload "fuel.pump.overload" = 0.0,
    // Speeds are in RPM, the pumps' powers in kW, and flows are shares of the normal flow.
    FuelPumpSpeed "fuel.pump.speed" = 0.0,
    FuelPumpPower "fuel.pump.power" = 0.0,
    FuelPumpMotor "fuel.pump.motor" = 0.0,
    FuelFlow "fuel.flow" = 0.0,
    FuelLevel "fuel.level" = 0.0,
    // The share of the fuel that is in the loop.
    Inventory "fuel.inventory" = 1.0,
    PumpBowl "fuel.bowl" = 0.0,
    ExchangerFuelMiddle "exchanger.fuel.middle" = 0.0,
    ExchangerFuelOutlet "exchanger.fuel.outlet" = 0.0,
    ExchangerTubes "exchanger.tubes" = 0.0,
    ExchangerCoolantInlet "exchanger.coolant.inlet" = 0.0,
    ExchangerCoolantMiddle "exchanger.coolant.middle" = 0.0,
    ExchangerCoolantOutlet "exchanger.coolant.outlet" = 0.0,
    CoolantPump "coolant.pump" = 1.0,
    CoolantPumpOverload "coolant.pump.overload" = 0.0,
    CoolantPumpSpeed "coolant.pump.speed" = 0.0,
    CoolantPumpPower "coolant.pump.power" = 0.0,
    CoolantFlow "coolant.flow" = 0.0,

    RadiatorInlet "radiator.inlet" = 0.0,
    RadiatorMiddle "radiator.middle" = 0.0,
    RadiatorOutlet "radiator.outlet" = 0.0,
    RadiatorTubes "radiator.tubes" = 0.0,
    RadiatorPower "radiator.power" = 0.0,
    RadiatorFrozen "radiator.frozen" = 0.0,
    LoadScram "load.scram" = 0.0,
    Doors "doors.position" = 0.0,
    DoorsTarget "doors.target" = DOOR_TRAVEL,
    DoorsStuck "doors.stuck" = 0.0,
    // Percent open.
    Damper "damper.position" = 0.0,
    DamperTarget "damper.target" = 0.0,
    Blower1 "blower1.on" = 1.0,
    // A share of full speed.
    Blower1Speed "blower1.speed" = 0.0,
    Blower1Bearing "blower1.bearing" = 0.0,
    Blower3 "blower3.on" = 1.0,
    Blower3Overload "blower3.overload" = 0.0,
    Blower3Speed "blower3.speed" = 0.0,
    Blower3Bearing "blower3.bearing" = 0.0,
    BearingFails "blower3.bearing.fails" = 0.0,
    AirInlet "air.inlet" = heat::SNAPSHOT_AIR,
    AirOutlet "air.outlet" = 0.0,
    // Thousands of cubic feet a minute, and inches of water.
    AirFlow "air.flow" = 0.0,
    AirDrop "air.drop" = 0.0,

    Heaters "heaters.on" = 1.0,
    HeatersOverload "heaters.overload" = 0.0,
    HeatersSetpoint "heaters.setpoint" = REFERENCE_TEMPERATURE,
    // Both in kW.
    HeatersPower "heaters.power" = 0.0,
    WaterHeat "water.heat" = 0.0,
    Thaw "drain.thaw" = 0.0,
    Fill "drain.fill" = 0.0,
    ValveAirLost "drain.air.lost" = 0.0,
    FreezeValve "drain.valve" = drain::FROZEN_VALVE,

    ChamberGain "flux.gain" = 0.0,
    // The reciprocal of the period in seconds, at the counting and at the safety channels.
    CountingRate "flux.rate" = 0.0,
    SafetyRate "flux.rate.fast" = 0.0,
    Period "flux.period" = 0.0,
    Decades "flux.decades" = 0.0,

    Lower1 "region1.lower" = 0.0,
    Upper1 "region1.upper" = 0.0,
    Graphite1 "region1.graphite" = 0.0,
    Lower2 "region2.lower" = 0.0,
    Upper2 "region2.upper" = 0.0,
    Graphite2 "region2.graphite" = 0.0,
    Lower3 "region3.lower" = 0.0,
    Upper3 "region3.upper" = 0.0,
    Graphite3 "region3.graphite" = 0.0,
    Lower4 "region4.lower" = 0.0,
    Upper4 "region4.upper" = 0.0,
    Graphite4 "region4.graphite" = 0.0,
    Lower5 "region5.lower" = 0.0,
    Upper5 "region5.upper" = 0.0,
    Graphite5 "region5.graphite" = 0.0,
    Lower6 "region6.lower" = 0.0,
    Upper6 "region6.upper" = 0.0,
    Graphite6 "region6.graphite" = 0.0,
    Lower7 "region7.lower" = 0.0,
    Upper7 "region7.upper" = 0.0,
    Graphite7 "region7.graphite" = 0.0,
    Lower8 "region8.lower" = 0.0,
    Upper8 "region8.upper" = 0.0,
    Graphite8 "region8.graphite" = 0.0,
    Lower9 "region9.lower" = 0.0,
    Upper9 "region9.upper" = 0.0,
    Graphite9 "region9.graphite" = 0.0,
}

/// The pipes' signals follow the others.
pub static ALL_NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| [NAMES, pipes::NAMES].concat());

/// Every signal at full power.
pub fn steady() -> Vec<f64> {
    let mut signals = NORMAL.to_vec();
    signals.resize(ALL_NAMES.len(), 0.0);
    settle(&mut signals);
    signals
}

pub fn step(signals: &mut [f64], minutes: f64) {
    let mut plant = Plant { signals, minutes };
    let power_before = plant[Signal::Power];
    plant.step_rods();
    plant.step_machinery();
    plant.step_drain();
    plant.step_core();
    plant.step_loops();
    plant.step_instruments(power_before);
    // A site may drive any signal with any number, and none may spoil the model for good.
    for signal in plant.signals.iter_mut().filter(|value| !value.is_finite()) {
        *signal = 0.0;
    }
}

impl Plant<'_> {
    /// Keeps a dial within its stops, and gives its setting. A bad one goes to `otherwise`.
    fn dial(&mut self, dial: Signal, (low, high): (f64, f64), otherwise: f64) -> f64 {
        let is_bad = self[dial].is_nan();
        let setting = if is_bad { otherwise } else { self[dial] };
        self[dial] = setting.clamp(low, high);
        self[dial]
    }
}
