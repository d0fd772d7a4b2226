//! Starts and ends a site's malfunctions. Those of the plant act in `field`, and the 340's here.

use serde::{Deserialize, Serialize};

use super::{ActionError, Installation, Notice};
use crate::command::{CommandError, Sensor};
use crate::cpu340::{Mark, Stop, Word};
use crate::site::{Effect, MachineFault, SETTINGS_FILE};
use crate::subsystems::maintenance_panel::AUXILIARY_ORIGIN;
use crate::text::{Diagnostic, Diagnostics};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct ActiveFault {
    pub since_step: u64,
    /// The word of core that the fault struck, as it was.
    replaced: Word,
}

impl Installation {
    /// The word of core that a fault strikes, if it strikes one.
    fn struck_place(&self, number: usize) -> Result<Option<usize>, CommandError> {
        match &self.site.faults[number].effect {
            Effect::Machine(_, at) if !at.is_empty() => self.names().core_place(at).map(Some),
            _ => Ok(None),
        }
    }

    /// A fault may name a label, which is known only once the program has been assembled.
    pub(super) fn check_fault_places(&self) -> Result<(), Diagnostics> {
        let text = &self.site.files[SETTINGS_FILE];
        for (number, fault) in self.site.faults.iter().enumerate() {
            if let Err(error) = self.struck_place(number) {
                let quote = text.find(&format!("\"{}\"", fault.name));
                let start = quote.map_or(0, |quote| quote + 1);
                let span = start..start + fault.name.len();
                return Err(
                    Diagnostic::within(SETTINGS_FILE, text, span, error.to_string()).into(),
                );
            }
        }
        Ok(())
    }

    pub(super) fn start_fault(&mut self, number: usize) -> Result<(), ActionError> {
        let place = self.struck_place(number)?;
        if self.field.has_fault(number) {
            return Ok(());
        }
        let word = place
            .and_then(|place| self.core.examine(place))
            .unwrap_or_default();
        if let Effect::Machine(fault, _) = self.site.faults[number].effect {
            let spoils_a_word = matches!(fault, MachineFault::CoreParity | MachineFault::Hang);
            if spoils_a_word && self.is_booting() {
                return Err(ActionError::Booting);
            }
            match (fault, place) {
                (MachineFault::CoreParity, Some(place)) => {
                    self.core.deposit(place, word ^ Word::bit(1));
                    self.core.set_mark(place, Mark::BadParity, true);
                    // It happens once, so there is nothing to clear.
                    return Ok(());
                }
                (MachineFault::CoreCell, Some(place)) => _ = self.core.set_dead(place, true),
                (MachineFault::Hang, Some(place)) => _ = self.core.deposit(place, branch_to(place)),
                _ => self.switch_machine_fault(fault, true),
            }
        }
        let active = ActiveFault {
            since_step: self.field.steps,
            replaced: word,
        };
        self.field.faults.insert(number, active);
        self.wire_device_faults();
        self.sense_contacts();
        Ok(())
    }

    pub(super) fn clear_fault(&mut self, number: usize) {
        let Some(active) = self.field.faults.remove(&number) else {
            return;
        };
        match self.site.faults[number].effect {
            Effect::Signal(signal, _) => self.field.restore_signal(&self.site, signal),
            Effect::Machine(fault, _) => {
                if let Ok(Some(place)) = self.struck_place(number) {
                    self.mend_core(fault, place, active.replaced);
                }
                self.switch_machine_fault(fault, false);
            }
            _ => {}
        }
        self.wire_device_faults();
        self.sense_contacts();
    }

    /// The devices' malfunctions are not saved, since they follow from the active faults.
    pub(super) fn wire_device_faults(&mut self) {
        let mut malfunctions = Vec::new();
        for (number, fault) in self.site.faults.iter().enumerate() {
            if let Effect::Device(malfunction, device) = fault.effect
                && self.field.has_fault(number)
            {
                malfunctions.push((malfunction, device));
            }
        }
        self.io.master_io.malfunctions = malfunctions;
    }

    fn mend_core(&mut self, fault: MachineFault, place: usize, replaced: Word) {
        match fault {
            MachineFault::CoreCell => {
                self.core.set_dead(place, false);
                self.core.deposit(place, replaced);
            }
            // The word may have been mended meanwhile, or be another program's by now.
            MachineFault::Hang if self.core.examine(place) == Some(branch_to(place)) => {
                self.core.deposit(place, replaced);
            }
            _ => {}
        }
    }

    pub(super) fn clear_all_faults(&mut self) {
        for number in 0..self.site.faults.len() {
            self.clear_fault(number);
        }
    }

    /// The caller is not told whether there was anything to mend.
    pub(super) fn repair(&mut self, sensor: Sensor) {
        for number in 0..self.site.faults.len() {
            if faulty_sensor(&self.site.faults[number].effect) == Some(sensor) {
                self.clear_fault(number);
            }
        }
    }

    /// Whether a fault of the sensor itself is active.
    pub fn has_failed(&self, sensor: Sensor) -> bool {
        let mut faults = self.site.faults.iter().enumerate();
        faults.any(|(number, fault)| {
            self.field.has_fault(number) && faulty_sensor(&fault.effect) == Some(sensor)
        })
    }

    fn switch_machine_fault(&mut self, fault: MachineFault, active: bool) {
        match fault {
            MachineFault::DrumParity => self.io.drum.failing = active,
            MachineFault::Adder => self.io.maintenance.leaky_adder = active,
            MachineFault::Converter => self.io.analog_in.stuck_bit = active,
            MachineFault::Power => self.switch_power(!active),
            MachineFault::CoreParity | MachineFault::CoreCell | MachineFault::Hang => {}
        }
    }

    /// Core keeps its words without power. POWER ON MODE decides what happens when it returns
    /// (System Manual, section VII, item 9).
    fn switch_power(&mut self, on: bool) {
        self.io.maintenance.power_failed = !on;
        if !on {
            self.cpu.lose_power();
            self.io.lose_power(&mut self.core, self.now);
            self.notices.push(Notice::Stopped(Stop::PowerFailure));
        } else if self.io.maintenance.auto_restart {
            self.go(Some(AUXILIARY_ORIGIN), None);
        }
    }
}

fn faulty_sensor(effect: &Effect) -> Option<Sensor> {
    match *effect {
        Effect::Open(point) | Effect::Drift(point, _) => Some(Sensor::Point(point)),
        Effect::Stuck(contact, _) => Some(Sensor::Contact(contact)),
        Effect::Signal(..) | Effect::Machine(..) | Effect::Device(..) => None,
    }
}

/// `BUN` has code zero.
fn branch_to(place: usize) -> Word {
    Word::new(place as u32 & 0o37777)
}
