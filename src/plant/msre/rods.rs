//! The three control rods, and the servo that works the first.

use std::f64::consts::TAU;

use super::Signal::{self, *};
use super::heat::FUEL_STREAM;
use super::kinetics::SOURCE;
use super::{Plant, ROD_TRAVEL};
use crate::plant::dynamics::{Dynamics, when};

/// Inches a second.
const DRIVE_SPEED: f64 = 0.5;
const FALL_SPEED: f64 = 60.0;

/// The servo's dials: MW, and degrees F.
const FLUX_DEMANDS: (f64, f64) = (0.0, 1.2);
const TEMPERATURE_DEMANDS: (f64, f64) = (1150.0, 1250.0);
/// Degrees a second.
const SETPOINT_SPEED: f64 = 2.0 / 60.0;
/// The MW that the temperature servo may ask for, and the most that its reset adds or takes.
const SERVO_POWERS: (f64, f64) = (0.05, 8.2);
const MOST_RESET: f64 = 0.6;
const RESET_SECONDS: f64 = 600.0;
/// The servo closes on its demand with this time constant, but on no shorter a period than these.
const APPROACH_SECONDS: f64 = 10.0;
const RISING_PERIOD: f64 = 35.0;
const FALLING_PERIOD: f64 = 20.0;
/// Inches a second, for each reciprocal second by which the power grows too slowly.
const SERVO_GAIN: f64 = 10.0;
/// How an erratic servo hunts: inches a second, and the seconds of one swing.
const HUNT_SPEED: f64 = 0.2;
const HUNT_SECONDS: f64 = 30.0;

struct Rod {
    position: Signal,
    target: Signal,
    /// Percent. The shims share what the three are worth together beyond one alone.
    worth: f64,
}

const REGULATING_ROD: Rod = Rod {
    position: Rod1,
    target: Rod1Target,
    worth: 2.58,
};
const SHIM_WORTH: f64 = (6.9 - REGULATING_ROD.worth) / 2.0;
const RODS: [Rod; 3] = [
    REGULATING_ROD,
    Rod {
        position: Rod2,
        target: Rod2Target,
        worth: SHIM_WORTH,
    },
    Rod {
        position: Rod3,
        target: Rod3Target,
        worth: SHIM_WORTH,
    },
];

