//! The two compilers, from source to what the 340 does.

mod decks;
#[path = "../desk/mod.rs"]
mod desk;
mod formula;
mod fortran;
mod indac;
mod mini;
mod numeric;
mod plots;
