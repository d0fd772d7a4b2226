//! What the models share: a list of named signals, and ways to move one through a step.

use std::ops::IndexMut;

/// Makes `Signal`, the signals' names and normal values, and `Plant`, from one list.
macro_rules! signals {
    ($($variant:ident $name:literal = $normal:expr,)*) => {
        #[derive(Clone, Copy)]
        enum Signal { $($variant,)* }
        pub const NAMES: &[&str] = &[$($name,)*];
        const NORMAL: &[f64] = &[$($normal,)*];

        /// The signals, during a step of so many minutes.
        struct Plant<'a> {
            signals: &'a mut [f64],
            minutes: f64,
        }

        impl std::ops::Index<Signal> for Plant<'_> {
            type Output = f64;
            fn index(&self, signal: Signal) -> &f64 {
                &self.signals[signal as usize]
            }
        }

        impl std::ops::IndexMut<Signal> for Plant<'_> {
            fn index_mut(&mut self, signal: Signal) -> &mut f64 {
                &mut self.signals[signal as usize]
            }
        }

        impl $crate::plant::dynamics::Dynamics<Signal> for Plant<'_> {
            fn seconds(&self) -> f64 {
                60.0 * self.minutes
            }
        }
    };
}
pub(super) use signals;

pub fn when(is_on: bool, value: f64) -> f64 {
    if is_on { value } else { 0.0 }
}

pub trait Dynamics<Signal: Copy>: IndexMut<Signal, Output = f64> {
    /// The length of the step.
    fn seconds(&self) -> f64;

    fn is_on(&self, signal: Signal) -> bool {
        self[signal] > 0.5
    }

    /// Moves a signal toward `target` with a time constant of `seconds`.
    fn lag(&mut self, signal: Signal, target: f64, seconds: f64) {
        let gap = target - self[signal];
        // Snapping the last of the gap keeps a dying signal out of the slow subnormal numbers.
        self[signal] += if gap.abs() < 1e-9 {
            gap
        } else {
            gap * (self.seconds() / seconds).min(1.0)
        };
    }

    /// Moves a signal toward `target` at a steady speed, as a motor does.
    fn ramp(&mut self, signal: Signal, target: f64, per_second: f64) {
        let travel = per_second * self.seconds();
        self[signal] = target.max(self[signal] - travel).min(self[signal] + travel);
    }
}
