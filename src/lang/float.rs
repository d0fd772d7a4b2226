//! The library's floating-point format (chosen): a 44-bit fraction and its sign, then a 10-bit exponent.

use crate::cpu340::Word;

const FRACTION_BITS: i32 = 44;
const LOW_BITS: i32 = 17;
const BIAS: i32 = 512;

/// `None` if it is too large. What is too small becomes zero.
pub fn to_words(number: f64) -> Option<[Word; 2]> {
    let (fraction, mut exponent) = libm::frexp(number);
    let mut fraction = libm::ldexp(fraction, FRACTION_BITS).round() as i64;
    if fraction.unsigned_abs() == 1 << FRACTION_BITS {
        (fraction, exponent) = (fraction / 2, exponent + 1);
    }
    if !number.is_finite() || exponent >= BIAS {
        return None;
    } else if fraction == 0 || exponent < -BIAS {
        return Some([Word::ZERO; 2]);
    }
    let low = (fraction & ((1 << LOW_BITS) - 1)) << 10 | i64::from(exponent + BIAS);
    Some([Word::wrapping(fraction >> LOW_BITS), Word::wrapping(low)])
}