impl Plant<'_> {
    /// In percent. A rod does most for each inch in the middle of its travel.
    pub(super) fn rod_reactivity(&self) -> f64 {
        let held_down = |rod: &Rod| {
            let out = self[rod.position] / ROD_TRAVEL;
            rod.worth * (1.0 - out * out * (3.0 - 2.0 * out))
        };
        -RODS.iter().map(held_down).sum::<f64>()
    }

    pub(super) fn step_rods(&mut self) {
        let demand = self.step_demand();
        let [regulating, shims @ ..] = &RODS;
        if self.is_on(Scram) {
            for rod in &RODS {
                self[rod.target] = 0.0;
                self.ramp(rod.position, 0.0, FALL_SPEED);
            }
            return;
        }
        if self.is_on(GroupRunaway) {
            for rod in &RODS {
                self.run(rod, DRIVE_SPEED);
            }
            return;
        }
        for shim in shims {
            self.drive(shim, None);
        }
        if self.is_on(RodRunaway) {
            self.run(regulating, DRIVE_SPEED);
        } else if !self.is_on(RodStuck) {
            let speed = self.automatic_speed(demand);
            self.drive(regulating, speed);
        }
    }

    /// Moves a rod as far as the safety system allows: at a speed, or else toward its target.
    fn drive(&mut self, rod: &Rod, speed: Option<f64>) {
        let may_withdraw = !self.is_on(Inhibit);
        if self.is_on(Reverse) {
            self.run(rod, -DRIVE_SPEED);
        } else if let Some(speed) = speed {
            self.run(
                rod,
                speed.clamp(-DRIVE_SPEED, when(may_withdraw, DRIVE_SPEED)),
            );
        } else {
            let target = self.dial(rod.target, (0.0, ROD_TRAVEL), self[rod.position]);
            if may_withdraw || target < self[rod.position] {
                self.ramp(rod.position, target, DRIVE_SPEED);
            }
        }
    }

    /// The target follows, so that the rod stays where it is left.
    fn run(&mut self, rod: &Rod, speed: f64) {
        let position = (self[rod.position] + speed * self.seconds()).clamp(0.0, ROD_TRAVEL);
        self[rod.position] = position;
        self[rod.target] = position;
    }

    /// What the 340's relays or the servo ask of the regulating rod. Insertion comes first.
    fn automatic_speed(&mut self, demand: f64) -> Option<f64> {
        if self.is_on(TestInsert) {
            Some(-DRIVE_SPEED)
        } else if self.is_on(TestWithdraw) {
            Some(DRIVE_SPEED)
        } else if self.is_on(Servo) {
            Some(self.servo_speed(demand) + self.step_hunt())
        } else {
            None
        }
    }

    /// The real drive was on or off. This is its mean speed.
    fn servo_speed(&self, demand: f64) -> f64 {
        let shortfall = libm::log(demand.max(SOURCE) / self[Power]);
        let rate = (shortfall / APPROACH_SECONDS).clamp(-1.0 / FALLING_PERIOD, 1.0 / RISING_PERIOD);
        SERVO_GAIN * (rate - self[CountingRate])
    }

    fn step_hunt(&mut self) -> f64 {
        if !self.is_on(ServoErratic) {
            return 0.0;
        }
        self[ServoHunt] = (self[ServoHunt] + TAU * self.seconds() / HUNT_SECONDS) % TAU;
        HUNT_SPEED * libm::sin(self[ServoHunt])
    }

    /// The power that the servo is to hold. The mode that is not in use follows the plant, so that
    /// a change of mode gives no bump.
    fn step_demand(&mut self) -> f64 {
        if self.is_on(RunMode) {
            self[FluxDemand] = self[Power].min(1.0);
        }
        let flux = self.flux_demand();
        let temperature = self.temperature_demand();
        if !(self.is_on(RunMode) && self.is_on(Servo)) {
            self.match_setpoint();
            return flux;
        }
        self.ramp(ServoSetpoint, temperature, SETPOINT_SPEED);
        let lacking = FUEL_STREAM * (self[ServoSetpoint] - self[CoreOutlet]);
        let reset = self[ServoReset] + lacking * self.seconds() / RESET_SECONDS;
        self[ServoReset] = reset.clamp(-MOST_RESET, MOST_RESET);
        let (least, most) = SERVO_POWERS;
        (self.power_for_setpoint() + self[ServoReset]).clamp(least, most)
    }

    pub(super) fn flux_demand(&mut self) -> f64 {
        self.dial(FluxDemand, FLUX_DEMANDS, 0.0)
    }

    pub(super) fn temperature_demand(&mut self) -> f64 {
        self.dial(TemperatureDemand, TEMPERATURE_DEMANDS, self[ServoSetpoint])
    }

    fn power_for_setpoint(&self) -> f64 {
        FUEL_STREAM * (self[ServoSetpoint] - self[CoreInlet])
    }

    /// Makes the temperature servo ask for just what the core is doing.
    pub(super) fn match_setpoint(&mut self) {
        self[ServoSetpoint] = self[CoreOutlet];
        let reset = self[Power] - self.power_for_setpoint();
        self[ServoReset] = reset.clamp(-MOST_RESET, MOST_RESET);
    }

    /// Puts each rod at its target.
    pub(super) fn settle_rods(&mut self) {
        for rod in &RODS {
            self[rod.position] = self.dial(rod.target, (0.0, ROD_TRAVEL), 0.0);
        }
    }
}
