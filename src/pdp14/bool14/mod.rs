//! BOOL-14, which translates control equations into PDP-14 instructions (chapter 6).

mod generate;
mod parse;
mod place;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::Word12;
use crate::lang::{Diagnostic, Diagnostics};
use place::Placer;

/// A fault in one statement. `number` is BOOL-14's own, where it had one.
struct Fault {
    number: Option<u8>,
    span: Range<usize>,
    message: String,
}

/// Compiles a program into its words, each with its address.
pub fn compile(file: &str, source: &str) -> Result<Vec<(Word12, Word12)>, Diagnostics> {
    let (mut placer, mut errors) = (Placer::default(), Vec::new());
    let statements = statements(source);
    for (line, text) in &statements {
        if let Err(fault) = parse::statement(text).and_then(|statement| placer.place(statement, text.len())) {
            let code = fault.number.map(|number| format!("E{number:03}: ")).unwrap_or_default();
            errors.push(Diagnostic::error(file, *line, text, fault.span, code + &fault.message));
        }
        if placer.has_ended() {
            break;
        }
    }
    if errors.is_empty() && !placer.has_ended() {
        let (line, text) = statements.last().cloned().unwrap_or((1, String::new()));
        let message = "the program stops here with no .END; add that line to close its loop";
        errors.push(Diagnostic::error(file, line, &text, 0..text.len(), message));
    }
    if errors.is_empty() { Ok(placer.into_words()) } else { Err(Diagnostics(errors)) }
}

/// Each statement with its first line's number. A `$` carries a statement, or its comment, on to the next line.
fn statements(source: &str) -> Vec<(usize, String)> {
    let mut statements: Vec<(usize, String)> = Vec::new();
    let mut continued = false;
    for (number, line) in (1..).zip(source.lines()) {
        let (text, continues) = line.split_once('$').map_or((line, false), |(text, _)| (text, true));
        match statements.last_mut() {
            Some((_, statement)) if continued => statement.push_str(text),
            _ => statements.push((number, text.to_owned())),
        }
        continued = continues;
    }
    statements
}
