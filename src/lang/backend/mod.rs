//! The back end that FORTRAN and INDAC share: typed expressions into 340 assembly, which is then linked with the
//! run-time routines of `images/library/runtime`.

mod emitter;
mod evaluate;
mod format;
mod link;
mod tree;

pub use emitter::Emitter;
pub use format::{Entry, has_field, untypable};
pub use link::{Compiled, Seat};
pub use tree::{Call, Expr, Kind, Operator, Place, Variable};
