//! Branches, subroutine entry and Operation Extension.
//!
//! `BOF` turns OVERFLOW off, and `BCY` turns CARRY off. Nothing else here changes either.

use std::mem::take;

use super::{Address, Bus, Cell, Datapath, Fetched, MEMORY_CYCLE, Mode, Parity, unlikely};
use crate::cpu340::action::Condition;
use crate::cpu340::forms::Shortcut;

impl<B: Bus> Datapath<'_, B> {
    #[inline(always)]
    pub(super) fn branch(&mut self, fetched: Fetched, condition: Condition, here: Address) {
        if !self.meets(condition) {
            unlikely();
            return;
        }
        let target = if fetched.mode == Mode::X {
            self.cpu.x
        } else {
            self.address(fetched)
        };
        self.jump(target);
        if fetched.mode == Mode::Indirect {
            self.spend(MEMORY_CYCLE);
        } else if condition == Condition::Always && fetched.may_wait && target == here {
            unlikely();
            self.record_wait();
        }
    }

    /// Testing an indicator turns it off.
    #[inline(always)]
    fn meets(&mut self, condition: Condition) -> bool {
        match condition {
            Condition::Always => true,
            Condition::Zero => self.a.is_zero(),
            Condition::MaskedZero => (self.a & self.cpu.b).is_zero(),
            Condition::NotZero => !self.a.is_zero(),
            Condition::MaskedNotZero => !(self.a & self.cpu.b).is_zero(),
            Condition::Positive => !self.a.is_negative(),
            Condition::Negative => self.a.is_negative(),
            Condition::LowBit => self.a.has(1),
            Condition::IndexNotZero(number) => self.index(number) != Address::ZERO,
            Condition::Overflow => take(&mut self.cpu.overflow),
            Condition::Carry => take(&mut self.cpu.carry),
            Condition::CoreParity => {
                let bus = self.bus_ending_run();
                bus.take_parity(Parity::Instruction) | bus.take_parity(Parity::Operand)
            }
            Condition::DrumParity => {
                let bus = self.bus_ending_run();
                bus.take_parity(Parity::Operand);
                bus.take_parity(Parity::Drum) | bus.take_parity(Parity::DirectAccess)
            }
        }
    }

    #[inline(always)]
    pub(super) fn set_return(&mut self, fetched: Fetched) {
        let link = self.address(fetched);
        self.call(link);
    }

    /// Basic code g enters at 200 x g + 2 x (bits 27-22) as `SRB` would, with the operand's address
    /// in X (chosen).
    #[inline(always)]
    pub(super) fn extend(&mut self, fetched: Fetched) {
        self.cpu.x = self.address(fetched);
        let basic_code = fetched.word.field(21, 18);
        let entry = 0o200 * basic_code + 2 * fetched.word.field(27, 22);
        self.call(Address::new(entry));
    }

    /// A bare address is a `BUN` to it, so the routine returns by branching to its link.
    #[inline(always)]
    fn call(&mut self, link: Address) {
        let back = self.n();
        let mut cell = Cell::new(back.bits());
        // A link is written at every call and executed once, so it is decoded here.
        if link < self.core.first_reentry_cell() && link != back {
            cell = cell.decoded(link, const { Shortcut::plain("BUN") });
        }
        self.write_cell(link, cell);
        self.jump(link.plus(1));
    }
}
