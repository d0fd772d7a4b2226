//! Which forms of instruction have a shortcut, and their numbers.
//!
//! The list is made by rule from the operation table, so it favours no program.

use std::sync::LazyLock;

use strum::VariantArray;

use super::action::{Condition, Register};
use super::instruction::{OPERATION_CODES, RELATIVE_BIT, operation_code, variants};
use super::{Action, Address, Instruction, Mode, OPERATIONS, Operation, Word};

/// The number of a form in [`FORMS`], or one of those named here.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Shortcut(pub u8);

impl Shortcut {
    pub const UNDECODED: Self = Self(0);
    /// Left to the general path.
    pub const NONE: Self = Self(1);
    /// An unconditional branch to itself.
    pub const IDLE: Self = Self(2);
    const FIRST_FORM: usize = 3;

    /// The shortcut of an operation in normal mode, with no modifier and no index.
    pub const fn plain(mnemonic: &str) -> Self {
        let operation = Operation::named(mnemonic).expect("a listed operation");
        let mut number = Self::FIRST_FORM;
        loop {
            let form = FORMS[number].expect("the operation has a shortcut");
            // An operation's first form is its plain one.
            if form.operation.code.bits() == operation.code.bits() {
                return Self(number as u8);
            }
            number += 1;
        }
    }

    /// For a word at an address.
    pub fn of(word: Word, address: Address) -> Self {
        let Some(instruction) = Instruction::decode(word) else {
            return Self::NONE;
        };
        if word == Word::from(address) || word == Word::from(address).with(RELATIVE_BIT, true) {
            return Self::IDLE;
        }
        let shortcuts = BY_CODE[operation_code(word)];
        match instruction.mode {
            Mode::B => shortcuts.in_b_mode,
            _ if instruction.index != 0 => shortcuts.indexed,
            _ => shortcuts.usual,
        }
    }
}

/// The fast loop has an arm for each value of a byte, so it need not check one.
const SHORTCUTS: usize = 256;

/// By number. A form with an index serves every index register. It serves unindexed words too,
/// unless the same form without one is listed.
pub(super) const FORMS: [Option<Instruction>; SHORTCUTS] = {
    let mut forms = [None; SHORTCUTS];
    let mut count = Shortcut::FIRST_FORM;
    let mut candidate = 0;
    while candidate < OPERATIONS.len() * CANDIDATES_PER_OPERATION {
        if let Some(form) = candidate_form(candidate) {
            forms[count] = Some(form);
            count += 1;
        }
        candidate += 1;
    }
    forms
};

/// Each mode, with and without an index, a zero test and a mask.
const CANDIDATES_PER_OPERATION: usize = Mode::VARIANTS.len() * 8;

const fn candidate_form(candidate: usize) -> Option<Instruction> {
    let operation = &OPERATIONS[candidate / CANDIDATES_PER_OPERATION];
    let mode = Mode::VARIANTS[candidate % CANDIDATES_PER_OPERATION / 8];
    let form = Instruction {
        index: (candidate & 1) as u8,
        zero_test: candidate & 2 != 0,
        masked: candidate & 4 != 0,
        ..Instruction::new(operation, mode)
    };
    if is_legal(&form) && is_self_contained(operation.action) && is_common(&form) {
        Some(form)
    } else {
        None
    }
}

const fn is_legal(form: &Instruction) -> bool {
    let operation = form.operation;
    operation.modes.has(form.mode)
        && (form.index == 0 || operation.indexable.has(form.mode))
        && (!form.zero_test || operation.modes.has_zero_test())
        && (!form.masked || !operation.maskable.is_empty())
}

/// Whether an action needs nothing but the registers and a few cells of core.
const fn is_self_contained(action: Action) -> bool {
    use Action::*;
    match action {
        Load(register)
        | Store(register)
        | ReplaceA(register)
        | ReplaceWithA(register)
        | Exchange(register) => !matches!(register, Register::Outer(_)),
        Branch(condition) => !matches!(condition, Condition::CoreParity | Condition::DrumParity),
        Multiply | Divide | ToA(_) | ToMemory(_) | DecrementIndex(_) | Compare(_) | Shift(..) => {
            true
        }
        SetReturn | Extension | NoOperation => true,
        Scan(_) | CompareTables(_) | Stop | Indicators(_) | SetCoreAddress => false,
        Enable | Disable | ContactInput | Drum(_) => false,
    }
}

/// Leaves out the rare mixtures of mode and modifier, each of which would cost build time.
const fn is_common(form: &Instruction) -> bool {
    let action = form.operation.action;
    let is_normal = matches!(form.mode, Mode::Normal);
    let is_indexed = form.index != 0;
    if let Action::Branch(condition) = action
        && !matches!(condition, Condition::Always)
    {
        return is_normal && !is_indexed;
    }
    if is_normal && !form.zero_test && !form.masked {
        return true;
    }
    // For the rest, the form with an index serves for both.
    if is_indexed != form.operation.indexable.has(form.mode) {
        return false;
    }
    if matches!(
        (action, form.mode),
        (Action::Multiply | Action::Divide, Mode::Upper)
    ) {
        return false;
    }
    let is_direct = is_normal || matches!(form.mode, Mode::Lower);
    if form.masked {
        let moves_a = matches!(
            action,
            Action::Load(Register::A) | Action::Store(Register::A)
        );
        return is_normal && !form.zero_test && (moves_a || matches!(action, Action::Compare(_)));
    }
    if form.zero_test {
        return is_direct;
    }
    !matches!(form.mode, Mode::Branch)
}

/// The shortcuts of one operation code. B mode shares its code with indirect mode.
#[derive(Clone, Copy)]
struct CodeShortcuts {
    usual: Shortcut,
    indexed: Shortcut,
    in_b_mode: Shortcut,
}

static BY_CODE: LazyLock<Vec<CodeShortcuts>> = LazyLock::new(|| {
    let none = CodeShortcuts {
        usual: Shortcut::NONE,
        indexed: Shortcut::NONE,
        in_b_mode: Shortcut::NONE,
    };
    let mut table = vec![none; OPERATION_CODES];
    for (number, listed) in (0..=u8::MAX).zip(FORMS) {
        let Some(listed) = listed else { continue };
        // One shortcut serves every length and every entry address.
        for variant in variants(listed.operation) {
            let word = Instruction { variant, ..listed }.encode();
            table[operation_code(word)].add(Shortcut(number), &listed);
        }
    }
    table
});

impl CodeShortcuts {
    fn add(&mut self, shortcut: Shortcut, form: &Instruction) {
        if form.mode == Mode::B {
            self.in_b_mode = shortcut;
            return;
        }
        if form.index != 0 {
            self.indexed = shortcut;
        }
        if self.usual == Shortcut::NONE {
            self.usual = shortcut;
        }
    }
}
