//! All that the processor sees of the rest of the machine.

use strum::EnumIter;

use super::{Address, Core, Word};

/// Registers and toggles outside the processor that instructions can name.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Outer {
    M,
    Q,
    G,
    AddressToggles,
    DataToggles,
}

/// The four parity indicators of the maintenance panel.
#[derive(Clone, Copy, PartialEq, Eq, Debug, EnumIter)]
pub enum Parity {
    Instruction,
    Operand,
    Drum,
    DirectAccess,
}

/// Operand bits of `SET` and `RST` (chosen).
#[derive(Clone, Copy)]
pub enum SetBit {
    Inhibit = 1,
    Overflow = 2,
    Carry = 3,
    /// `SET` winds the fail-safe timer; `RST` runs it down at once.
    FailSafe = 4,
    LinedUp = 5,
}

impl SetBit {
    pub fn is_in(self, operand: Address) -> bool {
        Word::from(operand).has(self as u32)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum DrumOrder {
    ToCore,
    ToDrum,
    Halt,
}

/// An instruction that another unit carries out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Order {
    Indicators {
        bits: Address,
        on: bool,
    },
    Enable {
        operand: Address,
        accumulator: Word,
    },
    Disable {
        operand: Address,
    },
    Drum {
        order: DrumOrder,
        instruction: Word,
        cells: Address,
    },
}

/// What the maintenance panel's switches, and any fault, ask of the processor.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Switches {
    pub parity_stop: bool,
    /// R = CAS: stop at the instruction whose address this is.
    pub stop_at: Option<Address>,
    /// INCREMENT N is at NO.
    pub hold_n: bool,
    /// The gate that keeps `HWA`'s carry out of the upper half has failed.
    pub leaky_adder: bool,
    /// Take no shortcuts, as a check on them.
    pub plain: bool,
}

pub trait Bus {
    fn read(&self, register: Outer) -> Word;
    /// Writing Q may switch a block of core.
    fn write(&mut self, register: Outer, value: Word, core: &mut Core);
    /// `CIN`.
    fn contact_input(&mut self, group: u8, now: u64) -> Word;
    fn order(&mut self, order: Order, core: &mut Core, now: u64);

    /// Grants the waiting interrupt line of highest priority, if there is one.
    fn take_interrupt(&mut self) -> Option<u8>;
    fn interrupt_waits(&self) -> bool;
    /// The processor is executing a re-entry cell.
    fn leave_interrupt(&mut self);

    /// Lights a parity indicator.
    fn parity_error(&mut self, kind: Parity);
    /// Tells whether a parity indicator is lit, and puts it out.
    fn take_parity(&mut self, kind: Parity) -> bool;
    fn switches(&self) -> Switches;

    /// Whether what the processor has asked of the bus may have scheduled an event.
    fn has_rescheduled(&self) -> bool {
        true
    }

    /// Sees each access to core, for stepping by memory cycle.
    #[inline(always)]
    fn observe(&mut self, _address: Address, _word: Word) {}
}
