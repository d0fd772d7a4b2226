//! The Philips PC20 programmable controller, its source language, and its PU20 programming unit (docs/pc20.md).
//!
//! Sections and tables are those of the PC20 manual. Every number here is decimal.

mod controller;
mod data;
pub mod dump;
mod instruction;
mod processor;
pub mod pu20;
mod repeat;
mod scratchpad;
pub mod source;
#[cfg(test)]
mod tests;

pub use controller::Pc20;
pub use instruction::{Instruction, LINES, Model, Op};
pub use pu20::Pu20;
pub use scratchpad::{ADDRESSES, FIRST_FREE_ADDRESS, Place};

/// The PC20 keeps time in hundredths of a microsecond, as its instruction times are given.
const TICKS_PER_MICROSECOND: u64 = 100;
