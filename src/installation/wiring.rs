//! The wires between the machines and the plant: outputs to signals, and signals to contacts.

use super::Installation;
use crate::plant::along;
use crate::site::{Terminal, Wiring};
use crate::subsystems::analog_out::divider_output;

/// How long a field pushbutton is held, in steps of the plant.
const BUTTON_STEPS: u8 = 5;

impl Installation {
    pub(super) fn step_plant(&mut self) {
        self.pc20.update_outputs(self.now);
        for counter in &self.site.counters {
            let lines = self.counter_lines(counter);
            self.io.contact_in.set_group(counter.group, lines);
        }
        self.drive_signals();
        self.field.step(&self.site);
        self.sense_contacts();
        self.sample_charts();
    }

    /// Gives the plant what the contact outputs, set point stations and dividers stand at.
    fn drive_signals(&mut self) {
        let site = &*self.site;
        for (number, contact) in site.contacts.iter().enumerate() {
            if let Wiring::Output {
                signal: Some(signal),
            } = contact.wiring
            {
                let is_on = self.is_contact_on(number);
                self.field.set_signal(site, signal, is_on.into());
            }
        }
        for (number, station) in site.stations.iter().enumerate() {
            let value = self.set_point(number);
            self.field.set_signal(site, station.signal, value);
        }
        for (number, divider) in site.dividers.iter().enumerate() {
            let value = self.divider_value(number);
            self.field.set_signal(site, divider.signal, value);
        }
    }

    /// Where a set point station stands, in the units of its feedback point.
    pub(super) fn set_point(&self, number: usize) -> f64 {
        let feedback = &self.site.points[self.site.stations[number].feedback];
        along(feedback.range, self.io.stations[number].position(self.now))
    }

    pub(super) fn divider_value(&self, number: usize) -> f64 {
        let share = divider_output(&self.io.contact_out, number as u8);
        along(self.site.dividers[number].range, share)
    }

    /// Moves each switch and button, and passes it on to the machine that it is wired to.
    pub(super) fn sense_contacts(&mut self) {
        let stuck = self.field.stuck_contacts(&self.site);
        for (number, contact) in self.site.contacts.iter().enumerate() {
            let Some(position) = self.own_position(number) else {
                continue;
            };
            let state = &mut self.field.contacts[number];
            state.closed = position;
            let overridden = state.forced.or(stuck.get(&number).copied());
            let closed = overridden.unwrap_or(position);
            let has_changed = state.sent.replace(closed) != Some(closed);
            match contact.terminal {
                Terminal::X(input) => self.pdp14.set_input(input, closed, self.now),
                Terminal::Pc20 { bit, .. } if has_changed => {
                    self.pc20.set_wire(bit, closed, self.now)
                }
                Terminal::Input(group, line) if has_changed => {
                    self.io.contact_in.set(group, line, closed)
                }
                Terminal::Interrupt(line) if has_changed => {
                    self.io.interrupts.set(line, closed, self.now)
                }
                _ => {}
            }
        }
    }

    /// Whether a switch or a button is closed, apart from forcing and faults.
    #[inline]
    fn own_position(&self, number: usize) -> Option<bool> {
        let state = &self.field.contacts[number];
        match self.site.contacts[number].wiring {
            Wiring::Button => Some(state.held > 0),
            Wiring::Switch {
                signal,
                closes,
                opens,
                rising,
            } => {
                let value = self.field.signal(&self.site, signal);
                let threshold = if state.closed { opens } else { closes };
                Some(if rising {
                    value > threshold
                } else {
                    value < threshold
                })
            }
            _ => None,
        }
    }

    pub fn is_contact_on(&self, number: usize) -> bool {
        match self.site.contacts[number].terminal {
            Terminal::X(input) => self.pdp14.boxes().input(input),
            Terminal::Y(output) => self.pdp14.boxes().output(output, self.now),
            Terminal::Output(group, line) => self.io.contact_out.group(group).has(line.into()),
            Terminal::Pc20 { bit, .. } => self.pc20.wire(bit) == 1,
            Terminal::Input(..) | Terminal::Interrupt(_) => {
                self.field.contacts[number].sent == Some(true)
            }
        }
    }

    pub(super) fn push_button(&mut self, contact: usize) {
        self.field.contacts[contact].held = BUTTON_STEPS;
        self.sense_contacts();
    }

    pub(super) fn force_contact(&mut self, contact: usize, closed: Option<bool>) {
        self.field.contacts[contact].forced = closed;
        self.sense_contacts();
    }
}
