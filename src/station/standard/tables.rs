//! Writes a site's points, reports and stations as 340 source, for the standard program to include.

use crate::pdp14::{Language, ROM_WORDS};
use crate::station::site::{Contact, Expected, Point, Quantity, Site, Terminal};
use crate::subsystems::analog_in::{GAINS, millivolts_per_count};
use crate::subsystems::analog_out::{FIRST_STATION_GROUP, STATIONS_PER_GROUP};
use crate::subsystems::drum::SECTORS;

/// The standard program's tick.
const TICK: u64 = 250_000;
/// The limit of a point that has none.
pub(super) const NO_LIMIT: i64 = 1 << 26;
/// Curves are in 64ths of the last typed digit.
const FINE: f64 = 64.0;
/// A `TYD` word has this bit set if the output is on.
const TYD_STATE: u32 = 0o2000;
/// The tag under which the program reports that the PDP-14 has stopped.
pub(super) const CONTROLLER_TAG: &str = "PDP-14";

/// The same for the drum.
pub(super) const DRUM_TAG: &str = "DRUM-UNIT";

pub(super) fn core_top(site: &Site) -> usize {
    site.core_words.min(0o40000)
}

/// The label of one of an entry's cells, such as `TI101.HIGH`.
pub(super) fn label(tag: &str, field: &str) -> String {
    format!("{}.{field}", tag.replace('-', "_"))
}

/// One bit that the program watches and types words about.
struct Watched<'a> {
    tag: &'a str,
    image: String,
    bit: u32,
    starts_on: bool,
    alarm: Option<bool>,
    words: (String, &'a str),
    question: u32,
}

fn input_groups(site: &Site) -> Vec<u8> {
    let group = |contact: &Contact| if let Terminal::Input(group, _) = contact.terminal { Some(group) } else { None };
    let groups: std::collections::BTreeSet<u8> = site.contacts.iter().filter_map(group).collect();
    groups.into_iter().collect()
}

fn watched(site: &Site) -> Vec<Watched<'_>> {
    let groups = input_groups(site);
    let reported = site.contacts.iter().filter_map(|contact| {
        let report = contact.report.as_ref()?;
        let (image, bit, question) = match contact.terminal {
            Terminal::Y(number) => (format!("P14_IMAGE+400+{number:o}"), TYD_STATE, 0o7400 + u32::from(number)),
            Terminal::Input(group, line) => {
                (format!("GROUP_IMAGES+{:o}", groups.binary_search(&group).ok()?), 1 << (line - 1), 0)
            }
            _ => return None,
        };
        let words = (report.on.clone(), report.off.as_str());
        Some(Watched {
            tag: &contact.tag,
            image,
            bit,
            starts_on: contact.starts_on,
            alarm: report.alarm,
            words,
            question,
        })
    });
    let controller = site.logic.as_ref().map(|_| Watched {
        tag: CONTROLLER_TAG,
        image: "P14_RUNNING".into(),
        bit: 0o10,
        starts_on: true,
        alarm: Some(false),
        words: ("RUNNING".into(), "STOPPED"),
        question: 0,
    });
    let alarm_while_set =
        |tag, image, bit, words| Watched { tag, image, bit, starts_on: false, alarm: Some(true), words, question: 0 };
    let checked = checks(site).map(|(contact, _, expected)| {
        let wrong = match expected {
            Expected::State(on) => format!("IS STUCK {}", if *on { "OFF" } else { "ON" }),
            Expected::Output(tag) => format!("DISAGREES WITH {tag}"),
        };
        alarm_while_set(&*contact.tag, label(&contact.tag, "WRONG"), 1, (wrong, "IS AS EXPECTED AGAIN"))
    });
    let drum = alarm_while_set(DRUM_TAG, "DRUM_FAULT".into(), 1, ("PARITY ERROR".into(), "READS AGAIN"));
    controller.into_iter().chain(reported).chain(checked).chain([drum]).collect()
}

/// The PDP-14 inputs that the program checks, each with its number.
fn checks(site: &Site) -> impl Iterator<Item = (&Contact, u8, &Expected)> {
    site.contacts.iter().filter_map(|contact| match (contact.terminal, &contact.expected) {
        (Terminal::X(number), Some(expected)) => Some((contact, number, expected)),
        _ => None,
    })
}

