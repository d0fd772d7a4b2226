//! `site.toml`, which names the other files.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::Spanned;

use super::checker::{Checker, ReadFile, Text};
use super::controls::WrittenControl;
use super::faults::WrittenFault;
use super::logging::{self, Logging, ShiftLog};
use super::mistake::Mistake;
use super::outputs::{WrittenDivider, WrittenStation};
use super::pc20::{WrittenCounter, WrittenPc20};
use super::programs::{self, WrittenProgram};
use super::signals::{WrittenRecording, WrittenSignal};
use super::starts::WrittenStart;
use super::terminal::Terminal;
use super::words::{caption, plain_name};
use super::{Findings, SETTINGS_FILE, Site, contacts, fail_safe, points, signals};
use crate::cpu340::{BLOCK_WORDS, MAX_CORE_WORDS};
use crate::pdp14::Language;
use crate::plant::Model;
use crate::subsystems::analog_in::AnalogOptions;
use crate::subsystems::drum::MAX_DRUM_WORDS;
use crate::text::parse::{HOUR, SECOND};
use crate::text::{Diagnostic, Diagnostics, toml_file};

const FORMAT: u32 = 1;
const CORE_SIZES: RangeInclusive<usize> = BLOCK_WORDS..=MAX_CORE_WORDS;
const DRUM_SIZES: RangeInclusive<usize> = 4 * BLOCK_WORDS..=MAX_DRUM_WORDS;
const SCAN_TIMES: RangeInclusive<u64> = SECOND / 4..=HOUR;
const FAIL_SAFE_TIMES: RangeInclusive<u64> = SECOND / 10..=10 * SECOND;
const TAPE_LOG_TIMES: RangeInclusive<u64> = 10 * SECOND..=HOUR;

/// Read on its own first, since the other keys of another format would all be mistakes.
#[derive(Deserialize)]
struct Version {
    format: Spanned<u32>,
}

