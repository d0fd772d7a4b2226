//! The Master I/O Control: how devices reach core while the processor computes (System Manual,
//! section VII).
//!
//! Device n's control word is dedicated cell 37200 + n. It holds a count in bits 28-15 and a table
//! address in bits 14-1, and the hardware steps both in place (chosen).

use serde::{Deserialize, Serialize};

use super::interrupts::{Interrupts, Line};
use crate::cpu340::{Address, Core, Mark, Parity, Word};

/// Device codes, which are also the places of the control words (section VIII).
pub mod code {
    use crate::cpu340::Address;

    pub const CONTACT_SELECT: u8 = 0o00;
    pub const CONTACT_COMPARE: u8 = 0o01;
    pub const CONTACT_STORE: u8 = 0o02;
    pub const SINGLE_OUTPUT: u8 = 0o03;
    pub const OUTPUT_GROUP: u8 = 0o04;
    pub const OUTPUT_DATA: u8 = 0o05;
    pub const IMMEDIATE_OUTPUT: u8 = 0o06;
    pub const ANALOG_SELECT: u8 = 0o07;
    pub const ANALOG_COMPARE: u8 = 0o10;
    pub const ANALOG_STORE: u8 = 0o11;
    pub const TIME_OF_DAY: u8 = 0o12;
    pub const ELAPSED_TIMER: u8 = 0o13;
    pub const WRITER_1: u8 = 0o14;
    pub const WRITER_2: u8 = 0o15;
    pub const KEYBOARD: u8 = 0o16;
    pub const CARD_READER: u8 = 0o17;
    // The manual leaves the rest to "other devices", so these are chosen.
    pub const CARD_PUNCH: u8 = 0o20;
    pub const TAPE_READER: u8 = 0o21;
    pub const TAPE_PUNCH: u8 = 0o22;
    pub const TELETYPE: u8 = 0o23;
    pub const TELETYPE_INPUT: u8 = 0o24;
    pub const PRINTER: u8 = 0o25;
    pub const MAGNETIC_TAPE: u8 = 0o26;
    pub const PLOTTER: u8 = 0o27;
    /// The unit steps through 32 codes (table 7-1).
    pub const LAST: u8 = 0o37;

    /// The device that an `ENA` or `DIS` names.
    pub fn of(operand: Address) -> u8 {
        (operand.bits() & 0o177) as u8
    }
}

// Dedicated cells.
pub const NON_COMPARE_RESULT: u32 = 0o37470;
pub const NON_COMPARE_GROUP: u32 = 0o37471;
const DEVICE_FINISHED: u32 = 0o37472;
/// Where an out-of-limits reading is stored (chosen).
pub const OUT_OF_LIMITS_VALUE: u32 = 0o37473;

pub fn control_cell(core: &Core, device: u8) -> Address {
    core.dedicated(0o37200 + u32::from(device))
}

/// What a scan does with each input. The three codes of a scan are in this order.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
pub enum ScanMode {
    #[default]
    CompareAndStore,
    Compare,
    Store,
}

impl ScanMode {
    /// The mode of a scan's first, second or third code.
    pub(super) fn from_offset(offset: u8) -> Self {
        match offset {
            0 => Self::CompareAndStore,
            1 => Self::Compare,
            _ => Self::Store,
        }
    }

    pub(super) fn offset(self) -> u8 {
        self as u8
    }

    pub(super) fn compares(self) -> bool {
        self != Self::Store
    }

    pub(super) fn stores(self) -> bool {
        self != Self::Compare
    }
}

/// What a site's fault can do to a device (chosen).
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Malfunction {
    /// It stops where it is, and goes on when the fault is cleared.
    Jam,
    /// Bit 2 of each word that it moves is lost. A carriage return has none, so lines still end.
    Garble,
}

/// How often a unit that is jammed, or is waiting for its medium, tries again.
pub(super) const RETRY_TIME: u64 = 100_000;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct MasterIo {
    /// A bit for each device code that has finished and has not yet had its `DIS`.
    finished: u32,
    /// Each with its device's code.
    #[serde(skip)]
    pub malfunctions: Vec<(Malfunction, u8)>,
}

/// A device's way to core and to the interrupt lines. It counts the cycles taken from the
/// processor.
pub struct Access<'a> {
    core: &'a mut Core,
    unit: &'a mut MasterIo,
    pub(super) interrupts: &'a mut Interrupts,
    pub(super) now: u64,
    pub(super) cycles: u64,
}

