//! What instructions do, one file per class (System Manual, section V).
//!
//! Everything here is inlined, so that a shortcut's constant form folds down to its own few host
//! instructions.
//!
//! Only these operations touch the two indicators. Arithmetic never turns OVERFLOW off.
//!
//! | Operation | OVERFLOW | CARRY |
//! |---|---|---|
//! | `ADD`, `ADM` | On if the signed sum does not fit | The carry out of bit 28 |
//! | `SUB`, `SBM` | On if the signed difference does not fit | The borrow into bit 28 |
//! | `HWA` | As `ADD`, of the upper halves alone | As `ADD`, of the upper halves alone |
//! | `MPY` | On if both factors are the most negative | Unchanged |
//! | `DIV` | On if A is as large as the divisor, signs apart | Unchanged |
//! | `ALA`, `BLA`, `BLL` | On if a bit unlike the sign is shifted out | Unchanged |
//! | `BOF` | Off | Unchanged |
//! | `BCY` | Unchanged | Off |
//! | `SET`, `RST` | On or off, if operand bit 2 is a one | On or off, if operand bit 3 is a one |

mod arithmetic;
mod branch;
mod compare;
mod control;
mod shift;
mod transfer;

use super::action::Register;
use super::core::Cell;
use super::{
    Action, Address, Bus, Core, Cpu340, Instruction, MEMORY_CYCLE, Mark, Mode, Parity, Stop, Word,
    keep_apart, unlikely,
};

/// Where the count of a run's instructions starts, so that it is never zero.
const FIRST_COUNT: usize = 256;
/// Keeps the count of a run's time from overflowing.
const LONGEST_RUN: u64 = 1 << 62;

/// The part of an instruction that decides which code runs.
#[derive(Clone, Copy)]
pub(super) struct Form {
    action: Action,
    mode: Mode,
    masked: bool,
    zero_test: bool,
    is_indexed: bool,
    /// Whether it may be a branch to itself.
    may_wait: bool,
    time: u8,
}

/// An instruction's form and its word, with the operand field already indexed.
#[derive(Clone, Copy)]
struct Fetched {
    mode: Mode,
    zero_test: bool,
    may_wait: bool,
    word: Word,
    /// The operand field less the index register.
    field: Address,
    /// B under the mask modifier, else all ones.
    mask: Word,
}

impl Form {
    pub const fn of(instruction: &Instruction) -> Self {
        let Instruction {
            operation,
            mode,
            masked,
            zero_test,
            index,
            ..
        } = *instruction;
        Self {
            action: operation.action,
            mode,
            masked,
            zero_test,
            is_indexed: index != 0,
            may_wait: true,
            time: operation.time(mode),
        }
    }

    /// For a shortcut. The decoder gives a plain branch to itself a shortcut of its own.
    pub const fn never_waiting(self) -> Self {
        Self {
            may_wait: self.is_indexed || matches!(self.mode, Mode::X),
            ..self
        }
    }

    #[inline(always)]
    pub fn execute<B: Bus>(self, path: &mut Datapath<'_, B>, cell: Cell) {
        let Self {
            action,
            mode,
            masked,
            zero_test,
            is_indexed,
            may_wait,
            time,
        } = self;
        let word = cell.word();
        let here = path.n();
        let start = path.time();
        path.record_fetch(cell);
        path.skip();
        path.spend(time.into());
        let field = if is_indexed {
            word.lower()
                .minus(path.index(word.field(17, 16) as u8).bits())
        } else {
            word.lower()
        };
        let fetched = Fetched {
            mode,
            zero_test,
            may_wait,
            word,
            field,
            mask: if masked { path.cpu.b } else { Word::ONES },
        };
        match action {
            Action::Load(register) => path.load(fetched, register),
            Action::Store(register) => path.store(fetched, register),
            Action::ReplaceA(register) => path.replace_a(fetched, register),
            Action::ReplaceWithA(register) => path.replace_with_a(fetched, register),
            Action::Exchange(register) => path.exchange(fetched, register),
            Action::Multiply => path.multiply(fetched),
            Action::Divide => path.divide(fetched),
            Action::ToA(function) => path.combine_to_a(fetched, function),
            Action::ToMemory(function) => path.combine_to_memory(fetched, function),
            Action::DecrementIndex(number) => path.decrement_index(fetched, number),
            Action::Compare(relation) => path.compare(fetched, relation),
            Action::Scan(relation) => path.scan(fetched, relation),
            Action::CompareTables(relation) => path.compare_tables(fetched, relation),
            Action::Shift(shift, span) => path.shift(fetched, shift, span),
            Action::Branch(condition) => path.branch(fetched, condition, here),
            Action::SetReturn => path.set_return(fetched),
            Action::Extension => path.extend(fetched),
            Action::NoOperation => {}
            Action::Stop => path.stop(fetched, here),
            Action::Indicators(on) => path.set_indicators(fetched, on, start),
            Action::SetCoreAddress => path.set_core_address(fetched),
            Action::Enable => path.enable(fetched, start),
            Action::Disable => path.disable(fetched, start),
            Action::ContactInput => path.contact_input(fetched, start),
            Action::Drum(order) => path.drum(fetched, order, start),
        }
        keep_apart();
    }
}

