//! Languages that run on the host and make code for the 340.

pub mod asm340;
pub mod backend;
mod diagnostic;
mod float;
pub mod fortran;
pub mod indac;
pub mod library;
mod program;
pub mod readings;
mod scanner;
pub mod tape;
pub mod toml_file;

pub use diagnostic::{Diagnostic, Diagnostics, closest, closest_or, one_line, printable};
pub use program::{Placed, Program, Symbols};
