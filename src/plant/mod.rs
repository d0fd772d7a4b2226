//! The process: models of it, and the sensors through which the 340 sees it.

mod noise;
mod reactor;
mod sensor;

use serde::Deserialize;

pub use noise::noise;
pub use sensor::Sensor;

/// Microseconds from one step of a model to the next.
pub const STEP: u64 = 100_000;

/// A model keeps all its state in named signals. A site wires some of them to inputs and outputs.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Model {
    #[default]
    None,
    Reactor,
}

impl Model {
    pub fn signal_names(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::Reactor => reactor::NAMES,
        }
    }

    /// Every signal in the model's normal state.
    pub fn steady_signals(self) -> Vec<f64> {
        match self {
            Self::None => Vec::new(),
            Self::Reactor => reactor::steady(),
        }
    }

    pub fn step(self, signals: &mut [f64]) {
        match self {
            Self::None => {}
            Self::Reactor => reactor::step(signals, STEP as f64 / 60e6),
        }
    }
}
