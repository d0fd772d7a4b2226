//! Load, store, replace and exchange. None changes OVERFLOW or CARRY.

use super::{Bus, Datapath, Fetched, Mode, Register, Word};
use crate::cpu340::Outer;

impl<B: Bus> Datapath<'_, B> {
    #[inline(always)]
    pub(super) fn load(&mut self, fetched: Fetched, register: Register) {
        let value = self.operand(fetched);
        self.put(register, value, fetched.mask);
    }

    /// L and U store one half. A 14-bit register goes to bits 14-1 and leaves the rest of the cell.
    #[inline(always)]
    pub(super) fn store(&mut self, fetched: Fetched, register: Register) {
        let is_short_register = matches!(register, Register::X | Register::Index(_));
        let width = if is_short_register || fetched.mode == Mode::Lower {
            Word::LOWER
        } else if fetched.mode == Mode::Upper {
            Word::UPPER
        } else {
            Word::ONES
        };
        let value = self.get(register);
        let mask = width & fetched.mask;
        if fetched.mode == Mode::B {
            self.put(Register::B, value, mask);
        } else {
            let address = self.address(fetched);
            let held = self.core.read(address);
            self.write(address, held.merge(value, mask));
        }
    }

    #[inline(always)]
    pub(super) fn replace_a(&mut self, fetched: Fetched, register: Register) {
        self.put(Register::A, self.get(register), fetched.mask);
        self.follow_branch_mode(fetched);
    }

    /// The manual has `RWA M` and `RWA Q` combine A, B and the register even in normal mode: B
    /// masks (derived).
    #[inline(always)]
    pub(super) fn replace_with_a(&mut self, fetched: Fetched, register: Register) {
        let always_masked = matches!(register, Register::Outer(Outer::M | Outer::Q));
        let mask = if always_masked {
            self.cpu.b
        } else {
            fetched.mask
        };
        self.put(register, self.a, mask);
        self.follow_branch_mode(fetched);
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, fetched: Fetched, register: Register) {
        let other = self.get(register);
        self.put(register, self.a, fetched.mask);
        self.put(Register::A, other, fetched.mask);
        self.follow_branch_mode(fetched);
    }

    #[inline(always)]
    fn follow_branch_mode(&mut self, fetched: Fetched) {
        if fetched.mode == Mode::Branch {
            self.jump(fetched.field);
        }
    }
}
