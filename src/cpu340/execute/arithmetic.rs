//! Add, subtract, multiply, divide, and the logical operations that share the adder's paths.

use super::{Bus, Datapath, Fetched, Register, Word};
use crate::cpu340::H_LENGTH;
use crate::cpu340::action::Function;

/// Bits 27-1.
const MAGNITUDE: i64 = (1 << 27) - 1;

impl<B: Bus> Datapath<'_, B> {
    /// `ADD`, `SUB`, `HWA`, `EXT`, `MRG` and `XOR`. See [`Self::combine`] for the indicators.
    #[inline(always)]
    pub(super) fn combine_to_a(&mut self, fetched: Fetched, function: Function) {
        let operand = self.operand(fetched);
        let before = self.a;
        self.a = self.combine(function, before, operand, fetched.mask);
        self.skip_if(fetched.zero_test && self.a.is_zero());
        if function == Function::HalfWordAdd && self.bus.switches().leaky_adder {
            self.leak_half_word_carry(before);
        }
    }

    /// The fault in which `HWA` carries from the lower half into the upper.
    #[inline(always)]
    fn leak_half_word_carry(&mut self, before: Word) {
        if self.a.lower() < before.lower() {
            self.a = Word::from_halves(self.a.upper().plus(1), self.a.lower());
        }
    }

    /// `ADM`, `SBM`, `EXM` and `MGM`. See [`Self::combine`] for the indicators.
    #[inline(always)]
    pub(super) fn combine_to_memory(&mut self, fetched: Fetched, function: Function) {
        let address = self.address(fetched);
        let held = self.read(address);
        let result = self.combine(function, held, self.a, fetched.mask);
        self.cpu.c = result;
        self.write(address, result);
        self.skip_if(fetched.zero_test && result.is_zero());
    }

    /// `DIX` wraps in 14 bits, and changes neither OVERFLOW nor CARRY.
    #[inline(always)]
    pub(super) fn decrement_index(&mut self, fetched: Fetched, number: u8) {
        let register = Register::Index(number);
        let amount = self.operand(fetched) & fetched.mask;
        let result = self.index(number).minus(amount.bits());
        self.put(register, result.into(), fetched.mask);
        self.skip_if(fetched.zero_test && self.get(register).is_zero());
    }

    /// The mask selects both the operand's bits and the bits of `held` that may change (derived).
    ///
    /// Adding and subtracting take OVERFLOW and CARRY from the whole of `held` and the masked
    /// operand. A half-word add takes them from the upper halves, and drops the lower's carry. The
    /// logical functions change neither.
    #[inline(always)]
    fn combine(&mut self, function: Function, held: Word, operand: Word, mask: Word) -> Word {
        let operand = operand & mask;
        let result = match function {
            Function::Add => self.add(held, operand),
            Function::Subtract => self.subtract(held, operand),
            Function::HalfWordAdd => {
                let lower = held.lower().plus(operand.bits());
                let upper = self.add(held & Word::UPPER, operand & Word::UPPER);
                upper | lower.into()
            }
            Function::Extract => held & operand,
            Function::Merge => held | operand,
            Function::ExclusiveOr => held ^ operand,
        };
        held.merge(result, mask)
    }

    /// OVERFLOW comes on if the signed sum does not fit, and the sum wraps. CARRY becomes the carry
    /// out of bit 28 (chosen).
    #[inline(always)]
    fn add(&mut self, left: Word, right: Word) -> Word {
        let sum = left.bits() + right.bits();
        self.cpu.carry = sum > Word::ONES.bits();
        let sum = Word::new(sum);
        if ((left ^ sum) & (right ^ sum)).is_negative() {
            self.cpu.overflow = true;
        }
        sum
    }

    /// OVERFLOW comes on if the signed difference does not fit. CARRY becomes the borrow into bit
    /// 28 (chosen).
    #[inline(always)]
    fn subtract(&mut self, left: Word, right: Word) -> Word {
        self.cpu.carry = left.bits() < right.bits();
        let difference = Word::new(left.bits().wrapping_sub(right.bits()));
        if ((left ^ right) & (left ^ difference)).is_negative() {
            self.cpu.overflow = true;
        }
        difference
    }

    /// AB = A x m x 2^(27-n), where m is the operand's low n bits under its sign (derived).
    ///
    /// OVERFLOW comes on if A and m are both the most negative that they can be, which gives the
    /// only product too large. CARRY is unchanged.
    #[inline(always)]
    pub(super) fn multiply(&mut self, fetched: Fetched) {
        let length = fetched.word.field(26, 22).min(27);
        let operand = self.operand(fetched);
        let low_bits = i64::from(operand.bits()) & ((1 << length) - 1);
        let multiplier = low_bits - (i64::from(operand.is_negative()) << length);
        let product = (i64::from(self.a.signed()) * multiplier) << (27 - length);
        if product >> 27 > MAGNITUDE {
            self.cpu.overflow = true;
        }
        self.cpu.c = self.a;
        self.a = Word::wrapping(product >> 27);
        self.cpu.b = Word::wrapping(product & MAGNITUDE) | (self.a & Word::SIGN);
        self.spend(2 * u64::from(length));
    }

    /// The quotient is truncated toward zero, and the remainder has the dividend's sign (chosen).
    ///
    /// If A is as large as the divisor, signs apart, OVERFLOW comes on and A and B are kept. That
    /// includes division by zero. CARRY is unchanged.
    #[inline(always)]
    pub(super) fn divide(&mut self, fetched: Fetched) {
        let operand = self.operand(fetched);
        let a = i64::from(self.a.signed());
        let divisor = i64::from(operand.signed());
        let (length, dividend) = match fetched.word.field(26, 22) {
            H_LENGTH => (27, a << 27 | i64::from(self.cpu.b.bits()) & MAGNITUDE),
            length => (length, a << length),
        };
        self.cpu.c = operand;
        self.spend(2 * u64::from(length));
        if a.abs() >= divisor.abs() {
            self.cpu.overflow = true;
        } else {
            self.a = Word::wrapping(dividend / divisor);
            self.cpu.b = Word::wrapping(dividend % divisor);
        }
    }
}
