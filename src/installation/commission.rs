//! Builds a site's installation, and brings a fresh one up as its engineers would have left it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::field::Field;
use super::loading::JOB_AREA;
use super::recorder::Recorder;
use super::{Installation, START_SECOND};
use crate::command::{Action, Deposit};
use crate::cpu340::{Address, Core, Cpu340, Word};
use crate::lang::Symbols;
use crate::pc20::{Pc20, Pu20};
use crate::pdp14::{Boxes, Language, Pdp14, ReleaseTimers};
use crate::plant::share;
use crate::site::{Site, Terminal, Wiring};
use crate::standard::{self, FarSymbols};
use crate::subsystems::analog_out::{FIRST_DIVIDER_GROUP, SetPointStation};
use crate::subsystems::drum::{AREA_WORDS, LOADER_WORDS};
use crate::subsystems::master_io::{code, control_cell};
use crate::subsystems::operator_panel::FIRST_WHEELS;
use crate::subsystems::{Subsystems, TICKS_PER_SECOND};
use crate::text::Diagnostics;

/// The 340's subsystems, with each analog output standing where the plant starts.
fn wired_subsystems(site: &Site, field: &Field) -> Subsystems {
    let mut io = Subsystems::new(site.drum_words, site.fail_safe_time);
    io.analog_in.options = site.analog_options;
    for station in &site.stations {
        let dial = |value| share(site.points[station.feedback].range, value);
        let position = dial(field.signal(site, station.signal));
        let (low, high) = station.stops;
        io.stations
            .push(SetPointStation::new(position, (dial(low), dial(high))));
    }
    for (group, divider) in (FIRST_DIVIDER_GROUP..=u8::MAX).zip(&site.dividers) {
        let position = share(divider.range, field.signal(site, divider.signal));
        let relays = Word::new((255.0 * position).round() as u32);
        io.contact_out.set_group(group, relays);
    }
    io
}

fn wired_pdp14(site: &Site) -> Pdp14 {
    let mut boxes = Boxes::new();
    for contact in &site.contacts {
        if let Terminal::Y(number) = contact.terminal
            && let Wiring::Accessory(circuit) = contact.wiring
        {
            boxes.fit(number, circuit);
        }
    }
    Pdp14::new(boxes)
}

fn wired_pc20(site: &Site) -> Pc20 {
    let terminals = site
        .contacts
        .iter()
        .filter_map(|contact| match contact.terminal {
            Terminal::Pc20 { bit, is_input } => Some((bit, is_input)),
            _ => None,
        });
    let digits = site.counters.iter().flat_map(|counter| counter.places());
    let cables = digits.map(|digit| (digit, false));
    let model = site.pc20.as_ref().map(|setting| setting.model);
    Pc20::new(model.unwrap_or_default(), terminals.chain(cables))
}

impl Installation {
    /// The site's equipment, wired, with nothing in its memories and everything halted.
    pub(super) fn wired(site: Arc<Site>) -> Self {
        let field = Field::new(&site);
        Self {
            now: 0,
            cpu: Cpu340::new(),
            core: Core::new(site.core_words),
            io: wired_subsystems(&site, &field),
            pdp14: wired_pdp14(&site),
            release_timers: ReleaseTimers::default(),
            pc20: wired_pc20(&site),
            pu20: Pu20::default(),
            field,
            recorder: Recorder::default(),
            symbols: Symbols::default(),
            far_symbols: FarSymbols::default(),
            media: BTreeMap::new(),
            program_tables: Arc::default(),
            notices: Vec::new(),
            site,
        }
    }

    /// The plant is steady, the controllers are running it, and the 340 has just been told to boot
    /// from its drum.
    pub fn fresh(mut site: Site) -> Result<Self, Diagnostics> {
        site.set_starting_contacts();
        let site = Arc::new(site);
        let mut installation = Self::wired(site.clone());
        for contact in site.contacts.iter().filter(|contact| contact.starts_on) {
            installation.turn_on(contact.terminal);
        }
        installation.sense_contacts();
        if let Some((name, source)) = installation.site_logic() {
            let words = Language::translate((name, source))?;
            installation.pdp14.load(&words, 0);
            installation.pdp14.resume(0);
        }
        if let Some(setting) = &site.pc20 {
            installation.pc20.load(&setting.source.program());
            installation.pc20.resume(0);
        }
        if site.runs_standard_program {
            installation.install(standard::assemble(&site)?);
        }
        installation.check_fault_places()?;
        Ok(installation)
    }

    fn turn_on(&mut self, terminal: Terminal) {
        match terminal {
            Terminal::Y(number) => self.pdp14.set_output(number, true, 0),
            Terminal::Output(group, line) => {
                let relays = self.io.contact_out.group(group).with(line.into(), true);
                self.io.contact_out.set_group(group, relays);
            }
            Terminal::Pc20 {
                bit,
                is_input: false,
            } => {
                self.pc20.write(bit, 1);
                self.pc20.set_wire(bit, true, 0);
            }
            _ => {}
        }
    }

    /// Writes a program on the drum, guards it, sets the clock, and presses ENTER LOADER and START.
    fn install(&mut self, system: standard::System) {
        for &(place, word) in &system.drum {
            self.io.drum.deposit(place, word);
            let area = place / AREA_WORDS;
            self.io
                .drum
                .set_guard(area, system.guarded_areas.contains(&area));
        }
        self.far_symbols = system.far_symbols;
        self.add_labels(&system.resident);
        let clock_cell = control_cell(&self.core, code::TIME_OF_DAY);
        let ticks = Word::new((START_SECOND * TICKS_PER_SECOND) as u32);
        self.core.write(clock_cell, ticks);
        self.io
            .enable(Address::new(code::TIME_OF_DAY.into()), &mut self.core, 0);
        self.io.operator.wheels = FIRST_WHEELS;
        self.enter_loader();
        self.go(Some(Address::ZERO), None);
    }

    /// Whether the bootstrap is still reading the standard program into core.
    pub(super) fn is_booting(&self) -> bool {
        let is_in_loader = self.cpu.is_running() && self.cpu.n.index() < LOADER_WORDS;
        self.site.runs_standard_program && is_in_loader
    }

    /// Whether the boot that is under way may write over what an action puts in core.
    pub fn is_undone_by_boot(&self, action: &Action) -> bool {
        if !self.is_booting() {
            return false;
        }
        let label = |name| self.symbols.address_of(name).map_or(0, Address::index);
        let image = label("IMAGE")..label("IMAGE_END");
        let is_loaded = |place: usize| place < JOB_AREA || image.contains(&place);
        match action {
            Action::Deposit(deposits) => deposits
                .iter()
                .any(|deposit| matches!(deposit, Deposit::Core(place, _) if is_loaded(*place))),
            Action::LoadCore(program) => program
                .words
                .iter()
                .any(|placed| is_loaded(placed.address.index())),
            _ => false,
        }
    }
}
