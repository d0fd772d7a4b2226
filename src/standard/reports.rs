//! What the program watches beside the points, as 340 source: reports, and the PDP-14 inputs that
//! it checks.

use std::collections::BTreeSet;
use std::ops::Range;

use super::alarms::rank_bits;
use super::layout::Layout;
use super::source::{Source, address_word, label, labelled, octal_word, word};
use crate::site::{AlarmSetting, Contact, Expected, Priority, Site, Terminal};

// The PDP-14 instructions that ask for an input and for an output, less its number.
const TXD: u32 = 0o7000;
const TYD: u32 = 0o7400;
/// The bit of `P14_RUNNING` that is set while the PDP-14 runs.
const RUN_BIT: u32 = 0o10;
/// A `TYD` word has this bit set if the output is on.
const TYD_STATE: u32 = 0o2000;
/// The tag under which the program reports that the PDP-14 has stopped.
pub const CONTROLLER_TAG: &str = "PDP-14";

/// The same for the drum.
pub const DRUM_TAG: &str = "DRUM-UNIT";
pub const CONTROLLER_ALARM: AlarmSetting = AlarmSetting::undelayed(Priority::High);
pub const DRUM_ALARM: AlarmSetting = AlarmSetting::undelayed(Priority::Medium);
/// In a report's flags.
const IS_ALARM: usize = 1 << 14;

/// One bit that the program watches and types words about.
pub struct Watched<'a> {
    pub tag: &'a str,
    /// The address of the cell that holds the bit, as an expression.
    image: String,
    bit: u32,
    starts_on: bool,
    /// The state that is an alarm, if either is.
    alarm: Option<bool>,
    pub on_text: String,
    pub off_text: &'a str,
    /// The `TYD` that asks the PDP-14 for the bit, or 0.
    question: u32,
    pub setting: AlarmSetting,
    is_trip: bool,
}

impl<'a> Watched<'a> {
    /// `groups` are the site's [`input_groups`].
    fn contact(contact: &'a Contact, groups: &[u8]) -> Option<Self> {
        let report = contact.report.as_ref()?;
        let (image, bit, question) = match contact.terminal {
            Terminal::Y(number) => {
                let image = format!("P14_IMAGE+{number:o}");
                (image, TYD_STATE, TYD + u32::from(number))
            }
            Terminal::Input(group, line) => {
                let place = groups.binary_search(&group).ok()?;
                (format!("GROUP_IMAGES+{place:o}"), 1 << (line - 1), 0)
            }
            _ => return None,
        };
        Some(Self {
            tag: &contact.tag,
            image,
            bit,
            starts_on: contact.starts_on,
            alarm: report.alarm,
            on_text: report.on.clone(),
            off_text: &report.off,
            question,
            setting: contact.alarm,
            is_trip: contact.is_trip(),
        })
    }

    fn controller() -> Self {
        Self {
            tag: CONTROLLER_TAG,
            image: "P14_RUNNING".into(),
            bit: RUN_BIT,
            starts_on: true,
            alarm: Some(false),
            on_text: "RUNNING".into(),
            off_text: "STOPPED",
            question: 0,
            setting: CONTROLLER_ALARM,
            is_trip: false,
        }
    }

    /// A cell that the program itself sets to 1 while something is wrong.
    fn fault(tag: &'a str, image: String, on_text: String, off_text: &'a str) -> Self {
        Self {
            tag,
            image,
            bit: 1,
            starts_on: false,
            alarm: Some(true),
            on_text,
            off_text,
            question: 0,
            setting: DRUM_ALARM,
            is_trip: false,
        }
    }

    fn check(check: &Check<'a>) -> Self {
        let complaint = match check.expected {
            Expected::State(true) => "IS STUCK OFF".into(),
            Expected::State(false) => "IS STUCK ON".into(),
            Expected::Output(tag) => format!("DISAGREES WITH {tag}"),
        };
        let image = label(check.tag, "WRONG");
        Self {
            setting: check.setting,
            ..Self::fault(check.tag, image, complaint, "IS AS EXPECTED AGAIN")
        }
    }

    fn drum() -> Self {
        let image = "DRUM_FAULT".into();
        Self::fault(DRUM_TAG, image, "PARITY ERROR".into(), "READS AGAIN")
    }

    fn flags(&self) -> usize {
        let rank = if self.is_trip {
            0
        } else {
            rank_bits(self.setting)
        };
        let is_alarm = if self.alarm.is_some() { IS_ALARM } else { 0 };
        rank | is_alarm | self.question as usize
    }

    /// The word that shows the bit in a state.
    fn state_word(&self, on: bool) -> String {
        octal_word(if on { self.bit } else { 0 })
    }
}

/// The 340's contact input groups that the site uses, in order.
pub fn input_groups(site: &Site) -> Vec<u8> {
    let mut groups = BTreeSet::new();
    for contact in &site.contacts {
        if let Terminal::Input(group, _) = contact.terminal {
            groups.insert(group);
        }
    }
    groups.into_iter().collect()
}

pub fn watched(site: &Site) -> Vec<Watched<'_>> {
    let groups = input_groups(site);
    let mut watched = Vec::new();
    if site.logic.is_some() {
        watched.push(Watched::controller());
    }
    let contacts = site.contacts.iter();
    watched.extend(contacts.filter_map(|contact| Watched::contact(contact, &groups)));
    watched.extend(checks(site).iter().map(Watched::check));
    watched.push(Watched::drum());
    watched
}

