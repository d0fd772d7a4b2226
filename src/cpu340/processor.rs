//! The processor's registers and its cycle: interrupt, fetch, execute, stop.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::action::{Action, Condition};
use super::execute::{Datapath, Exceptions, Form};
use super::forms::Shortcut;
use super::history::History;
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
    AddressMatch(Address),
    PowerFailure,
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
            Self::AddressMatch(at) => write!(f, "R = CAS at {at}"),
            Self::PowerFailure => write!(f, "power failure"),
        }
    }
}

/// How far a step goes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Steps {
    Count(u64),
    /// Through the next `BUN`.
    ToBranch,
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
    pub history: History,
    /// Stays on until `BOF` tests it or `RST` turns it off.
    pub overflow: bool,
    /// The last add's carry or subtract's borrow (chosen), unless `BCY`, `SET` or `RST` came since.
    pub carry: bool,
    /// When the next instruction starts. An instruction takes effect at its start.
    pub time: u64,
    /// Microseconds spent in a branch to itself, which is how a program waits.
    pub(super) idle_time: u64,
    stopped_time: u64,
    pub(super) stop: Option<Stop>,
    steps_left: Option<Steps>,
    /// After a re-entry cell one instruction is executed before any interrupt, so a program can be
    /// stepped (chosen).
    just_returned: bool,
    /// A breakpoint on the instruction that a run starts from does not stop it again.
    leaving_breakpoint: bool,
}

impl Cpu340 {
    pub fn new() -> Self {
        Self {
            stop: Some(Stop::Halted),
            ..Self::default()
        }
    }

    pub fn stop_reason(&self) -> Option<Stop> {
        self.stop
    }

    pub fn is_running(&self) -> bool {
        self.stop.is_none()
    }

    /// The first reason given is the one that is kept.
    pub fn halt(&mut self, reason: Stop) {
        self.stop.get_or_insert(reason);
    }

    /// Runs from N, for some `steps` if given.
    pub fn start(&mut self, core: &mut Core, now: u64, steps: Option<Steps>) {
        if self.stop.take().is_some() {
            core.take_watch_hit();
            self.leaving_breakpoint = true;
        }
        self.wait_until(now);
        self.steps_left = steps;
    }

    /// Stands still until `time`.
    pub fn wait_until(&mut self, time: u64) {
        self.stopped_time += time.saturating_sub(self.time);
        self.time = self.time.max(time);
    }

    /// Microseconds spent neither stopped nor waiting. Stolen cycles count as work.
    pub fn busy_time(&self) -> u64 {
        self.time
            .saturating_sub(self.idle_time)
            .saturating_sub(self.stopped_time)
    }

    /// Whether the times of a restored state agree.
    pub fn is_valid(&self) -> bool {
        self.idle_time.saturating_add(self.stopped_time) <= self.time
    }

    /// Registers do not outlast their power.
    pub fn lose_power(&mut self) {
        *self = Self {
            time: self.time,
            idle_time: self.idle_time,
            stopped_time: self.stopped_time,
            stop: Some(Stop::PowerFailure),
            ..Self::default()
        };
    }

    /// Gives up `cycles` of core to another unit.
    pub fn steal(&mut self, cycles: u64) {
        if self.is_running() {
            self.time += cycles * MEMORY_CYCLE;
        }
    }

    /// Executes the instructions that start before `until`.
    ///
    /// Returns early after one that may have scheduled an event.
    pub fn run(&mut self, core: &mut Core, bus: &mut impl Bus, until: u64) {
        while self.is_running() && self.time < until {
            if let Some(address) = core.take_watch_hit() {
                self.halt(Stop::Watch(address));
                return;
            }
            // No shortcut uses the bus, except to report bad parity.
            if self.may_take_shortcuts(bus) && shortcuts::run(self, core, bus, until) {
                self.halt_if_watched(core);
                continue;
            }
            if self.time < until && self.execute_next(core, bus) && bus.has_rescheduled() {
                return;
            }
        }
    }

