//! A site: the folder of plain files that says what is installed and how it is wired
//! (docs/sites.md).
//!
//! Reading goes on past a mistake, so that one check reports them all.

mod alarm;
mod checker;
mod contacts;
mod controls;
mod fail_safe;
mod faults;
mod findings;
mod logging;
mod mistake;
mod outputs;
mod pc20;
mod points;
mod programs;
mod recording;
pub mod reserved;
mod settings;
mod signals;
mod starts;
mod table;
mod terminal;
mod words;

use std::collections::BTreeMap;
use std::fmt::Display;

pub use alarm::{AlarmSetting, Priority};
pub use contacts::{Contact, Expected, Wiring};
pub use controls::{Dial, PlantControl};
pub use faults::{Effect, Fault, MachineFault};
pub use findings::Findings;
pub use logging::{Logging, ShiftLog};
pub use outputs::{Divider, StationSetting};
pub use pc20::{Counter, Pc20Setting};
pub use points::{Fast, MAX_DIGITS, Point, Quantity};
pub use programs::FunctionalProgram;
pub use recording::MAX_RECORDING_BYTES;
pub use starts::{NoSuchStart, Start};
pub use terminal::Terminal;
pub use words::{MAX_NAME_LENGTH, MAX_TAG_LENGTH, MAX_UNIT_LENGTH, tag};

use crate::lang::library;
use crate::plant::Signals;
use crate::subsystems::analog_in::AnalogOptions;
use crate::text::{Diagnostic, Diagnostics, closest};
use mistake::Mistake;

pub const SETTINGS_FILE: &str = "site.toml";
/// Microseconds in the standard program's tick.
pub const TICK: u64 = 250_000;

pub struct Site {
    pub name: String,
    pub title: String,
    pub core_words: usize,
    pub drum_words: usize,
    /// The part of the drum that the standard program and jobs have. The rest is the programs'.
    pub standard_drum_words: usize,
    /// Whether the drum holds the standard program, and the site boots from it.
    pub runs_standard_program: bool,
    pub scan_time: u64,
    pub fail_safe_time: u64,
    /// How often every point goes to magnetic tape, if it does.
    pub tape_log_time: Option<u64>,
    pub logging: Logging,
    pub analog_options: AnalogOptions,
    /// The PDP-14 output that the 340 sets to ask for a trip to be reset.
    pub reset_output: Option<u8>,
    pub signals: Signals,
    pub seed: u64,
    pub points: Vec<Point>,
    pub contacts: Vec<Contact>,
    pub stations: Vec<StationSetting>,
    pub dividers: Vec<Divider>,
    pub faults: Vec<Fault>,
    pub controls: Vec<PlantControl>,
    pub starts: Vec<Start>,
    /// Which of them a fresh plant begins in. It means nothing once the plant has begun.
    pub start: usize,
    pub programs: Vec<FunctionalProgram>,
    pub pc20: Option<Pc20Setting>,
    pub counters: Vec<Counter>,
    /// The names of the PDP-14's program and of the flow diagram, among `files`.
    pub logic: Option<String>,
    pub diagram: Option<String>,
    /// Every file that was read. A saved state carries them, so it never depends on the folder.
    pub files: BTreeMap<String, String>,
    pub findings: Findings,
}

impl Site {
    /// `read_file` gives the text of one of the site's files, by its name.
    pub fn read<E: Display>(
        read_file: impl Fn(&str) -> Result<String, E>,
    ) -> Result<Self, Diagnostics> {
        let settings =
            read_file(SETTINGS_FILE).map_err(|why| Diagnostic::whole_file(SETTINGS_FILE, why))?;
        settings::read(&settings, &|name| read_file(name).map_err(Mistake::other))
    }

    pub fn from_files(files: &BTreeMap<String, String>) -> Result<Self, Diagnostics> {
        Self::read(|name| match files.get(name) {
            Some(text) => Ok(text.clone()),
            None => Err(Mistake::NoFile(name.into())),
        })
    }

    pub fn built_in_names() -> Vec<&'static str> {
        library::folders("sites")
    }

    /// The folder under `images/` of the built-in site that has this name, in either case.
    pub fn built_in_folder(name: &str) -> Option<String> {
        let mut names = Self::built_in_names().into_iter();
        let name = names.find(|known| known.eq_ignore_ascii_case(name))?;
        Some(format!("sites/{name}"))
    }

    pub fn is_built_in(name: &str) -> bool {
        Self::built_in_folder(name).is_some()
    }

    #[cfg(test)]
    pub fn built_in(name: &str) -> Option<Result<Self, Diagnostics>> {
        let folder = Self::built_in_folder(name)?;
        let read_file = |file: &str| library::image(&format!("{folder}/{file}"));
        Some(Self::read(read_file))
    }

    pub fn file(&self, name: Option<&String>) -> Option<&str> {
        self.files.get(name?).map(String::as_str)
    }

    pub fn point_named(&self, tag: &str) -> Option<usize> {
        self.points
            .iter()
            .position(|point| point.tag.eq_ignore_ascii_case(tag))
    }

    pub fn contact_named(&self, tag: &str) -> Option<usize> {
        self.contacts
            .iter()
            .position(|contact| contact.tag.eq_ignore_ascii_case(tag))
    }

    /// The program whose mode an operator's function sets.
    pub fn program_with_code(&self, code: u8) -> Option<&FunctionalProgram> {
        self.programs.iter().find(|program| {
            let switch = program.switch.as_ref();
            switch.is_some_and(|switch| switch.code == code)
        })
    }

    /// Of the points and the contacts.
    pub fn tags(&self) -> impl Iterator<Item = &str> {
        let points = self.points.iter().map(|point| point.tag.as_str());
        let contacts = self.contacts.iter().map(|contact| contact.tag.as_str());
        points.chain(contacts)
    }

    /// A tag that nothing in the site has yet.
    fn new_tag(&self, text: &str) -> Result<String, Mistake> {
        let tag = tag(text)?;
        let is_taken = self.tags().any(|other| other == tag)
            || self.stations.iter().any(|station| station.tag == tag)
            || self.dividers.iter().any(|divider| divider.tag == tag)
            || self.counters.iter().any(|counter| counter.tag == tag);
        if is_taken {
            return Err(Mistake::TagTaken);
        }
        Ok(tag)
    }

    fn known_point(&self, tag: &str) -> Result<usize, Mistake> {
        let point = self.point_named(tag);
        point.ok_or_else(|| self.unknown_tag("point", tag))
    }

    fn known_contact(&self, tag: &str) -> Result<usize, Mistake> {
        let contact = self.contact_named(tag);
        contact.ok_or_else(|| self.unknown_tag("contact", tag))
    }

    /// A point that has a sensor.
    fn sensed_point(&self, tag: &str) -> Result<usize, Mistake> {
        let point = self.known_point(tag)?;
        if self.points[point].is_calculated() {
            return Err(Mistake::Calculated(tag.into()));
        }
        Ok(point)
    }

    fn unknown_tag(&self, what: &'static str, tag: &str) -> Mistake {
        Mistake::UnknownTag {
            what,
            tag: tag.into(),
            hint: closest(tag, self.tags()),
        }
    }
}
