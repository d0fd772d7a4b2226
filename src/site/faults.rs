//! The malfunctions that a site lets people start.

use serde::Deserialize;

use super::Site;
use super::checker::{Checker, Text};
use super::mistake::Mistake;
use super::words::{caption, plain_name};
use crate::subsystems::master_io::{Malfunction, code};

const MAX_VALUE: f64 = 1e6;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MachineFault {
    /// A word drops a bit, once.
    CoreParity,
    CoreCell,
    /// A word becomes a branch to itself.
    Hang,
    DrumParity,
    Adder,
    Converter,
    Power,
}

/// The devices that can jam or garble, by the names that `attach` gives them.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum FaultyDevice {
    Reader,
    Punch,
    CardReader,
    CardPunch,
    Printer,
    Teletype,
    Writer1,
    Writer2,
    Keyboard,
}

impl FaultyDevice {
    fn code(self) -> u8 {
        match self {
            Self::Reader => code::TAPE_READER,
            Self::Punch => code::TAPE_PUNCH,
            Self::CardReader => code::CARD_READER,
            Self::CardPunch => code::CARD_PUNCH,
            Self::Printer => code::PRINTER,
            Self::Teletype => code::TELETYPE,
            Self::Writer1 => code::WRITER_1,
            Self::Writer2 => code::WRITER_2,
            Self::Keyboard => code::KEYBOARD,
        }
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Effect {
    /// Holds a signal at a value, and puts it back to normal when cleared.
    Signal(usize, f64),
    /// Breaks a point's circuit.
    Open(usize),
    /// Adds so much a minute to what a point reports.
    Drift(usize, f64),
    /// Holds a contact closed or open.
    Stuck(usize, bool),
    /// With the label or address of the word that it strikes.
    Machine(MachineFault, String),
    /// With the code of the device.
    Device(Malfunction, u8),
}

pub struct Fault {
    pub name: String,
    pub about: String,
    pub effect: Effect,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WrittenFault {
    name: Text,
    #[serde(default)]
    about: String,
    signal: Option<String>,
    open: Option<String>,
    drift: Option<String>,
    stuck: Option<String>,
    machine: Option<MachineFault>,
    jam: Option<FaultyDevice>,
    garble: Option<FaultyDevice>,
    value: Option<f64>,
    at: Option<String>,
}

/// What a fault strikes, as one key of its table says.
enum Subject<'a> {
    Signal(&'a str),
    Open(&'a str),
    Drift(&'a str),
    Stuck(&'a str),
    Machine(MachineFault),
    Jam(FaultyDevice),
    Garble(FaultyDevice),
}

impl WrittenFault {
    pub fn checked(&self, site: &Site, checker: &mut Checker<'_>) -> Option<Fault> {
        let name = checker.check(&self.name, |text| new_fault_name(text, site));
        let effect = checker.check(&self.name, |_| self.effect(site))?;
        Some(Fault {
            name: name?,
            about: caption(&self.about),
            effect,
        })
    }

    fn subject(&self) -> Result<Subject<'_>, Mistake> {
        let keys = [
            self.signal.as_deref().map(Subject::Signal),
            self.open.as_deref().map(Subject::Open),
            self.drift.as_deref().map(Subject::Drift),
            self.stuck.as_deref().map(Subject::Stuck),
            self.machine.map(Subject::Machine),
            self.jam.map(Subject::Jam),
            self.garble.map(Subject::Garble),
        ];
        let mut given = keys.into_iter().flatten();
        match given.next() {
            Some(subject) if given.next().is_none() => Ok(subject),
            _ => Err(Mistake::NotOneEffect),
        }
    }

    fn effect(&self, site: &Site) -> Result<Effect, Mistake> {
        let value = self.value.unwrap_or(1.0);
        if !(-MAX_VALUE..=MAX_VALUE).contains(&value) {
            return Err(Mistake::FaultValue);
        }
        match self.subject()? {
            Subject::Signal(name) => Ok(Effect::Signal(holdable_signal(name, site)?, value)),
            Subject::Open(tag) => Ok(Effect::Open(site.sensed_point(tag)?)),
            Subject::Drift(tag) => Ok(Effect::Drift(site.sensed_point(tag)?, value)),
            Subject::Stuck(tag) => Ok(Effect::Stuck(input_contact(tag, site)?, value != 0.0)),
            Subject::Jam(device) => Ok(Effect::Device(Malfunction::Jam, device.code())),
            Subject::Garble(device) => Ok(Effect::Device(Malfunction::Garble, device.code())),
            Subject::Machine(fault) => {
                if strikes_a_word(fault) && self.at.is_none() {
                    return Err(Mistake::FaultNeedsAddress);
                }
                Ok(Effect::Machine(fault, self.at.clone().unwrap_or_default()))
            }
        }
    }
}

fn strikes_a_word(fault: MachineFault) -> bool {
    matches!(
        fault,
        MachineFault::CoreParity | MachineFault::CoreCell | MachineFault::Hang
    )
}

fn new_fault_name(text: &str, site: &Site) -> Result<String, Mistake> {
    let name = plain_name(text)?;
    // `clear all` clears every fault.
    if name == "all" || site.faults.iter().any(|fault| fault.name == name) {
        return Err(Mistake::NameTaken);
    }
    Ok(name)
}

fn holdable_signal(name: &str, site: &Site) -> Result<usize, Mistake> {
    let signal = site.signals.named(name).map_err(Mistake::other)?;
    if site.signals.is_recorded(signal) {
        return Err(Mistake::FaultOnRecording(name.into()));
    }
    Ok(signal)
}

fn input_contact(tag: &str, site: &Site) -> Result<usize, Mistake> {
    match site.contact_named(tag) {
        Some(contact) if site.contacts[contact].terminal.is_input() => Ok(contact),
        _ => Err(site.unknown_tag("input contact", tag)),
    }
}
