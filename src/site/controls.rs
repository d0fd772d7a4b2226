//! The plant's own controls, as `site.toml` lays them out for the Controls pane.

use serde::Deserialize;
use toml::Spanned;

use super::checker::{Checker, Text};
use super::words::caption;
use super::{Site, Wiring};
use crate::plant::LARGEST;

/// One for each of the keys 1 to 4.
const MAX_BUTTONS: usize = 4;
const MAX_LAMPS: usize = 4;
/// The steps across a dial that gives none.
const USUAL_STEPS: f64 = 100.0;
const MOST_DECIMALS: usize = 6;

#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("a control needs shows, lamps, buttons or a signal")]
    Empty,
    #[error("a control that sets a signal needs its range, such as range = [0, 100]")]
    NoRange,
    #[error("this belongs to a dial, so the control needs a signal")]
    NoSignal,
    #[error("a range is [low, high], with low below high")]
    Range,
    #[error("a step is at least 0.000001, and no more than the range")]
    Step,
    #[error("an earlier control sets this signal")]
    SignalTaken,
    #[error("an output of the computers drives this signal, and would undo each setting")]
    SignalDriven,
    #[error("{0} is not of the kind button")]
    NoButton(String),
    #[error("a control has at most {0} of these")]
    TooMany(usize),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenControl {
    name: Text,
    shows: Option<Text>,
    #[serde(default)]
    lamps: Vec<Text>,
    #[serde(default)]
    buttons: Vec<Text>,
    signal: Option<Text>,
    range: Option<Spanned<(f64, f64)>>,
    step: Option<Spanned<f64>>,
    unit: Option<Text>,
}

/// One row of the Controls pane.
pub struct PlantControl {
    pub name: String,
    /// A point.
    pub shows: Option<usize>,
    /// Contacts, as are the buttons.
    pub lamps: Vec<usize>,
    pub buttons: Vec<usize>,
    pub dial: Option<Dial>,
}

/// A signal that the operator sets.
pub struct Dial {
    pub signal: usize,
    pub range: (f64, f64),
    pub step: f64,
    pub unit: String,
}

impl Dial {
    /// With as many decimals as the step has.
    pub fn format(&self, value: f64) -> String {
        let is_whole_at = |&decimals: &usize| {
            let scaled = self.step * 10f64.powi(decimals as i32);
            (scaled - scaled.round()).abs() < 1e-6 * scaled
        };
        let decimals = (0..MOST_DECIMALS)
            .find(is_whole_at)
            .unwrap_or(MOST_DECIMALS);
        // Adding zero turns a negative zero positive.
        format!("{:.decimals$}", value + 0.0)
    }

    /// The multiple of the step that lies so many steps from a value, within the range.
    pub fn stepped(&self, value: f64, steps: isize) -> f64 {
        let (low, high) = self.range;
        let from = if value.is_nan() { low } else { value };
        let stepped = ((from / self.step).round() + steps as f64) * self.step;
        let rounded = self.format(stepped).parse().unwrap_or(stepped);
        rounded.clamp(low, high)
    }
}

impl WrittenControl {
    pub fn checked(&self, site: &Site, checker: &mut Checker<'_>) -> PlantControl {
        let has_contacts = !self.lamps.is_empty() || !self.buttons.is_empty();
        if !has_contacts && self.shows.is_none() && self.signal.is_none() {
            checker.refuse(self.name.span(), Mistake::Empty);
        }
        let buttons = contacts(&self.buttons, MAX_BUTTONS, site, checker);
        for tag in &self.buttons {
            if let Some(contact) = site.contact_named(tag.get_ref())
                && site.contacts[contact].wiring != Wiring::Button
            {
                checker.refuse(tag.span(), Mistake::NoButton(tag.get_ref().clone()));
            }
        }
        PlantControl {
            name: caption(self.name.get_ref()),
            shows: checker.optional(&self.shows, |tag| site.known_point(tag)),
            lamps: contacts(&self.lamps, MAX_LAMPS, site, checker),
            buttons,
            dial: self.dial(site, checker),
        }
    }

    fn dial(&self, site: &Site, checker: &mut Checker<'_>) -> Option<Dial> {
        let Some(name) = &self.signal else {
            checker.optional(&self.range, |_| Err::<(), _>(Mistake::NoSignal));
            checker.optional(&self.step, |_| Err::<(), _>(Mistake::NoSignal));
            return None;
        };
        let signal = checker.check(name, |name| site.signals.drivable(name))?;
        checker.check(name, |_| check_free(signal, site))?;
        let Some(range) = &self.range else {
            checker.refuse(name.span(), Mistake::NoRange);
            return None;
        };
        let (low, high) = checker.check(range, |&range| ordered(range))?;
        let step = match &self.step {
            Some(step) => checker.check(step, |&step| step_within(step, high - low))?,
            None => (high - low) / USUAL_STEPS,
        };
        let unit = self.unit.as_ref().map(|unit| caption(unit.get_ref()));
        Some(Dial {
            signal,
            range: (low, high),
            step,
            unit: unit.unwrap_or_default(),
        })
    }
}

fn contacts(tags: &[Text], most: usize, site: &Site, checker: &mut Checker<'_>) -> Vec<usize> {
    if let Some(extra) = tags.get(most) {
        checker.refuse(extra.span(), Mistake::TooMany(most));
    }
    let known = |tag| checker.check(tag, |tag: &String| site.known_contact(tag));
    tags.iter().filter_map(known).collect()
}

fn check_free(signal: usize, site: &Site) -> Result<(), Mistake> {
    let is_driven = site.stations.iter().any(|station| station.signal == signal)
        || site.dividers.iter().any(|divider| divider.signal == signal);
    if is_driven {
        Err(Mistake::SignalDriven)
    } else if site.dial_of(signal).is_some() {
        Err(Mistake::SignalTaken)
    } else {
        Ok(())
    }
}

fn ordered((low, high): (f64, f64)) -> Result<(f64, f64), Mistake> {
    if -LARGEST <= low && low < high && high <= LARGEST {
        Ok((low, high))
    } else {
        Err(Mistake::Range)
    }
}

fn step_within(step: f64, span: f64) -> Result<f64, Mistake> {
    if (1e-6..=span).contains(&step) {
        Ok(step)
    } else {
        Err(Mistake::Step)
    }
}

impl Site {
    pub fn dials(&self) -> impl Iterator<Item = &Dial> {
        self.controls.iter().flat_map(|control| &control.dial)
    }

    pub fn dial_of(&self, signal: usize) -> Option<&Dial> {
        self.dials().find(|dial| dial.signal == signal)
    }
}
