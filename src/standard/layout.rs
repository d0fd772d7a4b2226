//! How the standard program is fitted into a site's core. A site gets the roomiest layout that
//! holds it.

use std::ops::Range;

use strum::{EnumIter, IntoEnumIterator};

use super::alarms::alarm_settings;
use crate::cpu340::{Address, BLOCK_WORDS};
use crate::site::{Fast, Point, ShiftLog, Site, Terminal};
use crate::subsystems::drum::SECTORS;

pub const RECORD_WORDS: usize = 10;
/// The first address of the block that `SCA` switches.
pub const WINDOW: usize = 2 * BLOCK_WORDS;
/// The switched block that holds operations control. Those below it hold programs or records.
pub const CONTROL_BLOCK: usize = 4;
/// What an address reaches without switching.
const ADDRESSABLE_WORDS: usize = 4 * BLOCK_WORDS;
const RECORDS_PER_BLOCK: usize = BLOCK_WORDS / RECORD_WORDS;
/// The resident program is never smaller.
const LEAST_PROGRAM: usize = 4000;

/// Roomiest first.
#[derive(Clone, Copy, PartialEq, Eq, Debug, EnumIter)]
pub enum Layout {
    /// With the programmer's station, which needs 4K beyond the process's (System Manual, section
    /// IV).
    Station,
    /// Without it.
    Plain,
    /// The site's texts stay on the drum.
    Tight,
    /// The points' records also fill the switched blocks, and the scan has no windows.
    Far,
}

/// A run of points' records in one block of core, or in the part that is never switched.
pub struct Bank {
    pub block: Option<usize>,
    /// Their entries, which count down from the first point.
    pub entries: Range<usize>,
}

pub fn core_top(site: &Site) -> usize {
    site.core_words.min(ADDRESSABLE_WORDS)
}

/// The place in the whole of core of an address in the window, while `block` is switched in.
pub fn place_in_core(block: usize, address: Address) -> usize {
    match block {
        0 => address.index(),
        _ => address.index() + (block + 1) * BLOCK_WORDS,
    }
}

pub fn has_tape_log(site: &Site) -> bool {
    site.tape_log_time.is_some() || site.points.iter().any(|point| point.fast != Fast::No)
}

fn uses_pdp14(site: &Site) -> bool {
    let mut terminals = site.contacts.iter().map(|contact| contact.terminal);
    site.logic.is_some()
        || terminals.any(|terminal| matches!(terminal, Terminal::X(_) | Terminal::Y(_)))
}

fn has_delays(site: &Site) -> bool {
    alarm_settings(site).iter().any(|setting| setting.delay > 0)
}

/// Where the program writes on the drum as it runs. This lies just below the last track, which is
/// the drum diagnostic's.
pub struct RestartArea {
    /// The block from `KEPT`, at the start of a track.
    pub start: usize,
    /// Two words for each point.
    pub limits: usize,
    /// Two tables, each with a word for each point.
    pub averages: usize,
}

impl RestartArea {
    const BLOCK_WORDS: usize = 48;

    pub fn of(site: &Site) -> Self {
        let points = site.points.len();
        let size = (Self::BLOCK_WORDS + 4 * points).next_multiple_of(SECTORS);
        let start = site.standard_drum_words - SECTORS - size;
        let limits = start + Self::BLOCK_WORDS;
        Self {
            start,
            limits,
            averages: limits + 2 * points,
        }
    }
}

impl Layout {
    /// Those that could hold the site, roomiest first.
    pub fn candidates(site: &Site) -> impl Iterator<Item = Self> {
        Self::iter().filter(|layout| layout.could_hold(site))
    }

    /// A quick test, which saves assembling a layout that is bound to be too large.
    fn could_hold(self, site: &Site) -> bool {
        let fits_with = |table_words: usize| {
            let points = (RECORD_WORDS + table_words) * site.points.len();
            self.origin() + LEAST_PROGRAM + points < core_top(site)
        };
        match self {
            Self::Station => site.core_words >= ADDRESSABLE_WORDS && fits_with(5),
            Self::Plain => fits_with(5),
            Self::Tight => fits_with(3),
            Self::Far => site.core_words > ADDRESSABLE_WORDS,
        }
    }