/// The processor while it runs. The busiest registers are copied out so that they can live in host
/// registers. For the same reason nothing that a shortcut does makes a call: what is rare is noted,
/// and ends the run.
pub(super) struct Datapath<'a, B> {
    a: Word,
    /// N, in its low 14 bits.
    n: usize,
    /// Microseconds until the run is to end.
    left: i64,
    /// When that is.
    deadline: u64,
    /// Counts the instructions. Its low eight bits are the history's latest place.
    latest: usize,
    exceptions: &'a mut Exceptions,
    cpu: &'a mut Cpu340,
    core: &'a mut Core,
    bus: &'a mut B,
}

/// What has happened in a run that the rest of the machine must see.
#[derive(Default)]
pub(super) struct Exceptions {
    any: bool,
    /// Which instruction last used an operand in core, and left its address in R.
    last_operand: usize,
    /// The first operand that had bad parity.
    bad_operand: Option<Address>,
    /// The last word written to a cell that may not have taken it.
    lost_word: Option<(Address, Word)>,
}

impl<'a, B: Bus> Datapath<'a, B> {
    /// For a run that ends at `until`.
    #[inline(always)]
    pub fn new(
        cpu: &'a mut Cpu340,
        core: &'a mut Core,
        bus: &'a mut B,
        until: u64,
        exceptions: &'a mut Exceptions,
    ) -> Self {
        let left = until.saturating_sub(cpu.time).min(LONGEST_RUN);
        Self {
            a: cpu.a,
            n: cpu.n.index(),
            left: left as i64,
            deadline: cpu.time + left,
            latest: usize::from(cpu.history.latest) + FIRST_COUNT,
            exceptions,
            cpu,
            core,
            bus,
        }
    }

    /// Puts the registers back. Tells whether the rest of the machine must look before more is
    /// executed.
    #[inline(always)]
    pub fn finish(mut self) -> bool {
        if self.time() != self.cpu.time {
            if self.exceptions.last_operand != self.latest {
                self.cpu.r = self.cpu.history.address(self.latest as u8);
            }
            self.cpu.f = match self.exceptions.lost_word {
                Some((address, word)) if address == self.cpu.r => word,
                _ => self.core.read(self.cpu.r),
            };
        }
        self.cpu.a = self.a;
        self.cpu.n = self.n();
        self.cpu.time = self.time();
        self.cpu.history.latest = self.latest as u8;
        self.report_parity();
        self.exceptions.any
    }

    #[inline(always)]
    fn report_parity(&mut self) {
        if let Some(address) = self.exceptions.bad_operand.take() {
            operand_parity_error(self.cpu, self.bus, address);
        }
    }

    #[inline(always)]
    pub fn n(&self) -> Address {
        Address::new(self.n as u32)
    }

    #[inline(always)]
    pub fn next_cell(&self) -> Cell {
        self.core.cell_at(self.n)
    }

    #[inline(always)]
    pub fn has_time(&self) -> bool {
        self.left > 0
    }

    #[inline(always)]
    fn time(&self) -> u64 {
        self.deadline.wrapping_sub(self.left as u64)
    }

    #[inline(always)]
    fn spend(&mut self, microseconds: u64) {
        self.left -= microseconds as i64;
    }

    /// Makes the instruction in hand the last of the run.
    #[inline(always)]
    fn end_run(&mut self) {
        self.deadline = self.time();
        self.left = 0;
        self.exceptions.any = true;
    }

    #[inline(always)]
    fn skip(&mut self) {
        self.n += 1;
    }

    #[inline(always)]
    fn jump(&mut self, address: Address) {
        self.n = address.index();
    }

    /// Executes a branch to itself for the rest of the run. After two passes, only the time changes.
    #[inline(always)]
    pub fn idle(&mut self) {
        let passes = (self.left as u64).div_ceil(MEMORY_CYCLE);
        for _ in 0..passes.min(2) {
            self.record_fetch(self.next_cell());
            self.record_wait();
        }
        self.spend(passes * MEMORY_CYCLE);
        self.cpu.idle_time += passes.saturating_sub(2) * MEMORY_CYCLE;
    }