impl<'a> Access<'a> {
    pub fn new(
        core: &'a mut Core,
        unit: &'a mut MasterIo,
        interrupts: &'a mut Interrupts,
        now: u64,
    ) -> Self {
        Self {
            core,
            unit,
            interrupts,
            now,
            cycles: 0,
        }
    }

    pub(super) fn raise(&mut self, line: Line) {
        self.interrupts.raise(line, self.now);
    }

    pub(super) fn set_line(&mut self, line: Line, on: bool) {
        self.interrupts.set(line, on, self.now);
    }

    pub(super) fn read(&mut self, address: Address) -> Word {
        self.cycles += 1;
        if self.core.is_marked(address, Mark::BadParity) {
            self.interrupts.set_parity(Parity::DirectAccess, true);
        }
        self.core.read(address)
    }

    pub(super) fn write(&mut self, address: Address, word: Word) {
        self.cycles += 1;
        self.core.write(address, word);
    }

    pub(super) fn write_dedicated(&mut self, cell: u32, word: Word) {
        self.write(self.core.dedicated(cell), word);
    }

    pub(super) fn read_control(&mut self, device: u8) -> Word {
        self.read(control_cell(self.core, device))
    }

    /// Changes a control word within one read-write cycle, and gives what it held.
    pub(super) fn change_control(&mut self, device: u8, change: impl FnOnce(Word) -> Word) -> Word {
        let cell = control_cell(self.core, device);
        let held = self.read(cell);
        self.core.write(cell, change(held));
        held
    }

    /// A device's control word, at no cost in cycles.
    fn peek_control(&self, device: u8) -> Word {
        self.core.read(control_cell(self.core, device))
    }

    /// Whether the count in a device's control word has run out.
    pub(super) fn is_exhausted(&self, device: u8) -> bool {
        self.peek_control(device).upper() == Address::ZERO
    }

    /// The word that a device will take next, at no cost in cycles.
    pub(super) fn peek_entry(&self, device: u8) -> Word {
        self.core.read(self.peek_control(device).lower())
    }

    pub(super) fn is_jammed(&self, device: u8) -> bool {
        self.unit.malfunctions.contains(&(Malfunction::Jam, device))
    }

    /// A word as it is after passing through a device's data lines.
    pub(super) fn carried(&self, device: u8, word: Word) -> Word {
        let is_garbled = self
            .unit
            .malfunctions
            .contains(&(Malfunction::Garble, device));
        word.with(2, word.has(2) && !is_garbled)
    }

    /// Takes the next word of a device's table.
    pub(super) fn take(&mut self, device: u8) -> Option<Word> {
        let address = self.count_off(device)?;
        let word = self.read(address);
        Some(self.carried(device, word))
    }

    /// Stores the next word of a device's table. False if the table is full.
    pub(super) fn give(&mut self, device: u8, word: Word) -> bool {
        let Some(address) = self.count_off(device) else {
            return false;
        };
        self.write(address, self.carried(device, word));
        true
    }

    /// The next address of a device's table, counted off. `None` when the count has run out.
    pub(super) fn count_off(&mut self, device: u8) -> Option<Address> {
        if self.is_exhausted(device) {
            return None;
        }
        let step = |word: Word| Word::from_halves(word.upper().minus(1), word.lower().plus(1));
        Some(self.change_control(device, step).lower())
    }

    /// The next address of a table that has no count, since it keeps step with another.
    pub(super) fn next_address(&mut self, device: u8) -> Address {
        let step = |word: Word| Word::from_halves(word.upper(), word.lower().plus(1));
        self.change_control(device, step).lower()
    }

    /// Reports that a device has finished.
    pub(super) fn finish(&mut self, device: u8) {
        self.report(self.unit.finished | 1 << (device & code::LAST));
    }

    /// Withdraws that report.
    pub(super) fn release(&mut self, device: u8) {
        if device <= code::LAST && self.unit.finished & 1 << device != 0 {
            self.report(self.unit.finished & !(1 << device));
        }
    }

    /// Cell 37472 names the lowest finished device, and the line stays true while there is one.
    fn report(&mut self, finished: u32) {
        self.unit.finished = finished;
        self.set_line(Line::DeviceDone, finished != 0);
        if finished != 0 {
            self.write_dedicated(DEVICE_FINISHED, Word::new(finished.trailing_zeros()));
        }
    }
}
