//! Everything that touches the host: files, saved states, and the wall clock.

mod attachments;
mod draft;
mod error;
pub mod files;
pub mod link;
mod pacer;
mod session;
pub mod snapshot;
pub mod sources;
mod store;
mod svg;
mod workstation;

pub use draft::Draft;
pub use error::Error;
pub use pacer::Pacer;
pub use session::{Output, Session};
pub use store::{Opened, Store};
pub use workstation::Workstation;
