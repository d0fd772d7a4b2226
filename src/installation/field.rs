//! The state of the plant and its instruments: signals, sensors, and what overrides them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::faults::ActiveFault;
use crate::plant::{BlockState, Moment, Rule, STEP, Values, noise};
use crate::site::{Effect, Site};
use crate::subsystems::NEVER;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct ContactState {
    /// A switch's own position, which remembers which way it last moved.
    pub closed: bool,
    /// Steps for which a button stays down.
    pub held: u8,
    pub forced: Option<bool>,
    /// What the terminal was last given.
    pub sent: Option<bool>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Field {
    /// The model's signals. A model only adds to the end of its list, so an older state is a prefix.
    signals: Vec<f64>,
    /// Steps taken. With the site's seed it fixes the noise.
    pub(super) steps: u64,
    is_wired: bool,
    forced_points: BTreeMap<usize, f64>,
    pub(super) contacts: Vec<ContactState>,
    pub(super) faults: BTreeMap<usize, ActiveFault>,
    /// Saved in a section of its own.
    #[serde(skip)]
    pub(super) blocks: BlockState,
}

impl Field {
    /// In the site's chosen starting state.
    pub fn new(site: &Site) -> Self {
        Self::with_signals(site, site.starting_signals())
    }

    fn with_signals(site: &Site, given: &[(usize, f64)]) -> Self {
        let (signals, blocks) = site.signals.at_start(given);
        Self {
            signals,
            steps: 0,
            is_wired: !site.signals.names().is_empty() || !site.contacts.is_empty(),
            forced_points: BTreeMap::new(),
            contacts: vec![ContactState::default(); site.contacts.len()],
            faults: BTreeMap::new(),
            blocks,
        }
    }

    /// Completes a restored field with whatever it lacks of `fresh`.
    pub(super) fn fill_from(&mut self, fresh: &Self) {
        self.signals
            .extend(fresh.signals.iter().skip(self.signals.len()));
        self.contacts
            .resize(fresh.contacts.len(), ContactState::default());
    }

    /// The time of the plant's next step.
    pub(super) fn due(&self) -> u64 {
        if self.is_wired {
            self.steps.saturating_add(1).saturating_mul(STEP)
        } else {
            NEVER
        }
    }

    pub(super) fn is_in_step(&self, now: u64) -> bool {
        !self.is_wired || self.steps == now / STEP
    }

    /// Advances the plant by one step, apart from the signals that faults hold.
    pub(super) fn step(&mut self, site: &Site) {
        let mut held = Vec::new();
        for (effect, _) in self.effects(site) {
            if let Effect::Signal(signal, value) = *effect {
                held.push((signal, value));
            }
        }
        for &(signal, value) in &held {
            self.set_signal(site, signal, value);
        }
        self.steps += 1;
        let moment = Moment {
            seed: site.seed,
            step: self.steps,
        };
        let is_held = |signal| held.iter().any(|&(other, _)| other == signal);
        site.signals
            .step(&mut self.signals, &mut self.blocks, moment, is_held);
        for contact in &mut self.contacts {
            contact.held = contact.held.saturating_sub(1);
        }
    }

    pub fn signal(&self, site: &Site, signal: usize) -> f64 {
        let values = Values {
            model: &self.signals,
            blocks: &self.blocks,
            step: self.steps,
        };
        site.signals.value(values, signal)
    }

    pub(super) fn set_signal(&mut self, site: &Site, signal: usize, value: f64) {
        site.signals
            .set(&mut self.signals, &mut self.blocks, signal, value);
    }

    /// After a fault, a block that makes its own value carries on from where it was held.
    pub(super) fn restore_signal(&mut self, site: &Site, signal: usize) {
        if matches!(site.signals.rule(signal), None | Some(Rule::Constant)) {
            // A saved state does not say which starting state it began in.
            let at_start = Self::with_signals(site, &[]).signal(site, signal);
            self.set_signal(site, signal, at_start);
        }
    }

    /// Each active fault's effect, and the minutes for which it has acted.
    fn effects<'a>(&'a self, site: &'a Site) -> impl Iterator<Item = (&'a Effect, f64)> {
        self.faults.iter().filter_map(|(&number, active)| {
            let steps = self.steps.saturating_sub(active.since_step);
            let minutes = steps as f64 * STEP as f64 / 60e6;
            Some((&site.faults.get(number)?.effect, minutes))
        })
    }

    /// The contacts that faults hold, and whether each is held closed.
    pub(super) fn stuck_contacts(&self, site: &Site) -> BTreeMap<usize, bool> {
        let mut stuck = BTreeMap::new();
        for (effect, _) in self.effects(site) {
            if let Effect::Stuck(contact, closed) = *effect {
                stuck.insert(contact, closed);
            }
        }
        stuck
    }

    /// What a point's sensor reports, in its own units. For a bad signal it is not a number.
    pub(super) fn reading(&self, site: &Site, number: usize) -> f64 {
        self.averaged_reading(site, number, 1)
    }

    fn averaged_reading(&self, site: &Site, number: usize, conversions: u32) -> f64 {
        if let Some(&forced) = self.forced_points.get(&number) {
            return forced;
        }
        let point = &site.points[number];
        let Some(signal) = point.signal else {
            return f64::NAN;
        };
        let value = self.signal(site, signal) + self.drift(site, number);
        if value.is_nan() {
            return value;
        }
        let one_conversion = point.noise * noise(site.seed, number as u64, self.steps);
        let noisy = value + one_conversion / f64::from(conversions).sqrt();
        // Noise does not take a reading below its scale, or a stopped flow would run backward.
        noisy.max(value.min(point.range.0))
    }

    fn drift(&self, site: &Site, number: usize) -> f64 {
        let drifts = self.effects(site).map(|(effect, minutes)| match *effect {
            Effect::Drift(point, rate) if point == number => rate * minutes,
            _ => 0.0,
        });
        drifts.sum()
    }

    /// Forcing a point overrides a break in its circuit too.
    pub(super) fn is_open(&self, site: &Site, number: usize) -> bool {
        if self.is_point_forced(number) {
            return false;
        }
        let signal = site.points[number].signal;
        let is_bad = signal.is_none_or(|signal| self.signal(site, signal).is_nan());
        is_bad
            || self
                .effects(site)
                .any(|(effect, _)| *effect == Effect::Open(number))
    }

    /// The average of some `conversions`. An input with nothing wired to it reads zero.
    pub fn millivolts(&self, site: &Site, number: usize, conversions: u32) -> f64 {
        let Some(point) = site.points.get(number) else {
            return 0.0;
        };
        if self.is_open(site, number) {
            return point.sensor.open_circuit();
        }
        let reading = self.averaged_reading(site, number, conversions);
        point.sensor.millivolts(reading, point.range)
    }

    pub(super) fn force_point(&mut self, number: usize, value: Option<f64>) {
        match value {
            Some(value) => self.forced_points.insert(number, value),
            None => self.forced_points.remove(&number),
        };
    }

    pub fn is_point_forced(&self, number: usize) -> bool {
        self.forced_points.contains_key(&number)
    }

    pub(super) fn is_point_forced_to(&self, number: usize, value: f64) -> bool {
        self.forced_points.get(&number) == Some(&value)
    }

    pub(super) fn is_signal_set_to(&self, site: &Site, signal: usize, value: f64) -> bool {
        site.signals
            .is_set_to(&self.signals, &self.blocks, signal, value)
    }

    pub fn is_contact_forced(&self, number: usize) -> bool {
        self.contacts[number].forced.is_some()
    }

    pub fn active_faults(&self) -> impl Iterator<Item = usize> {
        self.faults.keys().copied()
    }

    pub fn has_fault(&self, number: usize) -> bool {
        self.faults.contains_key(&number)
    }
}
