//! The tables that `show` can print.

use strum::{EnumIter, EnumString, IntoEnumIterator, IntoStaticStr};

use super::CommandError;

#[derive(Clone, Copy, PartialEq, Eq, Debug, EnumIter, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Table {
    Points,
    Alarms,
    Faults,
    Contacts,
    Signals,
    Breaks,
    History,
    Load,
    Devices,
    Stations,
    Ladder,
    Pc20,
    Modbus,
    Programs,
}

impl Table {
    /// `show` takes this too. It is no table of the installation's, since the runtime keeps it.
    pub const ALARM_REPORT: &str = "alarm-report";

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn named(name: &str) -> Result<Self, CommandError> {
        name.parse().map_err(|_| {
            CommandError::Name(format!("the tables are {}, not {name:?}", Self::listing()))
        })
    }

    /// Every word that can follow `show`.
    pub fn names() -> Vec<&'static str> {
        let tables = Self::iter().map(Self::name);
        tables.chain([Self::ALARM_REPORT]).collect()
    }

    pub(super) fn listing() -> String {
        Self::names().join(", ")
    }
}
