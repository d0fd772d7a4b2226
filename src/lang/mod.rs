//! What people write: the 340's languages and tapes, tables of readings, and errors that point at source.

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
mod text;
pub mod toml_file;

pub use diagnostic::{Diagnostic, Diagnostics};
pub use program::{Placed, Program, Symbols};
pub use text::{closest, closest_or, counted, one_line, printable};
