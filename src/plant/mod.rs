//! The process: models of it, and the sensors through which the 340 sees it.

mod blocks;
mod dynamics;
mod msre;
mod noise;
mod reactor;
mod recording;
mod scale;
mod sensor;
mod signals;
mod thermometry;

use std::ops::Range;

use serde::Deserialize;

pub use blocks::{Block, LARGEST, Moment, Rule};
pub use noise::noise;
pub use recording::Recording;
pub use scale::{along, share};
pub use sensor::{Degrees, Sensor};
pub use signals::{BlockState, Signals, Values};
pub use thermometry::Element;

/// Microseconds from one step of a model to the next.
pub const STEP: u64 = 100_000;
const STEP_MINUTES: f64 = STEP as f64 / 60e6;

/// A model keeps all its state in named signals. A site wires some of them to inputs and outputs.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Model {
    #[default]
    None,
    Reactor,
    Msre,
}

impl Model {
    fn signal_names(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::Reactor => reactor::NAMES,
            Self::Msre => &msre::ALL_NAMES,
        }
    }

    /// The signals that it has gained since its first release. A site that was written before
    /// then may have used their names.
    fn added_signals(self) -> Range<usize> {
        match self {
            Self::None | Self::Msre => 0..0,
            Self::Reactor => reactor::FIRST_SIGNALS..reactor::NAMES.len(),
        }
    }

    /// Every signal in the model's normal state.
    fn steady_signals(self) -> Vec<f64> {
        match self {
            Self::None => Vec::new(),
            Self::Reactor => reactor::steady(),
            Self::Msre => msre::steady(),
        }
    }

    /// Brings the model to the steady state that its signals describe. The reactor's starting
    /// states give every signal that differs.
    fn settle(self, signals: &mut [f64]) {
        match self {
            Self::None | Self::Reactor => {}
            Self::Msre => msre::settle(signals),
        }
    }

    fn step(self, signals: &mut [f64]) {
        match self {
            Self::None => {}
            Self::Reactor => reactor::step(signals, STEP_MINUTES),
            Self::Msre => msre::step(signals, STEP_MINUTES),
        }
    }
}
