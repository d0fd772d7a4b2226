//! DEC's PDP-14 industrial controller and its tools (PDP-14 User's Manual, chapters 3 to 9).

pub mod bool14;
mod boxes;
mod controller;
mod execute;
mod idle;
mod instruction;
mod interface;
pub mod ladder;
pub mod link;
mod op;
pub mod pal14;
mod release_timers;
pub mod sim14;
mod source;
pub mod tape;
#[cfg(test)]
mod tests;
mod word;

pub use boxes::{Boxes, Circuit};
pub use controller::{Pdp14, ROM_WORDS};
pub use instruction::{assemble, disassemble};
pub use op::{Contact, Op};
pub use release_timers::ReleaseTimers;
pub use source::{Language, SourceFile, Translation, Words};
pub use word::Word12;
