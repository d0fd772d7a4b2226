//! The 340 assembler. It keeps the manual's mnemonics; the rest of the syntax is chosen
//! (docs/assembler.md).

mod assembler;
mod expression;
mod instruction;
mod keypunch;
mod listing;
mod source;
mod statement;
#[cfg(test)]
mod tests;
mod token;
mod value;

use std::collections::BTreeMap;
use std::ops::Range;

pub use assembler::DEFAULT_ORIGIN;
pub use keypunch::{keypunch, source_lines};
pub use source::Includes;

use super::{Program, Symbols};
use crate::cpu340::{Address, Word};
use crate::text::{Diagnostics, closest};
use expression::Expression;
use instruction::Operand;
use statement::{Parser, Statement};
use value::Value;

pub struct Assembly {
    pub program: Program,
    pub listing: String,
    /// Every symbol's value, labels and constants alike.
    pub values: Values,
}

pub type Values = BTreeMap<String, i64>;

/// A range of bytes in a line of source.
type Span = Range<usize>;

/// An error in the current line.
struct Fault {
    span: Span,
    message: String,
}

impl Fault {
    fn new(span: &Span, message: impl ToString) -> Self {
        Self {
            span: span.clone(),
            message: message.to_string(),
        }
    }
}

fn fail<T>(span: &Span, message: impl ToString) -> Result<T, Fault> {
    Err(Fault::new(span, message))
}

pub fn assemble(
    file: &str,
    text: &str,
    includes: &mut dyn Includes,
) -> Result<Assembly, Diagnostics> {
    assemble_beside(&Values::new(), file, text, includes)
}

/// Assembles a program that may use the symbols of another, unless it defines them itself.
pub fn assemble_beside(
    known: &Values,
    file: &str,
    text: &str,
    includes: &mut dyn Includes,
) -> Result<Assembly, Diagnostics> {
    assembler::assemble(&source::read(file, text, includes), known)
}

/// Assembles one instruction or `WORD`, to go at `address`.
pub fn assemble_word(text: &str, address: Address, symbols: &Symbols) -> Result<Word, String> {
    single_word(text, address, symbols).map_err(|fault| fault.message)
}

fn single_word(text: &str, address: Address, symbols: &Symbols) -> Result<Word, Fault> {
    let lookup = |name: &str| symbols.address_of(name).map(Value::from);
    let explain = |name: &str| undefined(name, symbols.0.keys());
    let evaluate = |expression: &Expression| expression.evaluate(address.into(), &lookup, &explain);
    match Parser::default().line(text)?.statement {
        Statement::Instruction(instruction) => match &instruction.operand {
            None => instruction.encode(None),
            Some(Operand::Value(expression)) => instruction.encode(Some(evaluate(expression)?)),
            Some(Operand::Literal(_)) => {
                let why = "a literal needs a program to live in; deposit the constant in a cell";
                fail(&Span::default(), why)
            }
        },
        Statement::Words(words) if words.len() == 1 => evaluate(&words[0])?.word(&words[0].span),
        _ => fail(
            &Span::default(),
            "expected one instruction, such as LOD A 3000",
        ),
    }
}

/// The message for an undefined symbol, with the nearest of the `known` ones.
fn undefined<'a>(name: &str, known: impl IntoIterator<Item = &'a String>) -> String {
    format!("{name} is not defined{}", closest(name, known))
}