/// What function 45 should get: each word of the ROM in turn, over the sum so far turned one place.
fn rom_sum(site: &Site) -> usize {
    let mut rom = vec![0; ROM_WORDS];
    let words =
        site.file(site.logic.as_ref()).and_then(|source| Language::translate((site.logic.as_deref()?, source)).ok());
    words.into_iter().flatten().for_each(|(address, word)| rom[usize::from(address.bits())] = usize::from(word.bits()));
    rom.into_iter().fold(0, |sum, word| (sum << 1 | sum >> 27) & 0o1777777777 ^ word)
}

pub fn sizes(site: &Site) -> String {
    let entries = site.points.len() + watched(site).len();
    let sizes = [
        ("CORE_TOP", core_top(site)),
        // With the programmer's station, the first 4K is left to the programmer.
        ("ORIGIN", if super::has_station(site) { 0o10000 } else { 0o1400 }),
        ("POINTS", site.points.len()),
        ("ENTRIES", entries),
        ("GROUPS", input_groups(site).len()),
        ("STATIONS", site.stations.len()),
        ("DIVIDERS", site.dividers.len()),
        ("CHECKS", checks(site).count()),
        ("DRUM_TRACKS", site.drum_words / SECTORS),
        ("ROM_SUM", rom_sum(site)),
        ("RESET_OUTPUT", site.reset_output.map_or(0, |number| 0o3000 + usize::from(number))),
        ("SCAN_TICKS", site.scan_time.div_ceil(TICK) as usize),
        ("ALARM_QUEUE", (2 * entries).clamp(64, 256)),
        ("TAG_WIDTH", site.points.iter().map(|point| point.tag.len()).max().unwrap_or(0) + 1),
    ];
    sizes.iter().map(|(name, size)| format!("{name} = {size}.\n")).collect()
}

#[derive(Default)]
struct Source(String);

impl Source {
    fn line(&mut self, line: impl AsRef<str>) {
        self.0.extend([line.as_ref(), "\n"]);
    }

    /// A table whose name is `beyond` words past its end, so that an index counts down through it.
    fn table(&mut self, name: &str, beyond: usize, cells: impl Iterator<Item = String>) {
        cells.for_each(|cell| self.line(cell));
        self.line(format!("{name} = .+{beyond}."));
    }
}

fn word(value: impl std::fmt::Display) -> String {
    format!("        WORD {value}")
}

fn labelled(tag: &str, field: &str, value: i64) -> String {
    format!("{}: WORD {value}.", label(tag, field))
}

pub fn tables(site: &Site) -> String {
    let mut source = Source::default();
    let watched = watched(site);
    let tags = || watched.iter().map(|report| report.tag).chain(site.points.iter().map(|point| point.tag.as_str()));
    source.line("; Every entry: its state, whether that is unacknowledged, since when, and its tag.");
    for field in ["STATE", "NEW", "WHEN"] {
        source.table(&format!("E_{field}"), 0, tags().map(|tag| labelled(tag, field, 0)));
    }
    source.table("E_TAG", 0, tags().map(|tag| word(label(tag, "TAG"))));
    tags().for_each(|tag| source.line(format!("{}: TEXT \"{tag}\"", label(tag, "TAG"))));
    points(&mut source, &site.points);
    reports(&mut source, site, &watched);
    outputs(&mut source, site);
    input_checks(&mut source, site);
    source.0
}