/// The file as it is written. The names of these types appear in serde's messages.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: Option<u32>,
    name: Option<Text>,
    #[serde(default)]
    title: String,
    points: Option<Text>,
    contacts: Option<Text>,
    diagram: Option<Text>,
    #[serde(default)]
    computer: Computer,
    #[serde(default)]
    plant: Plant,
    pdp14: Option<Controller>,
    pc20: Option<WrittenPc20>,
    #[serde(default)]
    counter: Vec<WrittenCounter>,
    #[serde(default)]
    signal: Vec<WrittenSignal>,
    #[serde(default)]
    recording: Vec<WrittenRecording>,
    #[serde(default)]
    station: Vec<WrittenStation>,
    #[serde(default)]
    divider: Vec<WrittenDivider>,
    #[serde(default)]
    fault: Vec<WrittenFault>,
    #[serde(default)]
    program: Vec<WrittenProgram>,
    #[serde(default)]
    control: Vec<WrittenControl>,
    #[serde(default)]
    start: Vec<WrittenStart>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Computer {
    core: Option<Spanned<usize>>,
    drum: Option<Spanned<usize>>,
    program: Option<Text>,
    scan: Option<Text>,
    fail_safe: Option<Text>,
    tape_log: Option<Text>,
    shift_log: ShiftLog,
    hourly_log: Option<Spanned<Vec<Text>>>,
    console_log: bool,
    fast_scan_function: Option<Spanned<i64>>,
    integrator: bool,
    high_speed_multiplexer: bool,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Plant {
    model: Model,
    seed: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Controller {
    logic: Text,
    reset: Option<Text>,
}

pub fn read(text: &str, read_file: ReadFile<'_>) -> Result<Site, Diagnostics> {
    let mut errors = Vec::new();
    let Some(written) = parse_toml(text, &mut errors) else {
        return Err(Diagnostics(errors));
    };
    let mut checker = Checker::new(text, read_file, errors);
    let mut site = equipment(&written, &mut checker);
    // What refers to the rows of a table that could not be read would only repeat its error.
    let lacks_points = written.points.is_some() && site.points.is_empty();
    let lacks_contacts = written.contacts.is_some() && site.contacts.is_empty();
    if checker.errors.is_empty() || !(lacks_points || lacks_contacts) {
        wire_up(&written, &mut site, &mut checker);
    }
    if let Some(time) = &written.computer.fail_safe
        && site.runs_standard_program
    {
        fail_safe::check(&site, time.span(), &mut checker);
    }
    site.files = checker.files;
    site.findings = checker.findings;
    let mut errors = checker.errors;
    if errors.is_empty() {
        return Ok(site);
    }
    errors.append(&mut site.findings.flaws);
    errors.sort_by(|one, other| one.file.cmp(&other.file).then(one.line.cmp(&other.line)));
    // A sound site has its PDP-14 program translated when it is started. This one never will be.
    if let Some(name) = &site.logic
        && let Err(logic_errors) = Language::translate((name, &site.files[name]))
    {
        errors.extend(logic_errors.0);
    }
    Err(Diagnostics(errors))
}

/// What can be read of the file. `errors` gets what is wrong with the rest.
fn parse_toml(text: &str, errors: &mut Vec<Diagnostic>) -> Option<Written> {
    if let Some(Version { format }) = toml_file::read_around_errors(SETTINGS_FILE, text, errors)
        && *format.get_ref() != FORMAT
    {
        let why = format!("this br340 reads site format {FORMAT}");
        *errors = vec![Diagnostic::within(SETTINGS_FILE, text, format.span(), why)];
        return None;
    }
    toml_file::read_around_errors(SETTINGS_FILE, text, errors)
}

/// The site without what refers to its points and contacts.
fn equipment(written: &Written, checker: &mut Checker<'_>) -> Site {
    let computer = &written.computer;
    let analog_options = AnalogOptions {
        integrator: computer.integrator,
        high_speed: computer.high_speed_multiplexer,
    };
    let model = written.plant.model;
    let signals = signals::read(model, &written.signal, &written.recording, checker);
    let earlier_errors = checker.errors.len();
    let points = match checker.optional_file(&written.points) {
        Some(file) => points::read(&file, &signals, analog_options, checker),
        None => Vec::new(),
    };
    // A table that could not be read has its own error.
    let has_no_points = points.is_empty() && checker.errors.len() == earlier_errors;
    let contacts = match checker.optional_file(&written.contacts) {
        Some(file) => contacts::read(&file, &signals, &points, checker),
        None => Vec::new(),
    };
    let name = site_name(written, checker);
    let core_words = checker.optional(&computer.core, |&words| memory_size(words, CORE_SIZES));
    let drum_words = checker.optional(&computer.drum, |&words| memory_size(words, DRUM_SIZES));
    let drum_words = drum_words.unwrap_or(8 * BLOCK_WORDS);
    let program = checker.optional(&computer.program, |name| check_program(name, has_no_points));
    let scan_time = checker.time(&computer.scan, SCAN_TIMES);
    let fail_safe_time = checker.time(&computer.fail_safe, FAIL_SAFE_TIMES);
    let tape_log_time = checker.time(&computer.tape_log, TAPE_LOG_TIMES);
    let pc20 = written.pc20.as_ref().and_then(|pc20| pc20.checked(checker));
    let controller = written.pdp14.as_ref();
    let logic = controller.and_then(|controller| checker.file(&controller.logic));
    let diagram = checker.optional_file(&written.diagram);
    Site {
        name,
        title: caption(&written.title),
        core_words: core_words.unwrap_or(4 * BLOCK_WORDS),
        drum_words,
        standard_drum_words: drum_words,
        runs_standard_program: program.is_some(),
        scan_time: scan_time.unwrap_or(SECOND),
        fail_safe_time: fail_safe_time.unwrap_or(5 * SECOND),
        tape_log_time,
        logging: Logging::default(),
        analog_options,
        reset_output: None,
        signals,
        seed: written.plant.seed,
        points,
        contacts,
        stations: Vec::new(),
        dividers: Vec::new(),
        faults: Vec::new(),
        controls: Vec::new(),
        starts: Vec::new(),
        start: 0,
        programs: Vec::new(),
        pc20,
        counters: Vec::new(),
        logic: logic.map(|file| file.name),
        diagram: diagram.map(|file| file.name),
        files: BTreeMap::new(),
        findings: Findings::default(),
    }
}

/// Adds what refers to the site's points and contacts.
fn wire_up(written: &Written, site: &mut Site, checker: &mut Checker<'_>) {
    if let Some(controller) = &written.pdp14 {
        site.reset_output = checker.optional(&controller.reset, |tag| pdp14_output(tag, site));
    }
    for station in &written.station {
        if let Some(station) = station.checked(site, checker) {
            site.stations.push(station);
        }
    }
    for divider in &written.divider {
        if let Some(divider) = divider.checked(site, checker) {
            site.dividers.push(divider);
        }
    }
    for counter in &written.counter {
        if let Some(counter) = counter.checked(site, checker) {
            site.counters.push(counter);
        }
    }
    for fault in &written.fault {
        if let Some(fault) = fault.checked(site, checker) {
            site.faults.push(fault);
        }
    }
    for control in &written.control {
        let control = control.checked(site, checker);
        site.controls.push(control);
    }
    for start in &written.start {
        if let Some(start) = start.checked(site, checker) {
            site.starts.push(start);
        }
    }
    for program in &written.program {
        if let Some(program) = program.checked(site, checker) {
            site.programs.push(program);
        }
    }
    programs::fit_memories(site);
    site.logging = chosen_logging(&written.computer, site, checker);
}

fn chosen_logging(computer: &Computer, site: &Site, checker: &mut Checker<'_>) -> Logging {
    let tags = computer.hourly_log.as_ref();
    let hourly_points = tags.map(|tags| logging::hourly_points(tags, site, checker));
    let code = computer.fast_scan_function.as_ref();
    Logging {
        shift_log: computer.shift_log,
        hourly_points: hourly_points.unwrap_or_default(),
        records_console: computer.console_log,
        fast_scan_code: code.and_then(|code| logging::fast_scan_code(code, site, checker)),
    }
}

fn site_name(written: &Written, checker: &mut Checker<'_>) -> String {
    if written.name.is_none() {
        checker.refuse(0..0, r#"the site needs a line such as name = "boiler""#);
    }
    let name = checker.optional(&written.name, |name| plain_name(name));
    name.unwrap_or_default()
}

fn memory_size(words: usize, sizes: RangeInclusive<usize>) -> Result<usize, Mistake> {
    if !sizes.contains(&words) || !words.is_multiple_of(BLOCK_WORDS) {
        return Err(Mistake::MemorySize {
            block: BLOCK_WORDS,
            least: *sizes.start(),
            most: *sizes.end(),
        });
    }
    Ok(words)
}

fn check_program(name: &str, has_no_points: bool) -> Result<(), Mistake> {
    if name != "standard" {
        Err(Mistake::UnknownProgram)
    } else if has_no_points {
        Err(Mistake::NoPoints)
    } else {
        Ok(())
    }
}

fn pdp14_output(tag: &str, site: &Site) -> Result<u8, Mistake> {
    if let Some(contact) = site.contact_named(tag)
        && let Terminal::Y(number) = site.contacts[contact].terminal
    {
        return Ok(number);
    }
    Err(Mistake::NotPdp14Output)
}
