//! Shifts and normalizes. Each works on its span as one long signed register, held at the top of an
//! `i64`.
//!
//! `ALA`, `BLA` and `BLL` keep the sign, and turn OVERFLOW on if they shift out a bit unlike it. A
//! normalize stops before it would. No other shift changes OVERFLOW, and none changes CARRY.

use super::{Bus, Datapath, Fetched, Mode, Word};
use crate::cpu340::Address;
use crate::cpu340::action::{Shift, Span};

const SIGN: i64 = i64::MIN;
/// Where A lies in the long register.
const A_SHIFT: u32 = 36;
/// An arithmetic normalize of a negative number stops here.
const NORMALIZE_LIMIT: Word = Word::new(0o1400000000);

const fn b_bits(span: Span) -> u32 {
    match span {
        Span::A => 0,
        Span::AAndB27 => 27,
        Span::AAndB28 => 28,
    }
}

impl<B: Bus> Datapath<'_, B> {
    #[inline(always)]
    pub(super) fn shift(&mut self, fetched: Fetched, shift: Shift, span: Span) {
        let b_mask = Word::new((1 << b_bits(span)) - 1);
        let width = 28 + b_bits(span);
        let b_shift = A_SHIFT - b_bits(span);
        let b_part = i64::from((self.cpu.b & b_mask).bits()) << b_shift;
        let long = i64::from(self.a.bits()) << A_SHIFT | b_part;
        let places = match shift {
            Shift::NormalizeArithmetic | Shift::NormalizeOpen | Shift::NormalizeContinued => {
                let places = places_to_normalize(shift, long, self.cpu.x);
                self.cpu.x = self.cpu.x.minus(places);
                places
            }
            _ => self.shift_count(fetched),
        };
        // An open shift of the whole width has already lost every bit.
        let open = places.min(width);
        let shifted = match shift {
            Shift::LeftArithmetic | Shift::NormalizeArithmetic => {
                // Zeros that enter at the right and leave at the left overflow a negative number
                // too.
                if (long << open) >> open != long {
                    self.cpu.overflow = true;
                }
                (long << open) & !SIGN | long & SIGN
            }
            Shift::LeftOpen | Shift::NormalizeOpen | Shift::NormalizeContinued => long << open,
            Shift::LeftClosed => {
                let turn = places % width;
                long << turn | (long as u64 >> (width - turn)) as i64
            }
            Shift::RightArithmetic => long >> open,
            Shift::RightOpen => (long as u64 >> open) as i64,
        };
        self.a = Word::wrapping(shifted >> A_SHIFT);
        if span != Span::A {
            let b_part = Word::wrapping(shifted >> b_shift);
            self.cpu.b = self.cpu.b.merge(b_part, b_mask);
        }
        self.spend(2 * u64::from(places));
    }

    #[inline(always)]
    fn shift_count(&self, fetched: Fetched) -> u32 {
        if fetched.mode == Mode::X {
            self.cpu.x.bits()
        } else {
            fetched.word.field(6, 1)
        }
    }
}

/// Zero can never be normalized, so only `NAC`, which X stops, shifts it (chosen).
#[inline(always)]
fn places_to_normalize(shift: Shift, long: i64, x: Address) -> u32 {
    if shift == Shift::NormalizeContinued {
        let until_x_is_zero = x.minus(1).bits() + 1;
        let below_sign = long << 1;
        if below_sign == 0 {
            until_x_is_zero
        } else {
            until_x_is_zero.min(1 + below_sign.leading_zeros())
        }
    } else if long == 0 {
        0
    } else if shift == Shift::NormalizeOpen {
        long.leading_zeros()
    } else if long > 0 {
        long.leading_zeros() - 1
    } else {
        let places = long.leading_ones() - 1;
        let a_after = |places: u32| Word::wrapping((long << places) >> A_SHIFT);
        let passes_limit = places > 0 && a_after(places - 1) == NORMALIZE_LIMIT;
        places - u32::from(passes_limit)
    }
}