fn outputs(source: &mut Source, site: &Site) {
    let stations = || site.stations.iter().map(|station| (station, &site.points[station.feedback]));
    let digits = |value: f64, point: &Point| word(format!("{}.", (value * point.scale()).round()));
    let relay = |number: usize| {
        (usize::from(FIRST_STATION_GROUP) + number / STATIONS_PER_GROUP) << 6 | (4 * (number % STATIONS_PER_GROUP) + 1)
    };
    source.line("; Set point stations: the feedback point, the dial, the upscale relay, and the move in hand.");
    source.table(
        "S_FEEDBACK",
        0,
        stations().map(|(station, _)| word(format!("{}.", site.points.len() - station.feedback))),
    );
    source.table("S_LEAST", 0, stations().map(|(_, point)| digits(point.range.0, point)));
    source.table("S_SPAN", 0, stations().map(|(_, point)| digits(point.range.1 - point.range.0, point)));
    source.table("S_RELAY", 0, (0..site.stations.len()).map(|number| word(format!("{:o}", relay(number)))));
    source.table("S_TAG", 0, stations().map(|(station, _)| word(label(&station.tag, "TAG"))));
    for field in ["WANTED", "PHASE", "SENT", "BEFORE", "SCAN", "TRIES"] {
        source.table(&format!("S_{field}"), 0, stations().map(|(station, _)| labelled(&station.tag, field, 0)));
    }
    source.line("DIVIDER_TAGS:");
    site.dividers.iter().for_each(|divider| source.line(word(label(&divider.tag, "TAG"))));
    for tag in site.stations.iter().map(|station| &station.tag).chain(site.dividers.iter().map(|divider| &divider.tag))
    {
        source.line(format!("{}: TEXT \"{tag}\"", label(tag, "TAG")));
    }
}

fn input_checks(source: &mut Source, site: &Site) {
    let wanted = |expected: &Expected| match expected {
        Expected::State(on) => u32::from(*on) * TYD_STATE,
        Expected::Output(tag) => match site.contact_named(tag).map(|contact| site.contacts[contact].terminal) {
            Some(Terminal::Y(number)) => 0o7400 + u32::from(number),
            _ => 0,
        },
    };
    source.line("; Checked inputs: a TXD, and a TYD or a state that it should match.");
    source.table("C_INPUT", 0, checks(site).map(|(_, number, _)| word(format!("{:o}", 0o7000 + u32::from(number)))));
    source.table("C_OUTPUT", 0, checks(site).map(|(.., expected)| word(format!("{:o}", wanted(expected)))));
    source.table("C_TAG", 0, checks(site).map(|(contact, ..)| word(label(&contact.tag, "TAG"))));
    for field in ["COUNT", "WRONG"] {
        source.table(&format!("C_{field}"), 0, checks(site).map(|(contact, ..)| labelled(&contact.tag, field, 0)));
    }
}

fn points(source: &mut Source, points: &[Point]) {
    let limit = |point: &Point, limit: Option<f64>, none: i64| {
        limit.map_or(none, |limit| (limit * point.scale()).round() as i64)
    };
    source.line("; Points. Values and limits are counted in the last digit that is typed.");
    let selection = |(input, point): (usize, &Point)| {
        labelled(&point.tag, "SELECT", (point.integration << 14 | point.gain_code() << 12 | input) as i64)
    };
    source.table("P_SELECT", 0, points.iter().enumerate().map(selection));
    source.line("; An empty window makes the first scan report every point.");
    source.table("P_WINDOW", 0, points.iter().map(|point| format!("{}: HALVES 0, 1", label(&point.tag, "WINDOW"))));
    source.table("P_RAW", 0, points.iter().map(|point| labelled(&point.tag, "RAW", 0)));
    source.table("P_VALUE", 0, points.iter().map(|point| labelled(&point.tag, "VALUE", 0)));
    source.table(
        "P_HIGH",
        0,
        points.iter().map(|point| labelled(&point.tag, "HIGH", limit(point, point.high, NO_LIMIT))),
    );
    source.table(
        "P_LOW",
        0,
        points.iter().map(|point| labelled(&point.tag, "LOW", limit(point, point.low, -NO_LIMIT))),
    );
    for table in ["P_SEEN", "P_TIMES", "P_SUM", "P_MINUTES"] {
        source.table(table, 0, std::iter::once(format!("        BLOCK {}.", points.len())));
    }

    let (mut curves, mut kinds) = (Vec::new(), Vec::new());
    let kind_of = |point| {
        let curve = number_of(curve(point), &mut curves);
        word(format!("-KIND_{}", number_of(kind(point, curve), &mut kinds)))
    };
    source.table("P_KIND", 0, points.iter().map(kind_of));
    source.line("; What like points share.");
    let fields = ["K_SPACING", "K_CURVE", "K_LEAST", "K_DEADBAND", "K_FORMAT", "K_WHOLE_UNIT", "K_LEGEND", "K_UNIT"];
    (0..).zip(fields).for_each(|(offset, field)| source.line(format!("{field} = {offset}.")));
    (0..).zip(kinds).for_each(|(number, kind)| source.line(format!("KIND_{number}: {kind}")));
    source.line("; Curves: the value at every 2^K_SPACING counts from -4096 to 4096.");
    (0..).zip(curves).for_each(|(number, curve)| source.line(format!("CURVE_{number}:\n{curve}")));
}

