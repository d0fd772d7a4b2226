//! The installation as sections, for saving and for `HASH`.
//!
//! Each part has its own section, so a part added later is absent from an older state and starts
//! fresh. A part whose fields change takes a new name, such as `drum/2`, and lists a [`Converter`]
//! for the old name.

#![deny(unused_variables)]

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

use super::field::Field;
use super::sections::Converter;
use super::{Installation, Section, Sections, StateError};
use crate::cpu340::{Address, Word};
use crate::pc20::{self, Place};
use crate::pdp14::ROM_WORDS;
use crate::site::Site;
use crate::subsystems::Subsystems;
use crate::text::parse::END_OF_TIME;

/// Hands each part to `$visitor`, with its section's name and the converters from earlier layouts.
///
/// The patterns name every field, so a new one does not compile until it is saved or is passed over
/// here. It is a macro so that one list serves both `&Installation` and `&mut Installation`.
macro_rules! visit_parts {
    ($installation:expr, $visitor:expr) => {
        let Installation {
            // Its files are saved, and are read before all else.
            site: _,
            // Found again from the symbols.
            program_tables: _,
            notices: _,
            now,
            cpu,
            core,
            io,
            pdp14,
            release_timers,
            pc20,
            pu20,
            field,
            recorder,
            symbols,
            far_symbols,
            media,
        } = $installation;
        let Subsystems {
            interrupts,
            master_io,
            drum,
            clock,
            analog_in,
            contact_in,
            contact_out,
            stations,
            writers,
            peripherals,
            keyboard,
            operator,
            maintenance,
            fail_safe,
        } = io;
        $visitor.part("now", now, &[]);
        $visitor.part("cpu", cpu, &[]);
        $visitor.part("core", core, &[]);
        $visitor.part("interrupts", interrupts, &[]);
        $visitor.part("master-io", master_io, &[]);
        $visitor.part("drum", drum, &[]);
        $visitor.part("clock", clock, &[]);
        $visitor.part("analog-in", analog_in, &[]);
        $visitor.part("contact-in", contact_in, &[]);
        $visitor.part("contact-out", contact_out, &[]);
        $visitor.part("stations", stations, &[]);
        $visitor.part("writers", writers, &[]);
        $visitor.part("peripherals", peripherals, &[]);
        $visitor.part("media", media, &[]);
        $visitor.part("keyboard", keyboard, &[]);
        $visitor.part("operator", operator, &[]);
        $visitor.part("maintenance", maintenance, &[]);
        $visitor.part("fail-safe", fail_safe, &[]);
        $visitor.part("pdp14", pdp14, &[]);
        $visitor.part("release-timers", release_timers, &[]);
        $visitor.part("pc20", pc20, &[]);
        $visitor.part("pu20", pu20, &[]);
        $visitor.part("field", field, &[]);
        let Field { blocks, .. } = field;
        $visitor.part("blocks", blocks, &[]);
        $visitor.part("recorder", recorder, &[]);
        $visitor.part("symbols", symbols, &[]);
        $visitor.part("far-symbols", far_symbols, &[]);
    };
}

struct Saver(Sections);

impl Saver {
    fn part<T: Serialize>(&mut self, name: &str, part: &T, _converters: &[Converter<T>]) {
        self.0.put(name, part);
    }
}

struct Loader {
    sections: Sections,
    first_error: Option<StateError>,
}

impl Loader {
    fn part<T: DeserializeOwned>(&mut self, name: &str, part: &mut T, converters: &[Converter<T>]) {
        match self.sections.take_or_convert(name, converters) {
            Ok(Some(saved)) => *part = saved,
            Ok(None) => {}
            Err(error) => _ = self.first_error.get_or_insert(error),
        }
    }

    fn finish(self) -> Result<(), StateError> {
        match self.first_error {
            Some(error) => Err(error),
            None => self.sections.check_all_taken(),
        }
    }
}

fn hash_of(sections: &Sections) -> u64 {
    xxh3_64(Section::of(sections).bytes())
}

