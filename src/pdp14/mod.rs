//! DEC's PDP-14 industrial controller (PDP-14 User's Manual, chapters 3, 5, 6 and 9).

pub mod bool14;
mod boxes;
mod controller;
mod execute;
mod instruction;
mod interface;
#[cfg(test)]
mod tests;

pub use boxes::{Boxes, Circuit};
pub use controller::{Pdp14, ROM_WORDS, Registers};
pub use instruction::{Word12, assemble, disassemble};
