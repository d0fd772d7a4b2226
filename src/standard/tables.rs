//! Writes a site as 340 source, for the standard program to include.

use super::layout::{Bank, Layout, RECORD_WORDS, RestartArea, WINDOW, core_top};
use super::points::{Points, typed_unit};
use super::reports::{self, Watched};
use super::source::{Source, address_word, decimal_word, labelled, octal_word, word};
use super::{alarms, control, ticks};
use crate::cpu340::{BLOCK_WORDS, Word};
use crate::pdp14::{Language, ROM_WORDS};
use crate::site::{Point, Site};
use crate::subsystems::analog_out::{FIRST_STATION_GROUP, STATIONS_PER_GROUP};
use crate::subsystems::charset;
use crate::subsystems::drum::SECTORS;
use crate::subsystems::master_io::code;

/// The PDP-14 instruction that turns an output off, less its number.
const SYF: usize = 0o3000;
/// The first address that the operator can trend.
pub const FREE_CORE: usize = 0o400;
// The words that a text has on the drum.
const TAG_WORDS: usize = 4;
const UNIT_WORDS: usize = 4;
const REPORT_WORDS: usize = 16;

/// What function 45 should get: each word of the ROM in turn, over the sum so far turned one place.
fn rom_sum(site: &Site) -> usize {
    let mut rom = vec![0; ROM_WORDS];
    // A program with mistakes is reported when it is loaded.
    if let Some(name) = &site.logic
        && let Some(text) = site.file(Some(name))
        && let Ok(words) = Language::translate((name, text))
    {
        for (address, word) in words {
            rom[usize::from(address.bits())] = usize::from(word.bits());
        }
    }
    let mut sum = 0;
    for word in rom {
        let turned = (sum << 1 | sum >> 27) & 0o1777777777;
        sum = turned ^ word;
    }
    sum
}

/// Adds a text, cut or padded to so many words.
fn push_text(words: &mut Vec<Word>, text: &str, length: usize) {
    let codes: Vec<u8> = text.chars().filter_map(charset::encode).collect();
    let mut packed = charset::pack(&codes);
    packed.resize(length, Word::ZERO);
    words.extend(packed);
}

pub struct Tables<'a> {
    pub site: &'a Site,
    pub layout: Layout,
    /// The text of `program-tables.s340`, once the resident program has been assembled.
    pub program_tables: String,
    points: Points<'a>,
    watched: Vec<Watched<'a>>,
}

impl<'a> Tables<'a> {
    pub fn new(site: &'a Site, layout: Layout) -> Self {
        Self {
            site,
            layout,
            program_tables: String::new(),
            points: Points::new(site, layout),
            watched: reports::watched(site),
        }
    }

    pub fn with_program_tables(self, program_tables: String) -> Self {
        Self {
            program_tables,
            ..self
        }
    }

    /// Every entry's tag, from the highest entry down.
    fn tags(&self) -> impl Iterator<Item = &str> {
        let reports = self.watched.iter().map(|report| report.tag);
        let points = self.site.points.iter().map(|point| point.tag.as_str());
        reports.chain(points)
    }

    /// The constants of `site.s340`.
    pub fn sizes(&self) -> String {
        let &Self { site, layout, .. } = self;
        let entries = self.tags().count();
        let reset_output = site
            .reset_output
            .map_or(0, |number| SYF + usize::from(number));
        let scan_device = match layout {
            Layout::Far => code::ANALOG_STORE,
            _ => code::ANALOG_SELECT,
        };
        let longest_tag = site.points.iter().map(|point| point.tag.len()).max();
        let restart_area = RestartArea::of(site);

        let mut source = Source::default();
        source.constant("CORE_TOP", core_top(site));
        source.constant("BLOCKS", layout.blocks(site));
        source.constant("ORIGIN", layout.origin());
        source.constant("POINTS", site.points.len());
        source.constant("ENTRIES", entries);
        let contacts = reports::contact_entries(site);
        source.constant("CONTACT_REPORTS", contacts.len());
        source.constant("BELOW_CONTACTS", contacts.start - 1);
        source.constant("LAST_NON_ADDRESS", site.points.len().max(FREE_CORE - 1));
        source.constant("GROUPS", reports::input_groups(site).len());
        source.constant("STATIONS", site.stations.len());
        source.constant("DIVIDERS", site.dividers.len());
        source.constant("COUNTERS", site.counters.len());
        source.constant("CHECKS", reports::checks(site).len());
        source.constant("DRUM_TRACKS", site.standard_drum_words / SECTORS);
        source.constant("ROM_SUM", rom_sum(site));
        source.constant("RESET_OUTPUT", reset_output);
        source.constant("SCAN_DEVICE", scan_device.into());
        source.constant("SCAN_TICKS", ticks(site.scan_time));
        source.constant("TAPE_TICKS", ticks(site.tape_log_time.unwrap_or(0)));
        source.constant("SLOTS_1", layout.alarm_slots(entries));
        source.constant("KEPT_ON_DRUM", restart_area.start);
        source.constant("LIMITS_ON_DRUM", restart_area.limits);
        source.constant("AVERAGES_ON_DRUM", restart_area.averages);
        source.constant("TAG_WIDTH", longest_tag.unwrap_or(0) + 1);
        source.into_text()
    }