impl Installation {
    pub fn sections(&self) -> Sections {
        let mut saver = Saver(Sections::default());
        saver.0.put("site", &self.site.files);
        visit_parts!(self, saver);
        saver.0
    }

    pub fn from_sections(mut sections: Sections) -> Result<Self, StateError> {
        let files = sections.take("site")?.ok_or(StateError::NoSite)?;
        let site = Site::from_files(&files)
            .map_err(|errors| StateError::WrongSite(errors.0[0].summary()))?;
        let mut installation = Self::wired(Arc::new(site));
        let fresh_field = installation.field.clone();
        let mut loader = Loader {
            sections,
            first_error: None,
        };
        visit_parts!(&mut installation, loader);
        loader.finish()?;
        installation.check_parts_agree()?;
        installation.field.fill_from(&fresh_field);
        installation.find_program_tables();
        installation.wire_device_faults();
        Ok(installation)
    }

    pub fn hash(&self) -> u64 {
        hash_of(&self.sections())
    }

    /// The `HASH` that an earlier release would give, which had only these sections.
    pub fn hash_of_sections(&self, names: &[String]) -> u64 {
        let mut sections = self.sections();
        sections.keep_only(names);
        hash_of(&sections)
    }

    /// A digest of what the three machines hold. Unlike `HASH` it is part of the journal's format
    /// (docs/formats.md), so that every release gives the same.
    pub fn digest(&self) -> u64 {
        let cpu = &self.cpu;
        let core = (0..self.core.size()).filter_map(|place| self.core.examine(place));
        let words = core.chain([cpu.a, cpu.b, cpu.c]).map(Word::bits);
        let addresses = [cpu.x, cpu.index[1], cpu.index[2], cpu.index[3], cpu.n];
        let numbers = words.chain(addresses.map(Address::bits));
        let mut bytes: Vec<u8> = numbers.flat_map(u32::to_le_bytes).collect();
        for output in 0..=u8::MAX {
            bytes.push(self.pdp14.boxes().output(output, self.now).into());
        }
        for address in 0..pc20::ADDRESSES {
            bytes.push(self.pc20.read(Place::Digit(address), self.now));
        }
        xxh3_64(&bytes)
    }

    /// A checksum does not stop a made-up state, whose parts could keep the host busy for ever.
    fn check_parts_agree(&self) -> Result<(), StateError> {
        let require = |part, is_valid| {
            if is_valid {
                Ok(())
            } else {
                Err(StateError::Inconsistent(part))
            }
        };
        require("clock", self.now <= END_OF_TIME)?;
        require("clock", self.io.next_event() >= self.now)?;
        require("clock", self.release_timers.next_event() >= self.now)?;
        require("plant", self.field.is_in_step(self.now))?;
        require("plant", self.site.signals.fits(&self.field.blocks))?;
        require(
            "processor",
            self.keeps_time(self.cpu.time, self.cpu.is_running()),
        )?;
        require("processor", self.cpu.is_valid())?;
        require(
            "PDP-14",
            self.keeps_time(self.pdp14.time(), self.pdp14.is_running()),
        )?;
        require("PDP-14", self.pdp14.rom().len() == ROM_WORDS)?;
        require(
            "PC20",
            self.keeps_time(self.pc20.time(), self.pc20.is_running()),
        )?;
        require("PC20", self.pc20.is_valid() && self.pu20.is_valid())?;
        require("core", self.core.size() == self.site.core_words)?;
        require("drum", self.io.drum.size() == self.site.drum_words)?;
        require("I/O", self.io.stations.len() == self.site.stations.len())?;
        require("I/O", self.io.is_valid())
    }

    /// A machine that is stepped without time passing gets ahead of the clock, but none that runs
    /// falls behind it.
    fn keeps_time(&self, time: u64, is_running: bool) -> bool {
        time <= 2 * END_OF_TIME && (!is_running || time >= self.now)
    }
}
