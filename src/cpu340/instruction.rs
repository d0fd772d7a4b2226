//! The instruction word (derived): mode 28-27, modifier 26-22, basic code 21-18, index 17-16,
//! relative 15, operand.

use std::sync::LazyLock;

use strum::IntoEnumIterator;

use super::action::Shift;
use super::{Action, Address, Mode, OPERATIONS, Operation, Variant, Word};

pub const RELATIVE_BIT: u32 = 15;
const MASK_BIT: u32 = 26;
const ZERO_TEST_BIT: u32 = 25;
/// The `DIV` length that selects H mode.
pub const H_LENGTH: u32 = 31;
/// The modifiers of a drum instruction, from bit 23 up (chosen): relocate, immediate, parity stop,
/// load G.
pub const DRUM_OPTIONS: [&str; 4] = ["REL", "IMM", "PS", "G"];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Instruction {
    pub operation: &'static Operation,
    pub mode: Mode,
    pub masked: bool,
    pub zero_test: bool,
    /// A length, drum options or an extension's entry address, as the operation's [`Variant`] says.
    pub variant: u32,
    /// The index register, or 0.
    pub index: u8,
    pub relative: bool,
    pub operand: Address,
}

/// How many values [`operation_code`] has.
pub(super) const OPERATION_CODES: usize = 1 << 11;

/// Bits 28-18: mode, modifier and basic code.
pub(super) fn operation_code(word: Word) -> usize {
    word.field(28, 18) as usize
}

/// Every instruction by its code. It is filled by encoding, so the decoder cannot disagree with the
/// assembler.
static BY_CODE: LazyLock<Vec<Option<Instruction>>> = LazyLock::new(|| {
    let mut table = vec![None; OPERATION_CODES];
    for form in OPERATIONS.iter().flat_map(Instruction::every_form) {
        // B mode has the code of indirect mode, and is told by its operand.
        if form.mode != Mode::B {
            table[operation_code(form.encode())] = Some(form);
        }
    }
    table
});

impl Instruction {
    pub const fn new(operation: &'static Operation, mode: Mode) -> Self {
        let operand = if matches!(mode, Mode::B) {
            Address::LAST
        } else {
            Address::ZERO
        };
        Self {
            operation,
            mode,
            masked: false,
            zero_test: false,
            variant: 0,
            index: 0,
            relative: false,
            operand,
        }
    }

    /// Each combination of mode and modifiers that an operation executes.
    pub fn every_form(operation: &'static Operation) -> Vec<Self> {
        let settings =
            |is_allowed: bool| -> &[bool] { if is_allowed { &[false, true] } else { &[false] } };
        let variants = variants(operation);
        let mut forms = Vec::new();
        for mode in Mode::iter().filter(|&mode| operation.modes.has(mode)) {
            for &masked in settings(!operation.maskable.is_empty()) {
                for &zero_test in settings(operation.modes.has_zero_test()) {
                    forms.extend(variants.iter().map(|&variant| Self {
                        masked,
                        zero_test,
                        variant,
                        ..Self::new(operation, mode)
                    }));
                }
            }
        }
        forms
    }

    /// `None` for a word that is no listed operation in a listed mode.
    #[inline]
    pub fn decode(word: Word) -> Option<Self> {
        let mut instruction = BY_CODE[operation_code(word)]?;
        let Self {
            operation, mode, ..
        } = instruction;
        instruction.operand = word.lower();
        instruction.relative = word.has(RELATIVE_BIT);
        if operation.indexable.has(mode) {
            instruction.index = word.field(17, 16) as u8;
        }
        let names_b = mode == Mode::Indirect
            && instruction.index == 0
            && instruction.operand == Address::LAST;
        if names_b && operation.modes.has(Mode::B) {
            instruction.mode = Mode::B;
        }
        Some(instruction)
    }

    pub fn encode(&self) -> Word {
        let variant = match self.operation.variant() {
            Variant::None => 0,
            Variant::Length => self.variant << 21,
            Variant::DrumOptions => self.variant << 22,
            Variant::Entry => {
                let basic_code = self.variant / 0o200;
                let modifier = self.variant % 0o200 / 2;
                basic_code << 17 | modifier << 21
            }
        };
        let flag = |on: bool, bit: u32| u32::from(on) << (bit - 1);
        Word::new(
            (self.operation.code.bits() ^ self.mode.flips())
                | variant
                | flag(self.masked, MASK_BIT)
                | flag(self.zero_test, ZERO_TEST_BIT)
                | u32::from(self.index) << 15
                | flag(self.relative, RELATIVE_BIT)
                | self.operand.bits(),
        )
    }

    /// Whether the operand is where data or the next instruction lies, and not a number.
    pub fn has_address(&self) -> bool {
        match self.operation.action {
            Action::ReplaceA(_) | Action::ReplaceWithA(_) | Action::Exchange(_) => {
                self.mode == Mode::Branch
            }
            _ => self.operation.indexable.has(self.mode),
        }
    }

    /// Whether the processor looks at the operand field.
    pub fn uses_operand(&self) -> bool {
        use Shift::{NormalizeArithmetic, NormalizeContinued, NormalizeOpen};
        if matches!(self.mode, Mode::B | Mode::X) {
            return false;
        }
        match self.operation.action {
            Action::ReplaceA(_) | Action::ReplaceWithA(_) | Action::Exchange(_) => {
                self.mode == Mode::Branch
            }
            Action::Shift(NormalizeArithmetic | NormalizeOpen | NormalizeContinued, _)
            | Action::NoOperation => false,
            _ => true,
        }
    }
}

/// Every value that [`Instruction::variant`] may have in an operation.
pub(super) fn variants(operation: &Operation) -> Vec<u32> {
    match operation.variant() {
        Variant::None => vec![0],
        Variant::Length if operation.action == Action::Divide => {
            (0..=27).chain([H_LENGTH]).collect()
        }
        Variant::Length => (0..=27).collect(),
        Variant::DrumOptions => (0..1 << DRUM_OPTIONS.len()).collect(),
        Variant::Entry => (0o200..=0o1376).step_by(2).collect(),
    }
}
