//! The control unit: its registers, its switches, and how it keeps up with the clock.

use serde::{Deserialize, Serialize};

use super::execute::Change;
use super::idle::{IdleLoop, Moment};
use super::interface::Interface;
use super::word::{is_second_word, word_at};
use super::{Boxes, Word12};

pub const ROM_WORDS: usize = 4096;
/// Instruction times are given to half a microsecond.
pub(super) const TICKS_PER_MICROSECOND: u64 = 2;

/// Register names are those of table 9-1.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Registers {
    pub pc1: Word12,
    pub pc2: Word12,
    pub spare: Word12,
    pub input: Word12,
    pub output: Word12,
    pub mb: Word12,
    pub ir: Word12,
    pub test: bool,
}

impl Registers {
    /// Goes to an address with the TEST flag lowered.
    pub(super) fn start_at(&mut self, address: Word12) {
        self.pc1 = address;
        self.test = false;
    }
}

/// Times passed in and out are in microseconds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Pdp14 {
    pub(super) rom: Vec<Word12>,
    pub(super) registers: Registers,
    pub(super) boxes: Boxes,
    pub(super) interface: Interface,
    pub(super) running: bool,
    /// When the next instruction starts, in ticks. An instruction takes effect at its start.
    pub(super) time: u64,
    #[serde(skip)]
    idle_loop: IdleLoop,
    /// Execute every instruction of both machines, as a check on the skipping.
    #[serde(skip)]
    pub is_plain: bool,
}

impl Pdp14 {
    pub fn new(boxes: Boxes) -> Self {
        Self {
            rom: vec![Word12::ZERO; ROM_WORDS],
            registers: Registers::default(),
            boxes,
            interface: Interface::default(),
            running: false,
            time: 0,
            idle_loop: IdleLoop::default(),
            is_plain: false,
        }
    }

    pub fn is_running(&self) -> bool {
        self.running
    }

    /// When the next instruction starts.
    pub fn time(&self) -> u64 {
        self.time / TICKS_PER_MICROSECOND
    }

    pub fn registers(&self) -> &Registers {
        &self.registers
    }

    pub fn boxes(&self) -> &Boxes {
        &self.boxes
    }

    pub fn read(&self, address: Word12) -> Word12 {
        word_at(&self.rom, address)
    }

    pub fn rom(&self) -> &[Word12] {
        &self.rom
    }

    pub fn is_second_word(&self, address: Word12) -> bool {
        is_second_word(&self.rom, address)
    }

    /// Brings the controller up to `now` and forgets its loop, before a change from outside.
    pub(super) fn prepare_change(&mut self, now: u64) -> &mut Self {
        self.run_until(now);
        self.idle_loop.forget();
        self
    }

    /// The same, before a change to the computer interface alone.
    pub(super) fn prepare_exchange(&mut self, now: u64) -> &mut Interface {
        self.run_until(now);
        self.idle_loop.interrupt();
        &mut self.interface
    }

    pub fn registers_mut(&mut self, now: u64) -> &mut Registers {
        &mut self.prepare_change(now).registers
    }

    pub fn write(&mut self, address: Word12, word: Word12, now: u64) {
        if let Some(cell) = self.prepare_change(now).rom.get_mut(address.index()) {
            *cell = word;
        }
    }

    /// Fits a new ROM braid, in which every word that is not given is zero.
    ///
    /// The outputs hold. The program goes on from 0, since the old PC1 means nothing in it.
    pub fn load(&mut self, words: &[(Word12, Word12)], now: u64) {
        self.prepare_change(now).rom.fill(Word12::ZERO);
        self.registers.start_at(Word12::ZERO);
        for &(address, word) in words {
            self.write(address, word, now);
        }
    }

    pub fn set_input(&mut self, number: u8, on: bool, now: u64) {
        if self.boxes.input(number) != on {
            self.prepare_change(now).boxes.set_input(number, on);
        }
    }

    pub fn set_output(&mut self, number: u8, on: bool, now: u64) {
        self.prepare_change(now).boxes.set_output(number, on, now);
    }

    /// The outputs hold their states (chosen).
    pub fn halt(&mut self, now: u64) {
        self.prepare_change(now).running = false;
    }

    /// The CONTINUE switch.
    pub fn resume(&mut self, now: u64) {
        self.prepare_change(now).running = true;
        self.time = self.time.max(now * TICKS_PER_MICROSECOND);
    }

    /// The START switch: all outputs but retentive memories go off, and the program begins at 0.
    pub fn start(&mut self, now: u64) {
        self.resume(now);
        self.boxes.clear();
        self.interface = Interface::default();
        self.registers.start_at(Word12::ZERO);
    }

    /// Halts and executes one instruction. Returns the time at which it ends.
    pub fn step(&mut self, now: u64) -> u64 {
        self.halt(now);
        self.time = self.time.max(now * TICKS_PER_MICROSECOND);
        self.execute_next();
        self.time()
    }

    /// The next moment at which the controller may do something that shows outside it.
    pub fn next_event(&self) -> u64 {
        if !self.running || self.interface.awaits_computer() {
            return u64::MAX;
        }
        self.idle_loop
            .idle_until()
            .unwrap_or(self.time())
            .saturating_add(1)
    }

    /// Executes the instructions that start before `now`, skipping passes that change nothing.
    pub fn run_until(&mut self, now: u64) {
        let limit = now * TICKS_PER_MICROSECOND;
        while self.running && self.time < limit {
            if self.interface.awaits_computer() {
                self.time = limit;
            } else if let Some(until) = self.idle_loop.idle_until() {
                self.skip_to(now.min(until) * TICKS_PER_MICROSECOND);
                if now > until {
                    self.idle_loop.forget();
                }
            } else {
                self.execute_and_observe();
            }
        }
    }

    /// Goes on in the idle loop to the first instruction that starts at tick `end` or later.
    fn skip_to(&mut self, end: u64) {
        if self.time < end
            && let Some(Moment { registers, time }) = self.idle_loop.moment_at(end)
        {
            let output = self.registers.output;
            self.registers = registers;
            self.time = time;
            if self.idle_loop.is_quiet() {
                self.registers.output = output;
            }
        }
    }

    fn execute_and_observe(&mut self) {
        match self.execute_next() {
            _ if self.is_plain => self.idle_loop.forget(),
            Change::Outputs => self.idle_loop.forget(),
            Change::Interface => self.idle_loop.interrupt(),
            // The word at the port is yet to come between the program's instructions.
            Change::None if self.interface.has_word() => self.idle_loop.interrupt(),
            Change::None => {
                let next = Moment {
                    registers: self.registers,
                    time: self.time,
                };
                self.idle_loop
                    .observe(next, self.interface.output_flag, &self.boxes);
            }
        }
    }
}
