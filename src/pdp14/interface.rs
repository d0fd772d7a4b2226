//! The computer interface: two flags, two registers and the memory port (chapter 9).

use serde::{Deserialize, Serialize};

use super::{Pdp14, Word12};

/// A word at the memory port.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Supplied {
    /// By `GNI`.
    Interrupt(Word12),
    /// By `LDE`.
    Load(Word12),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    pub external_flag: bool,
    pub output_flag: bool,
    pub external_mode: bool,
    port: Option<Supplied>,
    /// `LDE` has supplied the first word of a two-word instruction.
    pub(super) wants_second_word: bool,
    /// The program gets at least one instruction between two interrupts.
    owes_program: bool,
}

impl Interface {
    pub(super) fn awaits_computer(&self) -> bool {
        self.external_mode && self.port.is_none()
    }

    pub(super) fn has_word(&self) -> bool {
        self.port.is_some()
    }

    /// The word at the memory port, unless it is the program's turn.
    pub(super) fn take_instruction(&mut self) -> Option<Supplied> {
        if std::mem::take(&mut self.owes_program) && !self.external_mode {
            return None;
        }
        self.owes_program = self.port.is_some();
        self.port.take()
    }
}

impl Pdp14 {
    pub fn interface(&self) -> &Interface {
        &self.interface
    }

    /// `LIR`.
    pub fn load_input(&mut self, word: Word12, now: u64) {
        self.registers_mut(now).input = word;
    }

    /// `ROR`, and with the result ignored `CLF`.
    pub fn read_output(&mut self, now: u64) -> Word12 {
        self.prepare_exchange(now).output_flag = false;
        self.registers.output
    }

    /// `CEF`.
    pub fn clear_external_flag(&mut self, now: u64) {
        self.prepare_exchange(now).external_flag = false;
    }

    /// `GNI`: the word is executed between two of the program's, and PC1 does not count it.
    pub fn generate_interrupt(&mut self, word: Word12, now: u64) {
        self.clear_external_flag(now);
        self.interface.port = Some(Supplied::Interrupt(word));
    }

    /// Drops any word at the port. In external mode it executes `undo`, and then leaves that mode.
    pub(super) fn release(&mut self, undo: Word12, now: u64) {
        self.clear_external_flag(now);
        self.interface.port = None;
        if self.interface.external_mode {
            self.execute_aside(undo, Word12::ZERO, now);
            self.registers.test = false;
            self.interface.external_mode = false;
        }
    }

    /// `LDE`. Outside external mode it only clears the flag (chosen).
    pub fn load_and_execute(&mut self, word: Word12, now: u64) {
        self.clear_external_flag(now);
        if self.interface.external_mode {
            self.interface.port = Some(Supplied::Load(word));
        }
    }
}