    /// The fast loop looks at no switch, step count or interrupt line.
    #[inline(always)]
    fn may_take_shortcuts(&self, bus: &impl Bus) -> bool {
        let switches = bus.switches();
        let is_switched = switches.stop_at.is_some() || switches.hold_n || switches.plain;
        let needs_care = self.steps_left.is_some() || self.leaving_breakpoint || self.just_returned;
        !needs_care && !is_switched && !bus.interrupt_waits()
    }

    fn halt_if_watched(&mut self, core: &mut Core) {
        if let Some(address) = core.take_watch_hit() {
            self.halt(Stop::Watch(address));
        }
    }

    /// Takes any interrupt or executes one instruction, with no shortcut. Tells whether the bus was
    /// used.
    #[inline(never)]
    pub fn execute_next(&mut self, core: &mut Core, bus: &mut impl Bus) -> bool {
        if !self.just_returned
            && let Some(line) = bus.take_interrupt()
        {
            self.enter_interrupt(core, line);
            bus.observe(self.r, self.f);
            self.halt_if_watched(core);
            return true;
        }
        let address = self.n;
        let switches = bus.switches();
        let Some(instruction) = self.fetch(core, bus) else {
            return true;
        };
        self.just_returned = core.is_reentry_cell(address);
        if self.just_returned {
            bus.leave_interrupt();
        }

        let action = instruction.operation.action;
        let cell = core.cell(address).decoded(address, Shortcut::NONE);
        let mut exceptions = Exceptions::default();
        let mut path = Datapath::new(self, core, bus, 0, &mut exceptions);
        Form::of(&instruction).execute(&mut path, cell);
        let used_bus = path.finish();

        if switches.hold_n {
            self.n = address;
        }
        self.halt_if_watched(core);
        self.count_step(action);
        used_bus
    }

    /// Stops the processor if the instruction just executed was a step's last.
    fn count_step(&mut self, action: Action) {
        match self.steps_left {
            None => {}
            Some(Steps::Count(left @ 2..)) => self.steps_left = Some(Steps::Count(left - 1)),
            Some(Steps::ToBranch) if action != Action::Branch(Condition::Always) => {}
            Some(_) => self.halt(Stop::Stepped),
        }
    }

    /// The instruction at N, unless something about its cell stops or interrupts the processor.
    #[inline(always)]
    fn fetch(&mut self, core: &Core, bus: &mut impl Bus) -> Option<Instruction> {
        let address = self.n;
        let cell = core.cell(address);
        let switches = bus.switches();
        let may_stop = !std::mem::take(&mut self.leaving_breakpoint);
        if may_stop && cell.has(Mark::Break) {
            self.halt(Stop::Breakpoint(address));
            return None;
        }
        self.r = address;
        if may_stop && switches.stop_at == Some(address) {
            self.halt(Stop::AddressMatch(address));
            return None;
        }
        self.f = cell.word();
        if cell.has(Mark::BadParity) {
            self.time += MEMORY_CYCLE;
            self.just_returned = false;
            bus.parity_error(Parity::Instruction);
            if switches.parity_stop || !bus.interrupt_waits() {
                self.halt(Stop::Parity(address));
            }
            return None;
        }
        let instruction = Instruction::decode(cell.word());
        if instruction.is_none() {
            self.halt(Stop::Undefined(address, cell.word()));
        }
        instruction
    }

    /// Stores a `BUN` to the next instruction in the line's even cell and goes to the odd one
    /// (section XIII). OVERFLOW and CARRY are left as they are, for the routine to save.
    fn enter_interrupt(&mut self, core: &mut Core, line: u8) {
        self.r = core.reentry_cell(line);
        self.f = self.n.into();
        core.write(self.r, self.f);
        self.n = self.r.plus(1);
        self.time += MEMORY_CYCLE;
        self.leaving_breakpoint = false;
    }
}
