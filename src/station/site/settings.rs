//! `site.toml`, which names the other files.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::Spanned;

use super::faults::WrittenFault;
use super::{Fault, Folder, SETTINGS_FILE, Site, Terminal, caption, contacts, points, signal_named, tag};
use crate::cpu340::{BLOCK_WORDS, MAX_CORE_WORDS};
use crate::lang::{Diagnostic, Diagnostics, closest, toml_file};
use crate::plant::Model;
use crate::station::parse;
use crate::subsystems::analog_in::AnalogOptions;
use crate::subsystems::analog_out::MAX_ANALOG_OUTPUTS;
use crate::subsystems::drum::MAX_DRUM_WORDS;

const FORMAT: u32 = 1;
type Text = Spanned<String>;

#[derive(Deserialize)]
struct Version {
    format: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: u32,
    name: Text,
    #[serde(default)]
    title: String,
    points: Option<Text>,
    contacts: Option<Text>,
    diagram: Option<Text>,
    computer: Computer,
    #[serde(default)]
    plant: Plant,
    pdp14: Option<Controller>,
    #[serde(default)]
    station: Vec<WrittenStation>,
    #[serde(default)]
    divider: Vec<WrittenDivider>,
    #[serde(default)]
    fault: Vec<WrittenFault>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Computer {
    core: Spanned<usize>,
    drum: Spanned<usize>,
    program: Option<Text>,
    scan: Option<Text>,
    fail_safe: Option<Text>,
    #[serde(default)]
    integrator: bool,
    #[serde(default)]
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenStation {
    tag: Text,
    #[serde(default)]
    name: String,
    signal: Text,
    feedback: Text,
    stops: Option<Spanned<(f64, f64)>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenDivider {
    tag: Text,
    #[serde(default)]
    name: String,
    #[serde(default)]
    unit: String,
    signal: Text,
    range: Spanned<(f64, f64)>,
}

/// A set point station. Its dial has the range and the unit of its feedback point.
pub struct StationSetting {
    pub tag: String,
    pub name: String,
    pub signal: usize,
    pub feedback: usize,
    pub stops: (f64, f64),
}

pub struct Divider {
    pub tag: String,
    pub name: String,
    pub unit: String,
    pub signal: usize,
    pub range: (f64, f64),
}

/// Checks values and collects what is wrong with them.
struct Checker<'a> {
    text: &'a str,
    folder: Folder<'a>,
    files: BTreeMap<String, String>,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn check<T, U>(&mut self, value: &Spanned<T>, read: impl FnOnce(&T) -> Result<U, String>) -> Option<U> {
        read(value.get_ref())
            .map_err(|why| self.errors.push(Diagnostic::within(SETTINGS_FILE, self.text, value.span(), why)))
            .ok()
    }

    fn file(&mut self, name: Option<&Text>) -> Option<(String, String)> {
        let folder = self.folder;
        let file = self.check(name?, |name| Ok((name.clone(), folder(name)?)))?;
        self.files.extend([file.clone()]);
        Some(file)
    }

    fn words(&mut self, count: &Spanned<usize>, limits: RangeInclusive<usize>) -> usize {
        let why = format!("expected a multiple of {BLOCK_WORDS} from {} to {}", limits.start(), limits.end());
        let fits = |count: &usize| limits.contains(count) && count.is_multiple_of(BLOCK_WORDS);
        self.check(count, |count| Some(*count).filter(fits).ok_or(why)).unwrap_or_default()
    }

    fn time(&mut self, time: Option<&Text>, limits: RangeInclusive<u64>, range: &str) -> Option<u64> {
        self.check(time?, |text| {
            Some(parse::duration(text)?).filter(|time| limits.contains(time)).ok_or(format!("expected {range}"))
        })
    }

    fn station(&mut self, written: &WrittenStation, site: &Site) -> Option<StationSetting> {
        let no_point = |tag: &str| format!("there is no point {tag}{}", closest(tag, site.tags()));
        let feedback = self.check(&written.feedback, |tag| site.point_named(tag).ok_or_else(|| no_point(tag)))?;
        let (min, max) = site.points[feedback].range;
        let inside = |&(low, high): &(f64, f64)| match min <= low && low < high && high <= max {
            true => Ok((low, high)),
            false => Err(format!("expected a low and a high stop between {min} and {max}, the feedback point's range")),
        };
        Some(StationSetting {
            tag: self.check(&written.tag, |text| new_output_tag(text, site))?,
            name: caption(&written.name),
            signal: self.check(&written.signal, |name| signal_named(site.model, name))?,
            feedback,
            stops: written.stops.as_ref().map_or(Some((min, max)), |stops| self.check(stops, inside))?,
        })
    }

    fn divider(&mut self, written: &WrittenDivider, site: &Site) -> Option<Divider> {
        let rising = |&(low, high): &(f64, f64)| match low < high && (high - low).is_finite() {
            true => Ok((low, high)),
            false => Err("expected the output at 4 mA and then a higher one at 20 mA".into()),
        };
        Some(Divider {
            tag: self.check(&written.tag, |text| new_output_tag(text, site))?,
            name: caption(&written.name),
            unit: caption(&written.unit),
            signal: self.check(&written.signal, |name| signal_named(site.model, name))?,
            range: self.check(&written.range, rising)?,
        })
    }

    fn fault(&mut self, written: &WrittenFault, site: &Site) -> Option<Fault> {
        let name = self.check(&written.name, |text| match plain_name(text)? {
            name if name == "all" || site.faults.iter().any(|fault| fault.name == name) => {
                Err("this name is taken".into())
            }
            name => Ok(name),
        })?;
        Some(Fault {
            name,
            about: caption(&written.about),
            effect: self.check(&written.name, |_| written.effect(site))?,
        })
    }
}

/// A name that is safe in a command and as the name of a file.
fn plain_name(text: &str) -> Result<String, String> {
    let plain =
        (1..=40).contains(&text.len()) && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    plain.then(|| text.to_ascii_lowercase()).ok_or("a name is up to 40 letters, digits, hyphens and underscores".into())
}

fn new_output_tag(text: &str, site: &Site) -> Result<String, String> {
    let tag = tag(text)?;
    let outputs =
        site.stations.iter().map(|station| &*station.tag).chain(site.dividers.iter().map(|divider| &*divider.tag));
    if site.tags().chain(outputs).any(|other| other == tag) {
        return Err("this tag is taken".into());
    } else if site.stations.len().max(site.dividers.len()) >= MAX_ANALOG_OUTPUTS {
        return Err(format!("the 340 has at most {MAX_ANALOG_OUTPUTS} analog outputs of each kind"));
    }
    Ok(tag)
}

fn parse_toml(text: &str) -> Result<Written, Diagnostic> {
    let Version { format } = toml_file::read(SETTINGS_FILE, text)?;
    if *format.get_ref() != FORMAT {
        return Err(Diagnostic::within(
            SETTINGS_FILE,
            text,
            format.span(),
            format!("this br340 reads site format {FORMAT}"),
        ));
    }
    toml_file::read(SETTINGS_FILE, text)
}

pub fn read(text: &str, folder: Folder<'_>) -> Result<Site, Diagnostics> {
    let written = parse_toml(text)?;
    let mut checker = Checker { text, folder, files: [(SETTINGS_FILE.into(), text.into())].into(), errors: Vec::new() };
    let (computer, model) = (&written.computer, written.plant.model);
    let points = checker.file(written.points.as_ref());
    let points = points
        .map(|(name, text)| points::read((&name, &text), model, computer.integrator, &mut checker.errors))
        .unwrap_or_default();
    let contacts = checker.file(written.contacts.as_ref());
    let contacts = contacts.map(|(name, text)| contacts::read((&name, &text), model, &points, &mut checker.errors));
    let tables_are_sound = checker.errors.is_empty();
    let standard = |program: &String| match program.as_str() {
        "standard" if points.is_empty() && tables_are_sound => {
            Err("the standard program needs at least one point".into())
        }
        "standard" => Ok(()),
        _ => Err(r#"the only program is "standard"; leave this line out for a blank drum"#.into()),
    };
    let mut site = Site {
        name: checker.check(&written.name, |name| plain_name(name)).unwrap_or_default(),
        title: caption(&written.title),
        core_words: checker.words(&computer.core, BLOCK_WORDS..=MAX_CORE_WORDS),
        drum_words: checker.words(&computer.drum, 4 * BLOCK_WORDS..=MAX_DRUM_WORDS),
        runs_standard_program: computer.program.as_ref().and_then(|program| checker.check(program, standard)).is_some(),
        scan_time: checker.time(computer.scan.as_ref(), 250_000..=3_600_000_000, "250ms to 1h").unwrap_or(1_000_000),
        fail_safe_time: checker
            .time(computer.fail_safe.as_ref(), 100_000..=10_000_000, "100ms to 10s")
            .unwrap_or(5_000_000),
        analog_options: AnalogOptions { integrator: computer.integrator, high_speed: computer.high_speed_multiplexer },
        reset_output: None,
        model,
        seed: written.plant.seed,
        points,
        contacts: contacts.unwrap_or_default(),
        stations: Vec::new(),
        dividers: Vec::new(),
        faults: Vec::new(),
        logic: checker.file(written.pdp14.as_ref().map(|controller| &controller.logic)).map(|(name, _)| name),
        diagram: checker.file(written.diagram.as_ref()).map(|(name, _)| name),
        files: BTreeMap::new(),
    };
    // With a table in error, what refers to its rows would only repeat the error.
    if tables_are_sound {
        let output = |tag: &String| match site.contact_named(tag).map(|contact| site.contacts[contact].terminal) {
            Some(Terminal::Y(number)) => Ok(number),
            _ => Err("expected the tag of a PDP-14 output".into()),
        };
        site.reset_output =
            written.pdp14.as_ref().and_then(|controller| checker.check(controller.reset.as_ref()?, output));
        written
            .station
            .iter()
            .for_each(|station| checker.station(station, &site).into_iter().for_each(|it| site.stations.push(it)));
        written
            .divider
            .iter()
            .for_each(|divider| checker.divider(divider, &site).into_iter().for_each(|it| site.dividers.push(it)));
        written
            .fault
            .iter()
            .for_each(|fault| checker.fault(fault, &site).into_iter().for_each(|it| site.faults.push(it)));
    }
    if checker.errors.is_empty() { Ok(Site { files: checker.files, ..site }) } else { Err(Diagnostics(checker.errors)) }
}
