//! The processor's registers and its cycle: interrupt, fetch, execute, stop.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::execute::{Datapath, Form};
use super::{Address, Bus, Core, Instruction, Mark, Parity, Word, shortcuts};

/// Microseconds in one read-write cycle of core.
pub const MEMORY_CYCLE: u64 = 6;

/// Why the processor is not running.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Stop {
    Halted,
    Stepped,
    Instruction(Address),
    Undefined(Address, Word),
    Parity(Address),
    DrumParity,
    Breakpoint(Address),
    Watch(Address),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Halted => write!(f, "halted"),
            Self::Stepped => write!(f, "stepped"),
            Self::Instruction(at) => write!(f, "STP at {at}"),
            Self::Undefined(at, word) => write!(f, "{word} at {at} is no operation"),
            Self::Parity(at) => write!(f, "core parity error at {at}"),
            Self::DrumParity => write!(f, "drum parity error"),
            Self::Breakpoint(at) => write!(f, "breakpoint at {at}"),
            Self::Watch(at) => write!(f, "write to {at}"),
        }
    }
}

/// Register names are those of the System Manual's table 7-1.
#[derive(Clone, PartialEq, Eq, Debug, Default, Serialize, Deserialize)]
pub struct Cpu340 {
    pub a: Word,
    pub b: Word,
    pub c: Word,
    pub x: Address,
    /// I1 to I3. Entry 0 stays zero, so that an unindexed address needs no test.
    pub index: [Address; 4],
    pub n: Address,
    /// The address and the word of the last core access.
    pub r: Address,
    pub f: Word,
    /// The last instruction fetched. FC is its upper half.
    pub instruction: Word,
    pub overflow: bool,
    pub carry: bool,
    /// When the next instruction starts. An instruction takes effect at its start.
    pub time: u64,
    /// Microseconds spent in a branch to itself, which is how a program waits.
    pub idle_time: u64,
    pub(super) stop: Option<Stop>,
    /// Instructions still to execute before stopping, when stepping.
    steps_left: Option<u64>,
    /// A breakpoint on the instruction that a run starts from does not stop it again.
    leaving_breakpoint: bool,
}

impl Cpu340 {
    pub fn new() -> Self {
        Self { stop: Some(Stop::Halted), ..Self::default() }
    }

    pub fn stop_reason(&self) -> Option<Stop> {
        self.stop
    }

    pub fn is_running(&self) -> bool {
        self.stop.is_none()
    }

    pub fn halt(&mut self, reason: Stop) {
        self.stop.get_or_insert(reason);
    }

    /// Runs from N, for `steps` instructions if given.
    pub fn start(&mut self, core: &mut Core, now: u64, steps: Option<u64>) {
        if self.stop.take().is_some() {
            core.take_watch_hit();
            self.leaving_breakpoint = true;
        }
        self.time = self.time.max(now);
        self.steps_left = steps;
    }

    /// Gives up `cycles` of core to another unit.
    pub fn steal(&mut self, cycles: u64) {
        if self.is_running() {
            self.time += cycles * MEMORY_CYCLE;
        }
    }

    /// Executes the instructions that start before `until`.
    ///
    /// Returns early after one that uses the bus, since that may have scheduled an event.
    pub fn run(&mut self, core: &mut Core, bus: &mut impl Bus, until: u64) {
        while self.is_running() && self.time < until {
            if let Some(address) = core.take_watch_hit() {
                return self.halt(Stop::Watch(address));
            }
            if self.steps_left.is_none() && !self.leaving_breakpoint && !bus.interrupt_waits() {
                let disturbed = shortcuts::run(self, core, bus, until);
                if disturbed || self.time >= until {
                    return self.halt_if_watched(core);
                }
            }
            if self.execute_next(core, bus) {
                return;
            }
        }
    }

    fn halt_if_watched(&mut self, core: &mut Core) {
        if let Some(address) = core.take_watch_hit() {
            self.halt(Stop::Watch(address));
        }
    }

    /// Takes any interrupt and executes one instruction, with no shortcut. Tells whether the bus was used.
    #[inline(never)]
    pub(super) fn execute_next(&mut self, core: &mut Core, bus: &mut impl Bus) -> bool {
        if let Some(line) = bus.take_interrupt() {
            self.enter_interrupt(core, line);
            self.halt_if_watched(core);
            return true;
        }
        let (address, cell) = (self.n, core.cell(self.n));
        if !std::mem::take(&mut self.leaving_breakpoint) && cell.has(Mark::Break) {
            self.halt(Stop::Breakpoint(address));
            return true;
        }
        if cell.has(Mark::BadParity) {
            (self.r, self.f) = (address, cell.word());
            self.time += MEMORY_CYCLE;
            bus.parity_error(Parity::Instruction);
            if bus.stops_on_parity() || !bus.interrupt_waits() {
                self.halt(Stop::Parity(address));
            }
            return true;
        }
        let Some(instruction) = Instruction::decode(cell.word()) else {
            (self.r, self.f, self.instruction) = (address, cell.word(), cell.word());
            self.halt(Stop::Undefined(address, cell.word()));
            return true;
        };
        if core.is_reentry_cell(address) {
            bus.leave_interrupt();
        }
        let mut path = Datapath::new(self, core, bus, u64::MAX);
        Form::of(&instruction).execute(&mut path, cell.word(), instruction.index);
        let disturbed = path.finish();
        self.halt_if_watched(core);
        if let Some(steps) = &mut self.steps_left {
            *steps = steps.saturating_sub(1);
            if *steps == 0 {
                self.halt(Stop::Stepped);
            }
        }
        disturbed
    }

    /// Stores a `BUN` to the next instruction in the line's even cell and goes to the odd one (section XIII).
    fn enter_interrupt(&mut self, core: &mut Core, line: u8) {
        (self.r, self.f) = (core.reentry_cell(line), self.n.into());
        core.write(self.r, self.f);
        self.n = self.r.plus(1);
        self.time += MEMORY_CYCLE;
        self.leaving_breakpoint = false;
    }
}