    /// `program-functions.s340`: the rows of `FUNCTIONS` that only some sites have.
    pub fn function_rows(&self) -> String {
        let mut source = Source::default();
        if let Some(code) = self.site.logging.fast_scan_code {
            source.line(format!("        HALVES {code}, FAST_REQUEST"));
            source.line(format!("        HALVES CANCELLED+{code}, CANCEL_FAST_SCAN"));
        }
        source.into_text() + &control::function_rows(self.site)
    }

    /// `tables.s340`: all that is in core, but for the records in switched blocks.
    pub fn resident(&self) -> String {
        let &Self { site, layout, .. } = self;
        let mut source = Source::default();
        if layout.has_texts_in_core() {
            source.table("E_TAG", self.tags().map(|tag| address_word(tag, "TAG")));
            for tag in self.tags() {
                source.text(tag, "TAG", tag);
            }
        }
        if layout == Layout::Far {
            self.write_readings(&mut source);
            source.line("BELOW_WINDOW = .");
            source.line(origin(WINDOW + BLOCK_WORDS));
            self.write_selections(&mut source);
            self.write_settings(&mut source);
        } else {
            self.write_settings(&mut source);
            if !site.programs.is_empty() {
                // Devices reach the rest, so it starts no lower than the end of the window. The
                // shift gives all ones if that has been passed.
                let gap = format!("({:o}-.)", WINDOW + BLOCK_WORDS);
                source.line(format!("        ORG .+({gap}&~({gap}>>20.))"));
            }
            self.write_readings(&mut source);
            self.write_selections(&mut source);
        }
        source.into_text()
    }

    fn write_readings(&self, source: &mut Source) {
        self.points.write_readings(source, self.layout);
        reports::write_reports(source, self.site, &self.watched, self.layout);
        alarms::write_delays(source, self.site);
    }

    /// The reports' flags run on into the points' selection words, as one table.
    fn write_selections(&self, source: &mut Source) {
        reports::write_flags(source, &self.watched);
        self.points.write_selections(source);
        source.line("E_FLAGS = P_SELECT");
    }

    /// The tables that no device reaches.
    fn write_settings(&self, source: &mut Source) {
        self.points.write_kinds(source);
        write_stations(source, self.site);
        write_output_tags(source, self.site);
        write_counters(source, self.site);
        write_hourly_points(source, self.site);
        reports::write_input_checks(source, self.site);
        self.write_banks(source);
    }

    /// The records that are never switched out, and then the table that says where each lies.
    fn write_banks(&self, source: &mut Source) {
        let banks = self.layout.banks(self.site);
        for bank in banks.iter().filter(|bank| bank.block.is_none()) {
            self.points.write_records(source, bank);
            let offset = RECORD_WORDS * (bank.entries.start - 1);
            source.line(format!("POINT_RECORDS = .+{offset}."));
        }
        source.line("BANKS:");
        if self.layout != Layout::Far {
            return;
        }
        for Bank { block, entries } in banks {
            let base = match block {
                Some(_) => format!("{}.", WINDOW + RECORD_WORDS * (entries.end - 1)),
                None => "POINT_RECORDS".into(),
            };
            let block = block.unwrap_or(0);
            source.line(word(format!("{}., {block}, {base}", entries.end)));
        }
    }

