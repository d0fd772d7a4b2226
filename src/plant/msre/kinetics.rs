//! Point kinetics with circulating U-233 fuel, and what adds to the reactivity.

use std::sync::LazyLock;

use super::Signal::{self, *};
use super::pipes::{LOOP_TRANSIT, Pipe};
use super::regions::CORE_TRANSIT;
use super::{Plant, REFERENCE_TEMPERATURE};
use crate::plant::dynamics::{Dynamics, when};

/// Seconds from one generation of prompt neutrons to the next.
const GENERATION: f64 = 4.0e-4;
/// MW. It keeps one watt in a core that is 1 % subcritical.
pub const SOURCE: f64 = 1e-8;
/// MW. The model means nothing long before this.
const MOST_POWER: f64 = 1000.0;
/// Percent.
const REACTIVITIES: (f64, f64) = (-50.0, 10.0);
/// A prompt critical core is stepped this many times as finely.
const FINE_STEPS: u32 = 20;

/// Percent, with the rods out, no xenon, and the fuel circulating at the reference temperature.
/// It puts the rods where the snapshot has them.
const EXCESS: f64 = 1.139;
/// Percent for each degree: the measured whole, shared as the calculated parts are.
const ISOTHERMAL_COEFFICIENT: f64 = -8.5e-3;
const FUEL_SHARE: f64 = 6.13 / (6.13 + 3.23);
/// Percent for each MW, in equilibrium.
pub const XENON_PER_MW: f64 = -0.27 / 7.4;
const IODINE_SECONDS: f64 = 9.5 * 3600.0;
const XENON_SECONDS: f64 = 7.0 * 3600.0;
/// Percent, and percent a second.
const WHOLE_ANOMALY: f64 = -0.6;
const ANOMALY_RATE: f64 = 0.02 / 60.0;

/// A group of delayed neutrons' precursors.
struct Group {
    signal: Signal,
    /// Its share of all neutrons.
    share: f64,
    /// For each second.
    decay: f64,
    /// The briefest groups do not outlast the loop.
    pipe: Option<Pipe>,
}

/// The groups' shares add to 0.00264, and are scaled to the whole that Oak Ridge gave.
const SHARES_SCALE: f64 = 0.0029 / 0.00264;

const GROUPS: [Group; 6] = [
    Group::new(Delayed1, 230e-6, 0.0126, Some(Pipe::Group1)),
    Group::new(Delayed2, 790e-6, 0.0337, Some(Pipe::Group2)),
    Group::new(Delayed3, 670e-6, 0.139, Some(Pipe::Group3)),
    Group::new(Delayed4, 730e-6, 0.325, Some(Pipe::Group4)),
    Group::new(Delayed5, 130e-6, 1.13, None),
    Group::new(Delayed6, 90e-6, 2.50, None),
];

impl Group {
    const fn new(signal: Signal, share: f64, decay: f64, pipe: Option<Pipe>) -> Self {
        Self {
            signal,
            share: share * SHARES_SCALE,
            decay,
            pipe,
        }
    }

    /// The share of all neutrons that it gives inside the core, at a steady power and flow.
    fn share_in_core(&self, flow: f64) -> f64 {
        let returning = libm::exp(-self.decay * LOOP_TRANSIT / flow);
        self.share / (1.0 + flow * (1.0 - returning) / (self.decay * CORE_TRANSIT))
    }
}

fn delayed_share(flow: f64) -> f64 {
    GROUPS.iter().map(|group| group.share_in_core(flow)).sum()
}

/// The delayed share at the normal flow. Reactivity is reckoned from the circulating core, so
/// it is prompt critical at this.
static CIRCULATING_SHARE: LazyLock<f64> = LazyLock::new(|| delayed_share(1.0));

impl Plant<'_> {
    /// In percent. It is zero in a core that is critical with the fuel circulating.
    pub(super) fn reactivity(&self) -> f64 {
        let temperature = FUEL_SHARE * self[CoreFuel] + (1.0 - FUEL_SHARE) * self[Graphite];
        let feedback = ISOTHERMAL_COEFFICIENT * (temperature - REFERENCE_TEMPERATURE) + self[Xenon];
        let added = self[TestReactivity] + self[Anomaly] + self.drained_reactivity();
        let (least, most) = REACTIVITIES;
        (EXCESS + self.rod_reactivity() + feedback + added).clamp(least, most)
    }

    /// How far the core is above critical at its present flow, as a fraction.
    pub(super) fn above_critical(&self) -> f64 {
        self.reactivity() / 100.0 + delayed_share(self[FuelFlow]) - *CIRCULATING_SHARE
    }

    pub(super) fn step_core(&mut self) {
        self.step_precursors();
        let is_prompt_critical = self[Reactivity] / 100.0 > *CIRCULATING_SHARE;
        let steps = if is_prompt_critical { FINE_STEPS } else { 1 };
        let mut fine = Plant {
            signals: self.signals,
            minutes: self.minutes / f64::from(steps),
        };
        for _ in 0..steps {
            fine.step_flux();
            fine.step_regions();
        }
        self.lag(Iodine, self[Power], IODINE_SECONDS);
        self.lag(Xenon, XENON_PER_MW * self[Iodine], XENON_SECONDS);
        let anomaly = when(self.is_on(AnomalyGrows), WHOLE_ANOMALY);
        self.ramp(Anomaly, anomaly, ANOMALY_RATE);
    }

    /// Precursors are made in the core, and some return to it after a trip round the loop.
    fn step_precursors(&mut self) {
        let flow = self[FuelFlow];
        let age = self.carry_age(flow);
        for group in &GROUPS {
            let held = self[group.signal];
            let returning = group.pipe.map_or(0.0, |pipe| {
                self.carry(pipe, held, flow) * libm::exp(-group.decay * age)
            });
            let made = group.decay * (group.share * self[Power] - held);
            let carried = flow * (returning - held) / CORE_TRANSIT;
            self[group.signal] += (made + carried) * self.seconds();
        }
    }

    /// Solves the prompt neutrons' equation exactly, with all else held for the step.
    fn step_flux(&mut self) {
        self[Reactivity] = self.reactivity();
        let delayed: f64 = GROUPS.iter().map(|group| self[group.signal]).sum();
        let generations = self.seconds() / GENERATION;
        let exponent = (self[Reactivity] / 100.0 - *CIRCULATING_SHARE) * generations;
        let growth = libm::expm1(exponent);
        let mean_growth = if exponent == 0.0 {
            1.0
        } else {
            growth / exponent
        };
        let born = (delayed + SOURCE) * generations * mean_growth;
        self[Power] = (self[Power] * (1.0 + growth) + born).clamp(SOURCE, MOST_POWER);
    }

    /// Gives the precursors their steady values at the present power and flow.
    pub(super) fn settle_precursors(&mut self) {
        let flow = self[FuelFlow];
        self.fill_ages(flow);
        for group in &GROUPS {
            self[group.signal] = group.share_in_core(flow) * self[Power];
            if let Some(pipe) = group.pipe {
                self.fill_pipe(pipe, self[group.signal]);
            }
        }
    }
}
