//! An instruction as written, `MNEMONIC[,MODIFIER...] [OPERAND]`, checked against the operation
//! table.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use strum::IntoEnumIterator;

use super::expression::{Expression, number};
use super::token::{Kind, Radix, Tokens, codes};
use super::value::Value;
use super::{Fault, Span, fail};
use crate::cpu340::{
    Action, DRUM_OPTIONS, H_LENGTH, Instruction, Mode, OPERATIONS, Operation, Variant, Word,
};
use crate::subsystems::charset;

const MAX_LENGTH: i64 = 27;
const MAX_SHIFT: u32 = 63;
/// The variant of a divide that has no length, until its H modifier is read.
const NO_LENGTH: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub enum Operand {
    Value(Expression),
    /// Written after `=`. It stands for the literal's address in a pool.
    Literal(Literal),
}

#[derive(Clone, Debug)]
pub enum Literal {
    Word(Expression),
    Text(Vec<u8>),
}

/// An instruction whose operand has not been evaluated.
#[derive(Clone, Debug)]
pub struct SourceInstruction {
    instruction: Instruction,
    pub operand: Option<Operand>,
    operand_span: Span,
}

impl SourceInstruction {
    /// `first` is the mnemonic's first word, which has been taken and stood at `span`.
    pub fn parse(
        first: &str,
        span: &Span,
        tokens: &mut Tokens,
        scope: &str,
    ) -> Result<Self, Fault> {
        let operation = operation(first, tokens)?;
        let mut instruction = Instruction::new(operation, Mode::Normal);
        instruction.variant = variant(operation, tokens)?;
        let span = modifiers(&mut instruction, span, tokens)?;
        if tokens.is_finished() && instruction.uses_operand() {
            return fail(&span, format!("{} needs an operand", operation.mnemonic));
        }
        Self::with_operand(instruction, tokens, scope)
    }

    /// Parses what follows a mnemonic made by `EXTEND`. Its operand is optional.
    pub fn parse_extension(
        entry: u32,
        span: &Span,
        tokens: &mut Tokens,
        scope: &str,
    ) -> Result<Self, Fault> {
        let mut instruction = Instruction::new(operation("OEX", tokens)?, Mode::Normal);
        instruction.variant = entry;
        modifiers(&mut instruction, span, tokens)?;
        Self::with_operand(instruction, tokens, scope)
    }

    fn with_operand(
        instruction: Instruction,
        tokens: &mut Tokens,
        scope: &str,
    ) -> Result<Self, Fault> {
        let start = tokens.peek().span.start;
        let operand = if tokens.is_finished() {
            None
        } else if instruction.mode == Mode::B {
            return fail(&tokens.peek().span, "B mode takes no operand");
        } else {
            Some(operand(tokens, scope)?)
        };
        Ok(Self {
            instruction,
            operand,
            operand_span: tokens.span_from(start),
        })
    }

    pub fn encode(&self, operand: Option<Value>) -> Result<Word, Fault> {
        let mut instruction = self.instruction;
        let span = &self.operand_span;
        if let Some(value) = operand {
            instruction.operand = value.half(span)?;
            value.check_relocatable(span)?;
            instruction.relative |= value.is_relative();
        }
        let is_shift = matches!(instruction.operation.action, Action::Shift(..));
        if is_shift && instruction.uses_operand() && instruction.operand.bits() > MAX_SHIFT {
            return fail(span, format!("a shift moves at most {MAX_SHIFT} places"));
        }
        let word = instruction.encode();
        if Instruction::decode(word).is_some_and(|decoded| decoded.mode != instruction.mode) {
            let why = "indirect through 37777 is how B mode is coded; use another cell";
            return fail(span, why);
        }
        Ok(word)
    }
}

/// Every operation whose mnemonic opens with `first`: `LOD A`, `LOD B` and the rest for `LOD`.
fn family(first: &str) -> impl Iterator<Item = &'static Operation> {
    static FAMILIES: LazyLock<BTreeMap<&str, Vec<&Operation>>> = LazyLock::new(|| {
        let mut families: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for operation in &OPERATIONS {
            let first = operation.mnemonic.split(' ').next().unwrap_or_default();
            families.entry(first).or_default().push(operation);
        }
        families
    });
    FAMILIES.get(first).into_iter().flatten().copied()
}

/// Whether `word` is a mnemonic, or the first word of one.
pub fn is_mnemonic(word: &str) -> bool {
    family(word).next().is_some()
}

fn second_word(operation: &Operation) -> Option<&'static str> {
    operation.mnemonic.split(' ').nth(1)
}

/// Takes the mnemonic's second word, if it has one.
fn operation(first: &str, tokens: &mut Tokens) -> Result<&'static Operation, Fault> {
    if let Some(operation) = family(first).find(|operation| second_word(operation).is_none()) {
        return Ok(operation);
    }
    let token = tokens.advance();
    if let Kind::Name(name) = &token.kind
        && let Some(operation) = family(first).find(|known| second_word(known) == Some(name))
    {
        return Ok(operation);
    }
    let choices: Vec<_> = family(first).filter_map(second_word).collect();
    let why = format!("{first} is followed by one of {}", choices.join(" "));
    fail(&token.span, why)
}

fn variant(operation: &Operation, tokens: &mut Tokens) -> Result<u32, Fault> {
    let may_have_h = operation.action == Action::Divide && tokens.peek().kind == Kind::Mark(',');
    match operation.variant() {
        Variant::Length if may_have_h => Ok(NO_LENGTH),
        Variant::Length => length(operation.mnemonic, tokens),
        Variant::Entry => entry(tokens),
        Variant::None | Variant::DrumOptions => Ok(0),
    }
}

