//! Everything that touches the host: files, saved states, and the wall clock.

mod error;
pub mod files;
mod pacer;
mod session;
pub mod snapshot;
pub mod sources;
mod store;
mod workstation;

pub use error::Error;
pub use pacer::Pacer;
pub use session::{Output, Session};
pub use store::{Opened, Store};
pub use workstation::Workstation;
