//! Program control, input/output control and drum transfers.
//!
//! Only `SET` and `RST` change OVERFLOW or CARRY.

use super::{Address, Bus, Datapath, Fetched, MEMORY_CYCLE, Register, Stop, Word};
use crate::cpu340::{DrumOrder, Order, Outer, SetBit};

/// Q bits 7-4 hold the core extension designator (table 7-1).
const DESIGNATOR: Word = Word::new(0o170);

impl<B: Bus> Datapath<'_, B> {
    #[inline(always)]
    pub(super) fn stop(&mut self, fetched: Fetched, here: Address) {
        let target = self.address(fetched);
        self.jump(target);
        self.report_parity();
        self.end_run();
        self.cpu.halt(Stop::Instruction(here));
    }

    /// `SET` and `RST` turn OVERFLOW and CARRY on and off, each if its operand bit is a one.
    #[inline(always)]
    pub(super) fn set_indicators(&mut self, fetched: Fetched, on: bool, now: u64) {
        if SetBit::Overflow.is_in(fetched.field) {
            self.cpu.overflow = on;
        }
        if SetBit::Carry.is_in(fetched.field) {
            self.cpu.carry = on;
        }
        let bits = fetched.field;
        self.send(Order::Indicators { bits, on }, now);
    }

    #[inline(always)]
    pub(super) fn set_core_address(&mut self, fetched: Fetched) {
        let designator = Word::new(fetched.field.bits() << 3);
        self.put(Register::Outer(Outer::Q), designator, DESIGNATOR);
    }

    #[inline(always)]
    pub(super) fn enable(&mut self, fetched: Fetched, now: u64) {
        let order = Order::Enable {
            operand: fetched.field,
            accumulator: self.a,
        };
        self.send(order, now);
    }

    #[inline(always)]
    pub(super) fn disable(&mut self, fetched: Fetched, now: u64) {
        let operand = fetched.field;
        self.send(Order::Disable { operand }, now);
    }

    #[inline(always)]
    pub(super) fn contact_input(&mut self, fetched: Fetched, now: u64) {
        let group = fetched.word.field(7, 1) as u8;
        let lines = self.bus_ending_run().contact_input(group, now);
        self.put(Register::A, lines, fetched.mask);
    }

    /// A start takes one more cycle when it has a third cell, for G.
    #[inline(always)]
    pub(super) fn drum(&mut self, fetched: Fetched, order: DrumOrder, now: u64) {
        let cells = self.address(fetched);
        let loads_g = fetched.word.has(26);
        if order != DrumOrder::Halt && loads_g {
            self.spend(MEMORY_CYCLE);
        }
        let order = Order::Drum {
            order,
            instruction: fetched.word,
            cells,
        };
        self.send(order, now);
    }

    #[inline(always)]
    fn send(&mut self, order: Order, now: u64) {
        self.end_run();
        self.bus.order(order, self.core, now);
    }
}