/// The entries of the contacts that have words. Only the checks, the drum and the points lie below.
pub fn contact_entries(site: &Site) -> Range<usize> {
    let groups = input_groups(site);
    let contacts = site.contacts.iter();
    let count = contacts
        .filter_map(|contact| Watched::contact(contact, &groups))
        .count();
    let first = site.points.len() + checks(site).len() + 2;
    first..first + count
}

/// A PDP-14 input that the program checks.
pub struct Check<'a> {
    tag: &'a str,
    input: u8,
    expected: &'a Expected,
    setting: AlarmSetting,
}

pub fn checks(site: &Site) -> Vec<Check<'_>> {
    let mut checks = Vec::new();
    for contact in &site.contacts {
        if let Terminal::X(input) = contact.terminal
            && let Some(expected) = &contact.expected
        {
            checks.push(Check {
                tag: &contact.tag,
                input,
                expected,
                setting: contact.alarm,
            });
        }
    }
    checks
}

/// The state that a checked input should have, or the `TYD` that asks for it.
fn expected_word(site: &Site, expected: &Expected) -> u32 {
    match expected {
        Expected::State(on) => u32::from(*on) * TYD_STATE,
        Expected::Output(tag) => {
            let contact = site.contact_named(tag);
            match contact.map(|contact| site.contacts[contact].terminal) {
                Some(Terminal::Y(number)) => TYD + u32::from(number),
                _ => 0,
            }
        }
    }
}

pub fn write_input_checks(source: &mut Source, site: &Site) {
    let checks = checks(site);
    let inputs = checks.iter().map(|check| TXD + u32::from(check.input));
    let outputs = checks
        .iter()
        .map(|check| expected_word(site, check.expected));
    let tags = || checks.iter().map(|check| check.tag);
    source.line("; Checked inputs: a TXD, and a TYD or a state that it should match.");
    source.table("C_INPUT", inputs.map(octal_word));
    source.table("C_OUTPUT", outputs.map(octal_word));
    source.table("C_TAG", tags().map(|tag| address_word(tag, "NAME")));
    for tag in tags() {
        source.text(tag, "NAME", tag);
    }
    source.table("C_COUNT", tags().map(|tag| labelled(tag, "COUNT", 0)));
    source.table("C_WRONG", tags().map(|tag| labelled(tag, "WRONG", 0)));
}

/// The reports' entries lie above the points', so each table is offset by the points.
pub fn write_reports(source: &mut Source, site: &Site, watched: &[Watched<'_>], layout: Layout) {
    let points = site.points.len();
    let record =
        |report: &Watched<'_>| ["STATE", "WHEN"].map(|field| labelled(report.tag, field, 0));
    let records = watched.iter().flat_map(record);
    source.offset_table("REPORT_RECORDS", 2 * points, records);

    let mut column = |name, cell: fn(&Watched<'_>) -> String| {
        source.offset_table(name, points, watched.iter().map(cell));
    };
    column("R_IMAGE", |report| word(&report.image));
    column("R_BIT", |report| octal_word(report.bit));
    column("R_SEEN", |report| report.state_word(report.starts_on));
    column("R_RAISED", |report| {
        report.state_word(report.alarm.unwrap_or(true))
    });
    if layout.has_texts_in_core() {
        column("R_ON", |report| address_word(report.tag, "ON"));
        column("R_OFF", |report| address_word(report.tag, "OFF"));
        for report in watched {
            source.text(report.tag, "ON", &report.on_text);
            source.text(report.tag, "OFF", report.off_text);
        }
    }

    write_group_images(source, site);
    write_pdp14_image(source, site);
}

pub fn write_flags(source: &mut Source, watched: &[Watched<'_>]) {
    for report in watched {
        source.line(octal_word(report.flags()));
    }
}

fn starts_on(site: &Site, terminal: Terminal) -> bool {
    let mut contacts = site.contacts.iter();
    contacts.any(|contact| contact.starts_on && contact.terminal == terminal)
}

/// The contact groups that the program scans, and their lines as the site starts.
fn write_group_images(source: &mut Source, site: &Site) {
    let groups = input_groups(site);
    source.line("GROUP_NUMBERS:");
    for group in &groups {
        source.line(octal_word(group));
    }
    source.line("GROUP_IMAGES:");
    for &group in &groups {
        let lines: u32 = (1..=28)
            .filter(|&line| starts_on(site, Terminal::Input(group, line)))
            .map(|line| 1 << (line - 1))
            .sum();
        source.line(octal_word(lines));
    }
}

/// A word for each of the PDP-14's outputs as the site starts, up to the highest that it lists.
fn write_pdp14_image(source: &mut Source, site: &Site) {
    let mut count = 0;
    for contact in &site.contacts {
        if let Terminal::Y(number) = contact.terminal {
            count = count.max(usize::from(number) + 1);
        }
    }
    source.constant("P14_OUTPUTS", count);
    source.line("P14_IMAGE:");
    for number in (0..=u8::MAX).take(count) {
        let is_on = starts_on(site, Terminal::Y(number));
        source.line(octal_word(u32::from(is_on) * TYD_STATE));
    }
}