    /// Whether core has room for what the program could do without.
    fn is_roomy(self) -> bool {
        matches!(self, Self::Station | Self::Plain)
    }

    /// With the programmer's station, the first 4K is left to the programmer.
    pub fn origin(self) -> usize {
        match self {
            Self::Station => BLOCK_WORDS,
            Self::Plain => 0o1400,
            Self::Tight | Self::Far => 0o400,
        }
    }

    pub fn has_texts_in_core(self) -> bool {
        self.is_roomy()
    }

    /// The slots of writer 1's queue: one for each entry as far as there is room, and those that
    /// alarms leave free.
    pub fn alarm_slots(self, entries: usize) -> usize {
        let most = if self.is_roomy() { 160 } else { 64 };
        (entries + 16).clamp(48, most)
    }

    /// How many of the blocks that take turns at the window are the standard program's.
    pub fn blocks(self, site: &Site) -> usize {
        match self {
            // One is left for the programs themselves.
            Self::Far if !site.programs.is_empty() => CONTROL_BLOCK - 1,
            Self::Far => site.core_words / BLOCK_WORDS - 3,
            _ => 1,
        }
    }

    /// From the lowest entries up. The last holds whatever the blocks do not, and may be empty.
    pub fn banks(self, site: &Site) -> Vec<Bank> {
        let points = site.points.len();
        let first_entry = |block: usize| 1 + (block * RECORDS_PER_BLOCK).min(points);
        let mut banks = Vec::new();
        if self == Self::Far {
            for block in 0..self.blocks(site) {
                banks.push(Bank {
                    block: Some(block),
                    entries: first_entry(block)..first_entry(block + 1),
                });
            }
        }
        banks.push(Bank {
            block: None,
            entries: first_entry(banks.len())..points + 1,
        });
        banks
    }

    /// Which file of `options/` stands for one that the program includes.
    pub fn option(self, site: &Site, included: &str) -> Option<&'static str> {
        let has_jobs = self == Self::Station;
        let has_programs = !site.programs.is_empty();
        let has_results = site.points.iter().any(Point::is_calculated);
        let file = match included {
            "keys.s340" if has_jobs => "keyboard",
            "keys.s340" => "no-jobs",
            "programmer.s340" if has_jobs => "jobs",
            "arithmetic.s340" if has_jobs || has_programs => "with-library",
            "plant.s340" if has_jobs || has_programs || has_results => "job-plant",
            "programmer.s340" | "arithmetic.s340" | "plant.s340" => "nothing",
            "results.s340" if has_results => "calculated",
            "results.s340" => "no-calculated",
            "control.s340" if has_programs => "programs",
            "control.s340" => "no-programs",
            "records.s340" if self == Self::Far => "far-records",
            "records.s340" => "near-records",
            "texts.s340" if self.has_texts_in_core() => "core-texts",
            "texts.s340" => "drum-texts",
            "totals.s340" if site.counters.is_empty() => "no-counters",
            "totals.s340" => "counters",
            "timing.s340" if has_delays(site) => "delays",
            "timing.s340" => "no-delays",
            "pdp14.s340" if uses_pdp14(site) => "supervision",
            "pdp14.s340" => "no-supervision",
            "tape.s340" if has_tape_log(site) => "tape-log",
            "tape.s340" => "no-tape-log",
            _ => return logging_option(site, included),
        };
        Some(file)
    }
}

/// The same as `Layout::option`, for the files that the site's own keys choose.
fn logging_option(site: &Site, included: &str) -> Option<&'static str> {
    let logging = &site.logging;
    let file = match included {
        "hourly.s340" if logging.hourly_points.is_empty() => "no-hourly-list",
        "hourly.s340" => "hourly-list",
        "shift.s340" if logging.shift_log == ShiftLog::Latest => "latest-values",
        "shift.s340" => "averages",
        "console.s340" if logging.records_console => "console-log",
        "console.s340" => "no-console-log",
        "fast.s340" if logging.fast_scan_code.is_some() => "fast-request",
        "fast.s340" => "nothing",
        _ => return None,
    };
    Some(file)
}
