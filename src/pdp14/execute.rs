//! What instructions do. Jumps, skips, calls and mode changes are all transfers (chapter 9).

use std::mem::take;

use super::controller::TICKS_PER_MICROSECOND;
use super::instruction::CLR;
use super::interface::Supplied;
use super::word::{Class, Register};
use super::{Pdp14, Word12};

/// In a transfer that changes the mode, this bit enters external mode.
const ENTER_EXTERNAL_MODE: u16 = 0o200;

/// Where a two-word instruction gets its second word.
#[derive(Clone, Copy)]
enum SecondWord {
    FromRom,
    /// The next `LDE` supplies it.
    FromComputer,
}

/// The most that an instruction changed outside the control unit.
#[derive(Clone, Copy)]
pub(super) enum Change {
    None,
    /// The flags, the mode, or whether the controller runs.
    Interface,
    Outputs,
}

impl Pdp14 {
    pub(super) fn execute_next(&mut self) -> Change {
        let old_interface = self.interface;
        let was_running = self.running;
        let supplied = self.interface.take_instruction();
        let changed = match supplied {
            None if self.interface.external_mode => false,
            None => {
                let word = self.fetch();
                self.execute(word, SecondWord::FromRom)
            }
            Some(Supplied::Interrupt(word)) => self.execute(word, SecondWord::FromRom),
            Some(Supplied::Load(word)) => self.execute_loaded(word),
        };
        let entered_external_mode = self.interface.external_mode && !old_interface.external_mode;
        self.interface.external_flag |= supplied.is_some() || entered_external_mode;
        if changed {
            Change::Outputs
        } else if self.interface != old_interface || self.running != was_running {
            Change::Interface
        } else {
            Change::None
        }
    }

    /// Executes an instruction from outside, between two of the program's. Returns what it
    /// put in the output register.
    ///
    /// The output register and its flag are restored, so an exchange with the 340 is not upset.
    pub(super) fn execute_aside(
        &mut self,
        word: Word12,
        second: Word12,
        now: u64,
    ) -> Option<Word12> {
        self.prepare_change(now);
        let saved_output = self.registers.output;
        let saved_flag = take(&mut self.interface.output_flag);
        let saved_time = self.time;

        self.time = now * TICKS_PER_MICROSECOND;
        if word.has_second() {
            self.registers.ir = word;
            self.registers.mb = second;
            // A two-word transfer expects PC1 to be at its second word.
            self.registers.pc1 = self.registers.pc1.plus(-1);
            self.finish_two_word_transfer();
        } else {
            self.execute(word, SecondWord::FromRom);
        }
        let output = self.interface.output_flag.then_some(self.registers.output);

        self.registers.output = saved_output;
        self.interface.output_flag = saved_flag;
        self.time = saved_time;
        output
    }

    fn fetch(&mut self) -> Word12 {
        let word = self.read(self.registers.pc1);
        self.advance_pc1();
        word
    }

    fn advance_pc1(&mut self) {
        self.registers.pc1 = self.registers.pc1.plus(1);
    }

    /// `LDE` advances PC1 as a fetch would, and supplies second words as well as first ones.
    fn execute_loaded(&mut self, word: Word12) -> bool {
        if take(&mut self.interface.wants_second_word) {
            self.registers.mb = word;
            self.finish_two_word_transfer();
            return true;
        }
        self.advance_pc1();
        self.execute(word, SecondWord::FromComputer)
    }

    /// Returns whether an output changed.
    fn execute(&mut self, word: Word12, second_word: SecondWord) -> bool {
        let now = self.time();
        let sense = word.sense();
        let number = word.number();
        self.registers.mb = word;
        self.registers.ir = word;
        self.time += word.class().duration();
        match word.class() {
            Class::Transfer => {
                self.transfer();
                if sense {
                    self.interface.external_mode = word.bits() & ENTER_EXTERNAL_MODE != 0;
                }
            }
            Class::TestOutput => self.registers.test |= self.boxes.output(number, now) == sense,
            Class::TestInput => self.registers.test |= self.boxes.input(number) == sense,
            // `CLR` has the code that `SYF 377` would have.
            Class::SetOutput if word.bits() == CLR => return self.boxes.clear(),
            Class::SetOutput => return self.boxes.set_output(number, sense, now),
            Class::TwoWordTransfer => match second_word {
                SecondWord::FromComputer => self.interface.wants_second_word = true,
                SecondWord::FromRom => {
                    self.registers.mb = self.read(self.registers.pc1);
                    self.finish_two_word_transfer();
                }
            },
            Class::Branch => {
                // PC1 has moved on, which is why a jump must not be the last word of a page.
                if take(&mut self.registers.test) == sense {
                    self.registers.pc1 = self.registers.pc1.on_same_page(number);
                }
            }
            Class::Skip => {
                let wanted = if sense {
                    self.registers.pc2
                } else {
                    Word12::ZERO
                };
                if self.source() == wanted {
                    self.advance_pc1();
                }
            }
            Class::Display => self.display(word, now),
        }
        false
    }

    /// `TXD` and `TYD` report the TEST flag, the contact's state, and which contact it is.
    fn display(&mut self, word: Word12, now: u64) {
        let on = if word.sense() {
            self.boxes.output(word.number(), now)
        } else {
            self.boxes.input(word.number())
        };
        let flag = u16::from(self.registers.test) << 11;
        let state = u16::from(on) << 10;
        let contact = word.bits() & 0o777;
        self.load_output(Word12::new(flag | state | contact));
    }

    /// PC1 still points at the second word, so `JMS` saves that address and `JMR` adds one to it.
    fn finish_two_word_transfer(&mut self) {
        let instruction = self.registers.ir;
        self.transfer();
        if instruction.sense() {
            self.registers.pc1 = self.registers.mb;
        } else if instruction.destination() != Register::Pc1 {
            self.advance_pc1();
        }
    }

    /// Code 7 names no register; like the dummy it reads as ones (chosen).
    fn source(&self) -> Word12 {
        let registers = &self.registers;
        match registers.ir.source() {
            Register::Ir => registers.ir,
            Register::Mb => registers.mb,
            Register::Spare => registers.spare,
            Register::Pc1 => registers.pc1,
            Register::Pc2 => registers.pc2,
            Register::InputOutput => registers.input,
            Register::Dummy | Register::Halt => Word12::MAX,
        }
    }

    /// Only PC1 and the spare register can count as they load.
    fn transfer(&mut self) {
        let instruction = self.registers.ir;
        let value = self.source();
        let counted = value.plus(instruction.increment());
        match instruction.destination() {
            Register::Dummy | Register::Ir => {}
            Register::Mb => self.registers.mb = value,
            Register::Spare => self.registers.spare = counted,
            Register::Pc1 => self.registers.pc1 = counted,
            Register::Pc2 => self.registers.pc2 = value,
            Register::InputOutput => self.load_output(value),
            Register::Halt => self.running = false,
        }
    }

    fn load_output(&mut self, word: Word12) {
        self.registers.output = word;
        self.interface.output_flag = true;
    }
}