    /// The instruction in hand was a branch to itself.
    #[inline(always)]
    fn record_wait(&mut self) {
        self.cpu.idle_time += MEMORY_CYCLE;
        // A whole wait takes one entry of the history.
        let is_repeat = self.cpu.history.repeats(self.latest as u8);
        self.latest = self.latest.wrapping_sub(is_repeat.into());
    }

    #[inline(always)]
    fn record_fetch(&mut self, cell: Cell) {
        self.latest = self.latest.wrapping_add(1);
        self.cpu.history.note(self.latest as u8, cell);
        self.bus.observe(self.n(), cell.word());
    }

    #[inline(always)]
    fn record_access(&mut self, address: Address, word: Word) {
        self.cpu.r = address;
        self.exceptions.last_operand = self.latest;
        self.bus.observe(address, word);
    }

    /// The bus, for something that can change what happens next, and so ends the fast loop.
    #[inline(always)]
    fn bus_ending_run(&mut self) -> &mut B {
        self.end_run();
        self.bus
    }

    #[inline(always)]
    fn read(&mut self, address: Address) -> Word {
        let cell = self.core.cell(address);
        if cell.has(Mark::BadParity) {
            unlikely();
            self.exceptions.bad_operand.get_or_insert(address);
            self.end_run();
        }
        self.record_access(address, cell.word());
        cell.word()
    }

    #[inline(always)]
    fn write(&mut self, address: Address, word: Word) {
        self.write_cell(address, Cell::new(word.bits()));
    }

    #[inline(always)]
    fn write_cell(&mut self, address: Address, cell: Cell) {
        self.record_access(address, cell.word());
        if self.core.store(address, cell) {
            self.exceptions.lost_word = Some((address, cell.word()));
            self.end_run();
        }
    }

    /// The effective operand address: indexing comes before the one level of indirection (section
    /// VIII).
    #[inline(always)]
    fn address(&mut self, fetched: Fetched) -> Address {
        if fetched.mode == Mode::Indirect {
            self.read(fetched.field).lower()
        } else {
            fetched.field
        }
    }

    /// The effective operand.
    #[inline(always)]
    fn operand(&mut self, fetched: Fetched) -> Word {
        match fetched.mode {
            Mode::Lower => fetched.word.lower().into(),
            Mode::Upper => Word::from_halves(fetched.word.lower(), Address::ZERO),
            Mode::B => self.cpu.b,
            _ => {
                let address = self.address(fetched);
                self.read(address)
            }
        }
    }

    #[inline(always)]
    fn skip_if(&mut self, condition: bool) {
        if condition {
            // A host branch is mispredicted sooner than the jump to the next shortcut would be.
            unlikely();
            self.skip();
        }
    }

    /// The number is masked so that the compiler can drop the bounds check.
    #[inline(always)]
    fn index(&self, number: u8) -> Address {
        self.cpu.index[usize::from(number & 3)]
    }

    /// A register as a word. The 14-bit ones are zero-extended.
    #[inline(always)]
    fn get(&self, register: Register) -> Word {
        match register {
            Register::A => self.a,
            Register::B => self.cpu.b,
            Register::C => self.cpu.c,
            Register::X => self.cpu.x.into(),
            Register::XHold => Word::from_halves(self.a.upper(), self.cpu.x),
            Register::Index(number) => self.index(number).into(),
            Register::Outer(outer) => self.bus.read(outer),
        }
    }

    /// Changes the bits of a register that are under `mask`.
    #[inline(always)]
    fn put(&mut self, register: Register, value: Word, mask: Word) {
        let value = if mask == Word::ONES {
            value
        } else {
            self.get(register).merge(value, mask)
        };
        match register {
            Register::A => self.a = value,
            Register::B => self.cpu.b = value,
            Register::C => self.cpu.c = value,
            Register::X | Register::XHold => self.cpu.x = value.lower(),
            Register::Index(number) => self.cpu.index[usize::from(number & 3)] = value.lower(),
            Register::Outer(outer) => {
                self.end_run();
                self.bus.write(outer, value, self.core);
            }
        }
    }
}

#[cold]
fn operand_parity_error(cpu: &mut Cpu340, bus: &mut impl Bus, address: Address) {
    bus.parity_error(Parity::Operand);
    if bus.switches().parity_stop {
        cpu.halt(Stop::Parity(address));
    }
}
