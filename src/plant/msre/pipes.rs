//! Pipes, which delay what the salt carries by a time that depends on its flow.
//!
//! A pipe holds a row of equal parcels. One more fills at the inlet, and then all move along.

use super::{NORMAL, Plant};
use crate::plant::along;
use crate::plant::dynamics::Dynamics;

const PARCELS: usize = 7;
/// The outlet lies between the last two parcels' middles, so this many pass in one transit.
const PARCELS_IN_TRANSIT: f64 = PARCELS as f64 - 0.5;
/// How far the new parcel has filled, what it holds so far, and then the full ones.
type Cells = [f64; 2 + PARCELS];

/// Seconds for which the fuel is outside the core.
pub const LOOP_TRANSIT: f64 = 16.73;

macro_rules! pipes {
    ($($variant:ident $name:literal = $transit:expr,)*) => {
        #[derive(Clone, Copy)]
        pub enum Pipe { $($variant,)* }
        const TRANSITS: &[f64] = &[$($transit,)*];
        pub const NAMES: &[&str] = &[$(
            concat!($name, ".filled"), concat!($name, ".0"), concat!($name, ".1"),
            concat!($name, ".2"), concat!($name, ".3"), concat!($name, ".4"),
            concat!($name, ".5"), concat!($name, ".6"), concat!($name, ".7"),
        )*];
    };
}

// Seconds at the normal flow.
pipes! {
    FuelHot "pipe.fuel.hot" = 3.77,
    FuelCold "pipe.fuel.cold" = 8.67,
    CoolantHot "pipe.coolant.hot" = 4.71,
    CoolantCold "pipe.coolant.cold" = 8.24,
    // Seconds since the fuel left the core, and the precursors that it left with.
    Age "pipe.age" = LOOP_TRANSIT,
    Group1 "pipe.delayed.1" = LOOP_TRANSIT,
    Group2 "pipe.delayed.2" = LOOP_TRANSIT,
    Group3 "pipe.delayed.3" = LOOP_TRANSIT,
    Group4 "pipe.delayed.4" = LOOP_TRANSIT,
}

impl Plant<'_> {
    fn cells(&mut self, pipe: Pipe) -> &mut Cells {
        let (pipes, _) = self.signals[NORMAL.len()..].as_chunks_mut();
        &mut pipes[pipe as usize]
    }

    /// Gives what leaves a pipe while `entering` enters it, at a share of the normal flow.
    pub(super) fn carry(&mut self, pipe: Pipe, entering: f64, flow: f64) -> f64 {
        let mut moved = PARCELS_IN_TRANSIT * flow * self.seconds() / TRANSITS[pipe as usize];
        let [filled, filling, parcels @ ..] = self.cells(pipe);
        let room = 1.0 - *filled;
        if moved >= room {
            parcels.copy_within(..PARCELS - 1, 1);
            parcels[0] = *filling + room * entering;
            moved -= room;
            (*filled, *filling) = (0.0, 0.0);
        }
        *filled += moved;
        *filling += moved * entering;
        along((parcels[PARCELS - 1], parcels[PARCELS - 2]), *filled)
    }

    /// Gives the seconds for which the fuel that now enters the core has been away.
    pub(super) fn carry_age(&mut self, flow: f64) -> f64 {
        let seconds = self.seconds();
        let [filled, filling, parcels @ ..] = self.cells(Pipe::Age);
        *filling += *filled * seconds;
        for age in parcels {
            *age += seconds;
        }
        self.carry(Pipe::Age, seconds / 2.0, flow)
    }

    pub(super) fn fill_pipe(&mut self, pipe: Pipe, value: f64) {
        let [filled, filling, parcels @ ..] = self.cells(pipe);
        (*filled, *filling) = (0.0, 0.0);
        parcels.fill(value);
    }

    /// Gives the fuel the ages that it has at a steady flow.
    pub(super) fn fill_ages(&mut self, flow: f64) {
        self.fill_pipe(Pipe::Age, 0.0);
        let [_, _, parcels @ ..] = self.cells(Pipe::Age);
        for (number, age) in parcels.iter_mut().enumerate() {
            *age = (number as f64 + 0.5) * LOOP_TRANSIT / PARCELS_IN_TRANSIT / flow;
        }
    }
}
