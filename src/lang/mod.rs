//! Languages that run on the host and make code for the 340.

pub mod asm340;
mod diagnostic;
mod float;
pub mod library;
mod program;
pub mod readings;
pub mod tape;
pub mod toml_file;

pub use diagnostic::{Diagnostic, Diagnostics, closest, closest_or, one_line, printable};
pub use program::{Placed, Program, Symbols};