/// A length is decimal even without a point, as the manual gives it.
fn length(mnemonic: &str, tokens: &mut Tokens) -> Result<u32, Fault> {
    let token = tokens.advance();
    if let Kind::Digits(digits, _) = &token.kind {
        let length = number(digits, Radix::Decimal, &token.span)?;
        if length <= MAX_LENGTH {
            return Ok(length as u32);
        }
    }
    let why = format!("{mnemonic} is followed by a length from 0 to 27, as in {mnemonic} 27");
    fail(&token.span, why)
}

/// An Operation Extension's entry address.
pub fn entry(tokens: &mut Tokens) -> Result<u32, Fault> {
    let token = tokens.advance();
    if let Kind::Digits(digits, radix) = &token.kind {
        let address = number(digits, *radix, &token.span)?;
        if (0o200..=0o1376).contains(&address) && address % 2 == 0 {
            return Ok(address as u32);
        }
    }
    let why = "expected an Operation Extension's entry: an even address from 200 to 1376";
    fail(&token.span, why)
}

/// Applies the modifiers, and gives the span from the mnemonic to the last of them.
fn modifiers(
    instruction: &mut Instruction,
    mnemonic: &Span,
    tokens: &mut Tokens,
) -> Result<Span, Fault> {
    while tokens.eat(',') {
        let token = tokens.peek();
        let Kind::Name(name) = &token.kind else {
            break;
        };
        if !apply_modifier(instruction, name, &token.span)? {
            // The comma may lead to the operand instead, as in `MPY 27, SCALE`.
            if matches!(tokens.peek_second().kind, Kind::End | Kind::Mark('+' | '-')) {
                break;
            }
            let why = format!(
                "{name} is no modifier of {}",
                instruction.operation.mnemonic
            );
            return fail(&token.span, why);
        }
        tokens.advance();
    }
    let span = tokens.span_from(mnemonic.start);
    check_modifiers(instruction, &span)?;
    Ok(span)
}

/// False if `name` is not a modifier of this operation.
fn apply_modifier(instruction: &mut Instruction, name: &str, span: &Span) -> Result<bool, Fault> {
    let operation = instruction.operation;
    if let Some(mode) = Mode::iter().find(|mode| mode.name() == name) {
        set_mode(instruction, mode, span)?;
        return Ok(true);
    }
    if operation.variant() == Variant::DrumOptions
        && let Some(bit) = DRUM_OPTIONS.iter().position(|option| *option == name)
    {
        instruction.variant |= 1 << bit;
        return Ok(true);
    }
    match name {
        "H" if operation.action == Action::Divide => instruction.variant = H_LENGTH,
        "I1" | "I2" | "I3" if instruction.index != 0 => {
            return fail(span, "an instruction has only one index");
        }
        "I1" => instruction.index = 1,
        "I2" => instruction.index = 2,
        "I3" => instruction.index = 3,
        "M" => instruction.masked = true,
        "Z" => instruction.zero_test = true,
        "R" => instruction.relative = true,
        _ => return Ok(false),
    }
    Ok(true)
}

fn set_mode(instruction: &mut Instruction, mode: Mode, span: &Span) -> Result<(), Fault> {
    let operation = instruction.operation;
    if instruction.mode != Mode::Normal {
        return fail(span, "an instruction has only one mode");
    }
    if !operation.modes.has(mode) {
        let modes = Mode::iter().filter(|&mode| operation.modes.has(mode));
        let names = modes.map(Mode::name).collect::<Vec<_>>().join(" ");
        let why = format!(
            "{} has no {} mode; its modes are {names}",
            operation.mnemonic,
            mode.name()
        );
        return fail(span, why);
    }
    instruction.mode = mode;
    // B mode is coded in the operand field.
    instruction.operand = Instruction::new(operation, mode).operand;
    Ok(())
}

fn check_modifiers(instruction: &Instruction, span: &Span) -> Result<(), Fault> {
    let operation = instruction.operation;
    let mode = instruction.mode;
    let problem = if instruction.index != 0 && !operation.indexable.has(mode) {
        "cannot be indexed"
    } else if instruction.masked && !operation.maskable.has(mode) {
        "cannot be masked"
    } else if instruction.zero_test && !operation.modes.has_zero_test() {
        "has no zero test"
    } else if instruction.variant == NO_LENGTH {
        "needs a length, or the H modifier"
    } else {
        return Ok(());
    };
    let why = format!("{} in {} mode {problem}", operation.mnemonic, mode.name());
    fail(span, why)
}

fn operand(tokens: &mut Tokens, scope: &str) -> Result<Operand, Fault> {
    if !tokens.eat('=') {
        return Ok(Operand::Value(Expression::parse(tokens, scope)?));
    }
    let literal = match tokens.peek().kind {
        Kind::Text(_) => Literal::Text(text(tokens)?),
        _ => Literal::Word(Expression::parse(tokens, scope)?),
    };
    Ok(Operand::Literal(literal))
}

/// The codes of quoted text, ended by an idle code.
pub fn text(tokens: &mut Tokens) -> Result<Vec<u8>, Fault> {
    let token = tokens.advance();
    let Kind::Text(text) = &token.kind else {
        return fail(&token.span, "expected text in double quotes");
    };
    let mut codes = codes(text).map_err(|why| Fault::new(&token.span, why))?;
    codes.push(charset::IDLE);
    Ok(codes)
}
