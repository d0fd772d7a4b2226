//! The 28-bit word and the 14-bit address. Bits are numbered 28 (sign) down to 1.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use serde::{Deserialize, Serialize};

/// A two's complement word.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "u32")]
pub struct Word(u32);

impl Word {
    pub const ZERO: Self = Self(0);
    pub const ONES: Self = Self(0o1777777777);
    pub const SIGN: Self = Self::bit(28);
    pub const LOWER: Self = Self(0o37777);
    pub const UPPER: Self = Self(0o37777 << 14);

    pub const fn new(bits: u32) -> Self {
        Self(bits & Self::ONES.0)
    }

    /// The low 28 bits of a signed number.
    pub const fn wrapping(value: i64) -> Self {
        Self::new(value as u32)
    }

    pub const fn bit(number: u32) -> Self {
        Self::new(1 << (number - 1))
    }

    pub const fn from_halves(upper: Address, lower: Address) -> Self {
        Self((upper.0 as u32) << 14 | lower.0 as u32)
    }

    pub const fn bits(self) -> u32 {
        self.0
    }

    pub const fn signed(self) -> i32 {
        ((self.0 << 4) as i32) >> 4
    }

    pub const fn lower(self) -> Address {
        Address::new(self.0)
    }

    pub const fn upper(self) -> Address {
        Address::new(self.0 >> 14)
    }

    pub const fn is_zero(self) -> bool {
        self.0 == 0
    }

    pub const fn is_negative(self) -> bool {
        self.has(28)
    }

    /// Whether a bit is a one.
    pub const fn has(self, bit: u32) -> bool {
        self.0 & Self::bit(bit).0 != 0
    }

    /// This word with one bit changed.
    pub const fn with(self, bit: u32, on: bool) -> Self {
        let state = if on { Self::ONES } else { Self::ZERO };
        self.merge(state, Self::bit(bit))
    }

    /// Bits `high` down to `low`, moved to the right-hand end.
    pub const fn field(self, high: u32, low: u32) -> u32 {
        (self.0 >> (low - 1)) & ((1 << (high - low + 1)) - 1)
    }

    /// This word with the bits under `mask` taken from `other`.
    pub const fn merge(self, other: Self, mask: Self) -> Self {
        Self(self.0 & (mask.0 ^ Self::ONES.0) | other.0 & mask.0)
    }
}

impl From<u32> for Word {
    fn from(bits: u32) -> Self {
        Self::new(bits)
    }
}

impl From<Address> for Word {
    fn from(address: Address) -> Self {
        Self(address.0.into())
    }
}

macro_rules! bitwise {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Word {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Word {
    type Output = Self;
    fn not(self) -> Self {
        Self::new(!self.0)
    }
}

/// A core address, or the contents of any 14-bit register. Arithmetic on it wraps.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "u16")]
pub struct Address(u16);

impl Address {
    pub const ZERO: Self = Self(0);
    pub const LAST: Self = Self(0o37777);

    pub const fn new(bits: u32) -> Self {
        Self(bits as u16 & Self::LAST.0)
    }

    pub const fn bits(self) -> u32 {
        self.0 as u32
    }

    /// Masked again so that the compiler can drop the bounds check on core.
    pub const fn index(self) -> usize {
        (self.0 & Self::LAST.0) as usize
    }

    pub const fn signed(self) -> i32 {
        ((self.0 << 2) as i16 >> 2) as i32
    }

    pub const fn plus(self, amount: u32) -> Self {
        Self::new(self.bits().wrapping_add(amount))
    }

    pub const fn minus(self, amount: u32) -> Self {
        Self::new(self.bits().wrapping_sub(amount))
    }
}

impl From<u16> for Address {
    fn from(bits: u16) -> Self {
        Self::new(bits.into())
    }
}

macro_rules! octal {
    ($($trait:ident for $name:ident: $digits:literal),*) => {$(
        impl fmt::$trait for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:01$o}", self.0, $digits)
            }
        }
    )*};
}
octal!(Display for Word: 10, Debug for Word: 10, Display for Address: 5, Debug for Address: 5);
