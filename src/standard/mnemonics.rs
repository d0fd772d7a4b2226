//! The operation table as 340 source, so that the programmer's station names instructions as the
//! assembler does.

use strum::{Display, EnumIter, IntoEnumIterator};

use super::source::Source;
use crate::cpu340::{
    Action, DRUM_OPTIONS, H_LENGTH, Instruction, Mode, OPERATIONS, Operation, Variant,
};

/// Bits 28-18 of an instruction.
const CODE_BITS: u32 = 0o1777400000;

/// What a row says of its operation. The four bits below these give its row of `MODE_NAMES`.
#[derive(Clone, Copy, Display, EnumIter)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE", prefix = "HAS_")]
enum Feature {
    Length = 4,
    Entry,
    Options,
    BMode,
    Mask,
    ZeroTest,
}

impl Feature {
    fn shift(self) -> u32 {
        self as u32
    }

    fn is_in(self, operation: &Operation) -> bool {
        match self {
            Self::Length => operation.variant() == Variant::Length,
            Self::Entry => operation.variant() == Variant::Entry,
            Self::Options => operation.variant() == Variant::DrumOptions,
            Self::BMode => operation.modes.has(Mode::B),
            Self::Mask => !operation.maskable.is_empty(),
            Self::ZeroTest => operation.modes.has_zero_test(),
        }
    }
}

/// The modifier that each value of bits 28-27 stands for, if any.
type ModeNames = [&'static str; 4];

/// The text of `operations.s340`.
pub fn source() -> String {
    let mut source = Source::default();
    for feature in Feature::iter() {
        source.line(format!("{feature} = 1<<{}.", feature.shift()));
    }

    let mut mode_rows = Vec::new();
    source.line("OPERATIONS:");
    for operation in &OPERATIONS {
        // Only Operation Extension has more than one basic code, and so more than one row.
        let mut forms = Instruction::every_form(operation);
        forms.sort_by_key(basic_code);
        for forms in forms.chunk_by(|a, b| basic_code(a) == basic_code(b)) {
            let mode_row = row_number(&mut mode_rows, mode_names(forms));
            source.line(operation_row(operation, forms, mode_row));
        }
    }
    source.line(" WORD 0, 0, 'WORD', 0");

    source.line(format!("OPTION_NAMES:{}", names_row(DRUM_OPTIONS)));
    source.line("MODE_NAMES:");
    source.line(names_row(ModeNames::default()));
    for names in mode_rows {
        source.line(names_row(names));
    }
    source.into_text()
}

/// What both the host's assembler and the 340's allow an operation in one mode.
#[derive(Clone, Copy, Display, EnumIter)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE", prefix = "ALLOWS_")]
enum Allowance {
    Mode,
    Index,
    Mask,
    /// An operand greater than a shift's count can be.
    LargeOperand,
    HLength,
}

impl Allowance {
    fn is_in(self, form: &Instruction) -> bool {
        let operation = form.operation;
        match self {
            Self::Mode => true,
            Self::Index => operation.indexable.has(form.mode),
            Self::Mask => operation.maskable.has(form.mode),
            Self::LargeOperand => !matches!(operation.action, Action::Shift(..)),
            Self::HLength => operation.variant() == Variant::Length && form.variant == H_LENGTH,
        }
    }
}

/// The text of `legal-forms.s340`: a word for each row of `OPERATIONS`, with a field of allowances
/// for each value of bits 28-27.
pub fn legal_forms() -> String {
    let field_bits = Allowance::iter().count();
    let mut source = Source::default();
    source.constant("ALLOWANCE_BITS", field_bits);
    for allowance in Allowance::iter() {
        source.line(format!("{allowance} = 1<<{}.", allowance as usize));
    }
    source.line("LEGAL_FORMS:");
    for operation in &OPERATIONS {
        let mut forms = Instruction::every_form(operation);
        forms.retain(|form| form.mode != Mode::B);
        forms.sort_by_key(basic_code);
        for forms in forms.chunk_by(|a, b| basic_code(a) == basic_code(b)) {
            let mut word = 0;
            for form in forms {
                let field = field_bits * form.encode().field(28, 27) as usize;
                for allowance in Allowance::iter() {
                    word |= u32::from(allowance.is_in(form)) << (field + allowance as usize);
                }
            }
            source.line(format!(" WORD {word:o}"));
        }
    }
    source.line(" WORD 0");
    source.into_text()
}

fn basic_code(form: &Instruction) -> u32 {
    form.encode().field(21, 18)
}

fn mode_names(forms: &[Instruction]) -> ModeNames {
    let mut names = ModeNames::default();
    for form in forms {
        if !matches!(form.mode, Mode::Normal | Mode::B) {
            let mode_bits = form.encode().field(28, 27) as usize;
            names[mode_bits] = form.mode.name();
        }
    }
    names
}

/// Adds the row if it is new. Row 0 is unused, so that no operation's traits are zero.
fn row_number(rows: &mut Vec<ModeNames>, names: ModeNames) -> usize {
    if let Some(place) = rows.iter().position(|&known| known == names) {
        return place + 1;
    }
    rows.push(names);
    rows.len()
}

/// A code, the bits of it that all the forms share, and the mnemonic in two words with the traits.
fn operation_row(operation: &Operation, forms: &[Instruction], mode_row: usize) -> String {
    let code = forms[0].encode().bits();
    let mut fixed_bits = CODE_BITS;
    for form in forms {
        fixed_bits &= !(form.encode().bits() ^ code);
    }
    let mut traits = mode_row;
    for feature in Feature::iter() {
        traits |= usize::from(feature.is_in(operation)) << feature.shift();
    }
    let (name, rest) = operation.mnemonic.split_at(3);
    let rest = characters(rest);
    format!(" WORD {code:o}, {fixed_bits:o}, '{name}', {traits:o}<<18.|{rest}")
}

fn names_row(names: [&str; 4]) -> String {
    format!(" WORD {}", names.map(characters).join(", "))
}

fn characters(text: &str) -> String {
    if text.is_empty() {
        "0".into()
    } else {
        format!("'{text}'")
    }
}
