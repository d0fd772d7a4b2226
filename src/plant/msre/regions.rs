//! The core's nine regions, each of two lumps of fuel and one of graphite (ORNL-TM-1070, appendix B).
//!
//! They stand in four rings, through which the fuel rises side by side.

use super::Plant;
use super::Signal::{self, *};
use super::heat::{FUEL_STREAM, Passage};
use crate::plant::dynamics::Dynamics;

/// Seconds for which the fuel is in the core, on average.
pub const CORE_TRANSIT: f64 = 8.46;
/// The share of the heat that comes late, from fission products, and its lag.
const DECAY_SHARE: f64 = 0.0564;
const DECAY_SECONDS: f64 = 188.0;
/// Each ring's share of the flow, from the middle outward, and the lump at its top.
const RINGS: [(f64, Signal); 4] = [
    (0.0617, Upper1),
    (0.1383, Upper4),
    (0.234, Upper7),
    (0.566, Upper9),
];

struct Region {
    salt: Passage,
    /// MW s/F.
    graphite_capacity: f64,
    /// The shares of the heat that are made in its lower lump, its upper lump and its graphite.
    heat: [f64; 3],
    /// How much the temperature of each counts toward the reactivity.
    importance: [f64; 3],
}

/// `figures` are the lumps' two transit times, the conductance, and the graphite's heat capacity.
const fn region(
    ring: usize,
    lumps: [Signal; 4],
    figures: [f64; 4],
    heat: [f64; 3],
    importance: [f64; 3],
) -> Region {
    let [inlet, middle, outlet, wall] = lumps;
    let [lower, upper, conductance, graphite_capacity] = figures;
    let salt = Passage {
        inlet,
        middle,
        outlet,
        wall,
        flow: FuelFlow,
        stream: RINGS[ring].0 * FUEL_STREAM,
        conductance,
        transits: [lower, upper],
    };
    Region {
        salt,
        graphite_capacity,
        heat,
        importance,
    }
}

/// Each follows the one that feeds it.
#[rustfmt::skip]
const REGIONS: [Region; 9] = [
    region(0, [CoreInlet, Lower1, Upper1, Graphite1], [1.386, 1.454, 0.000392, 0.0700],
        [0.01493, 0.01721, 0.002027], [0.02168, 0.02678, 0.04443]),
    region(1, [CoreInlet, Lower2, Upper2, Graphite2], [2.083, 1.424, 0.001204, 0.2114],
        [0.02736, 0.04550, 0.004745], [0.02197, 0.06519, 0.08835]),
    region(1, [Upper2, Lower3, Upper3, Graphite3], [1.139, 1.139, 0.000900, 0.1606],
        [0.04504, 0.04656, 0.006160], [0.07897, 0.08438, 0.16671]),
    region(1, [Upper3, Lower4, Upper4, Graphite4], [1.424, 2.772, 0.001174, 0.2056],
        [0.05126, 0.04261, 0.005842], [0.08249, 0.04124, 0.12077]),
    region(2, [CoreInlet, Lower5, Upper5, Graphite5], [2.084, 1.424, 0.001977, 0.3576],
        [0.03601, 0.06069, 0.006297], [0.02254, 0.06801, 0.09181]),
    region(2, [Upper5, Lower6, Upper6, Graphite6], [1.139, 1.139, 0.001525, 0.2718],
        [0.06014, 0.06218, 0.008226], [0.08255, 0.08823, 0.17429]),
    region(2, [Upper6, Lower7, Upper7, Graphite7], [1.424, 2.774, 0.001985, 0.3478],
        [0.06845, 0.05664, 0.007787], [0.08623, 0.04290, 0.12612]),
    region(3, [CoreInlet, Lower8, Upper8, Graphite8], [2.371, 1.380, 0.005445, 0.9612],
        [0.06179, 0.07707, 0.009103], [0.02745, 0.05521, 0.08408]),
    region(3, [Upper8, Lower9, Upper9, Graphite9], [1.610, 2.700, 0.005360, 0.9421],
        [0.09333, 0.07311, 0.010582], [0.06936, 0.03473, 0.10343]),
];

/// The printed shares add to nearly one, and must add to just one.
const WHOLE_HEAT: f64 = {
    let (mut sum, mut number) = (0.0, 0);
    while number < REGIONS.len() {
        let [lower, upper, graphite] = REGIONS[number].heat;
        sum += lower + upper + graphite;
        number += 1;
    }
    sum
};

impl Region {
    /// What its two lumps and its graphite get of the whole core's heat.
    fn heating(&self, whole: f64) -> [f64; 3] {
        self.heat.map(|share| share / WHOLE_HEAT * whole)
    }
}

impl Plant<'_> {
    pub(super) fn step_regions(&mut self) {
        self.lag(DecayHeat, DECAY_SHARE * self[Power], DECAY_SECONDS);
        let made = (1.0 - DECAY_SHARE) * self[Power] + self[DecayHeat];
        // The loop's heaters and losses are spread as the core's own heat is.
        let gained = self.exchange_with_cell();
        // From the top down, so that each is fed what the one below held before this step.
        for region in REGIONS.iter().rev() {
            let [lower, upper, graphite] = region.heating(made + gained);
            let from_salt = self.pass(&region.salt, [lower, upper]);
            self.warm(
                region.salt.wall,
                graphite + from_salt,
                region.graphite_capacity,
            );
        }
        self.mix_regions();
    }

    fn mix_regions(&mut self) {
        self[CoreOutlet] = RINGS.iter().map(|&(flow, top)| flow * self[top]).sum();
        let (mut fuel, mut graphite) = (0.0, 0.0);
        for Region {
            salt, importance, ..
        } in &REGIONS
        {
            // Reckoned from the outlet, since the printed importances add to only nearly one.
            let above = |lump| self[lump] - self[CoreOutlet];
            fuel += importance[0] * above(salt.middle) + importance[1] * above(salt.outlet);
            graphite += importance[2] * above(salt.wall);
        }
        self[CoreFuel] = self[CoreOutlet] + fuel;
        self[Graphite] = self[CoreOutlet] + graphite;
    }

    /// Gives the regions their steady temperatures from the inlet up, as they give so many MW.
    pub(super) fn settle_regions(&mut self, given: f64) {
        for region in &REGIONS {
            let salt = &region.salt;
            let [lower, upper, graphite] = region.heating(given);
            self[salt.middle] = self[salt.inlet] + (lower + graphite / 2.0) / salt.stream;
            self[salt.outlet] = self[salt.middle] + (upper + graphite / 2.0) / salt.stream;
            self[salt.wall] = self[salt.middle] + graphite / salt.conductance;
        }
        self.mix_regions();
    }

    pub(super) fn settle_decay_heat(&mut self) {
        self[DecayHeat] = DECAY_SHARE * self[Power];
    }
}
