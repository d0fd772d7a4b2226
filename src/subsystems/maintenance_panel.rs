//! The switches of the maintenance panel (System Manual, section VII).

use serde::{Deserialize, Serialize};

use crate::cpu340::{Address, Word};

#[derive(Clone, Serialize, Deserialize)]
pub struct MaintenancePanel {
    pub data: Word,
    pub address: Address,
    pub store: bool,
    /// The name of the register that the REGISTER SELECTION switch shows.
    pub register: String,
    pub parity_stop: bool,
}

impl Default for MaintenancePanel {
    fn default() -> Self {
        Self { data: Word::ZERO, address: Address::ZERO, store: false, register: "F".into(), parity_stop: false }
    }
}