/// The place of `text` among `known`, where it is added if it is new.
fn number_of(text: String, known: &mut Vec<String>) -> usize {
    known.iter().position(|other| *other == text).unwrap_or_else(|| {
        known.push(text);
        known.len() - 1
    })
}

/// A thermocouple's curve has 64 straight pieces, which keeps it within a tenth of a degree.
fn spacing(point: &Point) -> usize {
    if point.sensor == crate::plant::Sensor::Linear { 13 } else { 7 }
}

fn curve(point: &Point) -> String {
    let step = millivolts_per_count(GAINS[point.gain_code()]);
    let knot = |count: i32| {
        format!("{}.", (point.sensor.value(f64::from(count) * step, point.range) * point.scale() * FINE).round() as i64)
    };
    let knots: Vec<String> = (-4096..=4096).step_by(1 << spacing(point)).map(knot).collect();
    knots.chunks(8).map(|row| word(row.join(", "))).collect::<Vec<_>>().join("\n")
}

fn kind(point: &Point, curve: usize) -> String {
    let least = (point.sensor.least_credible() / millivolts_per_count(GAINS[point.gain_code()])).round();
    let deadband = (point.deadband * point.scale()).round();
    let format = point.decimals << 12 | (point.decimals + 1) << 6 | 5;
    let legend = match point.quantity {
        Quantity::Temperature => "TEMPERATURE",
        Quantity::Pressure => "PRESSURE",
        Quantity::Flow => "FLOW",
        Quantity::Other => "INSTRUMENT",
    };
    let (spacing, whole, unit) = (spacing(point), FINE * point.scale(), format!(" {}", point.unit));
    format!(
        "WORD {spacing}., CURVE_{curve}, {least}., {deadband}., {format:o}, {whole}., {legend}, .unit\n.unit:  TEXT \"{}\"",
        unit.trim_end()
    )
}

fn reports(source: &mut Source, site: &Site, watched: &[Watched<'_>]) {
    let bit_if = |on: bool, bit: u32| format!("{:o}", if on { bit } else { 0 });
    let mut column = |name, cell: &dyn Fn(&Watched<'_>) -> String| {
        source.table(name, site.points.len(), watched.iter().map(cell).map(word))
    };
    column("R_IMAGE", &|report| report.image.clone());
    column("R_BIT", &|report| bit_if(true, report.bit));
    column("R_SEEN", &|report| bit_if(report.starts_on, report.bit));
    column("R_ALARM", &|report| report.alarm.map_or("-1".into(), |on| bit_if(on, report.bit)));
    column("R_QUESTION", &|report| format!("{:o}", report.question));
    column("R_ON", &|report| label(report.tag, "ON"));
    column("R_OFF", &|report| label(report.tag, "OFF"));
    for Watched { tag, words: (on, off), .. } in watched {
        source.line(format!("{}: TEXT \"{on}\"\n{}: TEXT \"{off}\"", label(tag, "ON"), label(tag, "OFF")));
    }

    let starts_on = |terminal| site.contacts.iter().any(|contact| contact.starts_on && contact.terminal == terminal);
    let groups = input_groups(site);
    source.line("GROUP_NUMBERS:");
    groups.iter().for_each(|group| source.line(word(format!("{group:o}"))));
    source.line("GROUP_IMAGES:");
    for &group in &groups {
        let lines: u32 =
            (1..=28).filter(|&line| starts_on(Terminal::Input(group, line))).map(|line| 1 << (line - 1)).sum();
        source.line(word(format!("{lines:o}")));
    }
    source.line("P14_IMAGE: BLOCK 400");
    let image: Vec<String> = (0..=0o377).map(|number| bit_if(starts_on(Terminal::Y(number)), TYD_STATE)).collect();
    image.chunks(16).for_each(|row| source.line(word(row.join(", "))));
}