    /// The records of one switched block.
    pub fn bank(&self, bank: &Bank) -> String {
        let mut source = Source::default();
        source.line(origin(WINDOW));
        self.points.write_records(&mut source, bank);
        source.into_text()
    }

    /// The texts as `options/drum-texts.s340` reads them: a tag and a unit for each entry from 0
    /// up, and then the two texts of each report.
    pub fn stored_texts(&self) -> Vec<Word> {
        let mut words = vec![Word::ZERO; TAG_WORDS + UNIT_WORDS];
        for point in self.site.points.iter().rev() {
            push_text(&mut words, &point.tag, TAG_WORDS);
            push_text(&mut words, &typed_unit(&point.unit), UNIT_WORDS);
        }
        for report in self.watched.iter().rev() {
            push_text(&mut words, report.tag, TAG_WORDS);
            push_text(&mut words, "", UNIT_WORDS);
        }
        for report in self.watched.iter().rev() {
            push_text(&mut words, &report.on_text, REPORT_WORDS);
            push_text(&mut words, report.off_text, REPORT_WORDS);
        }
        words
    }
}

fn origin(address: usize) -> String {
    format!("        ORG {address:o}")
}

/// A set point station's upscale relay, as a single contact output.
fn upscale_relay(station: usize) -> usize {
    let group = usize::from(FIRST_STATION_GROUP) + station / STATIONS_PER_GROUP;
    let line = 4 * (station % STATIONS_PER_GROUP) + 1;
    group << 6 | line
}

fn write_stations(source: &mut Source, site: &Site) {
    let feedbacks = || site.stations.iter().map(|station| station.feedback);
    let points = || feedbacks().map(|number| &site.points[number]);
    let tags = || site.stations.iter().map(|station| &station.tag);
    let digits = |point: &Point, value: f64| decimal_word((value * point.scale()).round());

    let entries = feedbacks().map(|number| site.points.len() - number);
    let least_values = points().map(|point| digits(point, point.range.0));
    let spans = points().map(|point| digits(point, point.range.1 - point.range.0));
    let relays = (0..site.stations.len()).map(upscale_relay);
    source.line(
        "; Set point stations: the feedback point, the dial, the upscale relay, \
         and the move in hand.",
    );
    source.table("S_FEEDBACK", entries.map(decimal_word));
    source.table("S_LEAST", least_values);
    source.table("S_SPAN", spans);
    source.table("S_RELAY", relays.map(octal_word));
    source.table("S_TAG", tags().map(|tag| address_word(tag, "TAG")));
    for field in [
        "WANTED", "PHASE", "SENT", "BEFORE", "SCAN", "TRIES", "QUIET",
    ] {
        let cells = tags().map(|tag| labelled(tag, field, 0));
        source.table(&format!("S_{field}"), cells);
    }
}

/// The dividers' table, and the texts that it and the stations' table point at.
fn write_output_tags(source: &mut Source, site: &Site) {
    source.line("DIVIDER_TAGS:");
    for divider in &site.dividers {
        source.line(address_word(&divider.tag, "TAG"));
    }
    for station in &site.stations {
        source.text(&station.tag, "TAG", &station.tag);
    }
    for divider in &site.dividers {
        source.text(&divider.tag, "TAG", &divider.tag);
    }
}

fn write_hourly_points(source: &mut Source, site: &Site) {
    let points = &site.logging.hourly_points;
    if points.is_empty() {
        return;
    }
    source.line("HOURLY_POINTS:");
    for number in points {
        source.line(decimal_word(site.points.len() - number));
    }
    source.line(word(0));
}

fn write_counters(source: &mut Source, site: &Site) {
    let groups = site.counters.iter().map(|counter| counter.group);
    let tags = || site.counters.iter().map(|counter| &counter.tag);
    source.line("; Counters: the instruction that reads each, its tag and its unit.");
    source.table(
        "N_READ",
        groups.map(|group| format!("        CIN {group:o}")),
    );
    source.table("N_TAG", tags().map(|tag| address_word(tag, "TAG")));
    source.table("N_UNIT", tags().map(|tag| address_word(tag, "UNIT")));
    for counter in &site.counters {
        source.text(&counter.tag, "TAG", &format!("{} ", counter.tag));
        source.text(&counter.tag, "UNIT", &typed_unit(&counter.unit));
    }
}
