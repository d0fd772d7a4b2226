//! Everything that touches the host: files, saved states, sockets, and the wall clock.

mod attachments;
pub mod control;
mod draft;
pub mod drills;
mod error;
pub mod files;
pub mod journal;
pub mod link;
pub mod logs;
pub mod modbus;
mod pacer;
mod ports;
pub mod programs;
mod session;
pub mod sites;
pub mod snapshot;
mod store;
mod svg;
mod tcp;
mod timeline;
mod workstation;

pub use attachments::read_medium;
pub use draft::Draft;
pub use error::Error;
pub use pacer::Pacer;
pub use ports::Ports;
pub use session::{Output, Rehearsal, Session};
pub use store::{Opened, Store, state_folder};
pub use workstation::Workstation;
